"""How this process was started, read without loading MPI, and how to start another."""

import os
from pathlib import Path

# The number of ranks, as the launchers of MPICH and Open MPI announce it.
_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")
_MPI_PREFIXES = ("PMI", "OMPI_", "HYDRA_")
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def is_parallel() -> bool:
    """Whether this is one of several ranks that solve one case together.

    With FESOLVE_MPI=0 each rank works alone.
    """
    if os.environ.get("FESOLVE_MPI") == "0":
        return False
    sizes = [os.environ.get(name, "1") for name in _SIZE_VARIABLES]
    return any(size.isdecimal() and int(size) > 1 for size in sizes)


def lone_environment() -> dict[str, str]:
    """The environment for another process: one thread, no MPI rank, and this very fesolve."""
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(_MPI_PREFIXES)
    }
    environment |= dict.fromkeys(_THREAD_VARIABLES, "1")
    paths = [environment.get("PYTHONPATH"), str(Path(__file__).parents[2])]
    environment["PYTHONPATH"] = os.pathsep.join(path for path in paths if path)
    return environment
