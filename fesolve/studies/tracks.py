"""Follows each mode from point to point by its shape, through crossings."""

import base64
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from fesolve.analysis.modal.modes import EQUAL
from fesolve.arrays import Array

STATIONS, ALIKE = 16, 0.4


def signature(sections: Array) -> str:
    """A mode's x, y, z and twist at a few stations, in a hundred-odd bytes."""
    own = (
        sections[1 : 3 * STATIONS : 3, [0, 1, 2, 5]]
        if len(sections) > 1
        else np.tile(sections[:, [0, 1, 3, 4]], (STATIONS, 1))
    )
    parts = np.stack([own.real, own.imag])
    return base64.b64encode(
        (127 * parts / (np.abs(parts).max() or 1.0)).round().astype(np.int8).tobytes()
    ).decode()


@dataclass(frozen=True, eq=False)
class _Seen:
    """Modes at one point. `shapes` do not change if a mode is turned about the axis; `motions` do."""

    shapes: Array
    motions: Array
    words: Array

    @classmethod
    def of(cls, modes: list[dict[str, Any]], signatures: list[str]) -> "_Seen":
        raw = np.frombuffer(b"".join(map(base64.b64decode, signatures)), np.int8).reshape(
            len(modes), 2, STATIONS, 4
        )
        motions = (raw[:, 0] + 1j * raw[:, 1]).astype(np.complex64)
        motions /= np.linalg.norm(motions, axis=(1, 2), keepdims=True) + 1e-9
        grams = [
            (part @ part.conj().swapaxes(1, 2)).real for part in np.split(motions, [2, 3], axis=2)
        ]
        shapes = np.concatenate(grams, axis=1).reshape(len(modes), -1)
        words = np.array([[m["kind"], m["plane"] or "", m["whirl"] or ""] for m in modes])
        return cls(
            shapes / (np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-9),
            motions.reshape(len(modes), -1),
            words,
        )

    def likeness(self, other: "_Seen") -> Array:
        same = self.words[:, None] == other.words
        alike = (self.shapes @ other.shapes.T) * (0.5 + 0.5 * same[..., 0])
        # The two modes of a pair have one shape. Their names part them, or else their directions.
        named = (same[..., 1:] & (other.words[:, 1:] != "")).sum(axis=2)
        return alike * (1 + 0.1 * named + 0.02 * np.abs(self.motions.conj() @ other.motions.T))


def _named(modes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An equal pair is taken as weak and then strong, which is how a crack will part it."""
    found = [{key: mode[key] for key in ("number", "kind", "plane", "whirl")} for mode in modes]
    for k, (a, b) in enumerate(itertools.pairwise(found)):
        is_plain = all(m["kind"] == "bending" and not (m["plane"] or m["whirl"]) for m in (a, b))
        if is_plain and modes[k + 1]["frequency_hz"] < (1 + EQUAL) * modes[k]["frequency_hz"]:
            a["plane"], b["plane"] = "weak", "strong"
    return found


class Tracker:
    """Each point is compared with the nearest before it, which is a neighbour in a grid."""

    def __init__(self, places: Array) -> None:
        self._places, self._points = places, dict[int, tuple[list[int], list, list[str]]]()
        changes = (places[1:] != places[0]).argmax(axis=0) + 1 if len(places) > 1 else []
        self._strides, self._first = sorted({1, *changes}), list[int]()
        self._latest: dict[int, tuple[dict[str, Any], str]] = {}

    def follow(
        self, index: int, modes: list[dict[str, Any]], shapes: dict[str, str]
    ) -> dict[int, int]:
        """The track of each mode, by its number. Rigid modes have none.

        Tracks take the modes' numbers at the first point.
        """
        modes = _named([m for m in modes if str(m["number"]) in shapes])
        own, tracks = [shapes[str(m["number"])] for m in modes], [0] * len(modes)
        known = dict(self._latest)
        if (
            near := [k for k in (index - s for s in self._strides) if k in self._points]
            + self._first
        ):
            nearest = near[
                int(np.abs(self._places[near] - self._places[index]).sum(axis=1).argmin())
            ]
            known |= {track: (mode, shape) for track, mode, shape in zip(*self._points[nearest])}
        if modes and known:
            alike = _Seen.of(modes, own).likeness(_Seen.of(*map(list, zip(*known.values()))))
            for i, j in zip(*linear_sum_assignment(alike, maximize=True)):
                tracks[i] = list(known)[j] if alike[i, j] > ALIKE else 0
        for i, mode in enumerate(modes):
            tracks[i] = tracks[i] or max(self._latest, default=mode["number"] - 1) + 1
            self._latest[tracks[i]] = (mode, own[i])
        self._points[index] = (tracks, modes, own)
        self._first += [index] * (len(self._first) < 200)
        return {mode["number"]: track for mode, track in zip(modes, tracks)}
