"""Gmsh's global state, borrowed for one mesh, and the steps that every mesher takes in it."""

import contextlib
import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.geometry import Ring

Entity = tuple[int, int]  # Gmsh's dimension and tag
POINT, SURFACE, VOLUME = 0, 2, 3  # those dimensions

# An axis of rotation as Gmsh takes it: a point on it, and then its direction.
X_AXIS = (0, 0, 0, 1, 0, 0)
Z_AXIS = (0, 0, 0, 0, 0, 1)

LEVEL = 1e-5  # a surface that spans less of z, in the model's unit, is normal to the axis


class ElementType(NamedTuple):
    """Gmsh's `number` for a kind of element, and how many `nodes` that has."""

    number: int
    nodes: int


TRIANGLE3 = ElementType(number=2, nodes=3)
TRIANGLE6 = ElementType(number=9, nodes=6)
TETRA4 = ElementType(number=4, nodes=4)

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
            occ.remove([(POINT, point(*middle))])
        else:
            curves.append(occ.addLine(point(*start), point(*end)))
    return SURFACE, occ.addPlaneSurface([occ.addCurveLoop(curves)])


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


def elements(kind: ElementType, entity: int = -1) -> Array:
    """The node tags of each element of one `kind`, in the volume or surface with the tag `entity`.

    By default it gives those of the whole model.
    """
    _, node_tags = gmsh.model.mesh.getElementsByType(kind.number, entity)
    return node_tags.astype(np.int64).reshape(-1, kind.nodes)


def only_volumes(entities: list[Entity]) -> list[Entity]:
    """Pick the volumes from some of Gmsh's entities."""
    return [(dimension, tag) for dimension, tag in entities if dimension == VOLUME]


def volumes_beside(surface: int) -> list[int]:
    """The tags of the one or two volumes that a surface bounds."""
    volumes, _ = gmsh.model.getAdjacencies(SURFACE, surface)
    return list(volumes)


def surfaces_of(volume: int) -> set[int]:
    """The tags of the surfaces that bound a volume."""
    _, surfaces = gmsh.model.getAdjacencies(VOLUME, volume)
    return set(surfaces)


def is_level(surface: int) -> bool:
    """Whether a surface is flat and normal to the axis."""
    _, _, least_z, _, _, greatest_z = gmsh.model.getBoundingBox(SURFACE, surface)
    return bool(greatest_z - least_z < LEVEL)
