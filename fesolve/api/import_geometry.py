"""The command `import` for a geometry file: the text of a case that can be edited."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from fesolve.case.case import Case
from fesolve.case.drawn import (
    SHAPE_TABLES,
    as_keys,
    drawing_of,
    drawn_warnings,
    name_chords,
    name_leftovers,
)
from fesolve.case.overrides import with_overrides
from fesolve.results.display.tables import MILLI

NOT_LENGTHS = ("mass", "polar_inertia", "diametral_inertia")


@dataclass(frozen=True)
class Imported:
    """A case made from a geometry file, its `text`, and `notes` on what was not carried over."""

    case: Case
    text: str
    notes: list[str]


def import_geometry(path: Path, target: Path | None, values: Mapping[str, Any]) -> Imported:
    """Recognise the rotor in a file.

    If keys cannot describe all of it, the case names the file, and has the keys as comments.

    Args:
        path: A STEP, BREP, Gmsh or Abaqus file.
        target: Where the case will be written, to which the file's path is made relative.
        values: Changes by dotted path. Those in "geometry" say how to read the file, and
            `geometry=none` asks for the keys whatever they lack.
    """
    of_file = {key: value for key, value in values.items() if key.lower().startswith("geometry.")}
    wants_keys = str(values.get("geometry", "")).lower() == "none"
    others = {key: value for key, value in values.items() if key not in (*of_file, "geometry")}
    of_material = {
        key: value for key, value in others.items() if key.lower().startswith("material")
    }
    start = {"name": path.stem, "material": "steel", "geometry": {"file": str(path)}}
    start = with_overrides(start, of_file)
    whole = Case(**with_overrides(start, of_material))
    drawing = drawing_of(whole)
    assert drawing is not None
    keys = as_keys(whole, start)
    keys |= {name: list(map(_in_millimetres, keys[name])) for name in SHAPE_TABLES if name in keys}

    notes = [] if of_material else ["The file names no material, so steel is assumed."]
    keeps_file = bool(drawing.leftovers) and not wants_keys
    tables = with_overrides(start if keeps_file else keys, others)
    case = Case(**tables)
    if keeps_file:
        notes += drawn_warnings(case)
        notes.append(
            f"Left as 3D, for the solid model alone: {name_leftovers(drawing)}. The case names the "
            "file. With --set geometry=none it has keys for all models, without those shapes."
        )
        tables["geometry"]["file"] = _relative(path, target)
        shapes = {name: keys[name] for name in SHAPE_TABLES if name in keys}
        comments = "\nThe keys that were recognised, which may replace [geometry]:\n" + _toml(
            shapes
        )
    else:
        notes += drawing.notes
        if drawing.chords:
            notes.append(f"The curves at {name_chords(drawing)} are drawn with straight lines.")
        if drawing.leftovers:
            notes.append(
                f"Left out: {name_leftovers(drawing)}. Any metal that this loses is the last "
                "[[disc]], which is rigid."
            )
        comments = ""
    remarks = [f"Imported from {path.name}.", drawing.placement, *notes]
    return Imported(
        case, commented(remarks) + _toml(tables) + commented(comments.splitlines()), notes
    )


def commented(remarks: list[str]) -> str:
    """One line of TOML comment for each remark, even if it quotes a name with a line break in it."""
    lines = ["".join(filter(str.isprintable, remark)) for remark in remarks]
    return "".join(f"# {line}\n" for line in lines)


def _in_millimetres(row: dict[str, Any]) -> dict[str, Any]:
    def written(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(written, value))
        if isinstance(value, str):
            return value
        digits = f"{MILLI * value:.6f}".rstrip("0").rstrip(".")
        # Three decimals could be taken for thousands.
        return f"{digits}{'0' if digits[-4:-3] == '.' else ''} mm"

    return {key: value if key in NOT_LENGTHS else written(value) for key, value in row.items()}


def _relative(path: Path, target: Path | None) -> str:
    return Path(os.path.relpath(path.resolve(), (target or path).resolve().parent)).as_posix()


def _toml(tables: dict[str, Any]) -> str:
    """The tables with each row under a heading of its own, as a case is written by hand."""
    shapes = {name: rows for name, rows in tables.items() if name in SHAPE_TABLES}
    others = {name: table for name, table in tables.items() if name not in shapes}
    blocks = [tomli_w.dumps(others)]
    for name, rows in shapes.items():
        for row in rows:
            lines = [f"{key} = {_inline(value)}\n" for key, value in row.items()]
            blocks.append(f"[[{name}]]\n{''.join(lines)}")
    return "\n".join(blocks)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_inline(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").strip()
