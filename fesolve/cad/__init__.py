"""The user's own geometry: from a STEP, BREP, Gmsh or Abaqus file to the keys of a case.

`drawing.read_drawing` checks the file (`files`), and has a `worker` process go through these:

- `solids` or `cells`: the file's body, and triangles on its `surface`.
- `axis`: where the rotor lies in the file.
- `slabs`: its body of revolution, whose lines and arcs `curves` fits.
- `turning` and `discs`: that body as segments, fillets, grooves and discs.
- `recesses`: the `keyways` and `holes` among the faces that are left.
"""
