"""Single files that a user names. They arrive whole, and never replace another."""

import os
import tempfile
from pathlib import Path

from fesolve.errors import InputError

DRAFT_PREFIX = ".writing-"


def require_new(path: Path) -> None:
    """Refuse a name that is taken."""
    if os.path.lexists(path):
        raise InputError("exists already and will not be replaced. Choose another name.", str(path))


def create_file(path: Path, text: str) -> Path:
    """Write a new file whole, and return its path.

    Raises:
        InputError: If its name is taken, or it cannot be written there.
    """
    require_new(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=DRAFT_PREFIX, dir=path.parent) as scratch:
            draft = Path(scratch, "draft")
            draft.write_text(text, encoding="utf-8")
            require_new(path)
            draft.rename(path)
    except OSError as error:
        raise InputError(
            f"cannot be written: {error.strerror}. Choose another place.", str(path)
        ) from None
    return path
