"""Which of ROSS's nodes off the shaft can be a case's pedestals, with their masses.

Such a node has a point mass, is linked only with the shaft, and stands on constant springs and
dampers along x and y.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.case.ross.coefficients import matrices, tabled_speeds
from fesolve.case.ross.saved import Element, RossRotor, Table


def ends_of(element: Element) -> list[int]:
    """List the one node that an element grounds, or the two that it links."""
    if element.has("n_link"):
        return [element.node(), element.node("n_link")]
    return [element.node()]


def _on_the_ground(node: int, letter: str, network: list[Element]) -> Array:
    """Sum the K, C or M, by its `letter`, of the elements that ground a node: (speeds, 3, 3)."""
    grounding = [element for element in network if ends_of(element) == [node]]
    speeds = np.concatenate([[0.0], *(tabled_speeds(element) for element in grounding)])
    return sum((matrices(element, letter, speeds) for element in grounding), np.zeros((1, 3, 3)))


def axial_flexibility(node: int, network: list[Element]) -> float:
    """Find a node's flexibility to the ground along z, in m/N. It is infinite if nothing holds it."""
    stiffness = _on_the_ground(node, "k", network)[0, 2, 2]
    return 1 / stiffness if stiffness > 0 else np.inf


def pedestal_table(node: int, network: list[Element], rotor: RossRotor) -> Table | None:
    """The `pedestal` of a node off the shaft. None if it has no mass, or is not so plain."""
    stiffness, damping, added = (_on_the_ground(node, letter, network) for letter in "kcm")
    if not all(map(_is_constant_and_diagonal, (stiffness, damping, added))):
        return None
    masses = added[0].diagonal()[:2].copy()
    for element in rotor.having("mx"):
        if element.node() == node:
            masses += [element.number("mx"), element.number("my")]
    kxx, kyy, _ = stiffness[0].diagonal().tolist()
    cxx, cyy, _ = damping[0].diagonal().tolist()
    if min(kxx, kyy) <= 0 or min(cxx, cyy, *masses) < 0 or not masses.any():
        return None
    table = {"mass": float(masses[0]), "kxx": kxx, "kyy": kyy, "cxx": cxx, "cyy": cyy}
    if masses[1] != masses[0]:
        table["mass_y"] = float(masses[1])
    return table


def _is_constant_and_diagonal(over_speeds: Array) -> bool:
    """Whether a 3 × 3 matrix has no cross terms, and is the same at every speed."""
    return bool(np.allclose(over_speeds, np.diag(over_speeds[0].diagonal()), rtol=1e-9, atol=0))
