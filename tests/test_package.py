import ast
import subprocess
import sys
from pathlib import Path

import fesolve

# Makes the 3D libraries look absent, as after a plain pip install.
PLAIN = (
    "import sys; sys.modules.update(dict.fromkeys(['gmsh', 'dolfinx', 'petsc4py', 'pyvista']))\n"
)


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


def test_type_checkers_see_the_public_names():
    tree = ast.parse(Path(fesolve.__file__).read_text())
    block = next(node for node in tree.body if isinstance(node, ast.If))
    assert {alias.name for line in block.body for alias in line.names} == set(fesolve.__all__)
    assert all(getattr(fesolve, name).__name__ == name for name in fesolve.__all__)


def test_the_beam_loads_nothing_heavy():
    code = (
        "import sys, fesolve; fesolve.modal('nahvi-plain-shaft', model='beam'); print(*sys.modules)"
    )
    loaded = set(python(code, check=True).stdout.split())
    assert not loaded & {"gmsh", "dolfinx", "vtkmodules", "plotly", "matplotlib", "pandas", "pint"}


def test_without_dolfinx_the_beam_works_and_the_solid_names_the_remedy(tmp_path):
    def run(*arguments):
        return python(f"{PLAIN}sys.argv[1:] = {arguments!r}; import fesolve.__main__", cwd=tmp_path)

    assert (
        run("run", "overhung-in-oil", "--model", "beam", "--set", "fluid.model=strip").returncode
        == 0
    )
    assert (tmp_path / "overhung-in-oil-results" / "beam.vtu").exists()
    refused = run("modal", "overhung-in-oil")
    assert refused.returncode == 2
    assert "conda-forge" in refused.stderr
