"""Where a rotor's stress is singular, and what a notch's own solution leaves out."""

import itertools
from collections.abc import Iterator

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.geometry.fillets import shoulders
from fesolve.geometry.recesses import recesses
from fesolve.parts.units import mm
from fesolve.results.stress import NotchStress

Span = tuple[float, float]

NEAR = 1.0  # radii; what stands further from a notch hardly changes its stress
LARGEST_ERROR = 0.02  # of a notch's stress, without a warning
MOST_NAMED = 8  # sharp corners in one warning


def sharp_shoulders(case: Case) -> list[float]:
    """The z in m of each shoulder whose foot has no fillet or groove, and of each step in the bore."""
    profile = geometry.profile_of(case)
    integral = [
        ring for disc in case.discs if disc.is_integral for ring in profile.disc_rings(disc)
    ]
    segments = geometry.merged(profile.segments)
    found = {
        shoulder.z
        for shoulder in shoulders(segments, integral)
        if not any(notch.span[0] <= shoulder.z <= notch.span[1] for notch in profile.notches)
    }
    found |= {
        after.z0
        for before, after in itertools.pairwise(segments)
        if before.inner[1] != after.inner[0]
    }
    return sorted(found)


def stress_warnings(case: Case, rows: list[NotchStress], sharp: list[float]) -> list[str]:
    """Name what is singular, what has not converged, and the neighbours that each notch ignores."""
    warnings = []
    if sharp:
        places = ", ".join(map(mm, sharp[:MOST_NAMED]))
        if len(sharp) > MOST_NAMED:
            places += " and more"
        warnings.append(
            f"The stress is singular at the sharp corners at z = {places}, and has no value. Give a "
            "shoulder a [[fillet]]."
        )
    for row in rows:
        if row.singular:
            remedy = ", and round or runout ends" if row.feature == "keyway" else ""
            warnings.append(
                f"{row.part} has a sharp corner, where the stress is singular. Give it a "
                f"root_radius{remedy}."
            )
        elif (row.error_estimate or 0.0) > LARGEST_ERROR:
            warnings.append(
                f"The stress in {row.part} has not converged to {100 * LARGEST_ERROR:g} %. Set "
                'mesh.quality = "fine", or raise mesh.refinement.'
            )
    solved = {row.part for row in rows if row.stress_pa is not None}
    for name, neighbours in _neighbours(case):
        if name in solved and neighbours:
            warnings.append(
                f"The stress in {name} is found without {' or '.join(neighbours)}, which is near "
                "enough to change it."
            )
    return warnings


def _neighbours(case: Case) -> Iterator[tuple[str, list[str]]]:
    """Each notch's name, and the names of what stands near it and is not in its solution."""
    profile = geometry.profile_of(case)

    def near(name: str, span: Span, others: dict[str, Span]) -> list[str]:
        reach = NEAR * profile.section_at(sum(span) / 2).outer
        return [
            other
            for other, (first, last) in others.items()
            if other != name and first - reach < span[1] and span[0] < last + reach
        ]

    ignored_by_all = _ignored_by_all(case)
    for notch in profile.notches:
        yield notch.name, near(notch.name, notch.span, ignored_by_all)
    ignored_by_recesses = ignored_by_all | _changes_of_section(case)
    for recess in recesses(case):
        yield recess.name, near(recess.name, recess.span, ignored_by_recesses)


def _ignored_by_all(case: Case) -> dict[str, Span]:
    """By name, the span in m of each recess, crack, clamp and shrunk fit. No other notch sees them."""
    spans = {recess.name: recess.span for recess in recesses(case)}
    for index, crack in case.open_cracks.items():
        spans[f"crack.{index}"] = crack.span
    for index, support in enumerate(case.support):
        if support.kind == "clamped":
            spans[f"the clamp support.{index}"] = (support.position, support.position)
    for name, disc in zip(case.disc_names, case.discs):
        if disc.fit == "shrunk":
            spans[f"the fit of {name}"] = disc.span
    return spans


def _changes_of_section(case: Case) -> dict[str, Span]:
    """By name, the span in m of each fillet, groove, integral disc and step. A plain bar lacks them."""
    profile = geometry.profile_of(case)
    spans = {notch.name: notch.span for notch in profile.notches}
    for name, disc in zip(case.disc_names, case.discs):
        if disc.is_integral:
            spans[name] = disc.span
    notch_positions = {notch.position for notch in profile.notches}
    for ring in geometry.merged(profile.segments)[1:]:
        if ring.z0 not in notch_positions:
            spans[f"the change of section at {mm(ring.z0)}"] = (ring.z0, ring.z0)
    return spans
