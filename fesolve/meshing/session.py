"""Gmsh's global state, borrowed for one mesh, and the steps that every mesher takes in it."""

import contextlib
import functools
from collections.abc import Iterable, Iterator

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.geometry import Ring

Entity = tuple[int, int]  # Gmsh's dimension and tag

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,  # more would make the mesh differ from run to run
    # The sizes come from `set_sizes` alone.
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.LcIntegrationPrecision": 1e-4,
}


@contextlib.contextmanager
def gmsh_model() -> Iterator[None]:
    """An empty model that ignores the user's option files and leaves Ctrl-C alone.

    Raises:
        SolverError: If Gmsh is in use already, or fails inside the block.
    """
    if gmsh.isInitialized():
        raise SolverError("Gmsh is in use by this program. Call gmsh.finalize() before fesolve.")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in _OPTIONS.items():
            gmsh.option.setNumber(name, value)
        yield
    except Exception as error:
        if type(error) is not Exception:  # Gmsh raises the bare class
            raise
        raise SolverError(f"Gmsh failed: {error}") from None
    finally:
        gmsh.finalize()


def meridian(rings: Iterable[Ring], unit: float) -> list[Entity]:
    """The union of `rings` as faces in the x-z plane, with lengths in multiples of `unit` (m)."""
    faces = [_ring_face(ring, unit) for ring in rings]
    if len(faces) < 2:
        return faces
    union, _ = gmsh.model.occ.fuse(faces[:1], faces[1:])
    return union


def _ring_face(ring: Ring, unit: float) -> Entity:
    """A ring's section: a trapezoid or a triangle, whose inner and outer edges may be arcs."""
    occ = gmsh.model.occ

    @functools.cache
    def point(r: float, z: float) -> int:
        return occ.addPoint(r / unit, 0.0, z / unit)

    curves = []
    for start, end, middle in ring.sides():
        if middle:
            curves.append(
                occ.addCircleArc(point(*start), point(*middle), point(*end), center=False)
            )
            occ.remove([(0, point(*middle))])
        else:
            curves.append(occ.addLine(point(*start), point(*end)))
    return 2, occ.addPlaneSurface([occ.addCurveLoop(curves)])


def set_sizes(formulas: Iterable[str]) -> None:
    """Make the cell size at each point the least of `formulas` in x, y and z."""
    field = gmsh.model.mesh.field
    tags = []
    for formula in dict.fromkeys(formulas):
        tag = field.add("MathEval")
        field.setString(tag, "F", formula)
        tags.append(tag)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", tags)
    field.setAsBackgroundMesh(least)


def nodes() -> Array:
    """The coordinates of the nodes, in rows numbered by tag. Rows without a node hold zeros."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points


def elements(kind: int, width: int, entity: int = -1) -> Array:
    """The node tags of the elements of Gmsh's type `kind`, which have `width` nodes each.

    Args:
        kind: Gmsh's number for the element type.
        width: Its number of nodes.
        entity: The tag of one volume or surface, or −1 for all.
    """
    _, node_tags = gmsh.model.mesh.getElementsByType(kind, entity)
    return node_tags.astype(np.int64).reshape(-1, width)
