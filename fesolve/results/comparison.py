"""Several models side by side: the results of `run` and `literature`."""

from collections.abc import Collection

from fesolve.results.base import IfAny, Row
from fesolve.results.display.figures import Figure, bar_chart
from fesolve.results.display.quantities import QUANTITIES
from fesolve.results.display.tables import PERCENT, Table, number, rounded, word
from fesolve.results.harmonic import HarmonicResult
from fesolve.results.modal import ModalResult
from fesolve.results.modelled import ModelledResult

PEAK_QUANTITIES = {"peak_frequency_hz", "peak_amplitude_m"}


class Comparison(Row):
    """One model's value of one quantity. `difference` is relative, from the leading model's."""

    quantity: str
    mode: int | None = None
    model: str
    value: float | None
    difference: float | None = None
    note: str | None = None

    @classmethod
    def refusal(cls, model: str, reason: Exception) -> "Comparison":
        """The one row of a model that cannot describe the rotor."""
        return cls(quantity="frequency_hz", model=model, value=None, note=str(reason))


class RunResult(HarmonicResult, ModalResult):
    """The main job: the modes, the response if the case has a `[harmonic]` table, and these.

    Attributes:
        comparison: The leading model's values beside those of the simpler models.
        fluid_comparison: The leading model's values with each model of the liquid.
    """

    csv_names = (
        *ModalResult.csv_names,
        *HarmonicResult.csv_names,
        "comparison",
        "fluid_comparison",
    )

    command: str = "run"
    comparison: list[Comparison]
    fluid_comparison: IfAny[list[Comparison]] = []

    def to_findings(self) -> list[str]:
        """Those of the modes, and of the response."""
        return ModalResult.to_findings(self) + HarmonicResult.to_findings(self)

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The modes, the peaks, and the models side by side."""
        of_models = PEAK_QUANTITIES | {"frequency_hz"} if brief else set(QUANTITIES)
        of_fluids = PEAK_QUANTITIES if brief else set(QUANTITIES)
        return [
            *ModalResult.to_tables(self),
            *HarmonicResult.to_tables(self),
            _side_by_side("The models side by side", self.comparison, of_models),
            _side_by_side("The fluid models side by side", self.fluid_comparison, of_fluids),
        ]

    def to_figures(self) -> list[Figure]:
        """The response, and the boundary layer."""
        return HarmonicResult.to_figures(self) + ModalResult.to_figures(self)


class LiteratureResult(ModelledResult):
    """The beam with each crack model of the literature, and the closed forms that fit the case.

    Attributes:
        comparison: Their values, beside those of the beam with the case's own crack compliance.
    """

    csv_names = ("comparison",)

    command: str = "literature"
    comparison: list[Comparison]

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The models side by side."""
        return [_side_by_side("The models side by side", self.comparison, QUANTITIES)]

    def to_findings(self) -> list[str]:
        """The least and the largest of the models' first frequencies, beside the beam's."""
        frequencies = self._of_first_mode("frequency_hz")
        if not frequencies:
            return []
        leader, *others = frequencies
        findings = [f"The {leader} model gives a first frequency of {frequencies[leader]:.4g} Hz."]
        if others:
            others.sort(key=lambda name: frequencies[name])
            ends = (others[0], others[-1])
            texts = [f"{frequencies[name]:.4g} Hz ({name})" for name in dict.fromkeys(ends)]
            findings.append(f"The literature's models give {' to '.join(texts)}.")
        return findings

    def to_figures(self) -> list[Figure]:
        """What each model makes of the first mode's crack shift, or else of its frequency."""
        title = "The first mode by each model"
        shifts = self._of_first_mode("crack_shift")
        if len(shifts) > 1:
            return [bar_chart(title, shifts, "crack shift (%)", "model")]
        return [bar_chart(title, self._of_first_mode("frequency_hz"), "frequency (Hz)", "model")]

    def _of_first_mode(self, quantity: str) -> dict[str, float]:
        """Each model's value of a `quantity` in the unit that is shown, the leading model's first."""
        first = min((row.mode for row in self.comparison if row.mode and row.value), default=1)
        return {
            row.model: QUANTITIES[quantity].scale * row.value
            for row in self.comparison
            if row.quantity == quantity and row.mode == first and row.value
        }


def _side_by_side(title: str, rows: list[Comparison], quantities: Collection[str]) -> Table:
    """A line for each of the `quantities` and each mode, and a column for each model."""
    # A model that refuses the case has one row, without a mode.
    absent = [row for row in rows if row.mode is None and row.quantity == "frequency_hz"]
    present = [row for row in rows if row not in absent]
    models = list(dict.fromkeys(row.model for row in present))

    texts: dict[tuple[str, int | None], dict[str, str]] = {}
    for row in present:
        if row.quantity in quantities:
            by_model = texts.setdefault((row.quantity, row.mode), {})
            by_model[row.model] = _value_text(row, is_leading=row.model == models[0])

    lines = []
    for (quantity, mode), by_model in texts.items():
        values = [by_model.get(model, "") for model in models]
        lines.append([QUANTITIES[quantity].title, word(mode), *values])
    notes = [f"No {row.model} result. {row.note}" for row in absent]
    return Table(title, ["Quantity", "Mode", *models], lines, notes)


def _value_text(row: Comparison, is_leading: bool) -> str:
    """The value, and for any model but the leading one its difference in per cent."""
    quantity = QUANTITIES[row.quantity]
    text = number(row.value, quantity.scale, quantity.digits) or "unbounded"
    if is_leading or row.difference is None:
        return text
    return f"{text} ({rounded(PERCENT * row.difference, 2):+.2f} %)"
