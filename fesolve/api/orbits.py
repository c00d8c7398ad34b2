"""A crack in a running machine, from its probes' records at several speeds."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fesolve.analysis.periodic.readings import stations
from fesolve.analysis.static.deflection import solve_static
from fesolve.api.identify import Span, start_diagnosis
from fesolve.api.job import Job, Output, read_count
from fesolve.api.spectrum import DOMAINS, order_row
from fesolve.case.case import Case
from fesolve.case.reader import CaseLike, File
from fesolve.diagnosis import running
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.orbit_verdict import cracks_along, judge_orbits
from fesolve.diagnosis.orders import SAME_SPEED, Whirls, without_baseline
from fesolve.diagnosis.regression import LAWS, Estimate, Machine, Regression
from fesolve.diagnosis.search import RIVAL
from fesolve.errors import InputError, choose
from fesolve.geometry import shaft_rings
from fesolve.geometry.inertia import disc_body, eccentric_mass
from fesolve.parts.laval import Laval
from fesolve.parts.loads import Unbalance
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.results import Alternative, CrackForce, Result
from fesolve.signals.measure import Files, measure
from fesolve.signals.probes import Probes
from fesolve.signals.tracking import Reading

MOST_BEAM_SPEEDS = 16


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
) -> Result:
    """Damping, unbalance, bow and a crack, fitted together to `records` at several speeds.

    The rotor is a `case`, or one `mass` on a `stiffness`. A case with a shaft also gives the depth.
    `baseline` are records of the healthy machine, and `slow_roll` one that shows the probes' runout.
    The "force" `form` also gives the crack's force at each order, whatever its `breathing` law.
    """
    if (case is None) == (mass is None) or (mass is None) != (stiffness is None):
        raise InputError("give either --case, or both --mass and --stiffness.")
    case = case or Case(name="Laval rotor", lumped=Laval(mass=mass, stiffness=stiffness))
    job, probes = Job("identify orbits", case, output, linear=False), probes or Probes()
    known = LAWS if job.case.lumped else ("contact", *LAWS)
    law, form = (
        choose(breathing, ("auto", *known), "breathing"),
        choose(form, ("stiffness", "force"), "form"),
    )
    is_condensed = choose(condensation, ("exact", "thesis"), "condensation") == "thesis"
    settings = (read_count(orders, "orders", 12, 2), choose(domain, DOMAINS, "domain"))

    def read(files: Files | None) -> list[Reading]:
        readings = measure(files, probes, job.warnings, *settings)
        for reading in (reading for reading in readings if not reading.whirls):
            raise InputError(
                f"lacks the probes x and y. Name two of {', '.join(reading.sensors)} with --x and --y.",
                reading.source,
            )
        return readings

    slow = read(slow_roll)[:1]
    readings = slow + [r for r in read(records) if not (slow and r.source == slow[0].source)]
    _require_speeds(readings, bow or form == "force" or bool(slow))
    if not job.case.lumped and len(readings) > MOST_BEAM_SPEEDS:
        job.warnings.append(
            f"The beam is fitted at {MOST_BEAM_SPEEDS} of the {len(readings)} speeds."
        )
        readings = [
            readings[k]
            for k in np.linspace(0, len(readings) - 1, MOST_BEAM_SPEEDS).round().astype(int)
        ]
    whirls = replace(Whirls.of(readings), slow_roll=0 if slow else None)
    if not whirls.is_harmonic.any():
        raise InputError("hold only 1X, which cannot tell a crack from a bow. Add 2X.", "records")
    given = next(iter(job.case.open_cracks.values()), None) if job.case.shaft else None
    shaft = None if job.case.lumped else _shaft(job, between)
    if shaft:
        machine = running.Trial(shaft, shaft.stretches[0].mean(), whirls, False).laval()
    else:
        machine = _laval(job, is_condensed)
    if not abs(machine.sag[0]) > 1e-12:
        raise InputError(
            "has no weight or steady force across its shaft, so a crack would not breathe. Add "
            "the [[force]] that it carries.",
            "case",
        )
    laws = known if law == "auto" else (law,)
    simple = tuple(dict.fromkeys(own if own in LAWS else "cosine" for own in laws))
    if healthy := read(baseline):
        whirls = _less_baseline(job, Regression(machine, whirls, bow), simple, healthy)
    regression = Regression(machine, whirls, bow)
    estimate = regression.cracked(simple, form)
    job.fields["crack_forces"] = [
        CrackForce(
            order=n, force_n_per_m=abs(f), phase_deg=np.angle(f, deg=True), error_n_per_m=_finite(e)
        )
        for n, (f, e) in estimate.forces.items()
    ]
    k, disc = machine.stiffness[0, 0], machine.mass[0, 0]
    about_place: list[str] = []
    if shaft:
        if law == "auto" and given and given.breathing != "open":
            laws = (given.breathing,)
        estimate, about_place = _on_the_shaft(
            job, shaft, regression, estimate, laws, given.position if given else None
        )
        disc = eccentric_mass(shaft.case, shaft.case.unbalance[0]) or disc
    fields, doubts = judge_orbits(whirls, estimate, k, bool(healthy))
    if fields["verdict"] == "intact":
        job.fields |= {"cracks": [], "alternatives": []}
        if not shaft:
            intact = regression.intact()
            estimate = replace(
                intact,
                values=estimate.values | intact.values,
                errors=estimate.errors | intact.errors,
            )
    elif fields["verdict"] == "cracked" and not shaft and estimate.values["loss"].real > 0.02 * k:
        doubts.append(
            "The regression is for small cracks. At a loss of "
            f"{estimate.values['loss'].real / k:.1%} a real shaft reads several per cent high; a "
            "--case with a shaft does not."
        )
    job.fields |= (
        fields
        | _estimates(estimate, disc, fields["verdict"] == "intact")
        | _orders(whirls, estimate)
    )
    job.warnings += doubts + about_place * (fields["verdict"] != "intact")
    return job.finish()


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


def _laval(job: Job, is_condensed: bool) -> Machine:
    laval, structure = job.case.lumped, job.model("lumped").structure(cracked=False)
    assert laval is not None
    job.fields["crack_compliance"] = None
    system = reduce(Supported(job.case, structure), 4)
    x, y, _, about_x, about_y, _ = system.sections([0.0])[0] @ solve_static(system)
    M, K, C = (np.array(laval.matrix(key)) for key in ("mass", "stiffness", "damping"))
    sag = np.array([x + 1j * y, about_y - 1j * about_x])[: len(M)]
    return Machine(M, K, C, laval.polar_inertia, sag, is_condensed)


def _shaft(job: Job, between: Span) -> Domain:
    """The case's first unbalance, or else its heaviest disc, marks where unbalance is sought."""
    probe, discs = (
        stations(job.case)[0],
        sorted(job.case.disc, key=lambda d: -disc_body(job.case, d).mass),
    )
    plane = [*job.case.positions("unbalance"), *(disc.position for disc in discs), probe][0]
    sought = Unbalance(position=plane, magnitude=1e-18)
    shaft = start_diagnosis(job, between, is_hinted=True)
    values = {"harmonic": {"start": 0, "stop": "1 Hz", "probe": probe}}
    case = shaft.case.with_values(values).model_copy(
        update={"unbalance": (sought, *shaft.case.unbalance[1:])}
    )
    return replace(shaft, case=case, deepest=min(shaft.deepest, 0.6))


def _less_baseline(
    job: Job, regression: Regression, laws: tuple[str, ...], healthy: list[Reading]
) -> Whirls:
    now, machine = regression.whirls, regression.machine
    before, whirls = Whirls.of(healthy, now.orders), now
    for _ in range(2):  # the damping is found better once the old lines are gone
        c = (
            Regression(machine, whirls, regression.bow)
            .cracked(laws[:1], "force")
            .values["damping"]
            .real
        )
        per_force = regression.per_load(c, np.append(now.speeds, before.speeds))[0]
        whirls, is_covered = without_baseline(now, before, per_force)
    if not is_covered:
        job.warnings.append(
            "Some speeds lie outside the baseline's, and count for little. Record both at the same speeds."
        )
    return whirls


def _on_the_shaft(
    job: Job,
    shaft: Domain,
    regression: Regression,
    linear: Estimate,
    laws: tuple[str, ...],
    hint: float | None,
) -> tuple[Estimate, list[str]]:
    if "contact" in laws and any(max(ring.inner) for ring in shaft_rings(shaft.case)):
        laws = tuple(law for law in laws if law != "contact") or ("cosine",)
        job.warnings.append(
            "The contact law is tabled for solid shafts only, and is not tried on this hollow one."
        )
    if hint is not None and not shaft.stretch(hint)[0] <= hint <= shaft.stretch(hint)[1]:
        hint = None
    (best, valley), *others = running.search(shaft, regression.whirls, regression.bow, laws, hint)
    fields, doubts = cracks_along(shaft, best, valley, best.trial.z == hint)
    least = valley.misfits.min()
    for other, own in others:
        if own.misfits.min() < least + 2 * RIVAL * max(1.0, least / len(best.rest)):
            (crack,), note = (
                cracks_along(shaft, other, own, False)[0]["cracks"],
                f"if the crack is {other.estimate.law}",
            )
            fields["alternatives"].append(
                Alternative(
                    **dict(crack), cracks=[crack], chi_squared=other.estimate.misfit, note=note
                )
            )
            doubts.append("Another breathing law fits about as well: see the alternatives.")
    job.fields |= fields
    depth, trial, machine = best.state[0], best.trial, regression.machine
    loss, omega = (
        trial.stiffness_loss(depth),
        math.sqrt(machine.stiffness[0, 0] / machine.mass[0, 0]),
    )
    values = {"loss": loss, "damping": (1 / trial.per_force(omega, best.state[2])).imag / omega}
    slope = (trial.stiffness_loss(1.01 * depth) - loss) / (0.01 * depth)
    errors = {"loss": slope * best.estimate.errors["depth"], "linear": linear.errors["loss"]}
    values["linear"] = linear.values["loss"].real
    return replace(
        best.estimate, values=best.estimate.values | values, errors=best.estimate.errors | errors
    ), doubts


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _estimates(estimate: Estimate, mass: float, is_intact: bool) -> dict[str, Any]:
    values, errors = estimate.values, estimate.errors
    found: dict[str, tuple[float, float]] = {"bow_m": (0.0, 0.0)}
    for name, key in (
        ("loss", "stiffness_loss_n_per_m"),
        ("linear", "regression_stiffness_loss_n_per_m"),
        ("slope_loss", "slope_stiffness_loss_n_m_per_rad"),
        ("damping", "damping_n_s_per_m"),
    ):
        found |= {key: (values[name].real, errors[name])} if name in values else {}
    angle, period = math.degrees(values["angle"].real), 180 if estimate.law == "open" else 360
    found["crack_angle_deg"] = (
        math.remainder(angle, period),
        math.inf if is_intact else math.degrees(errors["angle"]),
    )
    for name, size, phase, per in (
        ("unbalance", "eccentricity_m", "unbalance_phase_deg", mass),
        ("bow", "bow_m", "bow_angle_deg", 1.0),
    ):
        if name in values:
            found[size] = (abs(values[name]) / per, errors[name] / per)
            share = errors[name] / (abs(values[name]) + 1e-300)
            found[phase] = (
                float(np.angle(values[name], deg=True)),
                math.degrees(share) if share < 1 / 3 else math.inf,
            )
    return {
        key: value if math.isfinite(error) else None for key, (value, error) in found.items()
    } | {
        "standard_errors": {key: _finite(error) for key, (_, error) in found.items()},
        "breathing": None if is_intact else estimate.law,
    }


def _orders(whirls: Whirls, estimate: Estimate) -> dict[str, Any]:
    at = [
        (i, j, int(whirls.orders[j]), whirls.speeds[i])
        for i, j in np.argwhere(np.isfinite(whirls.noise))
    ]
    return {
        "orders": [
            order_row("probe", n, s, whirls.values[i, j], whirls.noise[i, j]) for i, j, n, s in at
        ],
        "fitted_orders": [
            order_row("probe", n, s, estimate.predicted[i, j], None) for i, j, n, s in at
        ],
    }
