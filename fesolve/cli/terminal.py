"""What the user sees while a command works, and when it ends."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rich.table

    from fesolve.results import Result, Table

STDOUT = 1
STDERR = 2
PIPED_WIDTH = 200  # characters, so that no table is folded in a file


def plain(text: str) -> str:
    """A user's text with escapes in place of the control characters that a terminal would obey."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def tell(message: str) -> None:
    """Print a line on standard error, which leaves standard output to the result."""
    print(plain(message), file=sys.stderr, flush=True)


class _StepPrinter(logging.Handler):
    """Prints each step after the seconds since the command began."""

    def __init__(self) -> None:
        super().__init__()
        self.start = time.time()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.INFO:
            tell(f"Warning: {record.getMessage()}")
        else:
            tell(f"{record.created - self.start:5.0f} s  {record.getMessage()}")


@contextlib.contextmanager
def progress() -> Iterator[None]:
    """Show each step on standard error, where anything that a native library prints goes too."""
    logger = logging.getLogger("fesolve")
    level = logger.level
    printer = _StepPrinter()
    logger.addHandler(printer)
    logger.setLevel(logging.INFO)
    true_stdout = os.dup(STDOUT)
    os.dup2(STDERR, STDOUT)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(true_stdout, STDOUT)
        os.close(true_stdout)
        logger.removeHandler(printer)
        logger.setLevel(level)


def summarise(result: "Result") -> None:
    """Print a result's single values, and its tables in brief."""
    from rich.console import Console

    width = None if sys.stdout.isatty() else PIPED_WIDTH
    console = Console(markup=False, highlight=False, emoji=False, width=width)
    console.print(plain(result.case.get("name", "Rotor")), style="bold")
    for title, text in result.to_facts().items():
        if text:
            console.print(plain(f"{title}: {text}"))
    for table in result.to_tables(brief=True):
        if not table.rows:
            continue
        console.print(f"\n{plain(table.title)}", style="bold")
        console.print(_laid_out(table))
        for note in table.notes:
            console.print(plain(note), style="dim")


def _laid_out(table: "Table") -> "rich.table.Table":
    import rich.box
    import rich.table

    grid = rich.table.Table(
        box=rich.box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
        header_style="",
    )
    first, *others = table.headers
    grid.add_column(first, justify="left", overflow="fold")
    for header in others:
        grid.add_column(header, justify="right", overflow="fold")
    for row in table.rows:
        grid.add_row(*map(plain, row))
    return grid
