"""The body of revolution in a surface, as slabs between planes across the axis.

A round face counts where it goes more than half of the way round. So a keyway does not interrupt
the shaft, and the tips of blades do not make a disc.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.curves import Curve, fit_curves
from fesolve.cad.surface import Surface, members, tidy
from fesolve.errors import InputError

MOST_CURVES = 60  # of one face; one that needs more is not round after all
MOST_SLABS = 1500
TRIED_AT = (0.5, 0.1, 0.9)  # parts of a slab's length
RAYS = 36
RAYS_AGREE = 0.15  # with the round faces, within this part of the radius; facets lie inside them
GUESSED_SLABS = 40  # along the whole rotor, where it has no round faces
ON_OUTLINE = 3  # tolerances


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
    def outside(self) -> Curve:
        """Where the metal round the bore ends."""
        return self.edges[1]


def find_slabs(surface: Surface) -> tuple[list[Slab], Array]:
    """Find the slabs of a placed surface, and whether each triangle lies on their outline.

    Raises:
        InputError: If the body has no metal round the axis somewhere, or is too intricate.
    """
    faces = {int(surface.face[own[0]]): own for own in members(surface.face)}
    curves = {face: _curves_of(surface, own) for face, own in faces.items()}
    slabs = []
    for z0, z1 in itertools.pairwise(_planes(surface, curves)):
        slabs += _slabs_between(surface, curves, z0, z1)
    slabs = _on_one_shaft(_merged(slabs, surface.tolerance))

    is_on = _on_outline(surface, slabs)
    is_explained = surface.is_round.copy()
    for own in faces.values():
        is_explained[own] &= is_on[surface.triangles[own]].all()
    return slabs, is_explained


def _curves_of(surface: Surface, triangles: Array) -> list[Curve]:
    """The outline of a face that is round, and is neither level nor a mere patch."""
    if not surface.is_round[triangles].all() or surface.is_level[triangles].all():
        return []
    curves = fit_curves(surface.meridian(triangles), surface.tolerance)
    return curves if len(curves) <= MOST_CURVES else []


def _planes(surface: Surface, curves: dict[int, list[Curve]]) -> list[float]:
    """The z of the level faces, and of the ends of all curves."""
    levels = surface.z_range[0][surface.is_level & surface.is_round]
    ends = [z for own in curves.values() for curve in own for z in curve.z]
    planes = np.sort([0.0, surface.points[:, 2].max(), *levels, *ends])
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
    """The one slab that round faces bound, or else some guessed cylinders."""
    # A hole may take most of a bore's surface at one section, so several are tried.
    tried = {}
    for share in TRIED_AT:
        z = z0 + share * (z1 - z0)
        tried[z] = _round_edges(surface, curves, (z0, z1), z)
    for z, edges in sorted(tried.items(), key=lambda entry: -len(entry[1])):
        if len(edges) % 2:
            edges.insert(0, Curve((z0, z1), (0.0, 0.0)))
        outer = _by_rays(surface, z)[1]
        if edges and abs(edges[1].radius(z) - outer) < RAYS_AGREE * outer:
            return [Slab((z0, z1), tuple(edges))]

    count = math.ceil(GUESSED_SLABS * (z1 - z0) / surface.points[:, 2].max())
    planes = [tidy(z, surface.tolerance) for z in np.linspace(z0, z1, count + 1)]
    slabs = []
    for span in itertools.pairwise(planes):
        radii = [float(f"{r:.3g}") for r in _by_rays(surface, sum(span) / 2)]
        slabs.append(Slab(span, tuple(Curve(span, (r, r)) for r in radii), is_guessed=True))
    return slabs


def _round_edges(
    surface: Surface, curves: dict[int, list[Curve]], span: tuple[float, float], z: float
) -> list[Curve]:
    """The curves that go more than half of the way round at z, cut to a `span`, from the axis out."""
    cut, ends = surface.section(z)
    around = ends[..., 0] + 1j * ends[..., 1]
    angles = np.abs(np.angle(around[:, 0] * around[:, 1].conj()))
    found = []
    for face in np.unique(surface.face[cut]):
        for curve in curves[face]:
            if curve.z[0] < z <= curve.z[1]:
                found.append((curve.radius(z), angles[surface.face[cut] == face].sum(), curve))
    found.sort(key=lambda each: each[0])

    # CAD programs often part a cylinder into halves.
    edges = []
    turned = 0.0
    for (r, angle, curve), following in itertools.zip_longest(found, found[1:]):
        turned += angle
        if following is None or following[0] - r > 2 * surface.tolerance:
            edges += [curve.between(*span, surface.tolerance)] if turned > math.pi else []
            turned = 0.0
    return edges


def _by_rays(surface: Surface, z: float) -> tuple[float, float]:
    """The radii at which most rays from the axis at z enter the metal, and first leave it.

    Where most meet no metal, as between blades that overhang the hub, those that do are asked.
    """
    _, ends = surface.section(z)
    directions = np.exp(1j * math.tau * (np.arange(RAYS) + 0.37) / RAYS)
    along_rays = (ends[..., 0] + 1j * ends[..., 1]) / directions[:, None, None]
    spans = []
    for ray in along_rays:
        start, end = ray[(ray[:, 0].imag < 0) != (ray[:, 1].imag < 0)].T
        crossings = np.sort((start + (end - start) * start.imag / (start - end).imag).real)
        crossings = crossings[crossings > 0].tolist()
        if crossings:
            spans.append([0.0, crossings[0]] if len(crossings) % 2 else crossings[:2])
    if not spans:
        raise InputError(f"has no metal round its axis at z = {z:.6g} m. Check geometry.axis.")
    inner, outer = np.median(spans, axis=0)
    return inner, outer


def _merged(slabs: list[Slab], tolerance: float) -> list[Slab]:
    """Join each run of slabs whose edges go on unchanged."""
    row = slabs[:1]
    for slab in slabs[1:]:
        last = row[-1]
        joined = [one.joined(other, tolerance) for one, other in zip(last.edges, slab.edges)]
        edges = tuple(filter(None, joined))
        if len(edges) == len(last.edges) == len(slab.edges) and last.is_guessed == slab.is_guessed:
            row[-1] = Slab((last.z[0], slab.z[1]), edges, slab.is_guessed)
        else:
            row.append(slab)
    return row


def _on_one_shaft(slabs: list[Slab]) -> list[Slab]:
    """Guess a shaft within each slab that is only a ring, as where a rim overhangs the shaft's end."""
    slabs = list(slabs)
    longest = max(range(len(slabs)), key=lambda index: slabs[index].outside.length)
    for step, end in ((1, len(slabs)), (-1, -1)):
        near, far = (0, 1) if step > 0 else (1, 0)
        for index in range(longest + step, end, step):
            slab = slabs[index]
            shaft = [edge.r[far] for edge in slabs[index - step].edges[:2]]
            if slab.edges[0].r[near] >= shaft[1]:
                guessed = [Curve(slab.z, (r, r)) for r in shaft]
                slabs[index] = Slab(slab.z, (*guessed, *slab.edges), is_guessed=True)
    return slabs


def _on_outline(surface: Surface, slabs: list[Slab]) -> Array:
    """Whether each point lies on an edge of the slabs, or on a face where two of them differ."""
    reach = ON_OUTLINE * surface.tolerance
    r, z = surface.radii, surface.points[:, 2]
    is_on = np.zeros(len(r), dtype=bool)
    for slab in slabs:
        near = np.flatnonzero((slab.z[0] - reach < z) & (z < slab.z[1] + reach))
        for edge in () if slab.is_guessed else slab.edges:
            is_on[near] |= edge.distances(np.column_stack([r[near], z[near]])) < reach
    for before, after in itertools.pairwise([None, *slabs, None]):
        level = before.z[1] if before else 0.0
        near = np.flatnonzero(np.abs(z - level) < reach)
        radii = [edge.r[1] for edge in before.edges] if before else []
        radii += [edge.r[0] for edge in after.edges] if after else []
        # There is metal on just one side if an odd number of all these edges lie further in.
        is_on[near] |= np.searchsorted(sorted(radii), r[near]) % 2 == 1
    return is_on
