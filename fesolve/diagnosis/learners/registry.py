"""The learners that `--method` chooses among."""

from sklearn.base import clone

from fesolve.diagnosis.learners.base import Learner
from fesolve.diagnosis.learners.fuzzy import Mamdani, Sugeno
from fesolve.diagnosis.learners.manfis import Manfis
from fesolve.diagnosis.learners.networks import BackPropagation, RadialBasis
from fesolve.diagnosis.learners.rule_base import RuleBase
from fesolve.diagnosis.learners.stack import Stack
from fesolve.errors import choose

LEARNERS: dict[str, Learner] = {
    "mamdani": Mamdani("gaussian"),
    "mamdani-triangular": Mamdani("triangular"),
    "mamdani-trapezoidal": Mamdani("trapezoidal"),
    "sugeno": Sugeno("gaussian"),
    "sugeno-triangular": Sugeno("triangular"),
    "sugeno-trapezoidal": Sugeno("trapezoidal"),
    "bpnn": BackPropagation(),
    "rbfnn": RadialBasis(),
    "manfis": Manfis(),
    "rule-base": RuleBase(),
    "hybrid-fuzzy": Stack(Mamdani(), Sugeno()),
    "hybrid-bpnn-rbfnn": Stack(BackPropagation(), RadialBasis()),
    "hybrid-fuzzy-rule-base": Stack(Mamdani(), RuleBase()),
}


def learner(name: str) -> Learner:
    """Make one of the learners of Yadao 2016, untrained, to use on any data.

    Args:
        name: "mamdani" or "sugeno", which have Gaussian sets, or either with "-triangular" or
            "-trapezoidal"; "bpnn", "rbfnn", "manfis" or "rule-base"; or "hybrid-fuzzy",
            "hybrid-bpnn-rbfnn" or "hybrid-fuzzy-rule-base".

    Returns:
        A scikit-learn regressor of any number of inputs and outputs, in any units. Its inputs
        should be of comparable sizes. `get_params` lists its settings and `set_params` changes them.

    Raises:
        InputError: If no learner has that name.

    Example:
        >>> import fesolve
        >>> model = fesolve.learner("rule-base").set_params(neighbours=2)
        >>> model = model.fit([[0.0], [1.0], [2.0]], [0.0, 10.0, 20.0])
        >>> model.predict([[1.25]]).round(1).tolist()
        [12.5]
    """
    return clone(LEARNERS[choose(name, LEARNERS, "method")])
