"""A slot's compliance as a short length of weaker beam (Bejarano 2007)."""

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import OutOfReach
from fesolve.fracture.loads import FZ, MX, MY
from fesolve.geometry.cracks import Cut


def slot_element(cut: Cut, index: int) -> Array:
    """The 6 × 6 added by a length of beam as wide as the slot, with the section that remains.

    For a slot of width w, each term is w/E (1/S_remaining − 1/S_whole), where S is the area or a
    second moment. That ignores the unloaded metal beside the cut, and is several times too stiff.

    Raises:
        OutOfReach: If the crack, which `index` names, is not a slot.
    """
    shape = cut.shape
    if "slot-element" not in shape.compliance_sources:
        raise OutOfReach(
            "the slot element needs shape = 'slot'. Use crack_compliance = 'solid'.",
            f"crack.{index}",
        )
    section = cut.section
    # The metal that is cut away is taken as narrow strips, each at one x, from |y| = low to high.
    x, low, high = np.transpose(cut.patches())
    missing = 2 * (high - low) * shape.depth / len(x)  # the area of each strip
    mean_y_squared = (high**2 + high * low + low**2) / 3

    area = section.area - missing.sum()
    centroid = -(missing @ x) / area
    about_y = section.second_moment - missing @ x**2 - area * centroid**2
    about_x = section.second_moment - missing @ mean_y_squared

    per_length = np.zeros(6)
    per_length[FZ] = 1 / area - 1 / section.area
    per_length[MX] = 1 / about_x - 1 / section.second_moment
    per_length[MY] = 1 / about_y - 1 / section.second_moment
    return np.diag(shape.thickness(shape.tip) * per_length / section.material.youngs_modulus)
