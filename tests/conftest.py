import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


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
