"""What else than a crack could have changed a rotor's frequencies."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.frequencies.changes import (
    BENDING,
    BOTH,
    TWISTING,
    Change,
    Changes,
    X,
    Y,
    all_alike,
    combined,
    common_factor,
)
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.search.answer import PLAIN_VIEW
from fesolve.geometry.inertia import rotor_body
from fesolve.parts.units import mm

# The fall in χ² that a rival must earn, beside 11.5 for a crack with its place and depth.
RIVAL_PRICE = 7.0  # with one unknown
UNKNOWN_PRICE = 3.0  # for each further one
# How large a change is expected to be: a standard deviation of its amount.
WARMING_SPREAD = 0.03  # ln E, which is 100 K in steel
BEARING_SPREAD = 0.5  # ln k
LOOSENING_SPREAD = 2.0  # diameters of shaft
INERTIA_SPREAD = 0.1  # ln m, of a disc or of the liquid
MASS_SPREAD = 0.03  # of the rotor's mass
FIRST_AMOUNT = 0.02  # of the spread. At 0 an equal pair has no derivative.
MASS_PLACES = 41
MOST_BEARINGS = 6  # that are also fitted all at once


@dataclass(frozen=True, eq=False)
class Rival:
    """One cause other than a crack.

    Attributes:
        kind: As `Cause.kind` has it.
        name: As `Cause.cause` has it.
        changes: What it does to the rotor.
        spreads: The standard deviation that each one's amount is expected to have.
        start: The amounts from which a fit starts.
        least: The lowest that each can be.
        describe: Puts amounts into words.
    """

    kind: str
    name: str
    changes: list[Change]
    spreads: Array
    start: Array
    least: Array
    describe: Callable[[Array], str]

    @property
    def price(self) -> float:
        """The fall in χ² that it must earn."""
        return RIVAL_PRICE + UNKNOWN_PRICE * (len(self.changes) - 1)

    def joined(self, other: "Rival") -> "Rival":
        """This rival and the `other` at once."""
        own = len(self.changes)
        return Rival(
            kind=self.kind,
            name=f"{self.name} and {other.name}",
            changes=self.changes + other.changes,
            spreads=np.append(self.spreads, other.spreads),
            start=np.append(self.start, other.start),
            least=np.append(self.least, other.least),
            describe=lambda amounts: (
                f"{self.describe(amounts[:own])}; {other.describe(amounts[own:])}"
            ),
        )


def _rival(
    kind: str, name: str, changes: list[Change], spread: float, describe: Callable[[Array], str]
) -> Rival:
    """A rival whose amounts may have either sign, and start below 0."""
    spreads = np.full(len(changes), spread)
    least = np.full(len(changes), -np.inf)
    return Rival(kind, name, changes, spreads, -FIRST_AMOUNT * spreads, least, describe)


def _factors(what: str, decimals: int = 0) -> Callable[[Array], str]:
    """Describes amounts that are the logarithms of factors on `what`."""
    return lambda amounts: (
        f"{what} " + ", ".join(f"{own:+.{decimals}%}" for own in np.expm1(amounts))
    )


def rivals_of(evidence: Shifts) -> list[Rival]:
    """All the rivals that the evidence's rotor can have. Some share a name."""
    changes = evidence.tuning.changes
    return [
        *temperatures(changes),
        *_bearings(changes),
        *_all_bearings(changes),
        *_loosenings(changes),
        *_masses(changes, evidence),
    ]


def temperatures(changes: Changes) -> list[Rival]:
    """The shaft's modulus alone; and all frequencies alike, if bearings make that differ."""
    name = "temperature"
    found = [_rival(name, name, [changes.modulus()], WARMING_SPREAD, _factors("modulus", 1))]
    if changes.springs:
        describe = _factors("all frequencies", 2)
        found.append(_rival(name, name, [common_factor()], WARMING_SPREAD / 2, describe))
    return found


def _bearings(changes: Changes) -> list[Rival]:
    """Each bearing in each direction, in both alike, and in both unequally."""
    twin = changes.twin
    found = []
    for index in changes.springs:
        bearing = twin.system.bearings[index]
        what = "seal" if bearing.station.place.startswith("seal") else "bearing"
        name = f"{what} at {mm(bearing.position)}"
        if bearing.station.pedestal is not None:
            for axes in (BOTH, *_directions(twin)):
                under = changes.pedestal(bearing.station.pedestal, axes)
                found.append(_stiffness(f"pedestal of the {name}", [under]))
        found.append(_stiffness(name, [changes.bearing(index, BOTH)]))
        for axes, direction in _directions(twin).items():
            softer = _stiffness(f"{name}, {direction}", [changes.bearing(index, axes)])
            found += [softer, _from_stiffer(softer)]
        if not twin.is_turning:
            unequally = _stiffness(name, [changes.bearing(index, X), changes.bearing(index, Y)])
            # An unequal start parts the two planes, so that each has its own derivative.
            found.append(replace(unequally, start=unequally.start * [2, 1]))
    return found


def _all_bearings(changes: Changes) -> list[Rival]:
    """All the bearings at once, as on a foundation that has changed: alike, and each by itself."""
    count = len(changes.springs)
    if count < 2:
        return []

    def describe_alike(amounts: Array) -> str:
        return _factors("stiffness")(np.repeat(amounts, count))

    names = {axes: f"bearings, {own}" for axes, own in _directions(changes.twin).items()}
    found = []
    for axes, name in (names | {BOTH: "bearings"}).items():
        each = [changes.bearing(index, axes) for index in changes.springs]
        softer = replace(_stiffness(name, [all_alike(each)]), describe=describe_alike)
        found.append(softer)
        if axes != BOTH:
            found.append(_from_stiffer(softer))
        if count <= MOST_BEARINGS:
            found.append(_stiffness(name, each))
    return found


def _stiffness(name: str, changes: list[Change]) -> Rival:
    return _rival("bearing", name, changes, BEARING_SPREAD, _factors("stiffness"))


def _from_stiffer(softer: Rival) -> Rival:
    """The same rival, with its fit started from a stiffer bearing instead of a softer one."""
    return replace(softer, start=-softer.start)


def _directions(twin: Twin) -> dict[tuple[int, ...], str]:
    """The single directions in which a bearing's change would show, with their names."""
    if twin.is_turning:  # a shaft that spins feels only the mean of x and y
        return {}
    if not twin.is_round:
        return {X: "along x", Y: "along y"}
    # Frequencies do not tell which plane is x, unless the case's own bearings differ.
    return dict.fromkeys([X, Y] if twin.feels_angle else [X], "in one direction")


def _loosenings(changes: Changes) -> list[Rival]:
    """Each clamp, and the fit of each disc or sleeve."""
    case = changes.twin.domain.case

    def rival(kind: str, z: float, own: list[Change]) -> Rival:
        def describe(amounts: Array) -> str:
            return f"gives way like {amounts.max():.2g} diameters of shaft"

        either_way = _rival(kind, f"loosened {kind} at {mm(z)}", own, LOOSENING_SPREAD, describe)
        nothing = np.zeros(len(own))
        return replace(either_way, start=nothing, least=nothing)

    found = []
    for z in (support.position for support in case.support if support.kind == "clamped"):
        bending = changes.hinges([z], BENDING)
        found.append(rival("clamp", z, [bending]))
        found.append(rival("clamp", z, [bending, changes.hinges([z], TWISTING)]))
    for disc in case.discs:
        own = [changes.rocking(disc, BENDING), changes.rocking(disc, TWISTING)]
        if not disc.rigid:
            own.append(changes.hinges(disc.span, (*BENDING, *TWISTING)))
        found.append(rival("fit", disc.position, own))
    return found


def _masses(changes: Changes, evidence: Shifts) -> list[Rival]:
    """Each disc's mass, the liquid's, and a mass at the likeliest place along the shaft."""
    case = changes.twin.domain.case
    spread = MASS_SPREAD * rotor_body(case).mass
    found = []
    for disc in case.discs:
        name = f"added or lost mass at {mm(disc.position)}"
        found.append(
            _rival("mass", name, [changes.disc(disc)], INERTIA_SPREAD, _factors("mass", 1))
        )
        found.append(_rival("mass", name, [changes.mass_at(disc.position)], spread, _kilograms))
    if case.fluid:
        describe = _factors("added mass", 1)
        found.append(
            _rival("mass", "the liquid's mass", [changes.liquid()], INERTIA_SPREAD, describe)
        )

    return [*found, _mass_anywhere(changes, evidence, spread)]


def _mass_anywhere(changes: Changes, evidence: Shifts, spread: float) -> Rival:
    """A mass of about `spread` kg, at the place where it would lower χ² most.

    Two neighbouring places share the mass, so that it can lie anywhere between them.
    """
    places = np.linspace(0, changes.twin.domain.case.length, MASS_PLACES)
    at_places = [changes.mass_at(z) for z in places]

    # A small mass at each place in turn gives the residuals' slopes, per `spread` of mass.
    small_mass = FIRST_AMOUNT * spread
    shifts = changes.twin.modes.shifts(combined(at_places, small_mass * np.eye(MASS_PLACES)))
    without_mass = evidence.residuals(np.zeros(shifts.shape[1]), PLAIN_VIEW)
    slopes = (evidence.residuals(shifts, PLAIN_VIEW) - without_mass) * spread / small_mass

    gains = [_gain(np.array(two), without_mass) for two in itertools.pairwise(slopes)]
    left = int(np.argmax(gains))
    neighbours = slice(left, left + 2)
    name = f"added or lost mass near {mm(round(places[neighbours].mean(), 2))}"
    return _rival("mass", name, at_places[neighbours], spread, _kilograms)


def _gain(slopes: Array, residuals: Array) -> float:
    """The most by which |r + Sᵀu|² + |u|² can fall below |r|², for the `slopes` S."""
    pull = slopes @ residuals
    return float(pull @ np.linalg.solve(slopes @ slopes.T + np.eye(len(slopes)), pull))


def _kilograms(amounts: Array) -> str:
    return f"{amounts.sum():+.3g} kg"
