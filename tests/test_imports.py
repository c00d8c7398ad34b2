"""What import-linter's layers leave open: circles within a layer, and calls through `fesolve`."""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# These use fesolve as a user's script does.
USERS_OF_THE_PUBLIC_NAMES = ("fesolve.cli.", "fesolve.studies.", "fesolve.validation.")


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imported_modules(source, modules):
    """Those of the `modules` that some source imports anywhere, also within a function."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would be missed"
            for alias in node.names:
                as_module = f"{node.module}.{alias.name}"
                found.add(as_module if as_module in modules else node.module)
    return found & set(modules)


@pytest.fixture(scope="module")
def imports():
    """What each module imports. `fesolve` itself is left out, since it loads its names on demand."""
    paths = {module_name(path): path for path in (ROOT / "fesolve").rglob("*.py")}
    return {
        name: imported_modules(path.read_text(encoding="utf-8"), paths)
        for name, path in paths.items()
        if name != "fesolve"
    }


def test_an_import_within_a_function_is_seen():
    source = "def f():\n    from a import b, name\n    import os"
    assert imported_modules(source, {"a", "a.b", "a.c"}) == {"a", "a.b"}


def test_no_modules_import_each_other_in_a_circle(imports):
    order = list(
        graphlib.TopologicalSorter(imports).static_order()
    )  # a CycleError names the circle
    assert order.index("fesolve.errors") < order.index("fesolve.api.solve")


def test_no_lower_layer_calls_up_through_the_public_names(imports):
    callers = [name for name, imported in imports.items() if "fesolve" in imported]
    assert [name for name in callers if not name.startswith(USERS_OF_THE_PUBLIC_NAMES)] == []
