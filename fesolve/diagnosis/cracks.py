"""The straight cracks that a diagnosis tries, as arrays."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fesolve.arrays import Array

# The columns of `Cracks.to_array`.
POSITION = 0
DEPTH = 1
ANGLE = 2


@dataclass(frozen=True, eq=False)
class Cracks:
    """The cracks of one shaft, or a batch of such sets to be tried at once.

    The three arrays have one shape: (cracks,) for one set, and (sets, cracks) for a batch.

    Attributes:
        position: z along the shaft, in m.
        depth: The relative depth a/D.
        angle: The direction of the mouth from x towards y, in rad.
    """

    position: Array
    depth: Array
    angle: Array

    @classmethod
    def of(cls, position: Any, depth: Any, angle: Any = 0.0) -> Self:
        """Make cracks from numbers, lists or arrays, which are broadcast to one shape."""
        arrays = np.broadcast_arrays(np.atleast_1d(position), depth, angle)
        return cls(*(array.astype(float) for array in arrays))

    @classmethod
    def from_array(cls, values: Array) -> Self:
        """Make cracks from an array whose last axis is position, depth and angle."""
        return cls(values[..., POSITION], values[..., DEPTH], values[..., ANGLE])

    def to_array(self) -> Array:
        """All the numbers in one new array, whose last axis is position, depth and angle."""
        return np.stack([self.position, self.depth, self.angle], axis=-1)

    @property
    def count(self) -> int:
        """The number of cracks in each set."""
        return self.position.shape[-1]

    def __getitem__(self, index: Any) -> "Cracks":
        return Cracks(self.position[index], self.depth[index], self.angle[index])

    def as_batch(self) -> "Cracks":
        """A batch that holds only this set."""
        return self[np.newaxis]

    def joined(self, others: "Cracks") -> "Cracks":
        """This set, followed by the `others`."""
        return Cracks.from_array(np.vstack([self.to_array(), others.to_array()]))

    def by_position(self) -> "Cracks":
        """This set in the order of rising z."""
        return self[np.argsort(self.position)]

    def without_deepest(self) -> "Cracks":
        """This set less its deepest crack, if it has any."""
        if not self.count:
            return self
        return self[np.arange(self.count) != self.depth.argmax()]


NO_CRACKS = Cracks.of(position=[], depth=[])
