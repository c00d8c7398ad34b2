"""The ports that the beam and the fourier model give a rotor for `orbit`."""

from collections.abc import Callable, Sequence

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.breathing import Breathing
from fesolve.fracture.crack_laws import always_open, crack_law


def places_and_laws(
    case: Case,
    compliance_of: Callable[[Case, int], Array],
    hinges: Sequence[tuple[float, Array]],
    held_open: bool,
) -> tuple[list[float], list[Breathing]]:
    """The z in m and the law of each open crack, and then of each hinge of a keyway or a hole.

    Args:
        case: The rotor.
        compliance_of: Gives a crack's open compliance in its own axes, from its index in the case.
        hinges: The z of each hinge, and its compliance in the shaft's axes.
        held_open: Whether the cracks stay open, whatever their breathing law.
    """
    places = [crack.position for crack in case.open_cracks.values()]
    laws = [crack_law(case, i, held_open, compliance_of(case, i)) for i in case.open_cracks]
    places += [float(z) for z, _ in hinges]
    laws += [always_open(np.asarray(compliance)) for _, compliance in hinges]
    return places, laws
