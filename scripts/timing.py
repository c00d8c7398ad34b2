"""What the benchmarks share: the time and memory of calls and of whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fesolve.cache import cache_folder


def best(job, tries=5):
    """The least time of a warm call, and its answer."""
    times = []
    for _ in range(tries + 1):
        start = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - start)
    return min(times[1:]), answer


def process(*command, cwd=None, printed=os.devnull, **environment):
    """Seconds and peak GB of a whole process."""
    start = time.perf_counter()
    with open(printed, "w") as file:
        child = subprocess.Popen(
            list(map(str, command)),
            cwd=cwd,
            env=os.environ | environment,
            stdout=file,
            stderr=subprocess.DEVNULL,
        )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = status
    if status:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def command(*arguments, **options):
    """`process` for a fesolve command."""
    return process(sys.executable, "-P", "-m", "fesolve", *arguments, **options)


def fresh_cache(folder):
    """A new cache within `folder`, which shares only the compiled forms."""
    cache = Path(tempfile.mkdtemp(prefix="cache-", dir=folder))
    for forms in cache_folder("").glob("forms-*"):
        (cache / forms.name).symlink_to(forms)
    return str(cache)


def dry(quality, refinement):
    """The arguments for the main example without its oil."""
    values = {"fluid": "none", "mesh.quality": quality, "mesh.refinement": refinement}
    arguments = ["overhung-in-oil"]
    for key, value in values.items():
        arguments += ["--set", f"{key}={value}"]
    return arguments
