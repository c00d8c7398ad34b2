"""The result of `life`: how long a cracked rotor may run, and what will be seen on the way."""

import math
from typing import Literal

from fesolve.results.base import IfAny, Row
from fesolve.results.display.figures import COLOURS, Figure, Trace, line, scaled
from fesolve.results.display.tables import (
    MICRO,
    MILLI,
    PER_MEGA,
    PERCENT,
    Cells,
    Table,
    number,
    table,
)
from fesolve.results.modelled import ModelledResult

Ending = Literal["toughness", "ligament", "depth", "arrested"]
# The ends of a 95 % interval. One that lies among arrested cracks is None.
Hours = tuple[float | None, float | None]

BRIEF_ROWS = 8
CIRCLE_POINTS = 120
GREY = "#777777"


class GrowthStep(Row):
    """The crack at one time, under the nominal loads and law.

    Attributes:
        hours: From now.
        cycles: The same in turns of the shaft.
        depth_m: Its depth a.
        aspect: a/c. A straight or a circumferential front has 0.
        delta_k: The largest range of K at the point that sets the depth, in Pa √m.
        k_max: The largest K anywhere on the front, in Pa √m.
        crack_shift: 1 − cracked/intact for the first bending mode, with the cracks open.
        amplitude_2x_m: The probe's motion at twice the main speed.
    """

    hours: float
    cycles: float
    depth_m: float
    aspect: float
    delta_k: float
    k_max: float
    crack_shift: float
    amplitude_2x_m: float | None


class DrawnFront(Row):
    """The front after so many `hours`, in the crack's own axes."""

    hours: float
    x_m: list[float]
    y_m: list[float]


class CrackLife(Row):
    """The life of one crack that was followed.

    Attributes:
        name: Which crack it is, such as "crack.1" or "alternative 1".
        position_m: Its z.
        depth_m: Its first depth.
        hours: Its nominal life. None if it is arrested.
        hours_interval: The 95 % interval of that.
        end: What ends it.
    """

    name: str
    position_m: float
    depth_m: float
    hours: float | None
    hours_interval: Hours
    end: Ending


class LifeResult(ModelledResult):
    """The remaining life of a cracked rotor, which is that of its shortest-lived crack.

    Attributes:
        hours: The life under the nominal loads and law. None if the crack is arrested.
        cycles: The same in turns of the shaft; in starts, for a duty that has nothing else.
        end: What ends it.
        end_reason: The same in words.
        hours_interval: Where 95 % of the lives lie, given the scatter of the law, the loads and the
            first depth. It also spans a diagnosis's other answers.
        inspection_hours: The time to the next inspection: `inspection_share` of the low end.
        inspection_share: That part.
        crack: The number of the crack that sets the life.
        position_m: Its z.
        first_depth_m: Its depth now.
        last_depth_m: Its depth at the end, or where it is arrested.
        arrest_margin: If it is arrested, the factor on the loads at which it would grow. None if no
            load cycles it at all.
        arrested_share: The part of the `samples` that are arrested.
        samples: How many there are.
        detectable_depth_m: The depth at which a tap test finds this crack nine times in ten.
        warning_hours: The nominal time from that depth to the end. 0 if the end comes first.
        history: The growth, step by step.
        fronts: Some of its fronts.
        section_radii_m: The inner and the outer radius of the shaft at the crack.
        lives: Each crack that was followed, if there are several.
        assumptions: What the life rests on.
    """

    csv_names = ("history", "lives")

    command: str = "life"
    hours: float | None
    cycles: float | None
    end: Ending
    end_reason: str
    hours_interval: Hours
    inspection_hours: float | None
    inspection_share: float
    crack: int
    position_m: float
    first_depth_m: float
    last_depth_m: float
    arrest_margin: float | None
    arrested_share: float
    samples: int
    detectable_depth_m: float | None
    warning_hours: float | None
    history: list[GrowthStep]
    fronts: list[DrawnFront]
    section_radii_m: tuple[float, float]
    lives: IfAny[list[CrackLife]] = []
    assumptions: list[str]

    def to_findings(self) -> list[str]:
        """The life, the next inspection, and how far to trust them."""
        crack = f"The crack at z = {_mm(self.position_m, 4)} mm"
        last = f"{_mm(self.last_depth_m)} mm"
        if self.hours is None:
            life = f"{crack} is arrested at a depth of {last}: {self.end_reason}."
            if self.arrest_margin:
                life += f" It would grow at {self.arrest_margin:.3g} times the loads."
        elif self.hours:
            life = f"{crack} grows to {last} in about {_hours(self.hours)}, when {self.end_reason}."
        else:
            life = f"{crack} has no life left: {self.end_reason} already."
        findings = [life]
        low, _ = self.hours_interval
        if low:
            findings.append(
                f"The life may be as short as {_hours(low)}, so inspect the shaft within "
                f"{_hours(self.inspection_hours)}."
            )
        elif low == 0 and self.hours != 0:
            findings.append("Within the scatter it may have no life left, so inspect it first.")
        return [*findings, "This is verified against calculation only. Read the assumptions."]

    def to_facts(self) -> dict[str, str]:
        """The life with its interval, and then the crack."""
        margin = ""
        if self.hours is None:
            margin = "any, since no load cycles it"
            if self.arrest_margin:
                margin = f"it would grow at {self.arrest_margin:.3g} times the loads"
        inspection = ""
        if self.inspection_hours is not None:
            inspection = (
                f"{_hours(self.inspection_hours)} ({self.inspection_share:g} of the low end)"
            )
        warning_time = "" if self.warning_hours is None else _hours(self.warning_hours)
        own = {
            "Life": _hours(self.hours),
            "95 % interval": _interval(self.hours_interval),
            "Inspect within": inspection,
            "End": f"{self.end}: {self.end_reason}",
            "Margin of the arrest": margin,
            "Samples that are arrested (%)": number(self.arrested_share or None, PERCENT, 3),
            "Cycles": number(self.cycles, digits=3),
            "Crack": f"crack.{self.crack} at z = {_mm(self.position_m, 4)} mm",
            "Depth (mm)": f"{_mm(self.first_depth_m)} now, {_mm(self.last_depth_m)} at the end",
            "Depth that a tap test finds (mm)": _mm(self.detectable_depth_m),
            "From that depth to the end": warning_time,
        }
        return own | super().to_facts()

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The growth with its assumptions, and each crack's life."""
        steps = self.history
        if brief and len(steps) > BRIEF_ROWS:
            last = len(steps) - 1
            steps = [steps[round(row * last / (BRIEF_ROWS - 1))] for row in range(BRIEF_ROWS)]
        has_aspect = any(step.aspect for step in self.history)
        growth = [_step_cells(step, has_aspect) for step in steps]
        assumed = [f"Assumed: {sentence}" for sentence in self.assumptions[1:]]
        return [
            table("Each crack that was followed", [_life_cells(life) for life in self.lives]),
            table("Growth, and what monitoring will see", growth, self.assumptions[:1] + assumed),
        ]

    def to_figures(self) -> list[Figure]:
        """The depth, the fronts, and the two things that a monitor reads."""
        fronts = self._fronts_figure()
        if len(self.history) < 2:
            return [fronts]
        hours = [step.hours for step in self.history]
        shifts = [PERCENT * step.crack_shift for step in self.history]
        second = [MICRO * (step.amplitude_2x_m or 0.0) for step in self.history]
        return [
            self._depth_figure(),
            fronts,
            Figure(
                "Frequency shift",
                [line("first bending mode", hours, shifts)],
                "time from now (h)",
                "fall of the first bending frequency (%)",
                caption="As a tap test would read it, with the crack open.",
            ),
            Figure(
                "2X vibration",
                [line("probe", hours, second)] if any(second) else [],
                "time from now (h)",
                "amplitude at twice the speed (µm)",
                caption="At the probe, and at the speed at which the rotor runs longest.",
            ),
        ]

    def _depth_figure(self) -> Figure:
        hours = [step.hours for step in self.history]
        depths = [MILLI * step.depth_m for step in self.history]
        traces = [line("nominal growth", hours, depths)]
        low, high = self.hours_interval
        if low is not None:
            right = max(low, hours[-1]) if high is None else high
            name = "95 % interval of the end" + (", open to the right" if high is None else "")
            traces.append(line(name, [low, right], [depths[-1]] * 2, mode="lines+markers"))
            inspection = [self.inspection_hours] * 2
            traces.append(line("inspect by", inspection, [0, depths[-1]], line={"dash": "dash"}))
        if self.detectable_depth_m and self.warning_hours:
            level = [MILLI * self.detectable_depth_m] * 2
            style = {"dash": "dot", "color": GREY}
            traces.append(line("a tap test finds it", [0, hours[-1]], level, line=style))
        return Figure(
            "Depth over time", traces, "time from now (h)", "depth (mm)", y_top=1.1 * depths[-1]
        )

    def _fronts_figure(self) -> Figure:
        inner, outer = self.section_radii_m
        traces = [_circle("shaft", outer)] + ([_circle("bore", inner)] if inner else [])
        for front, colour in zip(self.fronts, COLOURS):
            name = f"after {_hours(front.hours)}" if front.hours else "now"
            down = scaled(front.x_m, -MILLI)  # which puts the mouth at the top
            traces.append(line(name, scaled(front.y_m, MILLI), down, line={"color": colour}))
        return Figure(
            "Successive fronts",
            traces,
            "across the crack (mm)",
            "along its depth, from the axis (mm)",
            is_end_view=True,
            height=500,
            caption="The fronts lie at even steps of depth. The last ones take the least time.",
        )


def _circle(name: str, radius: float) -> Trace:
    angles = [math.tau * step / CIRCLE_POINTS for step in range(CIRCLE_POINTS + 1)]
    across = [MILLI * radius * math.sin(angle) for angle in angles]
    down = [MILLI * radius * math.cos(angle) for angle in angles]
    return line(name, across, down, line={"color": GREY})


def _mm(length: float | None, digits: int = 3) -> str:
    return number(length, MILLI, digits)


def _hours(hours: float | None) -> str:
    return "unlimited" if hours is None else f"{number(hours, digits=3)} h"


def _interval(interval: Hours) -> str:
    low, high = interval
    return _hours(None) if low is None else f"{_hours(low)} to {_hours(high)}"


def _step_cells(step: GrowthStep, has_aspect: bool) -> Cells:
    return {
        "Hours": number(step.hours, digits=4),
        "Depth (mm)": _mm(step.depth_m),
        "Aspect a/c": f"{step.aspect:.2f}" if has_aspect else "",
        "ΔK (MPa √m)": number(step.delta_k, PER_MEGA, 3),
        "K max (MPa √m)": number(step.k_max, PER_MEGA, 3),
        "Crack shift (%)": number(step.crack_shift, PERCENT, 3),
        "2X (µm)": number(step.amplitude_2x_m, MICRO, 3),
    }


def _life_cells(life: CrackLife) -> Cells:
    return {
        "Crack": life.name,
        "z (mm)": _mm(life.position_m, 4),
        "Depth (mm)": _mm(life.depth_m),
        "Life": _hours(life.hours),
        "95 % interval": _interval(life.hours_interval),
        "End": life.end,
    }
