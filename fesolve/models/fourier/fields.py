"""The harmonics revolved into 3D for drawing, with each zone on its own mesh."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay

from fesolve.arrays import Array, Sparse
from fesolve.fem.harmonics import AROUND, AXIAL, RADIAL, HalfPlane
from fesolve.fem.stress import NodalStress
from fesolve.models.fourier.cavity import HarmonicLiquid
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.space import Family, polar_axes, to_half_plane
from fesolve.models.fourier.zone import PlacedZone
from fesolve.structure import Fields, Grid, circles, wedges_of
from fesolve.structure.stress import as_components, hooke

FEWEST_ANGLES = 24
ANGLES_PER_WAVE = 6
# The strain has terms in 1/r, so it is read a little inside each cell, off the axis.
INSET = 1e-4
# Of the nine components of a stress, the shears rθ and θz.
VARIES_AS_V = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], dtype=bool).ravel()
ROUND_REGION = 0  # the zones are the regions from 1 on


class Revolved:
    """Some cells of a half-plane, each cut into nine and revolved into wedges.

    Attributes:
        nodes: The half-plane's nodes that those cells have.
        points: Each of those at each angle.
        wedges: Six points for each.
    """

    def __init__(self, plane: HalfPlane, is_shown: Array, theta: Array) -> None:
        in_a_cell = Delaunay(plane.element.points).simplices
        triangles = plane.cell_nodes[is_shown][:, in_a_cell].reshape(-1, 3)
        self.nodes, renumbered = np.unique(triangles, return_inverse=True)
        on_plane = plane.nodes[self.nodes]
        self.points = circles(on_plane, theta)
        self.wedges = wedges_of(renumbered.reshape(-1, 3), len(theta))


class FourierFields(Fields):
    """Displacement, stress and pressure. The points outside the zones come first.

    Args:
        rotor: The intact rotor.
        zones: Each zone, with the place of its amplitudes among the unknowns.
        liquid: The liquid, if its pressure is meshed.
    """

    def __init__(
        self,
        rotor: HarmonicRotor,
        zones: list[tuple[PlacedZone, slice]],
        liquid: HarmonicLiquid | None,
    ) -> None:
        self._body = rotor.body
        self._space = rotor.space
        self._zones = zones
        self._liquid = liquid
        count = max(FEWEST_ANGLES, ANGLES_PER_WAVE * rotor.space.highest)
        self._theta = 2 * np.pi * np.arange(count) / count

        self._is_round = np.ones(len(self._body.moduli), dtype=bool)
        for zone, _ in zones:
            self._is_round &= ~self._body.cells_between(*zone.zone.span)
        self._round = Revolved(self._body.plane, self._is_round, self._theta)
        self.rotor = self._grid()
        if liquid:
            every_cell = np.ones(len(liquid.plane.cell_nodes), dtype=bool)
            revolved = Revolved(liquid.plane, every_cell, self._theta)
            self.liquid = Grid(revolved.points, {"wedge": revolved.wedges}, regions={})

    def _grid(self) -> Grid:
        points = [self._round.points]
        tetrahedra = []
        regions = []
        for number, (zone, _) in enumerate(self._zones, start=ROUND_REGION + 1):
            points_before = sum(len(block) for block in points)
            tetrahedra.append(zone.mesh.cells + points_before)
            regions.append(np.full(len(zone.mesh.cells), number))
            points.append(zone.mesh.points)
        grid = Grid(np.vstack(points), cells={}, regions={})
        if len(self._round.wedges):
            grid.cells["wedge"] = self._round.wedges
            grid.regions["wedge"] = np.full(len(self._round.wedges), ROUND_REGION)
        if tetrahedra:
            grid.cells["tetra10"] = np.vstack(tetrahedra)
            grid.regions["tetra10"] = np.concatenate(regions)
        return grid

    def displacement(self, unknowns: Array) -> Array:
        """In m at each point."""
        nodal = self._space.nodal(unknowns[: self._space.size])[:, self._round.nodes]
        waves = np.array([family.waves(self._theta) for family in self._space.families])
        to_xyz = polar_axes(self._theta) * waves[:, :, None, :]
        revolved = np.tensordot(nodal, to_xyz, axes=([0, 2], [0, 3]))
        return np.vstack([revolved.reshape(-1, 3), *self._in_zones(unknowns)])

    def _in_zones(self, unknowns: Array) -> list[Array]:
        """The displacement of each zone's nodes."""
        found = []
        for (zone, amplitudes), rows in zip(self._zones, self._harmonics_in_zones):
            harmonics = (rows @ unknowns[: self._space.size]).reshape(-1, 3)
            found.append(harmonics + zone.fields @ unknowns[amplitudes])
        return found

    @cached_property
    def _harmonics_in_zones(self) -> list[Sparse]:
        return [self._space.motion_at(zone.mesh.points) for zone, _ in self._zones]

    def stress(self, unknowns: Array) -> Array:
        """The six components in Pa at each point, in x, y and z."""
        plane = self._body.plane
        poisson_at_nodes = np.zeros(len(plane.nodes))
        poisson_at_nodes[plane.cell_nodes] = self._body.poisson_ratios[:, None]
        shear_part = self._round_shear_part(unknowns[: self._space.size])
        in_polar_axes = hooke(shear_part, poisson_at_nodes[self._round.nodes, None])
        axes = polar_axes(self._theta)
        in_xyz = axes @ in_polar_axes @ np.swapaxes(axes, 1, 2)
        found = [as_components(in_xyz).reshape(-1, 6)]

        for stress, displacement in zip(self._zone_stresses, self._in_zones(unknowns)):
            # A tetrahedron takes Poisson's ratio from the triangle in which its centre lies.
            corners = stress.mesh.points[stress.mesh.cells[:, :4]]
            centres, _ = to_half_plane(corners.mean(axis=1))
            triangles, _ = plane.locate(centres)
            found.append(stress.stress(displacement, self._body.poisson_ratios[triangles]))
        return np.vstack(found)

    @cached_property
    def _zone_stresses(self) -> list[NodalStress]:
        stresses = []
        for zone, _ in self._zones:
            unit = zone.zone.section.material.youngs_modulus
            stresses.append(NodalStress(zone.mesh, unit * zone.solution.shear_moduli))
        return stresses

    def _round_shear_part(self, unknowns: Array) -> Array:
        """2μ ε of each family, summed at each angle in polar axes: (nodes, angles, 3, 3)."""
        amplitudes = []
        waves = []
        for family, nodal in zip(self._space.families, self._space.nodal(unknowns)):
            gradient = self._gradient_times_shear_modulus(family, nodal)
            amplitudes.append((gradient + np.swapaxes(gradient, 1, 2)).reshape(-1, 9))
            own = family.waves(self._theta)
            waves.append(np.where(VARIES_AS_V, own[:, [AROUND]], own[:, [RADIAL]]))
        summed = np.einsum("fnc,fac->nac", np.array(amplitudes), np.array(waves))
        return summed.reshape(-1, len(self._theta), 3, 3)

    def _gradient_times_shear_modulus(self, family: Family, nodal: Array) -> Array:
        """μ ∇u at the nodes, as `fem/harmonic_forms.py` defines ∇u: (nodes, 3, 3)."""
        by_r, over_r, by_z = (rows @ nodal for rows in self._stress_rows)
        U, V, W = over_r[:, RADIAL], over_r[:, AROUND], over_r[:, AXIAL]
        m = family.harmonic
        by_theta = np.column_stack([-(m * U + V), U + m * V, -m * W])
        return np.stack([by_r, by_theta, by_z], axis=2)

    @cached_property
    def _stress_rows(self) -> list[Sparse]:
        """From nodal values to μ ∂/∂r, μ/r and μ ∂/∂z, each averaged over the cells at a node."""
        plane = self._body.plane
        shown = np.flatnonzero(self._is_round)
        cells = np.repeat(shown, len(plane.element.points))
        inset = (1 - INSET) * plane.element.points + INSET / 3  # towards the centroid (⅓, ⅓)
        reference = np.tile(inset, (len(shown), 1))
        values = plane.rows(cells, plane.element.tabulate(0, reference)[0, :, :, 0])
        over_r = sparse.diags_array(1 / (values @ plane.nodes[:, 0])) @ values
        by_r, by_z = plane.slopes(cells, reference)

        nodes = np.searchsorted(self._round.nodes, plane.cell_nodes[shown].ravel())
        cells_at_node = np.bincount(nodes)
        shares = self._body.in_each_cell("shear_modulus")[cells] / cells_at_node[nodes]
        shape = (len(self._round.nodes), len(cells))
        mean = sparse.csr_array((shares, (nodes, np.arange(len(cells)))), shape=shape)
        return [mean @ rows for rows in (by_r, over_r, by_z)]

    def pressure(self, pressures: Array) -> Array:
        """In Pa at each point of the liquid."""
        assert self._liquid is not None
        revolved = np.zeros((len(self._liquid.plane.nodes), len(self._theta)), pressures.dtype)
        start = 0
        for family in self._space.families:
            free = self._liquid.free_nodes(family.harmonic)
            own = pressures[start : start + len(free)]
            revolved[free] += np.outer(own, family.waves(self._theta)[:, RADIAL])
            start += len(free)
        return revolved.ravel()
