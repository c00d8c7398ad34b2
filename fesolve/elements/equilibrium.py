"""Where all the journals of one shaft run together.

With more than two bearings, or with seals, a journal's load depends on where the others run. So
Newton's method moves them all at once: each step puts every film's tangent under the shaft.
"""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.coefficients import Coefficients, lateral
from fesolve.elements.films.journal import JournalFilm, Running
from fesolve.elements.reactions import Balance, Held, Reactions
from fesolve.errors import SolverError
from fesolve.structure import ALONG_Z

MAX_NEWTON_STEPS = 80
CONVERGED = 1e-4  # a step that changes no film's thickness by more than this part of it is the last
LONGEST_STEP = 0.5  # the largest part of its thickness by which one step may change a film


@dataclass(frozen=True, eq=False)
class Journals:
    """The journals of a shaft at one speed. Each is known by its index among the stations.

    Attributes:
        reactions: Divides the shaft's loads between its stations.
        laws: Each station's coefficients, without any journal's film.
        films: The journals' films.
        speed: In rad/s.
    """

    reactions: Reactions
    laws: list[Coefficients]
    films: dict[int, JournalFilm]
    speed: float

    def settle(self, as_pins: Balance) -> tuple[dict[int, Running], Balance]:
        """Find their equilibrium, starting from the loads that they would carry `as_pins`.

        A journal whose `load` is given stands where that puts it. If any rubs, all keep the loads
        that they have as pins, since no film then decides them.

        Returns:
            Each journal's film, and the forces and motions of all stations.

        Raises:
            SolverError: If Newton's method does not converge.
        """
        start = self._running(as_pins)
        if any(self._is_free(index) and each.rubs for index, each in start.items()):
            return start, self._rubbing_balance(start, as_pins)

        balance = self._newton({index: each.position for index, each in start.items()})
        if balance is None:
            rubbing = {index: replace(each, rubs=True) for index, each in start.items()}
            return rubbing, self._rubbing_balance(rubbing, as_pins)
        return self._running(balance), balance

    def _rubbing_balance(self, journals: dict[int, Running], as_pins: Balance) -> Balance:
        """The motions with the `journals` held where they run, and the forces `as_pins`."""
        held = {index: Held(each.position) for index, each in journals.items()}
        return replace(self.reactions.solve(self.laws, held), forces=as_pins.forces)

    def film_force(self, balance: Balance, index: int) -> Array:
        """A journal's force on the shaft along x and y, less that of any springs in its table."""
        springs = self.laws[index].stiffness[:ALONG_Z, :ALONG_Z]
        return balance.forces[index] + springs @ balance.motions[index]

    def _is_free(self, index: int) -> bool:
        """Whether a journal's load follows from the balance, since the case does not give it."""
        return self.films[index].journal.load is None

    def _running(self, balance: Balance) -> dict[int, Running]:
        """Solve each journal's film alone, under its load in a `balance`."""
        found = {}
        for index, film in self.films.items():
            load = np.array(film.journal.given_load or -self.film_force(balance, index))
            found[index] = film.running(load, self.speed)
        return found

    def _newton(self, start: dict[int, Array]) -> Balance | None:
        """The balance from some positions in m, or None if a film closes on the way."""
        held = {index: Held(at) for index, at in start.items() if not self._is_free(index)}
        positions = {index: at for index, at in start.items() if index not in held}
        for _ in range(MAX_NEWTON_STEPS):
            tangents = list(self.laws)
            for index, position in positions.items():
                force, stiffness = self.films[index].tangent(position, self.speed)
                tangent = Coefficients(lateral(stiffness))
                tangents[index] += tangent.passing_through(position, force)
            balance = self.reactions.solve(tangents, held)

            steps = {index: balance.motions[index] - at for index, at in positions.items()}
            changes = [self.films[index].change(positions[index], steps[index]) for index in steps]
            if max(changes, default=0.0) < CONVERGED:
                return balance
            share = min(1.0, LONGEST_STEP / max(changes))
            positions = {index: at + share * steps[index] for index, at in positions.items()}
            if any(self.films[index].is_closed(at) for index, at in positions.items()):
                return None
        raise SolverError("The journal bearings' loads did not converge. Give each its 'load'.")
