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
from fesolve.geometry.recesses import KeywayRecess
from fesolve.meshing import shapes
from fesolve.meshing.budget import check_budget
from fesolve.meshing.checks import check_mesh
from fesolve.meshing.frame import Frame
from fesolve.meshing.generate import generate_mesh, mesh_shapes
from fesolve.meshing.layout import Layout, lay_out
from fesolve.meshing.mesh import Region, RotorMesh
from fesolve.meshing.session import SURFACE, VOLUME, Z_AXIS, Entity, only_volumes
from fesolve.meshing.sizes import Sizes

log = logging.getLogger(__name__)

# The mirrors, by the axis that they reverse: the plane y = 0, and that through the middle of z.
ACROSS = 1
ALONG = 2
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
    unit = geometry.least_radius(layout.shaft)
    build = functools.partial(_build_part, mirrors=mirrors)
    seam_angles = SEAM_ANGLES if mirrors else ()
    for turn in seam_angles:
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
    for recess in layout.recesses:
        # A hole along y is its own image too, so for a hole it is sin 2θ that must vanish.
        angles.append(recess.angle if isinstance(recess, KeywayRecess) else 2 * recess.angle)
    is_turned = any(abs(math.sin(angle)) > ON_A_MIRROR for angle in angles)
    if is_turned or any(cut.shape.slope for cut in cuts):
        return []
    rings = geometry.merged(geometry.shaft_rings(case))
    is_plain_bar = len(rings) == 1 and rings[0].is_cylinder and not (case.discs or case.support)
    middles = [cut.crack.position for cut in cuts] + [one.position for one in layout.recesses]
    is_centred = all(math.isclose(z, case.length / 2, rel_tol=1e-9) for z in middles)
    return [ACROSS, ALONG] if is_plain_bar and is_centred and len(cuts) < 2 else [ACROSS]


def _build_part(layout: Layout, frame: Frame, mirrors: list[int]) -> shapes.Shapes:
    """Build the layout's shapes at y > 0 and, with both mirrors, before the middle of z."""
    occ = gmsh.model.occ
    whole = shapes.build(layout, frame)
    box = _box_round_part(layout, frame, mirrors)
    volumes = [(VOLUME, tag) for tag in whole.volumes]
    faces = [(SURFACE, tag) for tags in whole.crack_faces.values() for tag in tags]
    everything, fragments = occ.fragment(volumes + faces, [box])
    fragments_of = dict(zip([*volumes, *faces, box], fragments))

    kept: dict[int, Region] = {}
    for whole_tag, region in whole.volumes.items():
        in_box = set(fragments_of[VOLUME, whole_tag]) & set(fragments_of[box])
        kept |= {tag: region for _, tag in sorted(in_box)}
    unwanted = [(VOLUME, tag) for _, tag in only_volumes(everything) if tag not in kept]
    occ.remove(unwanted, recursive=True)
    occ.synchronize()

    remaining = set(gmsh.model.getEntities(SURFACE))
    crack_faces = {}
    for crack, tags in whole.crack_faces.items():
        pieces = {piece for tag in tags for piece in fragments_of[SURFACE, tag]}
        crack_faces[crack] = [tag for _, tag in sorted(pieces & remaining)]
    return shapes.Shapes(kept, crack_faces)


def _box_round_part(layout: Layout, frame: Frame, mirrors: list[int]) -> Entity:
    """A box that ends at the mirrors, and elsewhere reaches well past the rotor."""
    length = layout.shaft[-1].z1 / frame.unit
    reach = 2 * geometry.greatest_radius(layout.rotor) / frame.unit
    end = length / 2 if ALONG in mirrors else 2 * length
    corner = (-reach, 0, -length)
    extents = (2 * reach, reach, length + end)
    box = (VOLUME, gmsh.model.occ.addBox(*corner, *extents))
    gmsh.model.occ.rotate([box], *Z_AXIS, -frame.turn)
    return box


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
