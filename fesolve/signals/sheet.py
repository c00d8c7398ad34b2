"""A table in a CSV, TSV or xlsx file, as people and instruments save it."""

import codecs
import csv
import itertools
import math
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from fesolve.errors import InputError

LARGEST_WORKBOOK, LONGEST_PREAMBLE = 200_000_000, 300  # bytes unpacked; rows
_NUMBER = re.compile(r"([+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*([^\d\s.,].*)?")
_COMMENT = re.compile(r"#(?!N/A|NV|[A-Z/0]+[!?]|#+$)")  # but not a spreadsheet's error
_BRACKETED = re.compile(r"(.*?)\s*[\[(]\s*(.*?)\s*[\])]\s*")
_SUFFIX = re.compile(
    r"(.+?)[\s_/,]+(k?hz|rpm|cpm|rad[_/ ]s|[mµμu]?[sm]|mils?|m?v|deg|g|mm/s|m/s\^?2?)", re.I
)


@dataclass(frozen=True)
class Column:
    """`name` is in lower case, with underscores for spaces and without the `unit`."""

    index: int
    written: str
    name: str
    unit: str

    @property
    def title(self) -> str:
        """As written, without a unit in brackets."""
        return match[1] if (match := _BRACKETED.fullmatch(self.written)) else self.written

    @classmethod
    def of(cls, index: int, written: str) -> "Column":
        match = _BRACKETED.fullmatch(written) or _SUFFIX.fullmatch(written)
        name, unit = match.groups() if match else (written, "")
        return cls(
            index,
            written,
            "_".join(re.findall(r"[^\W_]+", name.lower())),
            re.sub(r"[_ ]s$", "/s", unit),
        )


Columns = dict[str, Column]
Test = Callable[[Columns], bool]


class Sheet:
    """The rows below the first one that `is_header` accepts, or else that `may_be_header` does.

    `wanted` describes that header.
    """

    def __init__(
        self, path: Path, is_header: Test, wanted: str, may_be_header: Test | None = None
    ) -> None:
        self.path, self.delimiter, self._tab = path, ",", 0
        try:
            with path.open("rb") as file:
                start = file.read(1_000_000)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("is an old Excel file. Save it as xlsx or CSV.", str(path))
        self.is_workbook, self.encoding = start.startswith(b"PK\x03\x04"), _encoding(start)
        self.line, self.columns = self._find_header(
            [is_header, *filter(None, [may_be_header])], wanted
        )
        first = list(itertools.islice(self.rows(), 2000))
        if first and not any(re.search(r"^[+-]?[.,]?\d", cell) for cell in first[0][1]):
            self.line, units = first.pop(0)  # a row of units
            self.columns = {
                name: Column(
                    c.index,
                    c.written,
                    name,
                    c.unit or "".join(units[c.index : c.index + 1]).strip("[]() "),
                )
                for name, c in self.columns.items()
            }
        if not first:
            raise InputError("has a header and no rows. Add the values.", str(path))
        self.decimal = self._decimal_mark([cell for _, row in first for cell in row])

    def _find_header(self, tests: list[Test], wanted: str) -> tuple[int, Columns]:
        seen: list[str] = []
        for is_header, choice in itertools.product(tests, range(20 if self.is_workbook else 5)):
            self._tab, self.delimiter = choice, ",;\t| "[choice % 5]
            for line, cells in itertools.islice(self._all_rows(), LONGEST_PREAMBLE):
                found = [Column.of(i, cell.lstrip("#% ")) for i, cell in enumerate(cells) if cell]
                columns = {column.name: column for column in found}
                # Spaces part the columns only where nothing else does.
                is_split = (
                    self.is_workbook
                    or self.delimiter != " "
                    or not re.search("[,;]", "".join(cells))
                )
                if is_split and is_header(columns):
                    for twice in (
                        c
                        for c in found
                        if columns[c.name] is not c and not c.name.startswith("comment")
                    ):
                        raise InputError(
                            f"has the column {twice.written!r} twice. Rename one.", self.at(line)
                        )
                    return line, columns
                if (
                    len(found) > len(seen)
                    and not any(_NUMBER.fullmatch(cell) for cell in cells)
                    and choice < 4
                ):
                    seen = [column.written for column in found]
        known = f" Its columns seem to be: {', '.join(seen)[:200]}." if seen else ""
        raise InputError(f"has no header row with {wanted}.{known}", str(self.path))

    def _all_rows(self) -> Iterator[tuple[int, list[str]]]:
        try:
            if self.is_workbook:
                yield from enumerate(_workbook_rows(self.path, self._tab), start=1)
                return
            with self.path.open(encoding=self.encoding, errors="replace", newline="") as file:
                reader = csv.reader(file, delimiter=self.delimiter, skipinitialspace=True)
                yield from ((reader.line_num, [cell.strip() for cell in row]) for row in reader)
        except (csv.Error, zipfile.BadZipFile, KeyError, SyntaxError, OSError) as error:
            raise InputError(
                f"is not a table ({error}). Save it as CSV or xlsx.", str(self.path)
            ) from None

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each line's number and cells. Empty rows and # comments are passed over."""
        width = max(column.index for column in self.columns.values()) + 1
        for line, cells in self._all_rows():
            if line > self.line and any(cells) and not _COMMENT.match(cells[0]):
                if any(cells[width:]):
                    hint = " With decimal commas, separate by semicolons." * (self.delimiter == ",")
                    raise InputError(
                        f"has more cells than the header has columns.{hint}", self.at(line)
                    )
                yield line, cells + [""] * (width - len(cells))

    def _decimal_mark(self, cells: list[str]) -> str:
        numbers = [
            m[1]
            for cell in cells
            if (m := _NUMBER.fullmatch(_tidy(cell))) and re.search("[.,]", m[1])
        ]
        # 1,234 could be either, and 1.234.567 is a date or has thousands.
        certain = {
            mark: n
            for n in numbers
            if n.count(mark := re.findall("[.,]", n)[-1]) == 1
            and not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", n)
        }
        if len(certain) == 2 and not self.is_workbook:
            raise InputError(
                f"mixes decimal marks, in {' and '.join(certain.values())}. Use one.",
                str(self.path),
            )
        if certain or not any("," in n for n in numbers):
            return "." if "." in certain or not certain else ","
        if self.delimiter != ";":
            raise InputError(
                f"the comma in {numbers[0]} is ambiguous. Use decimal points.", str(self.path)
            )
        return ","

    def at(self, line: int, column: Column | None = None) -> str:
        return f"{self.path}, line {line}" + (f", {column.written}" if column else "")

    def quantity(self, line: int, cells: list[str], column: Column) -> tuple[float, str]:
        """A cell's number, and its own unit or else its column's."""
        match, group = (
            _NUMBER.fullmatch(_tidy(cells[column.index])),
            "," if self.decimal == "." else ".",
        )
        digits = match[1] if match else ""
        if group in digits and re.fullmatch(
            rf"[+-]?\d{{1,3}}(\{group}\d{{3}})+(\{self.decimal}\d*)?", digits
        ):
            digits = digits.replace(group, "")
        try:
            value = (
                math.nan
                if group in digits and not self.is_workbook
                else float(digits.replace(",", "."))
            )
        except ValueError:
            value = math.nan
        if not (match and math.isfinite(value)):
            problem = (
                f"{cells[column.index][:40]!r} is not a number"
                if cells[column.index]
                else "is empty"
            )
            raise InputError(f"{problem}. Give one, or remove the row.", self.at(line, column))
        return value, match[2] or column.unit

    def plain(self, line: int, cells: list[str], column: Column) -> float:
        """A cell's number, which may have no unit but its column's."""
        value, unit = self.quantity(line, cells, column)
        if unit not in (column.unit, "°"):
            raise InputError(
                f"{cells[column.index][:40]!r} is not a plain number. Put units in the header; "
                "for clock times, give --rate.",
                self.at(line, column),
            )
        return value

    def scaled(
        self, line: int, cells: list[str], column: Column, read: Callable[[str], float]
    ) -> float:
        """A cell in SI, as `read` makes it of the number with its unit."""
        value, unit = self.quantity(line, cells, column)
        try:
            return read(f"{value!r} {unit}".strip())
        except ValueError as error:
            raise InputError(
                f"{error} A unit may stand in the header.", self.at(line, column)
            ) from None


def _tidy(cell: str) -> str:
    return re.sub(
        r"(?<=\d)[\s'’](?=\d{3}\b)",
        "",
        unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'"),
    )


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start[1:40:2].count(0) > 10:
        return "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def _workbook_rows(path: Path, tab: int) -> Iterator[list[str]]:
    import openpyxl

    with path.open("rb") as file:
        if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > LARGEST_WORKBOOK:
            raise InputError(
                f"unpacks to over {LARGEST_WORKBOOK / 1e6:g} MB. Save it as CSV.", str(path)
            )
        for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets[
            tab : tab + 1
        ]:
            sheet.reset_dimensions()  # some programs write them wrongly
            for row in sheet.iter_rows(values_only=True):
                yield ["" if value is None else str(value).strip() for value in row]
