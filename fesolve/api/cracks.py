"""A crack's compliance, and what the literature's models make of a cracked rotor."""

import math

import numpy as np

from fesolve.analysis.comparison import compare
from fesolve.analysis.estimates import closed_forms
from fesolve.analysis.vibration import Vibration
from fesolve.api.job import MOST_MODES, Job, Output, read_count
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError, OutOfReach
from fesolve.fracture.compliance import crack_compliance, solved_crack
from fesolve.fracture.unit_crack import UnitCrack, in_si, per_radius
from fesolve.geometry.cracks import Cut, cuts
from fesolve.models.registry import create_model
from fesolve.results import (
    Comparison,
    ComplianceResult,
    CrackCompliance,
    FrontPoint,
    LiteratureResult,
)

CRACK_MODELS = ("solid", "strip", "nahvi-silani", "slot-element")


def compliance(case: CaseLike, *, model: str = "solid", output: Output = None) -> ComplianceResult:
    """Each crack's added compliance, in a plain bar of its section.

    The solid solves it afresh, with an error and K along the front. The beam gives what it uses.
    """
    job = Job("compliance", case, output)
    job.require_shape()
    if not job.case.crack:
        raise InputError("there is none. Add a [[crack]] with a position and a depth.", "crack")
    name, shapes, rows = job.model(model).name, cuts(job.case), []
    for i, crack in enumerate(job.case.crack):
        found: dict = {"matrix": np.zeros((6, 6)).tolist()}
        if name == "solid" and i in shapes:
            found = _solved(shapes[i], i)
            if max(found["error"][2:]) > 0.05:
                job.warnings.append(f"crack.{i} is not well converged: see its error.")
            if crack.is_notch:
                job.warnings.append(f"crack.{i} is a notch, which has no stress intensity factor.")
        elif crack.is_present:
            source = "strip" if name == "lumped" else None
            found = {"matrix": crack_compliance(job.case, i, source).tolist()}
        rows.append(
            CrackCompliance(
                crack=i, position_m=crack.position, depth_m=crack.depth, shape=crack.shape, **found
            )
        )
    job.fields |= {"cracks": rows, "fluid_model": None}
    return job.finish(ComplianceResult(**job.fields), whole_rotor=False)


def _solved(cut: Cut, index: int) -> dict:
    solution, R = solved_crack(UnitCrack.of(cut), index), cut.section.outer
    front = [
        FrontPoint(x_m=x, y_m=y, k1=k1, k2=k2, k3=k3)
        for (x, y), (k1, k2, k3) in zip(
            R * solution["points"].round(9),
            (solution["intensities"] * per_radius(cut) / R**1.5).tolist(),
        )
    ]
    nominal = R / cut.section.second_moment * math.sqrt(math.pi * cut.crack.a)
    return {
        "matrix": in_si(solution["matrix"], cut).tolist(),
        "error": solution["error"].tolist(),
        "stress_intensity": front,
        "bending_factor": next((-p.k1[4] / nominal for p in front if abs(p.y_m) < 0.01 * R), None),
    }


def literature(
    case: CaseLike, *, modes: int | None = None, output: Output = None
) -> LiteratureResult:
    """The beam with each crack model of the literature, and the closed forms that fit the case.

    Differences are from the beam with the case's own crack compliance.
    """
    job = Job("literature", case, output)
    job.require_shape()
    count = None if modes is None else read_count(modes, "modes", MOST_MODES)
    leader, own = Vibration(job.model("beam"), count), job.case.beam.crack_compliance
    outcomes, notes = {"beam": leader.outcome()}, []
    for name in [name for name in CRACK_MODELS if name != own and cuts(job.case)]:
        try:
            other = create_model(job.case.with_values({"beam.crack_compliance": name}), "beam")
            outcomes[name] = Vibration(other, leader.count).outcome()
        except OutOfReach as error:
            notes.append(
                Comparison(quantity="frequency_hz", model=name, value=None, note=str(error))
            )
    rows = [
        row
        for row in compare(outcomes, leader.count)
        if row.quantity in ("frequency_hz", "crack_shift")
    ]

    first = leader.modes.system.rigid + 1
    bending = [
        first + i for i, kind in enumerate(leader.modes.kinds[: leader.count]) if kind == "bending"
    ]
    for row in closed_forms(job.case, bending, ["beam", *list(outcomes)[1:]]):
        same = (
            r for r in rows if (r.quantity, r.mode, r.model) == (row.quantity, row.mode, "beam")
        )
        base = next(same, row).value
        rows.append(
            row.model_copy(
                update={"difference": row.value / base - 1 if row.value and base else None}
            )
        )
    job.fields["comparison"] = rows + notes
    return job.finish()
