"""The commands `static` and `modal`."""

import functools

from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.liquid_at_rest import modes_at_rest
from fesolve.analysis.modal.table import mode_rows
from fesolve.analysis.static.deflection import solve_static, static_result
from fesolve.analysis.validity import frequency_warnings
from fesolve.analysis.vibration import SPARE_MODES, Outcome, Vibration
from fesolve.api.ahead import working_ahead
from fesolve.api.arguments import read_mode_count, read_speed
from fesolve.api.collective import collective
from fesolve.api.job import Job, Output
from fesolve.api.swirl import with_swirl
from fesolve.case.reader import CaseLike
from fesolve.models.protocol import Model
from fesolve.output.fields import Motion, mode_motions
from fesolve.output.flow import boundary_layer
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.results import BoundaryLayer, ModalResult, Mode, StaticResult


@collective
def static(
    case: CaseLike, *, speed: str | float = 0, model: str = "solid", output: Output = None
) -> StaticResult:
    """Find the deflection, twist and reactions under weight, buoyancy and the steady loads.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        speed: The spin, with its unit, as in "3000 rpm", at which the bearings' coefficients are
            taken. The shaft's own spin is left out.
        model: The model's name, as `--model` takes it.
        output: A folder for the report, the tables and the ParaView files.

    Returns:
        The `deflection` along the shaft and the supports' `reactions`, with `max_deflection_m`
        and `twist_rad`.

    Raises:
        InputError: If the input is bad, or no support resists the loads.
        OutOfReach: If this model cannot describe the case.
        SolverError: If the mesh or the solution fails its checks.

    Example:
        The supports carry the rotor's weight, which acts along x.

        >>> import fesolve
        >>> result = fesolve.static("nahvi-plain-shaft", model="beam")
        >>> weight = 9.80665 * fesolve.check("nahvi-plain-shaft").mass_kg
        >>> round(sum(reaction.force_x_n for reaction in result.reactions) / weight, 3)
        -1.0
    """
    job = Job(StaticResult, case, output)
    spin = read_speed(speed)
    rotor = job.model(model)
    system = reduce(Supported(job.case, rotor.structure(), spin), 2, acoustic=False)
    q = solve_static(system, spin)
    if q.any():
        job.warnings += rotor.deflection_warnings(system, q)
    motion = Motion("displacement", "Static deflection", system, q, 0.0)
    return job.finish(static_result(system, q, spin), motions=lambda: [motion])


@collective
def modal(
    case: CaseLike,
    *,
    modes: int | None = None,
    speed: str | float = 0,
    model: str = "solid",
    frozen: bool = False,
    references: bool = True,
    output: Output = None,
) -> ModalResult:
    """Find the lowest natural modes, each beside the same mode of the intact and the dry rotor.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        modes: How many, up to 150, and any rigid ones besides. By default 6, or 7 to end a pair.
        speed: The spin, with its unit, as in "4000 rpm".
        model: The model's name, as `--model` takes it.
        frozen: Whether the cracks stand still while the shaft spins, as some papers assume.
        references: Whether to find the intact and dry frequencies. In 3D they take a third of
            the time or more.
        output: A folder for the report, the tables and the ParaView files.

    Returns:
        The `modes` by rising frequency. Each has a `frequency_hz`, a `kind` and a `damping_ratio`.

    Raises:
        InputError: If the input is bad.
        OutOfReach: If this model cannot describe the case.
        SolverError: If the mesh or the solution fails its checks.

    Example:
        A crack lowers the frequency most in the plane of its depth.

        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid": None})
        >>> weak, strong = fesolve.modal(case, model="beam", modes=2).modes
        >>> weak.plane, weak.frequency_hz < strong.frequency_hz < strong.intact_frequency_hz
        ('weak', True)
    """
    job = Job(ModalResult, case, output)
    spin = read_speed(speed)
    count = read_mode_count(modes)
    leader = job.model(model, frozen)
    # Spare modes let each be matched in another rotor, and keep a pair of whirls whole.
    spare = SPARE_MODES if references or spin else 1
    vibration = Vibration(leader, count, spin, spare=spare)
    with working_ahead(leader):
        own_modes = vibration.modes
    outcome = vibration.outcome() if references else Outcome(own_modes)

    rows = listed_modes(job, outcome, vibration.count)
    if not references:
        rows = [_without_references(row, leader) for row in rows]
    result = ModalResult(
        speed_rpm=spin * RPM,
        modes=rows,
        overdamped=outcome.modes.overdamped,
        boundary_layer=first_layer(outcome),
    )
    at_rest = functools.partial(modes_at_rest, outcome.modes, vibration.count, leader.turning)
    return job.finish(
        with_swirl(result, job.case, outcome.modes.system.liquid, [spin], at_rest),
        motions=lambda: mode_motions(vibration.modes, rows),
        highest_hz=max((row.frequency_hz for row in rows), default=0.0),
    )


def listed_modes(job: Job, outcome: Outcome, count: int) -> list[Mode]:
    """The rows of the rigid modes and of the lowest `count` others. Their warnings go to the job."""
    rows, warnings = mode_rows(outcome.modes, count, outcome.intact, outcome.dry)
    job.warnings += warnings
    job.warnings += frequency_warnings(outcome.modes.system, [row.frequency_hz for row in rows])
    job.warnings += speed_warnings(job.case, outcome.modes.speed, outcome.modes.speed)
    return rows


def first_layer(outcome: Outcome) -> BoundaryLayer | None:
    """The liquid's boundary layer in the first bending mode, if the model has a viscous flow."""
    modes = outcome.modes
    if "bending" not in modes.kinds:
        return None
    first = modes.kinds.index("bending")
    return boundary_layer(modes.system, modes.vectors[:, first], modes.s[first].imag)


def _without_references(row: Mode, model: Model) -> Mode:
    """The row, less those of its intact and dry frequencies that would have needed a solve."""
    if model.case.open_cracks:
        row = row.model_copy(update={"intact_frequency_hz": None})
    if model.fluid_model:
        row = row.model_copy(update={"dry_frequency_hz": None})
    return row
