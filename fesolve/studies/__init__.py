"""Sweeps and convergence studies, on Dask."""
