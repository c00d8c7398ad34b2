"""The rotor as frozen data in SI units, and the case file that describes it."""
