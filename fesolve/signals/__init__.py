"""Measured records and tables: readers, the keyphasor and spectra."""
