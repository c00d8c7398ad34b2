"""All that acts on one section of the shaft, in one list: supports, seals and driven ends."""

from dataclasses import dataclass

from fesolve.parts.support import Pedestal, Support, Tabled
from fesolve.parts.tables import CaseTables


@dataclass(frozen=True)
class Station:
    """A support, a seal, or the springs of a coupling at the shaft's end.

    Attributes:
        place: Its name in the case, such as "seal.1".
        part: Its table.
        relative_to: The z in m of the section that it is linked to, if it is not grounded.
        pedestal: The index among `pedestals` of the one that it stands on, if any.
    """

    place: str
    part: Tabled
    relative_to: float | None = None
    pedestal: int | None = None

    @property
    def is_holder(self) -> bool:
        """Whether it is a clamp or a pin."""
        return isinstance(self.part, Support) and not self.part.is_bearing


def _pedestals_by_owner(case: CaseTables) -> dict[str | int, Pedestal]:
    """Each pedestal under its name, or else under the index of its support."""
    return {
        support.pedestal.name or index: support.pedestal
        for index, support in enumerate(case.support)
        if support.pedestal
    }


def pedestals(case: CaseTables) -> list[Pedestal]:
    """The pedestals in the order of the supports. One that is shared counts once."""
    return list(_pedestals_by_owner(case).values())


def stations(case: CaseTables) -> list[Station]:
    """The supports, then the seals, then the couplings that have springs at the shaft's ends."""
    owners = list(_pedestals_by_owner(case))
    found = []
    for index, support in enumerate(case.support):
        pedestal = owners.index(support.pedestal.name or index) if support.pedestal else None
        found.append(Station(f"support.{index}", support, support.relative_to, pedestal))
    found += [Station(f"seal.{index}", seal) for index, seal in enumerate(case.seal)]
    for index, coupling in enumerate(case.coupling):
        if coupling.is_at_end(case.length) and any(coupling.compliances):
            found.append(Station(f"coupling.{index}", coupling.as_support()))
    return found
