"""The solid's regions and faces as DOLFINx tags, by name."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import choose
from fesolve.fem.fenics import dolfinx, ufl
from fesolve.fem.forms import FACES_PER_CELL, MASS_RULE
from fesolve.meshing.mesh import boundary_keys, shared_faces
from fesolve.meshing.tetra import face_keys
from fesolve.models.solid.geometry import SolidGeometry

CELL_DIMENSION = 3
FACET_DIMENSION = 2
ON_AN_END = 1e-9  # m


@dataclass(frozen=True, eq=False)
class Tags:
    """Numbers on the cells and on the boundary's facets, and their names.

    Attributes:
        mesh: The DOLFINx mesh.
        cells: The `MeshTags` of the cells.
        facets: Those of the facets on the boundary.
        cell_numbers: The number of "shaft", "disc" or "outline", which is a wet rigid disc's shape.
        facet_numbers: The number of "start" and "end", the faces at the shaft's two ends; of both
            lips of "crack 0" and so on; and of the rest, which is "wet" or "dry".
    """

    mesh: Any
    cells: Any
    facets: Any
    cell_numbers: dict[str, int]
    facet_numbers: dict[str, int]

    def dx(self, name: str) -> Any:
        """The UFL measure of the cells with this name."""
        number = self.cell_numbers[choose(name, self.cell_numbers, "name")]
        return ufl.Measure("dx", self.mesh, subdomain_data=self.cells, metadata=MASS_RULE)(number)

    def ds(self, name: str) -> Any:
        """The UFL measure of the facets with this name."""
        number = self.facet_numbers[choose(name, self.facet_numbers, "name")]
        return ufl.Measure("ds", self.mesh, subdomain_data=self.facets, metadata=MASS_RULE)(number)


def tag_mesh(mesh: Any, geometry: SolidGeometry) -> Tags:
    """Tag the DOLFINx `mesh` that was made from the solid of a `geometry`."""
    solid = geometry.solid
    our_cell = mesh.topology.original_cell_index
    kinds = np.array([region.kind for region in geometry.mesh.regions])[solid.region]
    cells, cell_numbers = _tags(mesh, CELL_DIMENSION, np.arange(len(our_cell)), kinds[our_cell])

    mesh.topology.create_connectivity(CELL_DIMENSION, FACET_DIMENSION)
    mesh.topology.create_connectivity(FACET_DIMENSION, CELL_DIMENSION)
    facets_of_cells = mesh.topology.connectivity(CELL_DIMENSION, FACET_DIMENSION).array
    cell, side = np.divmod(solid.boundary, FACES_PER_CELL)
    boundary = facets_of_cells[FACES_PER_CELL * np.argsort(our_cell)[cell] + side]
    facets, facet_numbers = _tags(mesh, FACET_DIMENSION, boundary, _face_names(geometry))
    return Tags(mesh, cells, facets, cell_numbers, facet_numbers)


def _face_names(geometry: SolidGeometry) -> Array:
    """The name of each face of the solid's boundary."""
    solid = geometry.solid
    names = np.full(len(solid.boundary), "dry", dtype=object)
    if geometry.liquid:
        names[np.isin(solid.boundary, shared_faces(solid, geometry.liquid))] = "wet"
    z = solid.points[solid.faces(solid.boundary), 2]
    for name, end in (("start", solid.points[:, 2].min()), ("end", solid.points[:, 2].max())):
        names[(np.abs(z - end) < ON_AN_END).all(axis=1)] = name
    for index, faces in geometry.mesh.crack_faces.items():
        names[np.isin(boundary_keys(solid), face_keys(faces))] = f"crack {index}"
    return names.astype(str)


def _tags(mesh: Any, dimension: int, entities: Array, names: Array) -> tuple[Any, dict[str, int]]:
    """`MeshTags` that number the `names` of some `entities` from 1, and those numbers."""
    distinct, numbers = np.unique(names, return_inverse=True)
    order = np.argsort(entities)
    sorted_entities = entities[order].astype(np.int32)
    tags = dolfinx.mesh.meshtags(
        mesh, dimension, sorted_entities, numbers[order].astype(np.int32) + 1
    )
    return tags, {str(name): number for number, name in enumerate(distinct, start=1)}
