"""The two 3D models' frequencies and error estimates on random rotors, against finer solutions.

scripts/fesolve python scripts/fourier_trials.py FOLDER [--rotors 40] [--against solid|fourier]

Against the solid, the reference is extrapolated from four or five meshes, and has an error of its own. The
same meshes show how well the solid's own estimates hold. Against itself, the reference is the
fourier model with cells of half the size. FOLDER keeps each solution, so that a run can be resumed.
"""

import argparse
import itertools
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
from random_rotors import KINDS, rotor_of_kind

import fesolve
from fesolve.meshing.layout import lay_out
from fesolve.meshing.size_rules import plan_sizes
from fesolve.models.mesh_error import TOLERANCE

MODES = 6
REFINEMENTS = (1, 1.3, 1.7, 2.2)  # of the solid's coarse mesh
# So that a rotor takes about a minute: the finest mesh's estimate, and the coarsest's true count.
MOST_UNKNOWNS = 120_000
MOST_COARSE_UNKNOWNS = 22_000
FURTHER_REFINEMENT = 3  # for a rotor whose finest mesh is still small
SMALL_MESH = 100_000  # unknowns
DOUBTFUL_PART = 0.25  # of the finest mesh's estimated error


class Frequencies(NamedTuple):
    """Those of the flexible modes in Hz, and the error that each may have as a part of it."""

    hz: np.ndarray
    error: np.ndarray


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


def refinements_of(case):
    is_small = fesolve.mesh(on_mesh(case, REFINEMENTS[-1])).unknowns < SMALL_MESH
    return (*REFINEMENTS, FURTHER_REFINEMENT) if is_small else REFINEMENTS


def on_mesh(case, refinement, quality="coarse"):
    return case.with_values({"mesh": {"quality": quality, "refinement": refinement}})


def solved(stem, case, model):
    """The case's frequencies, from the file of an earlier run if there is one."""
    path = Path(f"{stem}-{model}-{case.mesh.refinement}.json")
    if not path.exists():
        modes = fesolve.modal(case, model=model, modes=MODES, references=False).modes
        rows = [(mode.frequency_hz, mode.error_estimate) for mode in modes if mode.kind != "rigid"]
        path.write_text(json.dumps(rows))
    return Frequencies(*np.transpose(json.loads(path.read_text())))


def extrapolated(by_mesh):
    """Follow each frequency, as a straight line of its estimated error, to where that is zero.

    A power of the cell size fits badly while thin walls still lock, and this line does not. The
    limit is that of the three finest meshes. It is in doubt by a part of the finest one's error, and
    by as much as the coarser meshes would move it.
    """
    hz, error = np.transpose(by_mesh, (1, 2, 0))

    def limits(meshes):
        return np.array([np.polyfit(x[meshes], y[meshes], 1)[1] for x, y in zip(error, hz)])

    limit = limits(slice(-3, None))
    doubt = DOUBTFUL_PART * error[:, -1] + np.abs(limits(slice(None)) / limit - 1)
    # The solid converges from above. Where the line says otherwise, only the estimate is left.
    has_failed = limit > hz[:, -1]
    limit = np.where(has_failed, hz[:, -1] / (1 + error[:, -1]), limit)
    return Frequencies(limit, np.where(has_failed, error[:, -1], doubt))


def report_fourier(ours, references):
    hz, estimate = np.hstack(ours)
    exact, doubt = np.hstack(references)
    difference = np.abs(hz / exact - 1)
    print(f"{len(difference)} modes of {len(ours)} rotors")
    print(f"difference: median {np.median(difference):.3%}, largest {difference.max():.3%}")
    print(f"estimate: median {np.median(estimate):.3%}, largest {estimate.max():.3%}")
    print(f"the reference's error: median {np.median(doubt):.3%}, largest {doubt.max():.3%}")
    print(f"within the estimate: {np.sum(difference <= estimate)}")
    print(f"within it and the reference's error: {np.sum(difference <= estimate + doubt)}")


def report_upper_bound(ours, solids):
    """The solid converges from above, so its finest mesh bounds each frequency."""
    hz, estimate = np.hstack(ours)
    bound, _ = np.hstack([by_mesh[-1] for by_mesh in solids])
    print(
        f"no further above the finest solid than the estimate: {np.sum(hz / bound - 1 <= estimate)}"
    )


def report_solid(ours, solids):
    """The solid's own estimates on all its meshes, with the fourier model as the reference."""
    pairs = [(own, solid) for own, by_mesh in zip(ours, solids) for solid in by_mesh]
    exact, doubt = np.hstack([own for own, _ in pairs])
    hz, estimate = np.hstack([solid for _, solid in pairs])
    error = np.abs(hz / exact - 1)
    print(f"solid: {np.sum(error <= estimate + doubt)} of {error.size} within its estimate")
    print(f"solid: error over estimate has a median of {np.median(error / estimate):.2f}")
    unwarned = [solid.hz / own.hz - 1 for own, solid in pairs if solid.error.max() <= TOLERANCE]
    print(
        f"solid: largest error in a result without a warning {np.abs(np.hstack(unwarned)).max():.2%}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rotors", type=int, default=40)
    parser.add_argument("--against", choices=("solid", "fourier"), default="solid")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)

    ours = []
    references = []
    solids = []
    for name, case in itertools.islice(rotors(), options.rotors):
        stem = options.folder / name
        own = solved(stem, case, "fourier")
        if options.against == "solid":
            meshes = [on_mesh(case, each) for each in refinements_of(case)]
            solids.append([solved(stem, mesh, "solid") for mesh in meshes])
            reference = extrapolated(solids[-1])
        else:
            finer = solved(stem, on_mesh(case, 2, "normal"), "fourier")
            reference = Frequencies(finer.hz, np.zeros(MODES))
        ours.append(own)
        references.append(reference)

        difference = own.hz / reference.hz - 1
        worst = np.argmax(np.abs(difference) / (own.error + reference.error))
        print(
            f"{name}: mode {worst + 1} is off by {difference[worst]:.3%}, estimated "
            f"{own.error[worst]:.3%}; the reference is good to {reference.error[worst]:.3%}",
            flush=True,
        )

    report_fourier(ours, references)
    if solids:
        report_upper_bound(ours, solids)
        report_solid(ours, solids)


if __name__ == "__main__":
    main()
