"""What can be told of a geometry file before any library opens it."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from fesolve.errors import InputError
from fesolve.text import START_BYTES, read_bytes

MEGABYTE = 1_000_000
MOST_FACES = 5000  # of a STEP file
MILLIMETRE = 1e-3  # m; OpenCASCADE converts every STEP file to it


@dataclass(frozen=True)
class Format:
    """A kind of geometry file.

    Attributes:
        name: What it is called.
        suffix: The ending of its name, by which Gmsh knows it.
        mark: A pattern that its start has.
        end_mark: A pattern that its end has, unless it was cut short.
        largest: The most bytes that are read.
        is_mesh: Whether it holds cells, and not exact surfaces.
    """

    name: str
    suffix: str
    mark: bytes
    end_mark: bytes
    largest: int
    is_mesh: bool


STEP = Format("STEP", ".step", rb"ISO-10303-21\s*;", rb"END-ISO-10303-21", 50 * MEGABYTE, False)
BREP = Format("BREP", ".brep", rb"CASCADE Topology", rb"", 50 * MEGABYTE, False)
MSH = Format("Gmsh", ".msh", rb"\A\s*\$MeshFormat", rb"\$End\w+\s*\Z", 200 * MEGABYTE, True)
INP = Format("Abaqus", ".inp", rb"(?im)^\s*\*(NODE|INCLUDE)\b", rb"", 200 * MEGABYTE, True)
FORMATS = {".step": STEP, ".stp": STEP, ".brep": BREP, ".brp": BREP, ".msh": MSH, ".inp": INP}

_SI_LENGTH = re.compile(rb"SI_UNIT\s*\(\s*(?:\.(\w+)\.|\$)\s*,\s*\.METRE\.")
_NAMED_LENGTH = re.compile(rb"CONVERSION_BASED_UNIT\s*\(\s*'(INCH|FOOT)'", re.IGNORECASE)
_STEP_UNITS = {"": 1.0, "CENTI": 1e-2, "MILLI": 1e-3, "MICRO": 1e-6, "INCH": 0.0254, "FOOT": 0.3048}


def is_geometry_file(path: Path) -> bool:
    """Tell whether a file is named as one of the FORMATS."""
    return path.suffix.lower() in FORMATS


def read_checked(path: Path) -> tuple[Format, bytes]:
    """Read a geometry file, and tell its format.

    Raises:
        InputError: If it is absent, of another kind, empty, too large or cut short.
    """
    start = read_bytes(path)
    kind = FORMATS.get(path.suffix.lower())
    if kind is None:
        raise InputError(
            f"is not named as a geometry file, which ends in {', '.join(FORMATS)}. Export the "
            "rotor as a STEP file.",
            str(path),
        )
    _check_before_reading(path, kind, start)
    content = read_bytes(path, path.stat().st_size)
    _check_content(path, kind, content)
    return kind, content


def _check_before_reading(path: Path, kind: Format, start: bytes) -> None:
    """Refuse a file that is empty or too large, or whose `start` is not that of its kind."""
    if not start.strip():
        raise InputError("is empty. Export the rotor again.", str(path))
    size = path.stat().st_size
    if size > kind.largest:
        raise InputError(
            f"has {size / MEGABYTE:,.0f} MB, and the limit for a {kind.name} file is "
            f"{kind.largest // MEGABYTE} MB. Export the rotor alone, without threads or lettering.",
            str(path),
        )
    if not re.search(kind.mark, start):
        raise InputError(
            f"does not begin as a {kind.name} file does. Is it the right file?", str(path)
        )


def _check_content(path: Path, kind: Format, content: bytes) -> None:
    """Refuse a file that is cut short, or has too many faces."""
    if not re.search(kind.end_mark, content[-START_BYTES:]):
        raise InputError("is cut short. Copy or export it again.", str(path))
    faces = content.count(b"ADVANCED_FACE")
    if faces > MOST_FACES:
        raise InputError(
            f"has {faces:,} faces, and the limit is {MOST_FACES}. Export the rotor alone, without "
            "threads or lettering.",
            str(path),
        )


def stated_unit(kind: Format, content: bytes) -> float | None:
    """Find the size in m of the unit of length that a file states. Only a STEP file has one."""
    if kind is not STEP:
        return None
    found = _NAMED_LENGTH.search(content) or _SI_LENGTH.search(content)
    if found is None:
        return None
    name = (found[1] or b"").decode().upper()  # an SI prefix, which the metre lacks, or a unit
    return _STEP_UNITS.get(name, math.nan)


def scale_of(kind: Format, content: bytes, given: float | None) -> float:
    """Find the size in m of one unit of the coordinates, as Gmsh will read them.

    Raises:
        InputError: If the `given` unit is needed and missing, or contradicts the file.
    """
    stated = stated_unit(kind, content)
    if stated is None:
        if given is None:
            raise InputError(
                f"is missing, and this {kind.name} file states no unit of length. Give one, as in "
                'unit = "mm", or --set geometry.unit=mm.',
                "geometry.unit",
            )
        return given
    if given is not None and not math.isclose(given, stated):
        raise InputError(
            f"differs from the unit that the STEP file states, {stated / MILLIMETRE:g} mm. Remove it.",
            "geometry.unit",
        )
    return MILLIMETRE
