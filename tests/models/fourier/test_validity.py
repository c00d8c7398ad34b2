import numpy as np
import pytest

import fesolve
from fesolve.models.fourier.validity import unshielded_cracks
from fesolve.models.mesh_error import ModeErrors

DISC = {"mass": 5, "diametral_inertia": 0.05, "polar_inertia": 0.1}


def cantilever(**parts):
    shaft = [{"length": 0.4, "diameter": 0.02}]
    support = [{"position": 0, "kind": "clamped"}]
    return fesolve.Case.model_validate(
        {"material": "steel", "shaft": shaft, "support": support} | parts
    )


def warnings_of(case):
    return " ".join(fesolve.modal(case, model="fourier", modes=4).warnings)


def test_a_rigid_disc_beside_a_clamp_is_warned_of():
    assert "disc.0 is 10 mm from a clamp" in warnings_of(
        cantilever(disc=[DISC | {"position": 0.01}])
    )
    assert not warnings_of(cantilever(disc=[DISC | {"position": 0.4}]))


def test_a_thin_slice_beyond_a_crack_is_warned_of():
    case = cantilever(disc=[DISC | {"position": 0.4}], crack=[{"position": 0.398, "depth": 0.006}])
    warnings = warnings_of(case)
    assert "crack.0 is 2 mm from the shaft's end" in warnings
    assert "% off" in warnings


def test_a_crack_exactly_at_a_rigid_disc_is_warned_of():
    case = cantilever(disc=[DISC | {"position": 0.1}], crack=[{"position": 0.1, "depth": 0.006}])
    assert "exactly at the rigid disc.0" in " ".join(fesolve.modal(case, model="beam").warnings)


def test_only_modes_in_the_range_are_warned_of():
    omega = 2 * np.pi * np.array([10.0, 100.0])
    errors = np.array([0.001, 0.05])
    assert not ModeErrors(omega, errors).warnings(50, "fourier", "")
    assert "100 Hz may be 5.0 % off" in ModeErrors(omega, errors).warnings(100, "fourier", "")[0]


@pytest.mark.parametrize(("second", "count"), [(0.202, 1), (0.25, 0)])
def test_breathing_cracks_within_a_diameter_are_warned_of(second, count):
    case = cantilever(crack=[{"position": z, "depth": 0.006} for z in (0.2, second)])
    assert len(unshielded_cracks(case)) == count


def test_a_long_flat_is_refused():
    case = cantilever(crack=[{"position": 0.2, "depth": 0.006, "shape": "slot", "width": 0.06}])
    with pytest.raises(fesolve.InputError, match="60 mm wide"):
        fesolve.modal(case, model="fourier")


def opposed_cracks(depth):
    """A cantilever under a tip load, whose two cracks leave a thin web between them."""
    cracks = [
        {"position": 0.06, "depth": depth},
        {"position": 0.064, "depth": depth, "angle": "180 deg"},
    ]
    force = [{"position": 0.4, "magnitude": 10, "direction": "x"}]
    return cantilever(crack=cracks, force=force, mesh={"quality": "coarse"})


def test_opposed_cracks_close_together_deflect_as_in_the_solid():
    case = opposed_cracks(0.012)
    ours = fesolve.static(case, model="fourier")
    assert ours.max_deflection_m == pytest.approx(fesolve.static(case).max_deflection_m, rel=0.04)


def test_a_deflection_that_the_mesh_does_not_resolve_is_warned_of():
    """A bearing between the cracks makes the harmonics follow the web, which they cannot."""
    bearing = {"position": 0.062, "kind": "bearing", "kxx": 1, "kyy": 1}
    case = opposed_cracks(0.012).with_values({"support.1": bearing})
    assert "too small" in " ".join(fesolve.static(case, model="fourier").warnings)
    assert not fesolve.static(cantilever(), model="fourier").warnings
