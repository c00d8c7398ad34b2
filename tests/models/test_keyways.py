"""Keyways, holes and cracks at features in the three models."""

import math

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, COARSE, bearings, hz, pins, rod, whirls

import fesolve
from fesolve.fracture.loads import FZ, MY
from fesolve.meshing.generate import generate_mesh
from fesolve.validation import recesses
from fesolve.validation.recesses import KEYWAY, free_shaft
from fesolve.validation.rows import shifts


@pytest.mark.parametrize(("model", "tolerance"), [("fourier", 0.0015), ("beam", 0.01)])
def test_the_keyed_shaft_of_a_separate_program(model, tolerance):
    result = fesolve.modal(free_shaft(keyway=[KEYWAY]), model=model, modes=6)
    modes = [mode for mode in result.modes if mode.kind != "rigid"][:6]
    assert [mode.frequency_hz for mode in modes] == approx(recesses.KEYED_HZ, rel=tolerance)
    assert [mode.plane for mode in modes[:2]] == ["weak", "strong"]


def test_the_slant_crack_of_a_separate_program():
    case = free_shaft(**recesses.SLANT_CRACK, mesh=COARSE)
    found = shifts(fesolve.modal(case, model="solid", modes=6))[:6]
    assert found == approx(recesses.SLANT_SHIFTS, rel=0.05)


def test_the_beam_takes_a_crack_beside_a_fillet_from_the_shape_there():
    result = fesolve.modal(free_shaft(**recesses.FILLET_CRACK, mesh=COARSE), model="beam", modes=6)
    assert shifts(result)[:6] == approx(recesses.FILLET_SHIFTS, rel=0.1)


def test_a_circumferential_crack_s_k_and_the_compliance_that_it_implies():
    """K is that of a separate program. By Irwin, dc/da = 2 (1 − ν²)/E ∮ K² ds for a unit load."""
    assert recesses.ring_factors(0.2) == approx(recesses.RING_FACTORS[0.2], rel=0.005)

    def solved(depth):
        crack = {"position": 0.2, "depth": depth, "shape": "circumferential"}
        return fesolve.compliance(rod(crack=[crack])).cracks[0]

    shallow, middle, deep = map(solved, (0.0019, 0.002, 0.0021))
    slope = (np.diagonal(deep.matrix) - np.diagonal(shallow.matrix)) / 0.0002
    k1, k2, k3 = np.array([[p.k1, p.k2, p.k3] for p in middle.stress_intensity]).swapaxes(0, 1)
    release = (0.91 * (k1**2 + k2**2) + 1.3 * k3**2).mean(axis=0) / 200e9
    assert slope == approx(2 * release * math.tau * 0.008, rel=0.01, abs=0)


def test_a_crack_through_a_wet_keyway_is_the_same_in_both_3d_models():
    case = rod(
        0.1,
        support=CLAMP,
        keyway=[{"position": 0.04, "length": 0.02, "width": 0.006, "depth": 0.003}],
        crack=[{"position": 0.04, "depth": 0.003}],
        fluid={
            "name": "water",
            "vessel_diameter": 0.06,
            "surface": 0.02,
            "floor": 0.13,
            "model": "acoustic",
        },
        mesh=COARSE,
    )
    solid, fourier = (fesolve.modal(case, model=model, modes=2) for model in ("solid", "fourier"))
    assert hz(fourier)[:2] == approx(hz(solid)[:2], rel=0.005)
    assert shifts(fourier)[:2] == approx(shifts(solid)[:2], rel=0.06)


def test_a_keyed_shaft_whirls_at_twice_its_speed_under_its_weight():
    """Turned slowly, its sag goes round a circle between the weak and the strong plane's, twice a turn."""

    def keyed(angle):
        tables = {"keyway": [KEYWAY | {"angle": angle}], "support": pins(0, 0.4)}
        sensors = {"harmonic": {"start": "1 Hz", "stop": "2 Hz", "probe": 0.1}}
        return free_shaft(orientation="horizontal", **tables, **sensors)

    def sag(angle):
        rows = fesolve.static(keyed(angle), model="beam").deflection
        return np.interp(0.1, [row.position_m for row in rows], [row.x_m for row in rows])

    orders = whirls(fesolve.orbit(keyed(0), speed="10 rpm", model="beam"))
    assert abs(orders[2]) == approx((sag(0) - sag("90 deg")) / 2, rel=0.01)


def test_a_keyed_shaft_is_unstable_between_its_two_critical_speeds():
    case = free_shaft(keyway=[KEYWAY], support=pins(0, 0.4), beam={"rotary_inertia": False})
    weak, strong = hz(fesolve.modal(case, model="beam", modes=2), "bending")

    def is_unstable(speed_hz):
        result = fesolve.modal(case, model="beam", modes=2, speed=f"{speed_hz} Hz")
        return any("is unstable" in warning for warning in result.warnings)

    speeds = (0.99 * weak, (weak + strong) / 2, 1.01 * strong)
    assert list(map(is_unstable, speeds)) == [False, True, False]
    with pytest.raises(fesolve.OutOfReach, match=r"support.0: .* keyway"):
        unequal = free_shaft(keyway=[KEYWAY], support=bearings(0, 0.4, kxx=1e8, kyy=2e8))
        fesolve.modal(unequal, model="beam", speed="100 Hz")


@pytest.mark.parametrize(
    "tables",
    [
        {
            "keyway": [
                {"position": 0.03, "length": 0.04, "width": 0.006, "depth": 0.003, "ends": "runout"}
            ]
        },
        {"hole": [{"position": 0.03, "diameter": 0.006, "angle": "30 deg"}], "bore": 0.01},
        {
            "crack": [
                {
                    "position": 0.03,
                    "depth": 0.004,
                    "shape": "slot",
                    "width": 0.004,
                    "root_radius": 0.002,
                }
            ]
        },
    ],
    ids=["runout", "hole", "u-notch"],
)
def test_a_mesh_lacks_the_metal_that_the_case_does(tables):
    case = rod(0.06, **tables, mesh=COARSE)
    mesh = generate_mesh(case)
    missing = (
        fesolve.check(rod(0.06, bore=tables.get("bore", 0))).mass_kg - fesolve.check(case).mass_kg
    )
    assert 7850 * mesh.volumes()[mesh.where("notch", "recess")].sum() == approx(missing, rel=0.02)


def test_a_hub_holds_a_crack_shut_the_more_the_tighter_it_sits():
    """More constraint can only take flexibility away."""

    def flexibility(**fit):
        hub = [{"position": 0.2, "diameter": 0.03, "width": 0.01} | fit]
        case = rod(disc=hub, crack=[{"position": 0.2, "depth": 0.006}], mesh=COARSE)
        matrix = fesolve.compliance(case, model="beam").cracks[0].matrix
        assert matrix[FZ][MY] < 0
        return matrix[MY][MY]

    assert flexibility() < flexibility(contact_stiffness="1e13 N/m^3") < flexibility(fit="loose")
