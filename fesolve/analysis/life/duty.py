"""How the rotor is run, with every default filled in, and the blocks of load that follow from it."""

import math
from dataclasses import dataclass, field

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import InputError

SECONDS_AN_HOUR = 3600
USUAL_RUN_UP = 10.0  # s


@dataclass(frozen=True)
class Running:
    """A steady `speed` in rad/s, its `share` of the time, and the factor on its loads."""

    speed: float
    share: float
    load_factor: float

    @property
    def turns_an_hour(self) -> float:
        """The shaft's turns at this speed, in an hour of the whole duty."""
        return self.share * self.speed / math.tau * SECONDS_AN_HOUR


@dataclass(frozen=True)
class Starting:
    """Starts from rest to `speed` in rad/s, each of `run_up` s and each with a stop as long."""

    speed: float
    per_hour: float
    run_up: float
    load_factor: float
    index: int  # among the case's [[duty]]


@dataclass(frozen=True)
class Schedule:
    """The whole duty."""

    running: tuple[Running, ...]
    starting: tuple[Starting, ...]

    @property
    def speeds(self) -> list[float]:
        """Every steady speed, and every speed that a start reaches, in rad/s."""
        return [entry.speed for entry in self.running] + [entry.speed for entry in self.starting]

    @property
    def main(self) -> Running | None:
        """The speed at which the rotor spends most of its time."""
        return max(self.running, key=lambda entry: entry.share, default=None)


@dataclass(frozen=True, eq=False)
class Block:
    """Loads on a crack that repeat, such as those of one turn.

    Attributes:
        loads: (instants, 6), over one period, in SI and the crack's axes.
        per_hour: How many periods an hour has.
        ripple: (instants, 6), a faster load that rides on them, and widens each of their cycles.
    """

    loads: Array
    per_hour: float
    ripple: Array = field(default_factory=lambda: np.zeros((1, 6)))


def read_schedule(case: Case, speed: float | None) -> Schedule:
    """The case's duty. A `speed` in rad/s replaces its steady speeds, and leaves its starts.

    Raises:
        InputError: If there is no speed at which the rotor runs or to which it starts.
    """
    running = [
        Running(entry.speed, 1.0 if entry.share is None else entry.share, entry.load_factor)
        for entry in case.duty
        if entry.starts is None and entry.speed and entry.share != 0
    ]
    if speed:
        running = [Running(speed, share=1.0, load_factor=1.0)]
    highest = max((entry.speed for entry in running), default=0.0)

    starting = []
    for index, entry in enumerate(case.duty):
        if not entry.starts:
            continue
        top = entry.speed or highest
        if not top:
            raise InputError(
                "is missing, and the rotor has no other. Give the speed that the starts reach.",
                f"duty.{index}.speed",
            )
        run_up = entry.run_up or USUAL_RUN_UP
        starting.append(Starting(top, entry.starts, run_up, entry.load_factor, index))

    if not (running or starting):
        raise InputError(
            'is missing. Give --speed, as in "1500 rpm", or a [[duty]] with a speed above 0.',
            "speed",
        )
    return Schedule(tuple(running), tuple(starting))
