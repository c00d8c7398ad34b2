"""The headers of a table of orders: whose amplitude or phase each column holds, and how."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from fesolve.signals.columns import Column, Columns, words_of

_SPELLINGS = {
    "peak-to-peak": r"pp|pk?[-_ ]pk?|pkpk|p2p|peak[-_ ](?:to[-_ ])?peak",
    "rms": "rms",
    "peak": r"(?:0|zero)[-_ ](?:to[-_ ])?p(?:k|eak)?|pk|peak",
    "lag": "lag",
    "lead": "lead",
}
_UNIT_IN_NAME = r"mm/s|in/s|ips|[uµμm]m|mils?|microns?|m?v|rad"
_PHASE_WORDS = {"phase", "ph", "phs", "angle", "lag", "lead", "deg"}
_SPEED_WORDS = {"speed", "rpm", "drehzahl"}
# Where run-together words part: Pump|X, X|Probe, 1X|Amplitude and X|1X.
_JOINTS = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\d[xX])(?=[A-Za-z]{2})"
    r"|(?<=[A-Za-z])(?=[1-9][xX](?:[aA]mp|[pP]h|AMP|PH|_|\b))"
)


def parted_words(written: str) -> list[str]:
    """Return the words of a header, in lower case, even if they are run together."""
    return words_of(_JOINTS.sub(" ", written))


@dataclass(frozen=True)
class Heading:
    """A column of one `order`'s amplitudes or phases. Its other `words` may name the probe."""

    column: Column
    order: int
    is_phase: bool
    words: tuple[str, ...]


def headings_of(columns: Columns) -> list[Heading]:
    """Return the headings of those columns that name an order, such as 1X."""
    headings = []
    for column in columns.values():
        words = parted_words(column.written)
        places = [k for k, word in enumerate(words) if re.fullmatch("[1-9]x", word)]
        if places and "not" not in words:  # "Not 1X" is all the rest
            order = words.pop(places[-1])  # an earlier one is the probe's name: "1X 2X amp"
            is_phase = bool(_PHASE_WORDS & set(words))
            headings.append(Heading(column, int(order[0]), is_phase, tuple(words)))
    return headings


def speed_column(columns: Columns) -> Column | None:
    """Return the first column of speeds."""
    for column in columns.values():
        words = set(parted_words(column.written))
        if words & _SPEED_WORDS and not words & {"unit", "units"}:
            return column
    return None


def is_order_header(columns: Columns) -> bool:
    """Tell whether a row is the header of a table of orders."""
    if len(columns) < 3 or speed_column(columns) is None:
        return False
    return any(heading.is_phase for heading in headings_of(columns))


def is_called(words: Iterable[str], name: str, among: set[str]) -> bool:
    """Tell whether a probe's `name` stands among the `words` of a header or of a row's label.

    An x or a y may also end a tag, as in VT101X. It may end a word, as in PUMPX, if the word's
    twin with the other letter is `among` the table's words.
    """
    words = list(words)
    wanted = "".join(words_of(name))
    for first in range(len(words)):
        if any("".join(words[first:last]) == wanted for last in range(first + 1, len(words) + 1)):
            return True
    other = {"x": "y", "y": "x"}.get(wanted)
    stems = [word[:-1] for word in words if other and word.endswith(wanted)]
    return any(stem[-1:].isdigit() or f"{stem}{other}" in among for stem in stems)


def stated_convention(column: Column, choices: Iterable[str]) -> str | None:
    """Return the first of the `choices`, such as "rms" or "lag", that a column's header states."""
    header = f"{column.written} {column.unit} {_JOINTS.sub(' ', column.written)}"
    return next((own for own in choices if _whole_word(_SPELLINGS[own]).search(header)), None)


def stated_unit(column: Column) -> str:
    """Return a column's unit without words such as "pp", or else a unit that its name holds."""
    unit = _whole_word("|".join(_SPELLINGS.values())).sub("", column.unit).strip(" ,_")
    in_name = _whole_word(_UNIT_IN_NAME).search(_JOINTS.sub(" ", column.written))
    return unit or (in_name[0] if in_name else "")


def _whole_word(pattern: str) -> re.Pattern[str]:
    """Compile a pattern that matches only where no letter stands before or after it."""
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)
