"""Which cracks `life` follows: a case's own, or those that a diagnosis found and its rivals."""

import math
import os
from dataclasses import dataclass
from typing import NamedTuple

from fesolve.analysis.channels import harmonic_positions
from fesolve.analysis.life.curve import with_straight_cracks
from fesolve.api.saved import load
from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.fracture.growth.choice import why_it_cannot_grow
from fesolve.geometry import section_at
from fesolve.output.folder import RESULT_FILE
from fesolve.parts.units import mm
from fesolve.results import Diagnosis, FoundCrack, Result

DiagnosisLike = str | os.PathLike[str] | Result

MOST_ALTERNATIVES = 4
WORTH_MOVING = 0.1  # of the radius; a nearer end of a position's interval has the same loads
AS_STRAIGHT = (
    "The diagnosis gives the straight crack that fits the vibration. A curved one of the same "
    "effect is deeper at its middle. The interval spans its other answers and its range of places."
)


@dataclass(frozen=True)
class Candidate:
    """A crack whose life is wanted.

    Attributes:
        name: What the result calls it.
        case: The rotor that has it.
        index: Its number there.
        depth_interval: The 95 % interval of its depth in m, if that was measured.
        is_rival: Whether it stands in place of the best answer, and so only widens the interval.
    """

    name: str
    case: Case
    index: int
    depth_interval: tuple[float, float] | None = None
    is_rival: bool = False


def own_cracks(case: Case, chosen: int | None, warnings: list[str]) -> list[Candidate]:
    """The case's cracks, or the `chosen` one. Any that cannot grow add to the `warnings`.

    Raises:
        InputError: If the case has none that can.
    """
    if chosen is not None:
        return [Candidate(f"crack.{chosen}", case, chosen)]
    reasons = {index: why_it_cannot_grow(case, index) for index in case.open_cracks}
    if not reasons:
        raise InputError(
            "there is none. Add a [[crack]] with a position and a depth, or give --diagnosis.",
            "crack",
        )
    indices = [index for index, reason in reasons.items() if reason is None]
    for index, reason in reasons.items():
        if reason and indices:
            warnings.append(f"crack.{index} {reason}, so it does not grow here and may end sooner.")
    # Where none can grow, the first is followed so that it is refused by name.
    return [Candidate(f"crack.{index}", case, index) for index in indices or list(reasons)[:1]]


def is_saved_result(case: object) -> bool:
    """Whether what was given as the case is a results folder, or the JSON file in one."""
    if not isinstance(case, str | os.PathLike):
        return False
    return os.path.isfile(os.path.join(case, RESULT_FILE)) or str(case).endswith(RESULT_FILE)


def read_diagnosis(source: DiagnosisLike) -> Diagnosis:
    """A diagnosis that found a crack, from its results folder or as it was returned.

    Raises:
        InputError: If it is no diagnosis, or has no crack.
    """
    if not isinstance(source, str | os.PathLike | Result):
        raise InputError("must be a results folder of `identify`, or its result.", "diagnosis")
    result = source if isinstance(source, Result) else load(source)
    if not isinstance(result, Diagnosis):
        raise InputError(f"is a result of `{result.command}`. Give one of `identify`.", "diagnosis")
    if result.verdict == "intact" or not result.cracks:
        raise InputError(
            f"has the verdict '{result.verdict}', and no crack to follow. For the life of one that "
            "could hide, give the case a [[crack]] of the depth that `plan` can detect.",
            "diagnosis",
        )
    return result


class _Answer(NamedTuple):
    """One set of cracks that fits a diagnosis.

    Attributes:
        label: What the result calls each of them, before its number.
        cracks: All that the rotor then has.
        followed: The numbers of those whose lives are wanted.
        is_rival: Whether it is any but the best answer.
    """

    label: str
    cracks: list[FoundCrack]
    followed: list[int]
    is_rival: bool


def diagnosed_cracks(case: Case, diagnosis: Diagnosis, warnings: list[str]) -> list[Candidate]:
    """The cracks of a diagnosis's best answer, and of each rival that the `case` can take."""
    warnings += _diagnosis_warnings(case, diagnosis)
    candidates = []
    for answer in _answers(case, diagnosis):
        try:
            cracked = with_straight_cracks(case, [_placed(crack) for crack in answer.cracks])
        except InputError as error:
            if not answer.is_rival:
                raise
            position = answer.cracks[answer.followed[0]].position_m
            warnings.append(left_out(f"{answer.label} at {mm(position)}", error))
            continue
        for index in answer.followed:
            name = f"{answer.label}.{index}"
            interval = answer.cracks[index].depth_interval_m
            candidates.append(Candidate(name, cracked, index, interval, answer.is_rival))
    return candidates


def _answers(case: Case, diagnosis: Diagnosis) -> list[_Answer]:
    """The best answer, the same with each crack moved to each end of its interval, and the others."""
    best = list(diagnosis.cracks)
    answers = [_Answer("crack", best, list(range(len(best))), is_rival=False)]
    for index, crack in enumerate(best):
        radius = section_at(case, crack.position_m).outer
        for end in crack.position_interval_m:
            if abs(end - crack.position_m) > WORTH_MOVING * radius:
                moved = list(best)
                moved[index] = crack.model_copy(update={"position_m": end})
                answers.append(_Answer("moved crack", moved, [index], is_rival=True))
    for number, rival in enumerate(diagnosis.alternatives[:MOST_ALTERNATIVES], start=1):
        label = f"alternative {number}, crack"
        every_crack = list(range(len(rival.cracks)))
        answers.append(_Answer(label, list(rival.cracks), every_crack, is_rival=True))
    return answers


def left_out(name: str, error: Exception) -> str:
    """The warning that a rival's life could not be found."""
    return f"The interval leaves out the diagnosis's {name}, whose life may be shorter. {error}"


def _placed(crack: FoundCrack) -> tuple[float, float, float | None]:
    """A found crack's position and depth in m, and its angle in rad if that is known."""
    angle = None if crack.angle_deg is None else math.radians(crack.angle_deg)
    return crack.position_m, crack.depth_m, angle


def _diagnosis_warnings(case: Case, diagnosis: Diagnosis) -> list[str]:
    """Where a life that starts from this diagnosis is doubtful."""
    found = [f"From the diagnosis: {warning}" for warning in diagnosis.warnings]
    if diagnosis.verdict != "cracked":
        found.append("The diagnosis is undetermined. This is the life if its best crack is real.")
    if diagnosis.fit == "poor":
        found.append(
            "The diagnosis fits its measurements poorly, so its depth is not to be trusted."
        )
    if len(diagnosis.alternatives) > MOST_ALTERNATIVES:
        found.append(f"Only the diagnosis's first {MOST_ALTERNATIVES} alternatives were followed.")
    if diagnosis.case.get("shaft") != case.to_dict().get("shaft"):
        found.append("The diagnosis was made for another [[shaft]] than this case's. Check both.")
    has_turning_load = case.unbalance or harmonic_positions(case)
    if has_turning_load and any(crack.angle_deg is None for crack in diagnosis.cracks):
        found.append(
            "The diagnosis gives no angle, so the crack faces as the case's own does, or at 0. One "
            "that the unbalance pulls open grows faster: try other phases of the unbalance."
        )
    return found
