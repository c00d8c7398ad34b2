"""The result of `trend`: a crack's depth against the date, the alarm, and the hours left."""

from datetime import datetime

from fesolve.results.base import IfAny, Row
from fesolve.results.diagnosis import Diagnosis, Verdict
from fesolve.results.display.figures import COLOURS, Figure, Trace, line
from fesolve.results.display.tables import (
    MILLI,
    PERCENT,
    Table,
    either,
    interval,
    number,
    table,
    word,
)

SECONDS_A_DAY = 86_400
# By whether a date raises the alarm: its name in the legend, its symbol and its colour.
ALARM_MARKS = {
    False: ("no alarm", "circle-open", COLOURS[0]),
    True: ("alarm", "circle", COLOURS[1]),
}


class DatedDepth(Row):
    """What one date shows.

    Attributes:
        date: By ISO 8601.
        verdict: "cracked" if it raises the alarm, and otherwise "intact" or "undetermined".
        alarm: Whether it does.
        depth_m: The depth at the one place of all dates. If no date raises the alarm there is no
            place, and it is 0 for an intact rotor and None for an undetermined one.
        depth_interval_m: Its 95 % interval. Without a place, up to the depth that could typically hide.
        cause: The likeliest cause of what has changed.
        running_hours: Since the first date: from the table, or else by the calendar.
    """

    date: str
    verdict: Verdict
    alarm: bool
    depth_m: float | None
    depth_interval_m: tuple[float, float] | None
    cause: str | None
    running_hours: float


class ForecastDepth(Row):
    """The median `depth_m` at so many `running_hours` since the first date."""

    running_hours: float
    depth_m: float


class TrendResult(Diagnosis):
    """A series of diagnoses. The fields of a `Diagnosis` are those of the last date.

    Attributes:
        history: Each date, from the earliest.
        first_alarm: The first date that raised the alarm, if any has.
        position_m: The crack's one place, if any has.
        position_interval_m: Its 95 % interval, which spans any place that fits as well.
        false_rate_per_date: The most often that one date of an unchanged rotor raises the alarm.
        false_alarm_rate: The same for a whole history of this many dates.
        hours: With `[fatigue]`, the median hours from the last date to the `end`, counted as the
            history's are. None if there is no crack, or the law arrests it.
        hours_interval: Their 95 % interval.
        inspection_hours: The hours within which to measure again.
        end: "toughness", "ligament", "depth" or "arrested", as `life` has it.
        growth_rate_m_per_h: At the last date.
        rate_factor: How many times as fast as the case's law and loads the crack grows.
        rate_factor_interval: Its 95 % interval.
        forecast: The depth over the running hours, by the law with that factor.
        assumptions: What the hours rest on.
    """

    csv_names = ("history", "forecast", "cracks", "causes")

    command: str = "trend"
    history: list[DatedDepth]
    first_alarm: str | None
    position_m: float | None = None
    position_interval_m: tuple[float, float] | None = None
    false_rate_per_date: float
    false_alarm_rate: float
    hours: float | None = None
    hours_interval: tuple[float, float] | None = None
    inspection_hours: float | None = None
    end: str | None = None
    growth_rate_m_per_h: float | None = None
    rate_factor: float | None = None
    rate_factor_interval: tuple[float, float] | None = None
    forecast: IfAny[list[ForecastDepth]] = []
    assumptions: IfAny[list[str]] = []

    def to_findings(self) -> list[str]:
        """The alarm, the crack and the hours."""
        last = self.history[-1]
        if not self.first_alarm:
            findings = [
                f"None of the {len(self.history)} dates raises the alarm. The verdict on the last, "
                f"{last.date}, is: {last.verdict}."
            ]
            if last.cause and last.verdict != "intact":
                findings.append(f"The likeliest cause of the change is: {last.cause}.")
            return findings
        findings = [
            f"The alarm was first raised on {self.first_alarm}. For an unchanged rotor, the chance "
            f"of a false alarm in so many dates is at most {PERCENT * self.false_alarm_rate:.2g} %.",
            f"On {last.date} the crack at {number(self.position_m, MILLI, 4)} mm is "
            f"{_with_interval(last.depth_m, last.depth_interval_m, MILLI)} mm deep.",
        ]
        if self.hours is not None:
            findings.append(
                f"From then it may run {_with_interval(self.hours, self.hours_interval)} hours. That "
                "is verified against calculation only."
            )
        return findings

    def to_facts(self) -> dict[str, str]:
        """The alarm and the hours, and then the last date's diagnosis."""
        each = PERCENT * self.false_rate_per_date
        whole = PERCENT * self.false_alarm_rate
        facts = {
            "Verdict": f"{self.verdict} on {self.history[-1].date}",
            "First alarm": self.first_alarm or "none",
            "False alarms": f"at most {each:.2g} % on one date, or {whole:.2g} % for this history",
            "Hours left": _with_interval(self.hours, self.hours_interval),
            "Measure again within (h)": number(self.inspection_hours, digits=3),
            "End": word(self.end),
            "Growth (mm per 1000 h)": number(self.growth_rate_m_per_h, 1000 * MILLI, 3),
            "Growth rate / the law's rate": _with_interval(
                self.rate_factor, self.rate_factor_interval
            ),
        }
        for title, text in super().to_facts().items():
            facts.setdefault(title, text)
        return facts

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The history, and the last date's crack."""
        lines = [
            {
                "Date": row.date,
                "Verdict": row.verdict,
                "Alarm": either(row.alarm, "yes", ""),
                "Depth mm": number(row.depth_m, MILLI, 3),
                "Depth mm, 95 % interval": interval(row.depth_interval_m, MILLI),
                "Likeliest cause": word(row.cause),
            }
            for row in self.history
        ]
        return [table("History", lines, self.assumptions), *super().to_tables(brief)]

    def to_figures(self) -> list[Figure]:
        """The depth against the date, and with the forecast against the running hours."""
        first = datetime.fromisoformat(self.history[0].date)
        since = [datetime.fromisoformat(row.date) - first for row in self.history]
        days = [own.total_seconds() / SECONDS_A_DAY for own in since]
        since_first = f"since {self.history[0].date}"
        caption = "The bars are 95 % intervals."
        by_date = self._measured(days)
        figures = [
            Figure(
                "Depth by date", by_date, f"days {since_first}", "crack depth (mm)", caption=caption
            )
        ]
        if self.forecast:
            traces = self._measured([row.running_hours for row in self.history]) + self._ahead()
            x_title = f"running time {since_first} (h)"
            figures.append(Figure("Forecast", traces, x_title, "crack depth (mm)", caption=caption))
        return figures

    def _measured(self, times: list[float]) -> list[Trace]:
        """The depths with their intervals, apart for the dates with and without the alarm."""
        traces = []
        for is_alarm, (name, symbol, colour) in ALARM_MARKS.items():
            dates = [
                (time, row)
                for time, row in zip(times, self.history)
                if row.alarm == is_alarm and row.depth_m is not None and row.depth_interval_m
            ]
            if dates:
                traces.append(_depth_marks(name, dates, {"symbol": symbol, "color": colour}))
        return traces

    def _ahead(self) -> list[Trace]:
        """The fitted curve, and the interval of its end."""
        hours = [row.running_hours for row in self.forecast]
        depths = [MILLI * row.depth_m for row in self.forecast]
        ends = [self.history[-1].running_hours + own for own in self.hours_interval or ()]
        return [
            line("the law, at the fitted rate", hours, depths, line={"color": COLOURS[0]}),
            line(
                "95 % interval of the end",
                ends,
                [depths[-1]] * 2,
                line={"color": "black", "width": 4},
            ),
        ]


def _depth_marks(name: str, dates: list[tuple[float, DatedDepth]], marker: dict[str, str]) -> Trace:
    """A mark with its error bar for each date, which comes with its place along the time axis."""
    depths = []
    below = []
    above = []
    for _, row in dates:
        assert row.depth_m is not None and row.depth_interval_m
        low, high = row.depth_interval_m
        depths.append(MILLI * row.depth_m)
        below.append(MILLI * (row.depth_m - low))
        above.append(MILLI * (high - row.depth_m))
    bars = {"type": "data", "array": above, "arrayminus": below}
    times = [time for time, _ in dates]
    return line(name, times, depths, mode="markers", marker=marker, error_y=bars)


def _with_interval(
    value: float | None, ends: tuple[float, float] | None, scale: float = 1.0
) -> str:
    return "" if value is None else f"{number(value, scale, 3)} ({interval(ends, scale)})"
