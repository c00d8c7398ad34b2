"""What goes into a 3D mesh: the rings to revolve, and the cracks and recesses to cut."""

import contextlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.case.warnings import APART, loose_segments
from fesolve.errors import OutOfReach
from fesolve.geometry import Ring, Tank
from fesolve.geometry.cracks import Cut, cuts
from fesolve.geometry.recesses import Recess, recesses
from fesolve.meshing import recess_slivers, slivers
from fesolve.meshing.blunting import blunt_bores
from fesolve.meshing.fillet_toes import toes_onto_cracks
from fesolve.parts.tables import clamp_positions

OPEN_WATER = 25  # in radii of the rotor; the cut-off lowers an added mass by under 2/25²
ON_THE_SHAFT = 1e-6  # a bore so close to the shaft, as a part of its radius, lies on it


@dataclass(frozen=True)
class Layout:
    """The plan of a mesh.

    Attributes:
        shaft: Its rings in order, split at each clamp, crack of no width and end of the liquid.
        disc_bodies: The rings of the solid discs and sleeves, in groups that are one volume each.
        outlines: The wet rings of each rigid disc, by its index in the case.
        cuts: The cracks, by their index in the case.
        tank: The liquid, if it is meshed.
        clamps: The z of each clamp, in m.
        recesses: The keyways and the holes.
    """

    shaft: list[Ring]
    disc_bodies: list[list[Ring]] = field(default_factory=list)
    outlines: dict[int, list[Ring]] = field(default_factory=dict)
    cuts: dict[int, Cut] = field(default_factory=dict)
    tank: Tank | None = None
    clamps: list[float] = field(default_factory=list)
    recesses: list[Recess] = field(default_factory=list)

    @property
    def discs(self) -> list[Ring]:
        """The rings of the solid discs and sleeves."""
        return list(itertools.chain(*self.disc_bodies))

    @property
    def around_shaft(self) -> list[Ring]:
        """The rings of the solid discs and of the outlines."""
        return [*self.discs, *itertools.chain(*self.outlines.values())]

    @property
    def rotor(self) -> list[Ring]:
        """All rings but the liquid's."""
        return [*self.shaft, *self.around_shaft]

    def rings_at(self, cut: Cut) -> list[Ring]:
        """The rings of the shaft that a crack's mouth touches."""
        first, last = cut.shape.span
        while True:
            rings = [ring for ring in self.shaft if ring.z0 <= last and ring.z1 >= first]
            if not cut.shape.slope:
                return rings
            # A slant crack that enters a thicker ring runs on further along the shaft.
            widest = geometry.greatest_radius(rings)
            half_chord = math.sqrt(widest**2 - max(cut.shape.tip, 0.0) ** 2)
            reach = abs(cut.shape.slope) * min(half_chord, cut.shape.greatest_half_width)
            if cut.crack.position + reach <= last:
                return rings
            first, last = cut.crack.position - reach, cut.crack.position + reach

    def holds_mouth(self, cut: Cut) -> bool:
        """Whether a disc that is of one piece with the shaft lies over the mouth of a crack."""
        if cut.shape.removes_metal:
            return False
        first, last = cut.shape.span
        on_shaft = (1 + ON_THE_SHAFT) * self.widest_at(cut)
        hubs = [ring for ring in self.discs if not ring.contact and min(ring.inner) < on_shaft]
        starts_before = any(ring.z0 < last and first <= ring.z1 for ring in hubs)
        ends_after = any(ring.z0 <= last and first < ring.z1 for ring in hubs)
        return starts_before and ends_after

    def widest_at(self, cut: Cut) -> float:
        """The greatest radius in m of the shaft's rings that a crack's mouth touches."""
        return geometry.greatest_radius(self.rings_at(cut))


def lay_out(case: Case) -> Layout:
    """Plan the mesh of a case.

    Raises:
        OutOfReach: Naming what cannot be meshed, and the remedy.
    """
    _check_is_one_body(case)
    case = _without_slivers(case)
    tank = None
    outlines: dict[int, list[Ring]] = {}
    if has_meshed_liquid(case):  # moving its ends may have left the rotor dry
        tank = geometry.tank(case, OPEN_WATER)
        outlines = _wet_outlines(case, tank)
        slivers.check_liquid(case, tank)
        recess_slivers.check_wet_holes(case)

    clamps = clamp_positions(case)
    shaft = _split_shaft(case, clamps, tank)
    return Layout(shaft, _solid_discs(case), outlines, cuts(case), tank, clamps, recesses(case))


def _without_slivers(case: Case) -> Case:
    """The case with tiny changes to features that are too close to mesh. Larger ones are refused."""
    case = toes_onto_cracks(slivers.level_steps(case))
    planes = slivers.edge_planes(case)
    slivers.check_rotor(case, planes)
    case = blunt_bores(case, planes)

    planes = slivers.edge_planes(case)  # blunting may have added some
    if has_meshed_liquid(case):
        case = slivers.level_liquid(case, planes)
    return recess_slivers.level_recesses(case, planes)


@contextlib.contextmanager
def refusing_in_the_users_words(case: Case) -> Iterator[None]:
    """Report a refusal to mesh a piece of a rotor in terms of the whole `case`.

    Such a piece is scaled and renumbered, so its own message would name sizes that the user never
    gave. Laying out the whole case raises the same refusal with the user's names and numbers.
    """
    try:
        yield
    except OutOfReach:
        lay_out(case.model_copy(update={"fluid": None}))
        raise


def _check_is_one_body(case: Case) -> None:
    """Refuse what has no shape in 3D: a crack given by its compliance, and a shaft in pieces."""
    for i, crack in case.open_cracks.items():
        if crack.compliance:
            raise OutOfReach(
                "only the beam takes a compliance. Give a depth, or use --model beam.", f"crack.{i}"
            )
    loose = loose_segments(case)
    if loose:
        raise OutOfReach(APART, f"shaft.{loose[0]}")


def has_meshed_liquid(case: Case) -> bool:
    """Whether the rotor stands in a liquid that needs cells, as that of strip theory does not."""
    if case.fluid is None or case.fluid.model == "strip":
        return False
    return bool(geometry.wet_outline(case))


def _wet_outlines(case: Case, tank: Tank) -> dict[int, list[Ring]]:
    outlines = {}
    for i, disc in enumerate(case.discs):
        rings = geometry.overlapping(geometry.disc_rings(case, disc), tank.top, tank.bottom)
        if disc.rigid and rings:
            outlines[i] = rings
    return outlines


def _solid_discs(case: Case) -> list[list[Ring]]:
    """A body for each ring of the plain discs, and one for all the rings of a disc with a profile."""
    plain = []
    profiled = []
    for disc in case.discs:
        if disc.profile and not disc.rigid:
            profiled.append(geometry.merged(geometry.disc_rings(case, disc)))
        elif not disc.rigid:
            plain += geometry.disc_rings(case, disc)
    return [[ring] for ring in geometry.merged(plain)] + profiled


def _split_shaft(case: Case, clamps: list[float], tank: Tank | None) -> list[Ring]:
    """The shaft's rings, cut through at each section that must be made of whole faces."""
    sections = list(clamps)
    # With only the crack's face embedded, cells would straddle its plane beside the front.
    sections += [cut.crack.position for cut in cuts(case).values() if cut.shape.lies_in_a_section]
    if tank:
        sections += [tank.top, tank.bottom]
    return geometry.split(geometry.merged(geometry.shaft_rings(case)), sections)
