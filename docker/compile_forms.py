"""Solves the smallest cases that use every weak form, so that their compiled code is cached."""

import fesolve

case = fesolve.Case(
    orientation="vertical",
    material="steel",
    shaft=[{"length": 0.08, "diameter": 0.02}],
    support=[{"position": 0, "kind": "clamped"}],
    crack=[{"position": 0.03, "depth": 0.005}],
    fluid={"name": "water", "vessel_diameter": 0.06, "surface": 0.05, "floor": 0.1},
    mesh={"quality": "coarse"},
)
fesolve.modal(case, modes=2)
fesolve.modal(case.with_values({"fluid": None}), modes=2, speed="100 rpm")
fesolve.compliance(case)
