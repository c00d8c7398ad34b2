"""Cracks from the shifts of the natural frequencies."""
