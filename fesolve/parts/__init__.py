"""The parts of a case as frozen data in SI units: one class for each table of the case file."""
