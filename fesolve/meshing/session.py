"""Gmsh's global state, borrowed for one mesh."""

import contextlib
from collections.abc import Iterable, Iterator

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.geometry import Ring

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,  # more would make the mesh differ from run to run
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.LcIntegrationPrecision": 1e-4,
}


@contextlib.contextmanager
def gmsh_model() -> Iterator[None]:
    """An empty model that ignores the user's option files and leaves Ctrl-C alone."""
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


def polygon(corners: Iterable[tuple[float, float, float]]) -> tuple[int, int]:
    occ = gmsh.model.occ
    points = [occ.addPoint(*corner) for corner in dict.fromkeys(corners)]
    lines = [occ.addLine(a, b) for a, b in zip(points, [*points[1:], points[0]])]
    return 2, occ.addPlaneSurface([occ.addCurveLoop(lines)])


def meridian(rings: Iterable[Ring], unit: float) -> list[tuple[int, int]]:
    """The union of `rings` as faces in the x-z plane, with lengths in `unit`s."""
    faces = [
        polygon(
            (r / unit, 0.0, z / unit)
            for r, z in (
                (ring.inner[0], ring.z0),
                (ring.outer[0], ring.z0),
                (ring.outer[1], ring.z1),
                (ring.inner[1], ring.z1),
            )
        )
        for ring in rings
    ]
    return gmsh.model.occ.fuse(faces[:1], faces[1:])[0] if faces[1:] else faces


def set_sizes(formulas: Iterable[str]) -> None:
    """Make the cell size the least of `formulas` in x, y and z."""
    field = gmsh.model.mesh.field
    tags = []
    for formula in dict.fromkeys(formulas):
        tags.append(field.add("MathEval"))
        field.setString(tags[-1], "F", formula)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", tags)
    field.setAsBackgroundMesh(least)


def nodes() -> Array:
    """Coordinates of the nodes, in rows numbered by tag."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points


def elements(kind: int, width: int, entity: int = -1) -> Array:
    return gmsh.model.mesh.getElementsByType(kind, entity)[1].astype(np.int64).reshape(-1, width)
