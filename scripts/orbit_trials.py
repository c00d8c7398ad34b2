"""How well cracks are found from seeded simulated probe records.

    scripts/fesolve python scripts/orbit_trials.py laval | beam | run-ups
    scripts/fesolve python scripts/orbit_trials.py drawn | calibrated | trend  FILE.json [SEED]

The second three read the machines that `orbit_machines.py` has solved with the fourier model.
"""

import functools
import itertools
import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import orbit_machines

import fesolve
from fesolve.models.laval.shravankumar import force_coefficients

# Table 2-1 of Shravankumar 2014.
M = 2.0  # kg
K = 321350.0  # N/m
C = 16.03  # N s/m
LOSS = 16067.5  # N/m
SAG = M * 9.81 / K  # m
SPEEDS = (60, 110, 150, 180, 250, 330)  # rad/s
ORDERS = np.arange(-15, 16)
PROBE_GAP = 1.1e-3 - 0.9e-3j  # m, as x + iy
PULSE_HEIGHT = 5.0  # V
PULSE_WIDTH = 0.3  # rad


def laval_whirls(speed, loss=LOSS, angle=0.0, bow=0j, eccentricity=4e-6 + 3e-6j, law="switching"):
    """The closed form of eq. 2.22 at the `ORDERS`, for one speed or a column of them."""
    crack_force = loss * SAG * force_coefficients(law, ORDERS) * np.exp(1j * ORDERS * angle)
    turning_force = np.where(ORDERS == 1, M * eccentricity * speed**2 + K * bow, 0)
    omega = ORDERS * speed
    return (crack_force + turning_force) / (K - M * omega**2 + 1j * C * omega)


def sampled(whirls, speed, random, noise=0.05, drift=0.005, turns=40.37, each=97.3):
    """Time, x + iy and a square keyphasor pulse, from anywhere in a turn and with a probe gap.

    The speed changes by the part `drift` over the record, which has `each` samples to a turn.
    """
    times = np.arange(int(turns * each)) * 2 * np.pi / speed / each
    speeds = speed * (1 + drift * (times / times[-1] - 0.5))
    theta = random.uniform(0, 2 * np.pi) + (speeds + speeds[0]) / 2 * times
    orbit = (whirls(speeds[:, None]) * np.exp(1j * np.outer(theta, ORDERS))).sum(axis=1)
    scatter = random.standard_normal((len(orbit), 2)) * [orbit.real.std(), orbit.imag.std()]
    orbit += noise * scatter @ [1, 1j]
    pulses = np.where(theta % (2 * np.pi) < PULSE_WIDTH, PULSE_HEIGHT, 0.0)
    return times, orbit + PROBE_GAP, pulses


def write_record(path, times, orbit, pulses):
    """Write one record as CSV, and return its path."""
    columns = np.column_stack([times, 1e6 * orbit.real, 1e6 * orbit.imag, pulses])
    header = "time [s],x [um],y [um],keyphasor [V]"
    np.savetxt(path, columns, "%.10g", ",", header=header, comments="")
    return path


def write_records(folder, whirls, random, speeds=SPEEDS, **options):
    """Write a record at each speed, given the `whirls` as a function of it, and return the paths."""
    folder.mkdir(exist_ok=True)
    return [
        write_record(folder / f"{speed}.csv", *sampled(whirls, speed, random, **options))
        for speed in speeds
    ]


def laval_trial(seed, folder, loss=LOSS):
    """The result, and the errors in the loss and in the angle in degrees."""
    random = np.random.default_rng(seed)
    angle = random.uniform(-np.pi, np.pi)
    bow = 1e-5 * np.exp(1j * random.uniform(0, 6.3))
    records = write_records(folder, lambda speed: laval_whirls(speed, loss, angle, bow), random)
    result = fesolve.identify_orbits(records, mass=M, stiffness=K)
    angle_error = math.remainder((result.crack_angle_deg or 0) - math.degrees(angle), 360)
    return result, result.stiffness_loss_n_per_m / LOSS - 1, angle_error


def laval(folder, count=50):
    """Print how well the regression does on cracked and on intact Laval rotors."""
    results, losses, angles = zip(*(laval_trial(seed, folder) for seed in range(count)))
    cracked = sum(result.verdict == "cracked" for result in results)
    stated = [result.standard_errors["stiffness_loss_n_per_m"] / LOSS for result in results]
    print(
        f"{cracked} of {count} cracked; worst loss {np.abs(losses).max():.2%}, worst angle "
        f"{np.abs(angles).max():.2f} deg; scatter {np.std(losses):.2%}, stated {np.mean(stated):.2%}"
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
    z = random.uniform(0.15, 0.45)
    depth = random.uniform(0.15, 0.4)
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
    """Print what the beam's fit finds, when it is `told` the crack's place and when it is not."""
    for seed, told in itertools.product(range(count), (False, True)):
        result, z, depth = beam_trial(seed, folder, told=told)
        (crack,) = result.cracks
        bias = result.regression_stiffness_loss_n_per_m / result.stiffness_loss_n_per_m - 1
        print(
            f"z {z:.3f}{' (told)' if told else ''}, a/D {depth:.3f}: {result.verdict}, "
            f"{result.breathing}, z {crack.position_m:.3f} in "
            f"{np.round(crack.position_interval_m, 3)}, a/D {crack.relative_depth - depth:+.4f}; "
            f"regression {bias:+.1%}",
            flush=True,
        )


BEARING_ERROR = 0.25  # of each stiffness and each damping
MODULUS_ERROR = 0.03
MOST_DAMPING = 0.3  # ratio of a mode that can be measured
RECORDED = {"noise": 0.02, "drift": 0.0, "turns": 16.4, "each": 64.3}


def drawing(name, random):
    """The case that the user has of a machine: with wrong bearings and modulus, and no unbalance."""
    real = orbit_machines.machine(name)
    modulus = real.material.youngs_modulus * (1 + random.choice([-1, 1]) * MODULUS_ERROR)
    values = {"unbalance": [], "material.youngs_modulus": modulus}
    for index, support in enumerate(real.support):
        for key in ("kxx", "kyy", "cxx", "cyy"):
            factor = 1 + random.uniform(-BEARING_ERROR, BEARING_ERROR)
            values[f"support.{index}.{key}"] = factor * getattr(support, key)[0]
    return real.with_values(values)


@functools.cache
def healthy_frequencies(name):
    """Up to six bending frequencies of a machine at rest in Hz, of modes that a tap test would show."""
    modes = fesolve.modal(orbit_machines.machine(name), model="fourier", modes=8).modes
    ringing = [mode for mode in modes if (mode.damping_ratio or 0) < MOST_DAMPING]
    return np.array([mode.frequency_hz for mode in ringing if mode.kind == "bending"][:6])


def calibrated_case(case, folder, random):
    """The case after its bearings and modulus are fitted to the healthy machine's frequencies."""
    frequencies = healthy_frequencies(case.name)
    measured = frequencies * (1 + 5e-4 * random.standard_normal(len(frequencies)))
    np.savetxt(folder / "healthy.csv", measured, header="frequency_hz", comments="")
    free = ["support.*.kxx", "support.*.kyy", "material.youngs_modulus"]
    saved = Path(tempfile.mkdtemp(dir=folder)) / "calibrated.toml"
    fesolve.calibrate(case, folder / "healthy.csv", free=free, save=saved)
    return fesolve.load_case(saved)


def machine_records(folder, speeds, whirls, random):
    """Write noisy records of some `whirls`, which are (speeds, signed orders), into a folder."""
    padding = (len(ORDERS) - whirls.shape[1]) // 2
    folder.mkdir(exist_ok=True)
    for k, (speed, own) in enumerate(zip(speeds, whirls)):
        record = sampled(lambda _, own=own: np.pad(own, padding), speed, random, **RECORDED)
        write_record(folder / f"{k}.csv", *record)
    return folder


def states_of(solved):
    """A machine's whirls in each state. Misalignment makes as much 2X as its first crack does."""
    states = dict(solved)
    per_moment = states.pop("misalignment")
    crack = next(state for state in states if state.endswith(" D"))
    forward_2x = orbit_machines.HIGHEST_ORDER + 2
    moment = np.median(np.abs(states[crack][:, forward_2x] / per_moment[:, forward_2x]))
    states["misalignment"] = states["healthy"] + moment * per_moment
    states[f"{crack} and misalignment"] = states[crack] + moment * per_moment
    return states


def describe(result, name, state):
    """One line on a result, with the errors of its crack if the machine has one."""
    line = f"{result.verdict}, {result.fit} (χ² {result.chi_squared:.0f}), {result.causes[0].cause}"
    settings = orbit_machines.ROTORS[name]["states"].get(state.split(" and ")[0], {})
    if "crack.0" not in settings or not result.cracks:
        return line
    z = settings["crack.0"]["position"]
    depth = settings["crack.0"]["depth"]
    found = result.cracks[0]
    is_covered = any(
        own.position_interval_m[0] <= z <= own.position_interval_m[1]
        and own.depth_interval_m[0] <= depth <= own.depth_interval_m[1]
        for own in (found, *result.alternatives)
    )
    length = orbit_machines.machine(name).length
    return (
        f"{line}; {'covered' if is_covered else 'MISSED'}, z {(found.position_m - z) / length:+.3f} L "
        f"in {np.ptp(found.position_interval_m) / length:.3f} L, "
        f"depth {found.relative_depth - float(state.split()[0]):+.3f} D"
    )


def machines(folder, path, seed=0, is_calibrated=False):
    """Print the diagnosis of each machine in each state, each time with another wrong case."""
    for number, (name, solved) in enumerate(orbit_machines.load(path).items()):
        for k, (state, whirls) in enumerate(states_of(solved).items()):
            random = np.random.default_rng([int(seed), number, k])
            case = drawing(name, random)
            records = machine_records(
                folder / "now", orbit_machines.speeds_of(name), whirls, random
            )
            if is_calibrated:
                case = calibrated_case(case, folder, random)
            start = time.process_time()
            result = fesolve.identify_orbits(records, case=case)
            seconds = time.process_time() - start
            print(f"{name}, {state}: {describe(result, name, state)}; {seconds:.1f} s", flush=True)


def trend(folder, path, seed=0):
    """Print the history of a crack that grows at 250 mm, as found with a wrong case."""
    random = np.random.default_rng(int(seed))
    name = "one disc"
    solved = orbit_machines.load(path)[name]
    states = ("healthy", "0.2 D", "0.3 D")
    speeds = orbit_machines.speeds_of(name)
    records = [
        machine_records(folder / f"2026-0{month}-01", speeds, solved[state], random)
        for month, state in enumerate(states, start=1)
    ]
    result = fesolve.trend(drawing(name, random), records)
    print(f"First alarm {result.first_alarm}; {result.cracks}")
    for state, row in zip(states, result.history):
        print(f"{state}: {row}")


RUN_UP_SECONDS = (1, 4, 15)


def run_ups(folder):
    """Print what comes of run-ups of the one-disc machine, which the beam integrates in time."""
    real = orbit_machines.machine("one disc")
    states = {"healthy": {}, "0.3 D": orbit_machines.ROTORS["one disc"]["states"]["0.3 D"]}
    for seconds, (state, settings) in itertools.product(RUN_UP_SECONDS, states.items()):
        record = folder / f"{state} in {seconds} s.csv"
        passage = {"speed": "800 rpm", "stop": "3400 rpm", "run_up": seconds}
        fesolve.orbit(real.with_values(settings), **passage, noise=0.005, record=record)
        case = drawing("one disc", np.random.default_rng(seconds))
        try:
            outcome = describe(fesolve.identify_orbits(record, case=case), "one disc", state)
        except fesolve.InputError as error:
            outcome = f"refused: {error.problem}"
        print(f"{record.stem}: {outcome}", flush=True)


TRIALS = {
    "laval": laval,
    "beam": beam,
    "run-ups": run_ups,
    "drawn": machines,
    "calibrated": functools.partial(machines, is_calibrated=True),
    "trend": trend,
}

if __name__ == "__main__":
    trial, *arguments = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        TRIALS[trial](Path(scratch), *arguments)
