"""A crack in a running machine, from its probes' records at several speeds."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from fesolve.api.arguments import read_count
from fesolve.api.diagnosing import Span, start_diagnosis
from fesolve.api.job import Job, Output
from fesolve.api.swirl import with_beams_swirl
from fesolve.case.case import Case
from fesolve.case.reader import CaseLike, File
from fesolve.diagnosis.orbits.baseline import SAME_SPEED
from fesolve.diagnosis.orbits.identify import (
    SHAFT_LAWS,
    Method,
    Outcome,
    diagnose_laval,
    diagnose_shaft,
)
from fesolve.diagnosis.orbits.machine import laval_machine
from fesolve.diagnosis.orbits.regression import LAWS
from fesolve.diagnosis.orbits.report import orbit_result
from fesolve.diagnosis.orbits.weighing import with_causes
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.diagnosis.passage import rotor_roots, steady_pieces
from fesolve.errors import InputError, choose
from fesolve.parts.laval import Laval
from fesolve.parts.units import RPM
from fesolve.results import OrbitDiagnosis
from fesolve.signals.measure import Files, measure
from fesolve.signals.monitoring import TABLE_FORMAT
from fesolve.signals.probes import Probes
from fesolve.signals.tracking import DOMAINS, Reading

MOST_BEAM_SPEEDS = 16
MOST_STEADY_SPEEDS = 12  # a table with more is likely to be of a run-up
FREQUENCY_DOUBT = 0.04  # of a shaft's natural frequencies, before it is calibrated


def identify_orbits(
    records: Files,
    *,
    case: CaseLike | None = None,
    mass: str | float | None = None,
    stiffness: str | float | None = None,
    probes: Probes | None = None,
    baseline: Files | None = None,
    slow_roll: File | None = None,
    breathing: str = "auto",
    form: str = "stiffness",
    domain: str = "time",
    condensation: str = "exact",
    bow: bool = True,
    orders: int = 7,
    between: Span = None,
    output: Output = None,
) -> OrbitDiagnosis:
    """Find a crack in a running machine, from the whirls that two probes record at several speeds.

    Damping, unbalance, a bow and a crack are fitted together, after Shravankumar 2014. The rotor is
    either a `case`, or one `mass` on a `stiffness`. A case with a shaft also gives the crack's depth.

    Args:
        records: The files of the probes and the keyphasor, or a folder of them.
        case: The rotor: a `Case`, a case file, or the name of a shipped example. Its first crack,
            if it has one, is a hint of the place and the breathing law.
        mass: The disc's mass, in kg or with a unit.
        stiffness: The shaft's stiffness at the disc, in N/m or with a unit.
        probes: The probes' channels, unit and angles, where the files do not tell them.
        baseline: Records of the healthy machine, whose harmonics are then taken away.
        slow_roll: One record at a low speed, which shows the runout under the probes.
        breathing: The crack's law: "switching", "cosine", "open", or with a shaft "contact".
            "auto" takes the one that fits best.
        form: "stiffness", or "force" to fit also the crack's force at each order, whatever its law.
        domain: "time" to find the orders by least squares, or "frequency" by Fourier transform.
        condensation: For a lumped rotor whose disc tilts: "exact", or "thesis" to let the slope
            follow the deflection in one fixed ratio.
        bow: Whether to fit a bow. Without one, a single speed is enough.
        orders: The highest order that is used, from 2 to 12.
        between: Two z that bound the search on a shaft, in m or with a unit.
        output: A folder to write the results and the report to.

    Returns:
        The `verdict`, and the estimates with their `standard_errors`: the loss of stiffness, the
        crack's angle, the damping, the eccentricity and the bow. With a shaft, also the `cracks`.

    Raises:
        InputError: If a record cannot be read, the speeds or orders are too few, or nothing loads
            the shaft sideways to make a crack breathe.
        SolverError: If no crack on the shaft gives a steady motion at these speeds.

    Example:
        These records are simulated, for a loss of 16 067.5 N/m.

        >>> import fesolve
        >>> run = fesolve.orbit(
        ...     "shravankumar-2dof", speed="60 rad/s", stop="330 rad/s", points=4, record="run.csv"
        ... )
        >>> result = fesolve.identify_orbits(run.records, mass="2 kg", stiffness="321350 N/m")
        >>> result.verdict, result.breathing, round(result.stiffness_loss_n_per_m, -2)
        ('cracked', 'switching', 16100.0)
    """
    job = Job(OrbitDiagnosis, _rotor(case, mass, stiffness), output, linear=False)
    laws = LAWS if job.case.lumped else SHAFT_LAWS
    law = choose(breathing, ("auto", *laws), "breathing")
    method = Method(
        law=None if law == "auto" else law,
        fits_forces=choose(form, ("stiffness", "force"), "form") == "force",
        fits_bow=bow,
        is_condensed=choose(condensation, ("exact", "thesis"), "condensation") == "thesis",
    )
    reader = _Reader(
        probes=probes or Probes(),
        orders=read_count(orders, "orders", least=2, most=12),
        domain=choose(domain, DOMAINS, "domain"),
        warnings=job.warnings,
        case=job.case,
    )

    whirls = _read_whirls(job, reader, method, records, slow_roll)
    healthy_readings = reader.read(baseline)
    healthy = Whirls.of(healthy_readings, whirls.orders) if healthy_readings else None
    outcome = _diagnose(job, whirls, healthy, method, between)

    job.warnings += outcome.warnings
    compliance = None if job.case.lumped else job.case.beam.crack_compliance
    result = orbit_result(outcome, compliance)
    return job.finish(with_beams_swirl(result, job.case, whirls.speeds))


def _rotor(
    case: CaseLike | None, mass: str | float | None, stiffness: str | float | None
) -> CaseLike:
    if case is not None and mass is None and stiffness is None:
        return case
    if case is None and mass is not None and stiffness is not None:
        return Case(name="Laval rotor", lumped=Laval(mass=mass, stiffness=stiffness))
    raise InputError("give either --case, or both --mass and --stiffness.")


@dataclass(frozen=True)
class _Reader:
    """Reads all the records of one diagnosis alike, and adds to its `warnings`."""

    probes: Probes
    orders: int
    domain: str
    warnings: list[str]
    case: Case

    def read(self, files: Files | None) -> list[Reading]:
        """One reading for each steady speed in the `files`, from the slowest.

        The pieces of a run-up count only where the rotor keeps up with its speed.
        """
        readings = measure_whirls(files, self.probes, self.warnings, self.orders, self.domain)
        self.warnings.extend(_untimed_run_ups(readings))
        if not any(reading.acceleration or reading.drift for reading in readings):
            return readings
        speeds = [reading.speed for reading in readings]
        roots = rotor_roots(self.case, float(np.mean(speeds)), self.orders * max(speeds))
        orders = np.arange(1, max(max(reading.whirls) for reading in readings) + 1)
        is_known = self.case.lumped or self.case.calibration
        doubt = 0.0 if is_known else FREQUENCY_DOUBT
        return steady_pieces(readings, roots, orders, self.warnings, doubt)


def _untimed_run_ups(readings: list[Reading]) -> list[str]:
    """Warn of each table of orders that has many speeds, and no times to check them by."""
    tabled = [own for own in readings if own.channels and own.channels[0].format == TABLE_FORMAT]
    timed = {own.source for own in tabled if own.acceleration}
    speeds = Counter(source for source, _ in {(own.source, own.speed) for own in tabled})
    return [
        f"{source} has no times, so its rows are taken as steady. If they are of a run-up or a "
        "coast-down, add a column 'time [s]': a quick one can give a wrong crack."
        for source, count in speeds.items()
        if count > MOST_STEADY_SPEEDS and source not in timed
    ]


def measure_whirls(
    files: Files | None, probes: Probes, warnings: list[str], orders: int, domain: str
) -> list[Reading]:
    """Do as `measure` does, but refuse a record that lacks the two probes."""
    readings = measure(files, probes, warnings, orders, domain)
    for reading in readings:
        if not reading.whirls:
            channels = ", ".join(reading.sensors)
            raise InputError(
                f"lacks the probes x and y. Name two of {channels} with --x and --y.",
                reading.source,
            )
    return readings


def _read_whirls(
    job: Job, reader: _Reader, method: Method, records: Files, slow_roll: File | None
) -> Whirls:
    """The whirls at each speed, with those of the slow roll first."""
    slow = reader.read(slow_roll)[:1]
    slow_sources = [reading.source for reading in slow]
    running = [reading for reading in reader.read(records) if reading.source not in slow_sources]
    readings = slow + running
    _require_speeds(readings, several=method.fits_bow or method.fits_forces or bool(slow))

    if not job.case.lumped and len(readings) > MOST_BEAM_SPEEDS:
        job.warnings.append(
            f"The beam is fitted at {MOST_BEAM_SPEEDS} of the {len(readings)} speeds."
        )
        evenly_spread = np.linspace(0, len(readings) - 1, MOST_BEAM_SPEEDS)
        readings = [readings[round(index)] for index in evenly_spread]

    whirls = replace(Whirls.of(readings), slow_roll=0 if slow else None)
    if not whirls.is_harmonic.any():
        raise InputError("hold only 1X, which cannot tell a crack from a bow. Add 2X.", "records")
    return whirls


def _require_speeds(readings: list[Reading], several: bool) -> None:
    speeds = [reading.speed for reading in readings]
    if not speeds:
        raise InputError("none is given. Name files at several speeds.", "records")
    if several and max(speeds) < (1 + SAME_SPEED) * min(speeds):
        raise InputError(
            f"too few speeds: all are at {speeds[0] * RPM:.5g} rpm, where unbalance, a bow and "
            "the crack's 1X cannot be told apart. Give two speeds or more.",
            "records",
        )


def _diagnose(
    job: Job, whirls: Whirls, healthy: Whirls | None, method: Method, between: Span
) -> Outcome:
    """By regression on a lumped rotor, or by the beam's harmonic balance on a shaft."""
    has_baseline = healthy is not None
    if job.case.lumped:
        machine = laval_machine(job.model("lumped"), method.is_condensed)
        return with_causes(
            lambda own: diagnose_laval(machine, own, healthy, method), whirls, has_baseline
        )
    given = job.case
    domain = start_diagnosis(job, between, is_hinted=True)
    return with_causes(
        lambda own: diagnose_shaft(given, domain, own, healthy, method), whirls, has_baseline
    )
