"""The order of the six loads on a section, and of the six motions on which they work.

In a crack's axes x points at the mouth, so −My and Fz open the crack.
"""

FX, FY, FZ, MX, MY, MZ = range(6)
