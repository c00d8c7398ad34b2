"""A geometry file as fesolve understands it.

OpenCASCADE can crash or hang on a damaged file, and writes to the terminal. So a process of its own
reads the file. What it finds is cached by the file's content, and later runs need no Gmsh.
"""

import functools
import hashlib
import json
import logging
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.cache import PACKAGE, cached
from fesolve.cad import files
from fesolve.errors import InputError, require_3d
from fesolve.geometry.inertia import Body
from fesolve.parts.drawn import Geometry

log = logging.getLogger(__name__)

LONGEST_READING = 180  # s


@dataclass(frozen=True)
class Leftover:
    """Some touching faces that no key describes, such as a blade's. Lengths are in m.

    Attributes:
        r: The least and the greatest radius that they reach.
        z: The first and the last z.
        width: That of the narrowest face, which for a blade is its thickness.
    """

    r: tuple[float, float]
    z: tuple[float, float]
    width: float


@dataclass(frozen=True, eq=False)
class Drawing:
    """The rotor in a file, in SI and in the rotor's own axes.

    Attributes:
        sha256: The file's checksum.
        is_mesh: Whether the file holds cells, and not exact surfaces.
        tables: The case's tables that were recognised, from "shaft" to "hole".
        chords: The first and last z of each curve that those tables draw with straight lines.
        leftovers: The shapes that those tables do not describe.
        body: The whole rotor as a rigid body of density 1.
        radius: Its greatest radius.
        placement: A sentence that says where it lies in the file.
        notes: Sentences on what was joined or left out.
        scale: The size in m of a unit of the "brep".
        arrays: The bytes of its "brep"; or the "points" and the ten-node "cells" of its mesh, if
            that has only tetrahedra.
        is_curved: Whether those cells were quadratic in the file.
    """

    sha256: str
    is_mesh: bool
    tables: dict[str, list[dict[str, Any]]]
    chords: list[tuple[float, float]]
    leftovers: list[Leftover]
    body: Body
    radius: float
    placement: str
    notes: list[str]
    scale: float
    arrays: dict[str, Array]
    is_curved: bool

    @property
    def volume(self) -> float:
        """The whole rotor's, in m³."""
        return self.body.mass


def read_drawing(geometry: Geometry) -> Drawing:
    """Read the file that a `[geometry]` table names.

    Raises:
        InputError: If it cannot be read, holds no rotor, or differs from its checksum.
    """
    path = Path(geometry.file)
    status = path.stat() if os.path.isfile(path) else None
    # The caches below go by this, so that a file which has been edited is read again.
    version = (status.st_size, status.st_mtime_ns) if status else None
    if geometry.sha256 and geometry.sha256 != _checksum(path.absolute(), version):
        raise InputError(
            f"{path} has changed since this case was saved. Remove the key to use it as it is now.",
            "geometry.sha256",
        )
    return _read(path.absolute(), version, geometry.metres_per_unit, geometry.axis)


@functools.lru_cache(maxsize=4)
def _checksum(path: Path, version: object) -> str:
    _, content = files.read_checked(path)
    return hashlib.sha256(content).hexdigest()


@functools.lru_cache(maxsize=4)
def _read(
    path: Path, version: object, unit: float | None, axis: tuple[float, float, float] | None
) -> Drawing:
    """Read a file once for each `version` of it."""
    kind, content = files.read_checked(path)
    scale = files.scale_of(kind, content, unit)
    sha256 = _checksum(path, version)
    work = functools.partial(_run_worker, path, kind, content, {"scale": scale, "axis": axis})
    arrays = cached("drawings", (sha256, kind.name, scale, axis), work)
    found = json.loads(arrays.pop("found").tobytes())
    found["body"] = Body(**found["body"])
    found["leftovers"] = [
        Leftover(tuple(each["r"]), tuple(each["z"]), each["width"]) for each in found["leftovers"]
    ]
    return Drawing(sha256=sha256, is_mesh=kind.is_mesh, scale=scale, arrays=arrays, **found)


def _run_worker(
    path: Path, kind: files.Format, content: bytes, options: dict[str, Any]
) -> dict[str, Array]:
    """Read a file in a process of its own.

    That is given a copy in an empty folder, since Gmsh would obey a file of options beside the original.
    """
    require_3d("Reading a geometry file", "describe the rotor by [[shaft]]")
    from fesolve.cad import worker

    log.info("Reading %s", path.name)
    with tempfile.TemporaryDirectory(prefix="fesolve-") as folder:
        source = Path(folder, f"rotor{kind.suffix}")
        source.write_bytes(content)
        command = [sys.executable, "-m", worker.__name__, str(source), json.dumps(options)]
        try:
            done = subprocess.run(
                command, cwd=PACKAGE.parent, capture_output=True, timeout=LONGEST_READING
            )
        except subprocess.TimeoutExpired:
            problem = f"was not read within {LONGEST_READING} s. Export it with fewer details."
            raise InputError(problem, str(path)) from None
        log.debug("%s", done.stderr.decode(errors="replace"))
        refusal = source.with_name(worker.REFUSAL)
        if refusal.exists():
            raise InputError(refusal.read_text(encoding="utf-8"), str(path))
        if done.returncode:
            problem = f"is damaged, or is a {kind.name} file that cannot be read. Export it again."
            raise InputError(problem, str(path))
        with np.load(source.with_name(worker.ANSWER), allow_pickle=False) as answer:
            return dict(answer)
