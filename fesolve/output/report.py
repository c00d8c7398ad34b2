"""The report: one page that needs no network."""

import importlib.resources
from collections.abc import Sequence

import jinja2
import tomli_w

from fesolve.output.pictures import Picture
from fesolve.results import Figure, Result


def render_report(result: Result, pictures: list[Picture], more_figures: Sequence[Figure]) -> str:
    """The HTML of a result's report, with `more_figures` after its own."""
    source = importlib.resources.files("fesolve.output") / "report.html.jinja"
    template = jinja2.Template(source.read_text(encoding="utf-8"), autoescape=True)
    figures = [figure for figure in (*result.to_figures(), *more_figures) if figure.traces]
    return template.render(
        result=result,
        name=result.case.get("name", "Rotor"),
        facts={title: text for title, text in result.to_facts().items() if text},
        tables=[table for table in result.to_tables() if table.rows],
        figures=figures,
        pictures=pictures,
        case=tomli_w.dumps(result.case),
        plotly=_plotly_script() if figures else "",
    )


def _plotly_script() -> str:
    """The JavaScript that draws the figures, as Plotly ships it."""
    from plotly.offline import get_plotlyjs

    return get_plotlyjs()
