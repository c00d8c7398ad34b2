"""The steady torque with which the liquid resists the spin."""

import math

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.liquid.bulk_flow import turbulent_core
from fesolve.elements.liquid.flow_swirl import FlowSwirl, Level
from fesolve.elements.liquid.regime import Gaps, turbulent_share
from fesolve.elements.liquid.swirl import Swirl
from fesolve.geometry import Ring
from fesolve.parts.substances import Fluid

# One face of a free disc takes these times ρΩ²R⁵ and a power of Re = ΩR²/ν: in creeping flow, with
# a laminar layer, and with a turbulent one (von Kármán 1921; Schlichting, Boundary-Layer Theory).
FREE_DISC = ((16 / 3, -1.0), (3.87 / 4, -0.5), (0.146 / 4, -0.2))  # (factor, power)


def drag_torque(case: Case, swirl: Swirl, speed: float) -> float:
    """The drag torque in N m at `speed` in rad/s.

    It is that of the solved flow while this is laminar, and else the estimate by strips.
    """
    law = swirl.law
    by_strips = torque_by_strips(case, speed)
    if not isinstance(law, FlowSwirl) or law.turbulent_share(speed) == 1:
        return by_strips

    laminar = sum(weight * _level_torque(case, level) for weight, level in law.levels(speed))
    share = law.turbulent_share(speed)
    return float((1 - share) * laminar + share * by_strips)


def _level_torque(case: Case, level: Level) -> float:
    """The torque in N m of one solved level.

    If the steady flow converged only at a lower speed, its torque is scaled up from there in the
    same ratio as the laminar estimate by strips.
    """
    fluid = case.fluid
    assert fluid is not None
    torque = fluid.density * fluid.nu**2 * level.torque
    if level.solved_spin < level.spin:
        torque *= torque_by_strips(case, fluid.nu * level.spin, is_laminar=True)
        torque /= torque_by_strips(case, fluid.nu * level.solved_spin, is_laminar=True)
    return torque


def torque_by_strips(case: Case, speed: float, is_laminar: bool = False) -> float:
    """The drag torque in N m at `speed` in rad/s: endless cylinders, and the faces of free discs.

    A cylinder of radius a in a vessel of radius b bears Couette's shear stress 2μΩ/(1 − a²/b²), or
    that of the turbulent core, unless the flow `is_laminar` whatever its speed.
    """
    fluid = case.fluid
    assert fluid is not None
    strips = geometry.wet_strips(case)
    radius = np.array([strip.radius for strip in strips])
    width = np.array([strip.width for strip in strips])
    gaps = Gaps(radius, width, (fluid.vessel_diameter or math.inf) / 2)

    laminar = 2 * fluid.nu * speed / (1 - (radius / gaps.vessel_radius) ** 2)
    turbulent = turbulent_core(gaps, speed, fluid.nu).wall_stress
    share = 0.0 if is_laminar else turbulent_share(speed / fluid.nu, gaps.turbulent_from)
    stress = fluid.density * ((1 - share) * laminar + share * turbulent)
    on_sides = np.sum(stress * 2 * np.pi * radius**2 * width)

    before, after = _face_radii(fluid, geometry.wet_outline(case))
    on_faces = np.abs(_free_face(fluid, after, speed) - _free_face(fluid, before, speed)).sum()
    return float(on_sides + on_faces)


def _face_radii(fluid: Fluid, wet: list[Ring]) -> tuple[Array, Array]:
    """The outer radius just before and just after each end of the `wet` rings, in m.

    Where the two differ, the rotor has an annular face. An end of the rotor within the liquid is a
    face from the radius 0. Where the rotor passes through the surface or the floor, it has none.
    """
    top, bottom = fluid.span
    first = 0.0 if wet[0].z0 > top else wet[0].outer[0]
    last = 0.0 if wet[-1].z1 < bottom else wet[-1].outer[1]
    before = [first, *(ring.outer[1] for ring in wet)]
    after = [*(ring.outer[0] for ring in wet), last]
    return np.array(before), np.array(after)


def _free_face(fluid: Fluid, radius: Array, speed: float) -> Array:
    """The torque on one face of a free disc, in N m. The largest of its three laws holds."""
    reynolds_per_area = speed / fluid.nu
    laws = [
        factor * reynolds_per_area**power * radius ** (5 + 2 * power) for factor, power in FREE_DISC
    ]
    return fluid.density * speed**2 * np.max(laws, axis=0)
