"""The diagnosis from sensors: the network names the crack, and the model's own fit checks it."""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.diagnosis.search.answer import CRACK_PRICE
from fesolve.diagnosis.search.minima import find_answers
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import Judgement, found_cracks, judge
from fesolve.diagnosis.sensors.evidence import PeakChanges
from fesolve.diagnosis.sensors.network import NetworkAnswer, ask_network

DEEPEST = 0.5  # a/D
NOT_REPRODUCED = (
    "The network's answer does not reproduce the table, so the model's best fit is given instead."
)


@dataclass(frozen=True, eq=False)
class SensorOutcome:
    """What a table of peaks says.

    Attributes:
        method: "network", or "fit" if the network's answer did not stand.
        judgement: The verdict, the crack and the warnings.
        network: The network's own answer.
        network_crack: Its position and depth in m, if the shaft seems cracked at all.
    """

    method: str
    judgement: Judgement
    network: NetworkAnswer
    network_crack: tuple[float, float] | None


def diagnose_peaks(evidence: PeakChanges) -> SensorOutcome:
    """Report the network's crack if the model's own fit confirms it, and else that fit's crack."""
    domain = evidence.domain
    problem = Problem(evidence, domain, angles=np.array([evidence.angle]))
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
    refuted = replace(fitted, warnings=[*fitted.warnings, NOT_REPRODUCED])
    return SensorOutcome("fit", refuted, network, in_metres)
