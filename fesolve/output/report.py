"""The report: one page that needs no network."""

import importlib.resources
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
import tomli_w

from fesolve.output.pictures import Picture
from fesolve.results import Result
from fesolve.results.base import all_figures

MOST_OPEN_ROWS = 12  # a longer table is folded away


@dataclass(frozen=True)
class Gallery:
    """The report's pictures, by what they show, and the data of its 3D view."""

    motions: Sequence[Picture] = ()
    stress: Sequence[Picture] = ()
    liquid: Sequence[Picture] = ()
    mesh: Sequence[Picture] = ()
    viewer: dict[str, Any] | None = None


def render_report(result: Result, gallery: Gallery) -> str:
    """The HTML of a result's report."""
    template = jinja2.Template(_resource("report.html.jinja"), autoescape=True)
    figures = all_figures(result)
    rotor = figures.pop("rotor", None)  # which opens the page
    return template.render(
        result=result,
        name=result.case.get("name", "Rotor"),
        rotor=rotor,
        findings=result.to_findings(),
        facts={title: text for title, text in result.to_facts().items() if text},
        figures=figures.values(),
        gallery=gallery,
        tables=[table for table in result.to_tables() if table.rows],
        most_open_rows=MOST_OPEN_ROWS,
        case=tomli_w.dumps(result.case),
        plotly=_plotly_script() if rotor or figures or gallery.viewer else "",
        viewer_script=_resource("viewer.js"),
    )


def _resource(name: str) -> str:
    return (importlib.resources.files("fesolve.output") / name).read_text(encoding="utf-8")


def _plotly_script() -> str:
    """The JavaScript that draws the figures, as Plotly ships it."""
    from plotly.offline import get_plotlyjs

    return get_plotlyjs()
