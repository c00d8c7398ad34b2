"""The last stage of a diagnosis from whirls: its verdict in the light of the crack's rivals."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fesolve.diagnosis.causes import CRACK, SURE, crack_share
from fesolve.diagnosis.orbits.causes import EVEN_ORDERS, orbit_causes
from fesolve.diagnosis.orbits.identify import Outcome
from fesolve.diagnosis.orbits.verdict import CRACK_PRICE
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.results.diagnosis import Cause

EVEN_ORDERS_LEFT_OUT = (
    "A crack alone does not explain 2X and 4X, so it is fitted without them. Misalignment or a "
    "keyway adds to those."
)


def with_causes(
    diagnose: Callable[[Whirls], Outcome], whirls: Whirls, has_baseline: bool
) -> Outcome:
    """`diagnose` the whirls, and weigh the crack against its rivals.

    If a crack alone fits poorly, it is also fitted to the odd orders alone, which misalignment and
    a keyway leave as they are.
    """
    outcome = diagnose(whirls)
    measured = outcome.whirls

    def causes_of(own: Outcome) -> list[Cause]:
        return orbit_causes(measured, own.estimate, own.per_force, has_baseline)

    causes = causes_of(outcome)
    odd = whirls.only(~np.isin(whirls.orders, EVEN_ORDERS))
    of_odd = measured.misfit(0.0, measured.is_harmonic & ~np.isin(whirls.orders, EVEN_ORDERS))
    odd_orders_show = of_odd > 2 * odd.count(odd.is_harmonic) + CRACK_PRICE
    if outcome.judgement.fit == "poor" and odd_orders_show:
        second = diagnose(odd)
        if (second.judgement.verdict, second.judgement.fit) == ("cracked", "good"):
            causes = causes_of(second)
            outcome = replace(second, warnings=[EVEN_ORDERS_LEFT_OUT, *second.warnings])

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
