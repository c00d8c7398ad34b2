"""What all parts of a case share: they are frozen, checked when made, and explain a refusal."""

import typing
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from fesolve.errors import InputError, choose, suggest

MISSING = "is missing. Add it; `fesolve new` writes a case with every key explained."
_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}


class Part(BaseModel):
    """A table of the case file. Values are strings with units, or bare SI numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise _explain(error) from None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        values = {}
        for written, value in given.items():
            key = written.lower()
            if key not in cls.model_fields:
                raise InputError(f"unknown key. {suggest(key, cls.model_fields)}", written)
            if key in values:
                raise InputError("is given twice, in different letter case. Keep one.", written)
            annotation = cls.model_fields[key].annotation
            if typing.get_origin(annotation) is typing.Literal and isinstance(value, str):
                value = choose(value, typing.get_args(annotation), key)
            if value is not None:
                values[key] = value
        return cls._complete(values)

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Add the values that the given ones imply."""
        return values

    def _one_of(self, first: str, second: str) -> None:
        given = [getattr(self, key) is not None for key in (first, second)]
        if all(given):
            raise InputError(f"give '{first}' or '{second}', not both.")
        if not any(given):
            raise InputError(f"give '{first}' or '{second}'.")


def _explain(error: ValidationError) -> InputError:
    first = error.errors()[0]
    place = [str(step) for step in first["loc"]]
    context, value, kind = first.get("ctx", {}), first["input"], first["type"]
    cause = context.get("error")
    if isinstance(cause, InputError):
        place += [cause.place] if cause.place else []
        problem = cause.problem
    elif cause is not None:
        problem = str(cause)
    elif kind == "missing":
        problem = MISSING
    elif kind in _BOUNDS:
        key, words = _BOUNDS[kind]
        problem = f"{value!r} is out of range. It must be {words} {context[key]:g}."
    elif kind == "too_long":
        problem = f"{context['actual_length']} entries are too many. The limit is {context['max_length']}."
    elif kind == "tuple_type" and isinstance(value, dict):
        problem = f"write [[{place[-1]}]] with double brackets, since there may be several."
    elif kind == "model_type":
        problem = f"{str(value)[:60]} must be one table of keys, written with single brackets."
    else:
        problem = f"{str(value)[:60]!r} is not accepted. {first['msg']}."
    return InputError(problem, ".".join(place))
