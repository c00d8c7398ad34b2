"""The report: one page that needs no network."""

from pathlib import Path

import jinja2
import tomli_w
from plotly.offline import get_plotlyjs

from fesolve.output.pictures import Picture
from fesolve.output.plots import Figure, figures
from fesolve.output.tables import facts, tables
from fesolve.results import Result


def render_report(result: Result, pictures: list[Picture], more: list[Figure]) -> str:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    template = jinja2.Environment(loader=loader, autoescape=True).get_template("report.html.jinja")
    plots = figures(result) + more
    return template.render(
        result=result,
        name=result.case.get("name", "Rotor"),
        facts=facts(result),
        tables=tables(result),
        figures=plots,
        pictures=pictures,
        case=tomli_w.dumps(result.case),
        plotly=get_plotlyjs() if plots else "",
    )
