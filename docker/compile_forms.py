"""Solves the smallest cases that use every weak form, so that their compiled code is cached."""

import fesolve

wet = fesolve.Case(
    orientation="vertical",
    material="steel",
    shaft=[{"length": 0.08, "diameter": 0.02}],
    support=[{"position": 0, "kind": "clamped"}],
    crack=[{"position": 0.03, "depth": 0.005}],
    fluid={"name": "water", "vessel_diameter": 0.06, "surface": 0.05, "floor": 0.1},
    mesh={"quality": "coarse"},
)
dry = wet.with_values({"fluid": None})

for model in ("solid", "fourier"):
    fesolve.modal(wet, modes=2, model=model)  # elasticity, acoustics and the viscous flow
    fesolve.modal(dry, modes=2, model=model, speed="100 rpm")  # the stress of spinning
fesolve.modal(wet, modes=2, model="beam", speed="1 rpm")  # the laminar swirl
fesolve.compliance(wet)
