"""DOLFINx, PETSc and MPI at the edge of NumPy, and the weak forms.

`launch` and `ranks` are cheap to import. Every other module starts PETSc.
"""
