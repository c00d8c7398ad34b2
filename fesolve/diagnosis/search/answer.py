"""What a search is given, and what it finds."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks

UNKNOWNS_PER_CRACK = 2  # its position and its depth
CRACK_PRICE = 8.0  # the fall in χ² that one more crack must earn
FIRST_CRACK_PRICE = 3.5  # what the first must earn on top, which holds false alarms near 2 %


@dataclass(frozen=True)
class View:
    """One way to read measurements that can be read in several.

    Attributes:
        note: The assumption, in words that follow "This answer takes it that".
        cost: The χ² that is added for making it.
        is_linear: Whether the residuals are then linear in the prediction.
    """

    note: str
    cost: float
    is_linear: bool = True


PLAIN_VIEW = View(note="", cost=0.0)


class Evidence(Protocol):
    """Measured changes, with the model that predicts them.

    Attributes:
        views: The ways to read the measurements. The first is `PLAIN_VIEW`.
    """

    views: list[View]

    def predict(self, cracks: Cracks, /) -> Array:
        """The changes that a batch of cracks would make: (sets, values), and zero for no depth."""

    def residuals(self, predicted: Array, view: View, /) -> Array:
        """Return predicted less measured along the last axis, scaled so that Σ squares is χ²."""


class Stop(NamedTuple):
    """The `cracks` that a search has reached after so many `evaluations`, and their `misfit` χ²."""

    evaluations: int
    cracks: Cracks
    misfit: float


@dataclass(frozen=True, eq=False)
class OtherCause:
    """A change other than a crack that an answer assumes.

    Attributes:
        kind: As `Cause.kind` has it.
        name: As `Cause.cause` has it.
        detail: How large it is, in words.
        unknowns: How many numbers were fitted for it.
        price: The fall in χ² that it must earn.
        predicted: The changes that it makes together with the answer's cracks.
    """

    kind: str
    name: str
    detail: str
    unknowns: int
    price: float
    predicted: Array


@dataclass(frozen=True, eq=False)
class Answer:
    """One explanation of the evidence.

    Attributes:
        cracks: One set, by rising z.
        view: How the measurements were read.
        misfit: χ².
        converged: False if the optimiser ran out of steps on its way here.
        history: That way, if it was a pattern search.
        other: What else it takes to have changed.
        evidence: That for its cracks, if it assumes another cause or another state of the model.
        surcharge: The χ² that such a state costs.
    """

    cracks: Cracks
    view: View
    misfit: float
    converged: bool = True
    history: tuple[Stop, ...] = ()
    other: OtherCause | None = None
    evidence: Evidence | None = None
    surcharge: float = 0.0

    @property
    def unknowns(self) -> int:
        """How many numbers were fitted."""
        return UNKNOWNS_PER_CRACK * self.cracks.count + (self.other.unknowns if self.other else 0)

    @property
    def score(self) -> float:
        """χ² plus the price of all that it assumes. The least score wins."""
        other_price = self.surcharge + (self.other.price if self.other else 0.0)
        return self.misfit + self.view.cost + price_of(self.cracks.count) + other_price


def price_of(count: int) -> float:
    """The fall in χ² that so many cracks must earn, to be preferred to none."""
    if count == 0:
        return 0.0
    return CRACK_PRICE * count + FIRST_CRACK_PRICE


def best_first(answers: list[Answer]) -> list[Answer]:
    """The answers by rising score."""
    return sorted(answers, key=lambda answer: answer.score)
