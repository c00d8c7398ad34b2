"""The fillets and grooves of a case, each as the rings of shaft that it reshapes."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from fesolve.errors import InputError
from fesolve.geometry.discs import rings_outside
from fesolve.geometry.fillets import Shoulder, fillet_ring, shoulder_of, shoulders
from fesolve.geometry.fits import seats_of
from fesolve.geometry.grooves import groove_rings
from fesolve.geometry.rings import Ring, merged, split
from fesolve.parts.tables import CaseTables
from fesolve.parts.turned import Fillet, Groove
from fesolve.parts.units import mm

HUB_CLEARANCE = 0.25  # between a fillet and a hub that is pushed over it, as a part of its radius


@dataclass(frozen=True)
class Notch:
    """A fillet or a groove in its place. Lengths are in m.

    Attributes:
        name: Its place in the case, such as "fillet.0".
        position: The z of the fillet's shoulder, or of the groove's middle.
        root_radius: That of its arcs. 0 for a sharp groove.
        least_z: The z of its least section: a fillet's toe, or a groove's middle.
        rings: The shaft along it, in order.
    """

    name: str
    position: float
    root_radius: float
    least_z: float
    rings: tuple[Ring, ...]

    @property
    def span(self) -> tuple[float, float]:
        """Its first and last z."""
        return self.rings[0].z0, self.rings[-1].z1

    @property
    def is_fillet(self) -> bool:
        """Whether it is a fillet, and not a groove."""
        return self.name.startswith("fillet")


def find_notches(case: CaseTables, segments: list[Ring]) -> tuple[Notch, ...]:
    """Place the fillets, and then the grooves, on a shaft of plain `segments`.

    Raises:
        InputError: If one has no place there, or runs into another or under an integral disc.
    """
    if not (case.fillet or case.groove):
        return ()
    shaft = merged(segments)
    integral = {
        name: rings_outside(disc, shaft)
        for name, disc in zip(case.disc_names, case.discs)
        if disc.is_integral
    }
    faces = shoulders(shaft, list(itertools.chain(*integral.values())))

    notches = []
    for index, fillet in enumerate(case.fillet):
        notches.append(_placed_fillet(f"fillet.{index}", fillet, shaft, faces))
    for index, groove in enumerate(case.groove):
        notches.append(_placed_groove(f"groove.{index}", groove, shaft))

    for notch in notches:
        _check_is_clear(notch, notches, shaft, integral)
    return tuple(notches)


def _placed_fillet(name: str, fillet: Fillet, shaft: list[Ring], faces: list[Shoulder]) -> Notch:
    shoulder = shoulder_of(fillet, faces, name)
    ring = fillet_ring(shaft, shoulder, fillet.radius, name)
    toe = ring.z1 if shoulder.facing > 0 else ring.z0
    return Notch(name, shoulder.z, fillet.radius, least_z=toe, rings=(ring,))


def _placed_groove(name: str, groove: Groove, shaft: list[Ring]) -> Notch:
    rings = tuple(groove_rings(shaft, groove, name))
    return Notch(name, groove.position, groove.root_radius, least_z=groove.position, rings=rings)


def _check_is_clear(
    notch: Notch, notches: list[Notch], shaft: list[Ring], integral: dict[str, list[Ring]]
) -> None:
    """Refuse a notch that shares a length with an earlier one, or with an integral disc's hub."""
    first, last = notch.span
    where = f"reaches from {mm(first)} to {mm(last)}"
    for other in notches[: notches.index(notch)]:
        if other.span[0] < last and first < other.span[1]:
            raise InputError(
                f"{where} and runs into {other.name}. Move one, or make it smaller.", notch.name
            )
    for name, rings in integral.items():
        if any(seat.hub.z0 < last and first < seat.hub.z1 for seat in seats_of(shaft, rings)):
            raise InputError(
                f"{where}, inside {name}, which is of one piece with the shaft. Move it, or give "
                f"{name} a shrunk or a loose fit.",
                notch.name,
            )


def with_notches(segments: list[Ring], notches: Iterable[Notch]) -> list[Ring]:
    """Give the shaft's rings with its fillets and grooves."""
    return _replaced(segments, [ring for notch in notches for ring in notch.rings])


def clear_of_fillets(segments: list[Ring], notches: Iterable[Notch]) -> list[Ring]:
    """Give the rings that a hub must clear: the segments, and a cylinder over each fillet."""
    reliefs = []
    for notch in notches:
        if notch.is_fillet:
            (ring,) = notch.rings
            radius = max(ring.outer) + HUB_CLEARANCE * notch.root_radius
            reliefs.append(replace(ring, outer=(radius, radius), outer_arc=0.0))
    return _replaced(segments, reliefs)


def _replaced(row: list[Ring], new: Sequence[Ring]) -> list[Ring]:
    """A `row` of rings, with some `new` ones in place of the lengths that they take."""
    if not new:
        return row
    pieces = split(row, [z for ring in new for z in (ring.z0, ring.z1)])
    kept = [old for old in pieces if not any(ring.z0 <= old.z0 < ring.z1 for ring in new)]
    return sorted([*kept, *new], key=lambda ring: ring.z0)
