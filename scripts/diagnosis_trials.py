"""How well cracks are found from frequencies, on seeded simulated cases.

    scripts/fesolve python scripts/diagnosis_trials.py [solid] [intact] [fit] [learners]

`solid` takes its data from the 3D model, so the beam that is fitted does not mark its own work.
"""

import functools
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fesolve
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.learners.registry import LEARNERS
from fesolve.diagnosis.learners.training import Training
from fesolve.diagnosis.search.minima import find_answers

# The cantilever of Yadao 2016, table 3.1, in air.
RIG = fesolve.load_case("overhung-in-oil", {"fluid": None, "crack": None, "disc.0.mass": 1.0})
LENGTH = 0.8
DIAMETER = 0.02
PAIRS = 6
NOISE = 5e-4  # of each ratio of frequencies
HIT = 0.02  # the error in z/L and a/D within which every unknown must lie
GAUSSIAN_LEARNERS = [name for name in LEARNERS if not name.endswith(("triangular", "trapezoidal"))]


def write_table(path, intact, cracked):
    """Write a table of frequencies in Hz, and return its path."""
    rows = np.transpose([intact, cracked])
    np.savetxt(path, rows, "%.10g", ",", header="intact_hz,cracked_hz", comments="")
    return path


class SolidTrial(NamedTuple):
    """The errors in z/L and a/D, and whether an interval or a rival holds the truth."""

    position_error: float
    depth_error: float
    is_covered: bool


def solid_trial(seed, folder, noise=2e-4):
    """Find one random crack from four bending pairs of the 3D model."""
    random = np.random.default_rng(seed)
    z = LENGTH * random.uniform(0.1, 0.9)
    depth = DIAMETER * random.uniform(0.2, 0.45)
    crack = {"position": z, "depth": depth, "angle": f"{random.uniform(0, 360)} deg"}
    solved = fesolve.modal(RIG.with_values({"crack.0": crack}), modes=10)
    modes = [mode for mode in solved.modes if mode.kind == "bending"][:8]
    intact = [mode.intact_frequency_hz for mode in modes]
    cracked = [mode.frequency_hz * (1 + noise * random.standard_normal()) for mode in modes]

    table = write_table(folder / "table.csv", intact, cracked)
    result = fesolve.identify_frequencies(RIG, table, noise=noise)
    deepest = max(result.cracks, key=lambda found: found.depth_m)
    return SolidTrial(
        position_error=abs(deepest.position_m - z) / LENGTH,
        depth_error=abs(deepest.depth_m - depth) / DIAMETER,
        is_covered=any(covers(found, z, depth) for found in result.cracks + result.alternatives),
    )


def covers(found, z, depth):
    """Whether the intervals of a crack that was found hold that z and depth in m."""
    first, last = found.position_interval_m
    shallowest, deepest = found.depth_interval_m
    return first <= z <= last and shallowest <= depth <= deepest


def solid(cases=30):
    """Print how well cracks are found from the 3D model's frequencies."""
    with tempfile.TemporaryDirectory() as folder:
        trials = [solid_trial(seed, Path(folder)) for seed in range(cases)]
    position_errors, depth_errors, covered = np.transpose(trials)
    print(
        f"{cases} cases from 3D: median errors {np.median(position_errors):.4f} L and "
        f"{np.median(depth_errors):.4f} D; {covered.mean():.0%} covered"
    )


@functools.cache
def training(count):
    """So many cracks, a tenth of the length or more from each end."""
    domain = Domain.of(RIG, (0.1 * LENGTH, 0.9 * LENGTH))
    return Training.on_bending_pairs(domain, PAIRS, NOISE, count)


def counted_cracks(trials, shifts, most=2):
    """How many cracks the search finds in each row of shifts."""
    best = [find_answers(problem, 0, most)[0] for problem in trials.problems(shifts)]
    return np.array([answer.cracks.count for answer in best])


def false_alarms(cases, most=2):
    """The share of intact rotors in whose noise a crack is found, anywhere on the shaft."""
    shifts = NOISE * np.random.default_rng(0).standard_normal((cases, 2 * PAIRS))
    whole_shaft = Training.on_bending_pairs(Domain.of(RIG), PAIRS, NOISE, 1)
    return np.mean(counted_cracks(whole_shaft, shifts, most) > 0)


def intact(cases=200):
    """Print the rate of false alarms."""
    print(f"{cases} intact cases: {false_alarms(cases):.1%} false alarms")


def as_cracks(places_and_depths):
    """The cracks for an array that ends in z/L and a/D."""
    return Cracks.of(LENGTH * places_and_depths[..., 0], places_and_depths[..., 1])


def best_possible_hit_chance(trials, truth):
    """The chance of a hit for an estimator that attains the Cramér-Rao bound.

    Its errors are normal with the covariance σ² (JᵀJ)⁻¹, where J holds the derivatives of the
    shifts by the unknowns at the `truth`, which is (cracks, z/L and a/D).
    """
    step = 1e-4
    steps = step * np.eye(truth.size).reshape(-1, *truth.shape)
    above = trials.twin.shifts(as_cracks(truth + steps))
    below = trials.twin.shifts(as_cracks(truth - steps))
    jacobian = (above - below)[:, trials.columns].T / (2 * step)
    noise = NOISE * np.random.default_rng(0).standard_normal((len(jacobian), 4000))
    errors = np.linalg.pinv(jacobian) @ noise
    return np.mean(np.abs(errors).max(axis=0) <= HIT)


def fit(cases=300):
    """Print how well the model's fit finds and counts one crack and two."""
    for count in (1, 2):
        trials = training(count)
        samples = trials.simulate(cases, np.random.default_rng(count))
        errors = np.abs(trials.fit(samples.values) - samples.truth)
        hits = np.mean(errors.max(axis=(1, 2)) <= HIT)
        possible = np.mean([best_possible_hit_chance(trials, truth) for truth in samples.truth])
        counted = np.mean(counted_cracks(trials, samples.values) == count)
        print(
            f"fit, {count} cracks: median errors {np.median(errors, axis=(0, 1)).round(4)}, "
            f"{hits:.0%} hit ({possible:.0%} at the Cramér-Rao bound), {counted:.0%} counted",
            flush=True,
        )


def learners():
    """Print each learner's mean errors for one crack and for two, as rows of a table."""
    samples = {count: training(count).draw(5000, seed=0) for count in (1, 2)}

    def print_row(one_crack, two_cracks):
        cells = [
            f"{row.position_error:.3f}, {row.depth_error:.3f}" for row in (one_crack, two_cracks)
        ]
        print(f"| {one_crack.method} | {' | '.join(cells)} |", flush=True)

    for name in GAUSSIAN_LEARNERS:
        _, (one_crack, guess_of_one) = training(1).train(name, *samples[1])
        _, (two_cracks, guess_of_two) = training(2).train(name, *samples[2])
        print_row(one_crack, two_cracks)
    print_row(guess_of_one, guess_of_two)


TRIALS = {"solid": solid, "intact": intact, "fit": fit, "learners": learners}

if __name__ == "__main__":
    for trial in sys.argv[1:] or TRIALS:
        TRIALS[trial]()
