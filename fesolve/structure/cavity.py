"""A liquid whose pressure is among a model's unknowns."""

from dataclasses import dataclass

from fesolve.arrays import Array, Sparse


@dataclass(frozen=True, eq=False)
class Cavity:
    """An inviscid liquid with the pressure p, round a solid with the displacement u.

    With n pointing out of the solid and c the speed of sound (Morand & Ohayon 1995),

        K u − ω² M u + C p = f          C = ∫Γ v·n p
        H p − ω² Q p + ω² ρ Cᵀ u = 0    H = ∫ ∇p·∇q,  Q = ∫ p q / c²

    Attributes:
        laplacian: H.
        compressibility: Q. It is None where the liquid is taken as incompressible.
        coupling: C.
        density: ρ in kg/m³.
        is_closed: Whether the liquid has no free surface, so that H leaves its mean pressure open.
        uniform: The unknowns of a pressure of 1 Pa throughout.
        samples: Rows that pick pressures, weighted by the root of their energy. The acoustic
            modes of the cracked and the intact rotor are matched by them.
    """

    laplacian: Sparse
    compressibility: Sparse | None
    coupling: Sparse
    density: float
    is_closed: bool
    uniform: Array
    samples: Sparse
