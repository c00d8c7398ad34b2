"""A mesh that has the symmetry of its rotor: one half or quarter is meshed, and then mirrored.

A solver can then work on that part alone, which takes a fraction of the time.
"""

import functools
import logging
import math
from dataclasses import replace

import gmsh
import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import SolverError
from fesolve.meshing import shapes
from fesolve.meshing.budget import check_budget
from fesolve.meshing.checks import check_mesh
from fesolve.meshing.frame import Frame
from fesolve.meshing.generate import generate_mesh, mesh_shapes
from fesolve.meshing.layout import Layout, lay_out
from fesolve.meshing.mesh import Region, RotorMesh
from fesolve.meshing.sizes import Sizes

log = logging.getLogger(__name__)

# The mirrors, by the axis that they reverse: the plane y = 0, and that through the middle of z.
ACROSS, ALONG = 1, 2
SEAM_ANGLES = (-1.9, -1.1)  # rad; they lie in the half that is left out
ON_A_MIRROR = 1e-6  # of the shaft's length
# A mirror turns a cell inside out, and swapping its first two corners turns it back.
SWAPPED = np.array([1, 0, 2, 3, 4, 6, 5, 8, 7, 9])


def mirrored_mesh(
    case: Case, sizes: Sizes, keeps_sizes: bool = False
) -> tuple[RotorMesh, list[int]]:
    """Mesh a dry rotor whose first crack or recess faces +x, with these `sizes` and its mirrors.

    A rotor without a mirror gets the sizes of its own `[mesh]`, unless it `keeps_sizes`.

    Returns:
        The whole mesh, and its mirrors. For each mirror in turn, the cells are doubled: the images
        follow all the cells before them, in the same order and with their nodes `SWAPPED`.

    Raises:
        OutOfReach: If two features are too close or the mesh would be too large.
        SolverError: If no attempt gave a mesh that passes its checks.
    """
    layout = lay_out(case)
    check_budget(sizes.unknowns, case.mesh)
    mirrors = _mirrors(case, layout)
    unit = min(min(ring.outer) for ring in layout.shaft)
    build = functools.partial(_build_part, mirrors=mirrors)
    for turn in SEAM_ANGLES if mirrors else ():
        try:
            mesh = mesh_shapes(layout, sizes, Frame(unit, turn), build)
            for axis in mirrors:
                mesh = _doubled(mesh, axis, case.length)
            check_mesh(mesh)
        except SolverError as error:
            log.debug("A mesh is made again, because %s", error)
        else:
            return mesh.with_fits_parted(), mirrors
    return generate_mesh(case, sizes if keeps_sizes else None), []


def _mirrors(case: Case, layout: Layout) -> list[int]:
    """List the planes of symmetry that the rotor has: none, ACROSS, or ACROSS and ALONG."""
    cuts = list(layout.cuts.values())
    angles = [cut.crack.angle for cut in cuts if not cut.shape.is_round]
    # A hole along y is its own image too.
    angles += [recess.angle if recess.core else 2 * recess.angle for recess in layout.recesses]
    is_turned = any(abs(math.sin(angle)) > ON_A_MIRROR for angle in angles)
    if is_turned or any(cut.shape.slope for cut in cuts):
        return []
    rings = geometry.merged(geometry.shaft_rings(case))
    is_plain_bar = len(rings) == 1 and rings[0].is_cylinder and not (case.discs or case.support)
    middles = [cut.crack.position for cut in cuts] + [one.position for one in layout.recesses]
    is_centred = all(math.isclose(z, case.length / 2, rel_tol=1e-9) for z in middles)
    return [ACROSS, ALONG] if is_plain_bar and is_centred and len(cuts) < 2 else [ACROSS]


def _build_part(layout: Layout, frame: Frame, mirrors: list[int]) -> shapes.Shapes:
    """The layout's shapes at y > 0 and, with both mirrors, before the middle of z."""
    occ = gmsh.model.occ
    whole = shapes.build(layout, frame)
    length = layout.shaft[-1].z1 / frame.unit
    reach = 2 * max(max(ring.outer) for ring in layout.rotor) / frame.unit
    end = length / 2 if ALONG in mirrors else 2 * length
    # Gmsh names an entity by its dimension and its tag. What lies inside this box is kept.
    box = [(3, occ.addBox(-reach, 0, -length, 2 * reach, reach, length + end))]
    occ.rotate(box, *shapes.Z_AXIS, -frame.turn)

    volumes = [(3, tag) for tag in whole.volumes]
    faces = [(2, tag) for tags in whole.crack_faces.values() for tag in tags]
    everything, fragments = occ.fragment(volumes + faces, box)
    fragments_of = dict(zip(volumes + faces + box, fragments))
    kept: dict[int, Region] = {}
    for volume in volumes:
        inside = set(fragments_of[volume]) & set(fragments[-1])
        kept |= {tag: whole.volumes[volume[1]] for _, tag in sorted(inside)}
    occ.remove(
        [(3, tag) for dim, tag in everything if dim == 3 and tag not in kept], recursive=True
    )
    occ.synchronize()

    surfaces = set(gmsh.model.getEntities(2))
    crack_faces = {}
    for crack, tags in whole.crack_faces.items():
        pieces = {piece for tag in tags for piece in fragments_of[2, tag]}
        crack_faces[crack] = [tag for _, tag in sorted(pieces & surfaces)]
    return shapes.Shapes(kept, crack_faces)


def _doubled(mesh: RotorMesh, axis: int, length: float) -> RotorMesh:
    """A mesh together with its image in one mirror."""
    place = length / 2 if axis == ALONG else 0.0
    points = mesh.points.copy()
    is_on_mirror = np.abs(points[:, axis] - place) < ON_A_MIRROR * length
    points[is_on_mirror, axis] = place
    images = points[~is_on_mirror]
    images[:, axis] = 2 * place - images[:, axis]
    image_of = np.arange(len(points))
    image_of[~is_on_mirror] = len(points) + np.arange(len(images))

    def with_images(faces: Array) -> Array:
        is_own_image = is_on_mirror[faces].all(axis=1)
        return np.vstack([faces, image_of[faces[~is_own_image]]])

    return replace(
        mesh,
        points=np.vstack([points, images]),
        cells=np.vstack([mesh.cells, image_of[mesh.cells[:, SWAPPED]]]),
        region=np.tile(mesh.region, 2),
        crack_faces={crack: with_images(faces) for crack, faces in mesh.crack_faces.items()},
        fronts={crack: np.union1d(nodes, image_of[nodes]) for crack, nodes in mesh.fronts.items()},
    )
