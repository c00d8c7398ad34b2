"""The beam against the `fourier` model, on seeded random rotors of many kinds.

    scripts/fesolve python scripts/beam_trials.py FOLDER [COUNT] [SEED] [MODES]

By default there are 300 rotors of seed 1, with 6 modes. The answers of `fourier` are kept in
FOLDER, so a stopped run resumes and a change to the beam is tried again quickly. The exit status
is 1 unless all of these hold:

- No frequency is more than 1 % from that of `fourier` without a warning.
- The error estimate covers the error of 95 % of the frequencies.
- At most a tenth of the slender shafts are warned of.
- Every rotor is solved by both models.
"""

import hashlib
import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from random_profiles import KINDS, random_case

import fesolve

TOLERANCE = 0.01
LEAST_COVERED = 0.95
MOST_WARNED = 0.1
SPARE_MODES = 2  # that `fourier` solves for, since some of its modes are of kinds that a beam lacks
BEAM_KINDS = ("bending", "torsion", "axial")


@dataclass(frozen=True)
class Trial:
    """One rotor's outcome. Errors are parts of the frequencies of `fourier`.

    Attributes:
        kind: The kind of rotor.
        is_warned: Whether the beam warned of anything.
        worst_by_rank: The largest error when both models' modes are simply taken in order, so
            that a mode which the beam lacks counts too.
        errors: Those of the beam's modes against the modes of the same kind.
        estimates: The beam's estimates of those errors.
    """

    kind: str
    is_warned: bool
    worst_by_rank: float
    errors: list[float]
    estimates: list[float]

    @property
    def is_silently_wrong(self):
        """Whether a frequency is too far off, with no warning."""
        return not self.is_warned and max(self.worst_by_rank, *self.errors) > TOLERANCE

    @property
    def covered(self):
        """How many of its errors are within their estimates."""
        return int(np.sum(np.less_equal(self.errors, self.estimates)))


def elastic_modes(result):
    """The modes of a result that are not rigid."""
    return [mode for mode in result.modes if mode.kind != "rigid"]


def solve_reference(case, modes):
    """The kind and the frequency in Hz of each mode of `fourier`."""
    result = fesolve.modal(case, model="fourier", modes=modes)
    return [(mode.kind, mode.frequency_hz) for mode in elastic_modes(result)]


def kept_reference(case, modes, folder):
    """`solve_reference`, from its file in `folder` if that is there."""
    described = json.dumps([case.to_dict(), modes], sort_keys=True)
    path = folder / f"{hashlib.sha256(described.encode()).hexdigest()[:24]}.json"
    if not path.exists():
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(solve_reference(case, modes)))
        draft.replace(path)
    return json.loads(path.read_text())


def compare(kind, beam, reference):
    """Set the beam's result beside the `reference` modes."""
    modes = elastic_modes(beam)
    by_rank = [abs(mode.frequency_hz / hz - 1) for mode, (_, hz) in zip(modes, reference)]
    errors = []
    estimates = []
    for mode_kind in BEAM_KINDS:
        own = [mode for mode in modes if mode.kind == mode_kind]
        theirs = [hz for their_kind, hz in reference if their_kind == mode_kind]
        for mode, hz in zip(own, theirs):
            errors.append(abs(mode.frequency_hz / hz - 1))
            estimates.append(mode.error_estimate or 0.0)
    return Trial(kind, bool(beam.warnings), max(by_rank), errors, estimates)


def table_line(name, trials):
    """One line of the Markdown table."""
    unwarned = [error for trial in trials if not trial.is_warned for error in trial.errors]
    frequencies = sum(len(trial.errors) for trial in trials)
    cells = [
        name,
        len(trials),
        sum(trial.is_warned for trial in trials),
        sum(trial.is_silently_wrong for trial in trials),
        f"{100 * max(unwarned):.2f}" if unwarned else "",
        f"{sum(trial.covered for trial in trials)} of {frequencies}",
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


def report(trials, failures):
    """Print the table, and say whether every target is met."""
    print("| Kind | Rotors | Warned | Over 1 % unwarned | Worst unwarned, % | Errors covered |")
    print("|---" * 6 + "|")
    for kind in KINDS:
        print(table_line(kind, [trial for trial in trials if trial.kind == kind]))
    print(table_line("all", trials))
    print(f"Not solved: {failures}")
    slender = [trial for trial in trials if trial.kind == "slender"]
    frequencies = sum(len(trial.errors) for trial in trials)
    return (
        not failures
        and not any(trial.is_silently_wrong for trial in trials)
        and sum(trial.covered for trial in trials) >= LEAST_COVERED * frequencies
        and sum(trial.is_warned for trial in slender) <= MOST_WARNED * len(slender)
    )


def main(folder, count=300, seed=1, modes=6):
    """Run the trials. Returns the exit status."""
    folder.mkdir(parents=True, exist_ok=True)
    trials = []
    failures = 0
    for number in range(count):
        kind, case = random_case(seed, number)
        try:
            beam = fesolve.modal(case, model="beam", modes=modes)
            reference = kept_reference(case, modes + SPARE_MODES, folder)
        except (fesolve.InputError, fesolve.SolverError) as error:
            print(f"{number} {kind}: not solved: {error}", flush=True)
            failures += 1
            continue
        trials.append(compare(kind, beam, reference))
        if trials[-1].is_silently_wrong:
            print(f"{number} {kind}: wrong without a warning: {case.to_dict()}", flush=True)
    return 0 if report(trials, failures) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), *map(int, sys.argv[2:])))
