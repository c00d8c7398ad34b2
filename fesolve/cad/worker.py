"""The process that reads one geometry file: `python -m fesolve.cad.worker FILE OPTIONS`.

It leaves either an ANSWER or a REFUSAL beside the file.
"""

import dataclasses
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.files import FORMATS
from fesolve.errors import InputError
from fesolve.parts import ranges

ANSWER = "answer.npz"
REFUSAL = "refusal.txt"
SHORTEST_ROTOR = 100 * ranges.SMALLEST_SIZE


def recognise(path: Path, scale: float, axis: list[float] | None) -> dict[str, Array]:
    """Read a file whose unit is `scale` m, and find the keys that describe it.

    Returns:
        The body's own arrays, and under "found" the other fields of a `Drawing` as JSON.
    """
    from fesolve.cad.axis import find_placement
    from fesolve.cad.cells import Cells
    from fesolve.cad.recesses import find_recesses
    from fesolve.cad.slabs import find_slabs
    from fesolve.cad.solids import Solids
    from fesolve.cad.turning import turned_tables

    source = Cells(path, scale) if FORMATS[path.suffix].is_mesh else Solids(path, scale)
    _check_size(source.surface.size)
    placement = find_placement(source.surface, source.loops(), axis)
    surface = source.place(placement)
    slabs, is_explained = find_slabs(surface)
    turned = turned_tables(slabs, surface.tolerance)
    recesses, leftovers = find_recesses(surface, ~is_explained, slabs)
    for slab in turned.missed:  # what the keys fail to describe is left to be meshed as drawn
        radii = [r for edge in slab.edges[1:] for r in edge.r]
        leftovers.append({"r": (min(radii), max(radii)), "z": slab.z, "width": max(radii)})
    found: dict[str, Any] = {
        "tables": {name: rows for name, rows in (turned.tables | recesses).items() if rows},
        "chords": turned.chords,
        "leftovers": leftovers,
        "body": dataclasses.asdict(source.body()),
        "radius": float(surface.radii.max()),
        "placement": placement.describe(scale),
        "notes": source.notes,
        "is_curved": source.is_curved,
    }
    as_bytes = np.frombuffer(json.dumps(found).encode(), dtype=np.uint8)
    return source.arrays() | {"found": as_bytes}


def _check_size(size: float) -> None:
    if not SHORTEST_ROTOR < size < ranges.LARGEST_SIZE:
        raise InputError(f"holds a body that is {size:.3g} m across. Check its unit.")


def main(file: str, options: str) -> None:
    """Read a `file` with the arguments of `recognise`, which `options` gives as JSON."""
    import gmsh

    path = Path(file)
    gmsh.initialize(readConfigFiles=False)
    try:
        answer = recognise(path, **json.loads(options))
    except InputError as error:
        path.with_name(REFUSAL).write_text(str(error), encoding="utf-8")
    else:
        np.savez(path.with_name(ANSWER), **answer)  # type: ignore[arg-type]


if __name__ == "__main__":
    main(*sys.argv[1:])
