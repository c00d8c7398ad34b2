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
from fesolve.structure import Structure

log = logging.getLogger(__name__)

USUAL_MODES = 6
SPARE_MODES = 3  # so that no pair is cut in two, and a mode that changes its rank is still found
# A response is solved on the modes up to so many times its highest frequency.
STANDING_MARGIN = 1.5
SPINNING_MARGIN = 2.5  # since spin lowers the backward whirls
# The dry or the intact rotor is solved so many times at the most, each with so many more modes.
COUNTERPART_TRIES = 3
COUNTERPART_STEP = 6


@dataclass(frozen=True, eq=False)
class Outcome:
    """What is compared between models.

    Attributes:
        modes: The rotor's modes.
        response: Its harmonic response, if that was asked for.
        intact: The modes without the cracks, if it has any.
        dry: The modes without the liquid, if it is wet.
    """

    modes: Modes
    response: Response | None = None
    intact: Modes | None = None
    dry: Modes | None = None


class Vibration:
    """A model's linear vibration. Each part is solved when it is first asked for.

    Args:
        model: The rotor's model.
        count: How many of the lowest modes are wanted. None leaves it to `count`.
        speed: The spin in rad/s at which they are wanted.
        responds: Whether the response over the case's [harmonic] range is wanted too.
        spare: How many more modes to solve. At speed it is twice as many.

    Raises:
        OutOfReach: If the rotor spins, and the model cannot describe it so.
    """

    def __init__(
        self,
        model: Model,
        count: int | None,
        speed: float = 0.0,
        responds: bool = False,
        spare: int = SPARE_MODES,
    ) -> None:
        self.model = model
        self.case = model.case
        self.speed = speed
        self._asked = count
        self._wanted = (count or USUAL_MODES) + (2 * spare if speed else spare)
        self._responds = responds
        self._spins = responds and is_spinning(self.case)  # during the response
        if speed or (self._spins and not model.breathes):
            model.require_constant_coefficients()
        # The response's highest frequency, and that of the modes which it needs, in rad/s.
        self._stop = self.case.harmonic.stop if responds and self.case.harmonic else 0.0
        self._up_to = self._stop * (SPINNING_MARGIN if self._spins else STANDING_MARGIN)

    def outcome(self) -> Outcome:
        """All the parts, in the order in which they share the most work."""
        return Outcome(self.modes, self.response, dry=self.dry, intact=self.intact)

    @cached_property
    def modes(self) -> Modes:
        """The rotor's own modes, with the model's estimates of their errors."""
        supported = self._supported  # first, to refuse a bad mesh before the flow is solved
        acoustic = self.model.has_cavity and not self.speed
        liquid = self.model.liquid_beside_cavity if acoustic else self.model.liquid
        self._say("Finding the modes")
        modes = self._solve(self._reduce(supported, liquid, acoustic))
        if not len(modes.s):
            return modes
        errors = self.model.error_estimates(modes.system, modes.vectors, modes.s)
        return replace(modes, error_estimates=errors)

    @property
    def count(self) -> int:
        """How many modes to list: as asked, or by default six, or seven to complete a pair."""
        return self._asked or min(whole_pairs(self.modes, USUAL_MODES), len(self.modes.s))

    def over_speeds(self) -> System:
        """The reduced system alone, which serves every speed."""
        return self._reduce(self._supported, self.model.liquid)

    @cached_property
    def dry(self) -> Modes | None:
        """The modes without the liquid, or None if the rotor is dry."""
        if self.model.fluid_model is None:
            return None
        self._say("Finding the dry modes")
        return self._counterpart(self._supported, None, acoustic=False, start=self._start)

    @cached_property
    def intact(self) -> Modes | None:
        """The modes without the cracks, on the same mesh, or None if the rotor has none.

        Ask for it last: it takes over the cracked rotor's factors, or frees them.
        """
        if not self.case.open_cracks:
            return None
        cracked = self.modes.system
        self._say("Finding the intact modes")
        structure = self._structure(cracked=False)
        loan = self._supported.lend_to(structure)
        del self._supported
        supported = Supported(self.case, structure, self.speed, loan)
        start = supported.shut_cracks(self._start)
        if start is None:
            start = _carried_over(self._start, cracked.structure, structure)
        acoustic = cracked.pressure is not None
        return self._counterpart(supported, cracked.liquid, acoustic, start)

    @cached_property
    def response(self) -> Response | None:
        """The harmonic response, or None if it is not wanted."""
        if not self._responds:
            return None
        system = self.modes.system
        if self._is_periodic:
            rotor = ported_rotor(self.model, self._up_to, held_open=True)
            return solve_response(Periodic(rotor), None, self.model.name)
        if self._spins and system.spin is None:  # a cavity does not spin
            system = self._reduce(self._supported, self.model.liquid, start=self._start)
        return self._respond(self.modes, system, self.model.name)

    def fluid_models(self) -> dict[str, Outcome]:
        """The viscous outcome beside those without viscosity and by strip theory, by name.

        There are none unless the liquid is viscous.
        """
        fluid = self.case.fluid
        at_rest = self.modes.system
        if fluid is None or self.model.fluid_model != "viscous":
            return {}
        self._say("Comparing the fluid models")
        shaken = self.response.forcing.system if self.response else at_rest
        strips = strip_liquid(fluid, wet_strips(self.case))
        by_strips = self._reduce(self._supported, strips, start=self._start)
        return {
            "viscous": Outcome(self.modes, self.response),
            "acoustic": self._in_other_fluid(
                "acoustic", replace(at_rest, drag=None), replace(shaken, drag=None)
            ),
            "strip": self._in_other_fluid("strip", by_strips, by_strips),
        }

    def _in_other_fluid(self, name: str, at_rest: System, shaken: System) -> Outcome:
        """The modes of the system `at_rest`, and the response of the one that is `shaken`."""
        modes = self._solve(at_rest)
        if not self._responds or self._is_periodic:
            return Outcome(modes)
        return Outcome(modes, self._respond(modes, shaken, f"{self.model.name}, {name} fluid"))

    @property
    def _is_periodic(self) -> bool:
        return self._spins and self.model.is_periodic

    def _say(self, step: str) -> None:
        """Log a step, which the user sees only if the model is slow."""
        log.log(logging.INFO if self.model.is_slow else logging.DEBUG, step)

    def _structure(self, cracked: bool) -> Structure:
        """The cracked and the intact rotor are asked for alike, so that their errors cancel."""
        return self.model.structure(cracked, modes=self._wanted, up_to=self._stop)

    @cached_property
    def _supported(self) -> Supported:
        return Supported(self.case, self._structure(cracked=True), self.speed)

    def _reduce(
        self,
        supported: Supported,
        liquid: Liquid | None,
        acoustic: bool = False,
        start: Array | None = None,
    ) -> System:
        """Reduce the rotor to a few modes, for its roots and for its response.

        Args:
            supported: The structure on its supports.
            liquid: The liquid's force on the wall, if there is any.
            acoustic: Whether the liquid's pressure is solved for too, in the model's cavity.
            start: Motions of the structure, in columns, from which the eigensolver starts.
        """
        return reduce(
            supported,
            self._wanted,
            liquid,
            acoustic=acoustic,
            up_to=self._up_to,
            start=start,
            loaded=self._responds,
            spinning=bool(self.speed) or (self._spins and not acoustic),
        )

    def _solve(self, system: System) -> Modes:
        return solve_modes(system, self.speed, self.model.turning)

    def _respond(self, modes: Modes, system: System, label: str) -> Response:
        forcing: Forcing = Spinning(system, self.model.turning) if self._spins else Standing(modes)
        return solve_response(forcing, weak_plane(self.modes), label)

    @property
    def _start(self) -> Array:
        """Our undamped modes on the structure's unknowns, from which those of a like rotor start."""
        system = self.modes.system
        return system.basis[:, system.rigid : system.rigid + system.converged + 2]

    def _counterpart(
        self, supported: Supported, liquid: Liquid | None, acoustic: bool, start: Array | None
    ) -> Modes:
        """The modes of the dry or the intact rotor, with more of them if some of ours find no match.

        A mode that still has none gets no intact or dry frequency in the table.
        """
        count = self._wanted
        for _ in range(COUNTERPART_TRIES):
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
            has_no_more = system.converged < count
            if has_no_more or self._are_all_matched(others):
                break
            count = min(count + COUNTERPART_STEP, MOST_MODES)
            start = system.basis[:, system.rigid :]
        return others

    def _are_all_matched(self, others: Modes) -> bool:
        """Whether each listed mode has its counterpart. One of the liquid itself needs none."""
        matches = zip(counterparts(self.modes, others), self.modes.kinds[: self.count])
        return all(match is not None or kind == "acoustic" for match, kind in matches)


def _carried_over(motions: Array, source: Structure, target: Structure) -> Array | None:
    """Motions of one structure on the unknowns of another, if their unknowns have labels."""
    if not (len(source.labels) and len(target.labels)):
        return None
    label_count = max(source.labels.max(), target.labels.max()) + 1
    by_label = np.zeros((label_count, motions.shape[1]))
    by_label[source.labels] = motions
    return by_label[target.labels]
