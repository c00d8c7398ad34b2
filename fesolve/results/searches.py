"""Pattern searches from several starts, as in the tables and figures of Nahvi & Silani 2009."""

from typing import Literal

from fesolve.results.base import Row
from fesolve.results.display.figures import COLOURS, Figure, Trace, line
from fesolve.results.display.tables import MILLI, Table, number, table, word

SearchEnd = Literal["best", "rival", "failed"]
LEGENDS = {
    "best": "ends at the answer",
    "rival": "ends at an equally good answer",
    "failed": "fails",
}
STYLES = {
    "best": {"color": COLOURS[0], "dash": "solid"},
    "rival": {"color": COLOURS[2], "dash": "dash"},
    "failed": {"color": COLOURS[1], "dash": "dot"},
}
LEAST_SHOWN = 1e-3  # χ², for a logarithmic axis


class SearchStep(Row):
    """The crack that a search has reached after so many `evaluations` of the model, and its χ²."""

    evaluations: int
    position_m: float
    depth_m: float
    chi_squared: float


class Search(Row):
    """One pattern search for one crack.

    Attributes:
        start_position_m: The z of its first guess.
        start_depth_m: The depth of that.
        position_m: The z at which it ended.
        depth_m: The depth there.
        chi_squared: The misfit there.
        outcome: "best" if it ended at the answer, "rival" at another that fits as well, and
            otherwise "failed".
        history: The start, each move, and the end.
    """

    start_position_m: float
    start_depth_m: float
    position_m: float
    depth_m: float
    chi_squared: float
    outcome: SearchEnd
    history: list[SearchStep]


def searches_table(searches: list[Search]) -> Table:
    """Where each search started and ended."""
    lines = [
        {
            "Outcome": search.outcome,
            "Start z mm": number(search.start_position_m, MILLI, 4),
            "Start depth mm": number(search.start_depth_m, MILLI, 3),
            "End z mm": number(search.position_m, MILLI, 4),
            "End depth mm": number(search.depth_m, MILLI, 4),
            "χ²": number(search.chi_squared, digits=3),
            "Evaluations": word(search.history[-1].evaluations),
        }
        for search in searches
    ]
    failed = sum(search.outcome == "failed" for search in searches)
    note = f"{failed} of {len(searches)} starts fail: they stop in a poorer minimum."
    return table("Searches for one crack, by their start", lines, [note] if failed else [])


def search_figures(searches: list[Search]) -> list[Figure]:
    """The paths of the searches, and their misfit against the work done."""
    paths = []
    histories = []
    for outcome in LEGENDS:
        own = [search for search in searches if search.outcome == outcome]
        for k, search in enumerate(own):
            z = [MILLI * step.position_m for step in search.history]
            depth = [MILLI * step.depth_m for step in search.history]
            work = [step.evaluations for step in search.history]
            misfit = [max(step.chi_squared, LEAST_SHOWN) for step in search.history]
            paths.append(_curve(outcome, z, depth, is_first=k == 0))
            histories.append(_curve(outcome, work, misfit, is_first=k == 0))
    if searches:
        starts = [(search.start_position_m, search.start_depth_m) for search in searches]
        ends = [(search.position_m, search.depth_m) for search in searches]
        paths += [_marks("start", starts, "circle-open"), _marks("end", ends, "x")]
    return [
        Figure("Search paths", paths, "z (mm)", "crack depth (mm)"),
        Figure("Search history", histories, "evaluations of the model", "misfit χ²", log_y=True),
    ]


def _curve(outcome: str, x: list[float] | list[int], y: list[float], is_first: bool) -> Trace:
    style = STYLES[outcome]
    return line(LEGENDS[outcome], x, y, line=style, showlegend=is_first, legendgroup=outcome)


def _marks(name: str, cracks: list[tuple[float, float]], symbol: str) -> Trace:
    z = [MILLI * position for position, _ in cracks]
    depths = [MILLI * depth for _, depth in cracks]
    return line(name, z, depths, mode="markers", marker={"symbol": symbol, "color": "black"})
