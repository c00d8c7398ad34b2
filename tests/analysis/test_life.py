"""The command `life`, against integrals, scaling laws and the other commands."""

import math

import numpy as np
import pytest
from life_trials import ellipse

import fesolve
from fesolve.api import life_detection
from fesolve.api.life_cracks import diagnosed_cracks
from fesolve.results import FoundCrack, FrequencyDiagnosis
from fesolve.validation.growth import COEFFICIENT, RADIUS, STRESS, bent_rod, ring_cycles

RING = {"depth": 0.1 * RADIUS, "shape": "circumferential"}
PARIS = {"coefficient": COEFFICIENT, "exponent": 3}
UNTIL = 0.3 * RADIUS
CYCLES = ring_cycles(0.1, 0.3)
HOURS = CYCLES / (300 * 60)
FIRST_K = 1.167 * STRESS * math.sqrt(math.pi * 0.1 * RADIUS)
MOMENT = STRESS * math.pi * RADIUS**3 / 4
DETECTABLE = 0.3 * RADIUS


@pytest.fixture(autouse=True)
def known_detectable_depth(monkeypatch):
    """`plan` has its own tests, and would take most of the time here."""
    monkeypatch.setattr(life_detection, "detectable_depth", lambda *_: DETECTABLE)


def ring_life(fatigue=(), until=UNTIL, samples=40, **tables):
    case = bent_rod(RING, fatigue=PARIS | dict(fatigue), **tables)
    return fesolve.life(case, until=until, samples=samples)


def whirling(kyy=1e6, damping=400.0, **tables):
    """An upright rotor that only its unbalance loads. It is critical near 1700 rpm."""
    bearing = {"kind": "bearing", "kxx": 1e6, "kyy": kyy, "cxx": damping, "cyy": damping}
    own = {
        "support": [bearing | {"position": z} for z in (0, 0.4)],
        "moment": [],
        "disc": [{"position": 0.25, "mass": 50}],
        "unbalance": [{"position": 0.25, "magnitude": 0.01}],
        "duty": [{"speed": "1000 rpm"}],
    }
    return bent_rod({"depth": 0.003}, **own | tables)


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def test_a_circumferential_life_is_the_integral_and_scatters_as_its_law(tmp_path):
    case = bent_rod(RING, fatigue=PARIS | {"load_scatter": 0, "depth_scatter": 0})
    result = fesolve.life(case, until=UNTIL, output=tmp_path)
    assert (result.cycles, result.hours) == pytest.approx((CYCLES, HOURS), rel=0.005)
    assert result.hours_interval == pytest.approx((HOURS / 2, 2 * HOURS), rel=0.015)
    assert result.inspection_hours == result.hours_interval[0] / 2
    assert (result.end, result.history[-1].depth_m) == ("depth", UNTIL)
    assert warns(result, "No fatigue.toughness") and "calculation only" in result.assumptions[0]
    assert fesolve.load(tmp_path) == result


def test_the_scatter_of_the_loads_counts_to_the_third_power():
    result = ring_life({"law_scatter": 1, "depth_scatter": 0}, samples=1000)
    assert result.hours_interval == pytest.approx((HOURS / 1.1**3, HOURS * 1.1**3), rel=0.01)


def test_a_duty_adds_up_its_damage_and_counted_compression_doubles_the_range():
    duty = [
        {"speed": "300 rpm", "share": 0.5},
        {"speed": "150 rpm", "share": 0.25, "load_factor": 2},
    ]
    result = ring_life({"compression": "counted"}, duty=duty)
    assert result.hours == pytest.approx(HOURS / (0.5 + 0.25 * 0.5 * 2**3) / 2**3, rel=0.005)


def test_a_steady_torque_adds_no_range_and_a_thrust_raises_the_mean():
    case = bent_rod(RING)
    torques = [
        {"position": z, "magnitude": m, "direction": "z"} for z, m in ((0, 300), (0.4, -300))
    ]
    assert ring_life(moment=[*case.moment, *torques]).hours == pytest.approx(HOURS, rel=0.005)

    thrust = 4 * STRESS * math.pi * RADIUS**2  # which keeps the crack open all the turn
    forces = [
        {"position": z, "magnitude": f, "direction": "z"} for z, f in ((0, -thrust), (0.4, thrust))
    ]
    pulled = ring_life(force=forces)
    assert pulled.hours == pytest.approx(HOURS / 2**3, rel=0.005)
    assert warns(pulled, "mean stress is high")


def test_the_life_ends_at_the_toughness_or_where_the_ligament_yields():
    toughness = 1.597 * STRESS * math.sqrt(math.pi * UNTIL)
    broken = ring_life({"toughness": toughness}, until=None)
    assert (broken.end, broken.last_depth_m) == ("toughness", pytest.approx(UNTIL, rel=0.005))
    yielded = ring_life({"yield_strength": STRESS / 0.7**3}, until=None)
    assert (yielded.end, yielded.last_depth_m) == ("ligament", pytest.approx(UNTIL, rel=0.005))
    assert warns(yielded, "plastic zone")


def test_an_arrest_gives_its_margin_and_the_samples_that_grow():
    result = ring_life({"threshold": 1.05 * FIRST_K}, samples=200)
    assert (result.end, result.hours, result.hours_interval[1]) == ("arrested", None, None)
    assert result.arrest_margin == pytest.approx(1.05, rel=0.005)
    assert 0.5 < result.arrested_share < 0.975 and result.inspection_hours > 0


def test_synchronous_circular_whirl_grows_nothing_and_an_ellipse_cycles_twice_a_turn():
    result = fesolve.life(whirling(), until=0.005, samples=40)
    assert (result.end, result.arrest_margin, result.history[0].delta_k) == ("arrested", None, 0)
    assert result.history[0].k_max > 0

    result = fesolve.life(whirling(kyy=2e6), until=0.00301, samples=40)
    rate = COEFFICIENT * (result.history[0].delta_k / 1e6) ** 3
    assert result.cycles == pytest.approx(1e-5 / rate / 2, rel=0.02)


def test_starts_grow_a_crack_by_their_resonance():
    """The whirl at the critical speed goes inversely as the damping, and the life as its cube."""
    lives = []
    for damping in (100.0, 200.0):
        case = whirling(damping=damping, duty=[{"speed": "3000 rpm", "starts": 2}])
        lives.append(fesolve.life(case, until=0.004, samples=40).hours)
    assert lives[1] / lives[0] == pytest.approx(2**3, rel=0.1)
    with pytest.raises(fesolve.InputError, match="nothing damps"):
        fesolve.life(whirling(damping=0.0, duty=[{"speed": "3000 rpm", "starts": 2}]))


def test_a_deep_crack_sheds_load_between_clamps_and_the_readings_are_the_other_commands():
    tables = {
        "support": [{"position": z, "kind": "clamped"} for z in (0, 0.4)],
        "moment": [],
        "force": [{"position": 0.2, "magnitude": 8 * MOMENT / 0.4, "direction": "x"}],
    }
    crack = {"depth": 0.8 * RADIUS, "breathing": "contact"}
    case = bent_rod(crack, **tables)
    now, *_, later = fesolve.life(case, until=1.2 * RADIUS, samples=40).history
    *_, unshed = fesolve.life(bent_rod(crack), until=1.2 * RADIUS, samples=40).history
    assert later.delta_k < 0.8 * unshed.delta_k
    assert now.crack_shift == pytest.approx(
        fesolve.modal(case, model="beam").modes[0].crack_shift, rel=0.01
    )
    orders = fesolve.orbit(case, speed="300 rpm", orders=2).orders
    second = sum(row.amplitude_m for row in orders if abs(row.order) == 2)
    assert now.amplitude_2x_m == pytest.approx(second, rel=0.01)


def test_first_shapes_converge_and_half_the_step_changes_little():
    flat, narrow = (bent_rod(ellipse(0.05, aspect)) for aspect in (0.2, 1.5))
    usual, other = (fesolve.life(case, until=0.8 * RADIUS, samples=40) for case in (flat, narrow))
    assert usual.history[-1].aspect == pytest.approx(
        other.history[-1].aspect, abs=(1.5 - 0.2) / 100
    )
    halved = fesolve.life(flat, until=0.8 * RADIUS, samples=40, step=0.015)
    assert halved.hours == pytest.approx(usual.hours, rel=0.01)
    assert usual.detectable_depth_m > DETECTABLE  # a curved front bends less easily


def found(position, depth, spread):
    return FoundCrack(
        position_m=position,
        depth_m=depth,
        position_interval_m=(position, position),
        depth_interval_m=(depth / spread, depth * spread),
        relative_depth=depth / (2 * RADIUS),
    )


def diagnosis(case, verdict="cracked", **fields):
    return FrequencyDiagnosis(
        case=case.to_dict(),
        verdict=verdict,
        fit="good",
        chi_squared=1.0,
        degrees_of_freedom=4,
        method="fit",
        speed_rpm=0,
        fitted_modes=[],
        **fields,
    )


def test_a_diagnosis_brings_its_depth_and_its_interval():
    case = bent_rod({"depth": 0.002}, fatigue=PARIS | {"law_scatter": 1, "load_scatter": 0})
    result = fesolve.life(diagnosis(case, cracks=[found(0.15, 0.004, 1.5)]), until=0.01)
    known = fesolve.life(case, until=0.01, samples=40)
    depths, hours = np.transpose([(step.depth_m, step.hours) for step in known.history])
    left = known.hours - np.interp([0.004, 0.006, 0.004 / 1.5], depths, hours)
    assert (result.hours, *result.hours_interval) == pytest.approx(left, rel=0.015)
    assert result.warning_hours == pytest.approx(left[1], rel=0.005)  # found at 6 mm
    with pytest.raises(fesolve.InputError, match="intact"):
        fesolve.life(diagnosis(case, "intact"))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"fatigue": None}, "no law of growth is assumed"),
        ({"duty": None}, "Give --speed"),
        ({"crack": None}, "there is none"),
        ({"crack.0.shape": "slot", "crack.0.width": 0.001}, "no stress intensity"),
        ({"crack.0.slant": "30 deg"}, "slant"),
        ({"shaft.0.bore": 0.034}, "no life is left"),
        ({"shaft.0.bore": 0.038}, "tabled up to"),
    ],
)
def test_what_is_missing_or_not_modelled_is_refused_by_name(values, words):
    with pytest.raises(fesolve.InputError, match=words):
        fesolve.life(bent_rod({"depth": 0.004}).with_values(values))


def test_a_harmonic_moment_makes_a_diagnosed_crack_s_unknown_angle_matter():
    shaking = {"position": 0.3, "magnitude": 10, "direction": "y", "kind": "harmonic"}
    case = bent_rod({"depth": 0.002}, moment=[shaking])
    warnings = []
    diagnosed_cracks(case, diagnosis(case, cracks=[found(0.15, 0.004, 1.5)]), warnings)
    assert any("gives no angle" in warning for warning in warnings)
