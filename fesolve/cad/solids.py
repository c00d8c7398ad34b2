"""The body in a STEP or BREP file, as OpenCASCADE holds it in the current Gmsh model."""

from dataclasses import replace
from pathlib import Path

import gmsh
import numpy as np
from scipy.spatial.transform import Rotation

from fesolve.arrays import Array
from fesolve.cad.axis import Placement
from fesolve.cad.gmsh_model import CURVE, SURFACE, TRIANGLE3, VOLUME, node_points
from fesolve.cad.surface import Surface
from fesolve.errors import InputError
from fesolve.geometry.inertia import Body

occ = gmsh.model.occ

TOLERANCE = 3e-6  # of a point, as a part of the body's size
FACET_ANGLE = 0.3  # rad
FACET_SAG = 0.05  # Gmsh's linear deflection, which is relative to each edge's size
POINTS_ON_AN_EDGE = 9
MOST_SOLIDS = 100
OFF_ROUND = 1e-3  # the most that a round face's normal points round the axis
# Where a face's normal is tested, as fractions of the ranges of its two parameters.
TRIED_AT = np.array([(0.13, 0.21), (0.37, 0.83), (0.61, 0.42), (0.89, 0.67), (0.72, 0.09)])


class Solids:
    """The file's solids, joined into one.

    Args:
        path: The file.
        scale: The size of its unit in m.

    Attributes:
        surface: In the file's axes. No triangle is known to be round yet.
        notes: Sentences on what was joined or left out.

    Raises:
        InputError: If the file holds no solid, or too many.
    """

    is_curved = True

    def __init__(self, path: Path, scale: float) -> None:
        self._path = path
        self._scale = scale
        self.notes: list[str] = []
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        volumes = [entity for entity in occ.importShapes(str(path)) if entity[0] == VOLUME]
        self._volume = self._one_body(volumes)
        occ.synchronize()
        self.surface = self._triangulate()

    def _one_body(self, volumes: list[tuple[int, int]]) -> int:
        """Join the solids that touch, and keep the largest body."""
        if not volumes:
            raise InputError("holds no solid body. Export the rotor as a solid, not as surfaces.")
        if len(volumes) > MOST_SOLIDS:
            raise InputError(
                f"holds {len(volumes)} solids, and the limit is {MOST_SOLIDS}. Export the rotor alone."
            )
        bodies = volumes
        if len(volumes) > 1:
            bodies, _ = occ.fuse(volumes[:1], volumes[1:])
        sizes = {body: occ.getMass(*body) for body in bodies}
        largest = max(bodies, key=lambda body: sizes[body])
        if sizes[largest] <= 0:
            raise InputError("holds a solid that is inside out, or has no volume. Export it again.")
        if len(bodies) < len(volumes):
            self.notes.append(
                f"The file has {len(volumes)} solids. Those that touch are taken as one piece, of "
                "one material."
            )
        if len(bodies) > 1:
            share = 1 - sizes[largest] / sum(sizes.values())
            self.notes.append(
                f"{len(bodies) - 1} of the file's solids, with {100 * share:.2g} % of its volume, "
                "do not touch the largest one and are left out. Close any clearance at their fits."
            )
        occ.remove(
            [entity for entity in occ.getEntities(VOLUME) if entity != largest], recursive=True
        )
        _, tag = largest
        return tag

    def _faces(self) -> list[int]:
        return [tag for _, tag in gmsh.model.getBoundary([(VOLUME, self._volume)], oriented=False)]

    def _triangulate(self) -> Surface:
        """OpenCASCADE's own facets, which are long where a face is straight, and so are few."""
        gmsh.option.setNumber("Mesh.StlAngularDeflection", FACET_ANGLE)
        gmsh.option.setNumber("Mesh.StlLinearDeflection", FACET_SAG)
        gmsh.model.mesh.importStl()
        points = node_points(self._scale)
        faces = self._faces()
        blocks = [gmsh.model.mesh.getElementsByType(TRIANGLE3, face)[1] for face in faces]
        if not all(map(len, blocks)):
            raise InputError("has a face that is not sound. Repair the solid, and export it again.")
        corners = points[np.concatenate(blocks)]
        tolerance = TOLERANCE * float(np.linalg.norm(np.ptp(corners, axis=0)))
        # Each face has points of its own, and those that coincide are joined.
        _, first, joined = np.unique(
            np.round(corners / tolerance), axis=0, return_index=True, return_inverse=True
        )
        face = np.repeat(faces, [len(block) // 3 for block in blocks])
        return Surface.unplaced(corners[first], joined.reshape(-1, 3), tolerance, face)

    def loops(self) -> list[Array]:
        """Some points in m on each edge."""
        found = []
        for _, curve in gmsh.model.getEntities(CURVE):
            if gmsh.model.getType(CURVE, curve) not in ("Line", "Unknown"):
                (first,), (last,) = gmsh.model.getParametrizationBounds(CURVE, curve)
                places = np.linspace(first, last, POINTS_ON_AN_EDGE)
                found.append(self._scale * gmsh.model.getValue(CURVE, curve, places).reshape(-1, 3))
        return found

    def place(self, placement: Placement) -> Surface:
        """Move the body into the rotor's axes, and give its surface there."""
        old = self.surface
        round_faces = [face for face in self._faces() if self._is_round(face, placement)]
        body = [(VOLUME, self._volume)]
        occ.translate(body, *(-placement.origin / self._scale))
        turn = Rotation.from_matrix(placement.axes).as_rotvec()
        if turn.any():
            occ.rotate(body, 0, 0, 0, *turn, np.linalg.norm(turn))
        occ.synchronize()
        points = placement.to_rotor_axes(old.points)
        is_round = np.isin(old.face, round_faces)
        return replace(old, points=points, is_round=is_round)

    def _is_round(self, face: int, placement: Placement) -> bool:
        """Whether every normal of a face meets the axis, or is parallel to it."""
        first, last = gmsh.model.getParametrizationBounds(SURFACE, face)
        places = (first + TRIED_AT * (last - first)).ravel()
        in_file = self._scale * gmsh.model.getValue(SURFACE, face, places).reshape(-1, 3)
        x, y, _ = placement.to_rotor_axes(in_file).T
        normals = gmsh.model.getNormal(face, places).reshape(-1, 3) @ placement.axes.T
        moments = np.abs(x * normals[:, 1] - y * normals[:, 0])
        return bool((moments <= OFF_ROUND * np.hypot(x, y) + self.surface.tolerance).all())

    def body(self) -> Body:
        """The placed body, with a density of 1."""
        inertia = occ.getMatrixOfInertia(VOLUME, self._volume).reshape(3, 3) * self._scale**5
        return Body(
            mass=occ.getMass(VOLUME, self._volume) * self._scale**3,
            centre=occ.getCenterOfMass(VOLUME, self._volume)[2] * self._scale,
            polar=inertia[2, 2],
            diametral=(inertia[0, 0] + inertia[1, 1]) / 2,
        )

    def arrays(self) -> dict[str, Array]:
        """The placed body as the bytes of a BREP file, in the file's unit."""
        placed = self._path.with_name("placed.brep")
        gmsh.write(str(placed))
        return {"brep": np.frombuffer(placed.read_bytes(), dtype=np.uint8)}
