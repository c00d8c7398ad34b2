"""Changes to a case by dotted path, as `--set crack.0.depth="6 mm"` makes them."""

import copy
import tomllib
from collections.abc import Mapping
from typing import Any

from fesolve.errors import InputError
from fesolve.parts.substances import LIQUID_KEYS, METAL_KEYS

_LISTS = ("shaft", "disc", "support", "crack", "unbalance", "force", "moment", "sensor")
# Two ways to say one thing: setting either withdraws the other.
_RIVALS = (*LIQUID_KEYS[1:], ("magnitude", "eccentricity"), ("depth", "compliance"))


def parse_assignment(text: str) -> tuple[str, Any]:
    """The path and value of "path=value". The value is TOML if it can be, else text."""
    path, equals, value = (part.strip() for part in text.partition("="))
    if not (path and equals and value):
        raise InputError(f"{text!r} is not KEY=VALUE. Write it like crack.0.depth='6 mm'.", "--set")
    if value.lower() == "none":
        return path, None
    try:
        parsed = tomllib.loads(f"value = {value}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return path, value
    return path, value if path.endswith("name") and not isinstance(parsed, str) else parsed


def with_overrides(tables: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a case's `tables` with `values` set, in order. None removes an entry."""
    tables = copy.deepcopy(tables)
    for path, value in values.items():
        *steps, last = path.lower().split(".")
        node: Any = tables
        for step in steps:
            key = _key(node, step, path, new=[] if node is tables and step in _LISTS else {})
            if step == "material" and isinstance(node[key], str):
                node[key] = {"name": node[key]}
            node = node[key]
        key = _key(node, last, path, new=None)
        if value is None:
            del node[key]
            continue
        node[key] = copy.deepcopy(value)
        if isinstance(node, dict):
            stale = _superseded(steps[-1] if steps else "", last)
            for name in [name for name in node if name.lower() in stale]:
                if ".".join([*steps, name.lower()]) not in values:
                    del node[name]
    return tables


def _superseded(table: str, key: str) -> set[str]:
    if key == "name" and table in ("material", "fluid"):
        return {form for forms in (*METAL_KEYS, *LIQUID_KEYS) for form in forms}
    return {rival for pair in _RIVALS if key in pair for rival in pair} - {key}


def _key(node: Any, step: str, path: str, new: Any) -> Any:
    """The key or index that `step` means in `node`, where `new` is put if there is none yet."""
    if isinstance(node, dict):
        key = next((name for name in node if name.lower() == step), step)
        node.setdefault(key, new)
        return key
    if not isinstance(node, list):
        raise InputError(f"{node!r} is a value and holds no '{step}'. Shorten the path.", path)
    if not step.isdecimal() or int(step) > len(node):
        raise InputError(
            f"'{step}' is not an index here. There are {len(node)} entries, counted from 0 as in "
            f"{path.split('.')[0]}.0.position; {len(node)} adds one.",
            path,
        )
    if int(step) == len(node):
        node.append(new)
    return int(step)
