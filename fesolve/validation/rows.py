"""A reference value beside ours, and the rotors that several checks share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import fesolve
from fesolve.results import ModalResult, Reference

Rows = Iterator[Reference]
E, NU, RHO = 200e9, 0.3, 7850.0


@dataclass(frozen=True)
class Source:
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
        """`tolerance` is relative. Without one, the value is known not to reproduce."""
        difference = None if computed is None else computed / expected - 1
        passed = (
            None
            if tolerance is None
            else difference is not None and bool(abs(difference) <= tolerance)
        )
        return Reference(
            kind=self.kind if tolerance else "not reproduced",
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
        labels: Iterable[Any] = range(1, 99),
        note: str | None = None,
    ) -> Rows:
        """Each label fills the braces in `quantity`."""
        found = [*computed, *[None] * len(expected)]
        for label, wanted, own in zip(labels, expected, found):
            yield self.row(quantity.format(label), wanted, own, tolerance, note)


Check = Callable[[], Rows]


def rod(length: float = 0.4, diameter: float = 0.02, **tables: Any) -> "fesolve.Case":
    steel = {"youngs_modulus": E, "poisson_ratio": NU, "density": RHO}
    shaft = [{"length": length, "diameter": diameter}]
    return fesolve.Case(**{"material": steel, "shaft": shaft, "orientation": "vertical"} | tables)


def hz(result: ModalResult, kind: str = "bending") -> list[float]:
    return [mode.frequency_hz for mode in result.modes if mode.kind == kind]


def shifts(result: ModalResult) -> list[float]:
    """In per cent."""
    return [100 * (mode.crack_shift or 0.0) for mode in result.modes if mode.kind != "rigid"]
