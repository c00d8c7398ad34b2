"""Meshes of the rotor and its liquid. Only this package and `cad` know Gmsh.

For a 3D mesh, `generate.generate_mesh` goes through these modules in turn:

- `layout`: the rings and cracks to build. `slivers` refuses what is too thin to mesh, and
  `blunting` fills the point of a conical bore.
  `recess_slivers` moves the ends of keyways and holes off other edges.
- `size_rules`: the cell size at each of the `features` and in `recess_sizes`, as the fields of `sizes`.
- `shapes`: OpenCASCADE's volumes, in a Gmsh `session`, with the tools of `recess_shapes`.
- `quadratic`: a node on each edge of Gmsh's tetrahedra.
- `curving` and `unfolding`: repairs to the curved cells, and quarter points at the fronts.
- `checks`: whether the result, a `mesh.RotorMesh` of `tetra.Tetrahedra`, is the case's geometry.

`drawn` does the same for a CAD file, and `mirrored` and `quarter` for a part of a symmetric rotor.
`meridian` meshes the (r, z) half-plane of a solid, and `half_plane` that of a viscous liquid.
"""
