"""What sensors read on the spinning beam, intact and with one crack of many depths."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fesolve.analysis.periodic.balance import balance, receptances, respond
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.periodic.readings import Signals, stations
from fesolve.analysis.periodic.series import (
    analyse,
    join_blocks,
    one_turn,
    product_matrix,
    synthesise,
)
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.sensors.shape import SoughtCrack
from fesolve.models.registry import create_model
from fesolve.reduction.ports import Ported

PROBE = -1  # in place of a sensor's index
FEWEST_ORDERS = 3
SPARE_ORDERS = 2  # solved above the highest that is read
SAMPLES_AN_ORDER = 8
SOME_DEPTH = 0.1  # a/D; a port is the same for every depth


class Line(NamedTuple):
    """One peak of a spectrum: the `sensor`'s index or PROBE, the `order`, and the `speed` in rad/s."""

    sensor: int
    order: int
    speed: float


class Readings:
    """The complex amplitudes of some `lines`, each in its sensor's own unit.

    Args:
        crack: The crack that is sought, on its rotor.
        lines: What is read.
    """

    def __init__(self, crack: SoughtCrack, lines: list[Line]) -> None:
        self.crack = crack
        self.lines = lines
        self.speeds = sorted({line.speed for line in lines})
        self._highest = max(FEWEST_ORDERS, *(abs(line.order) for line in lines))
        self._count = self._highest + SPARE_ORDERS
        self._theta = one_turn(SAMPLES_AN_ORDER * self._count)

    def intact(self) -> Array:
        """Each line's amplitude without a crack."""
        rotor = self.rotor(None)
        found = np.zeros(len(self.lines), dtype=complex)
        for speed in self.speeds:
            state, _ = receptances(rotor, speed, self._count)
            found += self._read(rotor, speed, [state])[0]
        return found

    def cracked(self, z: float, depths: Array, is_small: bool = False) -> Array:
        """Each line's amplitude with a crack at z in m, as (`depths` a/D, lines).

        A crack that `is_small` feels the intact rotor's loads, which is quick but approximate.
        """
        rotor = self.rotor(z)
        rotors = [replace(rotor, laws=[self.crack.law(z, depth)]) for depth in depths]
        found = np.zeros((len(depths), len(self.lines)), dtype=complex)
        for speed in self.speeds:
            if is_small or self.crack.is_always_open:
                intact, per_jump = receptances(rotor, speed, self._count)
                jumps = [self._jumps(own, intact, per_jump, is_small) for own in rotors]
                states = [respond(intact, per_jump, own) for own in jumps]
            else:
                states = [balance(own, speed, self._highest)[0] for own in rotors]
            found += self._read(rotor, speed, states)
        return found

    def rotor(self, z: float | None) -> Ported:
        """The reduced beam, with a cut (a port) at z in m if that is given."""
        domain = self.crack.domain
        domain.require_no_recess()
        case = domain.case
        if z is not None:
            case = domain.cracked(Cracks.of(z, SOME_DEPTH, self.crack.angle))
        # A port is the same for every shape too, and a straight crack needs no solution in 3D.
        if case.beam.crack_compliance == "slot-element":
            beam = case.beam.model_copy(update={"crack_compliance": "strip"})
            case = case.model_copy(update={"beam": beam})
        up_to = (self._highest + 1) * self.speeds[-1]
        return ported_rotor(create_model(case, "beam"), up_to, float(np.median(self.speeds)))

    def _jumps(self, rotor: Ported, intact: Array, per_jump: Array, is_small: bool) -> Array:
        """The series of the jumps d across an open or a small crack.

        Under the intact rotor's loads it would open by d₀, which is all for a small one. An open
        one is linear, with the compliance T(θ). Its jumps change its loads by G d, so that
        (I − T G) d = d₀. T mixes positive and negative orders, so this needs a two-sided series.

        Args:
            rotor: The beam with the crack's port and law.
            intact: The series of its modal coordinates without the crack, by order from 0.
            per_jump: For each of those orders, the change of those coordinates per unit jump.
            is_small: Whether the jumps' effect on their own loads is left out.
        """
        loads = synthesise(intact @ rotor.loads.T, self._theta)
        opened, compliances = rotor.jumps(rotor.turns(self._theta), loads)
        if is_small:
            return analyse(opened, self._count)

        orders = np.arange(-self._count, self._count + 1)
        G = rotor.loads @ per_jump - rotor.stiffness
        # A real signal's order −k is the conjugate of its order k.
        negative_orders = G[:0:-1].conj()
        G = np.concatenate([negative_orders, G])
        coupling = join_blocks(product_matrix(compliances, orders) @ G)  # T G
        free_jumps = np.fft.fft(opened, axis=0)[orders] / len(self._theta)  # d₀
        jumps = np.linalg.solve(np.eye(len(coupling)) - coupling, free_jumps.ravel())

        # In a one-sided series each order above 0 also stands for its negative, and so is doubled.
        two_sided = jumps.reshape(free_jumps.shape)
        one_sided = 2 * two_sided[self._count :]
        one_sided[0] = one_sided[0].real / 2
        return one_sided

    def _read(self, rotor: Ported, speed: float, states: list[Array]) -> Array:
        """The lines for each series of (q, d), as (states, lines). Those of other speeds are 0."""
        case = rotor.system.case
        deflection = solve_static(rotor.system, speed)
        lateral = rotor.sections(stations(case))[:, :2]  # (stations, x and y, unknowns)
        sag = lateral[..., : len(deflection)] @ deflection @ [1, 1j]  # x + iy at each station
        own = {k: line for k, line in enumerate(self.lines) if line.speed == speed}
        sensors = {line.sensor for line in own.values()}

        found = np.zeros((len(states), len(self.lines)), dtype=complex)
        for row, state in zip(found, states):
            by_order = np.moveaxis(lateral @ state[: self._count + 1].T, 2, 0)
            signals = Signals.steady(case, by_order, sag, speed, self._theta)
            spectra = {sensor: self._spectrum(signals, sensor) for sensor in sensors}
            row[list(own)] = [spectra[line.sensor][line.order] for line in own.values()]
        return found

    def _spectrum(self, signals: Signals, sensor: int) -> Array:
        """A sensor's amplitudes by order. The probe's are whirls, whose orders have a sign."""
        if sensor == PROBE:
            return np.fft.fft(signals.probe) / len(self._theta)
        return analyse(signals.read(sensor), self._highest)
