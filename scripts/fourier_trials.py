"""The fourier model's frequencies and error estimates on random rotors, against finer solutions.

scripts/fesolve python scripts/fourier_trials.py FOLDER [--rotors 40] [--against solid|fourier]

Against the solid, the reference is extrapolated from four meshes, and has an error of its own.
Against itself, it is the fourier model with cells of half the size. FOLDER keeps the references,
so that a run can be stopped and resumed.
"""

import argparse
import itertools
import json
from pathlib import Path

import numpy as np
from random_rotors import KINDS, rotor_of_kind

import fesolve
from fesolve.meshing.layout import lay_out
from fesolve.meshing.size_rules import plan_sizes
from fesolve.studies.convergence import extrapolate

MODES = 6
REFINEMENTS = (1, 1.3, 1.7, 2.2)  # of the solid's coarse mesh
# So that a rotor takes under a minute: the finest mesh's estimate, and the coarsest's true count.
MOST_UNKNOWNS = 120_000
MOST_COARSE_UNKNOWNS = 22_000


def rotors():
    """Valid rotors of each kind in turn, at the default quality, with a name for each."""
    seeds = {kind: itertools.count() for kind in KINDS}
    for kind in itertools.cycle(KINDS):
        for seed in itertools.islice(seeds[kind], 100):
            try:
                case = fesolve.Case(**rotor_of_kind(kind, seed) | {"mesh": {}})
                finest = on_mesh(case, REFINEMENTS[-1])
                unknowns = plan_sizes(lay_out(finest), finest.mesh).unknowns
            except fesolve.InputError:
                continue
            if unknowns < MOST_UNKNOWNS and coarse_unknowns(case) < MOST_COARSE_UNKNOWNS:
                yield f"{kind}-{seed}", case
                break


def coarse_unknowns(case):
    return fesolve.mesh(on_mesh(case, REFINEMENTS[0])).unknowns


def on_mesh(case, refinement, quality="coarse"):
    return case.with_values({"mesh": {"quality": quality, "refinement": refinement}})


def flexible_modes(case, model):
    result = fesolve.modal(case, model=model, modes=MODES, references=False)
    return [mode for mode in result.modes if mode.kind != "rigid"]


def frequencies(case, model):
    return [mode.frequency_hz for mode in flexible_modes(case, model)]


def reference(case, against):
    """Each frequency, and a bound on its error, in Hz."""
    if against == "fourier":
        return [(hz, 0.0) for hz in frequencies(on_mesh(case, 2, "normal"), "fourier")]
    by_mesh = [frequencies(on_mesh(case, factor), "solid") for factor in REFINEMENTS]
    limits = [extrapolate(np.array(REFINEMENTS), values) for values in np.transpose(by_mesh)]
    return [(limit.value, limit.error) for limit in limits]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rotors", type=int, default=40)
    parser.add_argument("--against", choices=("solid", "fourier"), default="solid")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)

    rows = []
    for name, case in itertools.islice(rotors(), options.rotors):
        kept = options.folder / f"{name}-{options.against}.json"
        if not kept.exists():
            kept.write_text(json.dumps(reference(case, options.against)))
        exact, uncertainty = np.transpose(json.loads(kept.read_text()))
        modes = flexible_modes(case, "fourier")
        difference = np.array([mode.frequency_hz for mode in modes]) / exact - 1
        estimate = np.array([mode.error_estimate for mode in modes])
        rows.append(np.abs([difference, estimate, uncertainty / exact]))
        worst = np.argmax(np.abs(difference) / (estimate + uncertainty / exact))
        print(
            f"{name}: mode {worst + 1} is off by {difference[worst]:.3%}, estimated "
            f"{estimate[worst]:.3%}; the reference is good to {rows[-1][2, worst]:.3%}",
            flush=True,
        )

    difference, estimate, uncertainty = np.hstack(rows)
    print(f"{len(difference)} modes of {len(rows)} rotors")
    print(f"difference: median {np.median(difference):.3%}, largest {difference.max():.3%}")
    print(f"estimate: median {np.median(estimate):.3%}, largest {estimate.max():.3%}")
    print(f"the reference's error: median {np.median(uncertainty):.3%}")
    print(f"within the estimate: {np.sum(difference <= estimate)}")
    print(f"within it and the reference's error: {np.sum(difference <= estimate + uncertainty)}")


if __name__ == "__main__":
    main()
