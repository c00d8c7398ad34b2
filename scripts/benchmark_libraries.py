"""Our own routines beside the libraries that could replace them. Times are CPU seconds.

    scripts/fesolve python scripts/benchmark_libraries.py [NAME ...]

docs/speed.md has the results.
"""

import contextlib
import sys
import time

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


BENCHMARKS = [
    sweep_processes,
    point_location,
]

if __name__ == "__main__":
    by_name = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    for name in sys.argv[1:] or by_name:
        by_name[name]()
