import math

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, COARSE, STEEL, bearings, hz, pins, rigidity, rod, span

import fesolve

OVERHUNG = rod(0.4, support=CLAMP, disc=[{"position": 0.39, "diameter": 0.12, "width": 0.02}])


def test_the_solid_splits_its_whirls_as_the_beam_does():
    solid, beam = (
        fesolve.modal(OVERHUNG, speed="4000 rpm", modes=5, model=m) for m in ("solid", "beam")
    )
    assert [(m.kind, m.whirl) for m in solid.modes] == [(m.kind, m.whirl) for m in beam.modes]
    assert np.diff(hz(solid, "bending"))[::2] == approx(np.diff(hz(beam, "bending"))[::2], rel=0.03)
    assert hz(solid) == approx(hz(beam), rel=0.01)


def test_a_spinning_disc_stiffens():
    """A free thin disc's mode of two diameters: ω² = ω₀² + 2.35 Ω² on the disc (Lamb & Southwell 1921)."""
    case = rod(
        0.002, 0.004, disc=[{"position": 0.001, "diameter": 0.1, "width": 0.002}], mesh=COARSE
    )
    still = hz(fesolve.modal(case, modes=2), "disc").mean()
    backward, forward = hz(fesolve.modal(case, modes=4, speed="300 Hz"), "disc")[[0, 2]]
    assert (forward - backward) / 2 == approx(2 * 300, rel=0.02)
    assert (((forward + backward) / 2) ** 2 - still**2) / 300**2 == approx(2.35, rel=0.02)


def test_unbalance_response_in_every_model():
    case = rod(
        0.6,
        support=pins(0, 0.6),
        disc=[{"position": 0.3, "mass": 3}],
        crack=[{"position": 0.22, "depth": 0.005}],
        unbalance=[{"position": 0.3, "eccentricity": 1e-5, "phase": "30 deg"}],
        harmonic=span(20, 100, 3),
        mesh=COARSE,
    )
    result = fesolve.run(case)
    orbits = {c.model: c.amplitude[::2] for c in result.curves if c.component == "orbit"}
    assert result.spinning
    assert orbits["fourier"] == approx(orbits["solid"], rel=0.01)
    assert orbits["beam"] == approx(orbits["solid"], rel=0.01)
    assert orbits["lumped"] == approx(orbits["solid"], rel=0.02)
    assert [peak.frequency_hz for peak in result.peaks] == approx(
        hz(result, "bending")[:2], rel=2e-3
    )


def test_what_cannot_spin_on_unequal_bearings_says_so():
    case = rod(
        support=bearings(0, 0.4, kxx=1e6, kyy=2e6), crack=[{"position": 0.2, "depth": 0.005}]
    )
    with pytest.raises(fesolve.OutOfReach, match=r"support.0.*--model beam"):
        fesolve.modal(case, speed="1000 rpm")
    with pytest.raises(fesolve.OutOfReach, match=r"support.0.*`orbit`"):
        fesolve.campbell(case)


def test_branches_and_critical_speeds_of_one_overhung_disc():
    """On a massless cantilever: det(K − diag(m, Id − Ip Ω/ω) ω²) = 0. The twist crosses two whirls."""
    L, m, Id, Ip, EI = 0.3, 2.0, 0.01, 0.012, rigidity()
    disc = {"position": L, "mass": m, "diametral_inertia": Id, "polar_inertia": Ip}
    beam = {"shear": False, "step_compliance": False}
    case = rod(L, material=STEEL | {"density": 1e-3}, support=CLAMP, disc=[disc], beam=beam)
    result = fesolve.campbell(case, stop="40000 rpm", points=21, modes=5)
    K = EI / L**3 * np.array([[12, -6 * L], [-6 * L, 4 * L**2]])

    def roots(spin):
        return np.sort(
            np.roots(
                np.polysub(np.polymul([-m, 0, K[0, 0]], [-Id, Ip * spin, K[1, 1]]), [K[0, 1] ** 2])
            )
        )

    exact = np.array([roots(rpm * math.pi / 30) for rpm in result.branches[0].speed_rpm]) / math.tau
    assert [b.title for b in result.branches] == [
        "1 bending backward", "2 bending forward", "3 torsion", "4 bending backward", "5 bending forward"
    ]  # fmt: skip
    for branch, column in zip([b for b in result.branches if b.whirl], (1, 2, 0, 3)):
        assert branch.frequency_hz == approx(np.abs(exact[:, column]), rel=1e-4)
    (forward,) = (c for c in result.critical_speeds if c.whirl == "forward")
    synchronous = np.linalg.eigvals(np.linalg.solve(np.diag([m, Id - Ip]), K)).max() ** 0.5
    assert forward.frequency_hz == approx(synchronous / math.tau, rel=1e-5)


def test_bearings_follow_their_table_and_cross_terms_destabilise():
    table = {
        "speeds": ["0 rpm", "6000 rpm"],
        "kxx": [1e4, 4e4],
        "kyy": [1e4, 4e4],
        "cxx": 5,
        "cyy": 5,
    }
    support = bearings(0, 0.1, **table, kxy=[0, 3e3], kyx=[0, -3e3])
    case = rod(0.1, 0.03, support=support, disc=[{"position": 0.05, "mass": 5}])
    result, mass = (
        fesolve.campbell(case, stop="6000 rpm", points=4, modes=2),
        5 + 7850 * math.pi * 0.015**2 * 0.1,
    )
    forward = next(branch for branch in result.branches if branch.whirl == "forward")
    s = max(np.roots([mass, 10, 2 * (3e4 - 2e3j)]), key=lambda root: root.imag)
    assert forward.frequency_hz[2] == approx(s.imag / math.tau, rel=1e-3)
    assert forward.damping_ratio[2] == approx(-s.real / abs(s), rel=0.01)
    assert any("unstable" in warning for warning in result.warnings)
