"""The cache of joints. Only a shape that is not in it loads Gmsh and DOLFINx."""

import functools
import logging
from dataclasses import asdict

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.errors import require_3d
from fesolve.models.beam.joints.joint import Joint
from fesolve.models.beam.joints.record import JointSolution

log = logging.getLogger(__name__)


@functools.lru_cache(maxsize=256)
def solved_joint(shape: Joint) -> JointSolution:
    """The solution for a joint's `unit_shape`, from the cache if it is there.

    Raises:
        NotInstalled: If it is not, and Gmsh or DOLFINx is absent.
        SolverError: If the shape cannot be meshed.
    """

    def compute() -> dict[str, Array]:
        require_3d("Deriving a joint", "do without")
        from fesolve.models.beam.joints.derive import derive_joint

        log.info("Solving a joint on the half-plane; the result is kept for next time")
        return asdict(derive_joint(shape))

    return JointSolution(**cached("joint", shape, compute))
