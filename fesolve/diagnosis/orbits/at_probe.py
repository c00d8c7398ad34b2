"""A beam rotor as its probe sees it: a mass on a spring, of which a crack takes a part away."""

import numpy as np

from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.orbits.linear import LinearRotor
from fesolve.diagnosis.orbits.machine import Machine
from fesolve.diagnosis.orbits.shaft import CRACK_PORT, JUMPS
from fesolve.diagnosis.orbits.trial import Trial
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.fracture.compliance import crack_compliance
from fesolve.structure import ABOUT_X, ABOUT_Z


def receptance(rotor: LinearRotor, omega: float) -> complex:
    """The probe's motion along x per force there, in m/N, at `omega` with the shaft at rest."""
    along_x = rotor.shaft.probe[0]
    (stiffness,) = rotor.stiffnesses(0.0, np.array([omega]))
    return complex(along_x @ np.linalg.solve(stiffness, along_x)) / rotor.stiffening


def probe_machine(rotor: LinearRotor) -> Machine:
    """The Laval rotor with the probe's stiffness and sag, and the mode that it sees most."""
    system = rotor.shaft.system
    probe = rotor.shaft.probe
    mode = system.rigid + int(np.abs(probe[0, system.rigid :]).argmax())
    omega_squared = 1 / system.mass[mode, mode] - system.shift
    stiffness = 1 / receptance(rotor, 0.0).real
    x, y = probe @ solve_static(system, rotor.speeds.mean())
    return Machine.of_one_mass(stiffness / omega_squared, stiffness, sag=x + 1j * y)


def stiffness_loss(trial: Trial, depth: float) -> float:
    """Δk at the probe in N/m, with the trial's crack at that a/D and wide open.

    A unit force at the probe puts the loads f on the section. A crack of compliance c, across
    which the rotor has the stiffness D, adds Δh = fᵀ c (I + D c)⁻¹ f to the flexibility h.
    Then Δk = 1/h − 1/(h + Δh).
    """
    rotor = trial.rotor
    ports = rotor.shaft.ports(trial.z)
    along_x = rotor.shaft.probe[0]
    section_loads = ports.loads[CRACK_PORT]
    flexibility = np.linalg.inv(rotor.stiffnesses(0.0, np.zeros(1))[0].real)
    motion_per_jump = flexibility @ section_loads.T
    within_element = rotor.shaft.probe_per_jump(trial.z)[0, CRACK_PORT]
    f = along_x @ motion_per_jump + within_element
    D = ports.stiffness[CRACK_PORT, CRACK_PORT] - section_loads @ motion_per_jump
    c = crack_compliance(trial.domain.cracked(Cracks.of(trial.z, depth)), 0)

    h = along_x @ flexibility @ along_x
    added = f @ c @ np.linalg.solve(np.eye(JUMPS) + D @ c, f)
    return float(rotor.stiffening * (1 / h - 1 / (h + added)))


def per_turning_load(rotor: LinearRotor, whirls: Whirls, damper: float) -> list[Array]:
    """The probe's whirls per unit of a load that turns at each order, as (speeds, orders).

    There is one array for a force at the probe, and one for a moment at each end of the shaft.
    """
    system = rotor.shaft.system
    first_end, last_end = system.sections([0.0, system.case.length])[:, ABOUT_X:ABOUT_Z]
    found = []
    for along_x, along_y in (rotor.shaft.probe, first_end, last_end):
        senses = np.column_stack([along_x - 1j * along_y, along_x + 1j * along_y])
        motions = np.moveaxis(rotor.per_load(senses, damper), -1, 0)
        forward, backward = whirls.from_series(motions)
        found.append(np.where(whirls.orders > 0, forward, backward))
    return found
