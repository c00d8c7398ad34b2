"""The meshes of one case: its half-plane, its zones and its liquid."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry.seats import seats
from fesolve.meshing.layout import refusing_in_the_users_words
from fesolve.meshing.size_rules import mesh_scale
from fesolve.models.fourier.body import Body
from fesolve.models.fourier.cavity import HarmonicLiquid
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.survey import Reach
from fesolve.models.fourier.zone import PlacedZone
from fesolve.models.fourier.zones import Zone, plan_zones
from fesolve.models.protocol import MeshSummary
from fesolve.parts.tables import clamp_positions
from fesolve.structure import Structure

# A section at which a load acts is made an edge of the mesh, unless one is this near, in radii.
NEAR_AN_EDGE = 0.01
# Past a zone, a section stays oval for this many times R √(R/t), with t the wall.
OVAL_REACH = 3


def mesh_body(case: Case, omega: float, planes: Iterable[float]) -> Body:
    """The half-plane for frequencies up to `omega` in rad/s, with edges along some `planes`."""
    edges = {z for ring in geometry.outline(case) for z in (ring.z0, ring.z1)}
    edges |= set(clamp_positions(case))
    edges |= set(planes)
    seat_ends = seats(case)
    loaded = case.positions("support", "seal", "discs", "force", "moment", "unbalance")
    for position in loaded:
        # A load acts between the two ends of its seat if it has one, and else on one section.
        for z in seat_ends.get(position, (position,)):
            radius = geometry.section_at(case, z).outer
            if min(abs(z - edge) for edge in edges) > NEAR_AN_EDGE * radius:
                edges.add(z)
    return Body(case, omega, mesh_scale(case.mesh), sorted(edges))


def active_harmonics(body: Body, everywhere: int, zones: Iterable[Zone] = ()) -> Array:
    """Whether each harmonic is solved for in each cell: (harmonics, cells).

    Args:
        body: The mesh.
        everywhere: The highest harmonic that has modes of its own in the range.
        zones: Round each of these, the higher harmonics that its cracks drive are solved too.
    """
    highest = np.full(len(body.moduli), everywhere)
    for zone in zones:
        radius = zone.section.outer
        wall = radius - zone.section.inner
        reach = OVAL_REACH * radius * math.sqrt(radius / wall)
        first, last = zone.span
        is_near = body.cells_touching(first - reach, last + reach)
        highest[is_near] = np.maximum(highest[is_near], zone.highest_harmonic)
    harmonics = np.arange(highest.max() + 1)
    return harmonics[:, None] <= highest


class Discretisation:
    """What the cracked and the intact rotor share, for modes within a `reach`."""

    def __init__(self, case: Case, reach: Reach) -> None:
        self._case = case
        self._reach = reach
        self._zones = plan_zones(case)
        ends = [z for zone in self._zones for z in zone.span]
        body = mesh_body(case, reach.omega, ends)
        is_active = active_harmonics(body, reach.highest_harmonic, self._zones)
        self.rotor = HarmonicRotor(body, is_active)

    @cached_property
    def zones(self) -> list[PlacedZone]:
        """The zones, solved in 3D or taken from the cache.

        Raises:
            OutOfReach: If one cannot be meshed.
        """
        with refusing_in_the_users_words(self._case):
            return [PlacedZone(zone, self.rotor) for zone in self._zones]

    @cached_property
    def intact_zones(self) -> list[PlacedZone]:
        """Those that have a keyway or a hole, with their cracks shut."""
        recessed = [zone for zone in self._zones if zone.recesses]
        with refusing_in_the_users_words(self._case):
            return [PlacedZone(zone, self.rotor, cracked=False) for zone in recessed]

    @cached_property
    def liquid(self) -> HarmonicLiquid:
        """The liquid's mesh, for a case that is wet."""
        return HarmonicLiquid(self._case, self._reach.omega, mesh_scale(self._case.mesh))

    def summary(self, cracked: Structure) -> MeshSummary:
        """The size of the meshes, and the unknowns of the `cracked` structure on them."""
        cells = len(self.rotor.body.moduli) + sum(len(zone.mesh.cells) for zone in self.zones)
        unknowns = cracked.size
        if cracked.cavity:
            cells += len(self.liquid.plane.cell_nodes)
            unknowns += len(cracked.cavity.uniform)
        qualities = [float(zone.solution.min_scaled_jacobian) for zone in self.zones]
        return MeshSummary(cells, unknowns, min(qualities, default=1.0))
