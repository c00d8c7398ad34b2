"""A results folder. Files arrive whole, and only those that fesolve wrote are ever replaced."""

import contextlib
import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from fesolve.case.reader import read_text
from fesolve.errors import InputError
from fesolve.results import FORMAT, Result

LEDGER = ".fesolve-files.json"
LARGEST_RESULT = 1_000_000_000  # bytes
TABLES = (
    "modes", "peaks", "plane_peaks", "comparison", "fluid_comparison", "direct_check",
    "deflection", "reactions", "critical_speeds", "orders", "run_up", "fitted_modes",
    "held_out", "frequencies", "crack_forces", "fitted_orders", "convergence", "references",
)  # fmt: skip
_OUR_NAMES = re.compile(
    rf"results\.json|model\.npz|report\.html|mesh\.(msh|inp|xdmf|vtu)|({'|'.join(TABLES)}|response|campbell|cracks|compliance|stress_intensity)\.csv"
    r"|(solid|beam|lumped|fluid|flow)\.vtu|cycle(-fluid)?\.pvd|cycle/(rotor|fluid)-\d\d\.vtu"
    r"|table\.(csv|parquet)|(mode-\d+|response|displacement)\.pvd"
)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Folder:
    """Its ledger holds the digest of each file written, so one that was edited counts as the user's."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path, self._written = Path(path), set[str]()
        nearest = next(
            p for p in (self.path.absolute(), *self.path.absolute().parents) if os.path.lexists(p)
        )
        if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(
                f"{nearest} is not a folder that can be written to. Choose another with -o."
            )
        if os.path.lexists(self.path / "cycle") and not (self.path / "cycle").is_dir():
            self._refuse("cycle")
        for name in self._present():
            self._require_ours(name)

    def _present(self) -> list[str]:
        paths = [*self.path.glob("*"), *self.path.glob("cycle/*")]
        return [
            name for p in paths if _OUR_NAMES.fullmatch(name := p.relative_to(self.path).as_posix())
        ]

    def _ledger(self) -> dict[str, list[str]]:
        try:
            return dict(json.loads((self.path / LEDGER).read_text()))
        except (OSError, ValueError, TypeError):
            return {}

    def _is_ours(self, name: str) -> bool:
        path = self.path / name
        return (
            path.is_file()
            and not path.is_symlink()
            and _digest(path) in self._ledger().get(name, [])
        )

    def _require_ours(self, name: str) -> None:
        if os.path.lexists(self.path / name) and not self._is_ours(name):
            self._refuse(name)

    def _refuse(self, name: str) -> None:
        raise InputError(
            "was not written by fesolve, or has been changed since, and will not be replaced. "
            "Move it, or choose another folder with -o.",
            str(self.path / name),
        )

    @contextlib.contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """A path to write to, whose file takes `name` once it is complete."""
        assert _OUR_NAMES.fullmatch(name)
        target = self.path / name
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=self.path) as scratch:
            draft, ledger = Path(scratch, target.name), Path(scratch, LEDGER)
            yield draft
            self._require_ours(name)
            # The old digest stays, in case the process dies between the two moves.
            digests = self._ledger()
            digests[name] = [*([_digest(target)] if target.exists() else []), _digest(draft)]
            ledger.write_text(json.dumps(digests))
            ledger.replace(self.path / LEDGER)
            draft.replace(target)
        self._written.add(name)

    def write_text(self, name: str, text: str) -> None:
        with self.file(name) as path:
            path.write_text(text, encoding="utf-8", newline="")

    def remove_stale(self) -> None:
        """Remove an earlier run's files, which would otherwise pass for this one's."""
        for name in self._present():
            if name not in self._written and self._is_ours(name):
                (self.path / name).unlink()


def require_new(path: Path) -> None:
    if os.path.lexists(path):
        raise InputError("exists already and will not be replaced. Choose another name.", str(path))


def create_file(path: Path, text: str) -> Path:
    """Write a new file whole, or refuse if its name is taken."""
    require_new(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=path.parent) as scratch:
            draft = Path(scratch, "draft")
            draft.write_text(text, encoding="utf-8")
            draft.rename(path)
    except OSError as error:
        raise InputError(
            f"cannot be written: {error.strerror}. Choose another place.", str(path)
        ) from None
    return path


def load(folder: str | os.PathLike[str]) -> Result:
    """The result that a command saved in `folder`."""
    path = Path(folder, "results.json") if Path(folder).is_dir() else Path(folder)
    try:
        data = json.loads(read_text(path, LARGEST_RESULT))
        if data["format"] > FORMAT:
            raise InputError(
                f"has format {data['format']}; this fesolve reads {FORMAT}. Upgrade it.", str(path)
            )
        return Result.model_validate(data)
    except (json.JSONDecodeError, ValidationError, KeyError, TypeError, RecursionError):
        raise InputError(
            "is not a result of fesolve. Give a folder that -o wrote.", str(path)
        ) from None
