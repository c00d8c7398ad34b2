"""The lumped rotors of Yadao 2016: overhung, and between two supports.

Both are uniform Euler-Bernoulli shafts that move in a few given shapes in each plane, with
strip theory for the cracks and the liquid. They have no axial or twisting motion.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import newton

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.strip_compliance import strip_compliance
from fesolve.geometry import Section, Strip
from fesolve.geometry.cracks import cuts
from fesolve.geometry.inertia import disc_body, whirling_mass
from fesolve.structure import Structure, spin_of

# The share of a cantilever's mass that, put at its tip, gives its first frequency: 3/1.8751⁴.
TIP_SHARE = 0.2427
SERIES = 24  # clamped-beam modes between two supports
# Values and slopes of the shapes at some z: two arrays (z, shapes).
ShapeFunctions = Callable[[Array], Sequence[Array]]


def lumped_structure(case: Case, cracked: bool = True) -> Structure:
    section = _uniform_section(case)
    hinges = _hinges(case) if cracked else []
    if is_overhung(case):
        return _overhung(case, section, hinges)
    ends = sorted(s.position for s in case.support if s.kind != "bearing")
    if ends == [0, case.length] and len(case.support) == 2:
        return _between_supports(case, section, hinges)
    raise OutOfReach(
        "the lumped models need one clamped end, or a clamp or pin at each end and nothing "
        "between. Use the beam or the solid.",
        "support",
    )


def is_overhung(case: Case) -> bool:
    first = case.support[0] if len(case.support) == 1 else None
    return bool(first and first.kind == "clamped" and first.position in (0, case.length))


def _uniform_section(case: Case) -> Section:
    rings = geometry.shaft_rings(case)
    if len({(ring.radii(z), ring.material) for ring in rings for z in (ring.z0, ring.z1)}) > 1:
        raise OutOfReach("the lumped models need one section throughout. Use the beam.", "shaft")
    for table in ("force", "moment"):
        for i, load in enumerate(getattr(case, table)):
            if load.direction == "z":
                raise OutOfReach("the lumped models only bend. Use the beam.", f"{table}.{i}")
    return geometry.section_at(case, 0.0)


def _hinges(case: Case) -> list[tuple[float, Array]]:
    """Each crack's z, and its 2 × 2 compliance from bending moments to kinks in x and y."""
    for i, crack in case.open_cracks.items():
        if crack.compliance:
            raise OutOfReach("only the beam takes a compliance. Give a depth.", f"crack.{i}")
    hinges = []
    for i, cut in cuts(case).items():
        c, cos, sin = strip_compliance(cut, i), np.cos(cut.crack.angle), np.sin(cut.crack.angle)
        turn = np.array([[cos, -sin], [sin, cos]])
        hinges.append((cut.crack.position, turn @ np.diag([c[4, 4], c[3, 3]]) @ turn.T))
    return hinges


def _from_clamp(case: Case, z: Array | float) -> Array:
    return np.abs(np.asarray(z) - case.support[0].position)


def _overhang(case: Case) -> tuple[float, float]:
    """From the clamp to the near and the far face of the disc; the far one is the thesis's L."""
    if not case.disc:
        return case.length, case.length
    near, far = np.sort(_from_clamp(case, np.clip(case.disc[0].span, 0, case.length)))
    if len(case.disc) > 1 or far < 0.9 * case.length:
        raise OutOfReach(
            "the overhung model needs one disc, at the free end. Use the beam.", "disc"
        )
    return near, far


def _overhung(case: Case, section: Section, hinges: list[tuple[float, Array]]) -> Structure:
    """One mass on the spring 3EI/L³, to whose flexibility each crack adds c (L − z)²."""
    near, L = _overhang(case)
    clamp, sense = case.support[0].position, -1 if case.support[0].position else 1
    line = section.material.density * section.area
    disc = sum(whirling_mass(case, disc) for disc in case.disc) + line * (case.length - L)

    def shapes(z: Array) -> tuple[Array, Array]:
        """The clamp's shift and tilt, then the static curve. The disc moves as the tip."""
        t = np.where(_from_clamp(case, z) >= near, 1.0, _from_clamp(case, z) / L)
        values = [1 + 0 * t, sense * L * t, t**2 * (3 - t) / 2]
        return np.column_stack(values), np.column_stack(
            [0 * t, 1 + 0 * t, sense * t * (3 - 1.5 * t) / L]
        )

    flexibility = L**3 / (3 * section.material.youngs_modulus * section.second_moment) * np.eye(2)
    flexibility += sum(c * np.maximum(L - _from_clamp(case, z), 0) ** 2 for z, c in hinges)
    shaft = np.array([[1, 1 / 2, 3 / 8], [1 / 2, 1 / 3, 11 / 40], [3 / 8, 11 / 40, TIP_SHARE]])
    tip = np.array([1, sense * L, 1])
    mass = (line * L * shaft + disc) * np.outer(tip, tip)
    stiffness = np.kron(np.linalg.inv(flexibility), np.diag([0, 0, 1.0]))
    return _in_two_planes(
        section, shapes, stiffness, mass, 0 * mass, np.array([[1, 0, 0], [clamp, 1, 0]])
    )


def overhung_strips(case: Case) -> list[Strip]:
    """Z = m_disc H(R_disc) + 0.2427 m_shaft H(R), with the wet shaft weighted by its shape."""
    static_share = 33 / 140
    shaft = geometry.wet_strips(case.model_copy(update={"disc": ()}))
    discs = [strip for strip in geometry.wet_strips(case) if strip.radius > case.shaft[0].outer[0]]
    return [replace(strip, width=strip.width * TIP_SHARE / static_share) for strip in shaft] + discs


def clamped_roots(count: int) -> Array:
    """βL of a beam clamped at both ends: the roots of cos βL cosh βL = 1."""
    guess = (np.arange(1, count + 1) + 0.5) * np.pi
    return np.array([newton(lambda x: np.cos(x) - 1 / np.cosh(x), x) for x in guess])


def clamped_modes(t: Array, roots: Array) -> list[Array]:
    """Φ = cosh − cos − σ(sinh − sin) at t = z/L and its first two derivatives, free of overflow."""
    x, decay = np.outer(t, roots), np.exp(-roots)
    rest = 2 * (np.cos(roots) - np.sin(roots) - decay) / (1 - decay**2 - 2 * decay * np.sin(roots))
    sigma = 1 - rest * decay
    rising, falling = rest * np.exp(x - roots) / 2, (1 + sigma) * np.exp(-x) / 2
    wave, wave_slope = sigma * np.sin(x) - np.cos(x), sigma * np.cos(x) + np.sin(x)
    return [
        rising + falling + wave,
        roots * (rising - falling + wave_slope),
        roots**2 * (rising + falling - wave),
    ]


def _between_supports(case: Case, section: Section, hinges: list[tuple[float, Array]]) -> Structure:
    """A series of clamped-beam modes, the cubics that let the ends turn, and a kink for each crack."""
    L, roots = case.length, clamped_roots(SERIES)
    kinks = np.array([z / L for z, _ in hinges])

    def derivatives(z: Array) -> list[Array]:
        t, past = z / L, z[:, None] / L > kinks
        cubics = [np.polynomial.Polynomial.basis(n) for n in range(4)]
        hinge = [past * (t[:, None] - kinks), past * 1.0, past * 0.0]
        return [
            np.column_stack([*(p.deriv(k)(t) for p in cubics), series, hinge[k]]) / L**k
            for k, series in enumerate(clamped_modes(t, roots))
        ]

    edges = np.unique([*np.linspace(0, L, SERIES + 1), *(L * kinks)])
    points, weights = np.polynomial.legendre.leggauss(6)
    z = (edges[:-1, None] + np.outer(np.diff(edges), (points + 1) / 2)).ravel()
    dz = np.outer(np.diff(edges), weights / 2).ravel()
    w, _, curvature = derivatives(z)
    mass = section.material.density * section.area * (w.T * dz) @ w
    polar = np.zeros_like(mass)
    for body in (disc_body(case, disc) for disc in case.disc):
        w, slope, _ = derivatives(np.array([body.centre]))
        mass += body.mass * w.T @ w + body.diametral * slope.T @ slope
        polar += body.polar * slope.T @ slope
    bending = (
        section.material.youngs_modulus * section.second_moment * (curvature.T * dz) @ curvature
    )
    stiffness = np.kron(np.eye(2), bending)
    for k, (_, c) in enumerate(hinges, start=4 + SERIES):
        both = [k, k + len(mass)]
        stiffness[np.ix_(both, both)] += np.linalg.inv(c) / L**2
    rigid = np.eye(2, len(mass)) * [[1], [L]]
    return _in_two_planes(section, derivatives, stiffness, mass, polar, rigid)


def _in_two_planes(
    section: Section,
    shapes: ShapeFunctions,
    stiffness: Array,
    mass: Array,
    polar: Array,
    rigid: Array,
) -> Structure:
    """The unknowns are the shapes along x, then along y. `rigid` makes w = 1 and w = z of them."""
    n = len(mass)

    def sections(z: Array) -> Sparse:
        rows, (w, slope, *_) = np.zeros((len(z), 6, 2, n)), shapes(z)
        rows[:, 0, 0], rows[:, 4, 0], rows[:, 1, 1], rows[:, 3, 1] = w, slope, w, -slope
        return sparse.csr_array(rows.reshape(-1, 2 * n))

    motions = np.zeros((2, n, 6))
    motions[0, :, 0], motions[0, :, 4] = rigid
    motions[1, :, 1], motions[1, :, 3] = rigid[0], -rigid[1]
    turn, mass = np.kron([[0, -1], [1, 0]], np.eye(n)), np.kron(np.eye(2), mass)
    return Structure(
        stiffness=sparse.csr_array(stiffness),
        mass=sparse.csr_array(mass),
        loss=sparse.csr_array(section.material.loss_factor * stiffness),
        spin=lambda _: spin_of(mass, np.kron([[0, 1], [-1, 0]], polar), turn),
        rigid_motions=motions.reshape(-1, 6),
        sections=sections,
    )
