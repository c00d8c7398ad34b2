"""Mode shapes along the shaft: from a solution, to and from their CSV file, and as a figure."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.output.csv_files import csv_text
from fesolve.output.fields import largest_in_cycle
from fesolve.output.motion_field import in_phase_with_peak, main_direction
from fesolve.results import Figure, Mode
from fesolve.results.display.figures import RED, line
from fesolve.results.display.tables import MILLI
from fesolve.results.views import ModeShape
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

SHAPES_FILE = "shapes.csv"
COMPONENTS = {"x": ALONG_X, "y": ALONG_Y, "axial": ALONG_Z, "twist": ABOUT_Z}
FEWEST_STATIONS = 61
STATIONS_A_MODE = 4
REAL = 1e-6  # an imaginary part below this part of the shape is rounding error
MOST_CURVES = 6
SAME_SHAPE = 0.99  # the MAC above which two modes are drawn as one curve


def stations(case: Case, mode_count: int) -> Array:
    """The z in m at which shapes are given: evenly spaced, and close enough for the highest mode."""
    return np.linspace(0, case.length, max(FEWEST_STATIONS, STATIONS_A_MODE * mode_count + 1))


def mode_shape(case: Case, mode: Mode, z: Array, sections: Array) -> ModeShape:
    """Scale the six motions of the `sections` at `z`, (z, 6), into a `ModeShape`."""
    radius = max(max(ring.outer) for ring in geometry.outline(case))
    largest = max(largest_in_cycle(sections[:, :3]).max(), radius * abs(sections[:, ABOUT_Z]).max())
    scaled = sections / (largest or 1)
    if np.abs(scaled.imag).max() <= REAL * np.abs(scaled).max():
        scaled = scaled.real
    parts = {name: scaled[:, motion] for name, motion in COMPONENTS.items()}
    return ModeShape(mode=mode.number, frequency_hz=mode.frequency_hz, z=z, **parts)


def shapes_text(shapes: Sequence[ModeShape]) -> str:
    """The text of shapes.csv, with a line for each mode and station."""
    header = ["mode", "frequency_hz", "z_m"]
    for name in COMPONENTS:
        header += [name, f"{name}_imag"]
    lines: list[Sequence[object]] = [header]
    for shape in shapes:
        columns = [shape.z]
        for name in COMPONENTS:
            columns += [getattr(shape, name).real, getattr(shape, name).imag]
        lines += [[shape.mode, shape.frequency_hz, *row] for row in np.transpose(columns).tolist()]
    return csv_text(lines)


def read_shapes(text: str) -> list[ModeShape]:
    """The shapes in a text that `shapes_text` wrote."""
    _, *lines = csv.reader(io.StringIO(text))
    table = np.array(lines, dtype=float)
    shapes = []
    for number in np.unique(table[:, 0]):
        _, hz, z, *columns = table[table[:, 0] == number].T
        real, imaginary = np.array(columns[::2]), np.array(columns[1::2])
        values = real + 1j * imaginary if imaginary.any() else real
        shapes.append(ModeShape(int(number), float(hz[0]), z, *values))
    return shapes


def shapes_figure(case: Case, modes: Sequence[Mode], shapes: Sequence[ModeShape]) -> Figure:
    """The lowest shapes along the shaft. The two planes of a bending pair share a curve."""
    curves: list[tuple[list[Mode], Array]] = []
    for mode, shape in zip(modes, shapes):
        values = _telling_motion(mode, shape)
        if values is None:
            continue
        twins = [
            own
            for own, other in curves
            if own[0].kind == mode.kind and len(own) == 1 and _mac(values, other) > SAME_SHAPE
        ]
        if twins:
            twins[-1].append(mode)
        else:
            curves.append(([mode], values))

    z = (MILLI * shapes[0].z).tolist()
    traces = [line(_label(own), z, values.tolist()) for own, values in curves[:MOST_CURVES]]
    cracks = [MILLI * crack.position for crack in case.open_cracks.values()]
    if traces and cracks:
        marker = {"color": RED, "symbol": "x", "size": 8}
        traces.append(line("crack", cracks, [0.0] * len(cracks), mode="markers", marker=marker))
    caption = (
        "A bending mode shows its deflection in its own plane, a torsional mode its twist, "
        "and an axial mode its motion along the shaft."
    )
    return Figure("Mode shapes", traces, "z (mm)", "motion / largest", caption=caption)


def _telling_motion(mode: Mode, shape: ModeShape) -> Array | None:
    """The motion that makes a mode its kind, at its greatest. None if the axis does not show it."""
    if mode.kind == "bending":
        lateral = in_phase_with_peak(np.column_stack([shape.x, shape.y, shape.axial])).real
        angle = main_direction(lateral)
        values = lateral[:, :2] @ [np.cos(angle), np.sin(angle)]
    elif mode.kind in ("torsion", "axial"):
        values = in_phase_with_peak(shape.twist if mode.kind == "torsion" else shape.axial).real
    else:
        return None
    return values / (values[np.abs(values).argmax()] or 1)


def _mac(first: Array, second: Array) -> float:
    return float((first @ second) ** 2 / ((first @ first) * (second @ second)))


def _label(modes: list[Mode]) -> str:
    numbers = ", ".join(str(mode.number) for mode in modes)
    frequencies = ", ".join(dict.fromkeys(f"{mode.frequency_hz:.4g}" for mode in modes))
    noun = "modes" if len(modes) > 1 else "mode"
    return f"{noun} {numbers}: {modes[0].kind}, {frequencies} Hz"
