"""The swirl on the half-plane. Velocities are in units of the viscosity, as the solvers have them."""

import math
from dataclasses import replace

import numpy as np
import pyvista
from pytest import approx
from rotors import rod

import fesolve
from fesolve import geometry
from fesolve.elements.liquid import swirl_levels
from fesolve.elements.liquid.swirl_levels import SwirlLevels
from fesolve.elements.liquid.swirl_projection import swirl_stiffness
from fesolve.validation.swirl import WHIRLS, shaft_in_annulus

R, HUB, WIDTH = 0.05, 0.005, 0.004


def disc_in_a_box(clearance, vessel_radius, reynolds):
    """A disc on a short shaft that ends half way to the lid and to the floor."""
    length = WIDTH + clearance
    box = {"surface": -clearance / 2, "floor": length + clearance / 2, "lid": True}
    water = {"name": "water", "vessel_diameter": 2 * vessel_radius} | box
    disc = {"position": length / 2, "diameter": 2 * R, "width": WIDTH}
    case = rod(length, 2 * HUB, disc=[disc], fluid=water)
    wet = tuple(geometry.merged(geometry.wet_outline(case)))
    return SwirlLevels(geometry.tank(case, far=0), wet, reynolds / R**2)


def test_a_shaft_in_an_annulus(tmp_path):
    """Its whirls are a separate calculation's, and its torque and steady flow are Couette's."""
    result = fesolve.modal(
        shaft_in_annulus(), model="beam", modes=2, speed="150 rad/s", output=tmp_path
    )
    for mode in result.modes[-2:]:
        hz, damping = WHIRLS[mode.whirl]
        assert mode.frequency_hz == approx(hz, rel=0.01)
        assert mode.damping_ratio == approx(damping, rel=0.03)

    a, b, speed = 0.01, 0.015, 150
    (flow,) = result.swirl
    couette = 4 * math.pi * 900 * 2e-4 * speed * a**2 / (1 - (a / b) ** 2) * 1.6
    assert flow.drag_torque_n_m == approx(couette, rel=0.01)
    assert (flow.regime, result.warnings) == ("laminar", [])

    steady = pyvista.read(tmp_path / "swirl.vtu")
    x, y, z = steady.points.T
    middle = np.abs(z - 0.8) < 0.4
    turning = (b**2 / (x**2 + y**2) - 1) / ((b / a) ** 2 - 1)
    assert steady["turning"][middle] == approx(turning[middle], abs=2e-3)
    assert steady["velocity"][middle, 1] == approx(
        (speed * turning * x)[middle], abs=0.005 * speed * a
    )


def test_the_torque_on_an_enclosed_disc():
    """Between close walls the shear is μΩr/h on each face (Daily & Nece's first regime)."""
    clearance = 0.002
    levels = disc_in_a_box(clearance, 1.2 * R, reynolds=100)
    steady = levels.steady(0)
    inner, outer = 0.3 * R, 0.8 * R
    r = levels.space.nodes[:, 0]

    def window(r):
        return np.maximum((r - inner) * (outer - r), 0) ** 2

    torque = levels.steady_solver.torques(steady) @ window(r)
    r = np.linspace(inner, outer, 1001)
    on_a_face = np.trapezoid(steady.spin * r / clearance * r * window(r) * 2 * np.pi * r, r)
    assert torque == approx(2 * on_a_face, rel=0.02)


def test_shaking_the_vessel_with_the_rotor_leaves_only_buoyancy(monkeypatch):
    """Seen from the vessel the flow is then the steady one, so swirl adds no force at all.

    The mesh is made to move otherwise than the walls, so that the terms of its motion must cancel.
    On the usual mesh they leave about 3 %, by the luck of its triangles, so this one is finer.
    """
    monkeypatch.setattr(swirl_levels, "FIRST_LAYER", swirl_levels.FIRST_LAYER / 4)
    monkeypatch.setattr(swirl_levels, "cached", lambda _kind, _key, solve: solve())
    pumping_disc = disc_in_a_box(clearance=0.04, vessel_radius=1.6 * R, reynolds=150)
    space = pumping_disc.space
    wall = np.zeros((len(space.nodes), 3, 2))
    wall[space.on_rotor, 0, 0] = 1
    wall[~space.free_unknowns(1)[:, 0], 0, 1] = 1
    harmonic = pumping_disc.harmonic(1, wall)
    rotor_alone, together = harmonic.mesh_motion.T
    # The first column's sideways motion falls from 1 on the rotor to 0 on the vessel's side.
    share = rotor_alone[::3]
    distorted = together * np.repeat(1 - 2 * share * (1 - share), 3)
    harmonic = replace(harmonic, mesh_motion=np.column_stack([rotor_alone, distorted]))

    stiffness = swirl_stiffness(harmonic, pumping_disc.steady(0))
    for whirl in (-1, 0.3, 1, 3):
        of_rotor_alone, of_both = stiffness(1j * whirl)[0]
        assert abs(of_both) < 0.03 * abs(of_rotor_alone)


def test_a_slow_twist_meets_the_slope_of_the_steady_torque():
    pumping_disc = disc_in_a_box(clearance=0.04, vessel_radius=1.6 * R, reynolds=150)
    space = pumping_disc.space
    wall = np.zeros((len(space.nodes), 3, 1))
    wall[space.on_rotor, 1, 0] = space.nodes[space.on_rotor, 0]
    harmonic = pumping_disc.harmonic(0, wall)
    steady = pumping_disc.steady(0)
    solver = pumping_disc.steady_solver
    spins = steady.spin * np.array([0.95, 1.05])
    slope = np.diff([solver.torques(solver.solve(spin, steady)).sum() for spin in spins]) / np.diff(
        spins
    )

    slow = 1e-4j
    by_swirl = swirl_stiffness(harmonic, steady)(slow).item() / (slow * steady.spin)
    assert by_swirl.real == approx(slope.item() - harmonic.at_rest.drag.item(), rel=0.05)
