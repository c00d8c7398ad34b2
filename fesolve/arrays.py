"""Names for the array types in signatures."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]  # a dense NumPy array of any shape and type
Sparse = Any  # a SciPy sparse array, for which SciPy ships no types
