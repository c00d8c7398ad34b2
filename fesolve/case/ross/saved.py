"""The elements of a rotor as ROSS's `rotor.save()` writes them, in TOML or JSON and in SI units."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.case.reader import parse_toml
from fesolve.errors import InputError
from fesolve.parts.units import LARGEST_NUMBER
from fesolve.text import excerpt, read_text

LARGEST_FILE = 20_000_000  # bytes
WHAT_TO_GIVE = "Give a file that ROSS's rotor.save() wrote, or one of its Excel tables."

Table = dict[str, Any]  # one table of a case file


@dataclass(frozen=True)
class Element:
    """One element of a ROSS model, whose values are checked as they are read.

    Attributes:
        name: For messages, such as "DiskElement_Disk 0".
        values: ROSS's own keys, with their values as saved.
    """

    name: str
    values: dict[str, Any]

    def has(self, *keys: str) -> bool:
        """Tell whether it has a value for each of the keys."""
        return all(self.values.get(key) is not None for key in keys)

    def numbers(self, key: str) -> Array:
        """Read a number, or a list or a table of numbers, as an array of at least one dimension."""
        if not self.has(key):
            raise self.error(f"lacks '{key}'")
        try:
            numbers = np.array(self.values[key], dtype=float, ndmin=1)
        except (TypeError, ValueError, OverflowError):
            numbers = np.array([np.nan])
        if not (np.abs(numbers) < LARGEST_NUMBER).all():
            raise self.error(
                f"has {key} = {excerpt(str(self.values[key]))}, which is no usable number"
            )
        return numbers

    def number(self, key: str) -> float:
        """Read a single number."""
        numbers = self.numbers(key)
        if numbers.size != 1:
            raise self.error(f"has {numbers.size} values for '{key}', and not one")
        return numbers.item()

    def number_or_zero(self, key: str) -> float:
        """Read a single number that may be absent."""
        return self.number(key) if self.has(key) else 0.0

    def node(self, key: str = "n") -> int:
        """Read the number of a node."""
        number = self.number(key)
        if not number.is_integer():
            raise self.error(f"has {key} = {number:g}, which is no node's number")
        return int(number)

    def error(self, problem: str) -> InputError:
        """Make the error for a fault in this element. `problem` goes on from its name."""
        return InputError(f"{problem}. Mend it, or save the rotor again from ROSS.", self.name)


@dataclass
class RossRotor:
    """A ROSS model, and the notes that importing it has given so far."""

    elements: list[Element]
    notes: list[str] = field(default_factory=list)

    def having(self, *keys: str) -> list[Element]:
        """List the elements that have all of these keys.

        ROSS has many subclasses of each kind of element, so a kind is told by its keys.
        """
        return [element for element in self.elements if element.values.keys() >= set(keys)]

    def note(self, element: Element, text: str) -> None:
        """Record what was changed or left out. `text` goes on from the element's name."""
        self.notes.append(f"{element.name}: {text}")


def read_saved(path: Path) -> RossRotor:
    """Read a file that `rotor.save()` wrote.

    Raises:
        InputError: If it is no such file, or holds several shafts.
    """
    saved = _parse(read_text(path, LARGEST_FILE, WHAT_TO_GIVE), str(path))
    rotor_type = saved.get("rotor_type", "Rotor")
    if rotor_type != "Rotor":
        raise InputError(
            f"is {excerpt(repr(rotor_type))}, and only one shaft can be imported. Save it as a Rotor.",
            "rotor_type",
        )

    tables = {name: values for name, values in saved.items() if isinstance(values, dict)}
    parameters = Element("parameters", tables.pop("parameters", {}))
    rotor = RossRotor([Element(excerpt(name, 100), values) for name, values in tables.items()])
    if not any(name.startswith("ShaftElement") for name in tables):
        raise InputError(f"holds no ShaftElement. {WHAT_TO_GIVE}", str(path))

    for key, value in parameters.values.items():
        if value and key not in ("tag", "min_w", "max_w", "rated_w"):
            setting = excerpt(f"{key} = {value}")
            rotor.note(
                parameters, f"{setting} is left out. material.loss_factor can damp the shaft."
            )
    return rotor


def _parse(text: str, place: str) -> dict[str, Any]:
    if not text.lstrip().startswith("{"):
        return parse_toml(text, place)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid JSON: {error}. Save it again from ROSS.", place) from None
