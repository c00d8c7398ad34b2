"""The intact beam rotor, reduced once for all the places at which a crack is tried.

A port is a cut across the shaft, whose two sides may differ by three displacements and three
rotations: its jumps. A crack is a port, and so is a bow, which is a fixed kink that turns with the
shaft. The basis knows nothing of the crack. What its coordinates miss of a jump's static shape is
added to that port as a residual flexibility, so a new place costs one sparse solve.
"""

import functools

import numpy as np

from fesolve.analysis.periodic.porting import FEWEST_MODES
from fesolve.analysis.periodic.readings import stations
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.bearings import bearings
from fesolve.geometry import section_at
from fesolve.models.beam.structure import beam_jumps, beam_structure
from fesolve.models.registry import create_model
from fesolve.reduction.ports import Ported
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.structure import ABOUT_Y, ALONG_X, TURN

RESOLVED_ORDER = 4  # of the highest speed, up to which the modes are kept
JUMPS = 6  # at each port
CRACK_PORT = slice(0, JUMPS)
BOW_PORT = slice(JUMPS, 2 * JUMPS)
LATERAL = slice(0, 2)  # x and y, among a section's six motions
RUNOUT_POINTS = 9  # along the shaft, among which a bow's largest runout is sought


class ReducedShaft:
    """A rotor without cracks on a few dozen coordinates.

    Args:
        case: The rotor. Its unbalances mark the planes in which one may be sought.
        speeds: Those at which it will run, in rad/s.

    Attributes:
        system: Its matrices. They are exact for steady forces at the probe, in those planes and at
            the bearings, so that the bearings may be changed without a new reduction.
        probe: The probe's x and y per coordinate.
        turning_forces: For each plane, the amplitude of a unit force (cos θ, sin θ), in columns.
        kink: The amplitude of the jumps at the bow's port, for a largest runout of 1 m.
        bow_at_probe: The runout that the probe then reads at slow roll, in m.
        ports: For a z in m, the rotor with a port for a crack there and then one for a bow.
        probe_per_jump: For that z, what those ports' jumps add to the probe's x and y directly.
    """

    def __init__(self, case: Case, speeds: Array) -> None:
        self.case = case
        self._up_to = RESOLVED_ORDER * float(speeds.max())
        self.ports = functools.cache(self._ports)
        self.probe_per_jump = functools.cache(self._probe_per_jump)
        structure = beam_structure(case, hinged=False, up_to=self._up_to)
        self._supported = Supported(case, structure, speeds.mean())

        self.probe_z = stations(case)[0]
        places = np.array([self.probe_z, *case.positions("unbalance")])
        at_places = structure.sections(places).toarray().reshape(len(places), 6, -1)[:, LATERAL]
        at_bearings = [bearing.motions(structure)[LATERAL].toarray() for bearing in bearings(case)]
        at_bow = beam_jumps(case, np.array([case.length / 2]), up_to=self._up_to, hinged=False)
        self.system = reduce(
            self._supported,
            FEWEST_MODES,
            create_model(case, "beam").liquid,
            up_to=self._up_to,
            spinning=True,
            forces=np.vstack([*at_places, *at_bearings, at_bow.loads.toarray()]).T,
        )
        self.probe, *planes = at_places @ self.system.basis
        self.turning_forces = np.column_stack([x - 1j * y for x, y in planes])
        self.kink, self.bow_at_probe = self._unit_bow()

    def _ports(self, z: float) -> Ported:
        return self._ported_at(np.array([z, self.case.length / 2]))

    def _probe_per_jump(self, z: float) -> Array:
        return self.ports(z).added_motion(np.array([self.probe_z]))[0, LATERAL]

    def _ported_at(self, places: Array) -> Ported:
        """Ports whose stiffness is less by L A⁻¹ Lᵀ, as far as the basis V lacks it.

        L gives the loads on the ports, and A = K + σM is the dry rotor's shifted stiffness.
        """
        system = self.system
        jumps = beam_jumps(self.case, places, up_to=self._up_to, hinged=False)
        loads = jumps.loads @ system.basis
        whole = jumps.loads @ self._supported.solve(jumps.loads.T.toarray())
        # The coordinates are orthonormal in K + σM with the liquid's mass, which A lacks.
        on_basis = np.eye(len(system.mass)) - system.shift * (system.mass - system.dry_mass)
        residual = whole - loads @ np.linalg.solve(on_basis, loads.T)
        return Ported(
            system=system,
            forces=loads.T,
            loads=loads,
            stiffness=jumps.stiffness - residual,
            preload=np.zeros(len(loads)),
            laws=[],
            angles=np.zeros(len(places)),
            loss=np.array([section_at(self.case, z).material.loss_factor for z in places]),
            added_motion=jumps.sections,
        )

    def _unit_bow(self) -> tuple[Array, float]:
        """Return `kink` and `bow_at_probe`."""
        system = self.system
        rotor = self._ported_at(np.array([self.case.length / 2]))
        unit_jump = np.eye(JUMPS)[ABOUT_Y]
        held = slice(system.rigid, None)
        stiffness, _ = system.matrices(self._supported.speed)
        q = np.zeros(len(system.mass))
        q[held] = np.linalg.solve(stiffness[held, held], (rotor.forces @ unit_jump)[held])

        z = [self.probe_z, *np.linspace(0, self.case.length, RUNOUT_POINTS)]
        runout = rotor.sections(z)[:, ALONG_X] @ np.concatenate([q, unit_jump])
        largest = runout[np.abs(runout).argmax()]
        # TURN gives the change per angle about z, so this is the amplitude of a kink that turns.
        return (unit_jump - 1j * TURN @ unit_jump) / largest, float(runout[0] / largest)
