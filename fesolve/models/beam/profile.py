"""The stiffness and inertia of the rotor's sections along z, solid discs included."""

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.tables import idle_lengths


class Profile:
    """Slabs between `edges`, each of a shaft and perhaps a disc round it.

    Arrays of six are in the order of a section's motions: x, y, z, θx, θy, θz.
    """

    def __init__(self, case: Case) -> None:
        discs = [r for disc in case.disc if not disc.rigid for r in geometry.disc_rings(case, disc)]
        faces = [z for ring in discs for z in (ring.z0, ring.z1)]
        slabs, around = geometry.split(geometry.shaft_rings(case), faces), {r.z0: r for r in discs}
        self.case, self.edges = case, np.array([*(ring.z0 for ring in slabs), case.length])
        layers = [(ring, around.get(ring.z0, ring)) for ring in slabs]
        # For each slab: the radii of bore, shaft and rim at both ends, and two materials.
        self._radii = np.array([[shaft.inner, shaft.outer, disc.outer] for shaft, disc in layers])
        keys = ("youngs_modulus", "shear_modulus", "poisson_ratio", "density", "loss_factor")
        self._materials = np.array(
            [[[getattr(r.material, key) for r in both] for both in layers] for key in keys]
        )
        self.loss_factors = np.unique(self._materials[4])

    def slab(self, z: Array) -> Array:
        return np.searchsorted(self.edges[1:-1], z, side="right")

    def _sections(self, z: Array, slab: Array) -> tuple[Array, Array, Array]:
        """The three radii, then the areas and second moments of the two layers."""
        t = (z - self.edges[slab]) / (self.edges[slab + 1] - self.edges[slab])
        ends = self._radii[slab]
        r = ends[..., 0] + t[..., None] * (ends[..., 1] - ends[..., 0])
        inner, outer = r[..., :2] ** 2, r[..., 1:] ** 2
        area = np.pi * (outer - inner)
        return r, area, area * (outer + inner) / 4

    def rigidities(self, z: Array, slab: Array, lossy: bool = False) -> Array:
        """κGA, κGA, EA, EI, EI, GJ; if `lossy`, each times the loss factor. κ is Cowper's (1966)."""
        (r, A, I), (E, G, nu, _, eta) = self._sections(z, slab), self._materials[:, slab]
        m2, nu = (r[..., 0] / r[..., 2]) ** 2, nu[..., 0]
        kappa = 6 * (1 + nu) / (7 + 6 * nu + (20 + 12 * nu) * m2 / (1 + m2) ** 2)
        if lossy:
            E, G = E * eta, G * eta
        # The shaft's layer and the disc's, summed.
        GA, EA, EI, GI = (x[..., 0] + x[..., 1] for x in (G * A, E * A, E * I, G * I))
        return np.stack([kappa * GA, kappa * GA, EA, EI, EI, 2 * GI], axis=-1)

    def flexibilities(self, z: Array, slab: Array, lossy: bool = False) -> Array:
        """Per length; if `lossy`, each times the section's loss factor."""
        f = 1 / self.rigidities(z, slab)
        if lossy:
            f = f**2 * self.rigidities(z, slab, lossy)
        if self.case.beam.step_compliance:
            f[..., 2:5] *= self._beside_clamps(z, slab)[..., None]
        return f if self.case.beam.shear else f * [0, 0, 1, 1, 1, 1]

    def _beside_clamps(self, z: Array, slab: Array) -> Array:
        """A clamp stops the section from contracting. In 3D that takes 0.45 ν² radii off the length."""
        factor, clamps = np.ones(z.shape), [s for s in self.case.support if s.kind == "clamped"]
        for clamp in clamps:
            bore, R = self._radii[slab, 0, 0], self._radii[slab, 1, 0]
            fading = np.exp(-np.abs(z - clamp.position) / (0.45 * np.sqrt(R * (R - bore))))
            factor *= 1 - self._materials[2, slab, 0] ** 2 * fading
        return factor

    def inertias(self, z: Array, slab: Array) -> Array:
        """Per length."""
        (_, A, I), rho = self._sections(z, slab), self._materials[3, slab]
        line, rotary = (rho * A).sum(axis=-1), (rho * I).sum(axis=-1)
        return np.stack(
            [line] * 3 + [rotary * self.case.beam.rotary_inertia] * 2 + [2 * rotary], axis=-1
        )

    def steps(self) -> tuple[Array, Array]:
        """The z and the 6 × 6 compliance of each abrupt change of section.

        Stress spreads only gradually into the stiffer side, so a length of it acts as the weaker.
        """
        slabs, z = np.arange(len(self.edges) - 1), self.edges[1:-1]
        first, last = (
            self.rigidities(self.edges[:-1], slabs),
            self.rigidities(self.edges[1:], slabs),
        )
        clamps = [s.position for s in self.case.support if s.kind == "clamped"]
        i = np.flatnonzero(
            (np.abs(np.log(last[:-1, 3] / first[1:, 3])) > 1e-6) & ~np.isin(z, clamps)
        )
        if not (len(i) and self.case.beam.step_compliance):
            return np.empty(0), np.empty((0, 6, 6))
        rises = first[i + 1, 3] > last[i, 3]
        weak, stiff = np.where(rises, i, i + 1), np.where(rises, i + 1, i)
        (r, _, _), low, high = (
            self._sections(z[i], weak),
            self.rigidities(z[i], weak),
            self.rigidities(z[i], stiff),
        )
        R, bore = r[:, 2], r[:, 0] / r[:, 2]
        # A change of bore or material counts as the collar that would stiffen the shaft as much.
        ratio = (bore**4 + (1 - bore**4) * high[:, 3] / low[:, 3]) ** 0.25
        strongest, widths = np.maximum(first, last)[:, 3], []
        for start, level, up in zip(stiff, high[:, 3], rises):
            run = slice(start, None) if up else slice(start, None, -1)
            widths.append(np.diff(self.edges)[run] @ np.cumprod(strongest[run] > 0.9 * level))
        axial, bending, torsion = R * idle_lengths(ratio, np.array(widths) / R, bore).T
        idle = np.column_stack([0 * R, 0 * R, axial, bending, bending, torsion])
        added = np.maximum(idle * (1 / low - 1 / high), 0)
        inside = np.minimum(bending / 2, np.diff(self.edges)[stiff] / 2)
        return z[i] + np.where(rises, inside, -inside), added[:, :, None] * np.eye(6)
