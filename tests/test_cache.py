import ast
import fcntl
import os
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fesolve import cache
from fesolve.cache import PACKAGE, cached, files_behind

SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FESOLVE_CACHE", str(tmp_path / "cache"))


def parsed_imports(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: the cache does not follow relative imports"
            for alias in node.names:
                member = f"{node.module}.{alias.name}"
                yield member if member in SOURCES else node.module


def test_every_import_that_python_s_parser_sees_is_followed():
    for module, path in SOURCES.items():
        expected = {SOURCES[name] for name in parsed_imports(path) if name in SOURCES}
        assert expected <= files_behind(module), module


def test_a_change_to_any_code_or_data_behind_a_value_retires_it(tmp_path):
    package = tmp_path / "fesolve"
    files = {
        "fesolve/__init__.py": "",
        "fesolve/arrays.py": "Array = object",
        "fesolve/unrelated.py": "",
        "fesolve/deep/__init__.py": "",
        "fesolve/deep/far.py": "SCALE = 2",
        "fesolve/deep/data/table.csv": "1",
        "fesolve/near.py": "from fesolve.deep import (\n    far,\n)",
        "fesolve/asks.py": (
            "from fesolve.cache import cached\n"
            "def compute():\n"
            "    from fesolve import near\n"
            "    print('computed')\n"
            "    return {'a': near.far.SCALE}\n"
            "cached('kind', 1, compute)"
        ),
        "gmsh.py": "raise ImportError('the version must be found without an import')",
        "gmsh-4.1.dist-info/METADATA": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    shutil.copy(cache.__file__, package)
    shutil.copy(PACKAGE / "locks.py", package)

    def is_computed():
        own_path = os.environ | {"PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-B", "-c", "import fesolve.asks"]
        return b"computed" in subprocess.check_output(command, cwd=tmp_path, env=own_path)

    assert is_computed()
    (package / "unrelated.py").write_text("# changed")
    assert not is_computed()
    (package / "deep/far.py").write_text("SCALE = 3")
    assert is_computed()
    (package / "deep/data/table.csv").write_text("2")
    assert is_computed()
    (tmp_path / "gmsh-4.1.dist-info").rename(tmp_path / "gmsh-4.2.dist-info")
    assert is_computed()


def test_arrays_in_a_key_count_in_full():
    first = np.ones(5000)
    second = first.copy()
    second[2500] += 1e-15
    assert cached("kind", first, lambda: {"a": np.array(1)})["a"] == 1
    assert cached("kind", second, lambda: {"a": np.array(2)})["a"] == 2


def test_a_second_call_waits_for_the_first_and_computes_nothing():
    first_has_begun = threading.Event()
    calls = []

    def compute():
        calls.append(1)
        first_has_begun.set()
        time.sleep(0.2)
        return {"a": np.array(1)}

    with ThreadPoolExecutor(1) as pool:
        pool.submit(cached, "kind", 1, compute)
        first_has_begun.wait(60)
        assert cached("kind", 1, compute)["a"] == 1
    assert len(calls) == 1


def test_without_locks_two_first_calls_at_once_leave_one_sound_file(monkeypatch):
    def refuse(*arguments):
        raise OSError("no locks here")

    monkeypatch.setattr(fcntl, "flock", refuse)
    both_have_missed = threading.Barrier(2, timeout=60)

    def compute():
        both_have_missed.wait()
        return {"a": np.arange(100_000)}

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: cached("kind", 1, compute), range(2)))
    (path,) = cache.cache_folder("kind").iterdir()
    assert np.array_equal(np.load(path)["a"], np.arange(100_000))


def test_a_damaged_file_is_made_again():
    cached("kind", 1, lambda: {"a": np.array(1)})
    (path,) = cache.cache_folder("kind").iterdir()
    path.write_bytes(path.read_bytes()[:50])
    assert cached("kind", 1, lambda: {"a": np.array(2)})["a"] == 2
