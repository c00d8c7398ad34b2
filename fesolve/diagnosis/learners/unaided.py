"""A saved learner's answer to a table of frequencies, with its atlas in place of the beam."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import shift_sigma
from fesolve.diagnosis.frequencies.identify import Outcome
from fesolve.diagnosis.learners.asking import ask
from fesolve.diagnosis.learners.atlas import Atlas, AtlasEvidence
from fesolve.diagnosis.learners.trained import TrainedModel
from fesolve.diagnosis.search.problem import Problem
from fesolve.errors import InputError
from fesolve.results import FittedMode
from fesolve.signals.tables import Measured

# A gap is log(measured intact frequency / the learner's).
WIDEST_GAP = 0.12
DOUBTFUL_GAP = 0.04
EQUAL_PAIR = 1e-5  # the relative distance within which two modes are one pair


@dataclass(frozen=True, eq=False)
class UnaidedAnswer:
    """The `outcome`, the rows that were used as `fitted_modes`, and the common `drift`."""

    outcome: Outcome
    fitted_modes: list[FittedMode]
    drift: float


def answer_unaided(
    model: TrainedModel,
    atlas: Atlas,
    domain: Domain,
    table: list[Measured],
    noise: float | None,
    drift: float,
) -> UnaidedAnswer:
    """Ask a learner, and check it on its own atlas.

    Args:
        model: The learner.
        atlas: Its atlas.
        domain: The rotor that it was trained on, and where cracks are sought.
        table: The measured frequencies.
        noise: The least standard deviation of a ratio of frequencies, if the user gives one.
        drift: The standard deviation of a change that all frequencies share.

    Raises:
        InputError: If the table lacks one of the learner's modes.
    """
    rows = _rows_of_modes(atlas, table)
    measured = np.array([1 - row.cracked / row.intact for row in rows])
    sigmas = np.array([shift_sigma(row, noise) for row in rows])
    evidence = AtlasEvidence(atlas, measured, sigmas, drift)
    problem = Problem(evidence, domain, atlas.angles)

    outcome = ask(problem, model, measured, atlas.rivals)

    judgement = outcome.judgement
    best = judgement.best.answer
    warnings = judgement.warnings + _matching_warnings(model, rows, table)
    fitted = problem.predicted(outcome.answer.cracks)
    return UnaidedAnswer(
        outcome=replace(outcome, judgement=replace(judgement, warnings=warnings)),
        fitted_modes=[_fitted_mode(*own) for own in zip(rows, model.modes_hz, fitted)],
        drift=evidence.drift(problem.predicted(best.cracks), best.view),
    )


def _rows_of_modes(atlas: Atlas, table: list[Measured]) -> list[Measured]:
    """The table's row for each of the learner's modes. Of a pair, the more shifted comes first.

    Rows are paired with all the rotor's modes, so that one of torsion is not taken for bending.
    """
    bending = [row for row in table if row.kind in (None, "bending")]
    gaps = np.abs(np.log(np.divide.outer(atlas.all_hz, [row.intact for row in bending])))
    is_own = np.isin(np.arange(len(atlas.all_hz)), atlas.columns)
    is_barred = np.outer(~is_own, [row.kind is not None for row in bending])
    costs = np.where(is_barred, WIDEST_GAP, np.minimum(gaps, WIDEST_GAP)) ** 2
    row_of_mode = dict(zip(*linear_sum_assignment(costs)))

    rows = []
    for mode in atlas.columns:
        if mode not in row_of_mode or gaps[mode, row_of_mode[mode]] > WIDEST_GAP:
            raise InputError(
                f"needs both planes of the mode at {atlas.all_hz[mode]:.4g} Hz. Add them, or train "
                "on fewer --pairs.",
                "trained",
            )
        rows.append(bending[row_of_mode[mode]])
    for k in _first_of_pairs(atlas.all_hz[atlas.columns]):
        rows[k : k + 2] = sorted(rows[k : k + 2], key=lambda row: row.cracked / row.intact)
    return rows


def _first_of_pairs(hz: Array) -> Array:
    return np.flatnonzero(np.diff(hz) < EQUAL_PAIR * hz[1:])


def _matching_warnings(
    model: TrainedModel, rows: list[Measured], table: list[Measured]
) -> list[str]:
    warnings = []
    widest = max(abs(np.log(row.intact / hz)) for row, hz in zip(rows, model.modes_hz))
    if widest > DOUBTFUL_GAP:
        warnings.append(
            f"The intact frequencies are up to {widest:.1%} from those that the learner knows. "
            "Calibrate the case, and train it again."
        )
    if len(table) > len(rows):
        warnings.append(
            f"The learner reads {len(rows)} of the table's {len(table)} rows. --method fit uses all."
        )
    return warnings


def _fitted_mode(row: Measured, model_hz: float, fitted: float) -> FittedMode:
    return FittedMode(
        kind="bending",
        whirl=None,
        intact_hz=row.intact,
        cracked_hz=row.cracked,
        model_intact_hz=model_hz,
        measured_shift=1 - row.cracked / row.intact,
        fitted_shift=fitted,
        solid_shift=None,
    )
