"""Cracks as jumps in the round rotor, so that they can turn and breathe in fixed axes.

A jump d is a rigid motion of the metal beyond a section against the metal before it. It is imposed
on the layer of cells on one side, as a field ψ that is that motion at the section's nodes and zero
at all others. With K⁺ the stiffness of that layer, the energy of u + ψ d gives the section's loads

    −ψᵀK⁺ (u + ψ d)

The jump under those loads is the crack's compliance, which comes from its zone. A keyway or a hole
is a row of such jumps, which are always open.
"""

import itertools

import numpy as np
from scipy import sparse

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.models.fourier.body import ON_A_PLANE
from fesolve.models.fourier.discretisation import active_harmonics, mesh_body
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.rounding import to_nanometres
from fesolve.models.fourier.structure import fourier_structure
from fesolve.models.fourier.survey import survey
from fesolve.structure import Jumps, Structure

FEWEST_MODES = 6  # that the mesh resolves, however slowly the shaft turns
LAYER = 0.04  # radii; the layer is thin, so that no load acts within it


def layer_of(case: Case, z: float) -> tuple[float, float]:
    """The first and last z of the layer that takes a jump at z. It lies on the slimmer side."""
    outline = geometry.outline(case)
    thickness = LAYER * geometry.section_at(case, z).outer

    def largest_radius(first: float, last: float) -> float:
        return max(max(ring.outer) for ring in geometry.overlapping(outline, first, last))

    if largest_radius(z - thickness, z) < largest_radius(z, z + thickness):
        return to_nanometres(z - thickness), z
    return z, to_nanometres(z + thickness)


def ported_structure(case: Case, positions: list[float], up_to: float) -> tuple[Structure, Jumps]:
    """The round rotor up to `up_to` rad/s, and how it takes a jump at each of some `positions`."""
    # The liquid is round too, so nothing drives a harmonic above 1.
    omega = survey(case, FEWEST_MODES, up_to, has_cavity=False).omega
    planes = [z for position in positions for z in layer_of(case, position)]
    body = mesh_body(case, omega, planes)
    rotor = HarmonicRotor(body, active_harmonics(body, everywhere=1))
    return fourier_structure(rotor, zones=[]), _section_jumps(rotor, positions)


def _section_jumps(rotor: HarmonicRotor, positions: list[float]) -> Jumps:
    """The loads, the stiffness and the sections' motions of a unit jump at each z in m."""
    layers = [_Layer(rotor, z) for z in positions]
    no_rows = sparse.csr_array((0, rotor.space.size))  # a rotor may have no jump at all

    stiffness = np.zeros((len(layers), 6, len(layers), 6))
    for (i, one), (j, other) in itertools.product(enumerate(layers), repeat=2):
        stiffness[i, :, j] = one.stiffness_with(other)

    def sections(z: Array) -> Array:
        no_columns = np.zeros((len(z), 6, 0))
        motions = [layer.motion(z) for layer in layers]
        return np.concatenate([no_columns, *motions], axis=2)

    return Jumps(
        loads=sparse.vstack([no_rows, *(layer.loads for layer in layers)], format="csr"),
        stiffness=stiffness.reshape(6 * len(layers), 6 * len(layers)),
        sections=sections,
    )


class _Layer:
    """The cells that touch the section at `z` from one side, and the jump's field ψ in them."""

    def __init__(self, rotor: HarmonicRotor, z: float) -> None:
        self._rotor = rotor
        self._z = z
        self._span = layer_of(rotor.case, z)
        self._is_beyond = self._span[0] == z
        unknowns, stiffness = rotor.stiffness_between(*self._span)
        heights = rotor.body.plane.nodes[rotor.space.node_of_unknown, 1]
        in_section = np.abs(heights - z) < ON_A_PLANE
        sign = 1 if self._is_beyond else -1
        self._field = sign * in_section[:, None] * rotor.rigid_motions_about(z)

        forces = np.zeros_like(self._field)
        forces[unknowns] = stiffness @ self._field[unknowns]
        self.loads: Sparse = sparse.csr_array(-forces.T)

    def stiffness_with(self, other: "_Layer") -> Array:
        """ψᵀK ψ′ over the cells that two layers share, as those of a crack and a bow may."""
        first = max(self._span[0], other._span[0])
        last = min(self._span[1], other._span[1])
        if first >= last:
            return np.zeros((6, 6))
        unknowns, stiffness = self._rotor.stiffness_between(first, last)
        return self._field[unknowns].T @ (stiffness @ other._field[unknowns])

    def motion(self, z: Array) -> Array:
        """ψ on the sections at some z: (z, 6, 6). What stands at the crack is before it."""
        first, last = self._span
        in_layer = (first < z) & (z <= last)
        motion = np.zeros((len(z), 6, 6))
        rows = self._rotor.sections(z[in_layer])
        motion[in_layer] = (rows @ self._field).reshape(-1, 6, 6)
        return motion
