"""What the user sees while a command works, and when it ends."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fesolve.results import Result


def plain(text: str) -> str:
    """A user's text without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def tell(message: str) -> None:
    print(plain(message), file=sys.stderr, flush=True)


class _Steps(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.start = time.time()

    def emit(self, record: logging.LogRecord) -> None:
        lead = (
            "Warning:"
            if record.levelno > logging.INFO
            else f"{record.created - self.start:5.0f} s "
        )
        tell(f"{lead} {record.getMessage()}")


@contextlib.contextmanager
def progress() -> Iterator[None]:
    """Show each step on standard error, where anything that a native library prints goes too."""
    logger, steps, kept = logging.getLogger("fesolve"), _Steps(), os.dup(1)
    level = logger.level
    logger.addHandler(steps)
    logger.setLevel(logging.INFO)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)
        logger.removeHandler(steps)
        logger.setLevel(level)


def summarise(result: "Result") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    console = Console(
        markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 200
    )
    console.print(plain(result.case.get("name", "Rotor")), style="bold")
    for name, value in result.to_facts().items():
        if value:
            console.print(plain(f"{name}: {value}"))
    for table in result.to_tables(brief=True):
        if not table.rows:
            continue
        console.print(f"\n{plain(table.title)}", style="bold")
        grid = Table(
            box=box.SIMPLE_HEAD,
            show_edge=False,
            pad_edge=False,
            collapse_padding=True,
            header_style="",
        )
        for i, header in enumerate(table.headers):
            grid.add_column(header, justify="right" if i else "left", overflow="fold")
        for row in table.rows:
            grid.add_row(*map(plain, row))
        console.print(grid)
        for note in table.notes:
            console.print(plain(note), style="dim")
