"""Measures the figures of docs/stress.md and docs/cad.md.

scripts/fesolve python scripts/stress_trials.py recesses
scripts/fesolve python scripts/stress_trials.py step
"""

import sys
import time

from make_step import EXAMPLES

import fesolve
from fesolve.case.drawn import as_keys, drawing_of
from fesolve.meshing.drawn import mesh_solid
from fesolve.models.solid.model import SolidModel

KEYWAY = {"position": 0.1, "length": 0.05, "width": 0.008, "depth": 0.004, "root_radius": 0.0006}
RECESSES = {
    "round keyway": {"keyway": [KEYWAY]},
    "runout keyway": {"keyway": [KEYWAY | {"ends": "runout"}]},
    "through keyway": {"keyway": [KEYWAY | {"ends": "open", "length": 0.22}]},
    "hole": {"hole": [{"position": 0.1, "diameter": 0.006}]},
}


def recesses():
    """The factors of each recess in a shaft of 30 mm, on the usual meshes and on finer ones."""
    for name, tables in RECESSES.items():
        for quality in ("normal", "fine"):
            start = time.process_time()
            bar = [{"length": 0.2, "diameter": 0.03}]
            case = fesolve.Case(material="steel", shaft=bar, mesh={"quality": quality}, **tables)
            (notch,) = fesolve.stress(case).notches
            found = (notch.kt_tension, notch.kt_bending, notch.kt_torsion, notch.error_estimate)
            seconds = time.process_time() - start
            print(name, quality, *(f"{each:.4f}" for each in found), f"{seconds:.0f} s", flush=True)


def step():
    """The shipped shaft in the solid: as keys, as a file, and with its STEP surfaces meshed."""
    case = fesolve.Case(material="steel", geometry={"file": EXAMPLES / "pump-shaft.step"})

    def show(name, case):
        modes = fesolve.modal(case, references=False).modes
        print(name, *(f"{each.frequency_hz:.2f}" for each in modes[6:]), flush=True)

    show("keys", fesolve.Case(**as_keys(case, case.to_dict())))
    show("file", case)
    surfaces = mesh_solid(case, drawing_of(case))
    SolidModel.mesh = lambda _: surfaces
    show("surfaces", case)


if __name__ == "__main__":
    {"recesses": recesses, "step": step}[sys.argv[1]]()
