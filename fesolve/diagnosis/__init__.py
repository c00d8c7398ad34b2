"""From measured vibration back to the crack.

Each kind of measurement has a folder: `frequencies`, `sensors` and `orbits`. The first two share
the `search` for the cracks of least χ², and can also ask one of the `learners`.
"""
