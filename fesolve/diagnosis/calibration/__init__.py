"""Fitting a case to the healthy machine."""
