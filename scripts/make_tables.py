"""Makes the beam's tables from 3D solutions. It takes about an hour, and resumes if stopped.

    scripts/fesolve python scripts/make_tables.py [straight-crack] [collar] [contact]

Rows that a table has already are kept; delete its file to make it afresh.
"""

import csv
import itertools
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from fesolve.fracture import solution as compliance
from fesolve.fracture.contact import solve_contact
from fesolve.fracture.unit_crack import DIRECTIONS, PAIRS, UnitCrack, progress
from fesolve.models.beam.collar import idle_lengths
from fesolve.models.beam.steps import COLLAR_TABLE

TABLES = Path(__file__).parent.parent / "fesolve" / "fracture" / "data"
DEPTHS = (0.015, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.75, 1.85, 1.93)
BORES = (0.2, 0.35, 0.5, 0.62, 0.72, 0.8)
PROGRESS = (0.04, 0.12, 0.28, 0.52, 0.75, 1.14, 1.32, 1.5, 1.68, 1.86, 2.25, 2.45, 2.63, 2.78)


def crack_rows(bore, depth):
    """Poisson's ratio changes the compliance little, so the coarse mesh alone gives that change."""
    unit = UnitCrack(depth, bore, 0.3)
    bar = compliance.cracked_bar(unit, fine=False)
    coarse = {
        nu: compliance.added_compliance(*compliance.with_poisson_ratio(*bar, nu))[0]
        for nu in (0.05, 0.3, 0.45)
    }
    best = compliance.extrapolate(
        coarse[0.3], compliance.added_compliance(*compliance.cracked_bar(unit, fine=True))[0]
    )

    def terms(matrix):
        return np.array([*matrix.diagonal(), *(matrix[pair] for pair in PAIRS)])

    return [
        [nu, *(terms(best) * terms(matrix) / terms(coarse[0.3]))] for nu, matrix in coarse.items()
    ]


def crack_points():
    yield from ((0.0, depth) for depth in DEPTHS)
    for bore, level in itertools.product(BORES, PROGRESS):
        yield bore, round(brentq(lambda a, b=bore, p=level: progress(a, b) - p, 0, 2), 7)


JOBS = {
    "straight-crack": (
        ["bore", "depth", "poisson_ratio", "c11", "c22", "c33", "c44", "c55", "c66", "c35", "c26"],
        list(crack_points()),
        crack_rows,
    ),
    "collar": (
        ["ratio", "width", "bore", "axial", "bending", "torsion"],
        list(itertools.product((1.1, 1.25, 1.5, 2, 3, 6), (0.25, 0.5, 1, 2, 4), (0, 0.5, 0.8))),
        lambda *point: [idle_lengths(*point)],
    ),
    "contact": (
        ["depth", *(f"at_{angle:g}_deg" for angle in np.degrees(DIRECTIONS))],
        [(depth,) for depth in (0.05, 0.2, 0.4, 0.6, 0.8, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6)],
        lambda depth: [np.round(solve_contact(UnitCrack(depth))["energy"], 6)],
    ),
}


def make(name):
    header, points, solve = JOBS[name]
    path = COLLAR_TABLE if name == "collar" else TABLES / f"{name}.csv"
    rows = list(csv.reader(path.read_text().splitlines())) if path.exists() else [header]
    for i, point in enumerate(points, start=1):
        key = [f"{value:.8g}" for value in point]
        if not any(row[: len(key)] == key for row in rows):
            print(f"{name} {i}/{len(points)}: {point}", flush=True)
            rows += [key + [f"{value:.7g}" for value in row] for row in solve(*point)]
            draft = path.with_suffix(".draft")
            draft.write_text("".join(",".join(row) + "\n" for row in rows))
            draft.replace(path)


if __name__ == "__main__":
    for table in sys.argv[1:] or JOBS:
        make(table)
