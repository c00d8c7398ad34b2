"""What the sensors and the probe read."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.geometry import section_at

QUANTITIES = {"displacement": (0, "m"), "velocity": (1, "m/s"), "acceleration": (2, "m/s^2")}


@dataclass(frozen=True, eq=False)
class Channel:
    """`rows` give one displacement in m per coordinate, or x and y for an orbit.

    The reading, in `unit`, is the displacement times `gain` (iω)^`derivative`.
    """

    name: str
    rows: Array
    unit: str = "m"
    derivative: int = 0
    gain: float = 1.0

    @property
    def is_orbit(self) -> bool:
        return len(self.rows) == 2

    def along(self, angle: float) -> "Channel":
        return Channel(self.name, np.array([[np.cos(angle), np.sin(angle)]]) @ self.rows)

    def amplitude(self, q: Array) -> Array:
        """In m, zero-to-peak, for coordinates in columns. An orbit's is its major semi-axis."""
        if not self.is_orbit:
            return np.abs(self.rows[0] @ q)
        x, y = self.rows @ q
        return (np.abs(x + 1j * y) + np.abs(x - 1j * y)) / 2


def probe_position(case: Case) -> float | None:
    """The probe's z. With neither a probe nor a fixed sensor, it is where the first load acts."""
    if case.harmonic and case.harmonic.probe is not None:
        return case.harmonic.probe
    if any(not sensor.rotating for sensor in case.sensor):
        return None
    loads = [load for load in (*case.force, *case.moment) if load.kind == "harmonic"]
    places = [*case.positions("unbalance"), *(f.position for f in loads), *case.positions("disc")]
    return places[0] if places else case.length / 2


def channels(case: Case, sections: Callable[[list[float]], Array]) -> list[Channel]:
    """The probe and the sensors, on the coordinates for which `sections` gives the six motions."""
    found = []
    z = probe_position(case)
    if z is not None:
        rows = sections([z])[0]
        along_z = [
            any(load.kind == "harmonic" and load.direction == "z" for load in table)
            for table in (case.force, case.moment)
        ]
        found.append(Channel("probe", rows[:2]))
        if along_z[0]:
            found.append(Channel("probe axial", rows[2:3]))
        if along_z[1]:
            radius = section_at(case, z).outer
            found.append(Channel("probe twist", radius * rows[5:], "rad", gain=1 / radius))
    for sensor, rows in zip(case.sensor, sections([s.position for s in case.sensor])):
        if sensor.rotating and is_spinning(case):
            continue
        derivative, unit = QUANTITIES[sensor.quantity]
        radial = Channel(sensor.name, rows[:2]).along(sensor.angle)
        found.append(Channel(sensor.name, radial.rows, unit, derivative))
    return found


def is_spinning(case: Case) -> bool:
    """Whether the shaft turns at the frequency of the response."""
    given = case.harmonic.spinning if case.harmonic else None
    return bool(case.unbalance) if given is None else given


def check_harmonic(case: Case) -> None:
    """Refuse, before any solving, a case that has no response to give."""
    if case.harmonic is None:
        raise InputError(
            'is missing. Add the table with a range: start = "5 Hz" and stop = "50 Hz".', "harmonic"
        )
    if not case.unbalance and not any(f.kind == "harmonic" for f in (*case.force, *case.moment)):
        raise InputError(
            "nothing shakes the rotor. Add an [[unbalance]], or a [[force]] with kind = 'harmonic'.",
            "harmonic",
        )
