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
LARGEST_ERROR = 0.02
MOST_NAMED = 8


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
        places = ", ".join(map(mm, sharp[:MOST_NAMED])) + (
            " and more" if sharp[MOST_NAMED:] else ""
        )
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
                f"The stress in {row.part} has not settled to {100 * LARGEST_ERROR:g} %. Set "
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
    ignored_by_all: dict[str, Span] = {recess.name: recess.span for recess in recesses(case)}
    ignored_by_all |= {f"crack.{index}": crack.span for index, crack in case.open_cracks.items()}
    for index, support in enumerate(case.support):
        if support.kind == "clamped":
            ignored_by_all[f"the clamp support.{index}"] = (support.position, support.position)
    ignored_by_recesses = {notch.name: notch.span for notch in profile.notches}
    for name, disc in zip(case.disc_names, case.discs):
        if disc.fit == "shrunk":
            ignored_by_all[f"the fit of {name}"] = disc.span
        elif disc.is_integral:
            ignored_by_recesses[name] = disc.span
    rounded = {notch.position for notch in profile.notches}
    for ring in geometry.merged(profile.segments)[1:]:
        if ring.z0 not in rounded:
            ignored_by_recesses[f"the change of section at {mm(ring.z0)}"] = (ring.z0, ring.z0)

    def near(name: str, span: Span, others: dict[str, Span]) -> list[str]:
        reach = NEAR * profile.section_at(sum(span) / 2).outer
        return [
            other
            for other, (first, last) in others.items()
            if other != name and first - reach < span[1] and span[0] < last + reach
        ]

    for notch in profile.notches:
        yield notch.name, near(notch.name, notch.span, ignored_by_all)
    for recess in recesses(case):
        yield recess.name, near(recess.name, recess.span, ignored_by_all | ignored_by_recesses)
