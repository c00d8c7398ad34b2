"""The weak forms of one circumferential harmonic m, on the (r, z) half-plane.

A displacement is u_r = U cos mθ, u_θ = V sin mθ, u_z = W cos mθ, and a pressure is P cos mθ.
The same field turned by a quarter of a wave has the same forms. For m = 0, V is the twist.
Each form is per unit of ∫ cos² mθ dθ, which is `ring_factor(m)`.
"""

import math
from dataclasses import dataclass
from typing import Any

from fesolve.fem.fenics import basix, ufl

DEGREE = 3
CHOSEN_CELLS = 1  # the number of the subdomain over which each form is taken
_dx = ufl.dx(CHOSEN_CELLS, metadata={"quadrature_degree": 2 * DEGREE + 1})


def ring_factor(harmonic: int) -> float:
    """∫ cos² mθ dθ over a turn."""
    return math.pi if harmonic else 2 * math.pi


def gradient(u: Any, m: Any, r: Any) -> Any:
    """∇u in (r, θ, z), without its factors cos mθ and sin mθ. Row i holds the slopes of u_i."""
    U, V, W = u
    return ufl.as_matrix(
        [
            [U.dx(0), -(m * U + V) / r, U.dx(1)],
            [V.dx(0), (U + m * V) / r, V.dx(1)],
            [W.dx(0), -m * W / r, W.dx(1)],
        ]
    )


def stress(u: Any, m: Any, r: Any, lam: Any, mu: Any) -> Any:
    """Hooke's law, σ = λ tr ε I + 2μ ε."""
    strain = ufl.sym(gradient(u, m, r))
    return lam * ufl.tr(strain) * ufl.Identity(3) + 2 * mu * strain


@dataclass(frozen=True, eq=False)
class HarmonicForms:
    """The forms on a mesh yet to be given, so that one compilation serves every mesh.

    Attributes:
        stiffness: ∫ σ(u) : ε(v) r dr dz.
        prestress: ∫ (∇u σ₀) : ∇v r dr dz, with σ₀ the stress of the axisymmetric `swelling`.
        mass: ∫ `weight` p q r dr dz, for scalars.
        laplacian: ∫ (∇p·∇q + m² p q/r²) r dr dz.
        harmonic: The constant m.
        lam: Lamé's λ in each cell.
        mu: The shear modulus in each cell.
        weight: Any value in each cell.
        swelling: A displacement of harmonic 0.
    """

    stiffness: Any
    prestress: Any
    mass: Any
    laplacian: Any
    harmonic: Any
    lam: Any
    mu: Any
    weight: Any
    swelling: Any


def harmonic_forms() -> HarmonicForms:
    """Write the forms."""
    mesh = ufl.Mesh(basix.ufl.element("Lagrange", "triangle", 1, shape=(2,)))
    scalars = ufl.FunctionSpace(mesh, basix.ufl.element("Lagrange", "triangle", DEGREE))
    vectors = ufl.FunctionSpace(mesh, basix.ufl.element("Lagrange", "triangle", DEGREE, shape=(3,)))
    per_cell = ufl.FunctionSpace(mesh, basix.ufl.element("DG", "triangle", 0))
    u = ufl.TrialFunction(vectors)
    v = ufl.TestFunction(vectors)
    p = ufl.TrialFunction(scalars)
    q = ufl.TestFunction(scalars)
    r = ufl.SpatialCoordinate(mesh)[0]
    m = ufl.Constant(mesh)
    lam, mu, weight = (ufl.Coefficient(per_cell) for _ in range(3))
    swelling = ufl.Coefficient(vectors)

    initial_stress = stress(swelling, 0, r, lam, mu)
    return HarmonicForms(
        stiffness=ufl.inner(stress(u, m, r, lam, mu), gradient(v, m, r)) * r * _dx,
        prestress=ufl.inner(gradient(u, m, r) * initial_stress, gradient(v, m, r)) * r * _dx,
        mass=weight * p * q * r * _dx,
        laplacian=(ufl.inner(ufl.grad(p), ufl.grad(q)) + m**2 * p * q / r**2) * r * _dx,
        harmonic=m,
        lam=lam,
        mu=mu,
        weight=weight,
        swelling=swelling,
    )
