"""A liquid's force on the rotor for any frequency and viscosity, from the solved flow."""

import functools

import numpy as np
from scipy import linalg

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.liquid.flow import Flow, Harmonic, flow_in
from fesolve.elements.liquid.flow_swirl import FlowSwirl
from fesolve.elements.liquid.impedance import Impedance, Liquid
from fesolve.elements.liquid.swirl import Swirl
from fesolve.parts.substances import Fluid

OPEN_WATER = 200  # how far it is meshed, in radii of the rotor


def flow_around(case: Case) -> Flow:
    """The flow round the wet part of a rotor."""
    wet = geometry.merged(geometry.wet_outline(case))
    return flow_in(geometry.tank(case, OPEN_WATER), tuple(wet))


def viscous_liquid(fluid: Fluid, flow: Flow) -> Liquid:
    """The force of a `fluid` that moves as the `flow` does.

    Its impedance is Z = ρ s M + ρν D + Σ c cᵀ ρν s λ / (s + νλ), for a motion exp(st), the density ρ
    and the kinematic viscosity ν. M, D, λ and c are a harmonic's mass, drag, rates and weights.
    The first term is the inertia and the rest is the drag, which the "acoustic" model leaves out.
    """
    axisymmetric, lateral = flow.harmonics
    coordinates = np.eye(2 * len(lateral.mass) + len(axisymmetric.mass))
    along_x, along_y, about_axis = flow.split(coordinates)

    lateral_inertia = _matrix_root(lateral.mass)
    inertia = Impedance(
        x=lateral_inertia @ along_x,
        y=lateral_inertia @ along_y,
        axisymmetric=_matrix_root(axisymmetric.mass) @ about_axis,
        lateral_law=functools.partial(_inertia_law, fluid, lateral),
        axisymmetric_law=functools.partial(_inertia_law, fluid, axisymmetric),
    )
    drag = None
    if fluid.nu and fluid.model == "viscous":
        lateral_drag = _drag_terms(lateral)
        swirl = Swirl(along_x + 1j * along_y, about_axis, FlowSwirl(fluid, flow))
        drag = Impedance(
            x=lateral_drag @ along_x,
            y=lateral_drag @ along_y,
            axisymmetric=_drag_terms(axisymmetric) @ about_axis,
            lateral_law=functools.partial(_drag_law, fluid, lateral),
            axisymmetric_law=functools.partial(_drag_law, fluid, axisymmetric),
            swirl=swirl if fluid.swirl else None,
        )
    # A closed liquid resists the change ΔV of its volume with the energy ρc² ΔV² / 2V.
    volume = sum(ring.volume for ring in flow.tank.rings)
    volume_change = axisymmetric.flux @ about_axis
    squeeze = volume_change * fluid.c * np.sqrt(fluid.density / volume)
    return Liquid(flow.wall, inertia, drag, squeeze, flow)


def _inertia_law(fluid: Fluid, harmonic: Harmonic, s: complex, _speed: float) -> Array:
    """ρs for each row of the root of M."""
    return np.full(len(harmonic.mass), fluid.density * s)


def _drag_terms(harmonic: Harmonic) -> Array:
    """The rows of the root of D, and then the c."""
    return np.vstack([_matrix_root(harmonic.drag), harmonic.weights])


def _drag_law(fluid: Fluid, harmonic: Harmonic, s: complex, _speed: float) -> Array:
    """ρν for each row of the root of D, and then ρν s λ / (s + νλ) for each c."""
    steady = np.ones(len(harmonic.drag))
    unsteady = s * harmonic.rates / (s + fluid.nu * harmonic.rates)
    return fluid.density * fluid.nu * np.concatenate([steady, unsteady])


def _matrix_root(matrix: Array) -> Array:
    """G with GᵀG = matrix. What rounding has left below zero is dropped."""
    values, vectors = linalg.eigh(matrix)
    return np.sqrt(np.maximum(values, 0))[:, None] * vectors.T
