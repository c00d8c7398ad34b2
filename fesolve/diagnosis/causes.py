"""The probability of each cause, from the scores of the answers that assume it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fesolve.diagnosis.search.answer import Answer
from fesolve.results.diagnosis import Cause

CRACK = "crack"
NO_CHANGE = "none"
SURE = 0.9  # the probability of a crack from which a shaft is called cracked
MOST_CAUSES = 12  # in a result, besides the best of each kind


@dataclass(frozen=True)
class Account:
    """One explanation: a `cause` without its probability, and the χ² `price` of what it assumes."""

    cause: Cause
    price: float

    @classmethod
    def of(cls, kind: str, name: str, detail: str, misfit: float, price: float) -> "Account":
        """The account with the χ² `misfit`. The three texts are as `Cause` has them."""
        cause = Cause(cause=name, probability=0.0, kind=kind, detail=detail, chi_squared=misfit)
        return cls(cause, price)


def weigh(accounts: Iterable[Account], widen: float) -> list[Cause]:
    """The causes, the likeliest first. Of the accounts that share a name, the best counts.

    The probabilities go as exp(−(χ²/widen + price)/2). `widen` is above 1 if even the best account
    fits worse than the noise allows.
    """
    scores: dict[str, float] = {}
    causes: dict[str, Cause] = {}
    for account in accounts:
        name = account.cause.cause
        score = account.cause.chi_squared / widen + account.price
        if score < scores.get(name, np.inf):
            scores[name] = score
            causes[name] = account.cause

    ranked = sorted(scores, key=lambda name: scores[name])
    first_of_kind = {causes[name].kind: name for name in reversed(ranked)}
    kept = [
        name for k, name in enumerate(ranked) if k < MOST_CAUSES or name in first_of_kind.values()
    ]
    weights = np.exp(-(np.array([scores[name] for name in kept]) - scores[ranked[0]]) / 2)
    return [
        causes[name].model_copy(update={"probability": float(share)})
        for name, share in zip(kept, weights / weights.sum())
    ]


def crack_share(causes: list[Cause]) -> float:
    """The probability that there is a crack, alone or beside something else."""
    return sum(cause.probability for cause in causes if cause.kind == CRACK)


def cause_name(answer: Answer) -> str:
    """What an answer assumes, as `Cause.cause` has it."""
    count = answer.cracks.count
    names = [CRACK if count == 1 else f"{count} cracks"] if count else []
    if answer.other:
        names.append(answer.other.name)
    return " and ".join(names) or "no change"


def answer_causes(answers: list[Answer], values: int) -> list[Cause]:
    """The causes that the `answers` of a search assume, for so many measured `values`."""
    best = min(answers, key=lambda answer: answer.score)
    widen = max(1.0, best.misfit / max(values - best.unknowns, 1))
    return weigh(map(_account, answers), widen)


def _account(answer: Answer) -> Account:
    cracks = answer.cracks
    details = [f"{a:.2f} D at {1e3 * z:.4g} mm" for z, a in zip(cracks.position, cracks.depth)]
    kind = NO_CHANGE
    if answer.other:
        kind = answer.other.kind
        details.append(answer.other.detail)
    return Account.of(
        kind=CRACK if cracks.count else kind,
        name=cause_name(answer),
        detail="; ".join(details),
        misfit=answer.misfit,
        price=answer.score - answer.misfit,
    )
