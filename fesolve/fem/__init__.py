"""DOLFINx, PETSc and MPI at the edge of NumPy, and the weak forms."""
