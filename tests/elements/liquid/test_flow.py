"""The solved flow against closed forms. Z is force per velocity."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import CLAMP, example, hz, rod

import fesolve
from fesolve.elements.liquid.strip import fluid_function, twist_function
from fesolve.elements.liquid.viscous import flow_around, viscous_liquid
from fesolve.elements.liquid.wall import wall_motions
from fesolve.models.beam.structure import beam_structure

RHO, NU, R = 1000.0, 1e-5, 0.01
OIL = {"density": RHO, "kinematic_viscosity": NU, "sound_speed": 1500}


def impedance(case):
    """Z(s) for the six rigid motions."""
    liquid, structure = viscous_liquid(case.fluid, flow_around(case)), beam_structure(case)
    motions = liquid.wall(structure) @ structure.rigid_motions
    return lambda s: liquid.drag.on(motions)(s) + liquid.inertia.on(motions)(s)


@pytest.mark.parametrize("ratio", [1.1, 2, 13])
def test_a_long_cylinder_in_an_annulus(ratio):
    """Two lengths have the same ends, so their difference is a piece of an endless cylinder."""
    L = R * max(4, 3 * ratio)
    vessel = {"vessel_diameter": 2 * R * ratio, "surface": 0, "lid": True}
    short, long = (impedance(rod(n * L, fluid=OIL | vessel | {"floor": n * L})) for n in (1, 2))
    for kR in (1, 3, 10, 100, 1000):
        s, k = 1j * NU * (kR / R) ** 2, kR * 1j**0.5
        per_length = (long(s) - short(s)) / L
        H, exact = per_length[0, 0] / (s * RHO * math.pi * R**2), fluid_function(k, ratio)
        assert (H.real, H.imag) == approx((exact.real, exact.imag), rel=0.01)
        twist = per_length[5, 5] / (math.tau * RHO * NU * R**2)
        assert twist == approx(twist_function(k, ratio), rel=0.01)


def test_a_long_narrow_bore():
    """A gap of R/50 over 100 R, bent in a half sine. Flow along it changes H by (πR/L)² = 0.1 %."""
    ratio, L = 1.02, 100 * R
    vessel = {"vessel_diameter": 2 * R * ratio, "surface": 0, "floor": L}
    case = rod(L, fluid=OIL | vessel)
    flow = flow_around(case)
    assert len(flow.triangles) < 1000  # with cells as long as the gap is wide it has over 10 000

    r, z = flow.wall.samples.T
    shift, slope = np.sin(math.pi * z / L), math.pi / L * np.cos(math.pi * z / L)
    basis = wall_motions(flow.wall.wet, 1, r, z).reshape(3 * len(z), -1)
    bent = np.linalg.lstsq(basis, np.column_stack([shift, -shift, -r * slope]).ravel())[0]
    liquid = viscous_liquid(case.fluid, flow)
    motion = np.pad(bent, (0, len(liquid.squeeze) - len(bent)))
    for kR in (10, 100, 1000):
        s = 1j * NU * (kR / R) ** 2
        Z = motion @ (liquid.drag(s) + liquid.inertia(s)) @ motion
        H, exact = Z / (s * RHO * math.pi * R**2 * L / 2), fluid_function(kR * 1j**0.5, ratio)
        assert (H.real, H.imag) == approx((exact.real, exact.imag), rel=0.01)


def test_the_damping_of_thin_layers_grows_as_the_wavenumber():
    """Stokes's layer takes μk per area. A disc's edges add a part that dies away as k^(−1/3)."""
    case = example()
    Z = impedance(case)
    per_wavenumber = [Z(1j * case.fluid.nu * k**2).real.diagonal() / k for k in (1e4, 1e5)]
    assert per_wavenumber[1] == approx(per_wavenumber[0], rel=0.05)


def test_a_twisting_disc():
    """Thin, in open water: 32μa³/3 in creeping flow, and πa⁴μk with thin layers (Lamb, art. 346)."""
    a, width = 0.1, 2e-4
    disc = {"position": 0.002, "diameter": 2 * a, "width": width}
    Z = impedance(rod(0.004, 0.002, disc=[disc], fluid=OIL))
    assert Z(1e-3j * NU / a**2)[5, 5].real == approx(32 / 3 * RHO * NU * a**3, rel=0.02)
    k = 2000 / a * 1j**0.5
    assert Z(NU * k**2)[5, 5] == approx(math.pi * RHO * NU * k * a**3 * (a + 2 * width), rel=0.01)
    assert Z(NU * k**2)[2, 2].imag / abs(NU * k**2) == approx(8 / 3 * RHO * a**3, rel=0.02)


def test_vanishing_viscosity_gives_the_acoustic_result():
    water = {"crack": None, "fluid__density": 1000, "fluid__kinematic_viscosity": 1e-12}
    assert hz(fesolve.modal(example(**water), modes=4, model="beam")) == approx(
        [10.92, 10.92, 101.8, 101.8], rel=2e-3
    )


@given(st.floats(-3, 6), st.floats(-8, -1))
def test_damping_is_never_negative(log_omega, log_nu):
    case = example(fluid__kinematic_viscosity=10**log_nu)
    Z = viscous_liquid(case.fluid, flow_around(case)).drag(1j * 10**log_omega).real
    assert np.linalg.eigvalsh(Z).min() >= -1e-12 * np.abs(Z).max()


def test_cracks_and_viscosity_share_one_flow():
    assert flow_around(example()) is flow_around(example(crack=None, fluid__kinematic_viscosity=1))


def test_liquid_in_an_open_bore_moves_with_the_shaft():
    """Per length: the displaced mass outside, and the bore's contents. The ends cancel."""
    short, long = (impedance(rod(L, bore=R, fluid=OIL)) for L in (0.15, 0.3))
    s = 1j * NU * 1e8 / R**2
    assert (long(s) - short(s))[0, 0].imag / s.imag == approx(
        RHO * math.pi * R**2 * 1.25 * 0.15, rel=0.01
    )


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"unbalance__0__magnitude": "2000 g*mm"}, "Linear flow holds"),
        ({"material__youngs_modulus": "20 GPa", "harmonic__start": "2 Hz"}, "sloshes"),
        ({"harmonic__stop": "600 Hz"}, "compressibility"),
    ],
)
def test_what_is_left_out_is_said(values, words):
    def warned(**changes):
        result = fesolve.harmonic(example(crack=None, **changes), model="beam")
        return any(words in warning for warning in result.warnings)

    assert warned(**values)
    assert not warned()


def test_a_mode_outside_the_harmonics_has_no_damping_figure():
    disc = {"position": 0.059, "diameter": 0.1, "width": 0.002}
    fluid = OIL | {"vessel_diameter": 0.16, "surface": 0.02, "floor": 0.09}
    case = rod(0.06, support=CLAMP, disc=[disc], fluid=fluid, mesh={"quality": "coarse"})
    result = fesolve.modal(case, modes=5)
    assert [mode.damping_ratio is None for mode in result.modes] == [False] * 3 + [True] * 2
    assert any("no damping figure" in warning for warning in result.warnings)
