"""Whether the bearings, seals, pedestals and couplings of a case fit its shaft and each other."""

import math

from fesolve.errors import InputError
from fesolve.geometry import profile_of, section_at
from fesolve.parts.journal import Journal
from fesolve.parts.rolling import Rolling
from fesolve.parts.seal import Seal
from fesolve.parts.support import Pedestal
from fesolve.parts.tables import CaseTables
from fesolve.parts.units import mm

# A thin film's clearance is at most this part of its diameter.
WIDEST_CLEARANCE = 0.05
NARROWEST_FILM = 1e-3  # a film's length, as a part of its diameter
LONGEST_FILM = 10.0
WIDEST_PITCH = 2.0  # of a rolling bearing's inner race, in bores


def check_attachments(case: CaseTables) -> None:
    """Raise InputError for the first bearing, seal, pedestal or coupling that does not fit."""
    for index, support in enumerate(case.support):
        if isinstance(support, Journal):
            _check_film(case, support, "width", f"support.{index}")
        elif isinstance(support, Rolling):
            _check_elements_fit(case, support, f"support.{index}")
    for index, seal in enumerate(case.seal):
        if seal.is_computed:
            _check_film(case, seal, "length", f"seal.{index}")
    _check_shared_pedestals(case)
    _check_couplings(case)


def _check_elements_fit(case: CaseTables, bearing: Rolling, place: str) -> None:
    """Refuse more elements than the largest ring that is usual on this bore could hold."""
    bore = 2 * profile_of(case).outer_radius(bearing.position)
    pitch = WIDEST_PITCH * bore + bearing.element_diameter
    most = math.floor(math.pi * pitch / bearing.element_diameter)
    if bearing.elements > most:
        raise InputError(
            f"{bearing.elements} elements of {mm(bearing.element_diameter)} do not fit round a bore "
            f"of {mm(bore)}. Give at most {most}.",
            f"{place}.elements",
        )


def _check_film(case: CaseTables, part: Journal | Seal, length_key: str, place: str) -> None:
    """Refuse a journal bearing or a seal whose clearance or length is out of all proportion."""
    shaft = 2 * section_at(case, part.position).outer
    diameter = part.diameter or shaft
    clearance = part.clearance or 0.0
    if clearance > WIDEST_CLEARANCE * diameter:
        raise InputError(
            f"{mm(clearance)} is too wide for a thin film on a diameter of {mm(diameter)}. The limit is "
            f"{mm(WIDEST_CLEARANCE * diameter)}; a bare number is in metres.",
            f"{place}.clearance",
        )
    length = getattr(part, length_key)
    if not NARROWEST_FILM * diameter <= length <= LONGEST_FILM * diameter:
        raise InputError(
            f"{mm(length)} is out of range on a diameter of {mm(diameter)}. Give "
            f"{mm(NARROWEST_FILM * diameter)} to {mm(LONGEST_FILM * diameter)}.",
            f"{place}.{length_key}",
        )


def _check_shared_pedestals(case: CaseTables) -> None:
    """Require pedestals of one name to have the same values."""
    first_of_name: dict[str, tuple[int, Pedestal]] = {}
    for index, support in enumerate(case.support):
        if support.pedestal and support.pedestal.name:
            name = support.pedestal.name
            first, pedestal = first_of_name.setdefault(name, (index, support.pedestal))
            if pedestal != support.pedestal:
                raise InputError(
                    f"has the name {name!r}, like that of support.{first}, but other values. Give "
                    "the same values to share it, or another name.",
                    f"support.{index}.pedestal",
                )


def _check_couplings(case: CaseTables) -> None:
    """Refuse a coupling that does nothing, and a crack that is on neither side of one."""
    for index, coupling in enumerate(case.coupling):
        if not (any(coupling.compliances) or coupling.as_discs(case.length)):
            raise InputError(
                "has neither an inertia nor a stiffness. Give one, such as 'mass' or "
                "'bending_stiffness'.",
                f"coupling.{index}",
            )
        for number, crack in case.open_cracks.items():
            if coupling.is_joint(case.length) and crack.position == coupling.position:
                raise InputError(
                    f"is in coupling.{index}. Move it to one side.", f"crack.{number}.position"
                )
