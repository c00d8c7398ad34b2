"""The result of `identify frequencies`."""

from fesolve.results.base import IfAny, Row
from fesolve.results.diagnosis import Diagnosis
from fesolve.results.display.figures import Figure
from fesolve.results.display.tables import PERCENT, Cells, Table, number, table, word
from fesolve.results.modelled import speed_fact
from fesolve.results.searches import Search, search_figures, searches_table
from fesolve.results.training import HeldOut, LearntCrack, held_out_table, learnt_table

STRAIGHT_FRONT = "Depths are those of a straight front. A thumbnail crack would be deeper."


class FittedMode(Row):
    """A row of the table, beside the mode that it was taken for. A shift is 1 − cracked/intact.

    Attributes:
        kind: The mode's kind, such as "bending".
        whirl: "forward" or "backward" for bending at speed.
        intact_hz: The row's intact frequency.
        cracked_hz: Its cracked frequency.
        model_intact_hz: The beam's intact frequency.
        measured_shift: The row's shift.
        fitted_shift: The beam's, with the cracks that were found, and without the common drift.
        solid_shift: The 3D model's, if the answer was checked.
    """

    kind: str
    whirl: str | None
    intact_hz: float
    cracked_hz: float
    model_intact_hz: float
    measured_shift: float
    fitted_shift: float
    solid_shift: float | None


class FrequencyDiagnosis(Diagnosis):
    """A diagnosis from natural frequencies.

    Attributes:
        method: The search or the learner that gave the answer.
        speed_rpm: The spin at which the frequencies were measured.
        fitted_modes: Each row of the table, beside the mode that it was taken for.
        drift: The relative change that all frequencies share, if that was allowed for.
        suggested_modes_hz: The modes whose measurement would help most.
        held_out: The errors of a learner that was trained for this diagnosis.
        searches: Each start of a pattern search for one crack, and where it led.
        learnt: What a learner of the thesis's five inputs names for each row of its table.
    """

    csv_names = ("cracks", "causes", "fitted_modes", "held_out", "learnt")

    command: str = "identify frequencies"
    method: str
    speed_rpm: float
    fitted_modes: list[FittedMode]
    drift: IfAny[float | None] = None
    suggested_modes_hz: list[float] = []
    held_out: IfAny[list[HeldOut]] = []
    searches: IfAny[list[Search]] = []
    learnt: IfAny[list[LearntCrack]] = []

    def to_findings(self) -> list[str]:
        """Those of every diagnosis, and the shape that the depths are of."""
        return super().to_findings() + ([STRAIGHT_FRONT] if self.cracks else [])

    def to_facts(self) -> dict[str, str]:
        """The verdict, and how it was reached."""
        own = {"Method": self.method, "Common drift (%)": number(self.drift, PERCENT, 3)}
        return super().to_facts() | speed_fact(self.speed_rpm) | own

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The answers, the measured and fitted shifts, and a learner's errors."""
        modes = table(
            "The measured modes, beside the model's",
            [_mode_cells(row) for row in self.fitted_modes],
        )
        others = [searches_table(self.searches), learnt_table(self.learnt)]
        return [*super().to_tables(brief), modes, held_out_table(self.held_out), *others]

    def to_figures(self) -> list[Figure]:
        """The likelihood, and the course of any pattern searches."""
        return super().to_figures() + search_figures(self.searches)


def _mode_cells(row: FittedMode) -> Cells:
    return {
        "Kind": row.kind,
        "Whirl": word(row.whirl),
        "Intact Hz": number(row.intact_hz),
        "Model's Hz": number(row.model_intact_hz),
        "Measured shift %": number(row.measured_shift, PERCENT, 3),
        "Fitted shift %, without drift": number(row.fitted_shift, PERCENT, 3),
        "Solid shift %": number(row.solid_shift, PERCENT, 3),
    }
