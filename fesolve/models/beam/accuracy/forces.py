"""The forces that keep a beam in the shape of each of its modes."""

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.elements import FIRST_NODE, SECOND_NODE
from fesolve.models.beam.motions import transposed
from fesolve.models.beam.slabs import HAIR
from fesolve.models.beam.structure import BeamStructure
from fesolve.structure import transport


class PointLoads:
    """Six loads, for each of several modes, at each of some sections.

    Attributes:
        z: The sections in m, in rising order.
        loads: An array (sections, 6, modes) in N and N m.
    """

    def __init__(self, z: Array, loads: Array) -> None:
        order = np.argsort(z)
        self.z = z[order]
        self.loads = loads[order]
        about_origin = transposed(transport(self.z)) @ self.loads
        nothing = np.zeros((1, *loads.shape[1:]))
        # Entry i is the sum of load i and all later ones, about z = 0.
        sums_from_the_end = np.cumsum(about_origin[::-1], axis=0)[::-1]
        self._from_each_on = np.concatenate([sums_from_the_end, nothing])

    def beyond(self, z: Array, about: Array) -> Array:
        """The sum of the loads that stand beyond each z, with moments `about` these places."""
        first = np.searchsorted(self.z, z, side="right")
        return transposed(transport(-about)) @ self._from_each_on[first]

    def on_stations(self, stations: Array) -> Array:
        """The loads between the first and the last station, each shared by the two beside it."""
        inside = (stations[0] <= self.z) & (self.z <= stations[-1])
        numbers = np.arange(len(stations))
        place = np.interp(self.z[inside], stations, numbers)
        shares = np.maximum(1 - np.abs(place - numbers[:, None]), 0)
        return np.tensordot(shares, self.loads[inside], axes=1)


class ModeForces:
    """All that acts on the beam in each mode: the slices' inertia, and what else balances K u.

    That rest is the force of the supports, the rigid discs, the liquid and the spin. So none of
    those need be known here.

    Args:
        beam: The structure.
        unknowns: The modes u, in columns.
        omega: Their frequencies in rad/s.

    Attributes:
        elements: The beam's elements, with its slices.
        motions: Those of the slices: (slices, 6, modes).
        inertial: ω² times each slice's inertia and motion.
        on_mass: The loads that are spread over a whole section, discs included.
        on_shaft: The loads of supports and rigid discs, which act on the shaft alone.
    """

    def __init__(self, beam: BeamStructure, unknowns: Array, omega: Array) -> None:
        self.beam = beam
        self.omega = omega
        inertia = beam.inertia
        self.elements = inertia.elements
        slices = self.elements.slices
        nodes = beam.plan.nodes
        at_nodes = unknowns.reshape(len(nodes), 6, -1)
        of_elements = np.concatenate([at_nodes[:-1], at_nodes[1:]], axis=1)
        self.motions = inertia.slice_shapes @ of_elements[slices.element]
        self.inertial = omega**2 * inertia.of_slices[:, :, None] * self.motions

        # What K u holds at each node besides the slices' inertia.
        of_slices = transposed(inertia.slice_shapes) @ self.inertial
        on_elements = self.elements.gather(of_slices, slices.element)
        rest = (beam.stiffness @ unknowns).reshape(at_nodes.shape)
        rest[:-1] -= on_elements[:, FIRST_NODE]
        rest[1:] -= on_elements[:, SECOND_NODE]

        is_held = self._held_nodes()
        free = nodes[~is_held]
        in_heavier_side = free + 2 * HAIR * beam.plan.slabs.heavier_side(free)
        self.on_shaft = PointLoads(nodes[is_held], rest[is_held])
        self.on_mass = PointLoads(
            np.concatenate([slices.z, np.clip(in_heavier_side, 0, nodes[-1])]),
            np.concatenate([self.inertial, rest[~is_held]]),
        )

    def section_loads(self, z: Array, about: Array | None = None) -> Array:
        """The loads that pass through the section at each z: (z, 6, modes).

        Their moments are taken at z, unless other places are given to take them `about`.
        """
        about = z if about is None else about
        return self.on_mass.beyond(z, about) + self.on_shaft.beyond(z, about)

    def _held_nodes(self) -> Array:
        """Whether each node is the nearest to a support or to a rigid disc."""
        case = self.beam.plan.slabs.case
        nodes = self.beam.plan.nodes
        rigid_discs = [disc.position for disc in case.discs if disc.rigid]
        places = case.positions("support", "seal") + rigid_discs
        is_held = np.zeros(len(nodes), dtype=bool)
        for z in places:
            is_held[np.abs(nodes - z).argmin()] = True
        return is_held
