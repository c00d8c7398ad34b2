"""Makes the tables of stress intensity that `life` uses. It resumes if stopped.

    scripts/fesolve python scripts/make_growth_tables.py [surface-crack] [ring-crack]

Rows that a table has already are kept; delete its file to make it afresh. Lengths are in shaft radii.
"""

import itertools
import sys

from make_tables import Table, complete

from fesolve.fracture.growth import ring
from fesolve.fracture.growth.front import Front
from fesolve.fracture.growth.quarter import solve_front
from fesolve.fracture.growth.surface_table import PLACES, POISSON_RATIO, TABLE
from fesolve.fracture.loads import FX, FZ, MY, MZ
from fesolve.fracture.ring_crack import solve_ring_crack
from fesolve.fracture.unit_crack import UnitCrack

SOLID_DEPTHS = (0.02, 0.1, 0.25, 0.5, 0.75, 1.0, 1.2, 1.4, 1.6)
SOLID_ASPECTS = (0, 0.15, 0.3, 0.5, 0.75, 1, 1.4, 2)
BORES = (0.25, 0.5, 0.68, 0.8, 0.9)
WALL_SHARES = (0.3, 0.55, 0.75, 0.9)
TUBE_ASPECTS = (0, 0.2, 0.5, 1, 2)
# A tube's mesh is finer to begin with, since it follows the wall.
SOLID_REFINEMENT = 1.5
TUBE_REFINEMENT = 1.25
RING_BORES = (0, 0.1, 0.25, 0.5, 0.68, 0.8, 0.9)
RING_SHARES = (0.012, 0.03, 0.07, 0.14, 0.25, 0.4, 0.55, 0.7, 0.82, 0.92)
LOADS = ("tension", "opening", "across", "torsion")


def surface_points():
    """Each bore, depth and aspect."""
    solid = list(itertools.product([0.0], SOLID_DEPTHS, SOLID_ASPECTS))
    tubes = itertools.product(BORES, WALL_SHARES, TUBE_ASPECTS)
    return solid + [(bore, round(share * (1 - bore), 7), aspect) for bore, share, aspect in tubes]


def surface_rows(bore, depth, aspect):
    """One row: K at each place under each load, and then the works."""
    refinement = TUBE_REFINEMENT if bore else SOLID_REFINEMENT
    solution = solve_front(Front(depth, aspect), bore, PLACES, refinement)
    return [[*solution.intensities.ravel(), *solution.works.diagonal(), solution.works[0, 1]]]


def ring_rows(bore, share):
    """One row: the compliance under shear, tension, bending and torsion."""
    unit = UnitCrack(share * (1 - bore), bore, POISSON_RATIO, "circumferential")
    return [solve_ring_crack(unit)["matrix"].diagonal()[[FX, FZ, MY, MZ]]]


TABLES = {
    "ring-crack": Table(
        ring.TABLE,
        ["bore", "share_of_wall", "shear", "tension", "bending", "torsion"],
        list(itertools.product(RING_BORES, RING_SHARES)),
        ring_rows,
    ),
    "surface-crack": Table(
        TABLE,
        [
            *("bore", "depth", "aspect"),
            *(f"k_{load}_at_{place:g}" for place in PLACES for load in LOADS),
            *(f"work_{load}" for load in (*LOADS, "coupled")),
        ],
        surface_points(),
        surface_rows,
    ),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        complete(TABLES[name])
