"""What every reader gives: a list of a file's channels, and a function that reads some of them.

Listing is cheap, so a channel that nobody uses costs nothing and cannot stand in the way.
"""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.columns import Column

MOST_SAMPLES = 50_000_000  # in one channel
MOST_VALUES = 250_000_000  # in all the channels that are read, which makes 2 GB
MOST_CHANNELS = 2000


@dataclass(frozen=True)
class Point:
    """Where a channel was measured, as a universal file gives it.

    Attributes:
        node: The number of the point on the structure.
        direction: 1, 2 and 3 are along x, y and z, and 4 to 6 about them. A negative one is the
            opposite sense, and 0 is none.
    """

    node: int
    direction: int

    @property
    def axis(self) -> str:
        """The direction without its sense: "X", "Y", "Z", "RX", "RY", "RZ", or empty."""
        names = dict(enumerate(("X", "Y", "Z", "RX", "RY", "RZ"), start=1))
        return names.get(abs(self.direction), "")

    def __str__(self) -> str:
        if not self.axis:
            return str(self.node)
        return f"{self.node}{'-' if self.direction < 0 else '+'}{self.axis}"


@dataclass(frozen=True, eq=False)
class Trace:
    """A channel, as its file lists it.

    Attributes:
        index: The reader's own number for it.
        written: Its name, which may hold a unit.
        unit: The unit that the file states apart from the name, or empty.
        group: The run that it belongs to, in a file that can hold several.
        step: The time between its samples in s, if the file states it.
        start: The time of its first sample in s, if it has a `step`.
        length: The number of its samples, where that is known before they are read.
        aliases: Other names that the file gives it.
        is_clock: Whether it holds times of day, which the reader turns into seconds.
        point: Where it was measured.
        quantity: The SI unit of what it measures, if the file tells that but no unit.
    """

    index: int
    written: str
    unit: str = ""
    group: str = ""
    step: float | None = None
    start: float = 0.0
    length: int = 0
    aliases: tuple[str, ...] = ()
    is_clock: bool = False
    point: Point | None = None
    quantity: str = ""

    @cached_property
    def column(self) -> Column:
        """The name, taken apart."""
        return Column.of(self.index, self.written)


@dataclass(frozen=True, eq=False)
class Samples:
    """What was read of one channel.

    Attributes:
        values: Floats, with NaN for a missing one.
        time: In s, if the channel has times of its own.
        fault: What is wrong with the channel. It is raised only if the channel is needed.
    """

    values: Array
    time: Array | None = None
    fault: InputError | None = None


@dataclass(frozen=True, eq=False)
class Source:
    """An opened file.

    Attributes:
        path: The file.
        format: Its format's name, for the user.
        traces: Its channels.
        read: Gives the samples of some of those channels.
        warnings: What the reader had to assume or leave out. Reading may add to them.
    """

    path: Path
    format: str
    traces: list[Trace]
    read: Callable[[list[Trace]], list[Samples]]
    warnings: list[str] = field(default_factory=list)


def is_like_time(first_values: Array) -> bool:
    """Tell whether a channel without a name or a unit rises as a time does.

    Whole numbers may count samples or milliseconds, so they are not taken for one.
    """
    if len(first_values) < 3 or not np.isfinite(first_values).all():
        return False
    steps = np.diff(first_values)
    is_whole = (first_values % 1 == 0).all()
    return bool(steps.min() >= 0 and (steps > 0).mean() > 0.1 and not is_whole)


def require_size(path: Path, samples: float, channels: int = 1) -> None:
    """Refuse to read so many `channels` of so many `samples`, if they pass the limits."""
    if samples > MOST_SAMPLES:
        raise InputError(
            f"has about {samples:.2g} samples a channel; the limit is {MOST_SAMPLES:.0e}. "
            "Split it.",
            str(path),
        )
    if samples * channels > MOST_VALUES:
        raise InputError(
            f"has about {samples * channels:.2g} values in {channels} channels; the limit is "
            f"{MOST_VALUES:.2g}. Name the channels to read with --sensor.",
            str(path),
        )


def require_few_channels(path: Path, count: int) -> None:
    """Refuse a file with over MOST_CHANNELS."""
    if count > MOST_CHANNELS:
        raise InputError(f"has over {MOST_CHANNELS} channels. Save fewer in one file.", str(path))


def damaged(path: Path, kind: str, reason: str = "") -> InputError:
    """Make the error for a file of the format `kind` that breaks the format's rules."""
    because = f": {reason}" if reason else ""
    return InputError(f"is a damaged {kind} file{because}. Export it again.", str(path))


@contextlib.contextmanager
def library_errors(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever another library raises on a file into an InputError.

    Such libraries raise errors of any class, and their words may quote the file's bytes.
    """
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise damaged(path, kind) from error
