"""scripts/fesolve on first use, with stand-ins for the installer and for the Python that it installs."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
TOOLS = ["cat", "cksum", "cut", "dirname", "mkdir", "readlink", "rm", "sed", "touch", "tr", "cp"]
SLEEP = shutil.which("sleep")

INSTALLER = f"""
echo installed >>"$HOME/log"
{SLEEP} 0.5
[ ! -e "$HOME/offline" ] && mkdir -p "$5/bin" && cp "$HOME/python" "$5/bin/"
"""
PYTHON = """
case "$*" in
    *pip*) echo readers >>"$HOME/log"; [ ! -e "$HOME/no-pypi" ] ;;
    *) echo ran ;;
esac
"""


def write_script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


@pytest.fixture
def call(tmp_path):
    """Starts the command on a machine that has no flock."""
    tools = tmp_path / "bin"
    tools.mkdir()
    for name in TOOLS:
        (tools / name).symlink_to(shutil.which(name))
    write_script(tools / "micromamba", INSTALLER)
    write_script(tools / "sleep", f"exec {SLEEP} 0.05")
    write_script(tmp_path / "python", PYTHON)

    def start():
        return subprocess.Popen(
            [ROOT / "scripts/fesolve", "--version"],
            env={"PATH": str(tools), "HOME": str(tmp_path)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return start


def steps(home):
    return (home / "log").read_text().split()


def test_first_calls_at_once_install_once(call, tmp_path):
    calls = [call() for _ in range(3)]
    assert [each.communicate()[0] for each in calls] == ["ran\n"] * 3
    assert steps(tmp_path) == ["installed", "readers"]
    assert not (tmp_path / ".cache/fesolve/installing").exists()


def test_the_lock_of_a_killed_call_is_taken_over_by_one_other(call, tmp_path):
    lock = tmp_path / ".cache/fesolve/installing"
    lock.mkdir(parents=True)
    (lock / "beat").write_text("1-7\n")
    calls = [call() for _ in range(2)]
    assert [each.communicate()[0] for each in calls] == ["ran\n"] * 2
    assert steps(tmp_path) == ["installed", "readers"]


def test_a_failed_set_up_is_tried_again_but_the_readers_are_optional(call, tmp_path):
    (tmp_path / "offline").touch()
    failed = call()
    assert "failed" in failed.communicate()[1]
    assert failed.returncode == 1

    (tmp_path / "offline").rename(tmp_path / "no-pypi")
    output, messages = call().communicate()
    assert output == "ran\n"
    assert "pip install nptdms" in messages
    assert call().communicate() == ("ran\n", "")
    assert steps(tmp_path) == ["installed", "installed", "readers"]


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_with_autocrlf_has_scripts_that_run(tmp_path):
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    shutil.copy(ROOT / "scripts/fesolve", tmp_path)
    git = ["git", "-C", tmp_path, "-c", "core.autocrlf=true"]
    for arguments in (["init", "-q"], ["add", "."], ["checkout-index", "-a", "--prefix=clone/"]):
        subprocess.run([*git, *arguments], check=True)
    assert b"\r" not in (tmp_path / "clone/fesolve").read_bytes()
