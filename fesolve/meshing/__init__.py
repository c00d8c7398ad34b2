"""Meshes of the rotor and its liquid. Only this package knows Gmsh."""
