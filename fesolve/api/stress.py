"""The command `stress`: the loads along the shaft, and the peak stress in each notch."""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.channels import harmonic_positions
from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.response.forcing import Spinning
from fesolve.analysis.static.deflection import solve_static, static_result
from fesolve.analysis.stress.diagram import section_rows
from fesolve.analysis.stress.notches import ShaftLoads, SolvedNotch, solve_notches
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
from fesolve.output.fields import Motion
from fesolve.output.vtu import VtuWriter
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.reduction.system import System
from fesolve.results.stress import StressResult

RESOLVED_MODES = 25  # which gives the beam a hundred elements
KEPT_MODES = 2  # in the reduction, whose static corrections do the rest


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
    job.case = _weightless_if_unsupported(job)
    # The beam gives the loads on the sections, whichever model gives the reactions.
    beam = BeamModel(_case_for_beam(job))
    if model.strip().lower() == beam.name:
        job.case = beam.case

    static, steady = _solve_steady_loads(beam, job.model(model), spin)
    loads = ShaftLoads(steady, _solve_vibrating_loads(job, beam, spin), spin)
    notches, mesh_failures = solve_notches(beam.case, loads)
    _write_notches(job, notches)

    rows = [notch.row for notch in notches]
    sharp_corners = sharp_shoulders(beam.case)
    job.warnings += static.warnings + mesh_failures
    job.warnings += stress_warnings(beam.case, rows, sharp_corners)
    result = StressResult(
        speed_rpm=spin * RPM if spin else None,
        notches=rows,
        sharp_corners_m=sharp_corners,
        sections=section_rows(beam.case, loads),
    )
    if loads.vibrating:
        result = with_beams_swirl(result, beam.case, [spin])
    motion = Motion("displacement", "Static deflection", static.system, static.q, 0.0)
    return job.finish(result, motions=lambda: [motion])


def _weightless_if_unsupported(job: Job) -> Case:
    """The job's case. One without supports loses its weight, so that its factors can still be found."""
    if job.case.support or job.case.orientation != "horizontal":
        return job.case
    job.warnings.append("The rotor has no support, so its weight is left out.")
    return job.case.model_copy(update={"orientation": "vertical"})


def _case_for_beam(job: Job) -> Case:
    """The job's case, less any shapes in its geometry file that the beam cannot describe."""
    case = job.case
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
    """One model's solution under the steady loads.

    Attributes:
        system: The reduced rotor.
        q: Its coordinates.
        positions: The z in m of each support, seal and driven end.
        reactions: The six loads that each of those puts on the shaft, in N and N·m.
        warnings: Where the solution is doubtful.
    """

    system: System
    q: Array
    positions: list[float]
    reactions: Array
    warnings: list[str]


def _solve_static(model: Model, speed: float, modes: int = 0) -> _Static:
    """Solve a model at `speed` in rad/s, on a mesh that resolves so many `modes`."""
    structure = model.structure(modes=modes)
    system = reduce(Supported(model.case, structure, speed), KEPT_MODES, acoustic=False)
    q = solve_static(system, speed)
    result = static_result(system, q, speed)
    forces = [(row.force_x_n, row.force_y_n, row.force_z_n) for row in result.reactions]
    moments = [(row.moment_x_n_m, row.moment_y_n_m, row.moment_z_n_m) for row in result.reactions]
    if system.loads.steady.any():
        warnings = result.warnings
    else:  # unlike `static`, this command has an answer without steady loads
        warnings = speed_warnings(model.case, speed, speed)
    return _Static(
        system=system,
        q=q,
        positions=[row.position_m for row in result.reactions],
        reactions=np.hstack([forces, moments]).reshape(-1, 6),
        warnings=warnings,
    )


def _solve_steady_loads(beam: Model, model: Model, speed: float) -> tuple[_Static, SectionLoads]:
    """The `model`'s static solution at `speed` in rad/s, and the sections' loads with its reactions."""
    beam_static = _solve_static(beam, speed, RESOLVED_MODES)
    loads = steady_loads(beam_static.system, beam_static.q)
    if model.name == beam.name:
        return beam_static, loads
    static = _solve_static(model, speed)
    # Both sets of reactions balance the same loads, so their difference balances itself.
    difference = static.reactions - beam_static.reactions
    return static, loads.with_loads(beam_static.positions, difference)


def _solve_vibrating_loads(job: Job, beam: Model, speed: float) -> SectionLoads | None:
    """The sections' loads under unbalance, and under harmonic loads at the `speed` in rad/s.

    Returns:
        Their complex amplitudes, or None if nothing shakes the rotor. Warnings go to the job.
    """
    case = beam.case
    if not (case.unbalance or harmonic_positions(case)):
        return None
    if not speed:
        job.warnings.append("Unbalance and harmonic loads count only with --speed.")
        return None
    up_to = SPINNING_MARGIN * speed
    structure = beam.structure(cracked=False, modes=RESOLVED_MODES, up_to=up_to)
    supported = Supported(case, structure, speed)
    system = reduce(supported, KEPT_MODES, beam.liquid, up_to=up_to, spinning=True)
    forcing = Spinning(system, turning=False)
    if case.open_cracks:
        job.warnings.append("The vibration is that of the intact rotor. `orbit` turns the cracks.")
    if forcing.grows(speed):
        job.warnings.append("The rotor is unstable at this speed, so its vibration would grow.")
    return vibrating_loads(system, forcing.response(speed), speed)


def _write_notches(job: Job, notches: list[SolvedNotch]) -> None:
    """Write a ParaView file for each solved notch, such as fillet-0.vtu, if there is a folder."""
    if not job.folder:
        return
    for notch in notches:
        if notch.grid:
            name = notch.row.part.replace(".", "-")
            with job.folder.file(f"{name}.vtu") as path:
                VtuWriter(notch.grid).write(path, notch.fields())
