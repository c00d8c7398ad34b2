"""How much memory and how many cores this process may use.

A container, a batch scheduler or `ulimit` may allow far less than the hardware has. Dask has
functions for this, but it is optional and takes longer to import than a small mesh takes to make.
"""

import math
import os
import sys
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

if sys.platform != "win32":
    import resource

FILE_SYSTEM_ROOT = Path("/")


def usable_memory(root: Path = FILE_SYSTEM_ROOT) -> float:
    """The least of the physical memory, the limits of `ulimit`, and those of every enclosing cgroup.

    Args:
        root: The folder that holds `proc` and `sys`.

    Returns:
        Bytes, or infinity on a system that tells nothing.
    """
    limits = _system_memory_limits()
    for folder in _cgroup_folders("memory", root):
        # Version 2 kills above memory.max and throttles above memory.high. The last is version 1's.
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            limits += _positive_numbers(folder / name)
    return min(limits, default=math.inf)


def usable_cores(root: Path = FILE_SYSTEM_ROOT) -> int:
    """The cores that this process may run on, within the CPU quota of every enclosing cgroup.

    Args:
        root: The folder that holds `proc` and `sys`.

    Returns:
        At least 1. A quota of 1.5 cores counts as 2.
    """
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    for folder in _cgroup_folders("cpu", root):
        version_2 = _positive_numbers(folder / "cpu.max")
        version_1 = _positive_numbers(folder / "cpu.cfs_quota_us")
        version_1 += _positive_numbers(folder / "cpu.cfs_period_us")
        for numbers in (version_2, version_1):
            if len(numbers) == 2:  # without a quota there is only the period
                quota, period = numbers
                cores = min(cores, math.ceil(quota / period))
    return cores


def _system_memory_limits() -> list[int]:
    """The physical memory, and what `ulimit -v`, `-d` and `-m` allow, in bytes."""
    if sys.platform == "win32":
        return []
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA, resource.RLIMIT_RSS):
        soft_limit = resource.getrlimit(kind)[0]
        if soft_limit != resource.RLIM_INFINITY:
            limits.append(soft_limit)
    return limits


@dataclass(frozen=True)
class _CgroupMount:
    """A cgroup hierarchy whose group `top` is seen at `folder`."""

    version: int
    top: PurePosixPath
    folder: Path


def _cgroup_folders(controller: str, root: Path) -> list[Path]:
    """The folders of this process's cgroup and of those that enclose it, all of whose limits bind."""
    groups = _own_cgroups(controller, root)
    folders = []
    for mount in _cgroup_mounts(controller, root):
        group = groups.get(mount.version, mount.top)
        if not group.is_relative_to(mount.top):
            group = mount.top
        inside = group.relative_to(mount.top)
        folders += [mount.folder / level for level in (inside, *inside.parents)]
    return folders


def _own_cgroups(controller: str, root: Path) -> dict[int, PurePosixPath]:
    """This process's group under each version of cgroups, from lines `id:controllers:path`."""
    groups = {}
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", maxsplit=2)
        if not controllers:
            groups[2] = PurePosixPath(path)
        elif controller in controllers.split(","):
            groups[1] = PurePosixPath(path)
    return groups


def _cgroup_mounts(controller: str, root: Path) -> list[_CgroupMount]:
    """The mounted hierarchies that may hold `controller`.

    A line of mountinfo reads `id parent device top folder ... - file_system source options`.
    """
    mounts = []
    for line in _read(root / "proc/self/mountinfo").splitlines():
        place, _, kind = line.partition(" - ")
        if kind.startswith("cgroup2 "):
            version = 2
        elif kind.startswith("cgroup ") and controller in kind.split()[-1].split(","):
            version = 1
        else:
            continue
        top, folder = place.split()[3:5]
        mounts.append(_CgroupMount(version, PurePosixPath(top), root / folder.lstrip("/")))
    return mounts


def _positive_numbers(path: Path) -> list[int]:
    """The positive whole numbers in a file. No limit is written `max` or `-1`, and so is left out."""
    return [int(word) for word in _read(path).split() if word.isdecimal() and int(word) > 0]


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
