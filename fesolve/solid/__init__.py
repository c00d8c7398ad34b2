"""The 3D model: quadratic elasticity and acoustics, assembled by DOLFINx."""
