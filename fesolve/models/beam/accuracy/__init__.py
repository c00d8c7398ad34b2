"""How far the beam's frequencies may be from those of the solid, and which modes it lacks.

Each mode's own forces (`forces`) work on the flexibility that the beam leaves out (`sources`),
and `estimate` sums that work to an error. `lacking` finds the modes that no beam has.
"""
