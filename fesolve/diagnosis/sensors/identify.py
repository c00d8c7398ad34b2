"""The diagnosis from sensors: the network names the crack, and the model's own fit checks it."""

from dataclasses import dataclass, field, replace

import numpy as np

from fesolve.diagnosis.search.answer import CRACK_PRICE
from fesolve.diagnosis.search.minima import find_answers
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import Judgement, found_cracks, judge
from fesolve.diagnosis.sensors.evidence import PeakChanges
from fesolve.diagnosis.sensors.information import telling_speeds
from fesolve.diagnosis.sensors.network import NetworkAnswer, ask_network
from fesolve.parts.units import RPM

USEFUL_ERROR = 1 / 3  # of a constant guess's
LARGEST_INTERPOLATION_MISFIT = 2.0  # χ²
NEAR_RESONANCE = (
    "A speed lies so near a resonance that the changes cannot be interpolated between the "
    "simulated cracks. Leave it out, or measure a tenth above or below it."
)
NOT_REPRODUCED = (
    "The network's answer does not reproduce the table, so the model's best fit is given instead."
)


@dataclass(frozen=True, eq=False)
class SensorOutcome:
    """What a table of peaks says.

    Attributes:
        method: "network", or "fit" if the network's answer was too rough or did not stand.
        judgement: The verdict, the crack and the warnings.
        network: The network's own answer.
        network_crack: Its position and depth in m, if the shaft seems cracked at all.
        suggested_speeds: If the table tells little, the speeds in rad/s that would add most.
    """

    method: str
    judgement: Judgement
    network: NetworkAnswer
    network_crack: tuple[float, float] | None
    suggested_speeds: list[float] = field(default_factory=list)


def diagnose_peaks(evidence: PeakChanges) -> SensorOutcome:
    """Find the crack. If the table cannot tell much, say at which speeds it would."""
    outcome = _confirmed_answer(evidence)
    judgement = outcome.judgement
    found = judgement.best.answer.cracks
    if found.count and evidence.interpolation_misfit(found) > LARGEST_INTERPOLATION_MISFIT:
        warnings = [*judgement.warnings, NEAR_RESONANCE]
        judgement = replace(judgement, verdict="undetermined", warnings=warnings)

    share = _best_share(outcome.network)
    if share <= USEFUL_ERROR:
        return replace(outcome, judgement=judgement)
    readings = evidence.readings
    peaks = sorted({(line.sensor, line.order) for line in readings.lines})
    speeds = telling_speeds(evidence.crack, peaks, evidence.sigmas.min(), readings.speeds)
    judgement = replace(judgement, warnings=[*judgement.warnings, _tells_little(share, speeds)])
    return replace(outcome, judgement=judgement, suggested_speeds=speeds)


def _best_share(network: NetworkAnswer) -> float:
    """The least error in the place that any method could have, over a constant guess's."""
    _, constant = network.held_out
    return (network.best_possible.position_error or 0.0) / (constant.position_error or 1.0)


def _tells_little(share: float, speeds: list[float]) -> str:
    remedy = "Add sensors or orders, or lower the noise."
    if speeds:
        listed = ", ".join(f"{speed * RPM:.0f}" for speed in speeds)
        remedy = f"If the rotor may run there, add the same peaks at {listed} rpm."
    return (
        "These peaks tell little of a typical crack's place: the best method would have about "
        f"{share:.0%} of a constant guess's error. {remedy}"
    )


def _confirmed_answer(evidence: PeakChanges) -> SensorOutcome:
    """Report the network's crack if the model's own fit confirms it, and else that fit's crack."""
    domain = evidence.domain
    problem = Problem(evidence, domain, angles=np.array([evidence.crack.angle]))
    fitted = judge(problem, find_answers(problem, least=0, most=1), len(evidence.measured))
    network = ask_network(evidence)
    if not fitted.cracks:
        return SensorOutcome("network", fitted, network, network_crack=None)

    crack = network.crack
    (z,) = crack.position
    in_metres = (z, crack.depth[0] * domain.diameter(z))
    best = fitted.best
    fits_as_well = problem.answer(crack).misfit < best.answer.misfit + CRACK_PRICE
    if best.intervals.hold(crack) and fits_as_well:
        confirmed = replace(fitted, cracks=found_cracks(domain, crack, best.intervals))
        return SensorOutcome("network", confirmed, network, in_metres)
    # An answer that is only rough still leads downhill to the best one.
    if best.intervals.hold(problem.refine(crack, best.answer.view).cracks):
        return SensorOutcome("fit", fitted, network, in_metres)
    refuted = replace(fitted, warnings=[*fitted.warnings, NOT_REPRODUCED])
    return SensorOutcome("fit", refuted, network, in_metres)
