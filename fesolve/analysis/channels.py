"""What the sensors and the probe read of a harmonic response."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.geometry import section_at
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

# For each quantity that a sensor can read: which derivative of the displacement it is, and its unit.
QUANTITIES = {"displacement": (0, "m"), "velocity": (1, "m/s"), "acceleration": (2, "m/s^2")}


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal. Its reading is the displacement times `gain` (iω)^`derivative`.

    Attributes:
        name: The sensor's, or "probe".
        rows: The displacement in m per coordinate: one row, or x and y for an orbit.
        unit: That of the reading.
        derivative: 0 for a displacement, 1 for a velocity and 2 for an acceleration.
        gain: The reading per m, for a twist that `rows` give as the surface's motion.
    """

    name: str
    rows: Array
    unit: str = "m"
    derivative: int = 0
    gain: float = 1.0

    @property
    def is_orbit(self) -> bool:
        """Whether it reads both x and y."""
        return len(self.rows) == 2

    def along(self, angle: float) -> "Channel":
        """An orbit's component in the direction at `angle` from x, in rad."""
        direction = np.array([[np.cos(angle), np.sin(angle)]])
        return Channel(self.name, direction @ self.rows)

    def amplitude(self, q: Array) -> Array:
        """Return the displacement in m, zero-to-peak, for each column of complex coordinates `q`.

        An orbit's is its major semi-axis.
        """
        if not self.is_orbit:
            return np.abs(self.rows[0] @ q)
        x, y = self.rows @ q
        return major_semi_axis(x, y)


def major_semi_axis(x: Array, y: Array) -> Array:
    """The largest radius of the elliptical orbit with the complex amplitudes x and y.

    It is the sum of the radii of the orbit's forward and backward whirls.
    """
    forward = np.abs(x + 1j * y) / 2
    backward = np.abs(x - 1j * y) / 2
    return forward + backward


def harmonic_positions(case: Case) -> list[float]:
    """The z in m of each harmonic force and moment. It is empty if the case has none."""
    return [load.position for load in (*case.force, *case.moment) if load.kind == "harmonic"]


def probe_position(case: Case) -> float | None:
    """The probe's z in m, or None if fixed sensors take its place.

    With neither `harmonic.probe` nor a fixed sensor, it is where the first load acts.
    """
    if case.harmonic and case.harmonic.probe is not None:
        return case.harmonic.probe
    if any(not sensor.rotating for sensor in case.sensor):
        return None
    places = [*case.positions("unbalance"), *harmonic_positions(case), *case.positions("disc")]
    return places[0] if places else case.length / 2


def channels(case: Case, sections: Callable[[list[float]], Array]) -> list[Channel]:
    """List the probe's channels and then the sensors'. One that turns with the shaft is left out.

    Args:
        case: The rotor.
        sections: For some z in m, the six motions of each section per coordinate.
    """
    z = probe_position(case)
    found = [] if z is None else _probe_channels(case, z, sections([z])[0])
    for sensor, section in zip(case.sensor, sections(case.positions("sensor"))):
        if sensor.rotating and is_spinning(case):
            continue
        derivative, unit = QUANTITIES[sensor.quantity]
        radial = Channel(sensor.name, section[[ALONG_X, ALONG_Y]]).along(sensor.angle)
        found.append(Channel(sensor.name, radial.rows, unit, derivative))
    return found


def _probe_channels(case: Case, z: float, section: Array) -> list[Channel]:
    """The orbit of the probe's `section`, and its axial motion and twist if loads drive those."""
    found = [Channel("probe", section[[ALONG_X, ALONG_Y]])]
    if any(force.kind == "harmonic" and force.direction == "z" for force in case.force):
        found.append(Channel("probe axial", section[[ALONG_Z]]))
    if any(moment.kind == "harmonic" and moment.direction == "z" for moment in case.moment):
        radius = section_at(case, z).outer
        found.append(Channel("probe twist", radius * section[[ABOUT_Z]], "rad", gain=1 / radius))
    return found


def is_spinning(case: Case) -> bool:
    """Whether the shaft turns at the frequency of the response: by default, if it has unbalance."""
    if case.harmonic and case.harmonic.spinning is not None:
        return case.harmonic.spinning
    return bool(case.unbalance)


def check_harmonic(case: Case) -> None:
    """Refuse, before any solving, a case that has no response to give.

    Raises:
        InputError: If it has no [harmonic] range, or no load that shakes.
    """
    if case.harmonic is None:
        raise InputError(
            'is missing. Add the table with a range: start = "5 Hz" and stop = "50 Hz".', "harmonic"
        )
    if not (case.unbalance or harmonic_positions(case)):
        raise InputError(
            "nothing shakes the rotor. Add an [[unbalance]], or a [[force]] with kind = 'harmonic'.",
            "harmonic",
        )
