"""The meshes of one case: its half-plane, its zones and its liquid."""

from collections.abc import Iterable
from functools import cached_property

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.geometry.seats import seats
from fesolve.meshing.layout import lay_out
from fesolve.meshing.size_rules import SCALE
from fesolve.models.fourier.body import Body
from fesolve.models.fourier.cavity import HarmonicLiquid
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.survey import Reach
from fesolve.models.fourier.zone import PlacedZone
from fesolve.models.fourier.zones import plan_zones
from fesolve.models.protocol import MeshSummary
from fesolve.structure import Structure

# A section at which a load acts is made an edge of the mesh, unless one is this near, in radii.
NEAR_AN_EDGE = 0.01


def mesh_scale(case: Case) -> float:
    """What the case's `[mesh]` multiplies each size by."""
    return SCALE[case.mesh.quality] / case.mesh.refinement


def harmonic_rotor(
    case: Case, omega: float, highest: int, planes: Iterable[float]
) -> HarmonicRotor:
    """The intact rotor up to `omega` in rad/s and the `highest` harmonic, with edges at `planes`."""
    edges = {z for ring in geometry.outline(case) for z in (ring.z0, ring.z1)}
    edges |= {support.position for support in case.support if support.kind == "clamped"}
    edges |= set(planes)
    lengths = seats(case)
    loaded = case.positions("support", "disc", "force", "moment", "unbalance")
    for position in loaded:
        for z in lengths.get(position, (position,)):
            radius = geometry.section_at(case, z).outer
            if min(abs(z - edge) for edge in edges) > NEAR_AN_EDGE * radius:
                edges.add(z)
    return HarmonicRotor(Body(case, omega, mesh_scale(case), sorted(edges)), highest)


class Discretisation:
    """What the cracked and the intact rotor share, for modes within a `reach`."""

    def __init__(self, case: Case, reach: Reach) -> None:
        self._case = case
        self._reach = reach
        self._zones = plan_zones(case)
        highest = max([reach.highest_harmonic, *(zone.highest_harmonic for zone in self._zones)])
        ends = [z for zone in self._zones for z in zone.span]
        self.rotor = harmonic_rotor(case, reach.omega, highest, ends)

    @cached_property
    def zones(self) -> list[PlacedZone]:
        """The zones, solved in 3D or taken from the cache.

        Raises:
            OutOfReach: If one cannot be meshed.
        """
        try:
            return [PlacedZone(zone, self.rotor) for zone in self._zones]
        except OutOfReach:
            # A zone's own message has its numbers and units. The whole rotor's has the user's.
            lay_out(self._case.model_copy(update={"fluid": None}))
            raise

    @cached_property
    def liquid(self) -> HarmonicLiquid:
        """The liquid's mesh, for a case that is wet."""
        return HarmonicLiquid(self._case, self._reach.omega, mesh_scale(self._case))

    def summary(self, cracked: Structure) -> MeshSummary:
        """The size of the meshes, and the unknowns of the `cracked` structure on them."""
        cells = len(self.rotor.body.moduli) + sum(len(zone.mesh.cells) for zone in self.zones)
        unknowns = cracked.size
        if cracked.cavity:
            cells += len(self.liquid.plane.cell_nodes)
            unknowns += len(cracked.cavity.uniform)
        qualities = [float(zone.solution.min_scaled_jacobian) for zone in self.zones]
        return MeshSummary(cells, unknowns, min(qualities, default=1.0))
