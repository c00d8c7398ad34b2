"""The processor time and the memory of a whole fesolve command, with nothing in its cache."""

import os
import subprocess
import sys
import tempfile
from typing import NamedTuple

from timing import fresh_cache


class Usage(NamedTuple):
    cpu_seconds: float
    peak_gigabytes: float


def cold_run(*arguments, with_compiled_forms=True):
    """Run `fesolve ARGUMENTS` with an empty cache, which by default shares the compiled forms."""
    with tempfile.TemporaryDirectory() as folder:
        cache = fresh_cache(folder) if with_compiled_forms else folder
        child = subprocess.Popen(
            [sys.executable, "-m", "fesolve", *arguments],
            env=os.environ | {"FESOLVE_CACHE": cache},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        raise SystemExit(f"fesolve {' '.join(arguments)} failed")
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20)
