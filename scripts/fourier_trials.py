"""The fourier model's frequencies and error estimates on random rotors, against finer solutions.

scripts/fesolve python scripts/fourier_trials.py FOLDER [--rotors 40] [--against solid|fourier]

Against the solid, the reference is extrapolated from four meshes, and has an error of its own. A
rotor that disagrees with it is given finer meshes, as far as memory allows. Against itself, the
reference is the fourier model with cells of half the size. FOLDER keeps each solution, so that a run
can be stopped and resumed.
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
FURTHER_REFINEMENTS = (2.8, 3.5)
MOST_FURTHER_UNKNOWNS = 350_000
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
                unknowns = planned_unknowns(case, REFINEMENTS[-1])
            except fesolve.InputError:
                continue
            if unknowns < MOST_UNKNOWNS and coarse_unknowns(case) < MOST_COARSE_UNKNOWNS:
                yield f"{kind}-{seed}", case
                break


def planned_unknowns(case, refinement):
    refined = on_mesh(case, refinement)
    return plan_sizes(lay_out(refined), refined.mesh).unknowns


def coarse_unknowns(case):
    return fesolve.mesh(on_mesh(case, REFINEMENTS[0])).unknowns


def on_mesh(case, refinement, quality="coarse"):
    return case.with_values({"mesh": {"quality": quality, "refinement": refinement}})


def flexible_modes(case, model):
    result = fesolve.modal(case, model=model, modes=MODES, references=False)
    return [mode for mode in result.modes if mode.kind != "rigid"]


def kept_frequencies(stem, case, model):
    """The flexible modes' frequencies in Hz, from a file of an earlier run if there is one."""
    path = Path(f"{stem}-{model}-{case.mesh.refinement}.json")
    if not path.exists():
        path.write_text(json.dumps([mode.frequency_hz for mode in flexible_modes(case, model)]))
    return json.loads(path.read_text())


def extrapolated_solid(stem, case, refinements):
    """Each frequency's limit from these meshes, and a bound on its error, in Hz."""
    by_mesh = [kept_frequencies(stem, on_mesh(case, factor), "solid") for factor in refinements]
    limits = [extrapolate(np.array(refinements), values) for values in np.transpose(by_mesh)]
    return np.transpose([(limit.value, limit.error) for limit in limits])


def compare(stem, case, against):
    """Four figures for each mode, as parts of its frequency.

    They are its difference from the reference, our estimate, the reference's error, and how far it
    lies above the finest mesh's frequency, which is an upper bound.
    """
    modes = flexible_modes(case, "fourier")
    ours = np.array([mode.frequency_hz for mode in modes])
    estimate = np.array([mode.error_estimate for mode in modes])
    if against == "fourier":
        exact = kept_frequencies(stem, on_mesh(case, 2, "normal"), "fourier")
        return ours / exact - 1, estimate, np.zeros(len(ours)), ours / exact - 1

    refinements = list(REFINEMENTS)
    exact, error = extrapolated_solid(stem, case, refinements)
    for finer in FURTHER_REFINEMENTS:
        agrees = (np.abs(ours - exact) <= estimate * exact + error).all()
        if agrees or planned_unknowns(case, finer) > MOST_FURTHER_UNKNOWNS:
            break
        refinements = [*refinements[1:], finer]
        exact, error = extrapolated_solid(stem, case, refinements)
    finest = kept_frequencies(stem, on_mesh(case, refinements[-1]), "solid")
    return ours / exact - 1, estimate, error / exact, ours / finest - 1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rotors", type=int, default=40)
    parser.add_argument("--against", choices=("solid", "fourier"), default="solid")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)

    rows = []
    for name, case in itertools.islice(rotors(), options.rotors):
        figures = compare(options.folder / name, case, options.against)
        difference, estimate, uncertainty, excess = figures
        rows.append([np.abs(difference), estimate, uncertainty, excess])
        worst = np.argmax(np.abs(difference) / (estimate + uncertainty))
        print(
            f"{name}: mode {worst + 1} is off by {difference[worst]:.3%}, estimated "
            f"{estimate[worst]:.3%}; the reference is good to {uncertainty[worst]:.3%}",
            flush=True,
        )

    difference, estimate, uncertainty, excess = np.hstack(rows)
    print(f"{len(difference)} modes of {len(rows)} rotors")
    print(f"difference: median {np.median(difference):.3%}, largest {difference.max():.3%}")
    print(f"estimate: median {np.median(estimate):.3%}, largest {estimate.max():.3%}")
    print(f"the reference's error: median {np.median(uncertainty):.3%}")
    print(f"within the estimate: {np.sum(difference <= estimate)}")
    print(f"within it and the reference's error: {np.sum(difference <= estimate + uncertainty)}")
    print(f"no further above the finest mesh than the estimate: {np.sum(excess <= estimate)}")
    is_sharp = uncertainty <= estimate
    agreeing = np.sum(difference[is_sharp] <= estimate[is_sharp])
    print(f"within the estimate, of the {is_sharp.sum()} whose reference is as good: {agreeing}")


if __name__ == "__main__":
    main()
