"""Opens a saved result."""

import importlib
import json
import os
from pathlib import Path

from pydantic import ValidationError

from fesolve.errors import InputError
from fesolve.output.folder import RESULT_FILE
from fesolve.output.views import RunViews
from fesolve.results import FORMAT, Result
from fesolve.results.base import RESULT_CLASSES, attach_views
from fesolve.text import read_text

LARGEST_RESULT = 1_000_000_000  # bytes
REMEDY = "Give a folder that -o wrote."


def load(folder: str | os.PathLike[str]) -> Result:
    """Open the result that a command saved.

    Args:
        folder: The results folder, or the JSON file itself, of at most 1 GB.

    Returns:
        The result, equal to the one that the command returned, with its figures and fields.

    Raises:
        InputError: If there is no result there, or a later fesolve saved it in a newer format.

    Example:
        >>> import fesolve
        >>> checked = fesolve.check("starter", output="checked")
        >>> fesolve.load("checked") == checked
        True
    """
    path = Path(folder)
    if path.is_dir():
        path /= RESULT_FILE
    try:
        data = json.loads(read_text(path, LARGEST_RESULT, REMEDY))
        if data["format"] > FORMAT:
            raise InputError(
                f"has format {data['format']}; this fesolve reads {FORMAT}. Upgrade it.", str(path)
            )
        # Every saved result has these two, which a result that is built in Python may omit.
        if {"command", "case"} <= data.keys():
            _import_command(str(data["command"]))
            result = Result.model_validate(data)
            attach_views(result, RunViews(path.parent))
            return result
    except (json.JSONDecodeError, ValidationError, KeyError, TypeError, RecursionError):
        pass
    raise InputError(f"is not a result of fesolve. {REMEDY}", str(path))


def _import_command(command: str) -> None:
    """Register the class of a result that is defined beside its function, in a file of its name."""
    modules = {path.stem for path in Path(__file__).parent.glob("*.py")}
    if command not in RESULT_CLASSES and command in modules:
        importlib.import_module(f"fesolve.api.{command}")
