"""The name of a column or a channel, and the unit that is written in it."""

import re
from dataclasses import dataclass

from fesolve import text
from fesolve.signals.quantities import is_unit, seconds_in

LONGEST_NAME = 200  # characters; the rest of a longer header is not looked at
_SQUARE_BRACKETS = re.compile(r"\s*\[([^\[\]]*)\]")
_ROUND_BRACKETS = re.compile(r"\s*\(((?:[^()]|\([^()]*\))*)\)")
# A name, then a separator or "in", then a common unit: "x_mm", "time in s", "speed/rpm".
_SUFFIX = re.compile(
    r"(.+?)(?:\s+in\s+|\s*[\s_/,:]\s*)"
    r"(k?hz|rpm|cpm|rad[_/ ]s|[mµμu]?[sm]|ns|sec|seconds|mils?|m?v|deg|g|lbf|(?-i:k?N)"
    r"|m?m[_/]s(?:\^?2|²)?)",
    re.IGNORECASE,
)
_PLAIN_BRACKETS = str.maketrans("（）［］", "()[]")  # as East Asian keyboards type them
_AXIS = re.compile(r"[+-]?[xyz]", re.IGNORECASE)
_REMARK = re.compile(r"rotating|fixed|trigger|filtered|raw|ch\s*\d+", re.IGNORECASE)

_TIME_NAMES = re.compile(
    r"((rel|relative|elapsed|sample|date)_?)?times?(_?(stamps?|elapsed|axis|vector|\d+))?|t"
    r"|zeit|temps|tiempo|tempo|x_value|x_axis|elapsed|seconds?|secs?|millis|micros"
)


def words_of(name: str) -> list[str]:
    """Return the runs of letters and digits in `name`, in lower case."""
    return re.findall(r"[^\W_]+", name.lower())


def key_of(name: str) -> str:
    """Return a name in the form in which names are compared: "Probe X" gives "probe_x"."""
    return "_".join(words_of(name))


@dataclass(frozen=True)
class Column:
    """A header such as "Probe X [um]", taken apart.

    Attributes:
        index: The column's place, from 0.
        written: The whole header.
        title: The header without a unit in brackets: "Probe X".
        name: The header without its unit, as `key_of` makes it: "probe_x".
        unit: "um", or empty.
        is_unit_guessed: Whether the unit is only the end of the name, as in "x_mm".
    """

    index: int
    written: str
    title: str
    name: str
    unit: str = ""
    is_unit_guessed: bool = False

    @classmethod
    def of(cls, index: int, written: str) -> "Column":
        """Take the header `written` apart."""
        written = text.excerpt(" ".join(written.translate(_PLAIN_BRACKETS).split()), LONGEST_NAME)
        brackets = _unit_in_brackets(written)
        if brackets:
            title = (written[: brackets.start()] + written[brackets.end() :]).strip()
            unit = re.sub(r"[_ ]s$", "/s", brackets[1].strip())
            return cls(index, written, title, key_of(_without_remarks(title)), unit)
        bare = _without_remarks(written)
        suffix = _SUFFIX.fullmatch(bare)
        if suffix:
            unit = re.sub(r"[_ ]s", "/s", suffix[2])
            return cls(index, written, written, key_of(suffix[1]), unit, is_unit_guessed=True)
        return cls(index, written, written, key_of(bare))


Columns = dict[str, Column]  # by name


def is_time_name(column: Column) -> bool:
    """Tell whether a column is called a time. "T [degC]" is a temperature."""
    if column.name == "t" and is_unit(column.unit) and seconds_in(column.unit) is None:
        return False
    return bool(_TIME_NAMES.fullmatch(column.name))


def _unit_in_brackets(written: str) -> re.Match[str] | None:
    """Find the brackets that hold a known unit, or else those that end the header."""
    found = [*_SQUARE_BRACKETS.finditer(written), *_ROUND_BRACKETS.finditer(written)]
    found.sort(key=lambda brackets: brackets.end() - brackets.start(), reverse=True)
    outermost = [own for own in found if not any(_encloses(other, own) for other in found)]
    for brackets in outermost:
        if is_unit(brackets[1]):
            return brackets
    for brackets in outermost:
        content = brackets[1].strip()
        is_no_unit = _AXIS.fullmatch(content) or _REMARK.fullmatch(content)
        if brackets.end() == len(written.rstrip()) and not is_no_unit:
            return brackets
    return None


def _encloses(outer: re.Match[str], inner: re.Match[str]) -> bool:
    return outer.start() < inner.start() and inner.end() < outer.end()


def _without_remarks(title: str) -> str:
    return re.sub(rf"\s*\((?:{_REMARK.pattern})\)", "", title, flags=re.IGNORECASE)
