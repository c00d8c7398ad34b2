"""Limits of memory and cores, read from mock cgroup trees."""

import os
import subprocess
import sys

import pytest

from fesolve.machine import usable_cores, usable_memory

MB = 2**20
VERSION_2 = "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
# A container sees its own group, /docker/abc, at the top of each hierarchy.
VERSION_1 = (
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
    "31 24 0:27 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
    "32 24 0:28 /docker/abc /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
    "33 24 0:29 /docker/abc /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
)


@pytest.fixture
def tree(tmp_path, monkeypatch):
    """Writes the files of a machine with 64 cores, and returns its root."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def write(mounts, groups, limits):
        files = {"proc/self/mountinfo": mounts, "proc/self/cgroup": groups}
        files |= {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(text))
        return tmp_path

    return write


def test_the_tightest_enclosing_group_binds_and_a_sibling_does_not(tree):
    limits = {
        "slurm/memory.max": 900 * MB,
        "slurm/job/memory.max": 300 * MB,
        "slurm/job/step/memory.max": "max\n",
        "slurm/other/memory.max": 10 * MB,
        "slurm/cpu.max": "250000 100000\n",
        "slurm/job/cpu.max": "800000 100000\n",
        "slurm/job/step/cpu.max": "max 100000\n",
        "slurm/other/cpu.max": "100000 100000\n",
    }
    root = tree(VERSION_2, "0::/slurm/job/step\n", limits)
    assert usable_memory(root) == 300 * MB
    assert usable_cores(root) == 3


def test_a_nested_group_in_a_version_1_container(tree):
    limits = {
        "memory/memory.limit_in_bytes": 2**63 - 4096,
        "memory/task/memory.limit_in_bytes": 200 * MB,
        "cpu,cpuacct/cpu.cfs_quota_us": 50000,
        "cpu,cpuacct/cpu.cfs_period_us": 100000,
        "cpu,cpuacct/task/cpu.cfs_quota_us": -1,
        "cpu,cpuacct/task/cpu.cfs_period_us": 100000,
    }
    groups = "5:memory:/docker/abc/task\n4:cpu,cpuacct:/docker/abc/task\n3:cpuset:/elsewhere\n"
    root = tree(VERSION_1, groups, limits)
    assert usable_memory(root) == 200 * MB
    assert usable_cores(root) == 1


def test_without_cgroups_the_hardware_binds(tree):
    root = tree("", "", {})
    assert usable_cores(root) == 64
    assert 0 < usable_memory(root) <= os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_ulimit_binds(flag):
    code = "from fesolve.machine import usable_memory; print(usable_memory())"
    shell = f'ulimit -S {flag} {500 * 1024}; exec "$0" -c "$1"'
    printed = subprocess.check_output(["bash", "-c", shell, sys.executable, code])
    assert int(printed) == 500 * MB
