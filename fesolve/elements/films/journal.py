"""Where a journal runs under its load, and the stiffness and damping of its film there."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.films.reynolds import Bore, Film
from fesolve.errors import InputError
from fesolve.parts.journal import Journal

MAX_NEWTON_STEPS = 60
CONVERGED = 1e-5  # of the load
LONGEST_STEP = 0.6  # as a part of the film that is left
# The cells resolve a film down to this part of the assembled clearance.
THINNEST = 0.03
# A centred journal has no line of centres, so it is given a load that moves it by about this
# part of the clearance.
LEAST_ECCENTRICITY = 1e-3
# A load towards a groove closes the film sooner, and is halved so many times at the most.
MOST_HALVINGS = 6
OIL_HEAT_CAPACITY = 2000.0  # J/(kg K)


@dataclass(frozen=True, eq=False)
class Running:
    """A journal at one speed and load, in SI and fixed axes.

    Attributes:
        load: The journal's force on the bearing, along x and y.
        position: Its centre, from the bearing's.
        stiffness: 2 × 2.
        damping: 2 × 2.
        least_film: The film's least thickness.
        pressure: In Pa, on the bore's cells and stations.
        is_idle: Whether its load is too light to give it a line of centres.
        rubs: Whether the film is too thin to solve. All else is then that of a higher speed, at
            which it has just become thick enough.
    """

    load: Array
    position: Array
    stiffness: Array
    damping: Array
    least_film: float
    pressure: Array
    is_idle: bool
    rubs: bool


class JournalFilm:
    """The film of one journal bearing.

    Args:
        journal: The bearing.
        diameter: The journal's, in m.
        place: The bearing's name in a message, such as "support.0".
    """

    def __init__(self, journal: Journal, diameter: float, place: str = "") -> None:
        self.journal = journal
        self.radius = diameter / 2
        self.place = place
        slenderness = journal.width / diameter
        self.bore = Bore(
            slenderness, journal.pads, journal.arc, journal.pad_position, journal.preload
        )
        self._least_load = LEAST_ECCENTRICITY * min(1.0, slenderness**2)
        self._last: Film | None = None  # from which the next search starts

    @property
    def assembled_clearance(self) -> float:
        """The least film of a centred journal, in m."""
        return self.journal.clearance * (1 - self.journal.preload)

    def sommerfeld(self, load: float, speed: float) -> float:
        """S = μ N L D (R/c)²/W, for the load W in N, and N turns a second at `speed` in rad/s."""
        return self._force_unit(speed) / (6 * math.pi * load)

    def taylor_ratio(self, speed: float) -> float:
        """The Reynolds number ρ Ω R c/μ over 41 √(R/c). Above 1 the film is no longer laminar."""
        journal = self.journal
        reynolds = journal.oil_density * speed * self.radius * journal.clearance / journal.viscosity
        return reynolds / (41 * math.sqrt(self.radius / journal.clearance))

    def heating(self, speed: float) -> float:
        """Roughly how much the oil warms in one turn round the bore, in K.

        Petroff's friction, 2π μ Ω² R³ L/c, heats the flow Ω R c L/2 that the journal drags along.
        """
        journal = self.journal
        mean_film = (journal.clearance + self.assembled_clearance) / 2
        per_volume = 4 * math.pi * journal.viscosity * speed * (self.radius / mean_film) ** 2
        return per_volume / (journal.oil_density * OIL_HEAT_CAPACITY)

    def running(self, load: Array, speed: float) -> Running:
        """Find the journal's equilibrium under a `load` along x and y in N, at `speed` in rad/s.

        Raises:
            InputError: If no film carries a load in that direction.
        """
        size = float(np.linalg.norm(load))
        # These two loads are in the force unit. The film carries less than is wanted if it rubs.
        wanted = size / self._force_unit(speed)
        carried = min(max(wanted, self._least_load), self._capacity)
        direction = load / size if wanted > self._least_load else self._towards_first_pad
        for _ in range(MOST_HALVINGS):
            film = self._carrying(carried * direction)
            if film:
                rubs = wanted > carried
                lift_off_speed = speed * wanted / carried
                return self._in_si(film, load, lift_off_speed if rubs else speed, rubs)
            carried /= 2
        angle = math.degrees(math.atan2(direction[1], direction[0]))
        raise InputError(
            f"no film carries its load of {size:.4g} N, which points {angle:.0f} deg from x. "
            "Turn a pad that way with 'pad_position'.",
            self.place,
        )

    def tangent(self, position: Array, speed: float) -> tuple[Array, Array]:
        """The film's force on a journal at this `position`, and its stiffness, all in SI."""
        clearance = self.journal.clearance
        # An exactly centred journal would have no film to perturb.
        off_centre = position / clearance if position.any() else 1e-12 * self._towards_first_pad
        film = self.bore.film(off_centre, near=self._last)
        self._last = film
        force = self._force_unit(speed)
        return film.force * force, film.stiffness * force / clearance

    def change(self, position: Array, step: Array) -> float:
        """The largest relative change of the film's thickness by a `step` from a `position`, in m."""
        return self._change(position / self.journal.clearance, step / self.journal.clearance)

    def is_closed(self, position: Array) -> bool:
        """Whether a journal at this `position` in m leaves far too little film to solve."""
        return bool(self.bore.gap(position / self.journal.clearance).min() < THINNEST**2)

    def _change(self, position: Array, step: Array) -> float:
        """As `change`, with the position and the step in clearances."""
        return float(np.abs(1 - self.bore.gap(position + step) / self.bore.gap(position)).max())

    def _force_unit(self, speed: float) -> float:
        """6 μ Ω (R/c)² R L, in N."""
        journal = self.journal
        pressure = 6 * journal.viscosity * speed * (self.radius / journal.clearance) ** 2
        return pressure * self.radius * journal.width

    @property
    def _towards_first_pad(self) -> Array:
        return np.array([math.cos(self.journal.pad_position), math.sin(self.journal.pad_position)])

    @functools.cached_property
    def _capacity(self) -> float:
        """The load that leaves the THINNEST film, in the force unit."""
        eccentricity = (1 - THINNEST) * (1 - self.journal.preload)
        return float(np.linalg.norm(self.bore.film(eccentricity * self._towards_first_pad).force))

    def _carrying(self, load: Array) -> Film | None:
        """The film that carries a `load` in the force unit, or None if Newton's method finds none."""
        film = self._newton(load, self._last) if self._last else None
        if film is None:
            # A journal runs ahead of its load, by about half a right angle.
            ahead = np.array([load[0] - load[1], load[0] + load[1]])
            start = 0.5 * (1 - self.journal.preload) * ahead / np.linalg.norm(ahead)
            film = self._newton(load, self.bore.film(start))
        self._last = film
        return film

    def _newton(self, load: Array, film: Film) -> Film | None:
        """Move the journal from a first `film` until it carries the `load`. None if that fails."""
        for _ in range(MAX_NEWTON_STEPS):
            misfit = film.force + load
            if np.linalg.norm(misfit) < CONVERGED * np.linalg.norm(load):
                return film
            step = np.linalg.lstsq(film.stiffness, misfit, rcond=None)[0]
            change = self._change(film.position, step)
            if not change or self.is_closed(film.position * self.journal.clearance):
                return None
            share = min(1.0, LONGEST_STEP / change)
            film = self.bore.film(film.position + step * share, near=film)
        return None

    def _in_si(self, film: Film, load: Array, speed: float, rubs: bool) -> Running:
        """Give a dimensionless `film` its units, at `speed` in rad/s."""
        clearance = self.journal.clearance
        force = self._force_unit(speed)
        return Running(
            load=load,
            position=film.position * clearance,
            stiffness=film.stiffness * force / clearance,
            damping=film.damping * force / (clearance * speed),
            least_film=float(self.bore.gap(film.position).min()) * clearance,
            pressure=film.pressure * force / (self.radius * self.journal.width),
            is_idle=bool(np.linalg.norm(load) <= self._least_load * force),
            rubs=rubs,
        )
