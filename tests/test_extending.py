"""Makes the changes of docs/extending.md to a copy of the package, and runs its examples there."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', re.M)


def patch(path, diff):
    """Put the added lines after the diff's one line of context."""
    context, *added = (line[1:] + "\n" for line in diff.splitlines())
    text = path.read_text(encoding="utf-8")
    assert text.count(context) == 1, f"{path.name} lacks {context!r}"
    path.write_text(text.replace(context, context + "".join(added)), encoding="utf-8")


def test_a_bearing_and_an_analysis_are_each_one_new_file(tmp_path):
    shutil.copytree(ROOT / "fesolve", tmp_path / "fesolve")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        subprocess.run([sys.executable, *arguments], cwd=tmp_path, env=environment, check=True)

    new_files = []
    page = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    for language, name, code in BLOCK.findall(page):
        if language == "diff":
            patch(tmp_path / name, code)
        elif name:
            (tmp_path / name).write_text(code, encoding="utf-8")
            new_files.append(name)
        elif language == "python":
            python("-c", code)
        else:
            python("-m", *shlex.split(code))
    assert len([name for name in new_files if name.startswith("fesolve/")]) == 2
