"""Simulated probe and keyphasor signals, as an instrument would record them."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fesolve.analysis.channels import QUANTITIES
from fesolve.analysis.periodic.readings import Signals
from fesolve.arrays import Array
from fesolve.output.new_files import create_file, require_new
from fesolve.parts.units import RPM
from fesolve.results.display.tables import MICRO

PULSE_VOLTS = 5.0
# The pulse's edges are straight, and long enough that interpolation finds their time exactly.
EDGE_SAMPLES = 4


def keyphasor(theta: Array) -> Array:
    """A pulse in V that rises through half its height at each whole turn of `theta`, in rad."""
    edge = EDGE_SAMPLES * np.diff(theta).max()
    past_mark = (theta + np.pi) % (2 * np.pi) - np.pi
    rising = 0.5 + past_mark / edge
    falling = 2 - past_mark / edge
    return PULSE_VOLTS * np.clip(np.minimum(rising, falling), 0, 1)


def record_paths(path: Path, speeds: Array) -> list[Path]:
    """The file for each speed in rad/s: `path` itself for one, and named by its rpm for several.

    Raises:
        InputError: If one of them exists.
    """
    paths = [path]
    if len(speeds) > 1 and path.name:
        paths = [path.with_stem(f"{path.stem}-{speed * RPM:.7g}rpm") for speed in speeds]
    for each in paths:
        require_new(each)
    return paths


@dataclass(frozen=True)
class Recorder:
    """Writes signals with normal noise.

    Attributes:
        noise: Its standard deviation, as a fraction of each signal's RMS about its mean.
        random: Its source.
    """

    noise: float
    random: np.random.Generator

    def write(self, path: Path, time: Array, signals: Signals) -> None:
        """Write the new CSV file `path`, with a line for each instant of `time`, in s."""
        columns = {
            "time [s]": time,
            "x [um]": self._noisy(MICRO * signals.probe.real),
            "y [um]": self._noisy(MICRO * signals.probe.imag),
            "keyphasor [V]": keyphasor(signals.theta),
        }
        for index, sensor in enumerate(signals.case.sensor):
            _, unit = QUANTITIES[sensor.quantity]
            # `spectrum` must know that a sensor turns, or it would integrate gravity.
            mark = " (rotating)" if sensor.rotating else ""
            columns[f"sensor {sensor.name}{mark} [{unit}]"] = self._noisy(signals.read(index))
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerow(columns)
        np.savetxt(text, np.column_stack(list(columns.values())), fmt="%.12g", delimiter=",")
        create_file(path, text.getvalue())

    def _noisy(self, signal: Array) -> Array:
        return signal + self.noise * signal.std() * self.random.standard_normal(len(signal))
