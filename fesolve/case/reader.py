"""Case files, however an editor has saved them."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fesolve.case.case import Case
from fesolve.case.overrides import with_overrides
from fesolve.errors import InputError, suggest
from fesolve.text import read_text

EXAMPLES = Path(__file__).parent.parent / "examples"
LARGEST_CASE = 2_000_000  # bytes

File = str | os.PathLike[str]
CaseLike = Case | File


def example_names() -> list[str]:
    return sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def parse_toml(text: str, place: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("is nested too deeply. Is it the right file?", place) from None
    except tomllib.TOMLDecodeError as error:
        number = str(error).partition("at line ")[2].partition(",")[0]
        line = f" in {text.split(chr(10))[int(number) - 1].strip()[:80]!r}" if number else ""
        raise InputError(
            f"is not valid TOML: {error}{line}. A value with a unit or a decimal comma goes in "
            'straight quotes ("20 mm"), and each key stands once in its table.',
            place,
        ) from None


def example_or_path(source: str | os.PathLike[str]) -> Path:
    path = Path(source)
    if os.path.isfile(path) or (os.path.exists(path) and str(source) not in example_names()):
        return path
    if str(source) not in example_names():
        hint = suggest(path.stem, example_names())
        raise InputError(f"is neither a file nor a shipped example. {hint}", str(source))
    return EXAMPLES / f"{source}.toml"


def load_case(source: CaseLike, values: Mapping[str, Any] | None = None) -> Case:
    """The case in a TOML file, or a shipped example by name, with `values` set as `--set` does."""
    if isinstance(source, Case):
        return source.with_values(values) if values else source
    path = example_or_path(source)
    tables = parse_toml(read_text(path, LARGEST_CASE), str(source))
    if not any(key.lower() == "name" for key in tables):
        tables["name"] = path.stem
    return Case(**with_overrides(tables, values or {}))
