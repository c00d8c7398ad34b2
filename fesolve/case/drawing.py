"""The rotor drawn to scale, cut along its axis: z runs to the right, and x, with the weight, down."""

import html
import math
from collections.abc import Iterable, Sequence

from fesolve import geometry
from fesolve.parts.crack import Crack
from fesolve.parts.tables import CaseTables
from fesolve.results.display.figures import RED, Figure, Trace, line
from fesolve.results.display.tables import MILLI

# The corners of a shape as (z, x), in m.
Outline = Sequence[tuple[float, float]]

METAL = "#c9ced6"
MOUNTED = "#8793a4"
OUTLINE = "#39424e"
LIQUID = "#d6eaf8"
LIQUID_EDGE = "#5b9bd5"
SEAL = "#0b5394"
SENSOR = "#009e73"
LOAD = "#d55e00"
# By a support's kind: its name in the legend, and its marker.
SUPPORT_MARKS = {
    "clamped": ("clamp", "square"),
    "pinned": ("pin", "triangle-up-open"),
    "bearing": ("bearing", "triangle-up"),
}
MARK_GAP = 0.014  # from the shaft's surface to a mark's centre, as a part of the rotor's length
OPEN_WATER = 1.6  # how far an unbounded liquid is drawn, in the rotor's largest radii
CIRCLE_POINTS = 24
WIDEST_LIQUID = 1 / 3  # a wider vessel, as a part of the rotor's length, is drawn in part
SENSOR_GAPS = 2.6  # times MARK_GAP, so that a sensor's mark clears a support's
MOST_LABELS = 8  # of one kind of mark
LEAST_HEIGHT = 215  # pixels
MOST_HEIGHT = 430
DRAWN_WIDTH = 620
TEXT_HEIGHT = 165  # for the titles, the labels and the legend


def rotor_figure(case: CaseTables) -> Figure:
    """The shaft and its discs, with the supports, cracks, liquid, loads and sensors."""
    traces = [
        *_liquid(case),
        *_metal(case),
        *_recesses(case),
        *_cracks(case),
        *_supports(case),
        *_loads(case),
        *_sensors(case),
    ]
    traces = [trace for trace in traces if trace["x"]]
    return Figure(
        "", traces, "z (mm)", "x (mm)", is_to_scale=True, height=_height(traces), name="rotor"
    )


def _height(traces: list[Trace]) -> int:
    """The height in pixels that suits the drawing's proportions."""
    proportion = _extent(traces, "y") / _extent(traces, "x")
    return round(min(max(DRAWN_WIDTH * proportion + TEXT_HEIGHT, LEAST_HEIGHT), MOST_HEIGHT))


def _extent(traces: list[Trace], axis: str) -> float:
    """How far the traces reach along the figure's "x" or "y" axis."""
    values = [value for trace in traces for value in trace[axis] if value is not None]
    return max(values) - min(values)


def _metal(case: CaseTables) -> list[Trace]:
    """The shaft, and what is mounted on it. A disc without a shape is a dot."""
    profile = geometry.profile_of(case)
    mounted: list[Outline] = []
    dots = []
    for disc in case.discs:
        rings = profile.disc_rings(disc)
        if not rings:
            dots.append((disc.position, 0.0))
        for ring in rings:
            lower = [(z, radius) for radius, z in ring.polygon()]
            mounted += [lower, _mirrored(lower)]
    return [
        _area("", mounted, MOUNTED, MOUNTED),
        _area("", _shaft_outlines(profile.shaft), METAL),
        _marks("rigid disc", dots, "circle", MOUNTED, size=16),
    ]


def _shaft_outlines(rings: Sequence[geometry.Ring]) -> list[Outline]:
    """The shaft on both sides of the axis. Without a bore the two sides are one outline."""
    outside = [(z, radius) for ring in rings for radius, z in ring.outer_edge.points()]
    inside = [(z, radius) for ring in rings for radius, z in ring.inner_edge.points()]
    if not any(radius for _, radius in inside):
        return [outside + _mirrored(outside[::-1])]
    lower = outside + inside[::-1]
    return [lower, _mirrored(lower)]


def _recesses(case: CaseTables) -> list[Trace]:
    """Keyways and cross holes: cut through if they lie near the plane of the drawing, else face on."""
    keyways = []
    for keyway in case.keyway:
        surface = geometry.section_at(case, keyway.position).outer
        first, last = max(keyway.span[0], 0.0), min(keyway.span[1], case.length)
        if _is_seen_face_on(keyway.angle):
            keyways.append(_box(first, last, -keyway.width / 2, keyway.width / 2))
        else:
            side = _side(keyway.angle)
            keyways.append(_box(first, last, side * (surface - keyway.depth), side * surface))
    holes = []
    for hole in case.hole:
        surface = geometry.section_at(case, hole.position).outer
        if _is_seen_face_on(hole.angle):
            holes.append(_circle(hole.position, hole.diameter / 2))
        else:
            holes.append(_box(*hole.span, -surface, surface))
    return [_area("keyway", keyways, "white"), _area("hole", holes, "white")]


def _is_seen_face_on(angle: float) -> bool:
    """Whether a direction at `angle` from x is nearer to the line of sight than to the paper."""
    return abs(math.sin(angle)) > abs(math.cos(angle))


def _side(angle: float) -> float:
    """1 if a direction at `angle` from x points down in the drawing or is level, and else −1."""
    return 1.0 if round(math.cos(angle), 9) >= 0 else -1.0


def _mirrored(outline: Outline) -> list[tuple[float, float]]:
    return [(z, -x) for z, x in outline]


def _liquid(case: CaseTables) -> list[Trace]:
    """The vessel, or some of an unbounded liquid. Only a vessel has an edge."""
    fluid = case.fluid
    if fluid is None:
        return []
    widest = geometry.greatest_radius(geometry.outline(case))
    radius = fluid.vessel_diameter / 2 if fluid.vessel_diameter else OPEN_WATER * widest
    radius = min(radius, max(OPEN_WATER * widest, WIDEST_LIQUID * case.length))
    first = max(fluid.span[0], -radius)
    last = min(fluid.span[1], case.length + radius)
    if first >= last:
        return []
    outline = _box(first, last, -radius, radius)
    is_whole_vessel = 2 * radius == fluid.vessel_diameter
    if is_whole_vessel:
        return [_area("liquid", [outline], LIQUID, edge=LIQUID_EDGE)]
    return [_area("liquid, drawn in part", [outline], LIQUID, edge=LIQUID)]


def _cracks(case: CaseTables) -> list[Trace]:
    """Each crack at its true depth, on the side of the shaft that its mouth is nearer to."""
    traces = []
    for index, crack in case.open_cracks.items():
        side = _side(crack.angle)
        lower = _crack_outline(crack, geometry.section_at(case, crack.position).outer)
        if crack.shape == "circumferential":
            outlines = [lower, _mirrored(lower)]
        else:
            outlines = [lower if side > 0 else _mirrored(lower)]
        label = f"crack {index}"
        if round(math.sin(crack.angle), 9):
            label += f", at {math.degrees(crack.angle):.4g}°"
        labels = [label] if len(case.crack) <= MOST_LABELS else []
        symbol = "triangle-up" if side > 0 else "triangle-down"
        place = _beside(case, crack.position, side)
        traces.append(_area("", outlines, RED, RED, width=2))
        traces.append(_marks("crack", [place], symbol, RED, labels, size=7))
    return traces


def _crack_outline(crack: Crack, surface: float) -> Outline:
    """A crack or a notch in the lower side of a shaft whose radius is `surface`."""
    middle = (crack.position, crack.position)
    mouth = crack.span if crack.is_notch else middle
    root = mouth if crack.width else middle
    tip = surface - crack.a
    return [(mouth[0], surface), (mouth[1], surface), (root[1], tip), (root[0], tip)]


def _supports(case: CaseTables) -> list[Trace]:
    """A mark on each side of the shaft for each support, seal and coupling."""
    traces = []
    for support in case.support:
        other_bearing = (f"{support.kind} bearing", "triangle-up")
        name, symbol = SUPPORT_MARKS.get(support.kind, other_bearing)
        if support.pedestal:
            name += " on a pedestal"
        traces += _on_both_sides(case, name, support.position, symbol, OUTLINE)
    for z in case.positions("seal"):
        traces += _on_both_sides(case, "seal", z, "square-open", SEAL)
    for z in case.positions("coupling"):
        traces += _on_both_sides(case, "coupling", z, "x", OUTLINE)
    return traces


def _on_both_sides(case: CaseTables, name: str, z: float, symbol: str, colour: str) -> list[Trace]:
    below = [_beside(case, z, 1)]
    return [
        _marks(name, below, symbol, colour),
        _marks(name, _mirrored(below), symbol.replace("up", "down"), colour),
    ]


def _loads(case: CaseTables) -> list[Trace]:
    kinds = (("unbalance", "circle"), ("force", "diamond"), ("moment", "star"))
    return [
        _marks(table, [(z, 0.0) for z in case.positions(table)], symbol, LOAD, size=7)
        for table, symbol in kinds
    ]


def _sensors(case: CaseTables) -> list[Trace]:
    """A mark above the shaft at each place that has sensors, with their names."""
    names: dict[float, list[str]] = {}
    for sensor in case.sensor:
        names.setdefault(sensor.position, []).append(sensor.name)
    places = [_beside(case, z, -1, gaps=SENSOR_GAPS) for z in names]
    return [_marks("sensor", places, "diamond", SENSOR, [", ".join(own) for own in names.values()])]


def _beside(case: CaseTables, z: float, side: float, gaps: float = 1.0) -> tuple[float, float]:
    """The place for a mark just outside the rotor at z: below it if `side` is 1, above it if −1."""
    radii = [ring.radii(z)[1] for ring in geometry.outline(case) if ring.z0 <= z <= ring.z1]
    return z, side * (max(radii, default=0.0) + gaps * MARK_GAP * case.length)


def _box(first: float, last: float, top: float, bottom: float) -> Outline:
    return [(first, top), (last, top), (last, bottom), (first, bottom)]


def _circle(z: float, radius: float) -> Outline:
    angles = [math.tau * k / CIRCLE_POINTS for k in range(CIRCLE_POINTS)]
    return [(z + radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]


def _area(
    name: str, outlines: Iterable[Outline], fill: str, edge: str = OUTLINE, width: float = 0.8
) -> Trace:
    """Filled shapes. One without a `name` stays out of the legend."""
    z: list[float | None] = []
    x: list[float | None] = []
    for outline in outlines:
        closed = [*outline, outline[0]]
        z += [*(MILLI * along for along, _ in closed), None]
        x += [*(MILLI * across for _, across in closed), None]
    return line(name, z, x, fill="toself", fillcolor=fill, line={"color": edge, "width": width})


def _marks(
    name: str, places: Outline, symbol: str, colour: str, labels: Sequence[str] = (), size: int = 10
) -> Trace:
    """Markers, which keep their size on any scale. Labels stand on the side away from the axis."""
    z = [MILLI * along for along, _ in places]
    x = [MILLI * across for _, across in places]
    trace = line(
        name, z, x, mode="markers", marker={"symbol": symbol, "color": colour, "size": size}
    )
    if 0 < len(labels) <= MOST_LABELS:
        trace |= {
            "mode": "markers+text",
            "text": [html.escape(label) for label in labels],
            "textposition": "bottom center" if x[0] > 0 else "top center",
        }
    return trace
