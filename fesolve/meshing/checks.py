"""What a mesh must show before it reaches the solver."""

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.geometry import Ring, least_radius
from fesolve.geometry.cracks import Cut
from fesolve.meshing.crack_areas import sampled_area
from fesolve.meshing.layout import Layout
from fesolve.meshing.mesh import (
    Piece,
    RotorMesh,
    boundary_keys,
    on_tank,
    region_cells,
    shared_faces,
)
from fesolve.meshing.tetra import face_keys, triangle_areas

# The greatest relative differences between the mesh and the exact geometry.
VOLUME_TOLERANCE = 0.01
LIP_AREA_TOLERANCE = 0.02
SAMPLED_AREA_TOLERANCE = 0.05
NOTCH_VOLUME_TOLERANCE = 0.05
NOTCH_GRID = (400, 16)  # points along x and z, over which a notch's exact volume is summed

PROBE_DISTANCE = 1e-4  # outside a face, as a part of the shaft's least radius
# A few faces along an edge may seem to lie inside the metal; an unjoined surface has many.
MOST_STRAY_FACES = 3
FEWEST_FRONT_NODES = 3
FLAT_TOLERANCE = 1e-9  # on the cosine between a face's normal and the axis


def check_mesh(mesh: RotorMesh) -> None:
    """Check that the mesh is the case's geometry, with no slit and no cell inside out.

    Raises:
        SolverError: Naming the first fault.
    """
    _check_cells(mesh)
    _check_volumes(mesh)
    _check_surfaces(mesh)
    _check_no_slit(mesh)


def check_joins(mesh: RotorMesh) -> None:
    """Check what does not depend on the rotor's outline: its cells, its lips and its wet surface."""
    _check_cells(mesh)
    _check_surfaces(mesh)


def _check_surfaces(mesh: RotorMesh) -> None:
    for crack in mesh.crack_faces:
        _check_lips(mesh, crack)
    if mesh.layout.tank:
        _check_wet_surface(mesh)


def _check_cells(mesh: RotorMesh) -> None:
    if mesh.min_scaled_jacobian <= 0 or mesh.gauss_determinants.min() <= 0:
        raise SolverError("a cell is inside out.")
    keys = np.sort(mesh.all_face_keys())
    occurs_three_times = keys[2:] == keys[:-2]
    if occurs_three_times.any():
        raise SolverError("a face belongs to more than two cells.")


def _compare(what: str, meshed: float, exact: float, tolerance: float) -> None:
    if not abs(meshed - exact) <= tolerance * exact:
        raise SolverError(f"{what} is {meshed:.6g} in the mesh and {exact:.6g} in the case (SI).")


def _check_volumes(mesh: RotorMesh) -> None:
    volumes = mesh.volumes()
    _check_metal_volumes(mesh, volumes)
    if mesh.layout.tank:
        meshed = volumes[mesh.where("liquid")].sum()
        exact = sum(ring.volume for ring in mesh.layout.tank.rings)
        _compare("the volume of the liquid", meshed, exact, VOLUME_TOLERANCE)
    _check_removed_volumes(mesh, volumes)


def _check_metal_volumes(mesh: RotorMesh, volumes: Array) -> None:
    """Check the cells' `volumes` body by body, so that no large one hides the error in a thin wall."""
    cell_z = mesh.points[mesh.cells[:, :4], 2].mean(axis=1)

    def check(name: str, is_of_its_kind: Array, rings: list[Ring]) -> None:
        first = rings[0].z0
        last = max(ring.z1 for ring in rings)
        meshed = volumes[is_of_its_kind & (first < cell_z) & (cell_z < last)].sum()
        exact = sum(ring.volume for ring in rings)
        _compare(
            f"the volume of the {name} from z = {first:.6g} m", meshed, exact, VOLUME_TOLERANCE
        )

    is_shaft = mesh.where("shaft", "notch", "recess")
    for ring in mesh.layout.shaft:
        check("shaft", is_shaft, [ring])
    is_disc = mesh.where("disc")
    for rings in mesh.layout.disc_bodies:
        check("disc", is_disc, rings)


def _check_removed_volumes(mesh: RotorMesh, volumes: Array) -> None:
    """Check the cells' `volumes` in each notch, keyway and hole."""
    layout = mesh.layout
    for i, cut in layout.cuts.items():
        if cut.shape.removes_metal:
            meshed = volumes[region_cells(mesh.regions, mesh.region, "notch", i)].sum()
            exact = cut.removed().volume if cut.recesses else _notch_volume(cut, layout)
            _compare(f"the volume of crack.{i}", meshed, exact, NOTCH_VOLUME_TOLERANCE)
    for i, recess in enumerate(layout.recesses):
        meshed = volumes[region_cells(mesh.regions, mesh.region, "recess", i)].sum()
        _compare(f"the volume of {recess.name}", meshed, recess.volume, NOTCH_VOLUME_TOLERANCE)


def _notch_volume(cut: Cut, layout: Layout) -> float:
    """Return the exact volume in m³ that a notch removes, also from a tapered shaft.

    It is the metal's chord along y, summed over a grid of the notch's x and z in the crack's axes.
    """
    x_fractions, z_fractions = ((np.arange(count) + 0.5) / count for count in NOTCH_GRID)
    x_extent = layout.widest_at(cut) - cut.shape.tip
    x = cut.shape.tip + x_extent * x_fractions[:, None]
    thickness = np.vectorize(cut.shape.thickness)(x)
    z = cut.crack.position + thickness * (z_fractions - 0.5)
    chords = np.zeros_like(z)
    for ring in layout.rings_at(cut):
        radii = np.array(ring.radii(z))
        inner_chord, outer_chord = 2 * np.sqrt(np.maximum(radii**2 - x**2, 0))
        is_in_ring = (ring.z0 <= z) & (z < ring.z1)
        chords += np.where(is_in_ring, outer_chord - inner_chord, 0)
    return float(x_extent * (thickness * chords).mean())


def _check_lips(mesh: RotorMesh, crack: int) -> None:
    """Check that a crack's two lips are free surfaces that share the front's nodes and no others."""
    solid = mesh.solid(cracked=True)
    closed_face = mesh.crack_faces[crack]
    is_lip = np.isin(boundary_keys(solid), face_keys(closed_face))
    lips = solid.faces(solid.boundary[is_lip])

    area = triangle_areas(solid.points, lips).sum() / 2
    cut = mesh.layout.cuts[crack]
    what = f"the area of each open lip of crack.{crack}"
    if cut.recesses or cut.shape.slope or mesh.layout.holds_mouth(cut):
        _compare(what, area, sampled_area(cut, mesh.layout), SAMPLED_AREA_TOLERANCE)
    else:
        _compare(what, area, cut.area, LIP_AREA_TOLERANCE)

    front_nodes = len(mesh.fronts[crack])
    on_front = np.flatnonzero(np.isin(solid.origin, mesh.fronts[crack]))
    # Each node of the closed face is now two, except those on the front.
    expected_nodes = 2 * len(np.unique(closed_face)) - front_nodes
    if len(np.union1d(lips, on_front)) != expected_nodes or front_nodes < FEWEST_FRONT_NODES:
        raise SolverError(f"the lips of crack.{crack} are joined elsewhere than at its front.")


def _check_no_slit(mesh: RotorMesh) -> None:
    """Check that no free face lies inside the intact rotor, as where two volumes failed to join."""
    distance = PROBE_DISTANCE * least_radius(mesh.layout.shaft)
    r, z = _just_outside(mesh.round_solid, distance)
    for ring in mesh.layout.rotor:
        inner, outer = ring.radii(z)  # type: ignore[arg-type]
        in_metal = (ring.z0 < z) & (z < ring.z1) & (inner < r) & (r < outer)
        if in_metal.sum() > MOST_STRAY_FACES:
            raise SolverError(f"the rotor has a slit near z = {z[in_metal][0]:.6g} m.")


def _just_outside(solid: Piece, distance: float) -> tuple[Array, Array]:
    """The r and z of a point `distance` outside the middle of each boundary face."""
    corners = solid.points[solid.faces(solid.boundary)[:, :3]]
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    axial = normal[:, 2] / np.linalg.norm(normal, axis=1)
    radial = (normal[:, :2] * corners[:, 0, :2]).sum(axis=1)  # only its sign matters
    is_flat = np.abs(axial) > 1 - FLAT_TOLERANCE
    # A flat triangle's centroid lies inside a round surface, so take the mean of the corners' radii.
    r = np.hypot(corners[..., 0], corners[..., 1]).mean(axis=1)
    z = corners[..., 2].mean(axis=1)
    return (
        r + distance * np.where(is_flat, 0.0, np.sign(radial)),
        z + distance * np.where(is_flat, np.sign(axial), 0.0),
    )


def _check_wet_surface(mesh: RotorMesh) -> None:
    """Check that each boundary face of the liquid touches the rotor or the tank."""
    liquid = mesh.liquid(cracked=False)
    off_the_rotor = np.setdiff1d(liquid.boundary, shared_faces(liquid, mesh.solid(cracked=False)))
    on = on_tank(mesh, liquid.points[liquid.faces(off_the_rotor)[:, :3]])
    if not (on.side | on.top | on.bottom).all():
        raise SolverError("the liquid has faces that touch neither the rotor nor the vessel.")
