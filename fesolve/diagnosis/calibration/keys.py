"""The numbers of a case by their dotted keys, and what a calibration knows of them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry.inertia import disc_body

SAME_VALUE = 1e-6  # the relative difference within which a key still has its calibrated value
DAMPING_KEYS = ("cxx", "cyy")  # of a bearing
ANGLES = r".*angle|slant|phase"
PLACES = rf"position|relative_to|surface|floor|{ANGLES}"  # these move by a step, not by a factor


def is_named(key: str, pattern: str) -> bool:
    """Whether the last step of a dotted key matches a pattern, such as `PLACES`."""
    return bool(re.fullmatch(pattern, key.rpartition(".")[2]))


def _entry(case: Case, key: str) -> Any:
    """What the case holds at a dotted key, with defaults filled in. None if it holds nothing."""
    node: Any = case
    for step in key.split("."):
        if isinstance(node, tuple):
            is_index = step.isdecimal() and int(step) < len(node)
            node = node[int(step)] if is_index else None
        elif step in getattr(type(node), "model_fields", ()):
            own = getattr(node, step)
            node = case.material if own is None and step == "material" else own
        else:
            return None
    return node


def value_of(case: Case, key: str) -> float | None:
    """The number in SI at a dotted key, or None if there is none.

    A table over speed counts as its entry of greatest size. A disc's mass may follow from its shape.
    """
    entry = _entry(case, key)
    if entry is None and key.startswith("disc.") and key.endswith(".mass"):
        disc = _entry(case, key.removesuffix(".mass"))
        return disc_body(case, disc).mass if disc in case.disc else None
    if isinstance(entry, tuple) and entry and all(isinstance(own, float) for own in entry):
        return float(max(entry, key=abs))
    return entry if isinstance(entry, float) else None


def with_numbers(case: Case, numbers: Mapping[str, float]) -> Case:
    """The case with other numbers in SI at some keys. A table over speed is scaled as a whole.

    Raises:
        InputError: If the case does not accept them.
    """
    values: dict[str, Any] = {}
    for key in filter(_is_of_own_material, numbers):
        material = key.rpartition(".")[0]
        values[material] = _entry(case, material)  # it may have been the case's until now
    for key, number in numbers.items():
        entry = _entry(case, key)
        is_speed_table = isinstance(entry, tuple) and len(entry) > 1 and any(entry)
        if is_speed_table:
            values[key] = [own * float(number) / max(entry, key=abs) for own in entry]
        else:
            values[key] = _as_written(case, key, float(number))
    return case.with_values(values)


def _is_of_own_material(key: str) -> bool:
    """Whether the key is of one part's material, as "disc.0.material.density" is."""
    return ".material." in key


def _as_written(case: Case, key: str, number: float) -> float | str:
    """A number as the case takes it at that key: bare, or with its unit if it is an angle or a speed."""
    table, _, name = key.rpartition(".")
    written = _entry(case, table).model_dump(mode="json", include={name})[name]
    return f"{number!r} {written.split()[-1]}" if isinstance(written, str) else number


@dataclass(frozen=True, eq=False)
class Calibrated:
    """The keys of a case that still have their calibrated values.

    Attributes:
        keys: Their dotted paths.
        values: Their numbers, in SI.
        errors: Their standard deviations, in SI.
        correlations: Their correlation matrix.
        stale: The calibrated keys that have been changed or removed since.
    """

    keys: list[str]
    values: Array
    errors: Array
    correlations: Array
    stale: list[str]

    @classmethod
    def of(cls, case: Case) -> "Calibrated":
        """Read the case's `[calibration]`. Without one, no key is calibrated."""
        saved = case.calibration
        if saved is None:
            return cls([], np.empty(0), np.empty(0), np.empty((0, 0)), [])
        kept = []
        for k, (key, value) in enumerate(zip(saved.keys, saved.values)):
            now = value_of(case, key)
            if now is not None and math.isclose(now, value, rel_tol=SAME_VALUE):
                kept.append(k)
        correlations = np.array(saved.correlations or np.eye(len(saved.keys)))
        return cls(
            keys=[saved.keys[k] for k in kept],
            values=np.array(saved.values)[kept],
            errors=np.array(saved.standard_errors)[kept],
            correlations=correlations[np.ix_(kept, kept)],
            stale=[key for k, key in enumerate(saved.keys) if k not in kept],
        )

    @property
    def warnings(self) -> list[str]:
        """A warning if some keys are stale."""
        if not self.stale:
            return []
        return [f"Changed since the calibration, and so not calibrated: {', '.join(self.stale)}."]
