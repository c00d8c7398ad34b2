"""How this process was started, read from the environment without loading MPI."""

import os

# The number of ranks, as the launchers of MPICH and Open MPI announce it.
_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")


def is_parallel() -> bool:
    """Whether this is one of several ranks that solve one case together.

    With FESOLVE_MPI=0 each rank works alone.
    """
    if os.environ.get("FESOLVE_MPI") == "0":
        return False
    sizes = [os.environ.get(name, "1") for name in _SIZE_VARIABLES]
    return any(size.isdecimal() and int(size) > 1 for size in sizes)
