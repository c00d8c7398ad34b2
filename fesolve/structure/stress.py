"""A stress as six numbers, in ParaView's order: xx, yy, zz, xy, yz, xz."""

import numpy as np

from fesolve.arrays import Array

ROWS = [0, 1, 2, 0, 1, 0]
COLUMNS = [0, 1, 2, 1, 2, 2]
NORMAL = slice(0, 3)
SHEAR = slice(3, 6)


def as_components(matrices: Array) -> Array:
    """The six components of symmetric matrices (..., 3, 3)."""
    return matrices[..., ROWS, COLUMNS]


def symmetric_part(matrices: Array) -> Array:
    """The six components of (A + Aᵀ)/2, for any matrices A (..., 3, 3)."""
    return (matrices[..., ROWS, COLUMNS] + matrices[..., COLUMNS, ROWS]) / 2


def as_matrices(components: Array) -> Array:
    """The symmetric matrices that have some `components` (..., 6)."""
    return components[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def hooke(shear_part: Array, poisson_ratios: Array) -> Array:
    """σ = 2μ ε + ν/(1 − 2ν) tr(2μ ε) I, from the matrices 2μ ε of its `shear_part`: (..., 3, 3)."""
    trace = np.trace(shear_part, axis1=-2, axis2=-1)
    volumetric = poisson_ratios / (1 - 2 * poisson_ratios) * trace
    return shear_part + volumetric[..., None, None] * np.eye(3)


def von_mises(components: Array) -> Array:
    """√(3/2 s : s) of each real stress (..., 6), with s its deviator."""
    normal = components[..., NORMAL] - components[..., NORMAL].mean(axis=-1, keepdims=True)
    return np.sqrt(1.5 * (normal**2).sum(axis=-1) + 3 * (components[..., SHEAR] ** 2).sum(axis=-1))


def principal_stresses(components: Array) -> Array:
    """The three principal values of each real stress (..., 6), from the most tensile."""
    return np.linalg.eigvalsh(as_matrices(components))[..., ::-1]
