"""Simulated probe and keyphasor signals, as an instrument would record them."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fesolve.analysis.channels import QUANTITIES
from fesolve.analysis.periodic.readings import Signals
from fesolve.arrays import Array
from fesolve.output.folder import create_file

PULSE_VOLTS = 5.0


def keyphasor(theta: Array) -> Array:
    """A pulse that rises through half its height at each whole turn.

    The edge spans four samples, so that interpolation finds its time exactly.
    """
    edge, past = 4 * np.diff(theta).max(), (theta + np.pi) % (2 * np.pi) - np.pi
    return PULSE_VOLTS * np.clip(np.minimum(0.5 + past / edge, 2 - past / edge), 0, 1)


@dataclass(frozen=True)
class Recorder:
    """`noise` is normal, and that part of each signal's RMS about its mean."""

    noise: float
    random: np.random.Generator

    def write(self, path: Path, time: Array, signals: Signals) -> None:
        def heard(signal: Array) -> Array:
            return signal + self.noise * signal.std() * self.random.standard_normal(len(signal))

        columns = {
            "time [s]": time,
            "x [um]": heard(1e6 * signals.probe.real),
            "y [um]": heard(1e6 * signals.probe.imag),
            "keyphasor [V]": keyphasor(signals.theta),
        }
        for i, sensor in enumerate(signals.case.sensor):
            # `spectrum` must know that a sensor turns, or it would integrate gravity.
            mark = " (rotating)" if sensor.rotating else ""
            unit = QUANTITIES[sensor.quantity][1]
            columns[f"sensor {sensor.name}{mark} [{unit}]"] = heard(signals.read(i))
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerow(columns)
        np.savetxt(text, np.column_stack(list(columns.values())), fmt="%.12g", delimiter=",")
        create_file(path, text.getvalue())
