"""Our own routines beside the libraries that could replace them. Times are CPU seconds.

    scripts/fesolve python scripts/benchmark_libraries.py [NAME ...]

docs/speed.md has the results.
"""

import contextlib
import sys
import time
from unittest import mock

import numpy as np

import fesolve


def point_location():
    """Our search for points in a curved quarter-point mesh, against that of DOLFINx.

    Each point is drawn inside a known cell. It is missed unless interpolating the nodes' own
    coordinates gives it back to a millionth of the shaft's diameter.
    """
    from fesolve.fem.fenics import dolfinx
    from fesolve.fem.mesh import create_mesh
    from fesolve.meshing.element import shape
    from fesolve.meshing.generate import generate_mesh
    from fesolve.meshing.tetra import Tetrahedra

    diameter = 0.02
    shaft = {"length": 0.06, "diameter": diameter}
    crack = {"position": 0.03, "depth": 0.006}
    solid = generate_mesh(fesolve.Case(material="steel", shaft=[shaft], crack=[crack])).solid(True)
    places = np.random.default_rng(0).dirichlet(np.ones(4), len(solid.cells))
    inside_cells = np.einsum("cn,cnx->cx", shape(places), solid.points[solid.cells])

    def ours(targets):
        matrix, _ = Tetrahedra(solid.points, solid.cells).interpolation(targets)
        return matrix @ solid.points

    mesh = create_mesh(solid.points, solid.cells)

    def theirs(targets):
        tree = dolfinx.geometry.bb_tree(mesh, 3, padding=1e-3 * diameter)
        candidates = dolfinx.geometry.compute_collisions_points(tree, targets)
        colliding = dolfinx.geometry.compute_colliding_cells(mesh, candidates, targets)
        geometry = mesh.geometry
        element = geometry.cmaps[0]
        found = np.full(targets.shape, np.nan)
        for i, target in enumerate(targets):
            for cell in colliding.links(i):
                nodes = geometry.x[geometry.dofmaps[0][cell]]
                with contextlib.suppress(RuntimeError):  # its Newton iteration did not converge
                    reference = element.pull_back(target[None], nodes)
                    if min(reference.min(), 1 - reference.sum()) > -0.05:  # as ours allows
                        found[i] = element.push_forward(reference, nodes)[0]
                        break
        return found

    for kind, targets in (("inside cells", inside_cells), ("at nodes", solid.points)):
        for name, locate in (("fesolve", ours), ("DOLFINx", theirs)):
            started = time.process_time()
            found = locate(targets)
            seconds = time.process_time() - started
            is_hit = np.linalg.norm(found - targets, axis=1) < 1e-6 * diameter
            print(
                f"{name}, {len(targets)} points {kind}: {seconds:.2f} s, {(~is_hit).sum()} missed"
            )


SWEEP_SCRIPT = """
import json, pathlib, sys, tempfile
from distributed import Client, LocalCluster
from fesolve.studies import design, dispatch, orders, solver, store

def main():
    study = {"case": "shravankumar-2dof", "vary": {"lumped.mass": list(range(1, 101))}}
    points = orders.make_plan(*design.read_study(study)).orders
    if sys.argv[1] == "fesolve":
        with tempfile.TemporaryDirectory() as folder:
            kept = store.Store(pathlib.Path(folder))
            with kept.locked():
                dispatch.run_points(points, kept, timeout=60, workers=2, scheduler=None)
        return
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        tasks = [store.Order(**json.loads(point)) for point in points.values()]
        client.gather(client.map(solver.solve, tasks))
"""


def sweep_processes():
    """100 quick points on two of our solving processes, and on two of Dask's own, with nannies.

    Each runs as a user's script, with and without the guard `if __name__ == "__main__"`.
    """
    import os
    import signal
    import subprocess
    import tempfile

    for name in ("fesolve", "Dask"):
        for guard in ('if __name__ == "__main__": ', ""):
            with tempfile.NamedTemporaryFile("w", suffix=".py") as script:
                print(f"{SWEEP_SCRIPT}\n{guard}main()", file=script, flush=True)
                before = sum(os.times()[2:4])  # of the children
                command = [sys.executable, script.name, name]
                child = subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)
                try:
                    outcome = f"exit status {child.wait(timeout=60)}"
                except subprocess.TimeoutExpired:
                    os.killpg(child.pid, signal.SIGKILL)
                    outcome = "no end in 60 s"
                seconds = sum(os.times()[2:4]) - before
            print(f"{name}, {'with' if guard else 'no'} guard: {outcome}, {seconds:.1f} s")


def eigensolver(count=9):
    """Our block Davidson against SLEPc, on the intact example, whose bending modes come in pairs.

    All work on the same factors of A = K + σM, to 1e-7 of the eigenvalues. A sweep is one pass over
    those factors, for one vector or for a block. With the liquid the factors are only near A.
    """
    from fesolve.fem.fenics import PETSc

    # isort: split
    from slepc4py import SLEPc

    from fesolve.models.registry import create_model
    from fesolve.reduction.pencil import Pencil
    from fesolve.reduction.subspace import TOLERANCE, Subspace
    from fesolve.reduction.supported import Supported

    class Operator:
        """A function on columns, as a PETSc matrix or preconditioner."""

        def __init__(self, function):
            self.function = function

        def mult(self, _, x, y):
            y.array[:] = self.function(x.array_r[:, None].copy())[:, 0]

        def matApply(self, _, X, Y):
            Y.getDenseArray()[:] = self.function(
                np.array(X.getDenseArray(readonly=True), order="C")
            )

        apply = mult

    def smooth_noise(A, smooth):
        """The start that ours has too."""
        noise = np.random.default_rng(0).standard_normal((A.size[0], count + 4))
        columns = smooth(noise).T
        return [PETSc.Vec().createWithArray(x.copy(), comm=PETSc.COMM_SELF) for x in columns]

    def with_slepc(pencil, kind):
        # Unit diagonals weigh pressures and displacements alike, and part the fixed unknowns off.
        diagonal = pencil.structure.stiffness.diagonal()
        if pencil.acoustics:
            diagonal = np.append(diagonal, pencil.acoustics.Q.diagonal() / pencil.acoustics.rho)
        fixed = pencil.pad(1 - pencil.supported.constraints.free[:, None])
        scale = (1 - fixed) / np.sqrt(diagonal)[:, None]
        inverse = (1 - fixed) * np.sqrt(diagonal)[:, None]

        def mass(x):
            return scale * pencil.mass(scale * x)

        def shifted(x):
            return scale * pencil.stiffness(scale * x) + pencil.shift * mass(x) + fixed * x

        def precondition(loads):
            return inverse * pencil.solve(inverse * loads) + fixed * loads

        def matrix(function):
            shape = (pencil.size, pencil.size)
            return PETSc.Mat().createPython(shape, Operator(function), PETSc.COMM_SELF).setUp()

        # M x = μ A x for the largest μ. With A⁻¹ from the factors, this is shift-and-invert.
        solver = SLEPc.EPS().create(PETSc.COMM_SELF)
        A = matrix(shifted)
        solver.setOperators(matrix(mass), A)
        solver.setProblemType(SLEPc.EPS.ProblemType.GHEP)
        solver.setType(kind)
        solver.setWhichEigenpairs(SLEPc.EPS.Which.LARGEST_REAL)
        solver.setDimensions(count)
        solver.setTolerances(TOLERANCE**0.5, 100)
        transform = solver.getST()
        transform.setPreconditionerMat(A)
        if kind == "lobpcg":  # it takes the factors as a preconditioner of A x = λ σM x
            transform.setType("precond")
            solver.setOperators(A, matrix(lambda x: pencil.shift * mass(x)))
            solver.setWhichEigenpairs(SLEPc.EPS.Which.SMALLEST_REAL)
            solver.setConvergenceTest(SLEPc.EPS.Conv.ABS)  # the relative one accepts noise
            solver.setInitialSpace(smooth_noise(A, lambda x: precondition(mass(x))))
            solver.setTolerances(TOLERANCE**0.5, 60)
        linear = transform.getKSP()
        linear.setType("cg" if pencil.acoustics and kind == "krylovschur" else "preonly")
        linear.setTolerances(rtol=TOLERANCE)
        linear.getPC().setType("python")
        linear.getPC().setPythonContext(Operator(precondition))
        try:
            solver.solve()
        except (PETSc.Error, SystemError):
            print(f"{kind} broke down")
            return np.zeros(0)
        values = np.array([solver.getEigenvalue(i).real for i in range(solver.getConverged())])
        shifted_squares = 1 / values if kind == "krylovschur" else pencil.shift * values
        return np.sqrt(np.sort(shifted_squares)[:count] - pencil.shift)

    for state, values in (("dry", {"fluid": None}), ("wet", {"fluid.model": "acoustic"})):
        case = fesolve.load_case("overhung-in-oil", values | {"crack": None})
        pencil = Pencil(Supported(case, create_model(case, "solid").structure()), None, True)
        ours = None
        for kind in ("fesolve", "krylovschur", "lobpcg"):
            with mock.patch.object(pencil, "solve", wraps=pencil.solve) as solve:
                started = time.process_time()
                omega = (
                    Subspace(pencil).converge(count) if ours is None else with_slepc(pencil, kind)
                )
                seconds = time.process_time() - started
            ours = omega if ours is None else ours
            agree = np.isclose(omega, ours[: len(omega)], rtol=1e-6).sum()
            print(
                f"{kind}, {state}, {pencil.size} unknowns: {seconds:.2f} s, {solve.call_count} "
                f"sweeps, {agree} of {count} modes as ours",
                flush=True,
            )


BENCHMARKS = [
    eigensolver,
    sweep_processes,
    point_location,
]

if __name__ == "__main__":
    by_name = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    for name in sys.argv[1:] or by_name:
        by_name[name]()
