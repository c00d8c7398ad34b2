"""The result of `campbell`: modes over speed, and critical speeds."""

import itertools
from collections.abc import Iterator
from typing import Any

from fesolve.results.base import IfAny, Row, Sheet
from fesolve.results.display.figures import Figure, Trace, line
from fesolve.results.display.tables import PERCENT, Cells, Table, number, table, word
from fesolve.results.margins import running_band
from fesolve.results.modelled import ModelledResult

SHOWN_SPEEDS = 5
RPM_PER_HZ = 60
NO_RESONANCE = 2**-0.5  # a mode with a higher damping ratio has no peak


class Branch(Row):
    """One mode over speed. `whirl` is the commonest of its `whirls`; None marks where it is lost."""

    number: int
    kind: str
    whirl: str | None
    speed_rpm: list[float]
    frequency_hz: list[float | None]
    damping_ratio: list[float | None]
    whirls: list[str | None]

    @property
    def title(self) -> str:
        """Its name in tables and legends, such as "2 bending forward"."""
        return " ".join(filter(None, [str(self.number), self.kind, self.whirl]))


class CriticalSpeed(Row):
    """Where the frequency of the branch with the number `branch` equals the spin."""

    speed_rpm: float
    frequency_hz: float
    branch: int
    kind: str
    whirl: str | None
    damping_ratio: float | None


class OrderCrossing(CriticalSpeed):
    """Where a branch's frequency is `order` times the spin."""

    order: float


class CampbellResult(ModelledResult):
    """A Campbell diagram.

    Attributes:
        branches: Each mode, followed over the speeds.
        critical_speeds: Where they meet the spin.
        onset_rpm: The lowest speed in the range at which some motion grows. None if none does.
        running_range_rpm: The lowest and the highest running speed, if they were given.
        drawn_orders: The multiples of the speed that were asked for.
        order_crossings: Where the branches meet those.
    """

    csv_names = ("critical_speeds", "campbell", "order_crossings")

    command: str = "campbell"
    branches: list[Branch]
    critical_speeds: list[CriticalSpeed]
    onset_rpm: float | None = None
    running_range_rpm: IfAny[list[float]] = []
    drawn_orders: IfAny[list[float]] = []
    order_crossings: IfAny[list[OrderCrossing]] = []

    def to_findings(self) -> list[str]:
        """The first critical speed that an unbalance drives, and the onset of instability."""
        findings = []
        driven = [each for each in self.critical_speeds if each.whirl == "forward"]
        resonant = [each for each in driven if (each.damping_ratio or 0.0) < NO_RESONANCE]
        if resonant:
            findings.append(f"The first forward critical speed is {resonant[0].speed_rpm:.5g} rpm.")
        elif self.branches:
            findings.append("No forward whirl resonates with the spin in this range.")
        if self.onset_rpm is not None:
            findings.append(f"The rotor becomes unstable at {self.onset_rpm:.4g} rpm.")
        return findings

    def to_facts(self) -> dict[str, str]:
        """The onset of instability, and the model."""
        return {"Onset of instability (rpm)": number(self.onset_rpm)} | super().to_facts()

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The frequencies at a few speeds, and the critical speeds."""
        if not self.branches:
            return []
        criticals = [_critical_cells(critical) for critical in self.critical_speeds]
        tables = [self._frequency_table(), table("Critical speeds", criticals)]
        if self.order_crossings:
            crossings = [
                {"Order": f"{each.order:g}X"} | dict(_critical_cells(each))
                for each in self.order_crossings
            ]
            tables.append(table("Where the branches meet the orders", crossings))
        return tables

    def to_figures(self) -> list[Figure]:
        """The diagram, and the damping over speed if there is any."""
        if not self.branches:
            return []
        figures = [self._diagram()]
        if any(any(branch.damping_ratio) for branch in self.branches):
            figures.append(self._damping_figure())
        return figures

    def to_csv_files(self) -> dict[str, Sheet]:
        """The critical speeds, and the branches side by side."""
        columns: list[list[Any]] = []
        if self.branches:
            columns.append(["speed [rpm]", *self.branches[0].speed_rpm])
        for branch in self.branches:
            columns.append([f"{branch.title} [Hz]", *branch.frequency_hz])
            columns.append([f"{branch.title} damping ratio", *branch.damping_ratio])
        return super().to_csv_files() | {"campbell": list(zip(*columns))}

    def _frequency_table(self) -> Table:
        speeds = self.branches[0].speed_rpm
        spacing = (len(speeds) - 1) / (SHOWN_SPEEDS - 1)
        shown = sorted({round(k * spacing) for k in range(SHOWN_SPEEDS)})
        headers = ["Branch", *(f"{speeds[k]:.5g} rpm" for k in shown)]
        lines = []
        for branch in self.branches:
            lines.append([branch.title, *(number(branch.frequency_hz[k]) for k in shown)])
        notes = [] if self.critical_speeds else ["No branch meets the spin in this range."]
        return Table("Frequencies in Hz", headers, lines, notes)

    def _diagram(self) -> Figure:
        speeds = self.branches[0].speed_rpm
        traces = [_branch_line(branch, branch.frequency_hz) for branch in self.branches]
        frequencies = [hz for branch in self.branches for hz in branch.frequency_hz if hz]
        top_hz = 1.05 * max(*frequencies, speeds[-1] / RPM_PER_HZ)
        for order, dash in zip(dict.fromkeys([1, 2, *self.drawn_orders]), _order_dashes()):
            traces.append(_order_line(order, speeds, top_hz, dash))
        if self.running_range_rpm:
            least, most = self.running_range_rpm
            traces.append(running_band(least, most, 0, top_hz))
        crossings = line(
            "critical speeds",
            [critical.speed_rpm for critical in self.critical_speeds],
            [critical.frequency_hz for critical in self.critical_speeds],
            mode="markers",
            marker={"color": "black"},
        )
        caption = (
            "Backward whirls are dashed. A critical speed is where a mode meets the line 1X, on which "
            "the frequency equals the spin. On round bearings, unbalance drives only forward whirls."
        )
        traces.append(crossings)
        return Figure("Campbell diagram", traces, "speed (rpm)", "frequency (Hz)", caption=caption)

    def _damping_figure(self) -> Figure:
        traces = []
        for branch in self.branches:
            percents = [
                None if ratio is None else PERCENT * ratio for ratio in branch.damping_ratio
            ]
            traces.append(_branch_line(branch, percents))
        return Figure("Damping; below 0 is unstable", traces, "speed (rpm)", "damping ratio (%)")


def _order_line(order: float, speeds: list[float], top_hz: float, dash: str) -> Trace:
    """The frequency `order` times the spin, over the `speeds` in rpm or until it reaches `top_hz`."""
    leaves_at = max(RPM_PER_HZ * top_hz / order, speeds[0])
    ends = [speeds[0], min(speeds[-1], leaves_at)]
    hz = [order * rpm / RPM_PER_HZ for rpm in ends]
    return line(f"{order:g}X", ends, hz, line={"color": "grey", "width": 1, "dash": dash})


def _order_dashes() -> Iterator[str]:
    """A solid line for 1X, and then broken ones in turn."""
    return itertools.chain(["solid"], itertools.cycle(["dot", "dashdot", "dash"]))


def _branch_line(branch: Branch, values: list[float | None]) -> Trace:
    """`values` over the branch's speeds, dashed if it whirls backward."""
    dash = "dash" if branch.whirl == "backward" else "solid"
    return line(branch.title, branch.speed_rpm, values, line={"dash": dash})


def _critical_cells(critical: CriticalSpeed) -> Cells:
    return {
        "Branch": word(critical.branch),
        "Kind": critical.kind,
        "Whirl": word(critical.whirl),
        "rpm": number(critical.speed_rpm),
        "Hz": number(critical.frequency_hz),
        "Damping %": number(critical.damping_ratio, PERCENT, 3),
    }
