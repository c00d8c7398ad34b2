import contextlib
import importlib.metadata
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from fesolve.cache import cache_folder

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


def pytest_configure(config):
    """Gives the tests a cache of their own: a new one, or the kept one in FESOLVE_TEST_CACHE."""
    if hasattr(config, "workerinput"):
        return  # an xdist worker inherits it, as every other subprocess does
    folder = os.environ.get("FESOLVE_TEST_CACHE")
    if not folder:
        scratch = tempfile.TemporaryDirectory(prefix="fesolve-tests-")
        config.add_cleanup(scratch.cleanup)
        folder = scratch.name
        share_compiled_forms(Path(folder))
    os.environ["FESOLVE_CACHE"] = os.path.abspath(folder)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the tests that slow.txt lists. They run only with `-m slow`."""
    lines = Path(__file__).with_name("slow.txt").read_text(encoding="utf-8").splitlines()
    listed = tuple(line for line in lines if line and not line.startswith("#"))
    for item in items:
        if item.nodeid.startswith(listed):
            item.add_marker(pytest.mark.slow)


def share_compiled_forms(folder):
    """A compiled form is named by its content, so the user's cannot be stale. They take minutes."""
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        forms = cache_folder(f"forms-{importlib.metadata.version('fenics-dolfinx')}")
        (folder / forms.name).symlink_to(forms)


@pytest.fixture
def command(tmp_path):
    """Runs the fesolve command in an empty folder."""

    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, "-m", "fesolve", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
