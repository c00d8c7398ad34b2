"""The modes that a tap test should measure."""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.vibration import Vibration
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.models.protocol import Model
from fesolve.signals.tables import Measured

FEWEST_MODES = 6  # three pairs; with fewer, other causes can pass for a crack almost anywhere
USUAL_MODES = 10
LEAST_MODES = 4  # that can be asked for: a crack has two unknowns, and the drift is a third
MOST_MODES = 24
HIGHEST_HZ = 5000.0  # which a hammer with a steel tip still excites
LARGEST_BEAM_ERROR = 0.02  # of a frequency, by the beam's own estimate
HEAVIEST_DAMPING = 0.1  # the ratio above which a peak is too broad to read closely
SOLVED_PER_BENDING = 2  # since torsional and axial modes lie among them
SHAPE_POINTS = 201
PAIR_GAP = 0.05  # the relative distance within which two modes count as the planes of one


@dataclass(frozen=True, eq=False)
class TappedModes:
    """Some bending modes of the intact rotor at rest, from the lowest.

    Attributes:
        numbers: Each one's number, as `modal` gives it.
        hz: Its frequency.
        positions: The z of the shapes, in m.
        shapes: Each one's deflection in its own plane, as (modes, positions). The largest is 1.
    """

    numbers: list[int]
    hz: Array
    positions: Array
    shapes: Array

    def as_table(self) -> list[Measured]:
        """The table that these modes would give if nothing had changed."""
        return [Measured("modes", hz, hz, kind="bending") for hz in self.hz]


def modes_to_measure(beam: Model, count: int | None = None) -> TappedModes:
    """The lowest `count` bending modes that are not heavily damped.

    By default they are the lowest ten, less any above the sixth that a hammer would not excite or
    that the beam does not describe well.

    Raises:
        InputError: If the rotor has too few such modes.
    """
    wanted = count or USUAL_MODES
    modes = Vibration(beam, SOLVED_PER_BENDING * wanted).modes
    hz = modes.frequencies_hz
    is_light = -modes.s.real < HEAVIEST_DAMPING * np.abs(modes.s)
    light_bending = [k for k, kind in enumerate(modes.kinds) if kind == "bending" and is_light[k]]
    chosen = light_bending[:wanted]
    if len(chosen) < (count or LEAST_MODES):
        raise InputError(
            f"the rotor has only {len(chosen)} lightly damped bending modes to measure.", "modes"
        )
    if count is None:
        errors = np.zeros(len(hz)) if modes.error_estimates is None else modes.error_estimates
        is_usable = (hz[chosen] < HIGHEST_HZ) & (np.abs(errors[chosen]) < LARGEST_BEAM_ERROR)
        usable_from_lowest = int(np.logical_and.accumulate(is_usable).sum())
        kept = _whole_pairs(hz[chosen], max(FEWEST_MODES, usable_from_lowest))
        chosen = chosen[:kept]

    positions = np.linspace(0, beam.case.length, SHAPE_POINTS)
    lateral = modes.system.sections(positions)[:, :2] @ modes.vectors[:, chosen]
    return TappedModes(
        numbers=[modes.system.rigid + k + 1 for k in chosen],
        hz=hz[chosen],
        positions=positions,
        shapes=np.array([_in_own_plane(own) for own in np.moveaxis(lateral, 2, 0)]),
    )


def _whole_pairs(hz: Array, count: int) -> int:
    """The `count`, or one more if it would part the two planes of a mode."""
    parts_a_pair = count % 2 and count < len(hz) and hz[count] < (1 + PAIR_GAP) * hz[count - 1]
    return count + 1 if parts_a_pair else count


def _in_own_plane(lateral: Array) -> Array:
    """The real shape that best describes a complex deflection (positions, x and y)."""
    parts = np.hstack([lateral.real, lateral.imag])
    shape = np.linalg.svd(parts, full_matrices=False).U[:, 0]
    return shape / shape[np.abs(shape).argmax()]
