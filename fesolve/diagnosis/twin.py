"""The beam's frequency shifts for any cracks, in a fraction of a millisecond.

On the intact modes, with B their section loads at the cracks and D the static stiffness that the
other modes put across the cuts, cracks of compliance c take Bᵀ c (I + D c)⁻¹ B from the stiffness.
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.roots import quadratic_roots
from fesolve.analysis.modal.shapes import Sampler
from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.elements.bearings import bearings, is_isotropic
from fesolve.errors import OutOfReach
from fesolve.fracture.compliance import cut_compliance
from fesolve.fracture.tables import WIDEST_BORE
from fesolve.geometry import Section, section_at, shaft_rings
from fesolve.geometry.cracks import Cut
from fesolve.models.beam.structure import beam_jumps, beam_structure
from fesolve.models.registry import create_model
from fesolve.parts.rotor import Crack
from fesolve.parts.substances import Material
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.structure import rotation


@dataclass(frozen=True)
class Family:
    """An intact mode, or an equal pair. Its `columns` among the shifts have the lower mode first."""

    hz: float
    kind: str
    whirl: str | None
    columns: tuple[int, ...]


@functools.lru_cache(maxsize=256)
def _unit_compliance(bore: float, nu: float, source: str, deepest: float) -> CubicSpline:
    """Over a/D, for R = E = 1, and divided by the depth's power 2.5 that it grows with."""
    if bore > WIDEST_BORE:
        raise OutOfReach(
            f"the crack tables reach a bore of {WIDEST_BORE} D. Use --between to leave it out.",
            "shaft",
        )
    section, depths = (
        Section(bore, 1.0, Material(youngs_modulus=1, poisson_ratio=nu, density=1)),
        np.linspace(0.005, deepest, 60),
    )
    return CubicSpline(
        depths,
        [
            cut_compliance(Cut(Crack(position=0, depth=2 * a), section), source) / a**2.5
            for a in depths
        ],
    )


class Twin:
    """The lowest `count` modes and all below `up_to` rad/s, at `speed`.

    A spinning crack on unequal bearings counts as the mean of its two planes, unless `frozen`.
    """

    def __init__(
        self,
        domain: Domain,
        count: int,
        up_to: float = 0.0,
        speed: float = 0.0,
        frozen: bool = False,
    ) -> None:
        self.domain, case, self.speed = domain, domain.case, speed
        is_round = all(map(is_isotropic, case.support))
        self._turning, self.is_averaged = (
            bool(speed and not frozen and is_round == flag) for flag in (True, False)
        )
        self.feels_angle = not (is_round or self.is_averaged)
        structure = beam_structure(case, cracked=False, modes=30)
        supported, liquid = Supported(case, structure, speed), create_model(case, "beam").liquid
        self.system = system = reduce(
            supported, count + 10, liquid, up_to=2 * up_to, loaded=False, spinning=bool(speed)
        )
        self._z = np.concatenate(domain.positions(200))
        jumps = beam_jumps(case, self._z, modes=30)
        loads, n = jumps.loads @ system.basis, len(self._z)
        rest = (
            jumps.stiffness
            - jumps.loads @ supported.solve(jumps.loads.T.toarray())
            + loads @ loads.T
        )
        self._loads, self._rest = (
            loads.reshape(n, 6, -1),
            np.swapaxes(rest.reshape(n, 6, n, 6), 1, 2),
        )
        self._rings, self._sampler = shaft_rings(case), Sampler(system)
        self._set_matrices()
        self._set_families(count, up_to)

    def _set_matrices(self) -> None:
        system, dynamics = self.system, Dynamics(self.system, self.speed, self._turning)
        self._M, self._C, self._K = system.mass.copy(), dynamics.C, dynamics.K
        if (
            system.drag and not self._turning
        ):  # the boundary layer's mass, at each mode's own frequency
            omega = np.sqrt(
                np.maximum(
                    1 / np.maximum(system.mass.diagonal(), 1e-30) - system.shift, system.shift
                )
            )
            modes = range(system.rigid, system.rigid + system.converged)
            self._M[modes, modes] += [
                system.drag(1j * omega[j])[j, j].imag / omega[j] for j in modes
            ]
        damping = np.abs(self._C.diagonal()) / np.sqrt(
            np.abs(self._K.diagonal() * self._M.diagonal()) + 1e-300
        )
        self.is_plain = (
            not self.speed
            and damping[system.rigid :].max() < 0.02
            and np.allclose(self._K, self._K.T, atol=1e-9)
        )
        identity = self._sampler(np.eye(len(self._M)), np.ones(len(self._M))).sections
        x, y = (identity[:, k].reshape(-1, len(self._M)) for k in ([0, 3], [1, 4]))
        self._forward, self._lateral = x.T @ y - y.T @ x, x.T @ x + y.T @ y
        self._weights = np.sqrt(self._M.diagonal())[:, None]

    def _solve(self, K: Array) -> tuple[Array, Array]:
        """ω in fixed axes and mass-weighted shapes, for a stack of stiffnesses."""
        if self.is_plain:
            shift = self.system.shift
            # M is diagonal. Its inverse root would amplify the rounding of nearly massless shapes.
            weights = np.maximum(self._weights, 1e-5 * self._weights.max())
            values, vectors = np.linalg.eigh((K + shift * self._M) / weights / weights.T)
            return np.sqrt(np.maximum(values - shift, 0)), vectors
        omega, shapes = np.zeros(K.shape[:2]), np.zeros(K.shape, dtype=complex)
        for k, stiffness in enumerate(K):
            s, q = quadratic_roots(self._M, self._C, stiffness, self.system.shift**0.5)
            keep = np.argsort(-s.imag / (np.abs(s) + 1e-300), kind="stable")[: len(stiffness)]
            w, q = np.abs(s[keep].imag), q[:, keep]
            if self._turning:
                is_lateral = (q.conj() * (self._lateral @ q)).sum(0).real > 0.5 * (
                    np.abs(self._weights * q) ** 2
                ).sum(0)
                w = w + self.speed * is_lateral * np.where(
                    (q * (self._forward @ q.conj())).sum(0).imag >= 0, 1, -1
                )
            omega[k, : len(w)], shapes[k, :, : len(w)] = (
                np.abs(w),
                self._weights * np.where(w < 0, q.conj(), q),
            )
        return omega, shapes / (np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-300)

    def _set_families(self, count: int, up_to: float) -> None:
        (omega,), (shapes,) = self._solve(self._K[None])
        is_elastic = (np.abs(shapes[self.system.rigid :]) ** 2).sum(axis=0) > 0.1
        order = [
            j
            for j in np.argsort(omega)
            if is_elastic[j] and omega[j] > 1e-3 * self.system.shift**0.5
        ]
        order = order[: max(count, int((omega[order] < 1.2 * up_to).sum())) + 5]
        named = self._sampler(
            shapes[:, order] / np.maximum(self._weights, 1e-5 * self._weights.max()), omega[order]
        )
        kinds, forward = named.kinds(), named.is_forward()
        self.families: list[Family] = []
        self._omega, self._shapes, j = omega[order], shapes[:, order], 0
        while j < len(order) - 1:
            is_pair = (
                not self.speed
                and kinds[j] == kinds[j + 1]
                and self._omega[j + 1] < (1 + 1e-5) * self._omega[j]
            )
            own = tuple(range(j, j + 1 + is_pair))
            self._shapes[:, own] = np.linalg.qr(self._shapes[:, own])[0]
            whirl = (
                ("forward" if forward[j] else "backward")
                if self.speed and kinds[j] == "bending"
                else None
            )
            self.families.append(Family(float(self._omega[j] / (2 * np.pi)), kinds[j], whirl, own))
            j += len(own)
        self._omega, self._shapes = self._omega[:j], self._shapes[:, :j]

    def _compliance(self, z: float, depth: float) -> Array:
        section, beam = section_at(self.domain.case, z, self._rings), self.domain.case.beam
        material, R = section.material, section.outer
        unit = _unit_compliance(
            round(section.inner / R, 2),
            material.poisson_ratio,
            beam.crack_compliance,
            self.domain.deepest,
        )
        scale = np.array([1, 1, 1, 1 / R, 1 / R, 1 / R])
        return unit(depth) * np.outer(scale, scale) * (depth**2.5 / (material.youngs_modulus * R))

    def shifts(self, cracks: Array) -> Array:
        """1 − cracked/intact of each mode, for sets of cracks (sets, cracks, 3)."""
        if len(cracks) > 500:
            return np.vstack(
                [self.shifts(part) for part in np.array_split(cracks, 1 + len(cracks) // 400)]
            )
        sets, count = cracks.shape[:2]
        own = np.array(
            [self._compliance(z, depth) for z, depth, _ in cracks.reshape(-1, 3)]
        ).reshape(sets, count, 6, 6)
        turns = [
            rotation(cracks[..., 2] + quarter * np.pi / 2)
            for quarter in range(4 if self.is_averaged else 1)
        ]
        own = np.mean([turn @ own @ np.swapaxes(turn, 2, 3) for turn in turns], axis=0)
        c = np.einsum("skij,kl->skilj", own, np.eye(count)).reshape(sets, 6 * count, -1)

        left = np.clip(np.searchsorted(self._z, cracks[..., 0]) - 1, 0, len(self._z) - 2)
        t = ((cracks[..., 0] - self._z[left]) / np.diff(self._z)[left])[..., None, None]
        ends = ((left, 1 - t), (left + 1, t))
        B = sum(w * self._loads[i] for i, w in ends).reshape(sets, 6 * count, -1)
        D = sum(
            v[:, :, None] * w[:, None] * self._rest[i[:, :, None], j[:, None]]
            for i, v in ends
            for j, w in ends
        )
        D = np.swapaxes(D, 2, 3).reshape(c.shape)
        return self._lowered(
            np.swapaxes(B, 1, 2) @ c @ np.linalg.solve(np.eye(6 * count) + D @ c, B)
        )

    def softened(self, losses: Array) -> Array:
        """The shifts if each bearing loses that part of its stiffness."""
        own = bearings(self.domain.case)
        rows = self.system.sections([support.position for support in own])
        springs = np.array([bearing.coefficients(self.speed).stiffness for bearing in own])
        return self._lowered(
            np.tensordot(losses, np.swapaxes(rows, 1, 2) @ springs @ rows, 1)[None]
        )[0]

    def _lowered(self, lost: Array) -> Array:
        """For a stack of losses of stiffness."""
        omega, shapes = self._solve(self._K - lost)

        shares, found = (
            np.abs(self._shapes.conj().T @ shapes) ** 2,
            np.empty((len(lost), len(self._omega))),
        )
        for family in self.families:
            best = np.argsort(-shares[:, family.columns].sum(axis=1), axis=1)[
                :, : len(family.columns)
            ]
            found[:, family.columns] = np.sort(np.take_along_axis(omega, best, axis=1), axis=1)
        return 1 - found / self._omega
