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


BENCHMARKS = [
    point_location,
]

if __name__ == "__main__":
    by_name = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    for name in sys.argv[1:] or by_name:
        by_name[name]()
