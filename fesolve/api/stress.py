"""The command `stress`."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve import geometry
from fesolve.analysis.response.forcing import Spinning
from fesolve.analysis.static.deflection import solve_static, static_result
from fesolve.analysis.stress.notches import ShaftLoads, Solved, nominal_stress, solve_notches
from fesolve.analysis.stress.sections import SectionLoads, steady_loads, vibrating_loads
from fesolve.analysis.stress.validity import sharp_shoulders, stress_warnings
from fesolve.analysis.vibration import SPINNING_MARGIN
from fesolve.api.arguments import read_speed
from fesolve.api.collective import collective
from fesolve.api.job import Job, Output
from fesolve.api.swirl import with_beams_swirl
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.drawn import as_keys, drawing_of, name_chords, name_leftovers
from fesolve.case.reader import CaseLike
from fesolve.models.beam.model import BeamModel
from fesolve.models.protocol import Model
from fesolve.output.fields import Motion, largest_in_cycle
from fesolve.output.vtu import VtuWriter
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.reduction.system import System
from fesolve.results.stress import SectionLoad, StressResult
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

RESOLVED_MODES = 25  # which gives the beam a hundred elements
SIX_LOADS = [*(f"force_{axis}_n" for axis in "xyz"), *(f"moment_{axis}_n_m" for axis in "xyz")]
ROUNDING = 1e-5  # of the largest value
LEAST_JUMP = 2e-3  # likewise; a node at which no load changes by more gets one row
JUST_INSIDE = 1e-6  # of an element, so that a shoulder's two sections are told apart


@collective
def stress(
    case: CaseLike, *, speed: str | float = 0, model: str = "beam", output: Output = None
) -> StressResult:
    """Find the concentration factors and the peak stress at each notch, and the loads along the shaft.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        speed: The spin, with its unit, as in "3000 rpm". It adds the response to unbalance and the
            centrifugal stress, and each peak is then the highest of a turn.
        model: The model that finds the supports' reactions, and whose static fields the folder
            holds. The notches are solved on fine meshes of their own, whichever it is.
        output: A folder for the report, the tables and the ParaView files.

    Returns:
        The `notches`, each with `kt_tension`, `kt_bending`, `kt_torsion` and `stress_pa` unless it
        is `singular`, and the shear, moment and torque on the `sections`.

    Raises:
        InputError: If the input is bad, or no support resists the loads.
        OutOfReach: If the rotor has no shape, or this model cannot describe it.
        SolverError: If a mesh or a solution fails its checks.

    Example:
        >>> import fesolve
        >>> rod = fesolve.Case(
        ...     material="steel",
        ...     orientation="vertical",
        ...     shaft=[{"length": "500 mm", "diameter": "20 mm"}],
        ...     support=[{"position": 0, "kind": "clamped"}],
        ...     force=[{"position": "500 mm", "magnitude": "100 N", "direction": "x"}],
        ... )
        >>> round(fesolve.stress(rod).sections[0].moment_n_m, 3)
        50.0
    """
    job = Job(StressResult, case, output)
    job.require_shape()
    spin = read_speed(speed)
    whole = _with_its_weight_borne(job)
    keyed = _as_keys(job, whole)
    beam = BeamModel(keyed)
    job.case = keyed if model.strip().lower() == beam.name else whole
    leader = job.model(model)

    of_beam = _Static.of(beam, spin, RESOLVED_MODES)
    of_leader = of_beam if leader.name == beam.name else _Static.of(leader, spin)
    steady = steady_loads(of_beam.system, of_beam.q)
    if of_leader is not of_beam:
        # Both sets of reactions balance the same loads, so their difference balances itself.
        steady = steady.with_loads(of_beam.positions, of_leader.reactions - of_beam.reactions)
    loads = ShaftLoads(steady, _vibration(job, beam, spin), spin)
    solved, failures = solve_notches(keyed, loads)

    rows = [notch.row for notch in solved]
    sharp = sharp_shoulders(keyed)
    job.warnings += of_leader.warnings + failures + stress_warnings(keyed, rows, sharp)
    _write_notches(job, solved)
    result = StressResult(
        speed_rpm=spin * RPM if spin else None,
        notches=rows,
        sharp_corners_m=sharp,
        sections=_section_rows(keyed, loads),
    )
    motion = Motion("displacement", "Static deflection", of_leader.system, of_leader.q, 0.0)
    if loads.vibrating:
        result = with_beams_swirl(result, keyed, [spin])
    return job.finish(result, motions=lambda: [motion])


def _with_its_weight_borne(job: Job) -> Case:
    """The job's case, without weight if it has no support, so that a free shaft has its factors too."""
    if job.case.support or job.case.orientation != "horizontal":
        return job.case
    job.warnings.append("The rotor has no support, so its weight is left out.")
    return job.case.model_copy(update={"orientation": "vertical"})


def _as_keys(job: Job, case: Case) -> Case:
    """The case as the beam can take it, if its geometry file has more than keys describe."""
    drawing = drawing_of(case)
    if drawing and drawing.chords:
        job.warnings.append(f"No stress is found in the curves at {name_chords(drawing)}.")
    if not (drawing and drawing.leftovers):
        return case
    job.warnings.append(
        f"No stress is found in or round {name_leftovers(drawing)}, which only add their mass. The "
        "fields of --model solid show it, on the case's own mesh."
    )
    return Case(**as_keys(case, case.to_dict()))


@dataclass(frozen=True, eq=False)
class _Static:
    """One model's static solution: its coordinates `q`, and the six `reactions` at some `positions`."""

    system: System
    q: Array
    positions: list[float]
    reactions: Array
    warnings: list[str]

    @classmethod
    def of(cls, model: Model, speed: float, modes: int = 0) -> "_Static":
        structure = model.structure(modes=modes)
        system = reduce(Supported(model.case, structure, speed), 2, acoustic=False)
        q = solve_static(system, speed)
        result = static_result(system, q, speed)
        reactions = [[getattr(row, name) for name in SIX_LOADS] for row in result.reactions]
        positions = [row.position_m for row in result.reactions]
        warnings = result.warnings if system.loads.steady.any() else []
        return cls(system, q, positions, np.reshape(reactions, (-1, 6)), warnings)


def _vibration(job: Job, beam: Model, speed: float) -> SectionLoads | None:
    """The loads of the response to unbalance, and to harmonic loads at the frequency of the spin."""
    case = beam.case
    if not (case.unbalance or any(load.kind == "harmonic" for load in (*case.force, *case.moment))):
        return None
    if not speed:
        job.warnings.append("Unbalance and harmonic loads count only with --speed.")
        return None
    up_to = SPINNING_MARGIN * speed
    structure = beam.structure(cracked=False, modes=RESOLVED_MODES, up_to=up_to)
    system = reduce(Supported(case, structure, speed), 2, beam.liquid, up_to=up_to, spinning=True)
    forcing = Spinning(system, turning=False)
    if case.open_cracks:
        job.warnings.append("The vibration is that of the intact rotor. `orbit` turns the cracks.")
    if forcing.grows(speed):
        job.warnings.append("The rotor is unstable at this speed, so its vibration would grow.")
    return vibrating_loads(system, forcing.response(speed), speed)


def _section_rows(case: Case, loads: ShaftLoads) -> list[SectionLoad]:
    """A row for each node, and two where the loads or the section change there."""
    places = loads.steady.places
    inside = (places + JUST_INSIDE * np.diff(places) * (1, -1)).ravel()
    steady = loads.steady.ends.reshape(-1, 6)
    levers = np.repeat([1.0, case.length], 3)  # so that forces compare with moments
    steady = _without_noise(steady / levers) * levers
    least_jump = LEAST_JUMP * np.abs(steady).max(axis=0)
    moments = loads.vibrating.at(inside)[:, ABOUT_X:ABOUT_Z] if loads.vibrating else 0 * steady
    vibrating = _without_noise(largest_in_cycle(moments))
    sections = [geometry.section_at(case, z) for z in inside]
    over_a_turn = np.swapaxes(loads.over_a_turn(inside), 0, 1)
    nominal = _without_noise(
        np.array([nominal_stress(*each).max() for each in zip(sections, over_a_turn)])
    )

    rows: list[SectionLoad] = []
    for k, (z, own) in enumerate(zip(places.ravel(), steady)):
        if rows and rows[-1].position_m == z:
            is_smooth = (np.abs(own - steady[k - 1]) <= least_jump).all()
            if is_smooth and math.isclose(sections[k - 1].area, sections[k].area, rel_tol=1e-3):
                continue
        row = SectionLoad(
            position_m=z,
            shear_n=np.hypot(own[ALONG_X], own[ALONG_Y]),
            shear_x_n=own[ALONG_X],
            shear_y_n=own[ALONG_Y],
            moment_n_m=np.hypot(own[ABOUT_X], own[ABOUT_Y]),
            moment_x_n_m=own[ABOUT_X],
            moment_y_n_m=own[ABOUT_Y],
            torque_n_m=own[ABOUT_Z],
            axial_force_n=own[ALONG_Z],
            vibrating_moment_n_m=vibrating[k],
            nominal_stress_pa=nominal[k],
        )
        rows.append(row)
    return rows


def _without_noise(values: Array) -> Array:
    """Some values, with 0 for each that is only rounding error beside the largest."""
    return np.where(np.abs(values) > ROUNDING * np.abs(values).max(), values, 0.0)


def _write_notches(job: Job, solved: list[Solved]) -> None:
    """Draft a ParaView file for each notch, such as fillet-0.vtu, if there is a folder."""
    for notch in solved:
        if job.folder and notch.grid:
            with job.folder.file(f"{notch.row.part.replace('.', '-')}.vtu") as path:
                VtuWriter(notch.grid).write(path, notch.fields())
