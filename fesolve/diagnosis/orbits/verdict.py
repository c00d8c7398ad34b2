"""Whether a running machine's harmonics are a crack's.

Only the orders above 1 count, since a bow and unbalance can make any 1X. Three accounts of them are
compared by their χ²: noise alone, the fitted crack, and runout that is the same at all speeds.
"""

from dataclasses import dataclass

from fesolve.diagnosis.orbits.estimate import Estimate
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.diagnosis.statistics import is_poor_fit
from fesolve.results.diagnosis import FitQuality, Verdict

CRACK_PRICE = 30.0  # the fall in χ² that a crack must earn
POOR_MISFIT = 10.0  # χ² for each value, which is a misfit of about 3 %
# Losses of stiffness, as parts of it.
SMALLEST_LOSS = 2e-4  # any less is no crack
LARGEST_LOSS = 0.7  # and neither is any more
BLIND_LOSS = 0.03  # noise that could hide this much forbids the verdict "intact"
SURE_ERRORS = 5  # the standard errors by which a loss must stand out


@dataclass(frozen=True, eq=False)
class OrbitJudgement:
    """The `verdict` on an estimate, with its χ², its degrees of freedom and the `warnings`."""

    verdict: Verdict
    fit: FitQuality
    chi_squared: float
    degrees_of_freedom: int
    warnings: list[str]


@dataclass(frozen=True)
class _Harmonics:
    """The `count` of real values above 1X, and their χ² under each account."""

    count: int
    as_noise: float
    as_crack: float
    as_runout: float

    @classmethod
    def of(cls, whirls: Whirls, estimate: Estimate) -> "_Harmonics":
        where = whirls.is_harmonic
        return cls(
            count=max(whirls.count(where), 1),
            as_noise=whirls.misfit(0.0, where),
            as_crack=whirls.misfit(estimate.rotor.predicted, where),
            as_runout=whirls.misfit(whirls.runout(), where),
        )

    @property
    def stand_out(self) -> bool:
        """Whether there are lines at all. Noise alone gives a χ² of about `count`."""
        return self.as_noise > 2 * self.count + CRACK_PRICE

    @property
    def crack_earns_price(self) -> bool:
        """Whether the crack lowers χ² enough. The price grows with the misfit that it leaves."""
        return self.as_noise - self.as_crack > CRACK_PRICE * max(1, self.as_crack / self.count)

    @property
    def crack_explains_most(self) -> bool:
        """Whether the crack removes over half of the χ² that noise does not account for."""
        return self.as_crack - self.count < 0.5 * (self.as_noise - self.count)

    @property
    def look_like_runout(self) -> bool:
        """Whether runout fits well, and clearly better than the crack."""
        is_better = self.as_runout + CRACK_PRICE < self.as_crack
        return is_better and self.as_runout < POOR_MISFIT * self.count


def judge_orbits(
    whirls: Whirls, estimate: Estimate, stiffness: float, unknowns: int, has_baseline: bool
) -> OrbitJudgement:
    """Weigh a fitted crack.

    Args:
        whirls: What was measured, less any baseline.
        estimate: The crack that fits best.
        stiffness: The intact rotor's at the probe, in N/m.
        unknowns: How many degrees of freedom the fit has used.
        has_baseline: Whether the healthy machine's harmonics have been taken away.
    """
    misfit = estimate.rotor.misfit
    freedom = max(whirls.count() - unknowns, 1)
    is_poor = is_poor_fit(misfit, freedom)
    is_far_off = misfit > POOR_MISFIT * freedom
    is_only_2x = estimate.law == "open" and not has_baseline
    harmonics = _Harmonics.of(whirls, estimate)
    verdict, warnings = _verdict(harmonics, estimate, stiffness, is_far_off and is_only_2x)

    if verdict == "cracked" and is_only_2x:
        verdict = "undetermined"
        warnings.append(
            "The evidence is a 2X line alone, which misalignment or an unround shaft also "
            "makes. Give --baseline."
        )
    if is_poor:
        warnings.append(
            f"The fit is poor: χ² is {misfit:.3g} for {freedom} degrees of freedom. "
            "See the causes, and check the probes' --angles and the rotor's values, which "
            "`calibrate` can fit. A rotor of one mass cannot stand for unequal bearings."
        )
    return OrbitJudgement(verdict, "poor" if is_poor else "good", misfit, freedom, warnings)


def _verdict(
    harmonics: _Harmonics, estimate: Estimate, stiffness: float, is_poor_2x: bool
) -> tuple[Verdict, list[str]]:
    """The verdict, and the reason if it is undetermined."""
    loss = estimate.loss.value / stiffness
    if harmonics.crack_earns_price and loss > SMALLEST_LOSS:
        objection = _against_crack(harmonics, loss, is_poor_2x)
        if objection:
            return "undetermined", [objection]
        if harmonics.crack_explains_most:
            return "cracked", []
    objection = _against_intact(harmonics, loss, estimate.loss.error / stiffness)
    if objection:
        return "undetermined", [objection]
    return "intact", []


def _against_crack(harmonics: _Harmonics, loss: float, is_poor_2x: bool) -> str | None:
    """Why a crack that earns its price, with that relative `loss`, is still not believed."""
    if harmonics.look_like_runout:
        return (
            "The harmonics do not change with speed, as runout under the probes would not. Give "
            "--slow-roll or --baseline."
        )
    if loss > LARGEST_LOSS:
        return (
            f"No crack takes {loss:.0%} of the stiffness. Check the probes' unit and the rotor's "
            "values."
        )
    if is_poor_2x:
        return (
            "There is a 2X line alone, and a crack fits it poorly. Misalignment is likelier; give "
            "--baseline."
        )
    return None


def _against_intact(harmonics: _Harmonics, loss: float, loss_error: float) -> str | None:
    """Why a shaft in which no crack is found, given the relative `loss`, is still not cleared."""
    are_unexplained = harmonics.as_crack > 0.5 * harmonics.as_noise
    if harmonics.stand_out and (loss > SMALLEST_LOSS or are_unexplained):
        return (
            "There are harmonics that a crack does not explain. Check the rotor's values and "
            "--spin. For runout, give --slow-roll or --baseline."
        )
    if not SURE_ERRORS * loss_error < BLIND_LOSS:
        return (
            f"No crack shows, but the noise could hide a loss of {BLIND_LOSS:.0%}. Record longer, "
            "or nearer half the critical speed."
        )
    return None
