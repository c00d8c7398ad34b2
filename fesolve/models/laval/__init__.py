"""A Laval rotor, given by its coefficients."""
