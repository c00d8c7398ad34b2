"""The commands `compliance` and `literature`: what a crack does to a bar, and to the rotor."""

import math

import numpy as np

from fesolve.analysis.comparison import compare
from fesolve.analysis.estimates import closed_forms
from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.modal.table import missing_modes
from fesolve.analysis.vibration import Outcome, Vibration
from fesolve.api.arguments import read_mode_count
from fesolve.api.job import Job, Output
from fesolve.case.case import Case
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError, OutOfReach
from fesolve.fracture.compliance import crack_compliance, front_intensities, solved_in_place
from fesolve.fracture.unit_crack import in_si
from fesolve.geometry.cracks import Cut, cuts
from fesolve.models.beam.local import beam_compliance, local_cracks
from fesolve.models.protocol import Model
from fesolve.models.registry import create_model
from fesolve.results import (
    Comparison,
    ComplianceResult,
    CrackCompliance,
    FrontPoint,
    LiteratureResult,
)
from fesolve.results.compliance import FZ, MY

CRACK_MODELS = ("solid", "strip", "nahvi-silani", "slot-element")
WELL_CONVERGED = 0.05  # the relative error of the terms for tension, bending and torsion
MID_FRONT = 0.01  # how far from the plane of symmetry its point may lie, in shaft radii


def compliance(case: CaseLike, *, model: str = "solid", output: Output = None) -> ComplianceResult:
    """Find the compliance that each crack adds where it stands: in a plain bar, or at a feature.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        model: The model's name, as `--model` takes it. The solid solves each crack in 3D, and
            gives an error and K along the front. The simpler models give what they use.
        output: A folder for the report and the tables.

    Returns:
        One entry in `cracks` for each. Its `matrix` is 6 × 6, in SI units and crack axes, and
        gives the jump across the crack per load, in the order Fx Fy Fz Mx My Mz.

    Raises:
        InputError: If the input is bad, or the case has no crack.
        OutOfReach: If this model cannot describe a crack.
        SolverError: If a mesh or a solution fails its checks.

    Example:
        The moment My opens the crack, so its term is larger than that of Mx.

        >>> import fesolve
        >>> (crack,) = fesolve.compliance("nahvi-plain-shaft", model="beam").cracks
        >>> crack.matrix[4][4] > crack.matrix[3][3] > 0
        True
    """
    job = Job(ComplianceResult, case, output)
    job.require_shape()
    if not job.case.crack:
        raise InputError("there is none. Add a [[crack]] with a position and a depth.", "crack")
    leader = job.model(model)
    solvable = cuts(job.case) if leader.resolves_cracks else {}
    rows = []
    for index in range(len(job.case.crack)):
        if index in solvable:
            rows.append(_solved_in_3d(job, solvable[index], index))
        else:
            rows.append(_as_used(leader, index))
    if not leader.resolves_cracks and _uses_beams_compliance(leader):
        job.warnings += local_cracks(job.case).warnings
    return job.finish(ComplianceResult(cracks=rows, fluid_model=None), whole_rotor=False)


def _uses_beams_compliance(model: Model) -> bool:
    """Whether a model takes its cracks as the beam does, with the features that stand near them."""
    return model.compliance_source == model.case.beam.crack_compliance


def _as_used(model: Model, index: int) -> CrackCompliance:
    """The compliance that the model gives a crack. One of no depth has none."""
    crack = model.case.crack[index]
    if not crack.is_present:
        matrix = np.zeros((6, 6))
    elif _uses_beams_compliance(model):
        matrix = beam_compliance(model.case, index)
    else:
        matrix = crack_compliance(model.case, index, model.compliance_source)
    return CrackCompliance(
        crack=index,
        position_m=crack.position,
        depth_m=crack.depth,
        shape=crack.shape,
        matrix=matrix.tolist(),
    )


def _solved_in_3d(job: Job, cut: Cut, index: int) -> CrackCompliance:
    """The solution for a bar of unit radius, scaled to this one. Its warnings go to the job."""
    crack = cut.crack
    solution = solved_in_place(job.case, index)
    if solution["error"][FZ:].max() > WELL_CONVERGED:
        job.warnings.append(f"crack.{index} is not well converged: see its error.")
    if crack.is_notch:
        job.warnings.append(f"crack.{index} is a notch, which has no stress intensity factor.")

    points, intensities = front_intensities(job.case, index)
    front = [
        FrontPoint(x_m=x, y_m=y, k1=k1, k2=k2, k3=k3)
        for (x, y), (k1, k2, k3) in zip(points, intensities.tolist())
    ]
    return CrackCompliance(
        crack=index,
        position_m=crack.position,
        depth_m=crack.depth,
        shape=crack.shape,
        matrix=in_si(solution["matrix"], cut).tolist(),
        error=solution["error"].tolist(),
        stress_intensity=front,
        bending_factor=_bending_factor(cut, front),
    )


def _bending_factor(cut: Cut, front: list[FrontPoint]) -> float | None:
    """K / (σ √(πa)) at mid-front, with σ = M R / I for the moment −My that opens the crack."""
    radius = cut.section.outer
    for point in front:
        if abs(point.y_m) < MID_FRONT * radius:
            stress = radius / cut.section.second_moment
            return -point.k1[MY] / (stress * math.sqrt(math.pi * cut.crack.a))
    return None


def literature(
    case: CaseLike, *, modes: int | None = None, output: Output = None
) -> LiteratureResult:
    """Solve the beam with each crack model of the literature, and the closed forms that fit.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        modes: How many modes to compare, up to 150. By default 6, or 7 to end a pair.
        output: A folder for the report and the tables.

    Returns:
        A `comparison` row for each model, mode and quantity. Its `difference` is relative to the
        beam with the case's own crack compliance.

    Raises:
        InputError: If the input is bad.
        OutOfReach: If the beam cannot describe the case.

    Example:
        >>> import fesolve
        >>> rows = fesolve.literature("nahvi-plain-shaft", modes=2).comparison
        >>> {"beam", "strip", "nahvi-silani"} <= {row.model for row in rows}
        True
    """
    job = Job(LiteratureResult, case, output)
    job.require_shape()
    count = read_mode_count(modes)
    leader = Vibration(job.model("beam"), count)
    outcomes = {"beam": leader.outcome()}
    others, refusals = _other_crack_models(job.case, leader.count)
    outcomes |= others
    job.warnings += missing_modes(leader.modes, count=0) + speed_warnings(job.case, 0.0, 0.0)

    compared = compare(outcomes, leader.count)
    rows = [row for row in compared if row.quantity in ("frequency_hz", "crack_shift")]
    first_number = leader.modes.system.rigid + 1
    kinds = leader.modes.kinds[: leader.count]
    bending = [number for number, kind in enumerate(kinds, first_number) if kind == "bending"]
    for estimate in closed_forms(job.case, bending, list(outcomes)):
        rows.append(_beside_the_beam(estimate, rows))
    return job.finish(LiteratureResult(comparison=rows + refusals))


def _other_crack_models(case: Case, count: int) -> tuple[dict[str, Outcome], list[Comparison]]:
    """The beam's outcome with each other crack model, and a row for each that refuses the case."""
    outcomes: dict[str, Outcome] = {}
    refusals = []
    for source in CRACK_MODELS:
        if source == case.beam.crack_compliance or not cuts(case):
            continue
        try:
            beam = create_model(case.with_values({"beam.crack_compliance": source}), "beam")
            outcomes[source] = Vibration(beam, count).outcome()
        except OutOfReach as error:
            refusals.append(Comparison.refusal(source, error))
    return outcomes, refusals


def _beside_the_beam(estimate: Comparison, rows: list[Comparison]) -> Comparison:
    """The estimate with its difference from the beam's row of the same quantity and mode."""
    key = (estimate.quantity, estimate.mode, "beam")
    # The first estimate of a quantity that only closed forms give is the beam's own.
    base = next((row for row in rows if (row.quantity, row.mode, row.model) == key), estimate)
    difference = estimate.value / base.value - 1 if estimate.value and base.value else None
    return estimate.model_copy(update={"difference": difference})
