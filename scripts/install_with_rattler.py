"""Make a conda-forge environment with nothing but Python: install_with_rattler.py PREFIX SPEC..."""

import asyncio
import importlib
import importlib.util
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def find_pip(scratch: Path) -> list:
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    if subprocess.run([sys.executable, "-m", "venv", str(scratch / "venv")]).returncode:
        sys.exit("This Python has neither pip nor venv. Install python3-venv, or micromamba.")
    return [str(scratch / "venv/bin/python"), "-m", "pip"]


async def create(prefix: Path, specs: list) -> None:
    rattler = importlib.import_module("rattler")
    # Rattler wants "name version build" where conda takes "name=version=build".
    specs = [re.sub(r"^([\w-]+)=([\d.]+)=", r"\1 \2.* ", spec) for spec in specs]
    records = await rattler.solve(
        ["conda-forge"], specs, virtual_packages=rattler.VirtualPackage.detect()
    )
    await rattler.install(records, target_prefix=prefix, cache_dir=prefix.parent / "packages")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        target = str(scratch / "rattler")
        install = [*find_pip(scratch), "install", "--quiet", "--target", target, "py-rattler"]
        if subprocess.run(install).returncode:
            sys.exit("pip could not install py-rattler.")
        sys.path.insert(0, target)
        asyncio.run(create(Path(sys.argv[1]), sys.argv[2:]))
    sys.stdout.flush()
    os._exit(0)  # rattler's threads can crash an interpreter that is shutting down


if __name__ == "__main__":
    main()
