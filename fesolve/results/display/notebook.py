"""Text and tables as HTML, for a notebook's cell. Users' text stays text."""

import base64
from collections.abc import Iterable, Mapping
from html import escape

from fesolve.results.display.tables import Table

WARNING_STYLE = "border-left: 4px solid #e0a800; padding-left: .6em"


def heading(text: str) -> str:
    """A line in bold."""
    return f"<p><b>{escape(text)}</b></p>"


def paragraphs(texts: Iterable[str], style: str = "") -> str:
    """A paragraph for each text."""
    return "".join(f'<p style="{style}">{escape(text)}</p>' for text in texts)


def facts_line(facts: Mapping[str, str]) -> str:
    """The single values that are not blank, in one paragraph."""
    return paragraphs([" · ".join(f"{title}: {text}" for title, text in facts.items() if text)])


def table_html(table: Table) -> str:
    """A table under its title, and its notes. One without rows is left out."""
    if not table.rows:
        return ""
    lines = [_line("th", table.headers), *(_line("td", row) for row in table.rows)]
    return f"{heading(table.title)}<table>{''.join(lines)}</table>{paragraphs(table.notes)}"


def image(png: bytes, description: str) -> str:
    """A picture, from the bytes of its PNG file."""
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<img alt="{escape(description)}" src="{source}" style="width: 50em; max-width: 100%">'


def _line(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
