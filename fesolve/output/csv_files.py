"""A result's tables as CSV files. Their headers carry the units."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from fesolve.output.folder import Folder
from fesolve.results import Result

FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(value: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    is_risky = isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS)
    return f"'{value}" if is_risky else value


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """The text of a CSV file with these rows."""
    text = io.StringIO()
    csv.writer(text).writerows(map(as_text, row) for row in rows)
    return text.getvalue()


def write_tables(folder: Folder, result: Result) -> None:
    """Write each of the result's CSV files that has anything in it."""
    for name, sheet in result.to_csv_files().items():
        if sheet:
            folder.write_text(f"{name}.csv", csv_text(sheet))
