"""The fourier model against closed forms, invariants and the other models."""

import meshio
import numpy as np
import pytest
from rotors import CLAMP, COARSE, RHO, STEEL, E, G, bearings, example, hz, pins, rod, whirls
from scipy import special

import fesolve
from fesolve.models.fourier.zones import plan_zones

CRACK = {"position": 0.06, "depth": 0.005}  # that of the example, so its zone is solved once
DISC = {"position": 0.1, "diameter": 0.07, "width": 0.01}


def modal(case, **options):
    return fesolve.modal(case, model="fourier", **options)


def shifts(result):
    return np.array([mode.crack_shift for mode in result.modes if mode.kind != "rigid"])


def test_a_free_rod_twists_at_the_speed_of_shear():
    result = modal(rod(0.2), modes=6)
    assert [mode.kind for mode in result.modes].count("rigid") == 6
    assert hz(result, "torsion")[0] == pytest.approx(np.sqrt(G / RHO) / 0.4, rel=1e-5)


def test_a_thin_ring_has_its_oval_modes():
    """ω² = E t² n²(n² − 1)² / 12ρR⁴(n² + 1) (Hoppe), for which the model must find its harmonics."""
    radius, wall = 0.1, 0.001
    ring = rod(0.002, 2 * radius + wall, 2 * radius - wall)
    n = np.array([2, 3, 4])
    omega = np.sqrt(E / (12 * RHO * (n**2 + 1))) * wall * n * (n**2 - 1) / radius**2
    found = hz(modal(ring, modes=12))
    for exact in omega / (2 * np.pi):
        assert (np.abs(found / exact - 1) < 2e-3).sum() == 2


def test_a_flange_beyond_the_clamp_hides_no_mode_of_a_drum():
    """The drum's lowest mode has many waves, while the flange's frequencies rise from two on."""
    drum = {"length": 0.05, "diameter": 0.2, "bore": 0.198}
    flange = {"length": 0.004, "diameter": 0.23, "bore": 0.198}
    lowest = []
    for shaft in ([drum], [drum, flange]):
        case = fesolve.Case(
            material=STEEL,
            shaft=shaft,
            support=[{"position": 0.05, "kind": "clamped"}],
            mesh=COARSE,
        )
        lowest.append(hz(modal(case, modes=2, references=False))[0])
    assert lowest[1] == pytest.approx(lowest[0], rel=1e-3)


def test_a_closed_vessel_rings_with_waves_round_it():
    """The rigid annulus has J′(ka) Y′(kb) = J′(kb) Y′(ka) for each harmonic."""
    inner, outer, speed = 0.05, 0.25, 1000.0
    liquid = {"density": 1, "sound_speed": speed, "model": "acoustic", "lid": True}
    liquid |= {"vessel_diameter": 2 * outer, "surface": 0, "floor": 0.1}
    result = modal(rod(0.1, 2 * inner, support=CLAMP, fluid=liquid), modes=4, references=False)
    for m, found in zip((1, 2), hz(result, "acoustic")[::2], strict=True):
        ka, kb = 2 * np.pi * found / speed * np.array([inner, outer])
        first = special.jvp(m, ka) / special.yvp(m, ka)
        assert special.jvp(m, kb) / special.yvp(m, kb) == pytest.approx(first, abs=2e-4)


def test_a_zone_holds_wherever_its_crack_stands_and_at_any_size():
    here = plan_zones(rod(0.4, crack=[CRACK]))
    aluminium = STEEL | {"youngs_modulus": 70e9, "density": 2700}
    crack = {"position": 0.7313, "depth": 0.015, "angle": "40 deg"}
    there = plan_zones(rod(1.0, 0.06, material=aluminium, crack=[crack]))
    assert here[0].piece == there[0].piece


def test_turning_a_crack_changes_no_frequency():
    found = [
        hz(modal(rod(0.15, support=CLAMP, crack=[CRACK | {"angle": angle}]), references=False))
        for angle in (0, "137 deg")
    ]
    assert found[1] == pytest.approx(found[0], rel=1e-7)


def test_a_crack_at_the_clamp_leaves_the_reactions_to_statics():
    crack = {"position": 0.004, "depth": 0.005, "angle": "200 deg"}
    force = [{"position": 0.15, "direction": "x", "magnitude": 10}]
    case = rod(0.15, support=CLAMP, crack=[crack], force=force, mesh=COARSE)
    (clamp,) = fesolve.static(case, model="fourier").reactions
    assert (clamp.force_x_n, clamp.moment_y_n_m) == pytest.approx((-10, -1.5), rel=1e-6)
    assert abs(clamp.moment_x_n_m) < 1e-6


@pytest.mark.parametrize(
    "tables",
    [
        {"crack": [CRACK | {"shape": "v-notch", "opening_angle": "60 deg"}], "support": CLAMP},
        {
            "disc": [DISC],
            "crack": [CRACK | {"position": 0.092}, CRACK | {"position": 0.108, "angle": "180 deg"}],
            "support": pins(0, 0.15),
        },
    ],
    ids=["notch", "cracks on both sides of a disc"],
)
def test_its_shifts_are_the_solids(tables):
    """The coarse solid's own shifts are up to 5 % low."""
    case = rod(0.15, mesh=COARSE, **tables)
    own, solid = (fesolve.modal(case, model=name, modes=4) for name in ("fourier", "solid"))
    assert shifts(own) == pytest.approx(shifts(solid), rel=0.05, abs=2e-4)
    assert hz(own) == pytest.approx(hz(solid), rel=0.01)


def test_a_free_spinning_disc_wobbles_as_a_rigid_body():
    radius, width = 0.05, 0.03
    wobble = 2 * radius**2 / (radius**2 + width**2 / 3)  # its polar over its diametral inertia
    result = modal(rod(width, 2 * radius), speed="50 Hz", modes=2)
    assert hz(result, "rigid").max() == pytest.approx(50 * wobble, rel=1e-4)


def test_spin_stiffens_a_ring_as_bryan_found():
    """Seen from the ring, ω = ±2nΩ/(n² + 1) + √(ω₀² + n²(n² − 1)²Ω²/(n² + 1)²), here for n = 2."""
    ring = rod(0.004, 0.201, 0.199)
    at_rest = hz(modal(ring, modes=2), "disc")[0]
    spin = 10.0
    mean = np.sqrt(at_rest**2 + 36 / 25 * spin**2)
    travel = 2 * spin - 4 / 5 * spin  # from fixed axes
    found = hz(modal(ring, speed=f"{spin} Hz", modes=2), "disc")
    assert found == pytest.approx([mean - travel, mean + travel], rel=1e-3)


def test_a_spinning_crack_shifts_both_whirls_as_on_the_beam():
    case = example(fluid=None, crack__1=None)
    own, beam = (
        fesolve.modal(case, model=name, speed="3000 rpm", modes=4) for name in ("fourier", "beam")
    )
    assert hz(own) == pytest.approx(hz(beam), rel=5e-4)
    assert [mode.whirl for mode in own.modes] == ["backward", "forward"] * 2


def test_a_breathing_crack_gives_the_beams_orbit_on_a_slender_rotor():
    case = rod(
        0.6,
        orientation="horizontal",
        disc=[{"position": 0.3, "diameter": 0.12, "width": 0.02, "rigid": True}],
        support=bearings(0, 0.6, kxx=4e5, kyy=6e5, cxx=200, cyy=200),
        crack=[CRACK | {"position": 0.25, "breathing": "contact", "angle": "30 deg"}],
        unbalance=[{"position": 0.3, "magnitude": 1e-5}],
    )
    own, beam = (
        whirls(fesolve.orbit(case, speed="700 rpm", bow="5 um", model=name))
        for name in ("fourier", "beam")
    )
    for order in (0, 1, 2, 3, -1):
        assert own[order] == pytest.approx(beam[order], rel=0.035)


def test_a_bow_at_a_crack_shows_at_the_probe_as_it_is_given():
    case = rod(0.5, support=pins(0, 0.5), crack=[CRACK | {"position": 0.25}])
    slow_roll = whirls(fesolve.orbit(case, speed="10 rpm", bow="20 um", model="fourier"))
    assert abs(slow_roll[1]) == pytest.approx(20e-6, rel=1e-3)


def test_the_metal_damps_a_disc_that_spins_past_its_critical_speeds():
    disc = {"position": 0.04, "diameter": 0.4, "width": 0.001}
    lossy = STEEL | {"loss_factor": 0.01}
    result = modal(rod(0.05, 0.04, material=lossy, support=CLAMP, disc=[disc]), speed="4000 rpm")
    assert all(mode.damping_ratio > 0 for mode in result.modes if mode.kind == "disc")


def test_a_wet_rigid_disc_carries_the_liquid_of_a_stiff_one():
    water = {"name": "water", "model": "acoustic"}
    added = []
    for disc in ({"rigid": True}, {"material": STEEL | {"youngs_modulus": 1e3 * E}}):
        case = rod(0.3, support=CLAMP, fluid=water, disc=[DISC | {"position": 0.295} | disc])
        added.append([mode.added_mass_ratio for mode in modal(case, modes=3).modes[::2]])
    assert added[0] == pytest.approx(added[1], rel=0.01)


def test_its_fields_have_the_stress_of_a_bent_bar_and_the_peak_at_the_front(tmp_path):

    moment = [{"position": 0.15, "direction": "y", "magnitude": -1}]
    case = rod(0.15, support=CLAMP, crack=[CRACK], moment=moment)
    fesolve.static(case, model="fourier", output=tmp_path)
    grid = meshio.read(tmp_path / "fourier.vtu")
    x, _, z = grid.points.T
    stress = grid.point_data["von_mises"]
    second_moment = np.pi * 0.01**4 / 4
    plain = (z > 0.1) & (z < 0.13)
    nominal = 0.01 / second_moment
    assert stress[plain] == pytest.approx(np.abs(x[plain]) / second_moment, abs=0.01 * nominal)
    peak = stress.argmax()
    assert stress[peak] > 3 * nominal
    assert (x[peak], z[peak]) == pytest.approx((0.005, 0.06), abs=3e-4)
    assert not grid.point_data["displacement"][z < 1e-9].any()


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"crack": [CRACK | {"depth": 2e-5}]}, "crack.0.depth: 0.02 mm is too shallow"),
        (
            {
                "crack": [CRACK],
                "support": [{"position": z, "kind": "clamped"} for z in (0.055, 0.065)],
            },
            "crack.0: stands between two clamps",
        ),
    ],
)
def test_what_it_cannot_solve_is_refused_in_the_users_terms(tables, words):
    with pytest.raises(fesolve.OutOfReach, match=words):
        modal(rod(0.15, **tables))
