"""Tables as plain text, for `print(result)`."""

from fesolve.results.display.tables import Table


def table_text(table: Table) -> str:
    """A table under its title, and its notes. Words stand to the left, and numbers to the right."""
    rows = [table.headers, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = []
    for row in rows:
        cells = [
            cell.ljust(width) if holds_words else cell.rjust(width)
            for cell, width, holds_words in zip(row, widths, table.holds_words)
        ]
        lines.append("  ".join(cells).rstrip())
    return "\n".join([table.title, *lines, *table.notes])
