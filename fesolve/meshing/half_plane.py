"""Triangles on the liquid's (r, z) half-plane, with boundary layers on every wall."""

import math
from dataclasses import dataclass

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.errors import OutOfReach, SolverError
from fesolve.geometry import Ring, Tank
from fesolve.meshing import session
from fesolve.meshing.sizes import beyond, number

LAYER_RATIO = 0.2  # of each layer's distance from the wall to the next one's
GROWTH = 0.7
MOST_WALL_EDGES = 20_000


@dataclass(frozen=True, eq=False)
class HalfPlaneMesh:
    """`points` as (r, z) in m. The other arrays are the boundary's edges, as pairs of points."""

    points: Array
    triangles: Array
    rotor: Array
    vessel: Array
    axis: Array
    far: Array  # the side of open water


def mesh_half_plane(tank: Tank, wet: list[Ring], thinnest: float) -> HalfPlaneMesh:
    """Mesh the liquid round the `wet` rotor, with a first layer at most `thinnest` thick (m)."""
    unit = min(min(ring.outer) for ring in wet)
    with session.gmsh_model():
        session.meridian(tank.rings, unit)
        gmsh.model.occ.synchronize()
        session.set_sizes(_sizes(tank, wet, unit))
        gmsh.model.mesh.generate(2)
        points, triangles = unit * session.nodes()[:, [0, 2]], session.elements(2, 3)
    used, triangles = np.unique(triangles, return_inverse=True)
    coarse = _classify(tank, points[used], triangles.reshape(-1, 3))
    longest = np.linalg.norm(np.diff(coarse.points[coarse.rotor], axis=1), axis=2).max()
    layers = max(1, math.ceil(math.log(thinnest / longest) / math.log(LAYER_RATIO)))
    mesh = _classify(tank, *_add_layers(coarse, layers))

    a, b, c = np.moveaxis(mesh.points[mesh.triangles], 1, 0)
    areas = np.abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / 2
    volume = 2 * np.pi * areas @ (a + b + c)[:, 0] / 3
    if not areas.all() or not math.isclose(volume, sum(r.volume for r in tank.rings), rel_tol=1e-6):
        raise SolverError("The liquid's mesh does not fill the vessel.")
    return mesh


def _sizes(tank: Tank, wet: list[Ring], unit: float) -> list[str]:
    boxes, edges = [], 0.0
    for before, ring, after in zip([None, *wet], wet, [*wet[1:], None]):
        radius = min(ring.outer)
        # Flow in a narrow gap varies slowly along it, so its cells may be long.
        size = min(0.8 * radius, 8 * (tank.radius - max(ring.outer)))
        boxes.append(((min(ring.inner), max(ring.outer)), (ring.z0, ring.z1), size))
        edges += (ring.z1 - ring.z0) / size
        for r, z, beside in (
            (ring.outer[0], ring.z0, before.outer[1] if before else 0.0),
            (ring.outer[1], ring.z1, after.outer[0] if after else 0.0),
        ):
            if abs(beside - r) > 0.02 * r:
                boxes.append(((r, r), (z, z), min(size, r / 4, 2 * (tank.radius - r))))
    if edges > MOST_WALL_EDGES:
        raise OutOfReach(
            "the wet rotor is too slender for the flow solver. Set model = 'strip', which suits it.",
            "fluid",
        )
    formulas = [
        f"{number(size / unit)}+{GROWTH}*Sqrt({beyond('x', r[0] / unit, r[1] / unit)}^2"
        f"+{beyond('z', z[0] / unit, z[1] / unit)}^2)"
        for r, z, size in boxes
    ]
    return [*formulas, number(0.6 * tank.radius / unit)]


def _sides(triangles: Array) -> Array:
    return np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)


def _classify(tank: Tank, points: Array, triangles: Array) -> HalfPlaneMesh:
    edges, count = np.unique(_sides(triangles), axis=0, return_counts=True)
    edges = edges[count == 1]
    r, z = np.moveaxis(points[edges], -1, 0)
    axis, side, top, bottom = (
        (np.abs(miss) < 1e-12 * (tank.radius + abs(tank.top) + abs(tank.bottom))).all(axis=1)
        for miss in (r, r - tank.radius, z - tank.top, z - tank.bottom)
    )
    vessel = (
        side & (not tank.open_side) | top & (not tank.open_top) | bottom & (not tank.open_bottom)
    )
    rotor = ~(axis | side | top | bottom)
    far = side & tank.open_side
    return HalfPlaneMesh(points, triangles, edges[rotor], edges[vessel], edges[axis], edges[far])


def _add_layers(mesh: HalfPlaneMesh, layers: int) -> tuple[Array, Array]:
    """Slice the triangles that touch a wall geometrically towards it.

    Gmsh's own layers fail at corners and in gaps. These need no room, and grade into corners too.
    """
    walls = np.sort(np.vstack([mesh.rotor, mesh.vessel]), axis=1)
    on_wall, wall_edges = set(walls.ravel().tolist()), set(map(tuple, walls.tolist()))
    points = list(mesh.points)
    made: dict[tuple[int, int], list[int]] = {}

    def along(a: int, b: int, shares: Array) -> list[int]:
        if (a, b) not in made:
            made[a, b] = [a, *range(len(points), len(points) + len(shares)), b]
            points.extend(points[a] + t * (points[b] - points[a]) for t in shares)
        return made[a, b]

    # An edge that crosses the liquid from wall to wall needs a point between them.
    todo, triangles = mesh.triangles.tolist(), []
    while todo:
        corners = todo.pop()
        for a, b, c in (corners, corners[1:] + corners[:1], corners[2:] + corners[:2]):
            a, b = min(a, b), max(a, b)
            if a in on_wall and b in on_wall and (a, b) not in wall_edges:
                middle = along(a, b, np.array([0.5]))[1]
                todo += [[a, middle, c], [middle, b, c]]
                break
        else:
            triangles.append(sorted(corners, key=lambda corner: corner not in on_wall))

    shares, sliced = LAYER_RATIO ** np.arange(layers, 0.0, -1), []
    for a, b, c in triangles:
        if a not in on_wall:
            sliced.append((a, b, c))
            continue
        left = along(a, c, shares)
        right = along(b, c, shares) if b in on_wall else along(a, b, shares)
        for k in range(layers + 1):
            sliced += [(left[k], right[k], right[k + 1]), (left[k], right[k + 1], left[k + 1])]
    return np.array(points), np.array([t for t in sliced if len(set(t)) == 3])
