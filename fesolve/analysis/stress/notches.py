"""Each notch of a rotor, with its stress concentration factors and its peak stress.

A notch is a fillet or a groove, which goes all round, or a recess: a keyway or a hole. Each is solved
under unit loads on two meshes. The finer gives the answer, and their difference its error.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fesolve import geometry
from fesolve.analysis.stress.notch_field import (
    MOMENT_X,
    MOMENT_Y,
    SPIN,
    NotchField,
    Peak,
    nominal_loads,
    nominal_stress,
)
from fesolve.analysis.stress.sections import SectionLoads
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import SolverError, TooLarge, require_3d
from fesolve.geometry import Section
from fesolve.geometry.recesses import KeywayRecess, Recess, recesses
from fesolve.meshing.size_rules import SCALE
from fesolve.results.stress import NotchStress
from fesolve.structure import ALONG_Z, Grid, rotation
from fesolve.structure.stress import principal_stresses, von_mises

log = logging.getLogger(__name__)

TURNED_SCALES = (0.5, 0.25)  # the cell sizes of the two meshes of the fillets and grooves
INSTANTS = 24  # in a turn of the shaft
# Two meshes can agree by chance, so no error is taken as less than these.
LEAST_ERROR_TURNED = 0.001
LEAST_ERROR_RECESS = 0.005
SIDE_MARGIN = 1e-2  # how far outside a notch its sides' loads are read, as a part of its length
FACTORS = ("tension", "bending", "torsion")


@dataclass(frozen=True)
class ShaftLoads:
    """The loads on the sections of a shaft at one speed.

    Attributes:
        steady: Those of weight and of the steady loads, in fixed axes.
        vibrating: The complex amplitudes of those that vary once a turn, if there are any.
        speed: The spin, in rad/s.
    """

    steady: SectionLoads
    vibrating: SectionLoads | None
    speed: float

    def over_a_turn(self, z: Array) -> Array:
        """The five loads of a `NotchField` at each z in m, in the shaft's axes: (instants, z, 5)."""
        angles = math.tau * np.arange(INSTANTS) / INSTANTS if self.speed else np.zeros(1)
        in_fixed_axes = np.repeat(self.steady.at(z)[None], len(angles), axis=0)
        if self.vibrating:
            phases = np.exp(1j * angles)[:, None, None]
            in_fixed_axes += (phases * self.vibrating.at(z)).real
        in_shaft_axes = in_fixed_axes @ rotation(angles)
        without_shear = in_shaft_axes[..., ALONG_Z:]
        return np.insert(without_shear, SPIN, self.speed**2, axis=-1)


@dataclass(frozen=True, eq=False)
class SolvedNotch:
    """One notch's answer.

    Attributes:
        row: Its row of the result.
        grid: The metal round it, if it was solved.
        fields: Gives the stresses at the grid's points by name, for ParaView.
    """

    row: NotchStress
    grid: Grid | None = None
    fields: Callable[[], dict[str, Array]] = dict


@dataclass(frozen=True)
class _Notch:
    """Where a notch is, and where its nominal stress is taken. All z are in m.

    Attributes:
        name: Its place in the case, such as "fillet.0".
        position: Its z, as the case gives it.
        least_z: The z of its least section, whose size sets the nominal stress.
        loaded_z: The z of the section whose loads set it.
        is_sharp: Whether it has a corner without a radius, where the stress is singular.
    """

    name: str
    position: float
    least_z: float
    loaded_z: float
    is_sharp: bool


def solve_notches(case: Case, shaft: ShaftLoads) -> tuple[list[SolvedNotch], list[str]]:
    """Find the stress in each fillet, groove, keyway and hole, in that order.

    Returns:
        The notches, and a warning for each one whose mesh failed.
    """
    fields, warnings = _unit_load_fields(case)
    solved = [
        _solve_notch(case, notch, fields.get(notch.name, []), shaft)
        for notch in _list_notches(case, shaft)
    ]
    return solved, warnings


def _unit_load_fields(case: Case) -> tuple[dict[str, list[NotchField]], list[str]]:
    """By name, the coarse and the fine field of each notch that is not sharp; and the warnings."""
    scale = SCALE[case.mesh.quality] / case.mesh.refinement
    turned = [notch for notch in geometry.profile_of(case).notches if notch.root_radius]
    recessed = [recess for recess in recesses(case) if not _is_sharp(recess)]
    if not (turned or recessed):
        return {}, []

    require_3d("The stress in a notch", "leave the notches out")
    from fesolve.analysis.stress.recessed import recess_fields  # both load Gmsh and DOLFINx
    from fesolve.analysis.stress.turned import turned_fields

    fields = {}
    if turned:
        log.info("Solving the fillets and grooves")
        by_mesh = [turned_fields(case, turned, scale * factor) for factor in TURNED_SCALES]
        for index, notch in enumerate(turned):
            fields[notch.name] = [on_mesh[index] for on_mesh in by_mesh]

    warnings = []
    for recess in recessed:
        log.info("Solving %s", recess.name)
        try:
            fields[recess.name] = recess_fields(case, recess, scale)
        except (SolverError, TooLarge) as error:
            warnings.append(f"No stress is given for {recess.name}, since its mesh failed: {error}")
    return fields, warnings


def _list_notches(case: Case, shaft: ShaftLoads) -> list[_Notch]:
    """The fillets and grooves, and then the keyways and holes."""
    notches = [
        _Notch(
            name=turned.name,
            position=turned.position,
            least_z=turned.least_z,
            loaded_z=_loaded_section(case, turned, shaft),
            is_sharp=not turned.root_radius,
        )
        for turned in geometry.profile_of(case).notches
    ]
    for recess in recesses(case):
        z = recess.position
        notches.append(_Notch(recess.name, z, least_z=z, loaded_z=z, is_sharp=_is_sharp(recess)))
    return notches


def _loaded_section(case: Case, notch: geometry.Notch, shaft: ShaftLoads) -> float:
    """The z in m at which a fillet's or a groove's loads are read.

    That is its least section. But if a load or a support acts within the notch, its two sides carry
    different loads, and the side with the higher nominal stress counts.
    """
    first, last = notch.span
    if not any(first <= z <= last for z in case.positions("force", "moment", "support")):
        return notch.least_z
    margin = SIDE_MARGIN * (last - first)
    sides = np.clip([first - margin, last + margin], 0, case.length)
    section = geometry.section_at(case, notch.least_z)
    stress_by_side = nominal_stress(section, shaft.over_a_turn(sides)).max(axis=0)
    return float(sides[stress_by_side.argmax()])


def _is_sharp(recess: Recess) -> bool:
    """Whether a keyway has no root radius, or has a square end in the metal. A hole has neither."""
    if not isinstance(recess, KeywayRecess):
        return False
    if not recess.part.root_radius:
        return True
    if recess.part.ends != "open":
        return False
    # An open keyway is cut square, which leaves a wall wherever the shaft goes on above its floor.
    ends_in_shaft = [z for z in recess.part.span if 0 < z < recess.profile.length]
    return any(recess.profile.section_at(z).outer > recess.core for z in ends_in_shaft)


def _solve_notch(
    case: Case, notch: _Notch, fields: list[NotchField], shaft: ShaftLoads
) -> SolvedNotch:
    """A notch's factors and peak stress, from its coarse and fine `fields` if it has them."""
    section = geometry.section_at(case, notch.least_z)
    on_section = shaft.over_a_turn(np.array([notch.loaded_z]))
    row = NotchStress(
        feature=notch.name.split(".")[0],
        part=notch.name,
        position_m=notch.position,
        diameter_m=2 * section.outer,
        singular=notch.is_sharp,
        nominal_stress_pa=float(nominal_stress(section, on_section).max()),
    )
    if not fields:
        return SolvedNotch(row)

    coarse, fine = fields
    loads = _loads_on(fine, notch, shaft)
    peak = fine.peak(loads)
    tension, bending, torsion = fine.factor_peaks(section)
    coarse_peaks = [*coarse.factor_peaks(section), coarse.peak(_loads_on(coarse, notch, shaft))]
    change = _largest_change(coarse_peaks, [tension, bending, torsion, peak])
    least_error = LEAST_ERROR_TURNED if fine.is_round else LEAST_ERROR_RECESS
    found = {
        "kt_tension": tension.principal,
        "kt_bending": bending.principal,
        "kt_torsion": torsion.principal,
        "stress_pa": peak.principal,
        "von_mises_pa": peak.von_mises,
        "error_estimate": max(change, least_error),
    }
    point_fields = partial(_point_fields, fine, section, loads[peak.instant])
    return SolvedNotch(row.model_copy(update=found), fine.grid, point_fields)


def _largest_change(coarse_peaks: list[Peak], fine_peaks: list[Peak]) -> float:
    """The largest relative difference between the same peaks on two meshes."""
    return max(
        abs(coarse.principal / fine.principal - 1)
        for coarse, fine in zip(coarse_peaks, fine_peaks)
        if fine.principal > 0
    )


def _point_fields(field: NotchField, section: Section, loads: Array) -> dict[str, Array]:
    """By name, the stresses under some `loads`, and those per nominal stress on the `section`."""
    stress = field.stress(loads)
    named = {
        "stress": stress,
        "von_mises": von_mises(stress),
        "principal_stress": principal_stresses(stress),
    }
    for name, nominal_load in zip(FACTORS, nominal_loads(section)):
        named[f"stress_per_nominal_{name}"] = field.stress(nominal_load)
    return named


def _loads_on(field: NotchField, notch: _Notch, shaft: ShaftLoads) -> Array:
    """The loads over a turn under which a field's peak is sought: (instants, points or 1, 5).

    A recess is long, so each of its points takes the loads at its own z. A round notch is solved on
    the half-plane at +x alone. So each bending moment is turned to lie about y, and is tried with
    both signs: that half-plane is then once the stretched side, and once the compressed one.
    """
    if not field.is_round:
        z = field.grid.points[:, 2]
        return shaft.over_a_turn(z)
    loads = shaft.over_a_turn(np.array([notch.loaded_z]))
    moments = np.hypot(loads[..., MOMENT_X], loads[..., MOMENT_Y])
    both_sides = np.concatenate([loads, loads])
    both_sides[..., MOMENT_X] = 0
    both_sides[..., MOMENT_Y] = np.concatenate([-moments, moments])
    return both_sides
