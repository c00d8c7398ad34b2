"""The command `bearings`: the coefficients and the films of the bearings and seals at one speed."""

import cmath
import math
from typing import Any

import numpy as np

from fesolve.analysis.held_tables import speed_warnings
from fesolve.api.arguments import read_speed
from fesolve.api.job import Job, Output
from fesolve.arrays import Array
from fesolve.case.reader import CaseLike
from fesolve.elements import bearings as elements
from fesolve.elements.films.journal import JournalFilm, Running
from fesolve.elements.operation import SLOWEST, Operation, solved_speed, step_below
from fesolve.errors import InputError
from fesolve.parts.seal import Seal
from fesolve.parts.support import Support
from fesolve.parts.units import RPM
from fesolve.results.bearings import (
    BearingsResult,
    BearingState,
    Clearance,
    FilmPressure,
    Locus,
    SealState,
)
from fesolve.structure import ALONG_Z

LOCUS_STEPS = 24  # of the solved speeds below the one asked for, which reaches a 64th of it
OUTLINE_POINTS = 121
FARTHEST_DRAWN = 1.5  # clearances, where a groove leaves the journal more room than that


def bearings(case: CaseLike, *, speed: str | float, output: Output = None) -> BearingsResult:
    """Find the stiffness, damping and mass of each bearing and seal, as the analyses take them.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        speed: The spin, with its unit, as in "3000 rpm".
        output: A folder for the report and the tables.

    Returns:
        The `bearings` and the `seals`, each with 2 × 2 matrices in SI on fixed x and y. A journal
        has its `eccentricity_ratio`, `attitude_deg` and `sommerfeld`, and a seal its
        `leakage_m3_per_s`.

    Raises:
        InputError: If the input is bad, or the case has neither a bearing nor a seal.
        SolverError: If a film does not converge.

    Example:
        >>> import fesolve
        >>> result = fesolve.bearings("three-stage-pump", speed="2980 rpm")
        >>> [bearing.kind for bearing in result.bearings], len(result.seals)
        (['journal', 'journal'], 4)
    """
    job = Job(BearingsResult, case, output)
    spin = read_speed(speed)
    if spin:
        spin = max(spin, SLOWEST)
    job.require_shape()
    parts = [part for part in elements.bearings(job.case) if not part.is_driven_end]
    if not parts:
        raise InputError(
            "has only clamps and pins, which have no coefficients. Add a bearing or a [[seal]].",
            "support",
        )
    job.warnings += speed_warnings(job.case, spin, spin)

    # All parts whose coefficients are computed share one solution for their loads.
    operation = next((part.operation for part in parts if part.operation), None)
    pressures = []
    loci = []
    clearances = []
    if operation:
        for index, running in operation.state(spin).journals.items():
            film = operation.films[index]
            pressures.append(_pressure(film, running))
            loci.append(_locus(operation, index, spin))
            clearances.append(_clearance(film))

    result = BearingsResult(
        speed_rpm=spin * RPM,
        bearings=[_bearing(part, operation, spin) for part in parts if not part.is_seal],
        seals=[_seal(part, operation, spin) for part in parts if part.is_seal],
        pressures=pressures,
        loci=loci,
        clearances=clearances,
    )
    return job.finish(result)


def _shared_fields(
    part: elements.Bearing, operation: Operation | None, speed: float
) -> dict[str, Any]:
    """The fields that a bearing and a seal share. The load is known only with an `operation`."""
    law = part.coefficients(speed)
    force = operation.state(speed).balance.forces[part.index] if operation else None
    return {
        "part": part.station.place,
        "position_m": part.position,
        "stiffness": law.stiffness[:ALONG_Z, :ALONG_Z].tolist(),
        "damping": law.damping[:ALONG_Z, :ALONG_Z].tolist(),
        "mass": law.mass[:ALONG_Z, :ALONG_Z].tolist(),
        "load_n": None if force is None else math.hypot(*force),
    }


def _bearing(part: elements.Bearing, operation: Operation | None, speed: float) -> BearingState:
    assert isinstance(part.support, Support)
    fields = _shared_fields(part, operation, speed)
    if operation and part.index in operation.rolling:
        fields["load_n"] = math.hypot(*operation.rolling[part.index].load)
    if operation and part.index in operation.state(speed).journals:
        running = operation.state(speed).journals[part.index]
        fields |= _journal_fields(operation.films[part.index], running, speed)
    axial = part.coefficients(speed).stiffness[ALONG_Z, ALONG_Z]
    return BearingState(kind=part.support.kind, axial_stiffness_n_per_m=axial, **fields)


def _journal_fields(film: JournalFilm, running: Running, speed: float) -> dict[str, Any]:
    """The fields that only a journal has, from its film as it runs at `speed` in rad/s."""
    load = complex(*running.load)
    centre = complex(*running.position)
    is_loaded = not running.is_idle
    return {
        "load_n": abs(load),
        "sommerfeld": film.sommerfeld(abs(load), speed) if abs(load) else None,
        "eccentricity_ratio": abs(centre) / film.journal.clearance,
        "attitude_deg": math.degrees(cmath.phase(centre / load)) if is_loaded else None,
        "least_film_m": running.least_film,
        "peak_pressure_pa": running.pressure.max(),
    }


def _seal(part: elements.Bearing, operation: Operation | None, speed: float) -> SealState:
    seal = part.support
    assert isinstance(seal, Seal)
    fields = _shared_fields(part, operation, speed)
    if not (operation and seal.clearance):
        return SealState(**fields)
    state = operation.state(speed)
    return SealState(
        leakage_m3_per_s=state.seals[part.index].leakage,
        pressure_drop_pa=seal.drop_at(speed),
        reynolds=state.seals[part.index].reynolds,
        eccentricity_ratio=math.hypot(*state.balance.motions[part.index]) / seal.clearance,
        **fields,
    )


def _pressure(film: JournalFilm, running: Running) -> FilmPressure:
    """The pressure round the middle of the bore, from −180° to 180°, with 0 at the pads' edges."""
    journal = film.journal
    angles = film.bore.angles
    pressures = running.pressure[:, 0]
    if not journal.is_full_bore:
        middles = journal.pad_position + math.tau * np.arange(journal.pads) / journal.pads
        angles = np.concatenate([angles, middles - journal.arc / 2, middles + journal.arc / 2])
        pressures = np.pad(pressures, (0, 2 * journal.pads))
    degrees = (np.degrees(angles) + 180) % 360 - 180
    order = np.argsort(degrees)
    return FilmPressure(
        part=film.place, angle_deg=degrees[order].tolist(), pressure_pa=pressures[order].tolist()
    )


def _locus(operation: Operation, index: int, speed: float) -> Locus:
    """The path of a journal's centre as the speed rises to `speed` in rad/s."""
    last = step_below(speed)
    lower = [solved_speed(step) for step in range(last - LOCUS_STEPS, last + 1) if step % 2 == 0]
    speeds = [*lower, speed]
    x, y = np.transpose([operation.state(each).journals[index].position for each in speeds])
    return Locus(
        part=operation.films[index].place,
        speed_rpm=[each * RPM for each in speeds],
        x_m=x.tolist(),
        y_m=y.tolist(),
    )


def _clearance(film: JournalFilm) -> Clearance:
    """The outline within which the journal's centre can move without touching a pad."""
    angles = np.linspace(0, math.tau, OUTLINE_POINTS)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    centred = film.bore.gap(np.zeros(2))

    def reach(direction: Array) -> float:
        """The shift in m along a unit vector at which the film first closes."""
        closing = 1 - film.bore.gap(direction) / centred
        return film.journal.clearance / max(closing.max(), 1 / FARTHEST_DRAWN)

    x, y = np.transpose([reach(direction) * direction for direction in directions])
    return Clearance(part=film.place, x_m=x.tolist(), y_m=y.tolist())
