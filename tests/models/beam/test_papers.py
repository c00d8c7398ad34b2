"""Published rotors, beyond the rows of `validate`. The values are from a separately written program."""

import numpy as np
import pytest
from pytest import approx
from rotors import hz

import fesolve

STRIP = {"beam.crack_compliance": "strip", "beam.step_compliance": False}
EULER = {"beam.shear": False, "beam.rotary_inertia": False}


def modes(name, values, **options):
    return fesolve.modal(fesolve.load_case(name, STRIP | values), model="beam", **options)


def sharp(position, depth):
    return {"crack.0": {"position": position, "depth": depth}}


def compared(name, values, quantity="frequency_hz"):
    rows = fesolve.literature(
        fesolve.load_case(name, STRIP | values | {"beam.crack_compliance": "strip"})
    ).comparison
    return {
        row.model: row.value for row in reversed(rows) if row.quantity == quantity and row.value
    }


def test_nahvi_plain_shaft():
    result = modes("nahvi-plain-shaft", sharp(0.95, 0.02), modes=4)
    assert hz(result, "bending") == approx([26.389, 26.827, 107.572, 107.724], rel=1e-3)
    assert [m.intact_frequency_hz for m in result.modes[2::2]] == approx([27.03, 107.8], rel=1e-3)


@pytest.mark.parametrize(
    ("z", "expected"),
    [
        (0.9, [18.47, 26.74, 102.18, 107.59]),
        (1.5, [20.38, 26.84, 83.83, 106.65]),
        (0.6, [20.38, 26.84, 83.85, 106.66]),
    ],
)
def test_nahvi_hinge_springs(z, expected):
    crack = {"position": z, "compliance": np.diag([0, 0, 0, 1 / 5.336e6, 1 / 1.0253e5, 0]).tolist()}
    as_printed = {"crack.0": crack, "beam.crack_compliance": "nahvi-silani", "beam.elements": 21}
    assert hz(modes("nahvi-plain-shaft", as_printed, modes=4), "bending") == approx(
        expected, rel=1e-3
    )


@pytest.mark.parametrize(
    ("values", "speed", "expected", "tolerance"),
    [
        ({"crack": None}, "0", [60.615, 63.025, 169.495, 185.561], 1e-3),
        ({"crack": None}, "25000 rpm", [55.411, 67.197, 157.898, 193.639], 1e-3),
        ({}, "25000 rpm", [47.032, 61.874, 156.006, 180.561], 1e-3),
        (
            {"beam.crack_compliance": "nahvi-silani"},
            "25000 rpm",
            [47.63, 65.18, 156.04, 181.84],
            3e-3,
        ),
    ],
)
def test_nahvi_three_discs(values, speed, expected, tolerance):
    result = modes("nahvi-three-discs", values, speed=speed, frozen=True, modes=6)
    assert hz(result, "bending")[:4] == approx(expected, rel=tolerance)
    assert any("frozen" in warning for warning in result.warnings) == ("crack" not in values)


@pytest.mark.parametrize(
    ("z", "depth", "weak", "strong", "dunkerley"),
    [
        (0.368, 0.0025, 0.494, 0.060, 0.495),
        (0.368, 0.005, 2.480, 0.780, 2.485),
        (0.368, 0.0075, 7.282, 5.099, 7.293),
        (0.2, 0.0025, 0.158, 0.019, 0.158),
        (0.536, 0.005, 0.809, 0.250, 0.810),
        (0.2, 0.0075, 2.499, 1.709, 2.500),
    ],
)
def test_ameyaw_saw_cut(z, depth, weak, strong, dunkerley):
    pair = modes("ameyaw-saw-cut", sharp(z, depth), modes=2).modes[2:]
    assert pair[0].intact_frequency_hz == approx(19.231, rel=1e-3)
    assert pair[0].intact_frequency_hz == approx(19.42, rel=0.02)  # measured
    assert [100 * mode.crack_shift for mode in pair] == approx([weak, strong], rel=0.02)
    # The thesis rounds the shaft's 1.026 kg to 1.03.
    found = compared("ameyaw-saw-cut", sharp(z, depth) | {"material.density": 7890 * 1.03 / 1.0262})
    assert found["dunkerley"] == approx(19.223, rel=1e-4)
    assert 100 * (1 - found["dunkerley-hinge"] / found["dunkerley"]) == approx(dunkerley, rel=0.01)


@pytest.mark.parametrize(("depth", "loss"), [(0.001, 0.24), (0.002, 1.32), (0.003, 3.53)])
def test_ameyaw_torsion_bar(depth, loss):
    found = compared("ameyaw-torsion-bar", sharp(0.025, depth), "torsional_stiffness_n_m_per_rad")
    assert found["intact"] == approx(427.4, rel=1e-3)
    assert 100 * (1 - found["beam"] / found["intact"]) == approx(loss, rel=0.02)
    twisted = fesolve.static(
        fesolve.load_case("ameyaw-torsion-bar", STRIP | sharp(0.051, depth)), model="beam"
    )
    assert 10 / twisted.twist_rad == approx(found["beam"], rel=1e-6)


@pytest.mark.parametrize(
    ("z", "strip", "slot"), [(0.0254, 4.20, 1.01), (0.0762, 0.061, 0.013), (0.1397, 4.82, 1.04)]
)
def test_bejarano_frequency_drops(z, strip, slot):
    def first(source):
        values = {"crack.0.position": z, "beam.crack_compliance": source}
        return modes("bejarano-slotted", EULER | values, modes=2).modes[0]

    assert first("strip").intact_frequency_hz == approx(10.251, rel=5e-3)
    assert 100 * first("strip").crack_shift == approx(strip, rel=0.02)
    assert 100 * first("slot-element").crack_shift == approx(
        slot, rel=0.02, abs=1e-3
    )  # 0.013 has two digits


def test_bejarano_closed_forms():
    assert compared("bejarano-slotted", {"crack": None})["jeffcott"] == approx(10.2911, rel=1e-3)
    bare = fesolve.load_case("bejarano-slotted", dict.fromkeys(["crack", "disc", "unbalance"]))
    series = [
        row.value for row in fesolve.literature(bare).comparison if row.model == "clamped-series"
    ]
    assert series[::2] == approx([115.44, 318.20, 623.81], rel=1e-3)


def test_bejarano_turning_accelerometers():
    def read(values):
        sensors = [
            {
                "name": name,
                "position": 0.1651,
                "quantity": "acceleration",
                "rotating": True,
                "radius": 0,
                "angle": angle,
            }
            for name, angle in (("depth", "0 deg"), ("front", "90 deg"))
        ]
        case = fesolve.load_case("bejarano-slotted", STRIP | EULER | {"sensor": sensors} | values)
        return {(row.sensor, row.order): row for row in fesolve.orbit(case, speed="4.8 Hz").orders}

    intact, cracked = read({"crack": None}), read({})
    assert intact["probe", 1].amplitude_m == approx(0.3344e-3, rel=0.01)
    assert [found["depth", 0].reading / 9.81 for found in (intact, cracked)] == approx(
        [0.0310, 0.0352], rel=0.01
    )
    assert intact["depth", 1].reading == approx(9.81, rel=1e-4)
    assert [cracked[name, 1].reading / 9.81 for name in ("depth", "front")] == approx(
        [1.296, 0.704], rel=0.03
    )
