"""Which of the papers' closed forms fit a case, and what they give. All are dry."""

import math

import numpy as np

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.fracture.compliance import crack_compliance
from fesolve.fracture.loads import MX, MY, MZ
from fesolve.geometry.inertia import disc_body
from fesolve.models.lumped.ameyaw import dunkerley, torsional_stiffness
from fesolve.models.lumped.bejarano import clamped_series, jeffcott
from fesolve.results import Comparison

TORSION = "torsional_stiffness_n_m_per_rad"
# The labels of the compliances that have a torsional term, and their sources. None is the case's.
WITH_TORSION = {"beam": None, "solid": "solid", "strip": "strip"}
STRONG, WEAK, TWIST = MX, MY, MZ  # a crack's two bending terms and its torsional one


def closed_forms(case: Case, bending: list[int], crack_models: list[str]) -> list[Comparison]:
    """Rows of the shaft's torsional stiffness, and of the frequencies that a formula gives.

    Args:
        case: The rotor.
        bending: The numbers of its bending modes, with which to label the frequencies.
        crack_models: The sources of crack compliance to compare. "beam" is the case's own.
    """
    if case.keyway or case.hole:  # which none of the formulas knows
        return []
    rows = _torsion_rows(case, crack_models)
    for name, omegas in _bending_frequencies(case, len(bending)).items():
        rows += [
            Comparison(quantity="frequency_hz", mode=mode, model=name, value=omega / math.tau)
            for mode, omega in zip(bending, omegas)
        ]
    return rows


def _torsion_rows(case: Case, crack_models: list[str]) -> list[Comparison]:
    """The shaft and its cracks as springs in series (Ameyaw 2014), and the intact shaft."""
    shaft = geometry.merged(geometry.shaft_rings(case))
    rows = []
    for name in crack_models:
        if name not in WITH_TORSION:
            continue
        source = WITH_TORSION[name]
        cracks = [crack_compliance(case, index, source)[TWIST, TWIST] for index in case.open_cracks]
        stiffness = torsional_stiffness(shaft, cracks)
        rows.append(Comparison(quantity=TORSION, model=name, value=stiffness))
    if case.open_cracks:
        rows.append(Comparison(quantity=TORSION, model="intact", value=torsional_stiffness(shaft)))
    return rows


def _bending_frequencies(case: Case, count: int) -> dict[str, list[float]]:
    """Return the lowest frequencies in rad/s by each formula that fits the case, under its name.

    A series gives `count` of them, and the other formulas give one.
    """
    if not _is_plain_span(case):
        return {}
    section = geometry.section_at(case, 0.0)
    length = case.length
    masses = [(disc.position, disc_body(case, disc).mass) for disc in case.discs]
    ends = {support.kind for support in case.support}

    if ends == {"pinned"}:
        estimates = {"dunkerley": [dunkerley(section, length, masses)]}
        if case.open_cracks:
            estimates["dunkerley-hinge"] = [dunkerley(section, length, masses, _hinges(case))]
        return estimates
    if ends == {"clamped"} and not masses:
        in_both_planes = np.repeat(clamped_series(section, length, count), 2)
        return {"clamped-series": list(in_both_planes)}
    if ends == {"clamped"} and len(masses) == 1:
        position, mass = masses[0]
        if math.isclose(position, length / 2):
            return {"jeffcott": [jeffcott(section, length, mass)]}
    return {}


def _is_plain_span(case: Case) -> bool:
    """Whether the shaft is uniform, with one support at each end and no other."""
    shaft = geometry.merged(geometry.shaft_rings(case))
    is_uniform = len(shaft) == 1 and shaft[0].radii(0) == shaft[0].radii(case.length)
    is_bare = not (case.seal or case.coupling)
    return is_uniform and is_bare and sorted(case.positions("support")) == [0, case.length]


def _hinges(case: Case) -> list[tuple[float, float]]:
    """Each crack's z in m and its compliance in rad/(N m), in the weak plane of the first."""
    first_angle = next(iter(case.open_cracks.values())).angle
    hinges = []
    for index, crack in case.open_cracks.items():
        compliance = crack_compliance(case, index)
        turn = crack.angle - first_angle
        weak_share = compliance[WEAK, WEAK] * math.cos(turn) ** 2
        strong_share = compliance[STRONG, STRONG] * math.sin(turn) ** 2
        hinges.append((crack.position, weak_share + strong_share))
    return hinges
