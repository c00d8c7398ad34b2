"""The last stage of a diagnosis from whirls: its verdict in the light of the crack's rivals."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fesolve.diagnosis.causes import CRACK, SURE, crack_share
from fesolve.diagnosis.orbits.causes import EVEN_ORDERS, orbit_causes
from fesolve.diagnosis.orbits.identify import Outcome
from fesolve.diagnosis.orbits.whirls import Whirls

EVEN_ORDERS_LEFT_OUT = (
    "A crack alone does not explain 2X and 4X, so it is fitted without them. Misalignment or a "
    "keyway adds to those. So does a second crack, or a case with the wrong place of the probes or "
    "the wrong steady loads, and the place and the depth are then wrong too."
)


def with_causes(
    diagnose: Callable[[Whirls], Outcome], whirls: Whirls, has_baseline: bool
) -> Outcome:
    """`diagnose` the whirls, and weigh the crack against its rivals.

    If a crack alone fits poorly, the rotor is fitted again without 2X and 4X, the only orders that
    misalignment and a keyway change. If the odd orders then show a crack, that is the answer.
    """
    outcome = diagnose(whirls)
    measured = outcome.whirls
    per_force = outcome.per_force
    if outcome.judgement.fit == "poor":
        second = diagnose(whirls.only(~np.isin(whirls.orders, EVEN_ORDERS)))
        if second.judgement.fit == "good":
            per_force = second.per_force  # the first rotor was tuned to lines that it cannot make
            if second.judgement.verdict == "cracked":
                outcome = replace(second, warnings=[EVEN_ORDERS_LEFT_OUT, *second.warnings])
    causes = orbit_causes(measured, outcome.estimate, per_force, has_baseline)

    if outcome.judgement.verdict == "cracked" and crack_share(causes) < SURE:
        rival = next(cause for cause in causes if cause.kind != CRACK)
        outcome = replace(
            outcome,
            judgement=replace(outcome.judgement, verdict="undetermined"),
            warnings=[
                f"Another cause fits about as well as a crack: {rival.cause}.",
                *outcome.warnings,
            ],
        )
    return replace(outcome, causes=causes)
