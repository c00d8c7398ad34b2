"""The rotor's plane sections along z: their stiffness and inertia, with solid discs included."""

from dataclasses import dataclass, replace

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry import Ring
from fesolve.models.beam.motions import LATERAL, TILTS
from fesolve.parts.tables import clamp_positions
from fesolve.structure import ABOUT_X, ALONG_Z

SHAFT = 0  # the innermost of a slab's layers; the others are rings of a disc
# Beside a clamp, the stiffening dies away over this many times √(radius × wall).
CLAMP_REACH = 0.45
# An offset in m that puts a point just on one side of a face. Twice this is still less than the
# nanometre to which positions are rounded, so no part of a case can stand in between.
HAIR = 3e-10


@dataclass(frozen=True, eq=False)
class Layers:
    """Some sections of the rotor, in m. Areas and second moments end in an axis of layers."""

    bore: Array
    rim: Array
    areas: Array
    second_moments: Array


class Slabs:
    """The rotor cut across at each face. A slab is a ring of shaft, perhaps with a disc round it.

    Methods take places as `z` in m and `slab`, the number of the slab in which each is meant,
    since a face belongs to two. They return six values for each place, in the order of a
    section's motions: x, y, z, θx, θy, θz.

    Attributes:
        edges: z of the slabs' faces, from 0 to the rotor's length.
        shaft: Each slab's ring of shaft.
        discs: Each slab's rings of a solid disc, from the inside out.
        loss_factors: The distinct loss factors of the rotor's materials.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        profile = geometry.profile_of(case)
        stacks = geometry.stacks([*profile.shaft, *profile.mounted])
        self.shaft = [stack[SHAFT] for stack in stacks]
        self.discs = [tuple(stack[SHAFT + 1 :]) for stack in stacks]
        self.edges = np.array([*(ring.z0 for ring in self.shaft), case.length])

        # All slabs get as many layers as the fullest, the further ones with no thickness.
        count = max(map(len, stacks))
        layers = [stack + [_no_layer(stack[SHAFT])] * (count - len(stack)) for stack in stacks]
        # The inner and outer radii at both faces: (slabs, layers, 2, 2).
        self._radii = np.array([[(ring.inner, ring.outer) for ring in rings] for rings in layers])
        self._curved = [slab for slab, ring in enumerate(self.shaft) if ring.outer_arc]

        def of_layers(name: str) -> Array:
            """One property of each layer's material: (slabs, layers)."""
            return np.array([[getattr(ring.material, name) for ring in rings] for rings in layers])

        self._youngs_modulus = of_layers("youngs_modulus")
        self._shear_modulus = of_layers("shear_modulus")
        self._poisson_ratio = of_layers("poisson_ratio")[:, SHAFT]
        self._density = of_layers("density")
        self._loss_factor = of_layers("loss_factor")
        self.loss_factors = np.unique(self._loss_factor)

    def slab(self, z: Array) -> Array:
        """The slab at each z. At a face it is the one that begins there."""
        return np.searchsorted(self.edges[1:-1], z, side="right")

    def heavier_side(self, z: Array) -> Array:
        """At each z, −1 if the section just before has the greater rotary inertia, else 1."""
        before = self.inertias(z, self.slab(z - HAIR))[:, ABOUT_X]
        after = self.inertias(z, self.slab(z + HAIR))[:, ABOUT_X]
        return np.where(before > after, -1.0, 1.0)

    def loss_factor(self, z: Array) -> Array:
        """The loss factor in bending of the section at each z: its layers' mean, weighted by EI."""
        slab = self.slab(z)
        return (self.rigidities(z, slab, lossy=True) / self.rigidities(z, slab))[:, ABOUT_X]

    def poisson_ratio(self, slab: Array) -> Array:
        """The Poisson's ratio of the shaft in each slab."""
        return self._poisson_ratio[slab]

    def layers(self, z: Array, slab: Array) -> Layers:
        """The sections' sizes, which are linear in z within a slab, except along an arc."""
        fraction = (z - self.edges[slab]) / (self.edges[slab + 1] - self.edges[slab])
        at_start = self._radii[slab, ..., 0]
        at_end = self._radii[slab, ..., 1]
        radii = at_start + fraction[..., None, None] * (at_end - at_start)
        inner, outer = radii[..., 0], radii[..., 1]
        for curved in self._curved:
            is_on_arc = np.broadcast_to(slab == curved, fraction.shape)
            on_arc = np.broadcast_to(z, fraction.shape)[is_on_arc]
            outer[is_on_arc, SHAFT] = self.shaft[curved].outer_edge.radius(on_arc)
        areas = np.pi * (outer**2 - inner**2)
        return Layers(
            bore=inner[..., SHAFT],
            rim=outer.max(axis=-1),
            areas=areas,
            second_moments=areas * (outer**2 + inner**2) / 4,
        )

    def rigidities(self, z: Array, slab: Array, lossy: bool = False) -> Array:
        """κGA, κGA, EA, EI, EI and GJ, summed over the layers, in N and N m².

        If `lossy`, each layer's share is multiplied by its loss factor.
        """
        layers = self.layers(z, slab)
        youngs_modulus = self._youngs_modulus[slab]
        shear_modulus = self._shear_modulus[slab]
        if lossy:
            youngs_modulus = youngs_modulus * self._loss_factor[slab]
            shear_modulus = shear_modulus * self._loss_factor[slab]
        kappa = shear_coefficient(layers.bore / layers.rim, self._poisson_ratio[slab])
        shear = kappa * _sum_of_layers(shear_modulus * layers.areas)
        axial = _sum_of_layers(youngs_modulus * layers.areas)
        bending = _sum_of_layers(youngs_modulus * layers.second_moments)
        torsion = 2 * _sum_of_layers(shear_modulus * layers.second_moments)
        return np.stack([shear, shear, axial, bending, bending, torsion], axis=-1)

    def flexibilities(self, z: Array, slab: Array, lossy: bool = False) -> Array:
        """The strain of plane sections per unit load, as far as the case's settings include it.

        If `lossy`, each is multiplied by the section's loss factor.
        """
        flexibilities = 1 / self.rigidities(z, slab)
        if lossy:
            flexibilities = flexibilities**2 * self.rigidities(z, slab, lossy)
        if self.case.beam.step_compliance:
            flexibilities[..., [ALONG_Z, *TILTS]] *= self._beside_clamps(z, slab)[..., None]
        if not self.case.beam.shear:
            flexibilities[..., LATERAL] = 0
        return flexibilities

    def _beside_clamps(self, z: Array, slab: Array) -> Array:
        """The factor 1 − ν² exp(−distance/reach) on the flexibility in tension and bending.

        A clamp stops the section from contracting. In 3D that takes 0.45 ν² radii off the length
        of a solid shaft.
        """
        factor = np.ones(z.shape)
        for clamp in clamp_positions(self.case):
            bore = self._radii[slab, SHAFT, 0, 0]
            radius = self._radii[slab, SHAFT, 1, 0]
            reach = CLAMP_REACH * np.sqrt(radius * (radius - bore))
            fading = np.exp(-np.abs(z - clamp) / reach)
            factor *= 1 - self._poisson_ratio[slab] ** 2 * fading
        return factor

    def inertias(self, z: Array, slab: Array) -> Array:
        """ρA, ρA, ρA, ρI, ρI and ρJ, in kg/m and kg m, whatever the case's settings."""
        layers = self.layers(z, slab)
        mass = _sum_of_layers(self._density[slab] * layers.areas)
        rotary = _sum_of_layers(self._density[slab] * layers.second_moments)
        return np.stack([mass, mass, mass, rotary, rotary, 2 * rotary], axis=-1)


def _no_layer(shaft: Ring) -> Ring:
    """A ring of no thickness, in the bore of a `shaft`."""
    return replace(shaft, outer=shaft.inner, outer_arc=0.0)


def shear_coefficient(bore_ratio: Array, nu: Array) -> Array:
    """Cowper's (1966) κ of a tube whose bore is `bore_ratio` times its diameter.

    With m for that ratio, κ = 6 (1 + ν) / (7 + 6ν + (20 + 12ν) m² / (1 + m²)²).
    """
    m_squared = bore_ratio**2
    return 6 * (1 + nu) / (7 + 6 * nu + (20 + 12 * nu) * m_squared / (1 + m_squared) ** 2)


def _sum_of_layers(values: Array) -> Array:
    return values @ np.ones(values.shape[-1])  # several times faster than `sum` on so short an axis
