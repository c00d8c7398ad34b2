"""The rounding of a computed position along the shaft."""

DECIMALS = 9  # of a z in m


def to_nanometres(z: float) -> float:
    """Round a z in m, so that two ways of computing one plane give the same number."""
    return round(z, DECIMALS)
