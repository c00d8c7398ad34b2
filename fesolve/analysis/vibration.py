"""From a model to its modes and its response, sharing the factorisation between them."""

import logging
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesolve.analysis.channels import is_spinning
from fesolve.analysis.modal.matching import counterparts, whole_pairs
from fesolve.analysis.modal.modes import Modes, solve_modes
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.response.forcing import Forcing, Spinning, Standing
from fesolve.analysis.response.harmonic import Response, solve_response, weak_plane
from fesolve.analysis.response.hill import Periodic
from fesolve.arrays import Array
from fesolve.elements.liquid.impedance import Liquid
from fesolve.elements.liquid.strip import strip_liquid
from fesolve.geometry import wet_strips
from fesolve.models.protocol import Model
from fesolve.reduction.reduce import MOST_MODES, reduce
from fesolve.reduction.supported import Supported
from fesolve.reduction.system import System

log = logging.getLogger(__name__)
USUAL_MODES = 6
SPARE_MODES = 3  # so that no pair is cut in two, and a mode that changes its rank is still found


@dataclass(frozen=True, eq=False)
class Outcome:
    """What is compared between models."""

    modes: Modes
    response: Response | None = None
    intact: Modes | None = None
    dry: Modes | None = None


class Vibration:
    """The lowest `count` modes at `speed` in rad/s and, if `responds`, the harmonic response."""

    def __init__(
        self,
        model: Model,
        count: int | None,
        speed: float = 0.0,
        responds: bool = False,
        spare: int = SPARE_MODES,
    ) -> None:
        self.model, self.case, self.speed = model, model.case, speed
        self._asked, self._responds = count, responds
        self._wanted = (count or USUAL_MODES) + spare * (2 if speed else 1)
        self._spins = responds and is_spinning(self.case)
        if speed or (self._spins and not model.breathes):
            model.require_constant_coefficients()
        self._up_to = 0.0
        if responds and self.case.harmonic:
            self._up_to = self.case.harmonic.stop * (2.5 if self._spins else 1.5)

    def _say(self, step: str) -> None:
        log.log(logging.INFO if self.model.is_slow else logging.DEBUG, step)

    @cached_property
    def _supported(self) -> Supported:
        return Supported(self.case, self.model.structure(modes=self._wanted), self.speed)

    def _reduce(self, liquid: Liquid | None, acoustic: bool, start: Array | None = None) -> System:
        spinning = bool(self.speed) or (self._spins and not acoustic)
        return reduce(
            self._supported,
            self._wanted,
            liquid,
            acoustic=acoustic,
            up_to=self._up_to,
            start=start,
            loaded=self._responds,
            spinning=spinning,
        )

    def over_speeds(self) -> System:
        """The system alone, which serves every speed."""
        return self._reduce(self.model.liquid, False)

    def _solve(self, system: System) -> Modes:
        return solve_modes(system, self.speed, self.model.turning)

    @cached_property
    def modes(self) -> Modes:
        acoustic = self.model.has_cavity and not self.speed
        self._supported  # noqa: B018  A case that cannot be meshed is refused before its flow is solved.
        liquid = self.model.liquid_beside_cavity if acoustic else self.model.liquid
        self._say("Finding the modes")
        return self._solve(self._reduce(liquid, acoustic))

    @property
    def count(self) -> int:
        """As asked; by default six, or seven to complete a pair."""
        return self._asked or min(whole_pairs(self.modes, USUAL_MODES), len(self.modes.s))

    @property
    def _start(self) -> Array:
        system = self.modes.system
        return system.basis[:, system.rigid : system.rigid + system.converged + 2]

    def _counterpart(
        self, supported: Supported, liquid: Liquid | None, acoustic: bool, start: Array | None
    ) -> Modes:
        """The modes of a changed rotor, with more of them if some of ours find no match."""
        kinds, count = self.modes.kinds[: self.count], self._wanted
        for _ in range(3):
            system = reduce(
                supported,
                count,
                liquid,
                acoustic=acoustic,
                start=start,
                loaded=False,
                spinning=bool(self.speed),
            )
            others = self._solve(system)
            matches = zip(counterparts(self.modes, others), kinds)
            if system.converged < count or all(
                j is not None or kind == "acoustic" for j, kind in matches
            ):
                break
            count, start = min(count + 6, MOST_MODES), system.basis[:, system.rigid :]
        return others

    @cached_property
    def dry(self) -> Modes | None:
        if self.model.fluid_model is None:
            return None
        self._say("Finding the dry modes")
        return self._counterpart(self._supported, None, False, self._start)

    @cached_property
    def intact(self) -> Modes | None:
        """On the same mesh. Ask for it last: it frees the cracked rotor's factors."""
        if not self.case.open_cracks:
            return None
        cracked, start = self.modes.system.structure, None
        self._say("Finding the intact modes")
        structure = self.model.structure(cracked=False, modes=self._wanted)
        loan = self._supported.lend_to(structure)
        del self._supported
        if len(cracked.labels) and len(structure.labels):
            by_label = np.zeros(
                (max(cracked.labels.max(), structure.labels.max()) + 1, self._start.shape[1])
            )
            by_label[cracked.labels] = self._start
            start = by_label[structure.labels]
        acoustic = self.modes.system.pressure is not None
        supported = Supported(self.case, structure, self.speed, loan)
        return self._counterpart(supported, self.modes.system.liquid, acoustic, start)

    @cached_property
    def response(self) -> Response | None:
        if not self._responds:
            return None
        system = self.modes.system
        if self._spins and self.model.is_periodic:
            rotor = ported_rotor(self.model, self._up_to, held_open=True)
            return solve_response(Periodic(rotor), None, self.model.name)
        if self._spins and system.spin is None:
            system = self._reduce(self.model.liquid, False, self._start)
        return self._respond(self.modes, system, self.model.name)

    def _respond(self, modes: Modes, system: System, label: str) -> Response:
        forcing: Forcing = Spinning(system, self.model.turning) if self._spins else Standing(modes)
        return solve_response(forcing, weak_plane(self.modes), label)

    def fluid_models(self) -> dict[str, Outcome]:
        """The viscous result beside those without viscosity and by strip theory."""
        fluid, own = self.case.fluid, self.modes.system
        if fluid is None or self.model.fluid_model != "viscous":
            return {}
        self._say("Comparing the fluid models")
        shaken = self.response.forcing.system if self.response else own
        responds = self._responds and not (self._spins and self.model.is_periodic)
        strip = self._reduce(strip_liquid(fluid, wet_strips(self.case)), False, self._start)
        outcomes = {"viscous": Outcome(self.modes, self.response)}
        for name, (at_rest, forced) in {
            "acoustic": (replace(own, drag=None), replace(shaken, drag=None)),
            "strip": (strip, strip),
        }.items():
            modes = self._solve(at_rest)
            label = f"{self.model.name}, {name} fluid"
            outcomes[name] = Outcome(
                modes, self._respond(modes, forced, label) if responds else None
            )
        return outcomes

    def outcome(self) -> Outcome:
        return Outcome(self.modes, self.response, dry=self.dry, intact=self.intact)
