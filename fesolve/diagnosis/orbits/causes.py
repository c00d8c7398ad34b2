"""Weighing a crack against what else gives a running shaft harmonics.

Only the orders above 1 count, since a bow and unbalance can make any 1X. Each rival is a linear fit:

    misalignment     forces that are the same at all speeds, at ±2X and perhaps ±4X
    unequal planes   such a force at +2X alone, which is the weight on a shaft with a keyway or flat
    runout           a reading that is the same at all speeds, at any order
"""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.causes import CRACK, NO_CHANGE, Account, weigh
from fesolve.diagnosis.orbits.estimate import Estimate
from fesolve.diagnosis.orbits.verdict import CRACK_PRICE
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.results.diagnosis import Cause

MISALIGNMENT = "misalignment"
UNEQUAL_PLANES = "unequal planes"
RUNOUT = "runout"
BOW = "bow"
EVEN_ORDERS = (-4, -2, 2, 4)
ORDER_PRICE = 6.0  # χ² for each order after the first, whose size and phase are fitted
KEYWAY_ADVANTAGE = 1.0  # in χ², since a keyway is more common than a crack that never shuts
SURE_ERRORS = 4  # by which a bow must stand out
LEAST_PROBABILITY = 0.02  # of a cause that is worth a measurement

CHECKS = {
    MISALIGNMENT: "record at a third of the first critical speed, where a breathing crack's 3X "
    "resonates and misalignment has none; or check the coupling's alignment",
    UNEQUAL_PLANES: "record at a third of the first critical speed, where a breathing crack's 3X "
    "resonates and a keyway has none; or give a --baseline, since a keyway does not change",
    RUNOUT: "record a slow roll, which shows runout alone",
}
USUAL_CHECK = "record at half the first critical speed, where a crack's 2X resonates"


@dataclass(frozen=True, eq=False)
class _Rival:
    """A cause, as the whirls that each of its unknowns makes: `columns` (unknowns, speeds, orders)."""

    kind: str
    columns: Array
    price: float


def orbit_causes(
    whirls: Whirls, estimate: Estimate, per_force: list[Array], has_baseline: bool
) -> list[Cause]:
    """The crack and its rivals, alone and together with it. The likeliest comes first.

    Args:
        whirls: What was measured, less any baseline.
        estimate: The crack that fits best.
        per_force: For each place at which a rival may act, the whirls per unit of a load that turns
            at each order, as (speeds, orders).
        has_baseline: Whether the healthy machine's harmonics have been taken away. A keyway's have
            then gone too.
    """
    harmonics = whirls.only(whirls.is_harmonic)
    of_crack = estimate.rotor.predicted
    size = f"{estimate.law}, with a loss of {estimate.loss.value:.3g} N/m"
    crack_price = CRACK_PRICE if estimate.loss.value > 0 else np.inf
    # Each suspect is a kind, the whirls that it makes, and its price.
    suspects = [(CRACK, of_crack, crack_price)]
    if not has_baseline:
        # A keyway at the crack's place makes the same 2X, and is the very same as an open crack.
        is_shared = (np.abs(whirls.orders) == 2) | (estimate.law == "open")
        suspects.append((UNEQUAL_PLANES, of_crack * is_shared, crack_price - KEYWAY_ADVANTAGE))

    accounts = [_without_harmonics(harmonics, estimate)]
    for kind, predicted, price in suspects:
        accounts.append(Account.of(kind, kind, size, harmonics.misfit(predicted), price))
    for rival in _rivals(harmonics, per_force, has_baseline):
        alone = harmonics.solve(rival.columns)
        largest = np.abs(np.tensordot(alone.multiples, rival.columns, axes=1)).max()
        detail = f"up to {1e6 * largest:.3g} µm"
        accounts.append(Account.of(rival.kind, rival.kind, detail, alone.misfit, rival.price))
        for kind, predicted, price in suspects:
            both = harmonics.solve(rival.columns, known=predicted).misfit
            name = kind if kind == rival.kind else f"{kind} and {rival.kind}"
            accounts.append(Account.of(kind, name, size, both, price + rival.price))

    least = min(account.cause.chi_squared for account in accounts)
    return weigh(accounts, widen=max(1.0, least / max(harmonics.count(), 1)))


def _without_harmonics(harmonics: Whirls, estimate: Estimate) -> Account:
    """The account of the harmonics as noise: a bow if the 1X shows one, or else nothing."""
    bow = estimate.rotor.bow
    misfit = harmonics.misfit(0.0)
    if bow and abs(bow.value) > SURE_ERRORS * bow.error:
        return Account.of(BOW, BOW, f"{1e6 * abs(bow.value):.3g} µm", misfit, 0.0)
    return Account.of(NO_CHANGE, "unbalance alone", "", misfit, 0.0)


def _rivals(whirls: Whirls, per_force: list[Array], has_baseline: bool) -> list[_Rival]:
    def rival(kind: str, per_unit: Array, orders: tuple[int, ...]) -> _Rival:
        each = [np.where(whirls.orders == order, per_unit, 0j) for order in orders]
        columns = np.array([part * column for column in each for part in (1, 1j)])
        return _Rival(kind, columns, CRACK_PRICE + ORDER_PRICE * (len(orders) - 1))

    rivals = []
    for per_unit in per_force:
        rivals += [rival(MISALIGNMENT, per_unit, own) for own in ((-2, 2), EVEN_ORDERS)]
        if not has_baseline:
            rivals.append(rival(UNEQUAL_PLANES, per_unit, (2,)))
    if whirls.slow_roll is None:
        everywhere = np.ones(whirls.values.shape)
        harmonics = whirls.orders[whirls.is_harmonic]
        for highest in np.unique(np.abs(harmonics)):
            rivals.append(rival(RUNOUT, everywhere, tuple(harmonics[np.abs(harmonics) <= highest])))
    return rivals


def next_measurement(causes: list[Cause]) -> str | None:
    """What would best tell the two likeliest causes apart. None if the first is beyond doubt."""
    leader, second = causes[:2]
    if second.probability < LEAST_PROBABILITY:
        return None
    named = [kind for cause in (leader, second) for kind in CHECKS if kind in cause.cause]
    check = CHECKS[named[0]] if named else USUAL_CHECK
    if CRACK not in (leader.kind, second.kind) and RUNOUT not in named:
        check = "check the coupling's alignment, or record with the coupling undone"
    return f"To tell {leader.cause} from {second.cause}, {check}."
