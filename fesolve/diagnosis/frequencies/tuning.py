"""Tuning the twin to a table's intact frequencies, and what is still unknown of it afterwards.

No case is exact, and a crack's shifts depend on the modes' shapes. So the bearings, clamps, discs
and modulus are first fitted to the intact frequencies, each within a usual doubt. A key that
`calibrate` has fitted has its saved uncertainty instead.
"""

import itertools
import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.diagnosis.calibration.frequency_fit import FrequencyFit, PairedFit
from fesolve.diagnosis.calibration.keys import Calibrated
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.frequencies.alteration import UNALTERED, Alteration
from fesolve.diagnosis.frequencies.changes import (
    BENDING,
    BOTH,
    Change,
    Changes,
    X,
    Y,
    combined,
    common_factor,
    key_change,
)
from fesolve.diagnosis.frequencies.matching import no_such_mode
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.statistics import RIVAL_RISE
from fesolve.elements.stations import stations
from fesolve.signals.tables import Measured

# The standard deviations of what a case usually gets wrong. All but the last are logarithms.
COMMON_DOUBT = 0.02  # of all frequencies, from the modulus and the density
BEARING_DOUBT = 0.25
DISC_DOUBT = 0.03
LIQUID_DOUBT = 0.1
CLAMP_DOUBT = 0.15  # diameters of shaft

STIFFNESS_KEYS = ("kxx", "kyy")
MOST_TUNINGS = 3
WIDEST_GAP = 0.35  # ln(measured/model), beyond which a row is no mode of the case
DOUBTFUL_GAP = 0.04
SLOPE_STEP = 0.1  # of a standard deviation
CRACK_DOUBT = 0.04  # of a crack's flexibility: meshes of one crack differ by so much
# The error of a shift, as a part of it, for each part by which the intact frequencies miss.
ERROR_PER_GAP = 1.0  # those of the case as given
ERROR_PER_TUNED_GAP = 4.0  # those of the tuned twin


@dataclass(frozen=True, eq=False)
class Tuning:
    """A twin that has been tuned, with its remaining doubt.

    Attributes:
        changes: Makes further changes to the tuned twin.
        unknowns: What was tuned.
        amounts: Their likeliest amounts.
        doubts: Amounts as (directions, unknowns), each one standard deviation and independent.
        untuned: The twin with the families of the tuned one, but as the case has it.
        own_error: The further error of each shift, as a part of it, that the misfit suggests.
        common_error: The further error that all shifts share.
        warnings: What the user should know.
        rivals: Other tunings that fit the intact frequencies about as well.
        cost: By how much a rival's χ² exceeds the best one's.
    """

    changes: Changes
    untuned: Twin
    unknowns: list[Change] = field(default_factory=list)
    amounts: Array = field(default_factory=lambda: np.empty(0))
    doubts: Array = field(default_factory=lambda: np.empty((0, 0)))
    own_error: float = 0.0
    common_error: float = 0.0
    warnings: list[str] = field(default_factory=list)
    rivals: list["Tuning"] = field(default_factory=list)
    cost: float = 0.0

    @classmethod
    def exact(cls, twin: Twin) -> "Tuning":
        """For a twin that is taken as it is."""
        return cls(Changes.of(twin), twin)

    @property
    def twin(self) -> Twin:
        """The tuned twin."""
        return self.changes.twin

    def shift_errors(self, cracks: Cracks) -> Array:
        """How each independent doubt would move the shifts of one set of cracks: (doubts, modes)."""
        if not (self.unknowns and cracks.count):
            return np.zeros((0, self.twin.mode_count))
        points = np.vstack([self.amounts, self.amounts + SLOPE_STEP * self.doubts])
        rotors = combined(self.unknowns, points)
        modes = self.untuned.modes
        before = 1 - modes.shifts(rotors)
        after = 1 - modes.shifts(rotors + self.untuned.opening(cracks.as_batch()))
        shifts = 1 - after / before
        return (shifts[1:] - shifts[0]) / SLOPE_STEP


@dataclass(frozen=True, eq=False)
class _Unknowns:
    """What is tuned.

    Attributes:
        changes: One for each amount.
        root: A square root R of the amounts' covariance before the fit. The amounts are R u, for
            independent u with a standard deviation of 1 each.
        bearings: For the index of each change that is a bearing's, that bearing's index and axes.
    """

    changes: list[Change]
    root: Array
    bearings: dict[int, tuple[int, tuple[int, ...]]]


def tune(twin: Twin, rows: list[Measured], noise: Array) -> Tuning:
    """Fit the twin to the rows' intact frequencies, whose relative standard deviations are `noise`.

    Bearings that the case has round stay so, unless the table parts some pair.

    Raises:
        InputError: If a row is no mode of the case.
    """
    calibrated = Calibrated.of(twin.domain.case)
    by_key = [
        key_change(twin, key, value, error)
        for key, value, error in zip(calibrated.keys, calibrated.values, calibrated.errors)
    ]
    labels = twin.modes.labels

    def attempt(is_round: bool) -> tuple[_Unknowns, FrequencyFit]:
        unknowns = _unknowns(twin, calibrated, by_key, is_round)

        def model(points: Array) -> Array:
            altered = combined(unknowns.changes, points @ unknowns.root.T)
            return twin.modes.log_frequencies(altered)

        return unknowns, FrequencyFit(rows, noise, model, labels)

    is_round = not twin.feels_angle
    unknowns, problem = attempt(is_round)
    fits = problem.solve(len(unknowns.root))
    may_be_uneven = is_round and bool(Changes.of(twin).springs)
    if may_be_uneven and problem.pairs_are_parted(fits[0].chosen):
        is_round = False
        unknowns, problem = attempt(is_round)
        fits = problem.solve(len(unknowns.root))

    best, *others = fits[:MOST_TUNINGS]
    _require_near(twin, rows, best.chosen)
    rivals = [
        replace(_tuning(twin, rows, unknowns, fit, is_round), cost=fit.score - best.score)
        for fit in others
        if fit.score < best.score + RIVAL_RISE and set(fit.chosen) == set(best.chosen)
    ]
    warnings = calibrated.warnings + _gap_warnings(_gaps(twin, rows, best.chosen))
    return replace(_tuning(twin, rows, unknowns, best, is_round), rivals=rivals, warnings=warnings)


def _gaps(twin: Twin, rows: list[Measured], chosen: Array, rotor: Alteration = UNALTERED) -> Array:
    """ln(measured/model) of each row's intact frequency."""
    return np.log([row.intact for row in rows] / twin.modes.frequencies(rotor)[0, chosen])


def _require_near(twin: Twin, rows: list[Measured], chosen: Array) -> None:
    gaps = np.abs(_gaps(twin, rows, chosen))
    if gaps.max() > WIDEST_GAP:
        raise no_such_mode(rows[gaps.argmax()], twin.families)


def _tuning(
    twin: Twin,
    rows: list[Measured],
    unknowns: _Unknowns,
    fit: PairedFit,
    is_round: bool,
) -> Tuning:
    """The tuning that one `fit` gives. `is_round` says whether x and y were tuned alike."""
    amounts = unknowns.root @ fit.solution.point
    alteration = combined(unknowns.changes, amounts[np.newaxis])
    gaps = _gaps(twin, rows, fit.chosen)
    tuned_gaps = _gaps(twin, rows, fit.chosen, alteration)

    stiffer = Changes.of(twin).stiffer
    for index, (bearing, axes) in unknowns.bearings.items():
        stiffer[bearing, list(axes)] = np.exp(amounts[index])
    joined = twin.modes.labels.both_planes(fit.chosen)
    doubts = unknowns.root @ linalg.cholesky(fit.solution.covariance, lower=True)
    return Tuning(
        changes=Changes(twin.altered(alteration, joined, is_round), stiffer),
        untuned=twin.altered(UNALTERED, joined, is_round),
        unknowns=unknowns.changes,
        amounts=amounts,
        doubts=doubts.T,
        common_error=CRACK_DOUBT,
        own_error=math.hypot(ERROR_PER_GAP * _rms(gaps), ERROR_PER_TUNED_GAP * _rms(tuned_gaps)),
    )


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _gap_warnings(gaps: Array) -> list[str]:
    widest = np.abs(np.expm1(gaps)).max()
    if widest <= DOUBTFUL_GAP:
        return []
    return [
        f"The intact frequencies are up to {widest:.1%} from the model's, and the intervals are "
        "wider for it. Check the case's supports and masses, and run `fesolve calibrate`."
    ]


def _unknowns(
    twin: Twin, calibrated: Calibrated, by_key: list[Change], is_round: bool
) -> _Unknowns:
    """The calibrated keys with their saved covariance, and then all that those do not cover.

    Args:
        twin: The rotor as its case has it.
        calibrated: What `calibrate` has saved in the case.
        by_key: The change of each calibrated key, per standard error.
        is_round: Whether each bearing changes alike along x and y.
    """
    changes = Changes.of(twin)
    directions: list[tuple[int, ...]] = [BOTH] if is_round else [X, Y]
    # Keys that were calibrated on a round rotor say nothing of how x differs from y.
    known = [] if twin.is_round and not is_round else calibrated.keys

    usual = [(common_factor(), COMMON_DOUBT)]  # each change, with its amount's standard deviation
    bearings = {}
    for index, axes in itertools.product(changes.springs, directions):
        place = twin.system.bearings[index].station.place
        if not _is_known(place, axes, known):
            bearings[len(by_key) + len(usual)] = (index, axes)
            usual.append((changes.bearing(index, axes), BEARING_DOUBT))
    usual += _pedestal_doubts(changes, directions, known)
    usual += _other_doubts(changes, calibrated.keys)

    # Keys that were tied have a singular correlation matrix, which Cholesky's method would refuse.
    values, vectors = np.linalg.eigh(calibrated.correlations)
    of_keys = vectors * np.sqrt(np.maximum(values, 0))
    root = linalg.block_diag(of_keys, np.diag([doubt for _, doubt in usual]))
    return _Unknowns(by_key + [change for change, _ in usual], root, bearings)


def _is_known(place: str, axes: tuple[int, ...], known: list[str]) -> bool:
    """Whether the stiffness of the part at a `place` in the case is `known` along any of the axes."""
    return any(f"{place}.{STIFFNESS_KEYS[axis]}" in known for axis in axes)


def _pedestal_doubts(
    changes: Changes, directions: list[tuple[int, ...]], known: list[str]
) -> list[tuple[Change, float]]:
    """Each pedestal's stiffness in each direction with its doubt, unless its key is `known`."""
    all_stations = stations(changes.twin.domain.case)
    doubts = []
    for index in range(changes.twin.system.pedestals.size // len(BOTH)):
        places = [f"{own.place}.pedestal" for own in all_stations if own.pedestal == index]
        for axes in directions:
            if not any(_is_known(place, axes, known) for place in places):
                doubts.append((changes.pedestal(index, axes), BEARING_DOUBT))
    return doubts


def _other_doubts(changes: Changes, known: list[str]) -> list[tuple[Change, float]]:
    """The discs' masses that are not `known`, the clamps and the liquid, each with its doubt."""
    case = changes.twin.domain.case
    doubts = []
    for k, disc in enumerate(case.discs):
        if f"disc.{k}.mass" not in known:
            doubts.append((changes.disc(disc), DISC_DOUBT))
    for support in case.support:
        if support.kind == "clamped":
            doubts.append((changes.hinges([support.position], BENDING), CLAMP_DOUBT))
    if case.fluid:
        doubts.append((changes.liquid(), LIQUID_DOUBT))
    return doubts
