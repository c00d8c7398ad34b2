"""The command `import` for a geometry file: the text of a case that can be edited.

The shapes in the file are recognised as keys, such as [[shaft]] and [[disc]]. A shape that no key
describes, such as a blade, is called a leftover.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fesolve.api.case_text import as_comments, as_toml, in_millimetres
from fesolve.cad.drawing import Drawing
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

Tables = dict[str, Any]  # those of a case file, by name


@dataclass(frozen=True)
class Imported:
    """A case made from another program's file, its `text`, and `notes` on what was not carried over."""

    case: Case
    text: str
    notes: list[str]


class _Changes(NamedTuple):
    """The user's changes by dotted path, sorted by what they apply to.

    Attributes:
        to_file: Those in "geometry", which say how to read the file.
        to_case: All the others.
        to_material: Those of `to_case` that set the material, which the recognised masses need.
        wants_keys: Whether `geometry=none` asks for keys, even if there are leftovers.
    """

    to_file: dict[str, Any]
    to_case: dict[str, Any]
    to_material: dict[str, Any]
    wants_keys: bool


def import_geometry(path: Path, target: Path | None, values: Mapping[str, Any]) -> Imported:
    """Recognise the rotor in a file.

    If keys cannot describe all of it, the case names the file, and has the keys as comments.

    Args:
        path: A STEP, BREP, Gmsh or Abaqus file.
        target: Where the case will be written, to which the file's path is made relative.
        values: Changes by dotted path. Those in "geometry" say how to read the file, and
            `geometry=none` asks for the keys whatever they lack.
    """
    changes = _sort_changes(values)
    naming_file = {"name": path.stem, "material": "steel", "geometry": {"file": str(path)}}
    naming_file = with_overrides(naming_file, changes.to_file)
    drawing, with_keys = _recognise(naming_file, changes.to_material)

    keeps_file = bool(drawing.leftovers) and not changes.wants_keys
    tables = with_overrides(naming_file if keeps_file else with_keys, changes.to_case)
    case = Case(**tables)
    notes = [] if changes.to_material else ["The file names no material, so steel is assumed."]
    if keeps_file:
        notes += _notes_on_kept_file(case, drawing)
        tables["geometry"]["file"] = _relative(path, target)
        body = as_toml(tables) + _keys_as_comments(with_keys)
    else:
        notes += _notes_on_keys(drawing)
        body = as_toml(tables)
    heading = as_comments([f"Imported from {path.name}.", drawing.placement, *notes])
    return Imported(case, heading + body, notes)


def _sort_changes(values: Mapping[str, Any]) -> _Changes:
    to_file = {}
    to_case = {}
    for key, value in values.items():
        if key.lower().startswith("geometry."):
            to_file[key] = value
        elif key != "geometry":
            to_case[key] = value
    to_material = {key: to_case[key] for key in to_case if key.lower().startswith("material")}
    wants_keys = str(values.get("geometry", "")).lower() == "none"
    return _Changes(to_file, to_case, to_material, wants_keys)


def _recognise(naming_file: Tables, material: dict[str, Any]) -> tuple[Drawing, Tables]:
    """Read the file that some tables name. Returns what it holds, and tables with keys in its place."""
    case = Case(**with_overrides(naming_file, material))
    drawing = drawing_of(case)
    assert drawing is not None
    with_keys = as_keys(case, naming_file)
    for name in SHAPE_TABLES:
        if name in with_keys:
            with_keys[name] = [in_millimetres(row) for row in with_keys[name]]
    return drawing, with_keys


def _notes_on_kept_file(case: Case, drawing: Drawing) -> list[str]:
    """What the user should know of a case that still names the file."""
    leftovers = (
        f"Left as 3D, for the solid model alone: {name_leftovers(drawing)}. The case names the "
        "file. With --set geometry=none it has keys for all models, without those shapes."
    )
    return [*drawn_warnings(case), leftovers]


def _notes_on_keys(drawing: Drawing) -> list[str]:
    """How the keys differ from the file."""
    notes = list(drawing.notes)
    if drawing.chords:
        notes.append(f"The curves at {name_chords(drawing)} are drawn with straight lines.")
    if drawing.leftovers:
        notes.append(
            f"Left out: {name_leftovers(drawing)}. Any metal that this loses is the last "
            "[[disc]], which is rigid."
        )
    return notes


def _keys_as_comments(with_keys: Tables) -> str:
    """The recognised shapes as TOML that is commented out, for the user to take up."""
    shapes = {name: with_keys[name] for name in SHAPE_TABLES if name in with_keys}
    title = "The keys that were recognised, which may replace [geometry]:"
    return as_comments(["", title, *as_toml(shapes).splitlines()])


def _relative(path: Path, target: Path | None) -> str:
    """The `path` as seen from the folder of the `target`, or from its own if there is no target."""
    folder = (target or path).resolve().parent
    return Path(os.path.relpath(path.resolve(), folder)).as_posix()
