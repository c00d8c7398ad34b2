"""Changes to a case by dotted path, as `--set crack.0.depth="6 mm"` makes them.

The changes are made to the case's tables as plain dicts and lists, before those are checked, so
that one change may mend a file and several may be valid only together.
"""

import difflib
import tomllib
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fesolve.errors import InputError
from fesolve.parts.part import Part
from fesolve.parts.substances import LIQUID_KEYS, METAL_KEYS, Fluid, Material
from fesolve.parts.support import Support
from fesolve.parts.support_kinds import SUPPORT_KINDS, AnySupport
from fesolve.parts.tables import CaseTables
from fesolve.text import excerpt

# Two ways to say one thing: setting either withdraws the other.
_RIVALS = (
    ("kinematic_viscosity", "dynamic_viscosity"),
    ("sound_speed", "bulk_modulus"),
    ("magnitude", "eccentricity"),
    ("depth", "compliance"),
    ("interference", "contact_stiffness"),
)
# A new name withdraws the properties, so that the built-in substance's take their place.
_PROPERTIES = {key for keys in (*METAL_KEYS, *LIQUID_KEYS) for key in keys}

# Holds the place of a list's removed entry until the end, so that later indices do not shift.
_REMOVED = object()
_LONGEST_INDEX = 9  # digits

Changes = dict[str, Any]  # values by their `--set` paths; None removes the key


def parse_assignment(text: str) -> tuple[str, Any]:
    """Split "path=value", as `--set` takes it, into the path and the value that it stands for."""
    path, equals, value = (piece.strip() for piece in text.partition("="))
    if not (path and equals and value):
        raise InputError(
            f"{excerpt(text)!r} is not KEY=VALUE. Write it like crack.0.depth='6 mm'.", "--set"
        )
    parsed = _parse_value(value)
    if _is_name(path) and not isinstance(parsed, str | None):
        return path, value  # a name such as 2024 stays text
    return path, parsed


def _is_name(path: str) -> bool:
    return path.lower().endswith("name")


def _parse_value(text: str) -> Any:
    """Read "none" as None and TOML as what it stands for. Anything else stays text."""
    if text.strip().lower() == "none":
        return None
    try:
        # Within braces, a comment or a further line is an error, and is not silently dropped.
        table = tomllib.loads(f"table = {{ value = {text} }}")["table"]
    except (ValueError, RecursionError):
        return text
    return table["value"] if len(table) == 1 else text


def with_overrides(
    tables: dict[str, Any], values: Mapping[str, Any], *, may_be_absent: bool = False
) -> dict[str, Any]:
    """Make a changed copy of a case's tables.

    Args:
        tables: The case as plain data, from its file or from `Case.to_dict`.
        values: New values by dotted path, set in order. Text is read as `--set` reads it. None or
            "none" removes a key or an entry. An index counts the entries as they were given,
            whatever is removed before it, and the next index adds one.
        may_be_absent: Whether a known key may be removed although it is not there. A sweep needs
            this, where "none" is one of the values that a key takes.

    Raises:
        UnknownKey: If a path has a key that its table cannot have.
        InputError: If an index is out of range, or what is to be removed is absent.
    """
    if not isinstance(values, Mapping):
        raise InputError("must be values by path, as in {'crack.0.depth': '6 mm'}.", "values")
    changed = _plain_copy(tables)
    changes = [_Change.of(str(path), value) for path, value in values.items()]
    named_paths = {change.steps for change in changes}

    for change in changes:
        if change.value is None:
            _remove(changed, change, may_be_absent)
        else:
            _set(changed, change, named_paths)

    _check_laval_crack(changed, changes)
    return _plain_copy(changed)


@dataclass(frozen=True)
class _Change:
    """One new value, or None for a removal. `steps` are the path's keys and indices in lower case."""

    path: str
    steps: tuple[str, ...]
    value: Any

    @classmethod
    def of(cls, path: str, value: Any) -> "_Change":
        if isinstance(value, str):
            parsed = _parse_value(value)
            if parsed is None or not _is_name(path):
                value = parsed
        steps = tuple(step.strip() for step in path.lower().split("."))
        return cls(excerpt(path, 100), steps, _plain_copy(value))


def _plain_copy(value: Any) -> Any:
    """Copy tables as dicts and lists, which a path can enter, and drop the removed entries."""
    if isinstance(value, Part):
        return value.model_dump(mode="json", exclude_defaults=True)
    if isinstance(value, Mapping):
        return {key: _plain_copy(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain_copy(entry) for entry in value if entry is not _REMOVED]
    return value


def _set(tables: dict[str, Any], change: _Change, named_paths: set[tuple[str, ...]]) -> None:
    """Set one value, and withdraw those that it replaces, unless they are among the `named_paths`."""
    owner = _owner_of_last_key(change)
    parent = _parent(tables, change, create=True)
    *parent_steps, last = change.steps

    _put(parent, last, change.value, change)
    if isinstance(parent, list):
        return
    for stale in _superseded_by(last, owner):
        if (*parent_steps, stale) not in named_paths:
            parent.pop(_written_key(parent, stale), None)


def _superseded_by(key: str, owner: type[Part] | None) -> set[str]:
    """List the keys that setting `key`, in a table of the class `owner`, makes stale."""
    if key == "name" and owner in (Material, Fluid):
        return _PROPERTIES
    if key == "file":
        return {"sha256"}
    for rivals in _RIVALS:
        if key in rivals:
            return set(rivals) - {key}
    return set()


def _remove(tables: dict[str, Any], change: _Change, may_be_absent: bool) -> None:
    """Remove one key or entry, and refuse if there is none, unless it `may_be_absent`."""
    owner = _owner_of_last_key(change)
    parent = _parent(tables, change, create=False)
    last = change.steps[-1]

    if isinstance(parent, list):
        index = _index(parent, last, change)
        if index < len(parent):
            parent[index] = _REMOVED
            return
    elif parent is not None:
        key = _written_key(parent, last)
        if key in parent:
            del parent[key]
            return
    if parent is not None and owner and _has_default(owner, last):
        return  # the key has a value although none is written, and removal leaves it at that
    if not may_be_absent:
        hint = f" There are {len(parent)}, counted from 0." if isinstance(parent, list) else ""
        raise InputError(
            f"cannot be removed, since the case has none.{hint} Leave this setting out.",
            change.path,
        )


def _has_default(owner: type[Part], key: str) -> bool:
    field = owner.model_fields[key]
    return not field.is_required() and field.default not in (None, ())


def _check_laval_crack(tables: dict[str, Any], changes: list[_Change]) -> None:
    """Refuse to remove a Laval rotor's `[[crack]]` while the loss of stiffness would remain."""
    laval = tables.get(_written_key(tables, "lumped"))
    if not isinstance(laval, dict) or not laval.get(_written_key(laval, "stiffness_loss")):
        return
    for change in changes:
        if change.value is None and change.steps in (("crack",), ("crack", "0")):
            raise InputError(
                "would leave the rotor cracked, since a [lumped] rotor's crack is its loss of "
                "stiffness. Set lumped.stiffness_loss=none.",
                change.path,
            )


def _owner_of_last_key(change: _Change) -> type[Part] | None:
    """Check the keys of a path against the case format, and find the table class of the last.

    Returns:
        The class that has the last step as a field, or None if that step is an index.
    """
    owner = None
    annotation: Any = CaseTables
    for depth, step in enumerate(change.steps, start=1):
        owner = None
        if _is_list(annotation):
            annotation = typing.get_args(annotation)[0]
            continue
        owner = _table_class(annotation, step)
        if owner is None:
            raise _not_a_table(change, depth - 1)
        owner.require_key(step, place=".".join(change.path.split(".")[:depth]))
        annotation = _without_none(owner.model_fields[step].annotation)
    return owner


def _is_list(annotation: Any) -> bool:
    return typing.get_origin(annotation) is tuple


def _table_class(annotation: Any, key: str) -> type[Part] | None:
    """Find the class of a field that is a table. For a support, the kind with a key like `key`."""
    if annotation == AnySupport:
        return _support_class(key)
    return annotation if isinstance(annotation, type) and issubclass(annotation, Part) else None


def _support_class(key: str) -> type[Support]:
    """Find the first kind of support that has this key, or else one that is spelt much like it."""
    class_of_key: dict[str, type[Support]] = {}
    for kind in SUPPORT_KINDS.values():
        for name in kind.model_fields:
            class_of_key.setdefault(name, kind)
    closest = difflib.get_close_matches(key, class_of_key, n=1)
    return class_of_key[closest[0]] if closest else Support


def _without_none(annotation: Any) -> Any:
    """Turn the type `X | None` into X."""
    choices = typing.get_args(annotation)
    return choices[0] if type(None) in choices else annotation


def _parent(tables: dict[str, Any], change: _Change, create: bool) -> Any:
    """Find the dict or list that holds the last step of a path.

    Returns:
        It, or None if a table on the way is absent and `create` is false.
    """
    node: Any = tables
    for depth, step in enumerate(change.steps[:-1], start=1):
        child = _get(node, step, change)
        if child is _REMOVED:
            raise _already_removed(change, depth)
        if child is None:
            child = _new_container(change.steps[:depth], change.steps[depth])
            if not create:
                return child if step in ("mesh", "beam") else None  # these two always have values
        elif step == "material" and isinstance(child, str):
            child = {"name": child}
        elif not isinstance(child, dict | list):
            raise _not_a_table(change, depth)
        _put(node, step, child, change)
        node = child
    return node


def _get(node: list[Any] | dict[str, Any], step: str, change: _Change) -> Any:
    """Look up one step of a path in a list or a table. None if nothing is there."""
    if isinstance(node, list):
        index = _index(node, step, change)
        return node[index] if index < len(node) else None
    return node.get(_written_key(node, step))


def _put(node: list[Any] | dict[str, Any], step: str, value: Any, change: _Change) -> None:
    """Store a `value` at one step of a path. The index just past a list's end adds an entry."""
    if isinstance(node, list):
        index = _index(node, step, change)
        node[index : index + 1] = [value]
    else:
        node[_written_key(node, step)] = value


def _already_removed(change: _Change, depth: int) -> InputError:
    """Make the error for a path whose first `depth` steps lead to an entry that was removed."""
    removed = ".".join(change.steps[:depth])
    return InputError(
        f"{removed} is removed by an earlier setting. Indices count the entries as the "
        "case gave them, so the others keep theirs.",
        change.path,
    )


def _new_container(steps: tuple[str, ...], next_step: str) -> list[Any] | dict[str, Any]:
    """Make an empty list for a table that may be repeated or before an index, and else a dict."""
    is_repeated = len(steps) == 1 and _is_list(CaseTables.model_fields[steps[0]].annotation)
    return [] if is_repeated or next_step.isdecimal() else {}


def _not_a_table(change: _Change, depth: int) -> InputError:
    """Make the error for a path that goes on after its first `depth` steps have reached a value."""
    value = ".".join(change.steps[:depth])
    return InputError(
        f"{value} is a value and holds no '{excerpt(change.steps[depth])}'. Shorten the path.",
        change.path,
    )


def _written_key(table: dict[str, Any], key: str) -> str:
    """Find `key` in the letter case in which the table has it."""
    return next((written for written in table if str(written).lower() == key), key)


def _index(entries: list[Any], step: str, change: _Change) -> int:
    """Read a step as an index of `entries`, or as the one just past them."""
    if not step.isdecimal() or len(step) > _LONGEST_INDEX or int(step) > len(entries):
        raise InputError(
            f"'{excerpt(step)}' is not an index here. There are {len(entries)} entries, counted "
            f"from 0 as in {change.steps[0]}.0.position; {len(entries)} adds one.",
            change.path,
        )
    return int(step)


def changes_in(table: dict[str, Any], prefix: str = "") -> Changes:
    """The paths and values in a sweep's [set] or variant. A quoted path may hold a whole table."""
    changes: Changes = {}
    for key, value in table.items():
        if isinstance(value, dict) and "." not in key:
            changes |= changes_in(value, f"{prefix}{key}.")
        else:
            changes[f"{prefix}{key}".lower()] = none_as_none(value)
    return changes


def none_as_none(value: Any) -> Any:
    """Turn the text "none" into None, which TOML lacks. It removes a key, as with `--set`."""
    return None if isinstance(value, str) and value.lower() == "none" else value
