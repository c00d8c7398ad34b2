"""A case's journals, rolling bearings and seals, in equilibrium with its rotor at any speed."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.coefficients import Coefficients, lateral
from fesolve.elements.equilibrium import Journals
from fesolve.elements.films.journal import JournalFilm, Running
from fesolve.elements.films.seal import SealFlow, solve_seal
from fesolve.elements.hertz import LoadedRolling, solve_rolling
from fesolve.elements.reactions import Balance, Held, Reactions
from fesolve.elements.stations import stations
from fesolve.errors import InputError, SolverError
from fesolve.parts.journal import Journal, LoadedBearing
from fesolve.parts.rolling import Rolling
from fesolve.parts.seal import Seal
from fesolve.structure import ALONG_Z

# The films are solved at speeds that rise by this factor, and a cubic is laid between those.
SPEED_RATIO = 2 ** (1 / 4)
SLOWEST = 1e-3  # rad/s; a slower shaft has the films of this speed
# At rest a journal lies on its bore. Per width, this makes it as good as a pin.
CONTACT_STIFFNESS = 2e11  # N/m²
LEAST_LOAD = 1e-6  # N
MOST_PASSES = 30  # in which the rolling bearings share the loads anew
# Changes of the loads in one pass, as parts of the largest load.
SETTLED_LOADS = 1e-4  # a smaller one ends the passes
UNSETTLED_LOADS = 0.02  # a larger one in the last pass is a failure
NEARLY_ROUND = 0.02  # a rolling bearing whose two stiffnesses differ by less is given their mean

_cached_seal = functools.lru_cache(maxsize=1024)(solve_seal)


@dataclass(frozen=True, eq=False)
class State:
    """All stations at one speed. Each is known by its index among the `stations`.

    Attributes:
        films: The coefficients of each journal's and seal's film.
        balance: The steady forces and motions of all.
        journals: The film of each journal. There is none at rest.
        seals: The flow through each seal that is given by its gap.
    """

    films: dict[int, Coefficients]
    balance: Balance
    journals: dict[int, Running]
    seals: dict[int, SealFlow]


class Operation:
    """Solves and remembers the states of a case. `operation_of` shares one between its users.

    Attributes:
        stations: The supports, seals and driven ends.
        films: By their index among those, the journals' films.
        state: Gives the `State` at exactly some speed in rad/s.
        coefficients: Gives a station's `Coefficients` from its index and a speed in rad/s. They are
            interpolated between solved speeds, which makes a sweep of speeds cheap.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.stations = stations(case)
        self.films = {
            index: JournalFilm(station.part, self.diameter(index), station.place)
            for index, station in enumerate(self.stations)
            if isinstance(station.part, Journal)
        }
        self.state = functools.lru_cache(maxsize=512)(self._solve)
        self.coefficients = functools.lru_cache(maxsize=512)(self._interpolate)

    def diameter(self, index: int) -> float:
        """A station's diameter in m: as given, or else that of the shaft and any sleeve on it.

        A bearing or a seal bridges a groove, so grooves are left out.
        """
        part = self.stations[index].part
        segments = geometry.profile_of(self.case).segments
        z = part.position
        radii = [min(ring.radii(z)[1] for ring in segments if ring.z0 <= z <= ring.z1)]
        for sleeve in self.case.sleeve:
            if abs(sleeve.position - part.position) < sleeve.length / 2:
                radii.append(sleeve.diameter / 2)
        return getattr(part, "diameter", None) or 2 * max(radii)

    def _interpolate(self, index: int, speed: float) -> Coefficients:
        """A station's coefficients between the solved speeds, with what its table states."""
        table = Coefficients.of_table(self.stations[index].part, speed)
        if index in self.rolling:
            return table + _rolling_law(self.rolling[index])
        if not speed:
            return table + self.state(0.0).films[index]
        nodes, weights = _neighbours(max(speed, SLOWEST))
        return table + Coefficients.mixed([self.state(at).films[index] for at in nodes], weights)

    @functools.cached_property
    def rolling(self) -> dict[int, LoadedRolling]:
        """The rolling bearings by index, under their loads at rest.

        The first loads are those on pins. With more than two bearings they then shift, since each
        bearing yields, and is softer the less it carries.

        Raises:
            SolverError: If the loads do not settle.
        """
        tables = [Coefficients.of_table(station.part, 0.0) for station in self.stations]
        forces = self._reactions.solve(tables, self._centred(LoadedBearing)).forces
        bearings = self._rolling_under(forces)
        if not bearings:
            return {}

        for _ in range(MOST_PASSES):
            laws = list(tables)
            for index, bearing in bearings.items():
                laws[index] += _rolling_law(bearing)
            new_forces = self._reactions.solve(laws, self._centred(Journal)).forces
            change = np.abs(new_forces - forces).max()
            forces = new_forces
            if change <= SETTLED_LOADS * np.abs(forces).max():
                return bearings
            bearings = self._rolling_under(forces)
        if change > UNSETTLED_LOADS * np.abs(forces).max():
            raise SolverError("The rolling bearings' loads did not converge. Give each its 'load'.")
        return bearings

    def _rolling_under(self, forces: Array) -> dict[int, LoadedRolling]:
        """The rolling bearings by index, if each station puts these `forces` on the shaft, in N."""
        found = {}
        for index, station in enumerate(self.stations):
            if isinstance(station.part, Rolling):
                load = np.array(station.part.given_load or -forces[index])
                if not station.part.preload and np.linalg.norm(load) < LEAST_LOAD:
                    raise InputError(
                        "carries no side load, and so has no stiffness. Give 'load', or any thrust "
                        "as its 'preload'.",
                        station.place,
                    )
                found[index] = solve_rolling(station.part, self.diameter(index), load)
        return found

    @functools.cached_property
    def _reactions(self) -> Reactions:
        return Reactions(self.case, self.stations)

    def _centred(self, kind: type) -> dict[int, Held]:
        """Hold each station of a kind at its centre."""
        return {
            index: Held(np.zeros(2))
            for index, station in enumerate(self.stations)
            if isinstance(station.part, kind)
        }

    def _solve(self, speed: float) -> State:
        """The state at exactly this speed in rad/s."""
        laws = [Coefficients.of_table(station.part, speed) for station in self.stations]
        for index, bearing in self.rolling.items():
            laws[index] += _rolling_law(bearing)
        seals = self._seals(speed)
        films = {}
        for index, flow in seals.items():
            films[index] = Coefficients(
                lateral(flow.stiffness), lateral(flow.damping), lateral(flow.mass)
            )
            laws[index] += films[index]

        balance = self._reactions.solve(laws, self._centred(Journal))
        if not speed:
            for index, film in self.films.items():
                contact = CONTACT_STIFFNESS * film.journal.width
                films[index] = Coefficients(lateral(contact * np.eye(2)))
            return State(films, balance, {}, seals)

        together = Journals(self._reactions, laws, self.films, speed)
        journals, balance = together.settle(balance)
        for index, running in journals.items():
            tangent = Coefficients(lateral(running.stiffness), lateral(running.damping))
            force = together.film_force(balance, index)
            films[index] = tangent.passing_through(balance.motions[index], force)
        return State(films, balance, journals, seals)

    def _seals(self, speed: float) -> dict[int, SealFlow]:
        """The flow through each seal. Those that differ only in their place are solved once."""
        flows = {}
        for index, station in enumerate(self.stations):
            if isinstance(station.part, Seal) and station.part.is_computed:
                anywhere = station.part.model_copy(update={"position": 0.0})
                flows[index] = _cached_seal(anywhere, self.diameter(index), speed)
        return flows


def _rolling_law(bearing: LoadedRolling) -> Coefficients:
    """A rolling bearing's tangent stiffness, on the six motions of its section."""
    radial = bearing.stiffness
    softest, stiffest = np.linalg.eigvalsh(radial)
    if stiffest < (1 + NEARLY_ROUND) * softest:
        radial = (softest + stiffest) / 2 * np.eye(2)
    # A rounding error off the diagonal would count as a cross term.
    radial = np.where(np.abs(radial) > 1e-9 * stiffest, radial, 0.0)
    stiffness = lateral(radial)
    stiffness[ALONG_Z, ALONG_Z] = bearing.axial_stiffness
    return Coefficients(stiffness)


def solved_speed(step: int) -> float:
    """The speed in rad/s, so many steps above 1 rad/s, at which the films are solved."""
    return SPEED_RATIO**step


def step_below(speed: float) -> int:
    """The last step whose `solved_speed` is not above `speed` in rad/s."""
    return math.floor(math.log(speed, SPEED_RATIO))


def _neighbours(speed: float) -> tuple[list[float], list[float]]:
    """The four solved speeds round `speed`, and their weights in Lagrange's cubic."""
    nodes = [solved_speed(step_below(speed) + offset) for offset in (-1, 0, 1, 2)]
    weights = [
        math.prod((speed - other) / (node - other) for other in nodes if other != node)
        for node in nodes
    ]
    return nodes, weights


_operation = functools.lru_cache(maxsize=8)(Operation)


def operation_of(case: Case) -> Operation:
    """The case's `Operation`. Cases that differ only in their cracks or what shakes them share it."""
    cleared = {"name": "", "crack": (), "unbalance": (), "sensor": (), "harmonic": None}
    return _operation(case.model_copy(update=cleared))
