"""Makes the beam's tables from 3D solutions. It takes about an hour, and resumes if stopped.

    scripts/fesolve python scripts/make_tables.py [straight-crack] [collar] [contact]

Rows that a table has already are kept; delete its file to make it afresh. Lengths are in shaft radii.
"""

import csv
import itertools
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from fesolve.fracture.contact import solve_contact
from fesolve.fracture.solution import cracked_bar, extrapolate
from fesolve.fracture.tables import PAIRS, progress
from fesolve.fracture.unit_crack import DIRECTIONS, UnitCrack
from fesolve.models.beam.collar import idle_lengths
from fesolve.models.beam.steps import COLLAR_TABLE

DATA = Path(__file__).parent.parent / "fesolve" / "fracture" / "data"

SOLID_DEPTHS = (0.015, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.75, 1.85, 1.93)
BORES = (0.2, 0.35, 0.5, 0.62, 0.72, 0.8)
PROGRESS_LEVELS = (
    0.04,
    0.12,
    0.28,
    0.52,
    0.75,
    1.14,
    1.32,
    1.5,
    1.68,
    1.86,
    2.25,
    2.45,
    2.63,
    2.78,
)
USUAL_POISSON_RATIO = 0.3
POISSON_RATIOS = (0.05, USUAL_POISSON_RATIO, 0.45)
CONTACT_DEPTHS = (0.05, 0.2, 0.4, 0.6, 0.8, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6)


@dataclass(frozen=True)
class Table:
    """A CSV file. Each row starts with one of the `points`, and `solve(*point)` gives the rests."""

    path: Path
    header: list[str]
    points: list[tuple[float, ...]]
    solve: Callable[..., list]


def tabled_terms(matrix):
    """The diagonal of a compliance, and then its coupled terms."""
    return np.array([*matrix.diagonal(), *(matrix[pair] for pair in PAIRS)])


def crack_rows(bore, depth):
    """For each Poisson's ratio, that ratio and the terms of the compliance.

    The ratio changes the compliance little, so the coarse mesh alone gives that change.
    """
    unit = UnitCrack(depth, bore, USUAL_POISSON_RATIO)
    coarse_bar = cracked_bar(unit, fine=False)
    coarse = {nu: coarse_bar.with_poisson_ratio(nu).solve().compliance for nu in POISSON_RATIOS}
    fine = cracked_bar(unit, fine=True).solve().compliance
    usual = coarse[USUAL_POISSON_RATIO]
    correction = tabled_terms(extrapolate(unit, usual, fine)) / tabled_terms(usual)
    return [[nu, *(correction * tabled_terms(matrix))] for nu, matrix in coarse.items()]


def depth_at(level, bore):
    """The depth at which a crack in a tube has made this much progress."""
    return round(brentq(lambda depth: progress(depth, bore) - level, 0, 2), 7)


def crack_points():
    """The pairs of bore and depth."""
    solid = [(0.0, depth) for depth in SOLID_DEPTHS]
    pairs = itertools.product(BORES, PROGRESS_LEVELS)
    return solid + [(bore, depth_at(level, bore)) for bore, level in pairs]


def contact_rows(depth):
    """One row: the energy in each direction of the moment."""
    return [np.round(solve_contact(UnitCrack(depth))["energy"], 6)]


TABLES = {
    "straight-crack": Table(
        DATA / "straight-crack.csv",
        ["bore", "depth", "poisson_ratio", "c11", "c22", "c33", "c44", "c55", "c66", "c35", "c26"],
        crack_points(),
        crack_rows,
    ),
    "collar": Table(
        COLLAR_TABLE,
        ["ratio", "width", "bore", "axial", "bending", "torsion"],
        list(itertools.product((1.1, 1.25, 1.5, 2, 3, 6), (0.25, 0.5, 1, 2, 4), (0, 0.5, 0.8))),
        lambda *point: [idle_lengths(*point)],
    ),
    "contact": Table(
        DATA / "contact.csv",
        ["depth", *(f"at_{angle:g}_deg" for angle in np.degrees(DIRECTIONS))],
        [(depth,) for depth in CONTACT_DEPTHS],
        contact_rows,
    ),
}


def complete(table):
    """Solve the points that the file lacks, and save it after each."""
    rows = [table.header]
    if table.path.exists():
        rows = list(csv.reader(table.path.read_text().splitlines()))
    for i, point in enumerate(table.points, start=1):
        key = [f"{value:.8g}" for value in point]
        if any(row[: len(key)] == key for row in rows):
            continue
        print(f"{table.path.stem} {i}/{len(table.points)}: {point}", flush=True)
        for values in table.solve(*point):
            rows.append(key + [f"{value:.7g}" for value in values])
        draft = table.path.with_suffix(".draft")
        draft.write_text("".join(",".join(row) + "\n" for row in rows))
        draft.replace(table.path)


if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        complete(TABLES[name])
