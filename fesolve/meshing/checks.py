"""What a mesh must show before it reaches the solver."""

import numpy as np

from fesolve.errors import SolverError
from fesolve.meshing.mesh import Piece, RotorMesh, on_tank, shared_faces
from fesolve.meshing.tetra import FACES, GAUSS, determinant, face_keys, triangle_areas


def check_mesh(mesh: RotorMesh) -> None:
    """Raise SolverError unless the mesh is the case's geometry, whole and right way out."""
    if mesh.min_scaled_jacobian <= 0 or determinant(mesh.jacobians(GAUSS)).min() <= 0:
        raise SolverError("a cell is inside out.")
    keys = face_keys(mesh.cells[:, FACES].reshape(-1, 6))
    if np.unique(keys, return_counts=True)[1].max() > 2:
        raise SolverError("a face belongs to more than two cells.")
    _check_volumes(mesh)
    _check_cracks(mesh)
    if mesh.layout.tank:
        _check_interface(mesh)


def _compare(what: str, meshed: float, exact: float, tolerance: float) -> None:
    if not abs(meshed - exact) <= tolerance * exact:
        raise SolverError(f"{what} is {meshed:.6g} in the mesh and {exact:.6g} in the case (SI).")


def _check_volumes(mesh: RotorMesh) -> None:
    layout, volumes = mesh.layout, mesh.volumes()
    for name, kinds, rings in (
        ("shaft", ("shaft", "notch"), layout.shaft),
        ("discs", ("disc",), layout.discs),
        ("liquid", ("liquid",), layout.tank.rings if layout.tank else ()),
    ):
        exact = sum(ring.volume for ring in rings)
        _compare(f"the volume of the {name}", volumes[mesh.where(*kinds)].sum(), exact, 0.01)
    for i, cut in layout.cuts.items():
        own = np.array([r.kind == "notch" and r.index == i for r in mesh.regions])[mesh.region]
        if cut.crack.is_notch:
            # On a cone the exact figure, taken in the mid-plane, is itself approximate.
            _compare(f"the volume of crack.{i}", volumes[own].sum(), cut.removed()[0], 0.1)


def _check_cracks(mesh: RotorMesh) -> None:
    solid = mesh.solid(cracked=True)
    boundary = solid.faces(solid.boundary)
    keys = face_keys(solid.origin[boundary])
    for i, faces in mesh.crack_faces.items():
        cut = mesh.layout.cuts[i]
        lips = boundary[np.isin(keys, face_keys(faces))]
        area = triangle_areas(solid.points, lips).sum() / 2
        _compare(f"the area of each open lip of crack.{i}", area, cut.area, 0.02)
        front = mesh.points[mesh.fronts[i]]
        if len(np.unique(lips)) != 2 * len(np.unique(faces)) - len(front) or len(front) < 3:
            raise SolverError(f"the lips of crack.{i} are joined elsewhere than at its front.")
    _check_skin(mesh, mesh.solid(cracked=False))


def _check_skin(mesh: RotorMesh, intact: Piece) -> None:
    """No free face may lie inside the intact rotor, as it would where two volumes failed to join."""
    corners = intact.points[intact.faces(intact.boundary)[:, :3]]
    r, z = np.hypot(corners[..., 0], corners[..., 1]), corners[..., 2]
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    along = normal[:, 2] / np.linalg.norm(normal, axis=1)
    outward = np.sign(np.einsum("fx,fx->f", normal[:, :2], corners[:, 0, :2]))
    flat = np.abs(along) > 1 - 1e-9
    step = 1e-4 * mesh.layout.shaft[0].outer[0]
    at_z = z.mean(axis=1) + step * np.where(flat, np.sign(along), 0.0)
    at_r = r.mean(axis=1) + step * np.where(flat, 0.0, outward)
    for ring in mesh.layout.rotor:
        inner, outer = ring.radii(at_z)  # type: ignore[arg-type]
        inside = (ring.z0 < at_z) & (at_z < ring.z1) & (inner < at_r) & (at_r < outer)
        # A few faces along an edge may seem inside; an unjoined surface has many.
        if inside.sum() > 3:
            raise SolverError(f"the rotor has a slit near z = {at_z[inside][0]:.6g} m.")


def _check_interface(mesh: RotorMesh) -> None:
    liquid = mesh.liquid(cracked=False)
    loose = np.setdiff1d(liquid.boundary, shared_faces(liquid, mesh.solid(cracked=False)))
    side, top, bottom = on_tank(mesh, liquid.points[liquid.faces(loose)[:, :3]])
    if not (side | top | bottom).all():
        raise SolverError("the liquid has faces that touch neither the rotor nor the vessel.")
