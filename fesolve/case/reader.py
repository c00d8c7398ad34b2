"""Case files, however an editor has saved them, and the shipped examples."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fesolve.cad.files import is_geometry_file
from fesolve.case.case import Case
from fesolve.case.drawn import beside_case_file
from fesolve.case.overrides import with_overrides
from fesolve.errors import InputError, suggest
from fesolve.text import excerpt, read_text

EXAMPLES = Path(__file__).parent.parent / "examples"
LARGEST_CASE = 2_000_000  # bytes

File = str | os.PathLike[str]
CaseLike = Case | File

_NO_BREAK_SPACE = "\u00a0"
_WHAT_A_CASE_IS = (
    "A case is a TOML text, as `fesolve new` writes one; "
    "`fesolve import` makes one from a ROSS or a STEP file."
)


def load_case(source: CaseLike, values: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case, with any changes to it.

    Args:
        source: The path of a TOML case file, the name of a shipped example, or a `Case`.
        values: Changes by dotted path, each as `--set` takes it or as a Python value: a text with
            its unit, a bare SI number, a list or a table. None or "none" removes a key or an entry.
            An index counts from 0 in the case as it was given, and the next index adds an entry.

    Returns:
        The case, in SI units. Unless the file names it, it is named after the file.

    Raises:
        InputError: If the file cannot be read or is no case; if a path is unknown or removes what
            is absent; or if a value is not accepted.

    Example:
        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"crack.0": "none", "crack.1.depth": "6 mm"})
        >>> [crack.depth for crack in case.crack]
        [0.006]
    """
    if isinstance(source, Case):
        return source.with_values(values) if values else source

    path = example_or_path(source)
    if is_geometry_file(path):
        raise InputError(
            "is a geometry, and not a case. Make one with `fesolve import FILE -o CASE.toml`, or "
            "name it as the [geometry] file of a case.",
            str(source),
        )
    tables = parse_toml(read_text(path, LARGEST_CASE, _WHAT_A_CASE_IS), str(source))
    if any(key.startswith("ShaftElement") for key in tables):
        raise InputError(f"is a rotor saved by ROSS. {_WHAT_A_CASE_IS}", str(source))
    if not any(key.lower() == "name" for key in tables):
        tables["name"] = path.stem
    beside_case_file(tables, path)
    return Case(**with_overrides(tables, values or {}))


def example_names() -> list[str]:
    """List the names of the shipped examples."""
    return sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def example_or_path(source: File) -> Path:
    """Find the file that `source` means. A file of the user's comes before an example of that name.

    Raises:
        InputError: If there is neither.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"{excerpt(repr(source))} is not a case. Give a file, an example's name or a Case.",
            "case",
        )
    if os.path.isfile(source):
        return Path(source)
    if str(source) in example_names():
        return EXAMPLES / f"{source}.toml"
    if os.path.exists(source):  # a pipe, or a folder that reading will refuse
        return Path(source)
    hint = suggest(Path(source).stem, example_names())
    raise InputError(f"is neither a file nor a shipped example. {hint}", str(source))


def parse_toml(text: str, place: str) -> dict[str, Any]:
    """Parse a TOML text.

    Raises:
        InputError: At `place`, quoting the line at fault.
    """
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("is nested too deeply. Is it the right file?", place) from None
    except ValueError as error:
        if _NO_BREAK_SPACE in text:  # it comes with text pasted from a web page, and cannot be seen
            return parse_toml(text.replace(_NO_BREAK_SPACE, " "), place)
        if text.lstrip().startswith(("{", "<")):
            raise InputError("is JSON or XML, and not TOML. Is it the right file?", place) from None
        raise InputError(
            f"is not valid TOML: {excerpt(str(error), 200)}{_faulty_line(text, error)}. A value with "
            'a unit or a decimal comma goes in straight quotes ("20 mm"), and each key stands once '
            "in its table.",
            place,
        ) from None


def _faulty_line(text: str, error: ValueError) -> str:
    """Quote the line that a TOML error names, as the end of a sentence. Empty if it names none."""
    match = re.search(r"\(at line (\d+), column \d+\)$", str(error))
    if match is None:
        return ""
    line = text.split("\n")[int(match[1]) - 1]
    return f" in {excerpt(line.strip(), 80)!r}"
