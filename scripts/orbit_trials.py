"""How well cracks are found from seeded simulated probe records.

scripts/fesolve python scripts/orbit_trials.py [laval] [beam]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import fesolve
from fesolve.models.laval.shravankumar import force_coefficients

# Table 2-1 of Shravankumar 2014.
M, K, C, LOSS = 2.0, 321350.0, 16.03, 16067.5
SPEEDS = (60, 110, 150, 180, 250, 330)  # rad/s
ORDERS = np.arange(-15, 16)


def laval_whirls(speed, loss=LOSS, angle=0.0, bow=0j, unbalance=4e-6 + 3e-6j, law="switching"):
    """The closed form, for a column of speeds."""
    force = loss * M * 9.81 / K * force_coefficients(law, ORDERS) * np.exp(1j * ORDERS * angle)
    force = force + (ORDERS == 1) * (M * unbalance * speed**2 + K * bow)
    return force / (K - M * (ORDERS * speed) ** 2 + 1j * C * ORDERS * speed)


def sampled(whirls, speed, random, noise=0.05, drift=0.005, turns=40.37, each=97.3):
    """Time, x + iy and a square keyphasor pulse, from anywhere in a turn and with a probe gap."""
    time = np.arange(int(turns * each)) * 2 * np.pi / speed / each
    speeds = speed * (1 + drift * (time / time[-1] - 0.5))
    theta = random.uniform(0, 2 * np.pi) + (speeds + speeds[0]) / 2 * time
    r = (whirls(speeds[:, None]) * np.exp(1j * np.outer(theta, ORDERS))).sum(axis=1)
    r += noise * (random.standard_normal((len(r), 2)) * [r.real.std(), r.imag.std()]) @ [1, 1j]
    return time, r + (1.1e-3 - 0.9e-3j), 5.0 * (theta % (2 * np.pi) < 0.3)


def write_record(path, time, r, pulses):
    columns = np.column_stack([time, 1e6 * r.real, 1e6 * r.imag, pulses])
    np.savetxt(
        path, columns, "%.10g", ",", header="time [s],x [um],y [um],keyphasor [V]", comments=""
    )
    return path


def write_records(folder, whirls, random, speeds=SPEEDS, **options):
    folder.mkdir(exist_ok=True)
    return [
        write_record(folder / f"{s}.csv", *sampled(whirls, s, random, **options)) for s in speeds
    ]


def laval_trial(seed, folder, loss=LOSS):
    """The result, and the errors in the loss and in the angle in degrees."""
    random = np.random.default_rng(seed)
    angle, bow = random.uniform(-np.pi, np.pi), 1e-5 * np.exp(1j * random.uniform(0, 6.3))
    records = write_records(folder, lambda speed: laval_whirls(speed, loss, angle, bow), random)
    result = fesolve.identify_orbits(records, mass=M, stiffness=K)
    turn = np.angle(np.exp(1j * (np.radians(result.crack_angle_deg or 0) - angle)), deg=True)
    return result, result.stiffness_loss_n_per_m / LOSS - 1, turn


def laval(folder, count=50):
    results, losses, angles = zip(*(laval_trial(seed, folder) for seed in range(count)))
    errors = [result.standard_errors["stiffness_loss_n_per_m"] / LOSS for result in results]
    print(
        f"{sum(r.verdict == 'cracked' for r in results)} of {count} cracked; worst loss "
        f"{np.abs(losses).max():.2%}, "
        f"worst angle {np.abs(angles).max():.2f} deg; scatter {np.std(losses):.2%}, stated "
        f"{np.mean(errors):.2%}"
    )
    verdicts = [laval_trial(seed, folder, 0.0)[0].verdict for seed in range(count)]
    print(f"{verdicts.count('intact')} of {count} intact rotors are called intact")


SHAFT = fesolve.Case(
    name="Shaft with an offset disc",
    material="steel",
    shaft=[{"length": 0.6, "diameter": 0.02}],
    disc=[{"position": 0.35, "diameter": 0.15, "width": 0.025, "rigid": True}],
    support=[
        {"position": z, "kind": "bearing", "kxx": 3e6, "kyy": 3e6, "cxx": 1500, "cyy": 1500}
        for z in (0, 0.6)
    ],
    unbalance=[{"position": 0.35, "eccentricity": 5e-6, "phase": "40 deg"}],
)


def beam_trial(seed, folder, noise=0.02, told=False):
    """The result for time-integrated records of a contact crack, and that crack's z and a/D."""
    random = np.random.default_rng(seed)
    z, depth = random.uniform(0.15, 0.45), random.uniform(0.15, 0.4)
    crack = {
        "position": z,
        "depth": 0.02 * depth,
        "angle": f"{random.uniform(0, 360)} deg",
        "breathing": "contact",
    }
    case = SHAFT.with_values({"crack.0": crack})
    records = fesolve.orbit(
        case,
        speed="700 rpm",
        stop="3700 rpm",
        points=7,
        integrate=True,
        record=folder / f"{seed}-{told}.csv",
        noise=noise,
        seed=seed,
        bow="5 um",
        bow_angle="100 deg",
    ).records
    rotor = case.with_values({"crack.0.depth": 0.001}) if told else SHAFT
    return fesolve.identify_orbits(records, case=rotor), z, depth


def beam(folder, count=8):
    for seed, told in np.ndindex(count, 2):
        result, z, depth = beam_trial(seed, folder, told=bool(told))
        (crack,), bias = (
            result.cracks,
            result.regression_stiffness_loss_n_per_m / result.stiffness_loss_n_per_m - 1,
        )
        print(
            f"z {z:.3f}{' (told)' * told}, a/D {depth:.3f}: {result.verdict}, "
            f"{result.breathing}, z {crack.position_m:.3f} in "
            f"{np.round(crack.position_interval_m, 3)}, a/D {crack.relative_depth - depth:+.4f}; "
            f"regression {bias:+.1%}",
            flush=True,
        )


if __name__ == "__main__":
    for trial in sys.argv[1:] or ("laval", "beam"):
        with tempfile.TemporaryDirectory() as scratch:
            {"laval": laval, "beam": beam}[trial](Path(scratch))
