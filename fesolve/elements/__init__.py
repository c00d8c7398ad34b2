"""What acts on the rotor from outside: bearings, seals and the liquid.

- `protocol` is the linear force law that they share. `bearings` gives it for each of the `stations`,
  from its `coefficients`, and `liquid` for the liquid.
- The coefficients of a journal or a seal come from its film, in `films`. Those of a rolling bearing
  come from `hertz`.
- They depend on the steady loads, which `reactions` and `equilibrium` find. `operation` brings these
  together at any speed, and `film_limits` warns where their theory fails.
"""
