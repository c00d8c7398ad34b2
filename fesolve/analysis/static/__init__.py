"""Deflection and reactions under steady loads."""
