"""Which of the papers' closed forms fit a case, and what they give. All are dry."""

import math

import numpy as np

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.fracture.compliance import crack_compliance
from fesolve.geometry.inertia import disc_body
from fesolve.models.lumped.ameyaw import dunkerley, torsional_stiffness
from fesolve.models.lumped.bejarano import clamped_series, jeffcott
from fesolve.results import Comparison

TORSION = "torsional_stiffness_n_m_per_rad"


def closed_forms(case: Case, bending: list[int], crack_models: list[str]) -> list[Comparison]:
    """`bending` numbers the bending modes. Of the `crack_models`, "beam" is the case's own."""
    shaft, rows = geometry.merged(geometry.shaft_rings(case)), []
    # The other two models leave torsion out.
    for name in [name for name in crack_models if name in ("beam", "solid", "strip")]:
        notches = [
            crack_compliance(case, i, None if name == "beam" else name)[5, 5]
            for i in case.open_cracks
        ]
        rows.append(
            Comparison(quantity=TORSION, model=name, value=torsional_stiffness(shaft, notches))
        )
    if case.open_cracks:
        rows.append(Comparison(quantity=TORSION, model="intact", value=torsional_stiffness(shaft)))

    is_plain = len(shaft) == 1 and shaft[0].radii(0) == shaft[0].radii(case.length)
    kinds = {support.kind for support in case.support}
    if not is_plain or sorted(case.positions("support")) != [0, case.length] or len(kinds) > 1:
        return rows
    section, L = geometry.section_at(case, 0.0), case.length
    masses = [(disc.position, disc_body(case, disc).mass) for disc in case.disc]
    estimates: dict[str, list[float]] = {}
    if kinds == {"pinned"}:
        estimates["dunkerley"] = [dunkerley(section, L, masses)]
        if case.open_cracks:
            estimates["dunkerley-hinge"] = [dunkerley(section, L, masses, _hinges(case))]
    elif kinds == {"clamped"} and not masses:
        estimates["clamped-series"] = list(np.repeat(clamped_series(section, L, len(bending)), 2))
    elif kinds == {"clamped"} and len(masses) == 1 and math.isclose(masses[0][0], L / 2):
        estimates["jeffcott"] = [jeffcott(section, L, masses[0][1])]
    return rows + [
        Comparison(quantity="frequency_hz", mode=mode, model=name, value=omega / math.tau)
        for name, omegas in estimates.items()
        for mode, omega in zip(bending, omegas)
    ]


def _hinges(case: Case) -> list[tuple[float, float]]:
    """Each crack's z and compliance, in the weak plane of the first."""
    first, hinges = next(iter(case.open_cracks.values())).angle, []
    for i, crack in case.open_cracks.items():
        c, turn = crack_compliance(case, i), crack.angle - first
        hinges.append(
            (crack.position, c[4, 4] * math.cos(turn) ** 2 + c[3, 3] * math.sin(turn) ** 2)
        )
    return hinges
