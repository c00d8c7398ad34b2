"""How well cracks are found from frequencies, on seeded simulated cases.

    scripts/fesolve python scripts/diagnosis_trials.py [solid] [intact] [fit] [learners]

`solid` takes its data from the 3D model, so the beam that is fitted does not mark its own work.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import fesolve
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.learners import LEARNERS
from fesolve.diagnosis.training import Training
from fesolve.diagnosis.twin import Twin

L, D = 0.8, 0.02
# The cantilever of Yadao 2016, table 3.1, in air.
RIG = fesolve.load_case("overhung-in-oil", {"fluid": None, "crack": None, "disc.0.mass": 1.0})


def write_table(path, intact, cracked, sigmas=None):
    columns = np.transpose([intact, cracked, *([] if sigmas is None else [sigmas])])
    header = ",".join(["intact_hz", "cracked_hz", "sigma_hz"][: columns.shape[1]])
    np.savetxt(path, columns, "%.10g", ",", header=header, comments="")
    return path


def solid_trial(seed, folder, noise=2e-4):
    """Errors in z/L and a/D, and whether an interval or a rival holds the truth."""
    random = np.random.default_rng(seed)
    z, a = L * random.uniform(0.1, 0.9), D * random.uniform(0.2, 0.45)
    crack = {"position": z, "depth": a, "angle": f"{random.uniform(0, 360)} deg"}
    modes = [
        m
        for m in fesolve.modal(RIG.with_values({"crack.0": crack}), modes=10).modes
        if m.kind == "bending"
    ][:8]
    intact = np.array([mode.intact_frequency_hz for mode in modes])
    cracked = [mode.frequency_hz * (1 + noise * random.standard_normal()) for mode in modes]
    result = fesolve.identify_frequencies(
        RIG, write_table(folder / "table.csv", intact, cracked), noise=noise
    )
    covered = any(
        c.position_interval_m[0] <= z <= c.position_interval_m[1]
        and c.depth_interval_m[0] <= a <= c.depth_interval_m[1]
        for c in (*result.cracks, *result.alternatives)
    )
    best = max(result.cracks, key=lambda found: found.depth_m)
    return abs(best.position_m - z) / L, abs(best.depth_m - a) / D, covered


def solid(count=30):
    with tempfile.TemporaryDirectory() as folder:
        trials = np.array([solid_trial(seed, Path(folder)) for seed in range(count)])
    position, depth = np.median(trials[:, :2], axis=0)
    print(
        f"{count} cases from 3D: median errors {position:.4f} L and {depth:.4f} D; "
        f"{trials[:, 2].mean():.0%} covered"
    )


def training(count):
    """Six bending pairs with 0.05 % noise."""
    twin = Twin(Domain.of(RIG, (0.1 * L, 0.9 * L)), 20)
    columns = [j for family in twin.families if family.kind == "bending" for j in family.columns]
    return Training(twin, columns[:12], 5e-4, count)


def false_alarms(cases, most=2):
    shifts = 5e-4 * np.random.default_rng(0).standard_normal((cases, 12))
    whole = Training(Twin(Domain.of(RIG), 20), training(1).columns, 5e-4, 1)
    return np.mean([len(search.up_to(0, most)[0].cracks) > 0 for search in whole.searches(shifts)])


def intact(cases=200):
    print(f"{cases} intact cases: {false_alarms(cases):.1%} false alarms")


def fit_trials(count, cases):
    """Median errors, the share with every unknown within 0.02, and the share counted rightly."""
    trials = training(count)
    values, truth = trials.simulate(cases, np.random.default_rng(count))
    misses = np.abs(trials.fit(values) - truth)
    counted = [len(search.up_to(0, 2)[0].cracks) == count for search in trials.searches(values)]
    return (
        np.median(misses, axis=(0, 1)),
        (misses.max(axis=(1, 2)) <= 0.02).mean(),
        np.mean(counted),
    )


def fit(cases=300):
    for count in (1, 2):
        medians, hits, counted = fit_trials(count, cases)
        print(
            f"fit, {count} cracks: median errors {medians.round(4)}, {hits:.0%} hit, {counted:.0%} counted",
            flush=True,
        )


def learners():
    trials = [training(count) for count in (1, 2)]
    for name in [name for name in LEARNERS if not name.endswith(("triangular", "trapezoidal"))]:
        rows = [own.train(name, 5000, 0)[1] for own in trials]
        for k in (0, 1) if name == "mamdani" else (0,):
            cells = [f"{own[k].position_error:.3f}, {own[k].depth_error:.3f}" for own in rows]
            print(f"| {rows[0][k].method} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    for trial in sys.argv[1:] or ("solid", "intact", "fit", "learners"):
        {"solid": solid, "intact": intact, "fit": fit, "learners": learners}[trial]()
