"""A results folder. It holds the files of one run, and none that fesolve did not write is replaced.

Files are written as drafts, and then moved into place together under a lock. A ledger holds the
digest of each, so a file that has been edited since counts as the user's.
"""

import contextlib
import hashlib
import json
import logging
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from fesolve.errors import InputError
from fesolve.output.lock import FolderLock
from fesolve.output.new_files import DRAFT_PREFIX

log = logging.getLogger(__name__)

LEDGER = ".fesolve-files.json"
RESULT_FILE = "results.json"
FRAMES_FOLDER = "cycle"
DRAFTS_KEPT_FOR = 7 * 24 * 3600  # s, after which they must be those of a run that was killed
# The names that are checked before any command starts. It reserves its others itself.
COMMON_NAMES = re.compile(
    r"results\.json|report\.html|shapes\.csv|model\.npz|table\.parquet|mesh\.(msh|inp|xdmf|vtu)|(fluid|flow|swirl)\.vtu"
    r"|(cycle|cycle-fluid|mode-\d+|response|displacement)\.pvd|cycle/(rotor|fluid)-\d\d\.vtu"
)

# For each file's name, the digests of the contents that fesolve gave it.
Ledger = dict[str, list[str]]


class Folder:
    """One run's access to a results folder. Nothing shows in it before `publish`."""

    def __init__(self, path: str | os.PathLike[str], names: Iterable[str] = ()) -> None:
        """Check that the run will be able to write the common files, and those with these `names`.

        Raises:
            InputError: If the folder cannot be written, or one of those names is the user's.
        """
        self.path = Path(path)
        self._drafts: dict[str, str] = {}  # the digest of each
        self._published_result: str | None = None  # the digest of results.json
        _require_writable(self.path)
        frames = self.path / FRAMES_FOLDER
        if os.path.lexists(frames) and not frames.is_dir():
            raise self._not_ours(FRAMES_FOLDER)
        self.reserve([*filter(COMMON_NAMES.fullmatch, self._listing()), *names])

    def reserve(self, names: Iterable[str]) -> None:
        """Refuse now, and not after the work, if a file with one of these names is the user's."""
        taken = [name for name in names if os.path.lexists(self.path / name)]
        if taken:
            with FolderLock(self.path) as lock:
                self._require_ours(taken, self._our_files(taken, lock))

    def draft(self, name: str) -> Path:
        """Where the file `name` lies until it is published."""
        return Path(self._scratch.name, name)

    @contextlib.contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """A path to write the file `name` to. If the block fails, the file is not published."""
        draft = self.draft(name)
        draft.parent.mkdir(exist_ok=True)
        yield draft
        self._drafts[name] = _digest(draft)

    def write_text(self, name: str, text: str) -> None:
        """Write the file `name` in UTF-8, with the line ends that `text` has."""
        with self.file(name) as path:
            path.write_text(text, encoding="utf-8", newline="")

    def publish(self) -> None:
        """Move the drafts into place. The first call also removes an earlier run's files.

        If another run has published its own result in between, the folder is left to that one.

        Raises:
            InputError: If a draft would replace a file of the user's.
        """
        with FolderLock(self.path) as lock:
            ours = self._our_files(self._listing(), lock)
            if self._published_result not in (None, ours.get(RESULT_FILE)):
                log.warning("Another run has since put its own results in %s.", self.path)
                self._drafts.clear()
                return
            self._require_ours(self._drafts, ours)
            # The old digests stay, in case the process dies before all files have moved.
            ledger = {name: [digest] for name, digest in ours.items()}
            for name, digest in self._drafts.items():
                ledger.setdefault(name, []).append(digest)
            self._write_ledger(ledger)
            if self._published_result is None:
                # They would otherwise pass for this run's.
                for name in ours.keys() - self._drafts.keys():
                    (self.path / name).unlink()
                self._published_result = self._drafts.get(RESULT_FILE)
            for name in self._drafts:
                (self.path / name).parent.mkdir(exist_ok=True)
                self.draft(name).replace(self.path / name)
            self._drafts.clear()

    def close(self) -> None:
        """Remove what is left of this run's drafts, and those of runs that were killed."""
        self._scratch.cleanup()
        for scratch in self.path.glob(f"{DRAFT_PREFIX}*"):
            with contextlib.suppress(OSError):
                if time.time() - scratch.stat().st_mtime > DRAFTS_KEPT_FOR:
                    shutil.rmtree(scratch)

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        """The temporary folder for the drafts.

        It is inside the results folder, since a file moves at once only within one file system.
        """
        self.path.mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(prefix=DRAFT_PREFIX, dir=self.path)

    def _listing(self) -> list[str]:
        paths = [*self.path.glob("*"), *self.path.glob(f"{FRAMES_FOLDER}/*")]
        return [path.relative_to(self.path).as_posix() for path in paths]

    def _our_files(self, names: Iterable[str], lock: FolderLock) -> dict[str, str]:
        """The digest of each of the named files that is still as fesolve wrote it."""
        ledger = self._read_ledger()
        ours = {}
        for name in ledger.keys() & names:
            path = self.path / name
            if path.is_file() and not path.is_symlink():
                lock.touch()
                digest = _digest(path)
                if digest in ledger[name]:
                    ours[name] = digest
        return ours

    def _require_ours(self, names: Iterable[str], ours: dict[str, str]) -> None:
        for name in names:
            if name not in ours and os.path.lexists(self.path / name):
                raise self._not_ours(name)

    def _not_ours(self, name: str) -> InputError:
        return InputError(
            "was not written by fesolve, or has been changed since, and will not be replaced. "
            "Move it, or choose another folder with -o.",
            str(self.path / name),
        )

    def _read_ledger(self) -> Ledger:
        """The ledger, or an empty one if it is missing or damaged."""
        try:
            entries = dict(json.loads((self.path / LEDGER).read_text()))
            return {name: list(digests) for name, digests in entries.items()}
        except (OSError, ValueError, TypeError):
            return {}

    def _write_ledger(self, ledger: Ledger) -> None:
        draft = self.draft(LEDGER)
        draft.write_text(json.dumps(ledger))
        draft.replace(self.path / LEDGER)


def _require_writable(path: Path) -> None:
    """Refuse a folder that cannot be written to, or, if it does not exist yet, cannot be made."""
    whole = path.absolute()
    nearest = next(filter(os.path.lexists, (whole, *whole.parents)))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(
            f"{nearest} is not a folder that can be written to. Choose another with -o."
        )


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
