"""The overhung rotor of Yadao 2016: one mass on a cantilever's spring."""

from dataclasses import replace

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.geometry import Section, Strip
from fesolve.geometry.inertia import whirling_mass
from fesolve.models.lumped.plane import Hinge, ShapeModel

# The share of a cantilever's mass that, put at its tip, gives its first frequency: 3/1.8751⁴.
TIP_SHARE = 0.2427
# The share that its static curve would give: the mean of that curve's square.
STATIC_SHARE = 33 / 140
# The means along the shaft of the products of 1, t and the static curve, where t = z/L.
SHAPE_PRODUCTS = np.array([[1, 1 / 2, 3 / 8], [1 / 2, 1 / 3, 11 / 40], [3 / 8, 11 / 40, TIP_SHARE]])
# The disc's far face must lie at least this part of the shaft's length from the clamp.
NEAREST_DISC = 0.9


def is_overhung(case: Case) -> bool:
    """Whether the only support is a clamp at one end."""
    if len(case.support) != 1:
        return False
    support = case.support[0]
    return support.kind == "clamped" and support.position in (0, case.length)


def overhung_rotor(case: Case, section: Section, hinges: list[Hinge]) -> ShapeModel:
    """The mass m_disc + 0.2427 m_shaft on the spring k, where 1/k = L³/3EI + Σ c (L − z)².

    L reaches from the clamp to the disc's far face, and each crack stands z from the clamp. The
    three shapes are the clamp's shift, its tilt, and the static curve t² (3 − t)/2 with t = z/L.
    The clamp holds the first two, which serve to find its reactions.
    """
    near_face, length = _overhang(case)
    clamp = case.support[0].position
    direction = 1 if clamp == 0 else -1  # along z, from the clamp to the disc

    def shapes(z: Array) -> tuple[Array, Array]:
        distance = _from_clamp(case, z)
        t = np.where(distance >= near_face, 1.0, distance / length)  # the disc moves as the tip
        ones = np.ones_like(t)
        values = [ones, direction * length * t, t**2 * (3 - t) / 2]
        slopes = [np.zeros_like(t), ones, direction * t * (3 - 1.5 * t) / length]
        return np.column_stack(values), np.column_stack(slopes)

    spring = np.linalg.inv(_tip_flexibility(case, section, hinges, length))
    static_curve_only = np.diag([0.0, 0.0, 1.0])
    return ShapeModel(
        shapes=shapes,
        stiffness=np.kron(spring, static_curve_only),
        mass=_mass(case, section, length, direction),
        polar=np.zeros((3, 3)),
        shift=np.array([1.0, 0.0, 0.0]),
        tilt=np.array([clamp, 1.0, 0.0]),
    )


def overhung_strips(case: Case) -> list[Strip]:
    """The wet strips, weighted so that the liquid's force is that of Yadao 2016.

    That force is m_disc H(R_disc) + 0.2427 m_shaft H(R) times the acceleration, with H the fluid
    function and m the displaced masses. The static curve alone would give the shaft 33/140.
    """
    bare_shaft = case.model_copy(update={"disc": ()})
    shaft_radius = case.shaft[0].outer[0]
    shaft = [
        replace(strip, width=strip.width * TIP_SHARE / STATIC_SHARE)
        for strip in geometry.wet_strips(bare_shaft)
    ]
    disc = [strip for strip in geometry.wet_strips(case) if strip.radius > shaft_radius]
    return shaft + disc


def _from_clamp(case: Case, z: Array | float) -> Array:
    return np.abs(np.asarray(z) - case.support[0].position)


def _overhang(case: Case) -> tuple[float, float]:
    """The distances in m from the clamp to the near and the far face of the disc."""
    if not case.disc:
        return case.length, case.length
    faces = np.clip(case.disc[0].span, 0, case.length)
    near, far = np.sort(_from_clamp(case, faces))
    if len(case.disc) > 1 or far < NEAREST_DISC * case.length:
        raise OutOfReach(
            "the overhung model needs one disc, at the free end. Use the beam.", "disc"
        )
    return near, far


def _tip_flexibility(case: Case, section: Section, hinges: list[Hinge], length: float) -> Array:
    """The 2 × 2 from the force at the tip to its deflection, along x and y, in m/N."""
    rigidity = section.material.youngs_modulus * section.second_moment
    flexibility = length**3 / (3 * rigidity) * np.eye(2)
    for hinge in hinges:
        arm = np.maximum(length - _from_clamp(case, hinge.position), 0)
        flexibility += hinge.compliance * arm**2
    return flexibility


def _mass(case: Case, section: Section, length: float, direction: int) -> Array:
    """The 3 × 3 mass of the shaft up to `length`, and of all that moves with its tip."""
    mass_per_length = section.material.density * section.area
    beyond_disc = mass_per_length * (case.length - length)
    tip_mass = sum(whirling_mass(case, disc) for disc in case.disc) + beyond_disc
    at_tip = np.array([1, direction * length, 1])  # each shape's value
    return (mass_per_length * length * SHAPE_PRODUCTS + tip_mass) * np.outer(at_tip, at_tip)
