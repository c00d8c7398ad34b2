"""A breathing crack on the user's own rotor, from its whirls: the beam's harmonic balance, fitted."""

import contextlib
import logging
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.balance import FEWEST_ORDERS, receptances, solve_jumps
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.periodic.readings import stations
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.orders import Whirls
from fesolve.diagnosis.regression import ANGLES, Estimate, Machine, named
from fesolve.errors import SolverError
from fesolve.fracture.compliance import crack_compliance
from fesolve.fracture.crack_laws import crack_law
from fesolve.models.registry import create_model
from fesolve.signals.whirls import whirls_of
from fesolve.structure import TURN

log = logging.getLogger(__name__)

PLACES, TRIAL_DEPTH, SHALLOWEST = 14, 0.12, 0.01
# A state is a/D, the crack's angle, a damper at the probe, then unbalance and bow as pairs.
_NAMES = ["depth", "angle", "damping", "unbalance", "unbalance", "bow", "bow"]


class Trial:
    """The rotor with a crack at `z`. The unbalance that is sought acts where the case's first does."""

    def __init__(self, domain: Domain, z: float, whirls: Whirls, bow: bool) -> None:
        self.domain, self.z, self.whirls, self.bow = domain, z, whirls, bow
        case, speeds = domain.cracked(np.array([[z, TRIAL_DEPTH, 0]])), whirls.speeds
        self._whole = ported_rotor(
            create_model(case, "beam"), 4 * speeds.max(), speeds.mean(), bow=1.0 * bow
        )
        self._probe = self._whole.sections(stations(case)[:1])[0, :2]
        self._size = len(self._whole.system.mass)
        self._cache: dict[float, list[tuple[Array, Array, Array]]] = {}
        self._jumps = np.zeros((len(speeds), FEWEST_ORDERS + 1, 6), dtype=complex)

    def per_force(self, omega: float, damper: float = 0.0) -> complex:
        """The probe's own receptance along x, with the shaft at rest."""
        row, system = self._probe[0, : self._size], self._whole.system
        held = slice(0 if omega else system.rigid, None)
        Z = Dynamics(system)(omega) + 1j * omega * damper * np.outer(row, row)
        return complex(row[held] @ np.linalg.solve(Z[held, held], row[held]))

    def laval(self) -> Machine:
        """One mass with the probe's stiffness, sag and most telling natural frequency."""
        system, rows = self._whole.system, self._probe[:, : self._size]
        j = system.rigid + int(np.abs(rows[0, system.rigid :]).argmax())
        k, omega2 = 1 / self.per_force(0).real, 1 / system.mass[j, j] - system.shift
        sag = [1, 1j] @ rows @ solve_static(system, self.whirls.speeds.mean())
        return Machine(
            np.array([[k / omega2]]), np.array([[k]]), np.zeros((1, 1)), 0, np.array([sag])
        )

    def stiffness_loss(self, depth: float) -> float:
        """At the probe, with the crack wide open."""
        rotor, held = self._whole, slice(self._whole.system.rigid, self._size)
        c = crack_compliance(self.domain.cracked(np.array([[self.z, depth, 0]])), 0)
        per_load = np.linalg.solve(rotor.system.matrices()[0][held, held], rotor.loads[:6, held].T)
        loads, rest = (
            self._probe[0, held] @ per_load,
            rotor.stiffness[:6, :6] - rotor.loads[:6, held] @ per_load,
        )
        h, added = self.per_force(0).real, loads @ c @ np.linalg.solve(np.eye(6) + rest @ c, loads)
        return float(1 / h - 1 / (h + added))

    def _linear(self, damper: float) -> list[tuple[Array, Array, Array]]:
        """At each speed, states by order: unloaded, per jump, and per unbalance and bow."""
        if damper not in self._cache:
            system, rows = self._whole.system, self._probe[:, : self._size]
            system = replace(
                system, damping=system.damping + np.array([damper * rows.T @ rows, 0 * system.mass])
            )
            rotor, found = replace(self._whole, system=system), []
            force = np.array([1, -1j]) @ system.sections([system.case.unbalance[0].position])[0, :2]
            kink = rotor.laws[-1](np.zeros((1, 6)))[0][0]
            for speed in self.whirls.speeds:
                intact, per_jump = receptances(rotor, speed, FEWEST_ORDERS)
                ports = per_jump.shape[2]
                per_jump = np.concatenate(
                    [per_jump, np.broadcast_to(np.eye(ports), (len(intact), ports, ports))], axis=1
                )
                turning = np.zeros((2, *per_jump.shape[:2]), dtype=complex)
                turning[0, 1, : self._size] = np.linalg.solve(
                    Dynamics(system, speed)(speed), speed**2 * force
                )
                turning[1, 1] = per_jump[1, :, -6:] @ (kink - 1j * TURN @ kink) * self.bow
                found.append((np.pad(intact, ((0, 0), (0, ports))), per_jump[..., :6], turning))
            self._cache = dict(list(self._cache.items())[-2:]) | {damper: found}
        return self._cache[damper]

    def _read(self, states: list[Array]) -> Array:
        return np.array(
            [whirls_of(*self._probe @ s.T)[FEWEST_ORDERS + self.whirls.orders] for s in states]
        )

    def load_columns(self, damper: float) -> Array:
        linear = self._linear(damper)
        return np.array(
            [
                self._read([part * own[2][k] for own in linear])
                for k in range(1 + self.bow)
                for part in (1, 1j)
            ]
        )

    def predict(self, state: Array, law: str) -> Array:
        depth, angle, damper = state[:3]
        whole, states = self._whole, []
        crack = crack_law(self.domain.cracked(np.array([[self.z, depth, 0]]), law), 0)
        alone = replace(
            whole, laws=[crack], angles=np.array([angle]), stiffness=whole.stiffness[:6, :6]
        )
        to_loads = np.hstack([whole.loads, -whole.stiffness])[:6]
        for k, (intact, per_jump, turning) in enumerate(self._linear(damper)):
            free = intact + np.tensordot(state[3:].view(complex), turning, 1)
            self._jumps[k] = solve_jumps(
                alone, free @ to_loads.T, to_loads @ per_jump, self._jumps[k]
            )
            states.append(free + (per_jump @ self._jumps[k][..., None])[..., 0])
        return self._read(states)

    def start(self, law: str, damper: float) -> Array:
        """A small crack's effect grows with its depth, and turning it only shifts the phases."""
        small, loads = (
            self.predict(np.array([TRIAL_DEPTH, 0, damper, 0, 0, 0, 0]), law),
            self.load_columns(damper),
        )
        known = self._read([own[0] for own in self._linear(damper)])
        turned = (small - known) * np.exp(1j * np.outer(ANGLES, self.whirls.orders))[:, None]
        fits = [self.whirls.solve(np.concatenate([[column], loads]), known) for column in turned]
        k = int(np.argmin([rest @ rest if found[0] > 0 else np.inf for found, rest in fits]))
        depth = np.clip(TRIAL_DEPTH * abs(fits[k][0][0]) ** 0.36, SHALLOWEST, 0.4)
        return np.concatenate([[depth, ANGLES[k], damper], fits[k][0][1:], [0, 0]])[:7]

    def fit(self, state: Array, law: str, hopeless: float = np.inf) -> "Fit":
        """By Gauss-Newton steps, which end early if χ² would stay above `hopeless`."""
        steps = np.array([1e-4, 1e-4, 1e-6 * self.laval().critical_damping])
        free = list(range(5 + 2 * self.bow))
        predicted = self.predict(state, law)
        misfit = self.whirls.misfit(predicted)
        for _ in range(25):
            moved = [state + h * np.eye(7)[k] for k, h in enumerate(steps)]
            slopes = [(self.predict(at, law) - predicted) / h for at, h in zip(moved, steps)]
            columns, change = np.concatenate([slopes, self.load_columns(state[2])]), np.zeros(7)
            change[free], rest = self.whirls.solve(columns, predicted)
            if state[2] + change[2] < 0 or state[0] + change[0] > self.domain.deepest:
                k = 2 if state[2] + change[2] < 0 else 0  # which stays at its bound
                bound, others = (
                    (0 if k else self.domain.deepest) - state[k],
                    [j for j in free if j != k],
                )
                change[others], rest = self.whirls.solve(
                    np.delete(columns, k, 0), predicted + bound * columns[k]
                )
                change[k] = bound
            if misfit - rest @ rest < 0.02 + 2e-3 * misfit or (
                rest @ rest > hopeless and misfit < 2 * rest @ rest
            ):
                break
            change *= min(
                1, 0.4 * state[0] / (abs(change[0]) + 1e-12), 0.4 / (abs(change[1]) + 1e-12)
            )
            for share in (1, 0.4, 0.1):
                tried = state + share * change
                tried[0], tried[2] = (
                    np.clip(tried[0], SHALLOWEST, self.domain.deepest),
                    max(tried[2], 0),
                )
                try:
                    now = self.predict(tried, law)
                except SolverError:
                    continue
                if self.whirls.misfit(now) < misfit:
                    state, predicted, misfit = tried, now, self.whirls.misfit(now)
                    break
            else:
                break
        rest = self.whirls.whiten(self.whirls.values - predicted)
        values, errors = named(
            [_NAMES[k] for k in free], state[free], self.whirls.errors(columns, rest)
        )
        unshared = self.whirls.solve(columns[1:], self.whirls.values - columns[0])[1]
        return Fit(
            self,
            state,
            Estimate(law, values, errors, predicted, misfit),
            rest,
            float(np.linalg.norm(unshared)),
        )


@dataclass(frozen=True, eq=False)
class Fit:
    """`rest` is the whitened misfit, and χ² rises by (`steepness` × a change in a/D)²."""

    trial: Trial
    state: Array
    estimate: Estimate
    rest: Array
    steepness: float


@dataclass(frozen=True, eq=False)
class Valley:
    """The best crack at each of many z: its a/D, its χ², and how steeply that rises with depth."""

    z: Array
    depths: Array
    misfits: Array
    steepness: Array

    @classmethod
    def between(cls, fits: list[Fit]) -> "Valley":
        """What is left of the data changes smoothly with z, so it is interpolated and not χ²."""
        fits, t, rows = sorted(fits, key=lambda fit: fit.trial.z), np.linspace(0, 1, 21), []
        for a, b in zip(fits, [*fits[1:], fits[-1]]):
            is_apart = (
                a.trial.domain.stretch(a.trial.z)[1] < b.trial.z
                or np.cos(a.state[1] - b.state[1]) < 0
            )
            for s in t[:1] if a is b or is_apart else t[:-1]:
                own = [np.array([f.trial.z, f.state[0], f.steepness]) for f in (a, b)]
                rows.append(
                    [*(1 - s) * own[0] + s * own[1], (((1 - s) * a.rest + s * b.rest) ** 2).sum()]
                )
        z, depths, steepness, misfits = np.transpose(rows)
        return cls(z, depths, misfits, steepness)


def _attempt(trial: Trial, law: str, damper: float, hopeless: float = np.inf) -> list[Fit]:
    try:
        return [trial.fit(trial.start(law, damper), law, hopeless)]
    except SolverError:  # so deep a crack there would have no steady motion
        return []


def _misfit(fit: Fit) -> float:
    return fit.estimate.misfit


def _along(trials: list[Trial], seed: Fit, hint: float | None) -> tuple[Fit, Valley]:
    """With the `seed`'s law. Among places that fit alike, it takes the `hint` or the shallowest crack."""
    law, own = seed.estimate.law or "", seed.trial
    log.info("Fitting the law '%s' at %d places", law, len(trials))
    others = (trial for trial in trials if trial.z != own.z)
    fits = [
        seed,
        *(f for t in others for f in _attempt(t, law, seed.state[2], 4 * _misfit(seed) + 100)),
    ]
    for last in (False, False, False, True):
        valley = Valley.between(fits)
        scale = valley.misfits.min() / own.whirls.count()
        z = float(valley.z[(valley.misfits + 30 * min(1.0, scale) * valley.depths**2).argmin()])
        near = min(fits, key=lambda fit: abs(fit.trial.z - z))
        if last or abs(near.trial.z - z) < 1e-3 * own.domain.case.length:
            break
        with contextlib.suppress(SolverError):
            fits.append(Trial(own.domain, z, own.whirls, own.bow).fit(near.state, law))
    allowed = valley.misfits.min() + 3.84 * max(1.0, scale)
    return next((f for f in fits if f.trial.z == hint and _misfit(f) < allowed), near), valley


def search(
    domain: Domain, whirls: Whirls, bow: bool, laws: tuple[str, ...], hint: float | None
) -> list[tuple[Fit, Valley]]:
    """The likeliest crack under each law that comes near, the best first."""
    places = [*np.concatenate(domain.positions(PLACES)), *([] if hint is None else [hint])]
    trials = [Trial(domain, z, whirls, bow) for z in places]

    def effect(trial: Trial) -> float:
        return np.abs(
            trial.predict(np.eye(7)[0] * TRIAL_DEPTH, "open")[:, whirls.is_harmonic]
        ).sum()

    telling = trials[-1] if hint is not None else max(trials, key=effect)
    damper = 0.005 * telling.laval().critical_damping
    seeds = sorted((fit for law in laws for fit in _attempt(telling, law, damper)), key=_misfit)
    if not seeds:
        raise SolverError("No crack on this rotor gives a steady motion at these speeds.")
    found = [_along(trials, seeds[0], hint)]
    for seed in seeds[1:]:
        best = min((fit for fit, _ in found), key=_misfit)
        seed = min(
            [seed, *_attempt(best.trial, seed.estimate.law or "", best.state[2])], key=_misfit
        )
        if _misfit(seed) < 3 * _misfit(best) + 30 and _misfit(best) < 0.5 * whirls.misfit(0.0):
            found.append(_along(trials, seed, hint))
    return sorted(found, key=lambda both: both[1].misfits.min())
