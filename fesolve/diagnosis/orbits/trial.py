"""The beam rotor with a breathing crack at one place, and the whirls that its probe would read.

The rotor is reduced once, with a port for the crack's six jumps and one for a bow. It is linear at
each order, so for any depth, angle and law only the jumps need solving for, by harmonic balance.

A port is a cut across the shaft, whose two sides may differ by three displacements and three
rotations: its jumps. A bow is a fixed kink at such a cut, which turns with the shaft.
"""

import copy
import functools
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.balance import FEWEST_ORDERS, receptances, solve_jumps
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.periodic.readings import stations
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.orbits.machine import Machine
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.fracture.compliance import crack_compliance
from fesolve.fracture.crack_laws import crack_law
from fesolve.models.registry import create_model
from fesolve.reduction.ports import Ported
from fesolve.signals.whirls import whirls_of
from fesolve.structure import ABOUT_X, ABOUT_Z, TURN

TRIAL_DEPTH = 0.12  # a/D of a crack that is small, and yet shows
RESOLVED_ORDER = 4  # of the highest speed, up to which the modes are kept
KEPT_DAMPERS = 3  # the linear responses are cached for so many values of the damper
JUMPS = 6  # at each port
CRACK_PORT = slice(0, JUMPS)
BOW_PORT = slice(-JUMPS, None)


@dataclass(frozen=True)
class State:
    """The unknowns of a trial.

    Attributes:
        depth: The crack's a/D.
        angle: Its angle from the keyphasor, in rad.
        damper: Damping at the probe beyond the case's own, in N s/m.
        unbalance: In kg m, in the plane of the case's first unbalance.
        bow: x + iy at the probe, in m.
    """

    depth: float
    angle: float = 0.0
    damper: float = 0.0
    unbalance: complex = 0j
    bow: complex = 0j


@dataclass(frozen=True, eq=False)
class _Response:
    """The linear rotor at one speed. Each array is (orders from 0, coordinates and then jumps).

    Attributes:
        known: Under the case's own loads.
        per_unbalance: Per kg m.
        per_bow: Per m.
        per_jump: Per jump of the crack, along a further axis.
    """

    known: Array
    per_unbalance: Array
    per_bow: Array
    per_jump: Array


class Trial:
    """The rotor of a `domain` with a crack at `z` in m, at the speeds and orders of the `whirls`."""

    def __init__(self, domain: Domain, z: float, whirls: Whirls, fits_bow: bool) -> None:
        domain.require_no_recess()
        self.domain = domain
        self.z = z
        self.whirls = whirls
        self.fits_bow = fits_bow
        case = domain.cracked(Cracks.of(z, TRIAL_DEPTH))
        speeds = whirls.speeds
        self._rotor = ported_rotor(
            create_model(case, "beam"),
            RESOLVED_ORDER * speeds.max(),
            speeds.mean(),
            bow=1.0 if fits_bow else 0.0,
        )
        self._coordinates = len(self._rotor.system.mass)
        # The probe's x and y, per coordinate and jump, and per coordinate alone.
        self._probe = self._rotor.sections(stations(case)[:1])[0, :2]
        self._modal_probe = self._probe[:, : self._coordinates]
        self._responses = functools.lru_cache(KEPT_DAMPERS)(self._solve_responses)
        # Each solution starts from the last, which is usually near.
        self._last_jumps = np.zeros((len(speeds), FEWEST_ORDERS + 1, JUMPS), dtype=complex)

    def with_whirls(self, whirls: Whirls) -> "Trial":
        """This trial for other values at the same speeds and orders."""
        other = copy.copy(self)
        other.whirls = whirls
        return other

    def per_turning_load(self, damper: float) -> list[Array]:
        """The probe's whirls per unit of a load that turns at each order, as (speeds, orders).

        There is one array for a force at the probe, and one for a moment at each end of the shaft.
        """
        system = self._rotor.system
        first, last = system.sections([0.0, system.case.length])[:, ABOUT_X:ABOUT_Z]
        loads = [self._modal_probe, first, last]
        dampers = damper * self._modal_probe.T @ self._modal_probe
        found = np.zeros((len(loads), *self.whirls.values.shape), dtype=complex)
        for k, speed in enumerate(self.whirls.speeds):
            dynamics = Dynamics(system, speed)
            for j, order in enumerate(self.whirls.orders):
                omega = abs(order) * speed
                turning = [along_x - 1j * np.sign(order) * along_y for along_x, along_y in loads]
                motions = np.linalg.solve(
                    dynamics(omega) + 1j * omega * dampers, np.transpose(turning)
                )
                x, y = self._modal_probe @ motions
                found[:, k, j] = (x + 1j * y) / 2 if order > 0 else np.conj(x - 1j * y) / 2
        return list(found)

    def receptance(self, omega: float, damper: float = 0.0) -> complex:
        """The probe's motion along x per force there, in m/N, at `omega` with the shaft at rest."""
        system = self._rotor.system
        along_x = self._modal_probe[0]
        stiffness = Dynamics(system)(omega) + 1j * omega * damper * np.outer(along_x, along_x)
        kept = slice(0 if omega else system.rigid, None)  # nothing holds a rigid mode statically
        return complex(along_x[kept] @ np.linalg.solve(stiffness[kept, kept], along_x[kept]))

    @functools.cached_property
    def machine(self) -> Machine:
        """The Laval rotor with the probe's stiffness and sag, and the mode that it sees most."""
        system = self._rotor.system
        mode = system.rigid + int(np.abs(self._modal_probe[0, system.rigid :]).argmax())
        omega_squared = 1 / system.mass[mode, mode] - system.shift
        stiffness = 1 / self.receptance(0).real
        x, y = self._modal_probe @ solve_static(system, self.whirls.speeds.mean())
        return Machine.of_one_mass(stiffness / omega_squared, stiffness, sag=x + 1j * y)

    def stiffness_loss(self, depth: float) -> float:
        """Δk at the probe in N/m, with a crack of that a/D wide open.

        A unit force at the probe puts the loads f on the section. A crack of compliance c, across
        which the rotor has the stiffness D, adds Δh = fᵀ c (I + D c)⁻¹ f to the flexibility h.
        Then Δk = 1/h − 1/(h + Δh).
        """
        rotor = self._rotor
        elastic = slice(rotor.system.rigid, self._coordinates)
        section_loads = rotor.loads[CRACK_PORT, elastic]
        K, _ = rotor.system.matrices()
        motion_per_jump = np.linalg.solve(K[elastic, elastic], section_loads.T)
        f = self._probe[0, elastic] @ motion_per_jump
        D = rotor.stiffness[CRACK_PORT, CRACK_PORT] - section_loads @ motion_per_jump
        c = crack_compliance(self.domain.cracked(Cracks.of(self.z, depth)), 0)

        flexibility = self.receptance(0).real
        added = f @ c @ np.linalg.solve(np.eye(JUMPS) + D @ c, f)
        return float(1 / flexibility - 1 / (flexibility + added))

    def known_whirls(self, damper: float) -> Array:
        """The whirls of the intact rotor under the case's own loads, as (speeds, orders)."""
        return self._read([response.known for response in self._responses(damper)])

    def load_columns(self, damper: float) -> Array:
        """The intact rotor's whirls per real and imaginary unit of unbalance, and of any bow."""
        responses = self._responses(damper)
        loads = [[response.per_unbalance for response in responses]]
        if self.fits_bow:
            loads.append([response.per_bow for response in responses])
        columns = []
        for by_speed in loads:
            columns.append(self._read(by_speed))
            columns.append(self._read([1j * amplitudes for amplitudes in by_speed]))
        return np.array(columns)

    def predict(self, state: State, law: str) -> Array:
        """The whirls in m, as (speeds, orders), with a crack that breathes by the `law`.

        Raises:
            SolverError: If the harmonic balance finds no steady motion.
        """
        rotor = self._rotor
        case = self.domain.cracked(Cracks.of(self.z, state.depth), law)
        crack_alone = replace(
            rotor,
            laws=[crack_law(case, 0)],
            angles=np.array([state.angle]),
            stiffness=rotor.stiffness[CRACK_PORT, CRACK_PORT],
        )
        to_crack_loads = np.hstack([rotor.loads, -rotor.stiffness])[CRACK_PORT]
        by_speed = []
        for k, response in enumerate(self._responses(state.damper)):
            uncracked = (
                response.known
                + state.unbalance * response.per_unbalance
                + state.bow * response.per_bow
            )
            free_loads = uncracked @ to_crack_loads.T
            loads_per_jump = to_crack_loads @ response.per_jump
            jumps = solve_jumps(crack_alone, free_loads, loads_per_jump, self._last_jumps[k])
            self._last_jumps[k] = jumps
            by_speed.append(uncracked + np.einsum("nij,nj->ni", response.per_jump, jumps))
        return self._read(by_speed)

    def _read(self, by_speed: list[Array]) -> Array:
        """The probe's whirls at the measured orders, from the amplitudes at each speed."""
        whirls = []
        for amplitudes in by_speed:
            x, y = self._probe @ amplitudes.T
            whirls.append(whirls_of(x, y)[FEWEST_ORDERS + self.whirls.orders])
        return np.array(whirls)

    def _solve_responses(self, damper: float) -> list[_Response]:
        """The linear rotor at each speed, with that damper at the probe."""
        system = self._rotor.system
        damping = system.damping.copy()
        # The first of the damping matrices is the one that acts in the fixed axes.
        damping[0] += damper * self._modal_probe.T @ self._modal_probe
        rotor = replace(self._rotor, system=replace(system, damping=damping))
        return [self._response(rotor, speed) for speed in self.whirls.speeds]

    def _response(self, rotor: Ported, speed: float) -> _Response:
        """Solve the linear rotor at one `speed` in rad/s, under each load and each unit jump."""
        known, coordinates_per_jump = receptances(rotor, speed, FEWEST_ORDERS)
        orders, _, jumps = coordinates_per_jump.shape
        known = np.pad(known, ((0, 0), (0, jumps)))
        jumps_per_jump = np.broadcast_to(np.eye(jumps), (orders, jumps, jumps))
        per_jump = np.concatenate([coordinates_per_jump, jumps_per_jump], axis=1)

        # Unbalance and a bow turn with the shaft, so they act at order 1 alone.
        dynamic_stiffness = Dynamics(rotor.system, speed)(speed)
        per_unbalance = np.zeros_like(known)
        per_unbalance[1, : self._coordinates] = np.linalg.solve(
            dynamic_stiffness, speed**2 * self._turning_force
        )
        per_bow = np.zeros_like(known)
        if self.fits_bow:
            per_bow[1] = per_jump[1, :, BOW_PORT] @ self._turning_kink
        return _Response(known, per_unbalance, per_bow, per_jump[..., CRACK_PORT])

    @functools.cached_property
    def _turning_force(self) -> Array:
        """The amplitude of a unit force (cos θ, sin θ) in the plane of the first unbalance."""
        system = self._rotor.system
        along_x, along_y = system.sections([system.case.unbalance[0].position])[0, :2]
        return along_x - 1j * along_y

    @functools.cached_property
    def _turning_kink(self) -> Array:
        """The amplitude of the jumps at the bow's port that bow the shaft by 1 m at the probe."""
        bow_law = self._rotor.laws[-1]
        (kink,), _ = bow_law(np.zeros((1, JUMPS)))
        # TURN gives the change per angle about z, so this is the amplitude of a kink that turns.
        return kink - 1j * TURN @ kink
