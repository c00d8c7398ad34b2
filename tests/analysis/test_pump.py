"""Pedestals, seals, couplings and journals on a rotor, in each analysis; and its margins."""

import math

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, COARSE, bearings, hz, pins, rigidity, rod, span, whirls
from scipy.optimize import brentq

import fesolve
from fesolve.elements.operation import operation_of
from fesolve.validation.films import dimensionless

MASS = 20.0  # kg
RPM = 30 / math.pi
# A shaft so stiff and light that the rotor is its disc, rigidly carried.
RIGID = {"youngs_modulus": 1e15, "poisson_ratio": 0.3, "density": 1.0}
PEDESTAL = {"mass": 3.0, "kxx": 2e6, "kyy": 2e6, "cxx": 150, "cyy": 150}
OIL = {"kind": "journal", "width": 0.01, "clearance": 5e-5, "dynamic_viscosity": 0.02}
WATER = {
    "length": 0.03,
    "diameter": 0.08,
    "clearance": 2e-4,
    "pressure_drop": 3e5,
    "liquid": "water",
}
SEAL = {"kxx": -1e5, "kyy": -1e5, "kxy": 4e4, "kyx": -4e4, "cxx": 300, "cyy": 300}
SEAL |= {"mxx": 6.0, "myy": 6.0, "mxy": 0.5, "myx": -0.5}


def rigid_rotor(support, **tables):
    disc = [{"position": 0.2, "mass": MASS, "diametral_inertia": 0.01}]
    return rod(0.4, 0.05, material=RIGID, disc=disc, support=support, **tables)


def journals(*positions, **keys):
    return [{"position": z, **OIL, **keys} for z in positions]


def two_masses():
    """The polynomials in s of the disc with its SEAL, of its bearings, and of their pedestals."""
    return (
        np.poly1d([MASS + 6 - 0.5j, 300, -1e5 - 4e4j]),
        np.poly1d([2 * 80, 2 * 1e6]),
        np.poly1d([2 * 3.0, 2 * 150, 2 * 2e6]),
    )


ON_PEDESTALS = bearings(0, 0.4, kxx=1e6, kyy=1e6, cxx=80, cyy=80, pedestal=PEDESTAL)


@pytest.mark.parametrize("model", ["beam", "fourier", "solid"])
def test_a_rotor_on_pedestals_with_a_seal_has_the_roots_of_two_masses(model):
    """The solid solves it in turning axes, and the others in fixed ones."""
    disc, bearing, pedestal = two_masses()
    roots = ((disc + bearing) * (pedestal + bearing) - bearing**2).roots
    roots = roots[np.argsort(np.abs(roots.imag))]
    case = rigid_rotor(ON_PEDESTALS, seal=[{"position": 0.2, **SEAL}], mesh=COARSE)
    result = fesolve.modal(case, model=model, modes=6, speed="100 rad/s")
    for root in roots:
        own = min(result.modes, key=lambda mode: abs(math.tau * mode.frequency_hz - abs(root.imag)))
        assert math.tau * own.frequency_hz == approx(abs(root.imag), rel=3e-4)
        assert own.damping_ratio == approx(-root.real / abs(root), rel=2e-3)
        assert own.whirl == ("forward" if root.imag > 0 else "backward")


def test_the_same_rotor_s_response_by_each_analysis():
    disc, bearing, pedestal = two_masses()
    omega = 180.0
    s = 1j * omega
    expected = 1e-4 * omega**2 / (disc(s) + 1 / (1 / bearing(s) + 1 / pedestal(s)))
    tables = {
        "seal": [{"position": 0.2, **SEAL}],
        "unbalance": [{"position": 0.2, "magnitude": 1e-4}],
        "harmonic": span(omega / math.tau, 60, 5, probe=0.2),
    }
    case = rigid_rotor(ON_PEDESTALS, **tables)
    for integrate in (False, True):
        orbit = fesolve.orbit(case, speed=f"{omega} rad/s", integrate=integrate)
        assert whirls(orbit)[1] == approx(expected, rel=1e-3)
    standing = case.with_values({"harmonic.spinning": False})
    result = fesolve.harmonic(standing, model="beam", direct=True)
    assert result.curves[0].amplitude[0] == approx(abs(expected), rel=1e-3)
    assert max(check.difference for check in result.direct_check) < 1e-4


def test_a_shared_pedestal_moves_once():
    shared = {"name": "frame", "mass": 5.0, "kxx": 1e6, "kyy": 4e6}
    case = rigid_rotor(bearings(0, 0.4, kxx=1e12, kyy=1e12, pedestal=shared))
    expected = np.sqrt(np.array([1e6, 4e6]) / (MASS + 5)) / math.tau
    assert hz(fesolve.modal(case, model="beam", modes=2), "bending") == approx(expected, rel=1e-3)


def test_a_pedestal_without_mass_is_a_spring_in_series():
    support = bearings(0, 0.4, kxx=1e6, kyy=1e6, pedestal={"kxx": 1e6, "kyy": 1e6})
    case = rigid_rotor(support, orientation="horizontal")
    first = hz(fesolve.modal(case, model="beam", modes=2), "bending")[0]
    assert first == approx(math.sqrt(1e6 / MASS) / math.tau, rel=1e-3)
    assert fesolve.static(case, model="beam").max_deflection_m == approx(MASS * 9.81e-6, rel=1e-3)


def test_too_much_negative_stiffness_is_an_instability():
    seal = [{"position": 0.2, "kxx": -3e6, "kyy": -1e6}]
    case = rigid_rotor(bearings(0, 0.4, kxx=1e6, kyy=1e6), seal=seal, orientation="horizontal")
    result = fesolve.modal(case, model="beam", modes=2)
    assert result.overdamped[0].decay_rate_per_s == approx(-math.sqrt(1e6 / MASS), rel=1e-3)
    assert any("unstable" in text for text in fesolve.static(case, model="beam").warnings)


def test_tilt_stiffness_holds_a_cantilever():
    support = bearings(0, kxx=1e13, kyy=1e13, tilt_stiffness=2e4)
    force = [{"position": 0.4, "magnitude": 10, "direction": "y"}]
    case = rod(support=support, force=force, beam={"shear": False})
    expected = 10 * (0.4**3 / (3 * rigidity()) + 0.4**2 / 2e4)
    assert fesolve.static(case, model="beam").max_deflection_m == approx(expected, rel=1e-5)


def test_a_coupling_gives_way_by_its_four_springs():
    springs = {"lateral_stiffness": 1e6, "bending_stiffness": 3e3}
    springs |= {"torsional_stiffness": 500, "axial_stiffness": 2e5}
    loads = {
        "force": [{"position": 0.4, "magnitude": 10, "direction": axis} for axis in "xz"],
        "moment": [{"position": 0.4, "magnitude": 2, "direction": "z"}],
    }
    case = rod(material=RIGID, support=CLAMP, coupling=[{"position": 0.1, **springs}], **loads)
    tip = fesolve.static(case, model="beam").deflection[-1]
    expected = (10 / 1e6 + 10 * 0.3**2 / 3e3, 10 / 2e5, 2 / 500)
    assert (tip.x_m, tip.z_m, tip.twist_rad) == approx(expected, rel=1e-3)
    for model in ("solid", "fourier", "lumped"):
        with pytest.raises(fesolve.OutOfReach, match="coupling"):
            fesolve.modal(case, model=model)


@pytest.mark.parametrize(("position", "inertia"), [(0.0, 0.02), (0.2, 0.005)])
def test_a_coupling_twists_against_the_driver_or_between_its_halves(position, inertia):
    coupling = [{"position": position, "polar_inertia": 0.02, "torsional_stiffness": 800}]
    result = fesolve.modal(
        rod(material=RIGID, support=pins(0, 0.4), coupling=coupling), model="beam"
    )
    assert hz(result, "torsion")[0] == approx(math.sqrt(800 / inertia) / math.tau, rel=1e-3)


def test_three_journals_and_a_seal_share_the_weight_as_the_beam_does():
    support = journals(0, 0.45, 0.8, pads=2, width=0.02)
    support[1]["pedestal"] = PEDESTAL | {"kxx": 5e7}
    disc = [{"position": 0.25, "mass": MASS}, {"position": 0.65, "mass": MASS}]
    seal = [{"position": 0.3, **WATER}]
    case = rod(0.8, 0.04, disc=disc, support=support, seal=seal, orientation="horizontal")
    films = fesolve.bearings(case, speed="1500 rpm")
    bent = fesolve.static(case, model="beam", speed="1500 rpm")
    loads = [math.hypot(row.force_x_n, row.force_y_n) for row in bent.reactions]
    assert [part.load_n for part in films.bearings + films.seals] == approx(loads, rel=5e-3)
    first = bent.deflection[0]
    eccentricity = math.hypot(first.x_m, first.y_m) / OIL["clearance"]
    assert eccentricity == approx(films.bearings[0].eccentricity_ratio, rel=5e-3)


def test_three_journals_settle_from_rubbing_to_full_speed():
    case = rod(1.2, 0.05, support=journals(0, 0.2, 1.2), orientation="horizontal")
    weight = 9.81 * fesolve.check(case).mass_kg
    operation = operation_of(case)
    for speed in (0.01, 1.0, 10.0, 100.0):
        loads = [running.load for running in operation.state(speed).journals.values()]
        assert np.sum(loads, axis=0) == approx([weight, 0], abs=1e-6 * weight)


def test_the_oil_whirl_of_a_rigid_rotor_begins_where_lund_s_formula_has_it():
    """M Ω² c/W = κ/γ², with the equivalent stiffness κ and the whirl ratio γ of one film."""
    load = MASS * 9.81 / 2

    def excess(speed):
        sommerfeld = 0.02 * speed / math.tau * 0.01 * 0.05 * (0.025 / 5e-5) ** 2 / load
        kxx, kxy, kyx, kyy, cxx, cxy, cyy = dimensionless(0.2, sommerfeld)[1]
        kappa = (kxx * cyy + kyy * cxx - (kxy + kyx) * cxy) / (cxx + cyy)
        gamma_squared = ((kxx - kappa) * (kyy - kappa) - kxy * kyx) / (cxx * cyy - cxy**2)
        return gamma_squared * speed**2 * 5e-5 / 9.81 - kappa

    expected = brentq(excess, 800, 1500, rtol=1e-4) * RPM
    case = rigid_rotor(journals(0, 0.4), orientation="horizontal")
    result = fesolve.campbell(case, start="6000 rpm", stop="14000 rpm", points=4)
    assert result.onset_rpm == approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("ratio", "least", "most", "separation"),
    [(0.05, 1.25, 1.5, lambda peak: 1 - peak / 1.25), (0.1, 0.5, 0.9, lambda peak: peak / 0.9 - 1)],
)
def test_the_margins_of_a_jeffcott_rotor(ratio, least, most, separation, tmp_path):
    natural = math.sqrt(2e6 / MASS)
    damper = ratio * MASS * natural
    case = rigid_rotor(bearings(0, 0.4, kxx=1e6, kyy=1e6, cxx=damper, cyy=damper))
    speeds = {"speed": f"{most * natural} rad/s", "least": f"{least * natural} rad/s"}
    result = fesolve.margins(case, **speeds, output=tmp_path)

    peak = (1 - 2 * ratio**2) ** -0.5
    spread = 2 * ratio * math.sqrt(1 - ratio**2)
    factor = peak / ((peak**-2 - spread) ** -0.5 - (peak**-2 + spread) ** -0.5)
    q = 17 * (1 - 1 / (factor - 1.5))
    (critical,) = result.criticals
    assert critical.speed_rpm == approx(peak * natural * RPM, rel=1e-3)
    assert critical.amplification_factor == approx(factor, rel=1e-3)
    assert critical.separation == approx(separation(peak), abs=1e-3)
    assert 100 * critical.required_separation == approx(q if least > 1 else 10 + q, rel=1e-3)
    assert critical.passes == result.passes == (least > 1)
    assert result.log_decrement == approx(math.tau * ratio / math.sqrt(1 - ratio**2), rel=1e-3)
    assert (result.onset_rpm, result.doubled) == (None, None)
    first = result.critical_speed_map[0]
    on_springs = np.sqrt(2 * np.array(first.stiffness_n_per_m[:10]) / MASS) * RPM
    assert first.speed_rpm[:10] == approx(on_springs, rel=2e-3)
    assert fesolve.load(tmp_path) == result


def test_doubled_clearances_are_those_of_the_worn_case():
    def case(clearance):
        seal = [{"position": 0.3, **WATER, "clearance": clearance, "pressure_drop": 5e4}]
        return rod(0.6, 0.025, support=pins(0, 0.6), disc=[{"position": 0.3, "mass": 8}], seal=seal)

    worn = fesolve.margins(case(3e-4), speed="4000 rpm").doubled
    diagram = fesolve.campbell(case(6e-4), stop="8800 rpm", points=6, modes=2, orders="7")
    assert worn.onset_rpm == approx(diagram.onset_rpm, rel=1e-3)
    (forward,) = [each for each in diagram.critical_speeds if each.whirl == "forward"]
    assert worn.criticals[0].damping_ratio == approx(forward.damping_ratio, rel=1e-3)
    assert [each.frequency_hz / each.speed_rpm for each in diagram.order_crossings] == approx(
        [7 / 60] * 2
    )


def test_the_dry_critical_speed_is_that_on_pins():
    plain = {"shear": False, "rotary_inertia": False}
    case = rod(1.0, support=bearings(0, 1.0, kxx=1e5, kyy=1e5), beam=plain)
    expected = math.pi**2 * math.sqrt(rigidity() / fesolve.check(case).mass_kg) * RPM
    result = fesolve.margins(case, speed="1500 rpm")
    assert (result.dry_critical_rpm, result.is_stiff) == (approx(expected, rel=1e-3), True)
    assert result.criticals[0].amplification_factor is None


def test_diagnosis_follows_a_rotor_on_pedestals_with_a_seal(tmp_path):
    support = bearings(0, 0.7, kxx=5e6, kyy=5e6, pedestal={"mass": 2, "kxx": 8e6, "kyy": 8e6})
    seal = [{"position": 0.5, "kxx": -2e4, "kyy": -2e4, "mxx": 1.5, "myy": 1.5}]
    case = rod(0.7, support=support, seal=seal, disc=[{"position": 0.45, "mass": 2}])
    cracked = case.with_values({"crack": [{"position": 0.2, "depth": 0.006}]})
    modes = fesolve.modal(cracked, model="beam", modes=10).modes
    lines = [f"{m.intact_frequency_hz},{m.frequency_hz}" for m in modes if m.plane]
    (tmp_path / "table.csv").write_text("\n".join(["intact_hz,cracked_hz", *lines]))
    (crack,) = fesolve.identify_frequencies(case, tmp_path / "table.csv").cracks
    assert (crack.position_m, crack.depth_m) == approx((0.2, 0.006), rel=0.02)


@pytest.mark.parametrize("stiffness", [1e3, 1e6])
def test_a_double_root_that_rounding_parts_still_has_both_whirls(stiffness):
    """Spin does not part the bounce of a symmetric rotor. `margins` must find its forward whirl."""
    damper = 0.05 * math.sqrt(2 * stiffness * MASS)
    case = rigid_rotor(bearings(0, 0.4, kxx=stiffness, kyy=stiffness, cxx=damper, cyy=damper))
    natural = math.sqrt(2 * stiffness / MASS)
    (critical,) = fesolve.margins(case, speed=f"{1.5 * natural} rad/s").criticals
    assert critical.whirl == "forward"
    assert critical.speed_rpm == approx(natural * RPM, rel=0.01)
