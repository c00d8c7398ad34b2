"""MANFIS: one adaptive neuro-fuzzy network for each output (Yadao 2016, eqs. 7.1 to 7.8).

    y = Σₖ w̄ₖ (pₖ·x + rₖ),    w̄ₖ = wₖ / Σ w,    wₖ = Πᵢ 1 / (1 + |(xᵢ − cₖᵢ) / aₖᵢ|^(2 bₖᵢ))

Rule k has the strength wₖ and answers pₖ·x + rₖ. For each input xᵢ it has a bell-shaped set with
the centre c, the half-width a and the steepness b. A network's sets are one array
(3, rules, inputs), of log a, log b and c.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from fesolve.arrays import Array
from fesolve.diagnosis.learners.base import Learner, cluster_centres, ridge, spacing, with_bias

RIDGE = 1e-2
MOMENTUM = 0.5
LONGEST_STEP = 0.03  # in log a and log b, and in c as a part of the typical width
HELD_OUT_ONE_IN = 6


def bell_strengths(X: Array, sets: Array) -> tuple[Array, Array]:
    """The normalised strengths w̄ of the rules, and how the strengths depend on the sets.

    With u = b log((x − c)²/a²), a membership is log μ = −log(1 + eᵘ), and d log μ/du = −(1 − μ).

    Returns:
        w̄ as (samples, rules), and d log w / d sets as (3, samples, rules, inputs).
    """
    log_widths, log_steepness, centres = sets
    a = np.exp(log_widths)
    b = np.exp(log_steepness)
    offset = X[:, None] - centres
    u = b * np.log((offset / a) ** 2 + 1e-12)
    log_memberships = -np.logaddexp(0, u)  # −log(1 + eᵘ), without overflow
    outside = np.exp(u + log_memberships)  # 1 − μ

    by_log_width = 2 * b * outside
    by_log_steepness = -u * outside
    by_centre = 2 * b * outside * offset / (offset**2 + 1e-12 * a**2)
    strengths = softmax(log_memberships.sum(axis=2), axis=1)
    return strengths, np.array([by_log_width, by_log_steepness, by_centre])


@dataclass(frozen=True, eq=False)
class _Network:
    """One output's `sets`, its `linear` coefficients (rules, inputs + 1), and its held-out `error`."""

    sets: Array
    linear: Array
    error: float


class Manfis(Learner):
    """First-order Sugeno networks. Least squares for p and r alternates with a step of the sets.

    Args:
        rules: How many rules each network has, at most. They start at the centres of k-means.
        epochs: How many steps the sets take. The epoch that is best on held-out samples is kept.
        random_state: The seed of k-means and of the choice of held-out samples.
    """

    def __init__(self, rules: int = 60, epochs: int = 12, random_state: int = 0) -> None:
        self.rules = rules
        self.epochs = epochs
        self.random_state = random_state

    def _fit(self, X: Array, Y: Array) -> None:
        samples, inputs = X.shape
        affordable_rules = samples // (2 * (inputs + 1))  # two samples for each coefficient
        centres = cluster_centres(X, min(self.rules, affordable_rules), self.random_state)
        log_widths = np.full_like(centres, np.log(np.median(spacing(centres))))
        first_sets = np.array([log_widths, np.zeros_like(centres), centres])

        shuffled = np.random.default_rng(self.random_state).permutation(samples)
        is_held_out = shuffled < samples // HELD_OUT_ONE_IN
        networks = [self._train(X, y, first_sets, is_held_out) for y in Y.T]
        self.sets_ = np.array([network.sets for network in networks])
        self.linear_ = np.array([network.linear for network in networks])

    def _train(self, X: Array, y: Array, sets: Array, is_held_out: Array) -> _Network:
        """The network for one output `y`."""
        networks = []
        velocity = np.zeros_like(sets)
        for _ in range(self.epochs + 1):
            strengths, slopes = bell_strengths(X, sets)
            linear = _linear_coefficients(X[~is_held_out], y[~is_held_out], strengths[~is_held_out])
            by_rule = with_bias(X) @ linear.T
            output = (strengths * by_rule).sum(axis=1)
            errors = output - y
            networks.append(_Network(sets, linear, np.abs(errors[is_held_out]).sum()))

            # For E = ½ Σ error², dE / d log wₖ = error w̄ₖ (rule k's output − the output).
            training_errors = np.where(is_held_out, 0, errors)
            by_log_strength = training_errors[:, None] * strengths * (by_rule - output[:, None])
            # The chain rule, summed over the samples n, for each parameter p, rule r and input i.
            velocity = MOMENTUM * velocity + np.einsum("nr,pnri->pri", by_log_strength, slopes)
            sets = sets - _bounded_step(velocity, sets)
        return min(networks, key=lambda network: network.error)

    def _predict(self, X: Array) -> Array:
        outputs = []
        for sets, linear in zip(self.sets_, self.linear_):
            strengths, _ = bell_strengths(X, sets)
            by_rule = with_bias(X) @ linear.T
            outputs.append((strengths * by_rule).sum(axis=1))
        return np.column_stack(outputs)


def _linear_coefficients(X: Array, y: Array, strengths: Array) -> Array:
    """Each rule's p and r as (rules, inputs + 1). With the sets held, y is linear in them."""
    samples, rules = strengths.shape
    terms = strengths[:, :, None] * with_bias(X)[:, None, :]
    return ridge(terms.reshape(samples, -1), y, RIDGE).reshape(rules, -1)


def _bounded_step(gradient: Array, sets: Array) -> Array:
    """A step along the gradient in which no parameter moves by more than `LONGEST_STEP`."""
    typical_gradient = np.abs(gradient).mean(axis=(1, 2), keepdims=True) + 1e-30
    log_widths, _, _ = sets
    units = np.array([1, 1, np.exp(log_widths.mean())])
    return LONGEST_STEP * np.tanh(gradient / typical_gradient) * units[:, None, None]
