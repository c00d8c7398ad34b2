"""What all parts of a case share: they are frozen, checked when made, and explain a refusal."""

import typing
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from fesolve.errors import InputError, UnknownKey, choose, suggest
from fesolve.text import excerpt

MISSING = "is missing. Add it; `fesolve new` writes a case with every key explained."

# For each of pydantic's range errors: where it keeps the bound, and our words for it.
_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}


class Part(BaseModel):
    """A table of the case file. Values are texts with units, or bare SI numbers.

    Keys and fixed words may be in any letter case, and a value of None counts as not given.

    Raises:
        InputError: For the first value that is not accepted, with its dotted path as the place.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise _explain(error) from None

    @classmethod
    def require_key(cls, key: str, place: str) -> None:
        """Raise UnknownKey at `place`, with a suggestion, unless `key` is a field of this table."""
        if key not in cls.model_fields:
            raise UnknownKey(f"unknown key. {suggest(key, cls.model_fields)}", excerpt(place, 100))

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, given: Any) -> Any:
        """Bring the keys and fixed words to lower case, and drop what is None."""
        if not isinstance(given, dict):
            return given
        values = {}
        for written, value in given.items():
            key = str(written).lower()
            cls.require_key(key, str(written))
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
        """Add the values that the given ones imply. A table that has any overrides this."""
        return values

    def _one_of(self, first: str, second: str) -> None:
        """Refuse this table unless it has exactly one of two keys."""
        has_first = getattr(self, first) is not None
        has_second = getattr(self, second) is not None
        if has_first and has_second:
            raise InputError(f"give '{first}' or '{second}', not both.")
        if not (has_first or has_second):
            raise InputError(f"give '{first}' or '{second}'.")


def _explain(error: ValidationError) -> InputError:
    """Turn the first of pydantic's complaints into our own error, placed by its dotted path."""
    complaint = error.errors()[0]
    path = [str(step) for step in complaint["loc"]]
    cause = complaint.get("ctx", {}).get("error")

    if isinstance(cause, InputError):
        # It comes from a table within this one, which knows the rest of the path.
        if cause.place:
            path.append(cause.place)
        return type(cause)(cause.problem, ".".join(path))
    if cause is not None:
        return InputError(str(cause), ".".join(path))
    return InputError(_in_our_words(complaint), ".".join(path))


def _in_our_words(complaint: Any) -> str:
    """Word a complaint that pydantic made itself, about a type, a bound or a count."""
    kind = complaint["type"]
    value = complaint["input"]
    context = complaint.get("ctx", {})
    shown = excerpt(str(value))

    if kind == "missing":
        return MISSING
    if kind in _BOUNDS:
        bound, words = _BOUNDS[kind]
        return f"{shown} is out of range. It must be {words} {context[bound]:g}."
    if kind == "too_long":
        count = context["actual_length"]
        return f"{count} entries are too many. The limit is {context['max_length']}."
    if kind == "tuple_type" and isinstance(value, dict):
        return f"write [[{complaint['loc'][-1]}]] with double brackets, since there may be several."
    if kind == "model_type":
        return f"{shown} must be one table of keys, written with single brackets."
    return f"{shown!r} is not accepted. {complaint['msg']}."
