"""The body of revolution in a surface, as slabs between planes across the axis.

A round face counts where it goes more than half of the way round. So a keyway does not interrupt
the shaft, and the tips of blades do not make a disc.
"""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.curves import Curve, cylinder, fit_curves
from fesolve.cad.surface import Surface, as_complex, members, tidy
from fesolve.errors import InputError

MOST_CURVES = 60  # of one face; one that needs more is not round after all
MOST_SLABS = 1500
TRIED_AT = (0.5, 0.1, 0.9)  # the sections that are examined, as parts of a slab's length
RAYS = 36  # from the axis, which find the metal in a section
RAY_OFFSET = 0.37  # of the angle between two, so that none runs along a seam at a round angle
RAYS_AGREE = 0.15  # with the round faces, within this part of the radius; facets lie inside them
GUESSED_SLABS = 40  # along the whole rotor, where it has no round faces
ON_OUTLINE = 3  # times the surface's tolerance


@dataclass(frozen=True)
class Slab:
    """The body between two planes.

    Attributes:
        z: Of the planes, in m.
        edges: From the axis outwards, where the metal begins and ends in turn. The first is the bore,
            which in a solid shaft is the axis.
        is_guessed: Whether no round face bounds it, so that it is a cylinder of about the right size.
    """

    z: tuple[float, float]
    edges: tuple[Curve, ...]
    is_guessed: bool = False

    @property
    def bore(self) -> Curve:
        """Where the metal begins."""
        return self.edges[0]

    @property
    def outside(self) -> Curve:
        """Where the metal round the bore ends."""
        return self.edges[1]

    @property
    def overhangs(self) -> tuple[Curve, ...]:
        """The edges of any metal further out, such as a rim that overhangs its web."""
        return self.edges[2:]


def shaft_radius(slabs: list[Slab], z: float) -> float:
    """The outer radius in m of the metal round the bore at z. Beyond an end it is that end's."""
    slab = next((slab for slab in slabs if z <= slab.z[1]), slabs[-1])
    return slab.outside.radius(min(max(z, slab.z[0]), slab.z[1]))


def find_slabs(surface: Surface) -> tuple[list[Slab], Array]:
    """Find the slabs of a placed surface, and whether each triangle lies on their outline.

    Raises:
        InputError: If the body has no metal round the axis somewhere, or is too intricate.
    """
    triangles_of_face = {int(surface.face[own[0]]): own for own in members(surface.face)}
    curves = {face: _curves_of(surface, own) for face, own in triangles_of_face.items()}
    slabs = []
    for z0, z1 in itertools.pairwise(_planes(surface, curves)):
        slabs += _slabs_between(surface, curves, z0, z1)
    slabs = _on_one_shaft(_merged(slabs, surface.tolerance))

    is_on_outline = _on_edges(surface, slabs) | _on_steps(surface, slabs)
    is_explained = surface.is_round.copy()
    for own in triangles_of_face.values():  # a face counts only if all of it lies on the outline
        is_explained[own] &= is_on_outline[surface.triangles[own]].all()
    return slabs, is_explained


def _curves_of(surface: Surface, triangles: Array) -> list[Curve]:
    """The (r, z) outline of the face made of these `triangles`. A flat or non-round one has none."""
    if not surface.is_round[triangles].all() or surface.is_level[triangles].all():
        return []
    curves = fit_curves(surface.meridian(triangles), surface.tolerance)
    return curves if len(curves) <= MOST_CURVES else []


def _planes(surface: Surface, curves: dict[int, list[Curve]]) -> list[float]:
    """The z of the level faces, and of the ends of all curves."""
    levels = surface.z_range[0][surface.is_level & surface.is_round]
    ends = [z for own in curves.values() for curve in own for z in curve.z]
    planes = np.sort([0.0, surface.points[:, 2].max(), *levels, *ends])
    # Planes that agree within the tolerance are one.
    runs = np.split(planes, np.flatnonzero(np.diff(planes) > 2 * surface.tolerance) + 1)
    if len(runs) > MOST_SLABS:
        raise InputError(
            f"changes its section at {len(runs):,} places, and the limit is {MOST_SLABS}. Check "
            "geometry.axis, or export it with fewer details."
        )
    return [0.0, *(tidy(np.median(run), surface.tolerance) for run in runs[1:])]


def _slabs_between(
    surface: Surface, curves: dict[int, list[Curve]], z0: float, z1: float
) -> list[Slab]:
    """The one slab that round faces bound between two planes, or else some guessed cylinders."""
    # A hole may take most of a bore's surface at one section, so the one with most edges is best.
    sections = [z0 + share * (z1 - z0) for share in TRIED_AT]
    edges_at = {z: _round_edges(surface, curves, (z0, z1), z) for z in sections}
    for z in sorted(edges_at, key=lambda z: -len(edges_at[z])):
        edges = edges_at[z]
        is_solid = len(edges) % 2 == 1
        if is_solid:
            edges = [cylinder((z0, z1), 0.0), *edges]
        _, outer = _by_rays(surface, z)
        if edges and abs(edges[1].radius(z) - outer) < RAYS_AGREE * outer:
            return [Slab((z0, z1), tuple(edges))]
    return _guessed_slabs(surface, z0, z1)


def _guessed_slabs(surface: Surface, z0: float, z1: float) -> list[Slab]:
    """Cylinders of about the body's size, for a length in which it is not round."""
    rotor_length = surface.points[:, 2].max()
    count = math.ceil(GUESSED_SLABS * (z1 - z0) / rotor_length)
    planes = [tidy(z, surface.tolerance) for z in np.linspace(z0, z1, count + 1)]
    slabs = []
    for span in itertools.pairwise(planes):
        radii = [float(f"{r:.3g}") for r in _by_rays(surface, sum(span) / 2)]
        slabs.append(Slab(span, tuple(cylinder(span, r) for r in radii), is_guessed=True))
    return slabs


class _Crossing(NamedTuple):
    """A round face in a section: its `radius` in m, the `angle` in rad that it spans, its `curve`."""

    radius: float
    angle: float
    curve: Curve


def _round_edges(
    surface: Surface, curves: dict[int, list[Curve]], span: tuple[float, float], z: float
) -> list[Curve]:
    """The curves that go more than half of the way round at z, cut to a `span`, from the axis out."""
    crossings = _crossings(surface, curves, z)
    edges = []
    angle = 0.0
    # CAD programs often split a cylinder into halves, so faces of one radius add their angles.
    for crossing, following in itertools.zip_longest(crossings, crossings[1:]):
        angle += crossing.angle
        if following is not None and following.radius - crossing.radius <= 2 * surface.tolerance:
            continue
        if angle > math.pi:
            edges.append(crossing.curve.between(*span, surface.tolerance))
        angle = 0.0
    return edges


def _crossings(surface: Surface, curves: dict[int, list[Curve]], z: float) -> list[_Crossing]:
    """The round faces that the plane at z cuts, from the axis outwards."""
    triangles, chords = surface.section(z)
    starts, ends = as_complex(chords).T
    angles = np.abs(np.angle(starts * ends.conj()))  # that each chord spans round the axis
    face_of_chord = surface.face[triangles]
    crossings = []
    for face in np.unique(face_of_chord):
        angle = angles[face_of_chord == face].sum()
        for curve in curves[face]:
            if curve.z[0] < z <= curve.z[1]:
                crossings.append(_Crossing(curve.radius(z), angle, curve))
    return sorted(crossings, key=lambda crossing: crossing.radius)


def _by_rays(surface: Surface, z: float) -> tuple[float, float]:
    """The median radii at which rays from the axis at z enter the metal, and first leave it.

    Rays that meet no metal, as between blades that overhang the hub, do not count.
    """
    _, chords = surface.section(z)
    spans = []
    for direction in np.exp(1j * math.tau * (np.arange(RAYS) + RAY_OFFSET) / RAYS):
        hits = _hits_on_x_axis(as_complex(chords) / direction)
        starts_in_metal = len(hits) % 2 == 1
        if starts_in_metal:
            spans.append([0.0, hits[0]])
        elif hits:
            spans.append(hits[:2])
    if not spans:
        raise InputError(f"has no metal round its axis at z = {z:.6g} m. Check geometry.axis.")
    inner, outer = np.median(spans, axis=0)
    return inner, outer


def _hits_on_x_axis(chords: Array) -> list[float]:
    """Where some chords, each with two ends x + iy, cross the positive x axis, in rising order."""
    is_below = chords.imag < 0
    start, end = chords[is_below[:, 0] != is_below[:, 1]].T
    hits = np.sort((start + (end - start) * start.imag / (start - end).imag).real)
    return hits[hits > 0].tolist()


def _merged(slabs: list[Slab], tolerance: float) -> list[Slab]:
    """Join each run of slabs whose edges go on unchanged."""
    row = slabs[:1]
    for slab in slabs[1:]:
        last = row[-1]
        joined = [one.joined(other, tolerance) for one, other in zip(last.edges, slab.edges)]
        edges = tuple(edge for edge in joined if edge is not None)
        all_edges_go_on = len(edges) == len(last.edges) == len(slab.edges)
        if all_edges_go_on and last.is_guessed == slab.is_guessed:
            row[-1] = Slab((last.z[0], slab.z[1]), edges, slab.is_guessed)
        else:
            row.append(slab)
    return row


def _on_one_shaft(slabs: list[Slab]) -> list[Slab]:
    """Guess a shaft within each slab that is only a ring, as where a rim overhangs the shaft's end.

    The longest slab is taken to be shaft, and the others are visited from it towards both ends.
    """
    slabs = list(slabs)
    longest = max(range(len(slabs)), key=lambda index: slabs[index].outside.length)
    for index in range(longest + 1, len(slabs)):
        before = slabs[index - 1]
        if slabs[index].bore.r[0] >= before.outside.r[1]:
            slabs[index] = _with_shaft(slabs[index], before.bore.r[1], before.outside.r[1])
    for index in reversed(range(longest)):
        after = slabs[index + 1]
        if slabs[index].bore.r[1] >= after.outside.r[0]:
            slabs[index] = _with_shaft(slabs[index], after.bore.r[0], after.outside.r[0])
    return slabs


def _with_shaft(ring: Slab, inner: float, outer: float) -> Slab:
    """A slab with a guessed tube of these radii inside its bore."""
    edges = (cylinder(ring.z, inner), cylinder(ring.z, outer), *ring.edges)
    return Slab(ring.z, edges, is_guessed=True)


def _on_edges(surface: Surface, slabs: list[Slab]) -> Array:
    """Whether each of the surface's points lies on an edge of a slab that is not guessed."""
    reach = ON_OUTLINE * surface.tolerance
    r = surface.radii
    z = surface.points[:, 2]
    is_on = np.zeros(len(r), dtype=bool)
    for slab in slabs:
        if slab.is_guessed:
            continue
        near = np.flatnonzero((slab.z[0] - reach < z) & (z < slab.z[1] + reach))
        for edge in slab.edges:
            is_on[near] |= edge.distances(np.column_stack([r[near], z[near]])) < reach
    return is_on


def _on_steps(surface: Surface, slabs: list[Slab]) -> Array:
    """Whether each point lies on a flat face: at an end of the rotor, or where two slabs differ."""
    reach = ON_OUTLINE * surface.tolerance
    is_on = np.zeros(len(surface.points), dtype=bool)
    for before, after in itertools.pairwise([None, *slabs, None]):
        plane = before.z[1] if before else 0.0
        near = np.flatnonzero(np.abs(surface.points[:, 2] - plane) < reach)
        radii = [edge.r[1] for edge in before.edges] if before else []
        radii += [edge.r[0] for edge in after.edges] if after else []
        # There is metal on just one side if an odd number of all these edges lie further in.
        edges_inside = np.searchsorted(sorted(radii), surface.radii[near])
        is_on[near] |= edges_inside % 2 == 1
    return is_on
