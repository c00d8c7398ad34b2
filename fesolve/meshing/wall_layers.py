"""Boundary layers for a mesh of triangles, made by moving its wall vertices into the liquid.

Gmsh's own layers fail at corners and in narrow gaps. These take their room from the triangles
that touch the wall, so they always fit. Along a smooth wall they are stacked on its normal. At a
corner each edge that leaves the wall is divided instead, which grades the cells into the corner.
"""

import itertools
import math
from collections import defaultdict

import numpy as np

from fesolve.arrays import Array
from fesolve.meshing.triangles import without_unused_points

LAYER_RATIO = 0.25  # of each layer's distance from the wall to the next one's
# The same where that distance exceeds the wall's radius, and the flow goes as 1/r².
CURVED_RATIO = 0.4
SMOOTH_TURN = math.radians(20)  # a wall that turns by more has a corner

Triangle = tuple[int, int, int]


def add_layers(
    points: Array, triangles: Array, walls: Array, thinnest: float
) -> tuple[Array, Array]:
    """The points and triangles of a mesh of the (r, z) half-plane, with layers on its walls.

    Args:
        points: (r, z) in m.
        triangles: Three point numbers each.
        walls: The edges on which to put layers, as pairs of point numbers.
        thinnest: The most that the first layer may be thick, in m.
    """
    layers = _Layers(points, walls, thinnest)
    parted = layers.part_walls(triangles)
    layers.stack_on_smooth_walls(parted)
    layers.give_up_folding_stacks(parted)
    sliced = [piece for triangle in parted for piece in layers.slice(triangle)]
    return without_unused_points(np.array(layers.points), np.array(sliced))


class _Layers:
    """The mesh's points, to which those of the layers are added."""

    def __init__(self, points: Array, walls: Array, thinnest: float) -> None:
        self.points = list(points)
        self._thinnest = thinnest
        self._wall_neighbours: dict[int, list[int]] = defaultdict(list)
        for a, b in walls.tolist():
            self._wall_neighbours[a].append(b)
            self._wall_neighbours[b].append(a)
        self._on_wall = set(self._wall_neighbours)
        self._middles: dict[frozenset[int], int] = {}
        self._normal_stacks: dict[int, list[int]] = {}
        self._edge_stacks: dict[tuple[int, int], list[int]] = {}

    def part_walls(self, triangles: Array) -> list[Triangle]:
        """Halve each edge that crosses the liquid from wall to wall. Wall vertices are put first."""
        waiting = triangles.tolist()
        parted = []
        while waiting:
            triangle = waiting.pop()
            halves = self._halves(*triangle)
            if halves:
                waiting += halves
            else:
                a, b, c = sorted(triangle, key=lambda vertex: vertex not in self._on_wall)
                parted.append((a, b, c))
        return parted

    def _halves(self, first: int, second: int, third: int) -> list[Triangle]:
        """Split a triangle at an edge that runs from wall to wall. It gives nothing if none does."""
        for a, b, c in ((first, second, third), (second, third, first), (third, first, second)):
            if {a, b} <= self._on_wall and b not in self._wall_neighbours[a]:
                middle = self._middle(a, b)
                return [(a, middle, c), (middle, b, c)]
        return []

    def stack_on_smooth_walls(self, triangles: list[Triangle]) -> None:
        """Put a stack of points on the normal of each wall vertex that is no corner."""
        opposite_edges = defaultdict(list)
        for a, b, c in triangles:
            if a in self._on_wall:
                opposite_edges[a].append((b, c))
            if b in self._on_wall:
                opposite_edges[b].append((a, c))
        for vertex, edges in opposite_edges.items():
            normal = self._normal(vertex, edges)
            if normal is None:
                continue
            origin = self.points[vertex]
            distances = self._distances(self._room(origin, normal, edges), radius=origin[0])
            self._normal_stacks[vertex] = [self._add(origin + d * normal) for d in distances]

    def give_up_folding_stacks(self, triangles: list[Triangle]) -> None:
        """Treat a vertex as a corner if its stack would fold a cell. Divided edges never do."""
        while True:
            stacked = [t for t in triangles if not self._normal_stacks.keys().isdisjoint(t)]
            folded = [triangle for triangle in stacked if self._folds(triangle)]
            if not folded:
                return
            for vertex in itertools.chain(*folded):
                self._normal_stacks.pop(vertex, None)

    def slice(self, triangle: Triangle) -> list[Triangle]:
        """Cut a triangle, whose wall vertices come first, into its layers and what remains of it.

        The corners of each piece go round in the same sense as the triangle's.
        """
        a, b, c = triangle
        if a not in self._on_wall:
            return [triangle]
        left = self._stack(a, towards=c)
        if b in self._on_wall:
            right = self._stack(b, towards=c)
            pieces = [(left[0], right[0], c)]
            on_wall = (a, b)
        else:
            right = self._stack(a, towards=b)
            pieces = [(right[0], b, c), (right[0], c, left[0])]
            on_wall = (a, a)
        # Pair the two stacks level by level. The shorter one repeats its last point.
        count = max(len(left), len(right))
        levels = [
            (left[min(k, len(left) - 1)], right[min(k, len(right) - 1)]) for k in range(count)
        ]
        for outer, inner in itertools.pairwise([*levels, on_wall]):
            pieces.append((inner[0], inner[1], outer[1]))
            pieces.append((inner[0], outer[1], outer[0]))
        # Where a point is repeated, or two stacks meet, a piece has only two corners.
        return [piece for piece in pieces if len(set(piece)) == 3]

    def _folds(self, triangle: Triangle) -> bool:
        whole = self._twice_area(triangle)
        return any(self._twice_area(piece) * whole <= 0 for piece in self.slice(triangle))

    def _twice_area(self, triangle: Triangle) -> float:
        """Return twice a triangle's area, which is negative if its corners go clockwise."""
        a, b, c = (self.points[i] for i in triangle)
        return _cross(b - a, c - a)

    def _stack(self, vertex: int, towards: int) -> list[int]:
        """The layers' points above a wall vertex, from the outside in, for one of its edges."""
        if vertex in self._normal_stacks:
            return self._normal_stacks[vertex]
        if (vertex, towards) not in self._edge_stacks:
            origin = self.points[vertex]
            edge = self.points[towards] - origin
            length = math.hypot(*edge)
            shares = np.array(self._distances(length, radius=math.inf)) / length
            self._edge_stacks[vertex, towards] = [self._add(origin + t * edge) for t in shares]
        return self._edge_stacks[vertex, towards]

    def _distances(self, room: float, radius: float) -> list[float]:
        """Return the layers' distances in m from a wall at that `radius`, from the outside in.

        They shrink geometrically from the `room` that there is, down to the thinnest layer.
        """
        distances = [room]
        while len(distances) == 1 or distances[-1] > self._thinnest:
            ratio = CURVED_RATIO if distances[-1] > radius else LAYER_RATIO
            distances.append(ratio * distances[-1])
        return distances[1:]

    def _normal(self, vertex: int, opposite_edges: list[tuple[int, int]]) -> Array | None:
        """The unit normal into the liquid, or None at a corner or at the end of a wall."""
        if len(self._wall_neighbours[vertex]) != 2:
            return None
        before, after = self._wall_neighbours[vertex]
        origin = self.points[vertex]
        incoming = _unit(origin - self.points[before])
        outgoing = _unit(self.points[after] - origin)
        if incoming @ outgoing < math.cos(SMOOTH_TURN):
            return None
        tangent = _unit(incoming + outgoing)
        normal = np.array([tangent[1], -tangent[0]])
        # The triangle on the next wall edge tells on which side the liquid is.
        apex = next(c for b, c in opposite_edges if b == after)
        return -normal * np.sign(_cross(outgoing, self.points[apex] - origin))

    def _room(self, origin: Array, normal: Array, opposite_edges: list[tuple[int, int]]) -> float:
        """How far a vertex can move along its normal before one of its triangles is flat."""
        room = math.inf
        for b, c in opposite_edges:
            edge = self.points[c] - self.points[b]
            twice_area = _cross(self.points[b] - origin, edge)
            shrinking = _cross(normal, edge) / twice_area  # the part of the area lost per length
            if shrinking > 0:
                room = min(room, 1 / shrinking)
        return room

    def _middle(self, a: int, b: int) -> int:
        edge = frozenset((a, b))
        if edge not in self._middles:
            self._middles[edge] = self._add((self.points[a] + self.points[b]) / 2)
        return self._middles[edge]

    def _add(self, point: Array) -> int:
        self.points.append(point)
        return len(self.points) - 1


def _unit(vector: Array) -> Array:
    return vector / math.hypot(*vector)


def _cross(first: Array, second: Array) -> float:
    return first[0] * second[1] - first[1] * second[0]
