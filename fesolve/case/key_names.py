"""A key's path in words, and the unit that it is held in, for the axes of figures."""

import typing
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from fesolve.parts.tables import CaseTables
from fesolve.parts.units import Dimension

WORDS = {
    "youngs_modulus": "Young's modulus",
    "poisson_ratio": "Poisson's ratio",
    "fluid": "liquid",
    "lumped": "Laval rotor",
    "shaft": "shaft segment",
}
POSITIONS = ("position", "relative_to")  # whose reader is no `Dimension`


def key_in_words(path: str) -> str:
    """Put a key's path into words, such as "depth of crack 0" for crack.0.depth."""
    phrases: list[str] = []
    for step in path.split("."):
        if step.isdecimal() and phrases:
            phrases[-1] = f"{phrases[-1].removeprefix('the ')} {step}"
        else:
            phrases.append("the " + WORDS.get(step, step.replace("_", " ")))
    return " of ".join(reversed(phrases)).removeprefix("the ")


def si_unit(path: str) -> str:
    """The SI unit of the case's key at `path`. It is "" for a plain number, or an unknown key."""
    keys = [step for step in path.split(".") if not step.isdecimal()]
    if keys and keys[-1] in POSITIONS:
        return "m"
    annotations: list[Any] = [CaseTables]
    for key in keys:
        annotations = _annotations_of(key, annotations)
    # A quantity is read by a pydantic validator whose function is its `Dimension`.
    readers = [getattr(annotation, "func", None) for annotation in annotations]
    return next((reader.si for reader in readers if isinstance(reader, Dimension)), "")


def _annotations_of(key: str, parents: list[Any]) -> list[Any]:
    """The types and validators of a `key`, in each table class among the `parents` or its kinds."""
    tables = [each for each in parents if isinstance(each, type) and issubclass(each, BaseModel)]
    tables += [kind for table in tables for kind in table.__subclasses__()]
    fields = [table.model_fields[key] for table in tables if key in table.model_fields]
    return [part for field in fields for part in _parts(field.rebuild_annotation())]


def _parts(annotation: Any) -> Iterator[Any]:
    """A type, and all the types and validators that it is made of."""
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _parts(argument)
