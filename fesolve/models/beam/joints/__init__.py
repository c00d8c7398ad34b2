"""The joints: the parts of a rotor where sections do not stay plane, solved in 3D.

`find` picks them from the profile and `shape` frees each of scale and place. `derive` solves a
shape on the half-plane, `fit` turns that solution into a beam's flexibility, and `place` puts the
cached result back on the rotor.
"""
