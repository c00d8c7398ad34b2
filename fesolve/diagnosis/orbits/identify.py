"""The stages of a diagnosis from whirls, on a lumped rotor and on a shaft.

Both take away the baseline and fit a Laval rotor by regression. A shaft then gets the beam's own
harmonic balance, which also gives the crack's place and depth.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from fesolve.analysis.periodic.readings import stations
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.calibration.keys import Calibrated
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.orbits.at_probe import (
    per_turning_load,
    probe_machine,
    receptance,
    stiffness_loss,
)
from fesolve.diagnosis.orbits.baseline import without_baseline
from fesolve.diagnosis.orbits.estimate import Estimate, Phasor, Quantity
from fesolve.diagnosis.orbits.linear import LinearRotor
from fesolve.diagnosis.orbits.machine import DEFLECTION, Machine
from fesolve.diagnosis.orbits.regression import LAWS, Regression
from fesolve.diagnosis.orbits.shaft import ReducedShaft
from fesolve.diagnosis.orbits.shaft_search import search_shaft
from fesolve.diagnosis.orbits.trial import Trial
from fesolve.diagnosis.orbits.trial_fit import Fit
from fesolve.diagnosis.orbits.valley import Location
from fesolve.diagnosis.orbits.verdict import OrbitJudgement, judge_orbits
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.diagnosis.rows import alternative_row, headline
from fesolve.diagnosis.statistics import INTERVAL_RISE, RIVAL_RISE
from fesolve.errors import InputError
from fesolve.geometry import shaft_rings
from fesolve.geometry.inertia import disc_body, eccentric_mass
from fesolve.parts.crack import Crack
from fesolve.parts.loads import Unbalance
from fesolve.results import Alternative, FoundCrack, Landscape
from fesolve.results.diagnosis import Cause

SHAFT_LAWS = ("contact", *LAWS)
DEEPEST = 0.6  # a/D
SPARE_ORDERS = 2  # of the harmonic balance, above the highest that is measured
FIRST_DAMPER = 0.005  # of the critical damping
MOST_OTHER_PLANES = 3  # of discs whose unbalance is in doubt
LEAST_SAG = 1e-12  # m
NO_UNBALANCE = 1e-18  # kg m, which only marks a plane
SMALL_LOSS = 0.02  # of the stiffness, up to which the regression is true to a real shaft
VAGUE_INTERVAL = 0.15  # of the length
BASELINE_PASSES = 2  # the damping is found better once the old lines are gone
# The degrees of freedom that a fit is charged, and one more each for a bow and a loss in slope.
LAVAL_UNKNOWNS = 6
SHAFT_UNKNOWNS = 8


@dataclass(frozen=True)
class Method:
    """What is fitted.

    Attributes:
        law: The breathing law, or None to try them all.
        fits_forces: Whether the crack's force at each order is fitted too, free of any law.
        fits_bow: Whether a bow is fitted.
        is_condensed: Whether a lumped rotor's slope follows its deflection in a fixed ratio.
    """

    law: str | None
    fits_forces: bool
    fits_bow: bool
    is_condensed: bool


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the whirls say.

    Attributes:
        whirls: What was fitted: the measured whirls, less any baseline.
        estimate: The crack and the rotor that fit best.
        judgement: Whether that crack is believed.
        eccentric_mass: The mass in kg whose eccentricity the unbalance is given as.
        per_force: For some places, the whirls per unit of a load that turns at each order.
        warnings: All that the user should know.
        regression_loss: On a shaft, the Laval regression's loss in N/m, beside the beam's.
        cracks: On a shaft that is not intact, the crack's place and depth.
        alternatives: Other places and laws that fit about as well.
        landscape: On a shaft, Δχ² over place and depth.
        causes: The crack and its rivals, once they are weighed.
    """

    whirls: Whirls
    estimate: Estimate
    judgement: OrbitJudgement
    eccentric_mass: float
    per_force: list[Array]
    warnings: list[str]
    regression_loss: Quantity | None = None
    cracks: list[FoundCrack] = field(default_factory=list)
    alternatives: list[Alternative] = field(default_factory=list)
    landscape: Landscape | None = None
    causes: list[Cause] = field(default_factory=list)


def diagnose_laval(
    machine: Machine, whirls: Whirls, healthy: Whirls | None, method: Method
) -> Outcome:
    """Fit a lumped rotor to the `whirls`, less those of the `healthy` machine if they are given."""
    laws = (method.law,) if method.law else LAWS
    regression, warnings = _regression(machine, whirls, healthy, method)
    estimate = (
        regression.force_form(laws) if method.fits_forces else regression.stiffness_form(laws)
    )

    extras = [estimate.rotor.bow, estimate.slope_loss]
    unknowns = LAVAL_UNKNOWNS + sum(extra is not None for extra in extras)
    stiffness = machine.disc_stiffness
    judgement = judge_orbits(regression.whirls, estimate, stiffness, unknowns, healthy is not None)
    warnings += judgement.warnings

    loss = estimate.loss.value / stiffness
    if judgement.verdict == "intact":  # a crack that only fits the noise would blur the rest
        estimate = replace(estimate, rotor=regression.intact())
    elif judgement.verdict == "cracked" and loss > SMALL_LOSS:
        warnings.append(
            f"The regression is for small cracks. At a loss of {loss:.1%} a real shaft reads "
            "several per cent high; a --case with a shaft does not."
        )
    warnings += _unconverged(estimate)
    per_force = regression.receptances(estimate.rotor.damping.value, whirls.speeds)[DEFLECTION]
    return Outcome(regression.whirls, estimate, judgement, machine.disc_mass, [per_force], warnings)


def diagnose_shaft(
    given: Case, domain: Domain, whirls: Whirls, healthy: Whirls | None, method: Method
) -> Outcome:
    """Fit the beam with a breathing crack.

    Args:
        given: The case as the user gave it. Its first crack is a hint of the place and the law.
        domain: The same rotor without cracks, and where one may be.
        whirls: What was measured.
        healthy: What the healthy machine showed, if that is known.
        method: What is fitted.
    """
    domain.require_no_recess()
    domain = _with_probe_and_unbalance(domain, probe=stations(given)[0])
    highest_order = int(np.abs(whirls.orders).max()) + SPARE_ORDERS
    rotor = LinearRotor(ReducedShaft(domain.case, whirls.speeds), whirls.speeds, highest_order)
    machine = probe_machine(rotor)
    laval_laws = _laval_laws(method.law)
    regression, warnings = _regression(machine, whirls, healthy, method)
    whirls = regression.whirls
    if method.fits_forces:
        linear = regression.force_form(laval_laws)
    else:
        linear = regression.stiffness_form(laval_laws)

    own_crack = next(iter(given.open_cracks.values()), None)
    hint = own_crack.position if own_crack and domain.holds(own_crack.position) else None
    laws = _shaft_laws(domain.case, method.law, own_crack, warnings)
    as_given = Trial(domain, rotor, domain.stretches[0].mean(), whirls, method.fits_bow)
    damper = FIRST_DAMPER * machine.critical_damping
    location, *under_other_laws = search_shaft(as_given, laws, damper, hint)
    best = location.best
    estimate = replace(_estimate_at_probe(best, machine), forces=linear.forces)

    unknowns = SHAFT_UNKNOWNS + 1 if method.fits_bow else SHAFT_UNKNOWNS
    judgement = judge_orbits(
        whirls, estimate, machine.disc_stiffness, unknowns, healthy is not None
    )
    outcome = Outcome(
        whirls=whirls,
        estimate=estimate,
        judgement=judgement,
        eccentric_mass=eccentric_mass(domain.case, domain.case.unbalance[0]) or machine.disc_mass,
        per_force=per_turning_load(best.trial.rotor, whirls, best.state.damper),
        warnings=Calibrated.of(given).warnings
        + warnings
        + judgement.warnings
        + _unconverged(estimate),
        regression_loss=linear.loss,
        landscape=location.landscape(),
    )
    if judgement.verdict == "intact":
        return outcome
    return _with_place(outcome, location, under_other_laws, hint)


def _regression(
    machine: Machine, whirls: Whirls, healthy: Whirls | None, method: Method
) -> tuple[Regression, list[str]]:
    """The regression on the whirls less any baseline, and warnings.

    Raises:
        InputError: If the shaft does not sag, so that a crack would not breathe.
    """
    if not abs(machine.sag[DEFLECTION]) > LEAST_SAG:
        raise InputError(
            "has no weight or steady force across its shaft, so a crack would not breathe. Add "
            "the [[force]] that it carries.",
            "case",
        )
    regression = Regression(machine, whirls, method.fits_bow)
    if healthy is None:
        return regression, []

    speeds = np.append(whirls.speeds, healthy.speeds)
    for _ in range(BASELINE_PASSES):
        lawless, _ = regression.free_forces()
        per_force = regression.receptances(lawless.damping.value, speeds)[DEFLECTION]
        new_lines, is_covered = without_baseline(whirls, healthy, per_force)
        regression = Regression(machine, new_lines, method.fits_bow)
    if is_covered:
        return regression, []
    return regression, [
        "Some speeds lie outside the baseline's, and count for little. Record both at the same "
        "speeds."
    ]


def _unconverged(estimate: Estimate) -> list[str]:
    if estimate.rotor.converged:
        return []
    return ["The fit ran out of steps before it converged, so its values may not be the best."]


def _with_probe_and_unbalance(domain: Domain, probe: float) -> Domain:
    """The domain with its probe at that z, and with no first unbalance but a plane to seek it in.

    That plane is the case's first unbalance's, or else its heaviest disc's, or else the probe's.
    The other heavy discs get a plane too, since they are seldom in balance.
    """
    case = domain.case
    heaviest_first = sorted(case.disc, key=lambda disc: -disc_body(case, disc).mass)
    at_discs = [disc.position for disc in heaviest_first]
    own_planes = case.positions("unbalance")
    first = [*own_planes, *at_discs, probe][0]
    others = [z for z in dict.fromkeys(at_discs) if z != first and z not in own_planes]
    sought, *in_doubt = (
        Unbalance(position=z, magnitude=NO_UNBALANCE) for z in (first, *others[:MOST_OTHER_PLANES])
    )
    probed = case.with_values({"harmonic": {"start": 0, "stop": "1 Hz", "probe": probe}})
    marked = probed.model_copy(update={"unbalance": (sought, *case.unbalance[1:], *in_doubt)})
    return replace(domain, case=marked, deepest=min(domain.deepest, DEEPEST))


def _laval_laws(law: str | None) -> tuple[str, ...]:
    """The laws for the regression on a shaft. The cosine is the nearest to the contact law."""
    if law is None:
        return LAWS
    return (law,) if law in LAWS else ("cosine",)


def _shaft_laws(
    case: Case, law: str | None, own_crack: Crack | None, warnings: list[str]
) -> tuple[str, ...]:
    """The laws for the beam: the user's, or else that of the case's own breathing crack, or all."""
    laws: tuple[str, ...] = SHAFT_LAWS
    if law:
        laws = (law,)
    elif own_crack and own_crack.breathing != "open":
        laws = (own_crack.breathing,)

    is_hollow = any(max(ring.inner) > 0 for ring in shaft_rings(case))
    if "contact" in laws and is_hollow:
        warnings.append(
            "The contact law is tabled for solid shafts only, and is not tried on this hollow one."
        )
        return tuple(other for other in laws if other != "contact") or ("cosine",)
    return laws


def _estimate_at_probe(fit: Fit, machine: Machine) -> Estimate:
    """The beam's fit in a Laval rotor's terms.

    The loss has the depth's error times dΔk/da. The damping is all that the probe feels at the
    machine's natural frequency: Im(1 / receptance) / ω.
    """
    trial = fit.trial
    depth = fit.depth.value
    loss = stiffness_loss(trial, depth)
    step = 0.01 * depth
    loss_per_depth = (stiffness_loss(trial, depth + step) - loss) / step

    omega = math.sqrt(machine.disc_stiffness / machine.disc_mass)
    damper = fit.rotor.damping
    damping = (1 / receptance(trial.rotor, omega)).imag / omega + damper.value
    bow = fit.rotor.bow
    share = trial.rotor.shaft.bow_at_probe
    rotor = replace(
        fit.rotor,
        damping=Quantity(damping, damper.error),
        bow=Phasor(share * bow.value, abs(share) * bow.error) if bow else None,
        predicted=trial.whirls.with_likeliest_errors(fit.rotor.predicted),
    )
    return Estimate(
        rotor=rotor,
        law=fit.law,
        angle=fit.angle,
        loss=Quantity(loss, loss_per_depth * fit.depth.error),
    )


def _with_place(
    outcome: Outcome, location: Location, under_other_laws: list[Location], hint: float | None
) -> Outcome:
    """The outcome with the crack's place and depth, and the other places and laws that fit."""
    crack = location.crack()
    alternatives = location.rivals()
    warnings = ["Other places fit about as well: see the alternatives."] if alternatives else []

    is_hinted = location.best.trial.z == hint
    length = location.best.trial.domain.length
    if is_hinted or np.ptp(crack.position_interval_m) > VAGUE_INTERVAL * length:
        place = "the case's own crack" if is_hinted else "the likeliest place"
        warnings.append(
            f"The depth is for {place}. One pair of probes says little of where a crack is; the "
            "intervals show what else fits."
        )

    for other in under_other_laws:
        if other.valley.least < location.valley.least + 2 * RIVAL_RISE * location.widen:
            note = f"if the crack is {other.best.law}"
            alternatives.append(alternative_row([other.crack()], other.best.misfit, note))
            warnings.append("Another breathing law fits about as well: see the alternatives.")
    least = location.valley.least + INTERVAL_RISE * location.widen
    equals = [rival for rival in alternatives if rival.chi_squared < least]
    return replace(
        outcome,
        cracks=headline([crack], equals),
        alternatives=alternatives,
        warnings=outcome.warnings + warnings,
    )
