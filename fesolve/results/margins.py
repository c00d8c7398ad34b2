"""The result of `margins`: critical speeds and stability against the running range."""

from fesolve.results.base import Row
from fesolve.results.display.figures import COLOURS, Figure, Trace, line, scaled
from fesolve.results.display.tables import MICRO, PERCENT, Cells, Table, either, number, table, word
from fesolve.results.modelled import ModelledResult

GRAM_MILLIMETRES = 1e6  # in one kg·m
ALL_BUT_STANDING = 1e-3  # of the running speed
PALE_GREY = "rgba(128, 128, 128, 0.2)"
AS_NEW = "as given"
WORN = "doubled clearances"
SOURCES = (
    "The rules are those of API 684 and API 610 as open-source programs implement them. A pass is no "
    "statement of compliance with either."
)


class Critical(Row):
    """A resonance of the unbalance response.

    Attributes:
        speed_rpm: That of its peak, or else that at which its mode meets the spin.
        amplification_factor: N/(N₂ − N₁), from the half-power speeds. None if nothing damps it.
        separation: From the nearer end of the running range, as a fraction of that. It is 0 inside.
        required_separation: By API 684, likewise.
        passes: Whether it has that.
        whirl: Its mode's.
        damping_ratio: Its mode's.
        is_peak: Whether the response has a half-power speed. If not, the factor is 1/(2ζ).
    """

    speed_rpm: float
    amplification_factor: float | None
    separation: float
    required_separation: float
    passes: bool
    whirl: str | None
    damping_ratio: float
    is_peak: bool


class RunningMode(Row):
    """A bending mode at the highest running speed."""

    frequency_hz: float
    whirl: str | None
    log_decrement: float


class UnbalanceCurve(Row):
    """The shaft's largest motion at a bearing, from peak to peak, for an unbalance at `position_m`."""

    position_m: float
    speed_rpm: list[float]
    amplitude_m: list[float]


class MapBranch(Row):
    """An undamped forward critical speed of the dry rotor, over the stiffness of each support."""

    number: int
    stiffness_n_per_m: list[float]
    speed_rpm: list[float]


class SupportCurve(Row):
    """A bearing's own stiffness over speed, in series with its pedestal's."""

    name: str
    stiffness_n_per_m: list[float]
    speed_rpm: list[float]


class Assessment(Row):
    """The margins at one set of clearances.

    Attributes:
        criticals: From the lowest.
        running_modes: The bending modes at the highest running speed.
        log_decrement: The least of theirs. None if none vibrates.
        onset_rpm: The lowest speed at which some motion grows. None if none does up to `top_rpm`.
        onset_hz: That motion's frequency.
        amplitude_m: The largest value of `response` within the running range.
        response: To the allowed unbalance.
        passes: Whether every rule is met.
    """

    criticals: list[Critical]
    running_modes: list[RunningMode]
    log_decrement: float | None
    onset_rpm: float | None
    onset_hz: float | None
    amplitude_m: float | None
    response: UnbalanceCurve | None
    passes: bool


class MarginsResult(ModelledResult, Assessment):
    """The margins of the case as given, which are the fields of an `Assessment`, and more.

    Attributes:
        least_rpm: The lowest running speed.
        speed_rpm: The highest.
        top_rpm: The highest speed that was searched.
        required_log_decrement: By API 684.
        unbalance_kg_m: The allowed unbalance, by API 684.
        amplitude_limit_m: From peak to peak, by API 684.
        dry_critical_rpm: The first, without seals or liquid and on rigid bearings.
        is_stiff: Whether that is 1.2 times the highest speed, by API 610.
        doubled: The margins with each journal's and seal's clearance doubled, if there are any.
        critical_speed_map: The undamped critical speeds over the supports' stiffness.
        support_curves: The bearings' own stiffness, to lay over that map.
    """

    csv_names = ("criticals", "running_modes")

    command: str = "margins"
    least_rpm: float
    speed_rpm: float
    top_rpm: float
    required_log_decrement: float
    unbalance_kg_m: float
    amplitude_limit_m: float
    dry_critical_rpm: float | None
    is_stiff: bool | None
    doubled: Assessment | None
    critical_speed_map: list[MapBranch]
    support_curves: list[SupportCurve]

    @property
    def _assessments(self) -> dict[str, Assessment]:
        return {AS_NEW: self} | ({WORN: self.doubled} if self.doubled else {})

    def to_findings(self) -> list[str]:
        """For each set of clearances, which rules are not met."""
        findings = []
        for name, assessment in self._assessments.items():
            opening = "As given" if name == AS_NEW else "At doubled clearances"
            faults = "; ".join(self._faults(assessment)) or "the rotor meets every rule"
            findings.append(f"{opening}, {faults}.")
        return [*findings, SOURCES]

    def _faults(self, own: Assessment) -> list[str]:
        faults = [
            f"the critical speed of {critical.speed_rpm:.5g} rpm is too near the running range"
            for critical in own.criticals
            if not critical.passes
        ]
        if own.onset_rpm is not None and own.onset_rpm <= self.speed_rpm:
            at_rest = own.onset_rpm < ALL_BUT_STANDING * self.speed_rpm
            where = "even at rest" if at_rest else f"from {own.onset_rpm:.4g} rpm"
            faults.append(f"the rotor is unstable {where}")
        elif own.log_decrement is not None and own.log_decrement < self.required_log_decrement:
            faults.append(f"a mode has a logarithmic decrement of only {own.log_decrement:.2g}")
        if own.amplitude_m and own.amplitude_m > self.amplitude_limit_m:
            faults.append("the allowed unbalance shakes it beyond the limit")
        return faults

    def to_facts(self) -> dict[str, str]:
        """The verdicts, the range, and the first dry critical speed."""
        ends = dict.fromkeys(f"{rpm:.5g}" for rpm in (self.least_rpm, self.speed_rpm))
        facts = {
            f"Margins, {name}": "; ".join(self._faults(own)) or "all met"
            for name, own in self._assessments.items()
        }
        facts["Running range (rpm)"] = " to ".join(ends)
        if self.dry_critical_rpm:
            kind = either(self.is_stiff, "stiff", "not stiff")
            facts["First dry critical speed (rpm)"] = (
                f"{self.dry_critical_rpm:.5g}: {kind} by API 610"
            )
        return facts | super().to_facts()

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The critical speeds, the modes at speed, and the other rules."""
        criticals = []
        modes = []
        for name, own in self._assessments.items():
            head = {"Clearances": name.removesuffix(" clearances") if self.doubled else ""}
            criticals += [head | _critical_cells(critical) for critical in own.criticals]
            modes += [head | _mode_cells(mode) for mode in own.running_modes]
        return [
            table("Critical speeds, by API 684", criticals),
            table(f"Bending modes at {self.speed_rpm:.5g} rpm", modes),
            self._rules_table(),
        ]

    def _rules_table(self) -> Table:
        """A row for each rule, with a column for each set of clearances, and the limit."""

        def row(title: str, limit: str, values: list[str]) -> Cells:
            names = [name.capitalize() for name in self._assessments]
            return {"Quantity": title} | dict(zip(names, values)) | {"Limit": limit}

        each = self._assessments.values()
        beyond = f"above {self.top_rpm:.5g}"
        unbalance = number(self.unbalance_kg_m, GRAM_MILLIMETRES, 3)
        rows = [
            row("Number of critical speeds", "", [str(len(own.criticals)) for own in each]),
            row(
                "Least logarithmic decrement",
                f"at least {self.required_log_decrement:g} (API 684)",
                [number(own.log_decrement, digits=3) for own in each],
            ),
            row(
                "Onset of instability, rpm",
                f"above {self.speed_rpm:.5g}",
                [number(own.onset_rpm, digits=4) or beyond for own in each],
            ),
            row(
                f"Response to {unbalance} g·mm, µm peak to peak",
                f"at most {number(self.amplitude_limit_m, MICRO, 3)} (API 684)",
                [number(own.amplitude_m, MICRO, 3) for own in each],
            ),
        ]
        return table(f"Summary, up to {self.top_rpm:.5g} rpm", rows, [SOURCES])

    def to_figures(self) -> list[Figure]:
        """The unbalance response, and the critical speed map."""
        return [figure for figure in (self._response_figure(), self._map_figure()) if figure.traces]

    def _response_figure(self) -> Figure:
        curves = {name: own.response for name, own in self._assessments.items() if own.response}
        traces = [
            line(name, curve.speed_rpm, scaled(curve.amplitude_m, MICRO), line={"color": colour})
            for (name, curve), colour in zip(curves.items(), COLOURS)
        ]
        if traces:
            limit = MICRO * self.amplitude_limit_m
            highest = max(limit, *(max(trace["y"]) for trace in traces))
            style = {"color": "black", "dash": "dash", "width": 1}
            traces.append(line("limit", [0, self.top_rpm], [limit, limit], line=style))
            traces.append(running_band(self.least_rpm, self.speed_rpm, 0, 1.05 * highest))
        return Figure(
            "Unbalance response",
            traces,
            "speed (rpm)",
            "amplitude, peak to peak (µm)",
            caption="The shaft's largest orbit at a bearing, for the allowed unbalance where the "
            "nearest forward mode moves most. The limit holds within the running range.",
        )

    def _map_figure(self) -> Figure:
        """The critical speeds over the supports' stiffness, crossed by each bearing's own."""
        traces = [
            line(f"critical speed {branch.number}", branch.stiffness_n_per_m, branch.speed_rpm)
            for branch in self.critical_speed_map
        ]
        if traces:
            softest, *_, stiffest = self.critical_speed_map[0].stiffness_n_per_m
            speeds, stiffnesses = _band_outline(self.least_rpm, self.speed_rpm, softest, stiffest)
            traces.append(_band(stiffnesses, speeds, is_range=self.least_rpm < self.speed_rpm))
            traces += map(_support_line, self.support_curves)
        return Figure(
            "Critical speed map",
            traces,
            "stiffness of each support (N/m)",
            "speed (rpm)",
            log_x=True,
            log_y=True,
            caption="The undamped forward critical speeds of the dry rotor without its seals. Where "
            "a bearing's own stiffness meets a flat part, a stiffer bearing would not raise it.",
        )


def running_band(least_rpm: float, most_rpm: float, bottom: float, top: float) -> Trace:
    """The running range as an upright band, which for a single speed is a line."""
    speeds, heights = _band_outline(least_rpm, most_rpm, bottom, top)
    return _band(speeds, heights, is_range=least_rpm < most_rpm)


def _band_outline(
    least_rpm: float, most_rpm: float, low: float, high: float
) -> tuple[list[float], list[float]]:
    """Round a rectangle: the speed at each corner, and the other quantity, from `low` to `high`."""
    return [least_rpm, most_rpm, most_rpm, least_rpm, least_rpm], [low, low, high, high, low]


def _band(x: list[float], y: list[float], is_range: bool) -> Trace:
    edge = {"color": "grey", "width": 1}
    if not is_range:
        return line("running speed", x, y, line=edge)
    return line("running range", x, y, line=edge, fill="toself", fillcolor=PALE_GREY)


def _support_line(curve: SupportCurve) -> Trace:
    """A bearing's stiffness: dashed along x, and dotted along y."""
    dash = "dash" if curve.name.endswith("x") else "dot"
    style = {"dash": dash, "width": 1.5}
    return line(curve.name, curve.stiffness_n_per_m, curve.speed_rpm, line=style)


def _critical_cells(critical: Critical) -> dict[str, str]:
    return {
        "rpm": number(critical.speed_rpm),
        "Whirl": word(critical.whirl),
        "Amplification": number(critical.amplification_factor, digits=3) or "unbounded",
        "Separation %": number(critical.separation, PERCENT, 3),
        "Required %": number(critical.required_separation, PERCENT, 3),
        "Passes": either(critical.passes, "yes", "no"),
    }


def _mode_cells(mode: RunningMode) -> dict[str, str]:
    return {
        "Hz": number(mode.frequency_hz),
        "Whirl": word(mode.whirl),
        "Logarithmic decrement": number(mode.log_decrement, digits=3),
    }
