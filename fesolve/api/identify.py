"""Cracks from natural frequencies, or from the peaks that sensors read, before and after."""

import logging
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from fesolve.api.job import Job, Output, read_count, read_fraction, read_quantity, read_speed
from fesolve.api.solve import modal
from fesolve.arrays import Array
from fesolve.case.reader import CaseLike, File
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.evidence import Shifts
from fesolve.diagnosis.other_causes import other_causes
from fesolve.diagnosis.search import PER_CRACK, RIVAL, Answer, Search
from fesolve.diagnosis.twin import Twin
from fesolve.diagnosis.verdict import found_cracks, judge
from fesolve.errors import InputError, choose
from fesolve.parts import units
from fesolve.parts.units import RPM
from fesolve.results import FittedMode, Result
from fesolve.signals.tables import read_frequencies, read_peaks

log = logging.getLogger(__name__)
SEARCHES = ("fit", "pattern-search", "mesh-adaptive")
MOST_CRACKS = 4
Span = tuple[str | float, str | float] | None


def read_noise(noise: str | float) -> float:
    level = read_fraction(noise, "noise", 1e-7)
    if level >= 0.03 and "%" not in str(noise):
        raise InputError(
            f'{noise} means {level:.0%}. Write it with its sign, as in "0.1 %".', "noise"
        )
    return level


def start_diagnosis(job: Job, between: Span, is_hinted: bool = False) -> Domain:
    """Unless the search `is_hinted` by the case's own cracks, it says that they are set aside."""
    job.require_shape()
    ends = None if between is None else [read_quantity(z, units.length, "between") for z in between]
    if ends and max(ends) > 1.5 * job.case.length:
        raise InputError(
            f'{max(ends):g} m lies far past the shaft. Give a unit, as in "450 mm".', "between"
        )
    domain = Domain.of(job.case, (ends[0], ends[-1]) if ends else None)
    if job.case.open_cracks and not is_hinted:
        job.warnings.append(
            "The case's own cracks are set aside: the search starts from the intact rotor."
        )
    job.case = domain.case
    job.model("beam")
    job.fields["crack_compliance"] = job.case.beam.crack_compliance
    return domain


def identify_frequencies(
    case: CaseLike,
    table: File,
    *,
    method: str = "fit",
    speed: str | float = 0,
    frozen: bool = False,
    cracks: int | None = None,
    max_cracks: int = 2,
    angles: bool = False,
    drift: bool = False,
    absolute: bool = False,
    noise: str | float | None = None,
    between: Span = None,
    trained: File | None = None,
    check: bool = False,
    output: Output = None,
) -> Result:
    """Whether the shaft is cracked, where and how deep, from a `table` of frequencies.

    It chooses among none to `max_cracks` straight cracks, unless told their number as `cracks`.
    `angles` fits their relative angles, and `drift` allows for a common change such as temperature.
    `noise` is each ratio's, by default its sigma or 0.05 %. `absolute` fits the cracked frequencies, not the
    ratios. `check` solves the answer in 3D. `method` may be a learner, or one saved as `trained`.
    """
    job, omega = Job("identify frequencies", case, output, linear=False), read_speed(speed)
    rows, level = read_frequencies(Path(table)), None if noise is None else read_noise(noise)
    most = read_count(max_cracks, "max_cracks", MOST_CRACKS)
    least, most = (0, most) if cracks is None else (read_count(cracks, "cracks", MOST_CRACKS),) * 2
    is_learner = trained is not None or method.lower() not in SEARCHES
    if is_learner:
        from fesolve.diagnosis.learners import LEARNERS

        method = choose(method, [*SEARCHES, *LEARNERS], "method")
    domain = start_diagnosis(job, between)
    twin = Twin(domain, len(rows), math.tau * max(row.intact for row in rows), omega, frozen)
    evidence = Shifts(twin, rows, level, drift, absolute)
    turns = np.radians([0, 45, 90] if twin.feels_angle and not frozen else [0])
    search = Search(evidence, domain, turns, angles, 120 if twin.is_plain else 40)
    job.fields |= {"method": method.lower(), "speed_rpm": omega * RPM}
    job.warnings += evidence.warnings

    if is_learner:
        from fesolve.api.train import ask_learner

        best = ask_learner(job, search, evidence, method, trained, cracks or 1)
    else:
        # A further crack needs two more rows, and one to spare.
        most = max(least, min(most, max(1, (len(rows) - 1) // 2)))
        answers = search.up_to(least, most, method.lower())
        fields, doubts, (best, *rivals) = judge(
            search, answers, len(rows) - drift, angles or len(turns) > 1
        )
        if fields["verdict"] != "intact" and (causes := other_causes(evidence, best, drift)):
            fields["verdict"], doubts = "undetermined", causes + doubts
        is_marginal = search.answer(best.cracks[:0], 0).misfit < 30 * PER_CRACK
        if (
            len(best.cracks)
            and is_marginal
            and level is None
            and not all(row.sigma for row in rows)
        ):
            doubts.append(
                "The verdict assumes a scatter of 0.05 %, and would not stand a few times that. "
                "Give your own as --noise."
            )
        job.fields |= fields
        job.warnings += doubts
        if fields["verdict"] == "undetermined" or any(
            "mirror" not in a.note for a in fields["alternatives"]
        ):
            _suggest_modes(job, search, evidence, [best, *rivals])
    if twin.is_averaged:
        job.warnings.append(
            "On unequal bearings a spinning crack is taken as the mean of its two planes."
        )
    if drift:
        job.fields["drift"] = evidence.drift(search.predicted(best.cracks), best.view)
    _add_modes(
        job,
        evidence,
        search,
        best,
        _in_3d(domain, evidence, best, omega) if check and len(best.cracks) else None,
    )
    return job.finish()


def _suggest_modes(job: Job, search: Search, evidence: Shifts, answers: list[Answer]) -> None:
    """Those on which the answers that remain possible disagree most."""
    possible: Array | list = (
        search.table[:, :, 0][search.landscape(answers[0]) < RIVAL]
        if len(answers[0].cracks) < 2
        else []
    )
    predicted = np.array([*possible, *(search.predicted(answer.cracks) for answer in answers)])
    gains = {
        family: np.ptp(predicted[:, family.columns], axis=0).max()
        for family in evidence.twin.families
        if evidence.families.count(family) < len(family.columns)
    }
    useful = sorted(
        (f for f in gains if gains[f] > 2 * evidence.sigmas.mean()), key=lambda f: -gains[f]
    )[:3]
    job.fields["suggested_modes_hz"] = [family.hz for family in useful]
    if useful:
        named = ", ".join(
            f"{f.hz:.4g} Hz ({f.whirl or f.kind}{', both planes' * (len(f.columns) > 1)})"
            for f in useful
        )
        job.warnings.append(f"These modes would help most: {named}.")


def _in_3d(domain: Domain, evidence: Shifts, best: Answer, speed: float) -> Array:
    """The solid's shifts, in the twin's order."""
    log.info("Checking the answer in 3D")
    families, last = evidence.twin.families, max(family.columns[-1] for family in evidence.families)
    case = domain.case.with_values({"crack": domain.cracked(best.cracks).to_dict()["crack"]})
    modes = [
        m
        for m in modal(case, modes=last + 4, speed=f"{speed} rad/s").modes
        if m.crack_shift is not None
    ]
    shifts = np.full(families[-1].columns[-1] + 1, np.nan)
    for family in set(evidence.families):
        alike = [mode for mode in modes if (mode.kind, mode.whirl) == (family.kind, family.whirl)]
        alike.sort(key=lambda mode: abs((mode.intact_frequency_hz or 0) - family.hz))
        own = sorted(
            (mode.crack_shift or 0.0 for mode in alike[: len(family.columns)]), reverse=True
        )
        shifts[list(family.columns[: len(own)])] = own
    return shifts


def _add_modes(
    job: Job, evidence: Shifts, search: Search, best: Answer, solid: Array | None
) -> None:
    fitted = evidence.selected(search.predicted(best.cracks), best.view)
    in_3d = fitted * np.nan if solid is None else evidence.selected(solid, best.view)
    job.fields["fitted_modes"] = [
        FittedMode(
            kind=family.kind,
            whirl=family.whirl,
            intact_hz=row.intact,
            cracked_hz=row.cracked,
            model_intact_hz=family.hz,
            measured_shift=measured,
            fitted_shift=own,
            solid_shift=None if np.isnan(checked) else checked,
        )
        for row, family, measured, own, checked in zip(
            evidence.rows, evidence.families, evidence.measured, fitted, in_3d
        )
    ]
    if solid is not None and not (np.abs(in_3d - fitted) <= 0.1 * fitted + evidence.sigmas).all():
        job.warnings.append(
            "The 3D model does not confirm the beam's shifts for this crack, so the intervals are too narrow."
        )


def identify_sensors(
    case: CaseLike,
    table: File,
    *,
    speed: str | float | None = None,
    noise: str | float = 2e-3,
    between: Span = None,
    output: Output = None,
) -> Result:
    """One crack from a `table` of the sensors' peaks at `speed`, through a small trained network.

    The case's first crack, if it has one, gives the angle and the breathing law. `noise` is that of
    each peak's ratio. The table may hold the speed in a column.
    """
    from fesolve.diagnosis.sensors import PeakChanges

    job, rows = Job("identify sensors", case, output, linear=False), read_peaks(Path(table))
    omega = rows[0].speed if speed is None else read_speed(speed)
    if not omega or (
        speed is None and any(abs((row.speed or 0) / omega - 1) > 0.01 for row in rows)
    ):
        raise InputError(
            'is needed: the one speed of all the rows, as in --speed "4.8 Hz".', "speed"
        )
    angle, law = next(((crack.angle, crack.breathing) for crack in job.case.crack), (0.0, "open"))
    domain = replace(start_diagnosis(job, between, is_hinted=True), deepest=0.5)
    job.fields["breathing"] = law
    evidence = PeakChanges(domain, rows, omega, read_noise(noise), angle, law)
    search = Search(evidence, domain, np.array([angle]))
    fields, doubts, (best, *_) = judge(search, search.up_to(0, 1), len(rows))
    guess, hidden, held_out = evidence.by_network()
    job.fields |= fields | {
        "method": "network",
        "speed_rpm": omega * RPM,
        "hidden_units": hidden,
        "held_out": held_out,
    }
    if len(best.cracks):
        answer = search.answer(
            np.array([[*np.clip(guess, [0, 0], [domain.case.length, domain.deepest]), angle]]), 0
        )
        job.fields["network_crack"] = tuple(answer.cracks[0, :2] * [1, domain.diameter(guess[0])])
        if best.covers(answer) and answer.misfit < best.misfit + PER_CRACK:
            job.fields["cracks"] = found_cracks(domain, replace(answer, intervals=best.intervals))
        else:
            job.fields["method"] = "fit"
            doubts.append(
                "The network's answer does not reproduce the table, so the model's best fit is given instead."
            )
    job.warnings += doubts
    return job.finish()
