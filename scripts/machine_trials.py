"""How diagnosis holds on simulated machines that differ from their cases.

    scripts/fesolve python scripts/machine_trials.py FILE.json STORE.jsonl [COUNT]

`machine_data.py` makes the file with the fourier model, so the beam does not mark its own work. Each
stored solution is used again and again, under a fresh modulus, drift and noise. The four trials
take turns, COUNT times. Each result goes to the store at once, and a run that is stopped goes on
where it was. A COUNT of 0 only prints the figures.

    no-crack    another change, or only the drift
    cracks      one crack, on the case as drawn
    calibrated  the same, on a case that was calibrated to the healthy machine first
    pairs       two cracks, on the case as drawn
"""

import itertools
import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from machine_data import bearing_keys, drawing

import fesolve

MODULUS_ERROR = 0.03  # up or down. The bearings go with it, so that all frequencies scale alike.
DRIFT = 0.003  # of all frequencies between the two measurements, up or down
NOISE = 5e-4  # of each frequency
PAIRS_EVERY = 4  # so many turns, since there are fewer such solutions
OTHER_CHANGES = ("bearing", "temperature", "mass", "clamp", "fit")


def write_table(path, **columns):
    """Write a table with these columns, and return its path."""
    header = ",".join(columns)
    np.savetxt(path, np.transpose(list(columns.values())), "%.9g", ",", header=header, comments="")
    return path


class Trial:
    """One measurement of a stored state, before and after."""

    def __init__(self, solved, key, seed, folder):
        name, number, _ = key.split("/")
        self.state = solved[key]
        self.case = drawing(name)
        self.machine = f"{name}/{number}"
        self.folder = folder
        self.seconds = {}
        self.random = np.random.default_rng(seed)
        self.scale = scale = np.sqrt(1 + MODULUS_ERROR * self.random.choice([-1, 1]))
        drift = 1 + DRIFT * self.random.choice([-1, 1])
        self.healthy_hz = scale * np.array(solved[f"{name}/{number}/0"]["hz"])
        self.later_hz = scale * drift * np.array(self.state["hz"])

    def measured(self, hz):
        """Frequencies with noise, by rising size as a tap test lists them."""
        return np.sort(hz * (1 + NOISE * self.random.standard_normal(len(hz))))

    def calibrate(self):
        """Fit the modulus and the bearings to a measurement of the healthy machine of its own.

        That is done once for each machine and modulus.
        """
        saved = self.folder / f"{self.machine}-{self.scale:.3f}.toml"
        if not saved.exists():
            self._calibrate(saved)
        self.case = fesolve.load_case(saved)

    def _calibrate(self, saved):
        hz = self.measured(self.healthy_hz)
        table = write_table(self.folder / "healthy.csv", intact_hz=hz, sigma_hz=NOISE * hz)
        free = ["material.youngs_modulus", *np.ravel(bearing_keys(self.case)).tolist()]
        self._timed("a calibration", fesolve.calibrate, table, free=free, save=saved)

    def diagnose(self):
        """The diagnosis of the table."""
        before = self.measured(self.healthy_hz)
        columns = {"intact_hz": before, "cracked_hz": self.measured(self.later_hz)}
        table = write_table(self.folder / "table.csv", **columns, sigma_hz=NOISE * before)
        return self._timed("a diagnosis", fesolve.identify_frequencies, table)

    def _timed(self, what, command, table, **options):
        started = time.process_time()
        result = command(self.case, table, **options)
        self.seconds[f"CPU seconds of {what}"] = time.process_time() - started
        return result

    @property
    def cracks(self):
        """The true z and depth of each crack, in m."""
        return [(own["position"], own["depth"]) for own in self.state["settings"]["crack"]]


def holds(found, z, depth):
    """Whether the intervals of a crack that was found hold that z and depth in m."""
    first, last = found.position_interval_m
    shallowest, deepest = found.depth_interval_m
    return first <= z <= last and shallowest <= depth <= deepest


def is_covered(result, cracks):
    """Whether the answer or a rival has as many cracks, with the true ones in its intervals."""
    answers = [result.cracks, *(rival.cracks for rival in result.alternatives)]
    alike = [answer for answer in answers if len(answer) == len(cracks)]
    # Where two cracks' intervals overlap, either may be the first along the shaft.
    orders = [order for answer in alike for order in itertools.permutations(answer)]
    return any(all(holds(own, *true) for own, true in zip(order, cracks)) for order in orders)


def no_crack(trial):
    """Whether a crack is called, and whether the right kind of cause leads."""
    result = trial.diagnose()
    kind = trial.state["kind"].replace("healthy", "none")
    return result, {"cracked": result.verdict == "cracked", "right": result.causes[0].kind == kind}


def cracks(trial):
    """Whether the cracks are called and covered, and how far off the deepest that is found lies."""
    result = trial.diagnose()
    figures = {"cracked": result.verdict == "cracked", "covered": is_covered(result, trial.cracks)}
    if len(trial.cracks) == 1:
        figures["covered by the answer"] = any(
            holds(own, *trial.cracks[0]) for own in result.cracks
        )
        figures["with alternatives"] = bool(result.alternatives)
        ((z, depth),) = trial.cracks
        ends = np.cumsum([segment.length for segment in trial.case.shaft])
        diameter = trial.case.shaft[np.searchsorted(ends, z)].diameter
        found = max(result.cracks, key=lambda crack: crack.depth_m, default=None)
        figures["error in z/L"] = abs(found.position_m - z) / trial.case.length if found else 1.0
        figures["error in a/D"] = abs(found.depth_m - depth) / diameter if found else 1.0
    return result, figures


def pairs(trial):
    """As `cracks`. A pair that is missed may have a crack where the result says that it is blind."""
    result, figures = cracks(trial)
    is_hidden = any(low <= z <= high for z, _ in trial.cracks for low, high in result.blind_spans_m)
    return result, figures | {"covered, or in a blind span": figures["covered"] or is_hidden}


def calibrated(trial):
    """As `cracks`, after a calibration."""
    trial.calibrate()
    return cracks(trial)


TRIALS = {
    "no-crack": (no_crack, ("healthy", *OTHER_CHANGES)),
    "cracks": (cracks, ("crack",)),
    "calibrated": (calibrated, ("crack",)),
    "pairs": (pairs, ("two cracks",)),
}


def run(solved, name, seed, folder):
    """One trial's line of the store."""
    judge, kinds = TRIALS[name]
    keys = [key for key, state in solved.items() if state["kind"] in kinds]
    turn = seed // PAIRS_EVERY if name == "pairs" else seed
    key = str(np.random.default_rng(0).permutation(keys)[turn % len(keys)])
    trial = Trial(solved, key, seed, folder)
    result, figures = judge(trial)
    figures |= trial.seconds
    leader = result.causes[0].cause
    return {"trial": name, "seed": seed, "state": key, "leader": leader, "figures": figures}


def print_figures(lines):
    """Print each trial's rates and medians."""
    for name in TRIALS:
        own = [line for line in lines if line["trial"] == name]
        print(f"{name}: {len(own)} trials on {len({line['state'] for line in own})} solutions")
        for title in dict.fromkeys(title for line in own for title in line["figures"]):
            values = [line["figures"][title] for line in own if title in line["figures"]]
            if isinstance(values[0], bool):
                print(f"    {title}: {sum(values)}, or {np.mean(values):.1%}")
            else:
                print(f"    {title}: median {np.median(values):.4f}, at most {max(values):.4f}")


def main(path, store, count=300):
    """Run the trials that the store lacks, and print the figures of all."""
    solved = json.loads(Path(path).read_text())
    with open(store, "a+") as file, tempfile.TemporaryDirectory() as folder:
        file.seek(0)
        lines = [json.loads(line) for line in file]
        done = {(line["seed"], line["trial"]) for line in lines}
        for seed, name in itertools.product(range(int(count)), TRIALS):
            is_wanted = name != "pairs" or seed % PAIRS_EVERY == 0
            if is_wanted and (seed, name) not in done:
                lines.append(run(solved, name, seed, Path(folder)))
                print(json.dumps(lines[-1]), file=file, flush=True)
    print_figures(lines)


if __name__ == "__main__":
    main(*sys.argv[1:])
