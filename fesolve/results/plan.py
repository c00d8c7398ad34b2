"""The result of `plan`: what to measure, and the smallest crack that it would find."""

import statistics

from fesolve.results.base import IfAny, Row
from fesolve.results.display.figures import COLOURS, Figure, line, scaled
from fesolve.results.display.tables import MILLI, PERCENT, Table, number, table, word
from fesolve.results.modelled import ModelledResult

BRIEF_PLACES = 16  # of the curve, in a terminal
SAME_SHAPE = 0.05  # the mean difference within which two modes are drawn as one
MOTION_NOTE = (
    "The percentages are of the mode's largest motion. A mode that hardly moves is missed."
)


class PlannedSensor(Row):
    """A place for a sensor across the shaft, at the z `position_m`."""

    position_m: float


class PlannedMode(Row):
    """A mode to measure.

    Attributes:
        number: Its number, as `modal` gives it.
        frequency_hz: Its frequency in the intact rotor at rest.
        kind: "bending".
        at_sensors: Its deflection at the sensor that sees it best, as a fraction of its largest.
        at_tap: The same where the rotor is tapped.
        shape: Its deflection at each of the result's `shape_positions_m`.
    """

    number: int
    frequency_hz: float
    kind: str
    at_sensors: float
    at_tap: float
    shape: list[float]


class PlannedSpeed(Row):
    """A `speed_rpm` at which to record the running rotor, and the `reason`."""

    speed_rpm: float
    reason: str


class Detectable(Row):
    """The smallest straight crack that is found at one place. The depths are None if none is.

    Attributes:
        position_m: Its z.
        depth_m: Its depth a.
        relative_depth: a/D.
    """

    position_m: float
    depth_m: float | None
    relative_depth: float | None


class PlanResult(ModelledResult):
    """A plan for monitoring a rotor.

    Attributes:
        sensors: Where to put the sensors of a tap test.
        tap_position_m: Where to tap.
        modes: The modes whose frequencies to measure.
        speeds: The speeds at which to record the running rotor.
        detectable: The smallest crack that the tap test finds, along the shaft.
        detection_rate: The share of tests in which a crack of that depth is called cracked.
        noise: The standard deviation of each ratio of frequencies that this holds for.
        shape_positions_m: The z of the modes' shapes.
    """

    csv_names = ("sensors", "speeds", "detectable")

    command: str = "plan"
    sensors: list[PlannedSensor]
    tap_position_m: float
    modes: list[PlannedMode]
    speeds: list[PlannedSpeed]
    detectable: list[Detectable]
    detection_rate: float
    noise: float
    shape_positions_m: IfAny[list[float]] = []

    def to_findings(self) -> list[str]:
        """What to do, and what it would find."""
        findings = [
            f"Measure the {len(self.modes)} bending frequencies up to "
            f"{self.modes[-1].frequency_hz:.4g} Hz, with sensors at {self._sensor_places()} mm and a tap at "
            f"{number(self.tap_position_m, MILLI, 4)} mm. Tap and measure in two directions 45° "
            "apart, so that both planes of each mode show."
        ]
        typical = self._typical()
        if typical.depth_m is None:
            return [*findings, "Over most of the shaft this test would miss even a deep crack."]
        worst = max(self.detectable, key=_blindness)
        there = "it finds none"
        if worst.depth_m:
            there = f"a crack must be {number(worst.depth_m, MILLI, 2)} mm deep"
        return [
            *findings,
            f"Along half of the shaft, a crack {typical.relative_depth:.2f} of the diameter deep "
            f"is then found in {self._rate()} of tests. The test is least sensitive at "
            f"{number(worst.position_m, MILLI, 4)} mm, where {there}.",
        ]

    def _rate(self) -> str:
        return f"{PERCENT * self.detection_rate:.0f} %"

    def _sensor_places(self) -> str:
        return ", ".join(number(sensor.position_m, MILLI, 4) for sensor in self.sensors)

    def _typical(self) -> Detectable:
        """The place of median limit."""
        return sorted(self.detectable, key=_blindness)[len(self.detectable) // 2]

    def to_facts(self) -> dict[str, str]:
        """The places, and the typical limit."""
        typical_depth = number(self._typical().relative_depth, digits=2) or "none"
        facts = {
            "Sensors at (mm)": self._sensor_places(),
            "Tap at (mm)": number(self.tap_position_m, MILLI, 4),
            "Smallest crack found, median along the shaft (a/D)": typical_depth,
            "Found in": f"{self._rate()} of tests, at {PERCENT * self.noise:g} % noise",
        }
        return facts | super().to_facts()

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The modes, the speeds and the limits."""
        modes = [
            {
                "Mode": word(mode.number),
                "Hz": number(mode.frequency_hz),
                "At the best sensor %": number(mode.at_sensors, PERCENT, 3),
                "At the tap %": number(mode.at_tap, PERCENT, 3),
            }
            for mode in self.modes
        ]
        speeds = [
            {"rpm": number(own.speed_rpm, digits=4), "Why": own.reason} for own in self.speeds
        ]
        step = 1 + len(self.detectable) // BRIEF_PLACES if brief else 1
        limits = [
            {
                "z mm": number(place.position_m, MILLI, 4),
                "Depth mm": number(place.depth_m, MILLI, 3) or "none",
                "Depth / diameter": number(place.relative_depth, digits=2),
            }
            for place in self.detectable[::step]
        ]
        return [
            table("Modes to measure", modes, [MOTION_NOTE]),
            table("Speeds at which to record the running rotor", speeds),
            table("The smallest crack that the tap test finds", limits),
        ]

    def to_figures(self) -> list[Figure]:
        """The limit along the shaft, and the modes with the sensors."""
        return [self._limit_figure(), self._places_figure()]

    def _limit_figure(self) -> Figure:
        z = [MILLI * place.position_m for place in self.detectable]
        depths = [place.depth_m and MILLI * place.depth_m for place in self.detectable]
        top = 1.15 * max((depth for depth in depths if depth), default=1.0)
        traces = [line("smallest crack found", z, depths, mode="lines+markers", marker={"size": 4})]
        blind = [own for own, depth in zip(z, depths) if depth is None]
        if blind:
            cross = {"symbol": "x", "color": COLOURS[1]}
            heights = [0.95 * top] * len(blind)
            traces.append(line("no crack found", blind, heights, mode="markers", marker=cross))
        caption = f"A crack of this depth is found in {self._rate()} of tests."
        title = "Smallest crack that is found"
        return Figure(
            title,
            traces,
            "z (mm)",
            "crack depth (mm)",
            y_top=top,
            caption=caption,
            name="detectable",
        )

    def _places_figure(self) -> Figure:
        z = scaled(self.shape_positions_m, MILLI)
        drawn: list[PlannedMode] = []
        for mode in self.modes:
            if not any(_is_alike(mode, other) for other in drawn):
                drawn.append(mode)
        traces = [line(f"{mode.frequency_hz:.4g} Hz", z, mode.shape) for mode in drawn]
        sensors = [MILLI * sensor.position_m for sensor in self.sensors]
        for name, places, marker in (
            ("sensors", sensors, {"symbol": "square", "size": 9}),
            ("tap", [MILLI * self.tap_position_m], {"symbol": "circle-open", "size": 15}),
        ):
            marker = marker | {"color": "black"}
            traces.append(line(name, places, [0] * len(places), mode="markers", marker=marker))
        caption = "The modes to measure. A sensor or a tap at a node of a mode would miss it."
        return Figure("Sensors and tap", traces, "z (mm)", "deflection / largest", caption=caption)


def _blindness(place: Detectable) -> float:
    """The a/D that is found at a place, or the whole diameter if none is."""
    return place.relative_depth or 1.0


def _is_alike(mode: PlannedMode, other: PlannedMode) -> bool:
    differences = [abs(abs(a) - abs(b)) for a, b in zip(mode.shape, other.shape)]
    return statistics.fmean(differences) < SAME_SHAPE
