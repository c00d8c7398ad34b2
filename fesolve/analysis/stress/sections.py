"""The force, moment and torque on each section of the shaft, from the beam's elements.

They are the six loads that the shaft beyond a section puts on the shaft before it, in fixed axes. So
a tension is positive, and so is a torque that is applied about +z at the far end.
"""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.elements import FIRST_NODE, SECOND_NODE
from fesolve.models.beam.motions import transposed
from fesolve.models.beam.structure import BeamStructure
from fesolve.parts.units import GRAVITY
from fesolve.reduction.system import System
from fesolve.structure import ALONG_X, ALONG_Z, transport


@dataclass(frozen=True, eq=False)
class SectionLoads:
    """The loads at both ends of each element, which differ at a node where something acts.

    Attributes:
        nodes: The z of the elements' ends, in m.
        ends: In N and N·m, real or complex: (elements, 2, 6).
    """

    nodes: Array
    ends: Array

    def at(self, z: Array) -> Array:
        """The six loads at each z in m, linear within an element. At a node they are the next one's."""
        element = np.searchsorted(self.nodes[1:-1], z, side="right")
        lengths = np.diff(self.nodes)
        along = (z - self.nodes[element]) / lengths[element]
        along = along.clip(0, 1)[:, None]
        return (1 - along) * self.ends[element, 0] + along * self.ends[element, 1]

    @property
    def places(self) -> Array:
        """The z of each of the `ends`: (elements, 2)."""
        return np.column_stack([self.nodes[:-1], self.nodes[1:]])

    def with_loads(self, positions: list[float], loads: Array) -> "SectionLoads":
        """Add some `loads` (positions, 6), which balance each other, at their `positions` in m.

        Each section before a load carries that load, and the moment of its force about the section.
        """
        ends = self.ends.copy()
        middles = self.places.mean(axis=1)
        for z, load in zip(positions, loads):
            is_before = middles < z
            ends[is_before] += transposed(transport(z - self.places[is_before])) @ load
        return replace(self, ends=ends)


def steady_loads(system: System, q: Array) -> SectionLoads:
    """The loads in a beam `system` with the static coordinates `q`."""
    case = system.case
    gravity = np.zeros(6)
    if case.orientation == "horizontal":
        gravity[ALONG_X] = GRAVITY
    elif case.prestress:
        gravity[ALONG_Z] = GRAVITY
    return _section_loads(system, q, gravity, 0.0)


def vibrating_loads(system: System, q: Array, omega: float) -> SectionLoads:
    """The complex amplitudes of the loads, if a beam `system` moves as Re(q exp(iωt))."""
    return _section_loads(system, q, np.zeros(6), omega)


def _section_loads(system: System, q: Array, gravity: Array, omega: float) -> SectionLoads:
    """The loads at each element's ends: its K u, less what its own weight and inertia put there.

    Args:
        system: The reduced beam.
        q: Its coordinates.
        gravity: The acceleration of gravity in m/s², as a section's six motions.
        omega: The frequency of the motion in rad/s, which is 0 for a static one.
    """
    structure = system.structure
    assert isinstance(structure, BeamStructure)
    inertia = structure.inertia
    elements = inertia.elements
    by_node = (system.basis @ q).reshape(-1, 6)
    motions = np.hstack([by_node[:-1], by_node[1:]])[:, :, None]
    elastic = transposed(elements.deformation) @ elements.end_loads @ motions

    element = elements.slices.element
    accelerations = gravity[:, None] + omega**2 * inertia.slice_shapes @ motions[element]
    on_slices = inertia.of_slices[:, :, None] * accelerations
    body_loads = elements.gather(transposed(inertia.slice_shapes) @ on_slices, element)

    on_ends = (elastic - body_loads)[:, :, 0]
    ends = np.stack([-on_ends[:, FIRST_NODE], on_ends[:, SECOND_NODE]], axis=1)
    return SectionLoads(elements.nodes, ends)
