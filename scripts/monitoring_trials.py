"""Whether `plan` and `trend` keep their stated rates, on simulated machines.

    scripts/fesolve python scripts/monitoring_trials.py FOLDER [limits] [alarms] [histories]

The data come from the fourier model, and the machines differ from their cases as those of
`machine_data.py` do. The folder keeps the solutions and the finished trials, so a run that is
stopped goes on where it was.
"""

import itertools
import json
import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from diagnosis_trials import write_table
from machine_data import FIRST_MACHINE, ROTORS, bending_hz, drawing, machine

import fesolve
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.identify import Conditions
from fesolve.diagnosis.trend.tapped import Watch
from fesolve.signals.tables import Measured

NOISE = 5e-4  # of each ratio
DRIFT = 0.003
MODULUS_ERROR = 0.03  # up or down
MACHINES = range(12, 20)  # the rehearsal of `plan` was developed on those before
PLACES = 6  # on each rotor
TESTS = 2  # of each machine at each place
CLEARANCE = 1.0  # diameters between a crack and the end of its stretch of shaft
DEPTH_STEP = 0.01  # a/D, to which a limit is rounded so that its 3D zone may serve again
ALARM_RATES = (0.01, 0.001)
ALARM_TRIALS = 2000
HISTORY_DEPTHS = (0, 0.2, 0.3, 0.4)  # a/D
HISTORIES = 8


class Store:
    """What has been calculated so far, kept in a folder."""

    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self.table = folder / "table.csv"
        self._path = folder / "store.json"
        self._known = json.loads(self._path.read_text()) if self._path.exists() else {}

    def once(self, key, calculate, *arguments):
        """`calculate(*arguments)`, unless it is stored under the `key` already."""
        text = json.dumps(key)
        if text not in self._known:
            self._known[text] = calculate(*arguments)
            self._path.write_text(json.dumps(self._known))
        return self._known[text]

    def hz(self, case, count):
        """The lowest `count` bending frequencies of a case."""
        return np.array(self.once([case.to_dict(), count], bending_hz, case, count))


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


def is_found(store, name, number, z, depth, modes, test):
    """Whether one tap test of a machine, with a crack of that a/D, calls it cracked."""
    real = machine(name, number)
    angle = np.random.default_rng([number, round(1e4 * z)]).integers(180)
    random = np.random.default_rng([number, round(1e4 * z), test, 1])
    scale = np.sqrt(1 + MODULUS_ERROR * random.choice([-1, 1]))
    intact = scale * store.hz(real, modes)
    cracked = scale * store.hz(with_crack(real, z, depth, angle), modes)
    table = write_table(store.table, intact, measured(cracked, random))
    return fesolve.identify_frequencies(drawing(name), table).verdict == "cracked"


def limits(store):
    """Print how often cracks at the limit are called cracked."""
    for name in ROTORS:
        case = drawing(name)
        planned = fesolve.plan(case, places=12)
        rates = []
        for place in tried_places(case, planned):
            z = place.position_m
            depth = DEPTH_STEP * round(place.relative_depth / DEPTH_STEP)
            found = []
            for number, test in itertools.product(MACHINES, range(TESTS)):
                trial = (name, number, z, depth, len(planned.modes), test)
                found.append(store.once(trial, is_found, store, *trial))
            rates.append(np.mean(found))
            print(f"  {name}, {depth:.2f} D at {z:.3f} m: {sum(found)} of {len(found)}", flush=True)
        print(f"{name}: {np.mean(rates):.0%} found, for {planned.detection_rate:.0%}", flush=True)


def alarms(store):
    """Print how often an unchanged rotor passes the alarm's threshold.

    That bounds the false rate, since an alarm also needs a crack to outweigh the other causes.
    """
    conditions = Conditions(noise=NOISE)
    for name in ROTORS:
        intact = store.hz(machine(name, FIRST_MACHINE), 8)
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


def histories(store):
    """Print how well `trend` follows a growing crack."""
    random = np.random.default_rng(0)
    for name in ROTORS:
        case = drawing(name)
        z = 0.3 * case.length if name != "overhung" else 0.5 * case.length
        diameter = Domain.of(case).diameter(z)
        states = [
            with_crack(machine(name, FIRST_MACHINE), z, depth, 30) for depth in HISTORY_DEPTHS
        ]
        exact = [store.hz(state, 8) for state in states]
        false_alarms = 0
        errors, covered, placed = [], [], []
        for _ in range(HISTORIES):
            later = [measured(hz, random) for hz in exact]
            found = fesolve.trend(case, write_history(store.table, exact[0], later))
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
    for study in sys.argv[2:] or STUDIES:
        STUDIES[study](Store(Path(sys.argv[1])))
