"""A reference value beside ours, and the rotors that several checks share."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import fesolve
from fesolve.case.case import Case
from fesolve.results import ModalResult, Reference

Rows = Iterator[Reference]
Check = Callable[[], Rows]

# The steel of the plain rods, in SI.
E = 200e9
NU = 0.3
RHO = 7850.0


@dataclass(frozen=True)
class Source:
    """Where some expected values come from.

    Attributes:
        kind: "measured", "closed form", "published", "separate program" or "between models".
        name: The paper, the formula or the rotor.
    """

    kind: str
    name: str

    def row(
        self,
        quantity: str,
        expected: float,
        computed: float | None,
        tolerance: float | None,
        note: str | None = None,
    ) -> Reference:
        """One value beside its reference.

        Args:
            quantity: What it is, with its unit.
            expected: The source's value.
            computed: Ours. None, for a value that we did not find, is a miss.
            tolerance: On their relative difference. None if the value is known not to reproduce.
            note: Why it does not, or what was inferred or corrected.
        """
        difference = None if computed is None else computed / expected - 1
        passed = None
        if tolerance is not None:
            passed = difference is not None and bool(abs(difference) <= tolerance)
        # A measurement stays in its own table even if it is missed. A calculation does not.
        keeps_its_kind = tolerance or self.kind == "measured"
        return Reference(
            kind=self.kind if keeps_its_kind else "not reproduced",
            source=self.name,
            quantity=quantity,
            expected=expected,
            computed=computed,
            difference=difference,
            tolerance=tolerance,
            passed=passed,
            note=note,
        )

    def rows(
        self,
        quantity: str,
        expected: list[float],
        computed: Iterable[float | None],
        tolerance: float | None,
        labels: Iterable[Any] = (),
    ) -> Rows:
        """A row for each expected value.

        Args:
            quantity: What they are, with a {} that each row's label fills.
            expected: The source's values.
            computed: Ours, in the same order. Extra ones are ignored, and a missing one is a miss.
            tolerance: On each relative difference, as in `row`.
            labels: One for each value. By default they are numbered from 1.
        """
        found = itertools.chain(computed, itertools.repeat(None))
        for label, wanted, own in zip(labels or itertools.count(1), expected, found):
            yield self.row(quantity.format(label), wanted, own, tolerance)


def rod(length: float = 0.4, diameter: float = 0.02, **tables: Any) -> Case:
    """An upright steel rod of this size in m, with any more `tables` of a case."""
    steel = {"youngs_modulus": E, "poisson_ratio": NU, "density": RHO}
    shaft = [{"length": length, "diameter": diameter}]
    defaults = {"material": steel, "shaft": shaft, "orientation": "vertical"}
    return fesolve.Case(**(defaults | tables))


def hz(result: ModalResult, kind: str = "bending") -> list[float]:
    """The frequencies in Hz of the modes of one kind, from the lowest.

    A round rotor at rest has its bending modes in equal pairs, so `hz(result)[::2]` has one of each.
    """
    return [mode.frequency_hz for mode in result.modes if mode.kind == kind]


def shifts(result: ModalResult) -> list[float]:
    """How much the cracks lower each elastic mode, in per cent."""
    return [100 * (mode.crack_shift or 0.0) for mode in result.modes if mode.kind != "rigid"]
