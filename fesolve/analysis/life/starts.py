"""The loads of a start and a stop.

The speed rises and falls evenly, and at each speed the intact rotor is taken to be in its steady
motion. Each critical speed is thus passed at its full resonance, which a brisk start does not reach.
A start gives two kinds of cycle: those of each turn on the way, and the slow ones of the whirl, which
stands still in the shaft while it swells and dies away.
"""

import itertools
import math

import numpy as np

from fesolve.analysis.life.duty import Block, Starting
from fesolve.analysis.life.rotor import LifeRotor
from fesolve.analysis.periodic.balance import receptances
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.parts.units import RPM

FIRST_SPEEDS = 32  # evenly spaced, at which the loads are solved at first
ROUGH = 0.1  # a speed is added between two whose loads differ by this part
SLIGHT = 0.03  # unless both are under this part of the largest
SHARPEST = 2e-5  # of the speed; a narrower resonance has no damping to speak of
# The turns of a start are sorted by their stress into so many classes, which differ by this ratio.
CLASSES = 8
CLASS_RATIO = 1.25


def start_blocks(rotor: LifeRotor, starting: Starting) -> list[Block]:
    """The blocks of load that these starts, with their stops, put on the crack.

    Raises:
        InputError: If they pass a critical speed that nothing damps.
    """
    passage = _passage(rotor, starting)
    speeds = np.array(sorted(passage))
    loads = starting.load_factor * np.array([passage[speed] for speed in speeds])
    turns_per_hour = starting.per_hour * _turns_near_each(speeds, starting)
    return [_slow_block(rotor, loads, starting), *_in_classes(rotor, loads, turns_per_hour)]


def _slow_block(rotor: LifeRotor, loads: Array, starting: Starting) -> Block:
    """The mean load of a turn through a start and a stop, with the largest swing of a turn on it.

    `loads` is (speeds, instants, 6), at rising speeds.
    """
    means = loads.mean(axis=1)
    ripples = loads - means[:, None]
    # The loads that the machine itself makes, such as its torque, are gone when it stands.
    there_and_back = np.vstack([np.zeros(6), means, means[::-1]])
    return Block(there_and_back, starting.per_hour, ripple=max(ripples, key=rotor.stress))


def _turns_near_each(speeds: Array, starting: Starting) -> Array:
    """How many turns one start and its stop make in the band round each of some speeds in rad/s.

    At the even acceleration α, the shaft turns by (Ω₂² − Ω₁²)/(2α) between the speeds Ω₁ and Ω₂.
    """
    band_edges = np.concatenate([[0], (speeds[1:] + speeds[:-1]) / 2, speeds[-1:]])
    acceleration = starting.speed / starting.run_up
    angles_one_way = np.diff(band_edges**2) / (2 * acceleration)
    return 2 * angles_one_way / math.tau


def _passage(rotor: LifeRotor, starting: Starting) -> dict[float, Array]:
    """The loads over a turn by speed in rad/s, at speeds that lie closer about each resonance."""

    def loads_at(speed: float) -> Array:
        intact, _ = receptances(rotor.ported, speed, 1)
        return rotor.over_a_turn(intact @ rotor.ported.loads[rotor.port].T)

    first = starting.speed * np.arange(1, FIRST_SPEEDS + 1) / FIRST_SPEEDS
    passage = {speed: loads_at(speed) for speed in first}
    while rough := _rough_bands(rotor, passage):
        for low, high in rough:
            if high - low < SHARPEST * high:
                raise InputError(
                    f"the starts pass a critical speed near {high * RPM:.4g} rpm that nothing "
                    "damps, so its loads have no bound. Give the bearings their damping.",
                    f"duty.{starting.index}",
                )
            middle = (low + high) / 2
            passage[middle] = loads_at(middle)
    return passage


def _rough_bands(rotor: LifeRotor, passage: dict[float, Array]) -> list[tuple[float, float]]:
    """The pairs of neighbouring speeds between which the loads change too much."""
    sizes = {speed: rotor.stress(loads) for speed, loads in passage.items()}
    floor = SLIGHT * max(sizes.values())
    return [
        (low, high)
        for low, high in itertools.pairwise(sorted(passage))
        if rotor.stress(passage[high] - passage[low]) > ROUGH * max(sizes[low], sizes[high], floor)
    ]


def _in_classes(rotor: LifeRotor, loads: Array, per_hour: Array) -> list[Block]:
    """Gather the turns into a few classes, each of which takes the loads of its harshest turn."""
    sizes = np.array([rotor.stress(turn) for turn in loads])
    swings = np.array([rotor.stress(turn - turn.mean(axis=0)) for turn in loads])
    is_cycled = np.ptp(loads, axis=1).any(axis=1)
    # The parameter of Smith, Watson and Topper, √(largest stress × amplitude).
    harshness = np.where(is_cycled, np.sqrt(sizes * swings), 0.0)
    if not harshness.any():
        return []
    bounds = harshness.max() / CLASS_RATIO ** np.arange(1, CLASSES)
    classes = (harshness[:, None] < bounds).sum(axis=1)
    blocks = []
    for number in np.unique(classes):
        members = np.flatnonzero(classes == number)
        harshest = members[harshness[members].argmax()]
        blocks.append(Block(loads[harshest], float(per_hour[members].sum())))
    return blocks
