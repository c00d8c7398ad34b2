"""The beam rotor round one growing crack: the loads on it, and the probe's second order."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fesolve.analysis.channels import major_semi_axis
from fesolve.analysis.periodic.balance import balance
from fesolve.analysis.periodic.orbit import solve_orbit
from fesolve.analysis.periodic.porting import PortedModel, ported_rotor
from fesolve.analysis.periodic.readings import stations
from fesolve.analysis.periodic.series import one_turn, synthesise
from fesolve.analysis.periodic.transient import floquet_multiplier
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach, SolverError
from fesolve.fracture.growth.choice import growing_crack
from fesolve.fracture.growth.growing import GrowingCrack, stresses_per_load
from fesolve.fracture.loads import FZ
from fesolve.models.registry import create_model
from fesolve.parts.crack import Crack
from fesolve.reduction.ports import Ported
from fesolve.structure import ALONG_X, ALONG_Y, rotation

SAMPLES_A_TURN = 120
RESOLVED_ORDER = 4  # the beam resolves the modes up to this multiple of the highest speed
WANTED_ORDERS = 8  # of the harmonic balance
# A swing of stress under this part of the largest stress is what the reduction leaves of none.
ROUNDING = 1e-5
# Below this part of the first natural frequency, a crack does not unsettle the motion.
SLOWEST_UNSTABLE = 0.2
NO_MOTION = 1e-11  # an amplitude under this part of the probe's largest order is rounding error


@dataclass(frozen=True, eq=False)
class Turn:
    """The steady motion at one speed.

    Attributes:
        loads: (angles, 6), on the growing crack over a turn, in SI and its own axes.
        second_order: The major semi-axis of the probe's orbit at twice the speed, in m.
        find_multiplier: Works out the `multiplier`, which costs more than the motion does.
    """

    loads: Array
    second_order: float
    find_multiplier: Callable[[], float]

    @cached_property
    def multiplier(self) -> float:
        """The largest Floquet multiplier: the most that a disturbance grows in one turn."""
        return self.find_multiplier()


class LifeRotor:
    """The intact beam, with a jump at each crack. All but the growing one keep their depths.

    Attributes:
        crack: The one that grows.
        model: The beam.
        ported: Its reduced form.
        port: The place of the growing crack's six loads among those of all cracks and keyways.
    """

    def __init__(self, case: Case, crack: GrowingCrack, speeds: list[float]) -> None:
        """Reduce the rotor for `speeds` in rad/s.

        Raises:
            InputError: If no support resists the steady loads.
        """
        self.crack = crack
        tabled = _tabled_cracks(case) | {crack.index: crack}
        self.model = create_model(_with_compliances(case, tabled), "beam")
        middle = (min(speeds) + max(speeds)) / 2
        ported = ported_rotor(self.model, RESOLVED_ORDER * max(speeds), middle)
        solve_static(ported.system, middle)  # only to refuse loads that no support resists

        indices = list(case.open_cracks)
        laws = list(ported.laws)
        for index, own in tabled.items():
            laws[indices.index(index)] = own.law(own.cut.crack.a, own.first_aspect)
        self.ported = replace(ported, laws=laws)
        self._switches = any(own.breathing == "switching" for own in case.crack)
        self._number = indices.index(crack.index)
        self.port = slice(6 * self._number, 6 * self._number + 6)

    def turns(self, depth: float, aspect: float, speeds: list[float]) -> list[Turn]:
        """The steady motion at each speed, with the crack at this depth in m and this aspect.

        Raises:
            SolverError: If no motion that repeats each turn is found.
        """
        laws = list(self.ported.laws)
        laws[self._number] = self.crack.law(depth, aspect)
        rotor = replace(self.ported, laws=laws)
        probe_z = stations(rotor.system.case)[0]
        probe_rows = rotor.sections([probe_z])[0, [ALONG_X, ALONG_Y]]
        # With a smooth law a failed balance is a resonance, which integration is slow to confirm.
        # That is worth its time only for the crack as it is now.
        may_integrate = self._switches or depth == self.crack.cut.crack.a
        turns = []
        for speed in speeds:
            state = _steady_state(rotor, speed, may_integrate)
            loads = state @ np.hstack([rotor.loads, -rotor.stiffness]).T  # L q − S d, by order
            turn = Turn(
                loads=self.over_a_turn(loads[:, self.port]),
                second_order=_second_order(state @ probe_rows.T),
                find_multiplier=partial(_multiplier, rotor, speed, loads),
            )
            turns.append(turn)
        return turns

    def over_a_turn(self, series: Array) -> Array:
        """The loads in the crack's own axes at even angles, from their `series` in fixed axes."""
        theta = one_turn(SAMPLES_A_TURN)
        to_fixed = rotation(self.crack.cut.crack.angle + theta)
        loads = (synthesise(series, theta)[:, None] @ to_fixed)[:, 0]
        mean = loads.mean(axis=0)
        if self.stress(loads - mean) <= ROUNDING * self.stress(loads):
            return np.tile(mean, (len(theta), 1))
        return loads

    def stress(self, loads: Array) -> float:
        """A measure in Pa of the largest nominal stress under some loads on the crack's section."""
        stresses = loads[..., FZ:] * stresses_per_load(self.crack.section)
        return float(np.linalg.norm(stresses, axis=-1).max())


def _steady_state(rotor: PortedModel, speed: float, may_integrate: bool) -> Array:
    """The coordinates q and the jumps d by order, from harmonic balance or else by integration."""
    try:
        state, _ = balance(rotor, speed, WANTED_ORDERS)
    except SolverError:
        if not may_integrate:
            raise
        state = solve_orbit(rotor, speed, WANTED_ORDERS, integrate=True).state
    return state


def _second_order(by_order: Array) -> float:
    """The major semi-axis in m of the 2X orbit, from the complex x and y of each order."""
    second = by_order[2]
    is_motion = np.abs(second) > NO_MOTION * np.abs(by_order).max()
    x, y = np.where(is_motion, second, 0)
    return float(major_semi_axis(x, y))


def _multiplier(rotor: Ported, speed: float, loads: Array) -> float:
    """The largest Floquet multiplier, or 0 at a speed too low for the motion to be unstable."""
    is_slow = speed < SLOWEST_UNSTABLE * rotor.system.lowest_frequency
    return 0.0 if is_slow else floquet_multiplier(rotor, speed, loads)


def _tabled_cracks(case: Case) -> dict[int, GrowingCrack]:
    """The cracks whose compliance the tables of growth give, which spares the beam a 3D solve."""
    found = {}
    for index in case.open_cracks:
        with contextlib.suppress(OutOfReach):
            crack = growing_crack(case, index)
            if crack.is_tabled and crack.cut.crack.a <= crack.deepest:
                found[index] = crack
    return found


def _with_compliances(case: Case, cracks: dict[int, GrowingCrack]) -> Case:
    """The case, with these cracks given by their compliances."""
    entries = list(case.crack)
    for index, crack in cracks.items():
        given = entries[index]
        matrix = crack.compliance(given.a, crack.first_aspect)
        # A copy is not checked again, so it takes the angle in rad and the matrix as they are.
        keys = {"angle": given.angle, "depth": None, "compliance": tuple(map(tuple, matrix))}
        entries[index] = Crack(position=given.position, depth=0).model_copy(update=keys)
    return case.model_copy(update={"crack": tuple(entries)})
