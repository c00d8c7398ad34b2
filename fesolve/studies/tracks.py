"""Follows each mode from point to point of a sweep by its shape, through crossings."""

import base64
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesolve.analysis.modal.modes import EQUAL
from fesolve.analysis.modal.shapes import LATERAL
from fesolve.analysis.modal.tracking import match_modes
from fesolve.arrays import Array
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

STATIONS = 16  # of a signature: every third of a mode shape's
MOTIONS = 4  # at each: x, y, z and twist
LARGEST_BYTE = 127  # to which a signature's largest number is scaled
LEAST_LIKENESS = 0.4  # of a mode that continues a track
OTHER_KIND = 0.5  # the factor on the likeness of two modes of different kinds
# What adds to the likeness of two shapes: the same plane or whirl, and the same direction.
SAME_NAME_BONUS = 0.1
SAME_DIRECTION_BONUS = 0.02
FIRST_POINTS = 200  # which stay candidates for the nearest point, for designs that are no grid


def signature(sections: Array) -> str:
    """Pack a mode's shape into a short text, from the motions of its `sections`: (stations, 6).

    Their real and imaginary parts are rounded to one signed byte each, and written in base64.
    """
    if len(sections) > 1:
        motions = sections[1 : 3 * STATIONS : 3, [ALONG_X, ALONG_Y, ALONG_Z, ABOUT_Z]]
    else:  # a rotor that is one disc
        motions = np.tile(sections[:, LATERAL], (STATIONS, 1))
    parts = np.stack([motions.real, motions.imag])
    largest = np.abs(parts).max() or 1.0
    as_bytes = (LARGEST_BYTE * parts / largest).round().astype(np.int8)
    return base64.b64encode(as_bytes.tobytes()).decode()


@dataclass
class _Sighting:
    """A mode at one point. Its `plane` and `whirl` are "" if it has none."""

    number: int
    kind: str
    plane: str
    whirl: str
    frequency_hz: float
    signature: str


def _sightings(modes: list[dict[str, Any]], signatures: dict[str, str]) -> list[_Sighting]:
    """The rows of a result's modes that have a signature, which rigid ones have not."""
    sightings = [
        _Sighting(
            number=mode["number"],
            kind=mode["kind"],
            plane=mode["plane"] or "",
            whirl=mode["whirl"] or "",
            frequency_hz=mode["frequency_hz"],
            signature=signatures[str(mode["number"])],
        )
        for mode in modes
        if str(mode["number"]) in signatures
    ]
    # An equal pair is taken as weak and then strong, which is how a crack will part it.
    for lower, upper in itertools.pairwise(sightings):
        are_equal = upper.frequency_hz < (1 + EQUAL) * lower.frequency_hz
        if are_equal and _is_unnamed_bending(lower) and _is_unnamed_bending(upper):
            lower.plane = "weak"
            upper.plane = "strong"
    return sightings


def _is_unnamed_bending(mode: _Sighting) -> bool:
    return mode.kind == "bending" and not mode.plane and not mode.whirl


class _Features:
    """What some modes are compared by, with one row for each mode.

    Attributes:
        motions: The signatures as unit vectors.
        shapes: Unit vectors that stay the same if a mode is turned about the axis, as it is when a
            crack's angle varies: the products of the motions at every two stations.
        kinds: Such as "bending".
        names: The plane and the whirl.
    """

    def __init__(self, modes: list[_Sighting]) -> None:
        data = b"".join(base64.b64decode(mode.signature) for mode in modes)
        parts = np.frombuffer(data, np.int8).reshape(len(modes), 2, STATIONS, MOTIONS)
        motions = (parts[:, 0] + 1j * parts[:, 1]).astype(np.complex64)
        self.motions = _unit_rows(motions)

        lateral, axial, twist = np.split(self.motions.reshape(motions.shape), [2, 3], axis=2)
        products = [(part @ part.conj().swapaxes(1, 2)).real for part in (lateral, axial, twist)]
        self.shapes = _unit_rows(np.concatenate(products, axis=1))
        self.kinds = np.array([mode.kind for mode in modes])
        self.names = np.array([[mode.plane, mode.whirl] for mode in modes])

    def likeness(self, other: "_Features") -> Array:
        """How like each of these modes (in rows) is to each of the `other`."""
        by_shape = self.shapes @ other.shapes.T
        by_kind = np.where(self.kinds[:, None] == other.kinds, 1.0, OTHER_KIND)
        # The two modes of a pair have one shape. Their names part them, or else their directions.
        shared_names = ((self.names[:, None] == other.names) & (other.names != "")).sum(axis=2)
        alignment = np.abs(self.motions.conj() @ other.motions.T)
        bonus = SAME_NAME_BONUS * shared_names + SAME_DIRECTION_BONUS * alignment
        return by_shape * by_kind * (1 + bonus)


def _unit_rows(values: Array) -> Array:
    rows = values.reshape(len(values), -1)
    return rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9)


class Tracks:
    """Numbers the modes of a sweep's points, so that one shape has one number throughout.

    The numbers are those that the modes have at the first point. Each later point is compared with
    the nearest before it, which in a grid is a neighbour.

    Args:
        places: Where each point (in rows) lies in the design.
    """

    def __init__(self, places: Array) -> None:
        self._places = places
        self._strides = _strides(places)
        self._first_points: list[int] = []
        self._at_point: dict[int, dict[int, _Sighting]] = {}  # each point's modes, by track
        self._latest: dict[int, _Sighting] = {}  # each track's

    def follow(
        self, index: int, modes: list[dict[str, Any]], signatures: dict[str, str]
    ) -> dict[int, int]:
        """The track of each of a point's modes, by the mode's number. Rigid modes have none.

        Args:
            index: The point's row in the places. Points must come in that order.
            modes: The rows of its result's modes.
            signatures: Those of their shapes, by number.
        """
        sightings = _sightings(modes, signatures)
        # A track that the nearest point lacks is looked for as it was last seen.
        known = self._latest | self._nearest_point(index)
        matches: dict[int, int] = {}
        if sightings and known:
            alike = _Features(sightings).likeness(_Features(list(known.values())))
            matches = match_modes(alike, LEAST_LIKENESS)

        known_tracks = list(known)
        by_track = {}
        for row, mode in enumerate(sightings):
            track = known_tracks[matches[row]] if row in matches else self._new_track(mode)
            by_track[track] = mode
            self._latest[track] = mode
        self._at_point[index] = by_track
        if len(self._first_points) < FIRST_POINTS:
            self._first_points.append(index)
        return {mode.number: track for track, mode in by_track.items()}

    def _new_track(self, mode: _Sighting) -> int:
        """The number of a new track. The very first takes its mode's, since rigid modes have none."""
        return max(self._latest) + 1 if self._latest else mode.number

    def _nearest_point(self, index: int) -> dict[int, _Sighting]:
        """The modes of the nearest point that has been followed, by track."""
        neighbours = [index - stride for stride in self._strides]
        candidates = [point for point in neighbours if point in self._at_point] + self._first_points
        if not candidates:
            return {}
        distances = np.abs(self._places[candidates] - self._places[index]).sum(axis=1)
        return self._at_point[candidates[int(distances.argmin())]]


def _strides(places: Array) -> list[int]:
    """How many rows apart the neighbours along each axis of a grid lie."""
    if len(places) < 2:
        return [1]
    # Along each axis, the first row that differs from row 0 is its neighbour.
    first_changes = (places[1:] != places[0]).argmax(axis=0) + 1
    return sorted({1, *first_changes.tolist()})
