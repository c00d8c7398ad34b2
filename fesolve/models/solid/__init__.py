"""The whole rotor in 3D: quadratic elasticity and acoustics, assembled by DOLFINx."""
