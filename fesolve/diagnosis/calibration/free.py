"""The keys that a calibration may change, as unknowns u with a standard deviation of 1 each."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.overrides import with_overrides
from fesolve.diagnosis.calibration.keys import ANGLES, PLACES, is_named, value_of, with_numbers
from fesolve.errors import InputError
from fesolve.parts.calibration import MOST_KEYS
from fesolve.text import excerpt

# How far off a case's value may well be: the standard deviation of its logarithm, by the key's name.
STIFFNESS = r"k[xyz]{2}|.*stiffness"
DAMPING = r"c[xy]{2}|loss_factor|.*viscosity|.*damping"
SPREADS = {
    f"{STIFFNESS}|{DAMPING}|interference": 1.0,
    r".*diameter|.*bore|length|width|poisson_ratio": 0.1,
}
USUAL_SPREAD = 0.3
PLACE_SPREAD = 0.02  # of the shaft's length
ANGLE_SPREAD = 0.2  # rad
SETTINGS = ("mesh", "beam", "harmonic", "calibration")  # tables that are no part of the machine
OTHER_PLANE = {"kxx": "kyy", "kyy": "kxx", "cxx": "cyy", "cyy": "cxx"}


def in_other_plane(key: str) -> str | None:
    """The key of the same bearing's coefficient along the other axis, if it has one."""
    part, _, name = key.rpartition(".")
    return f"{part}.{OTHER_PLANE[name]}" if name in OTHER_PLANE else None


@dataclass(frozen=True, eq=False)
class FreeKeys:
    """Some keys of a `case`. Those in one of the `groups` share an unknown, and change together."""

    case: Case
    groups: list[list[str]]

    @classmethod
    def of(cls, case: Case, written: Iterable[str]) -> "FreeKeys":
        """Read keys as `--free` takes them: "a=b" ties two, and * stands for every index.

        Raises:
            InputError: If a key is unknown, holds no number other than 0, or is named twice.
        """
        texts = ",".join(written).lower().split(",")
        groups = [group for text in texts if text.strip() for group in _tied_groups(case, text)]
        free = cls(case, groups)
        if not 0 < len(free.keys) <= MOST_KEYS:
            raise InputError(
                f"needs 1 to {MOST_KEYS} keys to fit, as in --free material.youngs_modulus.", "free"
            )
        for key in free.keys:
            _require_number(case, key)
            if free.keys.count(key) > 1:
                raise InputError("is named twice in --free. Name it once.", key)
        return free

    @property
    def keys(self) -> list[str]:
        """All the keys, group by group."""
        return [key for group in self.groups for key in group]

    @property
    def unknown_of(self) -> Array:
        """Each key's place among the unknowns."""
        return np.array([k for k, group in enumerate(self.groups) for _ in group])

    @property
    def first_values(self) -> Array:
        """Each key's value in the case, in SI."""
        return np.array([value_of(self.case, key) for key in self.keys])

    def values(self, point: Array) -> Array:
        """Each key's value in SI for the unknowns `point`."""
        steps = self._spreads * point[self.unknown_of]
        first = self.first_values
        return np.where(self._is_place, first + steps, first * np.exp(steps))

    def slopes(self, point: Array) -> Array:
        """Each key's derivative by its unknown there."""
        return self._spreads * np.where(self._is_place, 1.0, self.values(point))

    def case_at(self, point: Array) -> Case:
        """The case for the unknowns `point`.

        Raises:
            InputError: If the case does not accept those values.
        """
        return with_numbers(self.case, dict(zip(self.keys, self.values(point))))

    def with_planes_tied(self) -> "FreeKeys":
        """These keys, with each bearing's x and y in one group where both are free and equal."""
        groups: list[list[str]] = []
        for group in self.groups:
            others = {in_other_plane(key) for key in group}
            is_round = all(self.is_round_at(key) for key in group)
            earlier = next((own for own in groups if is_round and set(own) == others), None)
            if earlier is None:
                groups.append(list(group))
            else:
                earlier += group
        return replace(self, groups=groups)

    def is_round_at(self, key: str) -> bool:
        """Whether the key is a bearing's, and the case has the same value along the other axis."""
        other = in_other_plane(key)
        return other is not None and value_of(self.case, key) == value_of(self.case, other)

    @property
    def _is_place(self) -> Array:
        return np.array([is_named(key, PLACES) for key in self.keys])

    @property
    def _spreads(self) -> Array:
        """The change of each key's logarithm, or of its place in m or rad, per unit of its unknown."""
        spreads = []
        for key in (group[0] for group in self.groups):
            by_name = (spread for names, spread in SPREADS.items() if is_named(key, names))
            spreads.append(next(by_name, USUAL_SPREAD))
        of_factors = np.array(spreads)[self.unknown_of]
        is_angle = [is_named(key, ANGLES) for key in self.keys]
        of_steps = np.where(is_angle, ANGLE_SPREAD, PLACE_SPREAD * self.case.length)
        return np.where(self._is_place, of_steps, of_factors)


def _tied_groups(case: Case, text: str) -> list[list[str]]:
    """The groups of keys that one text stands for.

    "support.*.kxx=support.*.kyy" gives one group for each bearing. If the sides differ in number,
    as in "support.*.kxx=support.0.kyy", all their keys are one group.
    """
    sides = [_expanded(case, key.strip()) for key in text.split("=")]
    if len({len(keys) for keys in sides}) > 1:
        return [[key for keys in sides for key in keys]]
    return [list(group) for group in zip(*sides)]


def _expanded(case: Case, key: str) -> list[str]:
    """The key, or for a * each index at which the case has a number other than 0."""
    table, star, rest = key.partition(".*.")
    if not star:
        return [key]
    entries = getattr(case, table) if table in Case.model_fields else ()
    count = len(entries) if isinstance(entries, tuple) else 0
    keys = [f"{table}.{index}.{rest}" for index in range(count)]
    found = [own for own in keys if value_of(case, own)]
    if not found:
        raise InputError("matches no number of the case. Check its spelling.", excerpt(key, 100))
    return found


def _require_number(case: Case, key: str) -> None:
    value = value_of(case, key)
    if key.partition(".")[0] in SETTINGS:
        raise InputError("is a setting, and no property of the machine. Leave it out.", key)
    if value is None:
        with_overrides(case.to_dict(), {key: 1.0})  # which explains a path that cannot be
        raise InputError(
            "holds no number in this case. Name a key that does, or give a first guess with --set.",
            excerpt(key, 100),
        )
    if value == 0 and not is_named(key, PLACES):
        raise InputError("is 0, which gives the fit no scale. Give a first guess with --set.", key)
