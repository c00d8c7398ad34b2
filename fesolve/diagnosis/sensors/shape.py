"""The crack that is sought: the shape, angle and breathing law of the case's own, at any depth."""

import logging
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.errors import OutOfReach
from fesolve.fracture.breathing import Breathing
from fesolve.fracture.compliance import cut_compliance
from fesolve.fracture.crack_laws import crack_law
from fesolve.geometry import Section, section_at
from fesolve.geometry.cracks import Cut
from fesolve.parts.crack import Crack

log = logging.getLogger(__name__)

DEEPEST = 0.5  # a/D
DEEPEST_ALL_ROUND = 0.25  # a/D of a circumferential crack, which cuts the shaft through at 0.5
SOLVED_DEPTHS = np.array([0.25, 0.55, 1])  # in 3D, as parts of the deepest
STRAIGHT = Crack(position=0, depth=0)


def deepest_sought(model: Crack) -> float:
    """The greatest a/D that is tried for a crack like `model`."""
    return DEEPEST_ALL_ROUND if model.shape == "circumferential" else DEEPEST


@dataclass(frozen=True, eq=False)
class _Likeness:
    """How a shape's compliance c compares with a straight crack's s, at some `depths` a/D.

    Both are smooth in the depth, so three solutions in 3D give all others.

    Attributes:
        depths: Where it was solved.
        log_ratios: log(cᵢᵢ / sᵢᵢ), as (depths, 6).
        correlations: cᵢⱼ / √(cᵢᵢ cⱼⱼ), as (depths, 6, 6).
    """

    depths: Array
    log_ratios: Array
    correlations: Array

    def compliance(self, depth: float, straight: Array) -> Array:
        """The shape's 6 × 6 at the `depth` a/D, from that of a `straight` crack as deep."""
        within = np.log(np.clip(depth, self.depths[0], self.depths[-1]))
        parabola = make_interp_spline(np.log(self.depths), self.log_ratios, k=2)
        # Outside the solved depths the ratios go on along their tangent.
        log_ratios = parabola(within) + parabola(within, nu=1) * (np.log(depth) - within)
        sizes = np.sqrt(straight.diagonal() * np.exp(log_ratios))
        correlations = make_interp_spline(np.log(self.depths), self.correlations, k=1)(within)
        return correlations * np.outer(sizes, sizes)


class SoughtCrack:
    """A crack like the `model` in all but its place and depth.

    Args:
        domain: The intact rotor, and how deep its crack may be.
        model: The crack whose shape, angle and breathing law are taken.

    Attributes:
        warnings: Says so if the shape cannot be solved, and a straight crack stands for it.
    """

    def __init__(self, domain: Domain, model: Crack) -> None:
        self.domain = domain
        self.warnings: list[str] = []
        self._model = model.model_copy(update={"compliance": None})
        self._likenesses: dict[Section, _Likeness] = {}
        try:
            self.compliance(domain.stretches[0].mean(), domain.deepest)
        except OutOfReach as error:
            law = "open" if model.is_notch and model.breathing == "contact" else model.breathing
            self._model = STRAIGHT.model_copy(update={"angle": model.angle, "breathing": law})
            self.warnings.append(
                f"A straight crack is sought in place of the shape '{model.shape}', so the depth "
                f"is that of a straight crack which is as flexible. {error}"
            )

    @property
    def shape(self) -> str:
        """The name of the shape that is sought."""
        return self._model.shape

    @property
    def angle(self) -> float:
        """The direction of its mouth when the shaft's angle is 0, in rad."""
        return self._model.angle

    @property
    def is_always_open(self) -> bool:
        """Whether its jump is linear in the loads."""
        law = self._model.breathing
        return law == "open" or (law == "contact" and self._model.is_notch)

    def compliance(self, z: float, depth: float) -> Array:
        """Its open 6 × 6 in SI and its own axes, at z in m and the `depth` a/D."""
        section = section_at(self.domain.case, z)
        source = self.domain.case.beam.crack_compliance
        is_straight = self.shape == "straight" and not self._model.slant
        if is_straight or source != "solid":  # neither needs a solution in 3D
            return _compliance(self._model, section, depth, source)
        if section not in self._likenesses:
            self._likenesses[section] = self._solve_likeness(section)
        return self._likenesses[section].compliance(depth, _compliance(STRAIGHT, section, depth))

    def law(self, z: float, depth: float) -> Breathing:
        """Its breathing law at z in m and the `depth` a/D."""
        size = {"position": z, "depth": depth * self.domain.diameter(z)}
        case = self.domain.case.model_copy(update={"crack": (self._model.model_copy(update=size),)})
        return crack_law(case, 0, compliance=self.compliance(z, depth))

    def _solve_likeness(self, section: Section) -> _Likeness:
        log.info("Finding the compliance of the shape '%s' at three depths", self.shape)
        depths = self.domain.deepest * SOLVED_DEPTHS
        log_ratios = []
        correlations = []
        for depth in depths:
            own = _compliance(self._model, section, depth)
            straight = _compliance(STRAIGHT, section, depth)
            sizes = np.sqrt(own.diagonal())
            log_ratios.append(np.log(own.diagonal() / straight.diagonal()))
            correlations.append(own / np.outer(sizes, sizes))
        return _Likeness(depths, np.array(log_ratios), np.array(correlations))


def _compliance(model: Crack, section: Section, depth: float, source: str = "solid") -> Array:
    """The compliance of a crack like `model`, at the `depth` a/D in a section."""
    crack = model.model_copy(update={"depth": depth * 2 * section.outer})
    return cut_compliance(Cut(crack, section), source)
