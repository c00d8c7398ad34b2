"""Starts MPI and PETSc, and then loads DOLFINx. The rest of fesolve imports them from here."""

# ruff: noqa: E402
import os

import petsc4py

from fesolve.fem.launch import is_parallel

# A lone process needs no network, and MPI would otherwise listen on one.
_NO_NETWORK = {"FI_PROVIDER": "tcp", "FI_TCP_IFACE": "lo", "UCX_TLS": "self"}


def _start_petsc() -> None:
    """Start PETSc without its signal handler, which turns a plain kill into an MPI abort."""
    added = [] if is_parallel() else [name for name in _NO_NETWORK if name not in os.environ]
    for name in added:
        os.environ[name] = _NO_NETWORK[name]
    petsc4py.init(["fesolve", "-no_signal_handler"])
    for name in added:
        del os.environ[name]


_start_petsc()  # before DOLFINx does it with the defaults

import basix.ufl
import dolfinx
import dolfinx.fem.petsc
import ufl
from dolfinx import fem
from mpi4py import MPI
from petsc4py import PETSc

__all__ = ["MPI", "PETSc", "basix", "dolfinx", "fem", "ufl"]
