"""The variables of a MATLAB or an HDF5 file, as channels.

A long vector is a channel, and a long matrix has one in each column (or row). A struct is a
group. Scalars and texts beside a channel, or in a struct round it, may give its rate and unit.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.signals.columns import is_time_name, key_of
from fesolve.signals.readers.source import (
    MOST_CHANNELS,
    Samples,
    Source,
    Trace,
    is_like_time,
    require_few_channels,
    require_size,
)
from fesolve.signals.timing import FEWEST_SAMPLES

Address = tuple[str, ...]  # the names of the structs round a variable, and then its own
MOST_VARIABLES = 20_000
DEEPEST = 8  # structs within structs

_RATE = re.compile(r"f_?s|sr|f_?samp\w*|s_?rate|rate|samp(le|ling)?_?(rate|freq\w*)(_hz)?")
_STEP = re.compile(r"dt|ts|t_?interval|delta_?t|time_?step|samp(le|ling)_?(interval|period|time)")
_START = re.compile(r"t_?0|t_?start|start_?time")
_UNIT_NAMES = ("unit", "units", "yunit", "yunits")
_PLAIN_NAMES = ("data", "values", "value", "signal", "samples")  # that say nothing of the signal
_VALUES_SAMPLED = 300  # to tell a time


@dataclass(frozen=True, eq=False)
class Matrix:
    """A real array of two dimensions, whose samples run along the longer.

    Attributes:
        address: Where it stands in the file.
        shape: Its rows and columns.
        load: Gives the part that an index for the rows and one for the columns select.
    """

    address: Address
    shape: tuple[int, int]
    load: Callable[[int | slice, int | slice], Array]

    def channel(self, number: int, count: int | None = None) -> Array:
        """Return one channel, or its first `count` samples."""
        if self.shape[0] >= self.shape[1]:
            return self.load(slice(count), number).astype(float)
        return self.load(number, slice(count)).astype(float)


@dataclass
class Variables:
    """What a file holds: long matrices, and the numbers and texts that may describe them.

    Those two are kept by the address of their struct, and then by their own name.
    """

    matrices: list[Matrix] = field(default_factory=list)
    numbers: dict[Address, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    texts: dict[Address, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))

    def add_number(self, address: Address, value: Array) -> None:
        """Keep an array of one value."""
        self.numbers[address[:-1]][key_of(address[-1])] = float(np.ravel(value)[0])

    def add_text(self, address: Address, written: str) -> None:
        """Keep a text, as far as it can be printed."""
        self.texts[address[:-1]][key_of(address[-1])] = text.excerpt(written.strip())

    def add(self, matrix: Matrix) -> None:
        """Keep a matrix if it is a single number, or is long enough to hold channels."""
        if matrix.shape == (1, 1):
            self.add_number(matrix.address, matrix.channel(0))
        elif max(matrix.shape) >= FEWEST_SAMPLES and 0 < min(matrix.shape) <= MOST_CHANNELS:
            self.matrices.append(matrix)


def source_of(path: Path, format_name: str, variables: Variables) -> Source:
    """List the channels among a file's variables."""
    require_few_channels(path, sum(min(matrix.shape) for matrix in variables.matrices))
    traces: list[Trace] = []
    places: list[tuple[Matrix, int]] = []  # of each trace: its matrix, and its channel in that
    for matrix in variables.matrices:
        traces += _traces_of(matrix, variables, first_index=len(traces))
        places += [(matrix, number) for number in range(min(matrix.shape))]

    def read(wanted: list[Trace]) -> list[Samples]:
        chosen = [places[trace.index] for trace in wanted]
        return [Samples(matrix.channel(number)) for matrix, number in chosen]

    return Source(path, format_name, _with_unnamed_times(traces, places, path), read)


def _traces_of(matrix: Matrix, variables: Variables, first_index: int) -> list[Trace]:
    """List a matrix's channels, with any unit and timing that stand near it in the file."""
    step = _step(variables, matrix.address)
    start = _nearest_number(variables, matrix.address, _START) if step else None
    unit = _unit(variables, matrix.address)
    group, name = _group_and_name(matrix, variables)
    count = min(matrix.shape)
    traces = []
    for number in range(count):
        trace = Trace(
            index=first_index + number,
            written=name if count == 1 else f"{name} {number + 1}",
            unit=unit,
            group=group,
            step=step,
            start=start or 0.0,
            length=max(matrix.shape),
        )
        traces.append(_with_own_unit_of_time(trace, variables, matrix.address))
    return traces


def _with_unnamed_times(
    traces: list[Trace], places: list[tuple[Matrix, int]], path: Path
) -> list[Trace]:
    """In each group without a rate or a named time, find a first channel that rises as a time does."""
    timed_groups = {trace.group for trace in traces if trace.step or is_time_name(trace.column)}
    marked = list(traces)
    for trace, (matrix, number) in zip(traces, places):
        if trace.group not in timed_groups and number == 0 and len(traces) > 1:
            require_size(path, trace.length)
            if is_like_time(matrix.channel(0, _VALUES_SAMPLED)):
                marked[trace.index] = replace(trace, unit="", aliases=("time",))
                timed_groups.add(trace.group)
    return marked


def _group_and_name(matrix: Matrix, variables: Variables) -> tuple[str, str]:
    """Return a matrix's group, which is the structs round it, and its name.

    A struct that holds one signal under a name such as "data" lends it its own name.
    """
    address = matrix.address
    siblings = [other for other in variables.matrices if other.address[:-1] == address[:-1]]
    if len(address) > 1 and len(siblings) == 1 and address[-1].lower() in _PLAIN_NAMES:
        address = address[:-1]
    return ".".join(address[:-1]), address[-1]


def _nearest_number(variables: Variables, address: Address, name: re.Pattern[str]) -> float | None:
    """Return the number of that name in the innermost struct round `address` that has one."""
    for depth in reversed(range(len(address) + 1)):
        for key, number in variables.numbers[address[:depth]].items():
            if name.fullmatch(key) and math.isfinite(number):
                return number
    return None


def _step(variables: Variables, address: Address) -> float | None:
    """Return the time between samples in s, from a rate or a step that stands near `address`."""
    rate = _nearest_number(variables, address, _RATE)
    if rate and rate > 0:
        return 1 / rate
    step = _nearest_number(variables, address, _STEP)
    return step if step and step > 0 else None


def _first_text(texts: dict[str, str], prefix: str = "") -> str:
    """Return the text that is called "unit" or the like, after the `prefix`."""
    return next((texts[prefix + key] for key in _UNIT_NAMES if prefix + key in texts), "")


def _own_unit(variables: Variables, address: Address) -> str:
    """Return the variable's own attribute "unit", or the text "NAME_unit" beside it."""
    beside = variables.texts[address[:-1]]
    return _first_text(variables.texts[address]) or _first_text(beside, f"{key_of(address[-1])}_")


def _unit(variables: Variables, address: Address) -> str:
    """Return the variable's own unit, or else the text "unit" beside it."""
    return _own_unit(variables, address) or _first_text(variables.texts[address[:-1]])


def _with_own_unit_of_time(trace: Trace, variables: Variables, address: Address) -> Trace:
    """Give a channel of time only its own unit, since one for all the signals is not for it."""
    if is_time_name(trace.column):
        return replace(trace, unit=_own_unit(variables, address))
    return trace
