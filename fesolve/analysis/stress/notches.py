"""Each notch of a rotor with its concentration factors and its peak stress, and the sharp corners."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fesolve import geometry
from fesolve.analysis.stress.notch_field import (
    MOMENT_X,
    MOMENT_Y,
    SPIN,
    NotchField,
    nominal_loads,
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

TURNED_SCALES = (0.5, 0.25)  # of the two meshes of the half-plane
INSTANTS = 24  # in a turn of the shaft
# Two meshes can agree by chance, so no error is taken as less than these.
LEAST_ERROR_TURNED = 0.001
LEAST_ERROR_RECESS = 0.005
BESIDE = 1e-2  # of a notch's length, which clears a load at its very edge
FACTORS = ("tension", "bending", "torsion")


@dataclass(frozen=True)
class ShaftLoads:
    """The loads on a shaft's sections at one `speed` in rad/s: `steady`, and `vibrating` with it."""

    steady: SectionLoads
    vibrating: SectionLoads | None
    speed: float

    def over_a_turn(self, z: Array) -> Array:
        """The five loads of a `NotchField` at some z, in the shaft's own axes: (instants, z, 5)."""
        turns = math.tau * np.arange(INSTANTS) / INSTANTS if self.speed else np.zeros(1)
        fixed = np.repeat(self.steady.at(z)[None], len(turns), axis=0)
        if self.vibrating:
            fixed += (np.exp(1j * turns)[:, None, None] * self.vibrating.at(z)).real
        own = (fixed @ rotation(turns))[..., ALONG_Z:]
        return np.insert(own, SPIN, self.speed**2, axis=-1)


@dataclass(frozen=True, eq=False)
class Solved:
    """A notch's `row` of the result, with any `fields` at the points of a `grid` for ParaView."""

    row: NotchStress
    grid: Grid | None = None
    fields: Callable[[], dict[str, Array]] = dict


@dataclass(frozen=True)
class _Place:
    """A notch's `name` in the case, its `position`, and the z of two sections, in m.

    Its nominal stress is that on the `least` section, under the loads on the `loaded` one.
    """

    name: str
    position: float
    least: float
    loaded: float


def solve_notches(case: Case, shaft: ShaftLoads) -> tuple[list[Solved], list[str]]:
    """Solve for each fillet, groove, keyway and hole, in that order. Also returns warnings."""
    scale = SCALE[case.mesh.quality] / case.mesh.refinement
    turned = geometry.profile_of(case).notches
    rounded = [notch for notch in turned if notch.root_radius]
    blunt = [recess for recess in recesses(case) if not _is_sharp(recess)]
    fields: dict[str, list[NotchField]] = {}
    warnings = []
    if rounded or blunt:
        require_3d("The stress in a notch", "leave the notches out")
    if rounded:
        from fesolve.analysis.stress.turned import turned_fields

        log.info("Solving the fillets and grooves")
        by_mesh = [turned_fields(case, rounded, scale * each) for each in TURNED_SCALES]
        fields |= {notch.name: list(own) for notch, own in zip(rounded, zip(*by_mesh))}
    for recess in blunt:
        from fesolve.analysis.stress.recessed import recess_fields

        log.info("Solving %s", recess.name)
        try:
            fields[recess.name] = recess_fields(case, recess, scale)
        except (SolverError, TooLarge) as error:
            warnings.append(f"{recess.name} has no stress, since its mesh failed: {error}")

    places = [
        _Place(notch.name, notch.position, notch.least_z, _loaded_section(case, notch, shaft))
        for notch in turned
    ]
    places += [
        _Place(each.name, each.position, each.position, each.position) for each in recesses(case)
    ]
    has_radius = {notch.name for notch in rounded} | {recess.name for recess in blunt}
    solved = [
        _judge(case, place, fields.get(place.name), shaft, is_sharp=place.name not in has_radius)
        for place in places
    ]
    return solved, warnings


def _loaded_section(case: Case, notch: geometry.Notch, shaft: ShaftLoads) -> float:
    """The z of a notch's least section or, if a load enters within it, of its more loaded side."""
    first, last = notch.span
    if not any(first <= z <= last for z in case.positions("force", "moment", "support")):
        return notch.least_z
    margin = BESIDE * (last - first)
    sides = np.clip([first - margin, last + margin], 0, case.length)
    stresses = nominal_stress(geometry.section_at(case, notch.least_z), shaft.over_a_turn(sides))
    return float(sides[stresses.max(axis=0).argmax()])


def _is_sharp(recess: Recess) -> bool:
    """Whether a keyway has no root radius, or has a square end in the metal."""
    if not isinstance(recess, KeywayRecess):
        return False
    length = recess.profile.length
    walls = [z for z in recess.part.span if 0 < z < length] if recess.part.ends == "open" else []
    has_square_end = any(recess.profile.section_at(z).outer > recess.core for z in walls)
    return has_square_end or not recess.part.root_radius


def _judge(
    case: Case, place: _Place, fields: list[NotchField] | None, shaft: ShaftLoads, is_sharp: bool
) -> Solved:
    """Take the finer of a notch's two `fields`, and the change between them as its error."""
    section = geometry.section_at(case, place.least)
    at_least = shaft.over_a_turn(np.array([place.loaded]))[:, 0]
    row = NotchStress(
        feature=place.name.split(".")[0],
        part=place.name,
        position_m=place.position,
        diameter_m=2 * section.outer,
        singular=is_sharp,
        nominal_stress_pa=float(nominal_stress(section, at_least).max()),
    )
    if not fields:
        return Solved(row)

    loads = [_loads_on(field, place, shaft) for field in fields]
    peaks = [[*field.factor_peaks(section), field.peak(own)] for field, own in zip(fields, loads)]
    coarse, fine = (np.array([peak.principal for peak in own]) for own in peaks)
    changes = np.abs(coarse[fine > 0] / fine[fine > 0] - 1)
    field = fields[-1]
    *factor_peaks, peak = peaks[-1]
    values = {f"kt_{name}": own.principal for name, own in zip(FACTORS, factor_peaks)}
    values["stress_pa"] = peak.principal
    values["von_mises_pa"] = peak.von_mises
    least_error = LEAST_ERROR_TURNED if field.is_round else LEAST_ERROR_RECESS
    values["error_estimate"] = max(float(changes.max()), least_error)

    def point_fields() -> dict[str, Array]:
        stress = field.stress(loads[-1][peak.instant])
        named = {"stress": stress, "von_mises": von_mises(stress)}
        named["principal_stress"] = principal_stresses(stress)
        for name, unit in zip(FACTORS, nominal_loads(section)):
            named[f"stress_per_nominal_{name}"] = field.stress(unit)
        return named

    return Solved(row.model_copy(update=values), field.grid, point_fields)


def _loads_on(field: NotchField, place: _Place, shaft: ShaftLoads) -> Array:
    """The loads that a field's peak is sought under.

    A recess is long, so each point takes those at its own z. A round notch takes those on its least
    section, and its one meridian is turned to where the moment stretches it, and compresses it.
    """
    if not field.is_round:
        return shaft.over_a_turn(field.grid.points[:, 2])
    loads = shaft.over_a_turn(np.array([place.loaded]))
    moments = np.hypot(loads[..., MOMENT_X], loads[..., MOMENT_Y])
    both_sides = np.concatenate([loads, loads])
    both_sides[..., MOMENT_X] = 0
    both_sides[..., MOMENT_Y] = np.concatenate([-moments, moments])
    return both_sides


def nominal_stress(section: Section, loads: Array) -> Array:
    """The largest principal stress in Pa on a plain section, for `loads` (..., Fz, Mx, My, Mz)."""
    tension, moment_x, moment_y, torque = np.moveaxis(loads[..., :SPIN], -1, 0)
    modulus = section.second_moment / section.outer
    normal = np.abs(tension) / section.area + np.hypot(moment_x, moment_y) / modulus
    return normal / 2 + np.hypot(normal / 2, torque / (2 * modulus))
