"""Whether `plan` and `trend` keep their stated rates, on simulated machines.

    scripts/fesolve python scripts/monitoring_trials.py FILE.json [limits] [alarms] [histories]

The data come from the fourier model, whose solutions are stored in the file and reused under fresh
noise. The machines differ from their cases as those of `machine_data.py` do.
"""

import json
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from diagnosis_trials import write_table
from machine_data import ROTORS, drawing, machine

import fesolve
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.identify import Conditions
from fesolve.diagnosis.trend.tapped import Watch
from fesolve.signals.tables import Measured

NOISE = 5e-4  # of each ratio
DRIFT = 0.003
PLACES = 3  # on each rotor
TRIALS = 8  # at each
CLEARANCE = 1.0  # diameters between a crack and the end of its stretch of shaft
DEPTH_STEP = 0.01  # a/D, to which a limit is rounded so that its 3D zone may serve again
ALARM_RATES = (0.01, 0.001)
ALARM_TRIALS = 2000
HISTORY_DEPTHS = (0, 0.2, 0.3, 0.4)  # a/D
HISTORIES = 3


class Store:
    """The fourier model's bending frequencies for some cases, kept in a file."""

    def __init__(self, path):
        self.path = path
        self.solved = json.loads(path.read_text()) if path.exists() else {}

    def hz(self, case, count):
        """The lowest `count` of them."""
        key = json.dumps([case.to_dict(), count])
        if key not in self.solved:
            modes = fesolve.modal(case, model="fourier", modes=count + 6, references=False).modes
            self.solved[key] = [mode.frequency_hz for mode in modes if mode.kind == "bending"]
            self.path.write_text(json.dumps(self.solved))
        return np.array(self.solved[key][:count])


def real_machine(name):
    """A rotor whose bearings are not as drawn."""
    return machine(drawing(name), np.random.default_rng(list(ROTORS).index(name)), is_uneven=False)


def with_crack(case, z, depth, angle=0.0):
    """The case with one crack of that a/D, at an angle in degrees."""
    metres = depth * Domain.of(case).diameter(z)
    crack = {"position": z, "depth": metres, "angle": f"{angle} deg"}
    return case.with_values({"crack": [crack] if depth else []})


def measured(hz, random):
    """Later frequencies with the noise of a ratio, and a common drift."""
    return hz * (1 + DRIFT * random.standard_normal() + NOISE * random.standard_normal(len(hz)))


def tried_places(case, planned):
    """Places spread evenly over the curve, of those that have a limit and stand clear."""
    domain = Domain.of(case)

    def is_clear(z):
        return np.abs(domain.stretch(z) - z).min() > CLEARANCE * domain.diameter(z)

    places = [own for own in planned.detectable if own.depth_m and is_clear(own.position_m)]
    return [places[int((k + 0.5) * len(places) / PLACES)] for k in range(PLACES)]


def limits(store, folder):
    """Print how often cracks at the limit are called cracked."""
    random = np.random.default_rng(0)
    for name in ROTORS:
        case = drawing(name)
        real = real_machine(name)
        planned = fesolve.plan(case, places=12)
        intact = store.hz(real, len(planned.modes))
        rates = []
        for place in tried_places(case, planned):
            depth = DEPTH_STEP * round(place.relative_depth / DEPTH_STEP)
            angle = random.integers(180)
            cracked = store.hz(with_crack(real, place.position_m, depth, angle), len(intact))
            verdicts = []
            for _ in range(TRIALS):
                table = write_table(folder / "table.csv", intact, measured(cracked, random))
                verdicts.append(fesolve.identify_frequencies(case, table).verdict)
            rates.append(verdicts.count("cracked") / TRIALS)
            print(
                f"  {name}, {depth:.2f} D at {place.position_m:.3f} m: {rates[-1]:.0%}", flush=True
            )
        print(f"{name}: {np.mean(rates):.0%} found, for {planned.detection_rate:.0%}", flush=True)


def alarms(store, folder):
    """Print how often an unchanged rotor passes the alarm's threshold.

    That bounds the false rate, since an alarm also needs a crack to outweigh the other causes.
    """
    conditions = Conditions(0.0, False, NOISE, drift=False, absolute=False, own_angles=False)
    for name in ROTORS:
        intact = store.hz(real_machine(name), 8)
        unchanged = [Measured("", hz, hz) for hz in intact]
        domain = Domain.of(drawing(name))
        watches = [Watch(domain, unchanged, conditions, rate) for rate in ALARM_RATES]
        random = np.random.default_rng(0)
        statistics = []
        for _ in range(ALARM_TRIALS):
            rows = [Measured("", *own) for own in zip(intact, measured(intact, random))]
            statistics.append(watches[0].statistic(watches[0].first.for_rows(rows))[0])
        for rate, watch in zip(ALARM_RATES, watches):
            passed = sum(np.array(statistics) > watch.statistic(watch.first)[1])
            print(f"{name}: {passed} of {ALARM_TRIALS}, for a rate of {rate:.1%}", flush=True)


def write_history(path, intact, later, days=14):
    """Write a dated table, with so many `days` between the rows of `later`, and return its path."""
    lines = ["date,intact_hz,cracked_hz"]
    for k, own in enumerate(later):
        day = date(2026, 1, 5) + timedelta(days=k * days)
        lines += [f"{day},{before:.8g},{after:.8g}" for before, after in zip(intact, own)]
    path.write_text("\n".join(lines))
    return path


def histories(store, folder):
    """Print how well `trend` follows a growing crack."""
    random = np.random.default_rng(0)
    for name in ROTORS:
        case = drawing(name)
        z = 0.3 * case.length if name != "overhung" else 0.5 * case.length
        diameter = Domain.of(case).diameter(z)
        states = [with_crack(real_machine(name), z, depth, 30) for depth in HISTORY_DEPTHS]
        exact = [store.hz(state, 8) for state in states]
        false_alarms = 0
        errors, covered, placed = [], [], []
        for _ in range(HISTORIES):
            later = [measured(hz, random) for hz in exact]
            found = fesolve.trend(case, write_history(folder / "history.csv", exact[0], later))
            low, high = found.position_interval_m
            placed.append(low <= z <= high)
            for row, depth in zip(found.history, HISTORY_DEPTHS):
                false_alarms += row.alarm and not depth
                low, high = row.depth_interval_m
                covered.append(low <= depth * diameter <= high)
                errors += [abs(row.depth_m / diameter - depth)] if row.alarm else []
        print(
            f"{name}: {false_alarms} false alarms; place covered in {np.mean(placed):.0%}, depths in "
            f"{np.mean(covered):.0%}; median error {np.median(errors):.3f} D on alarmed dates",
            flush=True,
        )


STUDIES = {"limits": limits, "alarms": alarms, "histories": histories}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for study in sys.argv[2:] or STUDIES:
            STUDIES[study](Store(Path(sys.argv[1])), Path(scratch))
