"""The result of `static`: deflection and reactions."""

import math

from fesolve.results.base import IfAny, Row
from fesolve.results.display.figures import Figure, line
from fesolve.results.display.tables import MICRO, MILLI, Table, number, rounded, table, word
from fesolve.results.modelled import ModelledResult, speed_fact

SHOWN_SECTIONS = 8
TWIST_DECIMALS = 14  # of a rad, beyond which lies only rounding error
ROUNDING = 1e-6  # of the largest value in a table


class Deflection(Row):
    """The mean motion of the section at `position_m`, where a `sensor` may sit."""

    sensor: str | None = None
    position_m: float
    x_m: float
    y_m: float
    z_m: float
    rotation_x_rad: float
    rotation_y_rad: float
    twist_rad: float


class Reaction(Row):
    """The force and moment that a support puts on the shaft.

    `support` counts from 0, and goes on through the seals and the couplings at the shaft's ends.
    `part` is the name in the case, such as "seal.0".
    """

    support: int
    part: str | None = None
    position_m: float
    force_x_n: float
    force_y_n: float
    force_z_n: float
    moment_x_n_m: float
    moment_y_n_m: float
    moment_z_n_m: float


class StaticResult(ModelledResult):
    """The rotor under its weight, its buoyancy and the steady loads.

    Attributes:
        speed_rpm: The speed at which the bearings' coefficients were taken, if it is not 0.
        max_deflection_m: The largest deflection across the shaft.
        twist_rad: The twist from one end to the other.
        deflection: The motion of sections along the shaft, and at the sensors.
        reactions: The load of each support on the shaft.
    """

    csv_names = ("deflection", "reactions")

    command: str = "static"
    speed_rpm: IfAny[float | None] = None
    max_deflection_m: float
    twist_rad: float
    deflection: list[Deflection]
    reactions: list[Reaction]

    def to_findings(self) -> list[str]:
        """The largest deflection, and the most heavily loaded support."""
        findings = [f"The shaft deflects by {number(self.max_deflection_m, MICRO, 4)} µm at most."]
        if self.reactions:
            loads = {
                row.position_m: math.hypot(row.force_x_n, row.force_y_n) for row in self.reactions
            }
            position, load = max(loads.items(), key=lambda pair: pair[1])
            findings.append(
                f"The largest side load on a support is {number(load, digits=4)} N, "
                f"at z = {MILLI * position:.5g} mm."
            )
        return findings

    def to_facts(self) -> dict[str, str]:
        """The model, the largest deflection and the twist."""
        own = {
            "Largest deflection (µm)": number(self.max_deflection_m, MICRO),
            "Twist, end to end (mrad)": number(rounded(self.twist_rad, TWIST_DECIMALS), MILLI),
        }
        return super().to_facts() | speed_fact(self.speed_rpm) | own

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The deflection at a few sections, and the reactions."""
        return [_deflection_table(self.deflection), _reaction_table(self.reactions)]

    def to_figures(self) -> list[Figure]:
        """The deflection along the shaft."""
        z = [MILLI * row.position_m for row in self.deflection]
        traces = [
            line("along x", z, [MICRO * row.x_m for row in self.deflection]),
            line("along y", z, [MICRO * row.y_m for row in self.deflection]),
            line("along z", z, [MICRO * row.z_m for row in self.deflection]),
        ]
        return [Figure("Deflection", traces, "z (mm)", "deflection (µm)")]


def _deflection_table(deflection: list[Deflection]) -> Table:
    """The sensors, and evenly chosen sections from one end to the other."""
    along = [row for row in deflection if not row.sensor]
    step = max(1, len(along) // SHOWN_SECTIONS)
    chosen = along[::step] + along[-1:]
    rows = [row for row in deflection if row.sensor or row in chosen]

    shifts = _vector_cells("{} µm", [(row.x_m, row.y_m, row.z_m) for row in rows], MICRO)
    rotations = [(row.rotation_x_rad, row.rotation_y_rad, row.twist_rad) for row in rows]
    turns = _vector_cells("θ{} mrad", rotations, MILLI)
    places = [
        {"Sensor": word(row.sensor), "at mm": number(row.position_m, MILLI, 4)} for row in rows
    ]
    lines = [place | shift | turn for place, shift, turn in zip(places, shifts, turns)]
    return table("Deflection", lines)


def _reaction_table(rows: list[Reaction]) -> Table:
    forces = _vector_cells("F{} N", [(r.force_x_n, r.force_y_n, r.force_z_n) for r in rows])
    moments = _vector_cells(
        "M{} N·m", [(r.moment_x_n_m, r.moment_y_n_m, r.moment_z_n_m) for r in rows]
    )
    places = [{"Support": _name(r), "at mm": number(r.position_m, MILLI, 4)} for r in rows]
    lines = [place | force | moment for place, force, moment in zip(places, forces, moments)]
    return table("Reactions", lines)


def _vector_cells(
    header: str, vectors: list[tuple[float, float, float]], scale: float = 1.0
) -> list[dict[str, str]]:
    """Three cells for each vector, under `header` with x, y and z filled in.

    A component that is only rounding error, beside the largest of all, shows as 0.
    """
    largest = max((max(map(abs, vector)) for vector in vectors), default=0.0)
    lines = []
    for vector in vectors:
        cells = {}
        for axis, value in zip("xyz", vector):
            is_noise = abs(value) <= ROUNDING * largest
            cells[header.format(axis)] = "0" if is_noise else number(value, scale, 4)
        lines.append(cells)
    return lines


def _name(reaction: Reaction) -> str:
    """A support's number, or the name of a seal or a coupling."""
    return (reaction.part or word(reaction.support)).removeprefix("support.")
