"""Cracks and notches, with one class for each shape.

A shape is described in the crack's own axes: x from the shaft's axis towards the middle of the
mouth, y across it, and z along the shaft from the crack's plane. Lengths are in m.

A slant crack lies in the plane z = y tan(slant), and is described as it is seen along the shaft.

A new shape is one file with a subclass of `CrackShape`, and one line in `registry.py`. Its name and
keys in a case file are fields of `parts.crack.Crack`.
"""

from fesolve.geometry.cracks.cut import DEEPEST, Cut, Removed, cut_of, cuts
from fesolve.geometry.cracks.shape import CrackShape, Patch
