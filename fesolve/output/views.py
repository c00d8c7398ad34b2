"""The drawing, shapes and fields that a result offers beside its own figures."""

import importlib.util
import weakref
from collections import deque
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fesolve.case.case import Case
from fesolve.case.drawing import rotor_figure
from fesolve.case.overrides import Changes, changes_in
from fesolve.errors import InputError, OutOfReach, choose
from fesolve.results import (
    Diagnosis,
    Figure,
    HarmonicResult,
    ModalResult,
    Result,
    StaticResult,
    SweepResult,
)
from fesolve.results.display.figures import as_name
from fesolve.results.views import NOT_KEPT, ModeShape, Views

if TYPE_CHECKING:
    from fesolve.output.motion_field import MotionField
    from fesolve.output.solution import KeptSolution, SavedSolution

# A loop may hold thousands of results. Only the latest keep their fields in memory, up to this many
# unknowns in all, with the smallest model counted as the second number.
MOST_KEPT_UNKNOWNS = 500_000
LEAST_COUNTED_UNKNOWNS = 10_000
UNDRAWN_KINDS = ("rigid", "acoustic")

_keeping: "deque[weakref.ref[RunViews]]" = deque()


class RunViews(Views):
    """The views of a result that a command returned, or that was loaded.

    Args:
        folder: Its results folder, if it has one.
        solution: Its motions, if they are still in memory.
    """

    def __init__(self, folder: Path | None, solution: "KeptSolution | None" = None) -> None:
        self.folder = folder.absolute() if folder else None
        self._solution = solution
        self._shapes: list[ModeShape] | None = None
        if solution:
            _keeping.append(weakref.ref(self))
            _forget_oldest()

    def __getstate__(self) -> dict[str, Any]:
        """A copy for another process has the shapes, but the fields only through the folder."""
        shapes = self._solution.shapes() if self._solution else self._shapes
        return {"folder": self.folder, "_solution": None, "_shapes": shapes}

    def figures(self, result: Result) -> list[Figure]:
        """The result's own figures, with the mode shapes and the drawing of the rotor."""
        figures = result.to_figures()
        case = drawable_case(result)
        if case is None:
            return figures
        if isinstance(result, ModalResult) and self._has_shapes(result):
            from fesolve.output.shapes import shapes_figure

            # A response says more than the shapes, and they say more than the boundary layer.
            place = 1 if isinstance(result, HarmonicResult) and result.curves else 0
            figures.insert(place, shapes_figure(case, result.modes, self.shapes(result)))
        return [*figures, rotor_figure(_as_shown(case, result))]

    def picture_names(self, result: Result) -> list[str]:
        """Each motion that is neither rigid nor acoustic."""
        if not (self._solution or self.folder) or drawable_case(result) is None:
            return []
        return list(motion_titles(result, UNDRAWN_KINDS))

    def picture(self, result: Result, name: str, ax: Any) -> Any:
        """The rotor in one motion, coloured by its size."""
        from fesolve.output.motion_plot import plot_motion  # loads Matplotlib

        return plot_motion(Case(**result.case), self._motion(result, name), ax)

    def shapes(self, result: Result) -> list[ModeShape]:
        """The shape of each of the result's modes."""
        if not (isinstance(result, ModalResult) and result.modes and _has_shaft(result)):
            return []
        if self._shapes is None:
            self._shapes = self._source(result).shapes()
        return self._shapes

    def field(self, result: Result, motion: int | str | None) -> Any:
        """One motion as a PyVista mesh."""
        if not importlib.util.find_spec("pyvista"):
            raise OutOfReach("A field needs PyVista. Install it with: pip install pyvista")
        from fesolve.output.motion_field import as_pyvista

        if motion is None:
            motion = next(iter(motion_titles(result, UNDRAWN_KINDS)), "")
        name = as_name(f"mode {motion}" if str(motion).isdecimal() else str(motion))
        return as_pyvista(self._motion(result, name.replace("mode-0", "mode-")))

    def kept_unknowns(self) -> int:
        """How much memory its solution holds, counted in unknowns."""
        return max(self._solution.unknowns, LEAST_COUNTED_UNKNOWNS) if self._solution else 0

    def forget_fields(self) -> None:
        """Free the solution's memory. The shapes are small, and stay."""
        if self._solution and self._shapes is None:
            self._shapes = self._solution.shapes()
        self._solution = None

    def _has_shapes(self, result: Result) -> bool:
        try:
            return bool(self.shapes(result))
        except InputError:  # a folder from before shapes.csv still gives its other figures
            return False

    def _motion(self, result: Result, name: str) -> "MotionField":
        titles = motion_titles(result)
        if not titles or not _has_shaft(result):
            raise InputError(f"This result of `{result.command}` has no motion of a shaft.")
        name = choose(name, titles, "mode")
        stem, _, number = name.partition("-")
        in_paraview = f"mode_{int(number):02d}" if number else stem
        return self._source(result).field(in_paraview, titles[name])

    def _source(self, result: Result) -> "KeptSolution | SavedSolution":
        from fesolve.output.solution import SavedSolution

        if self._solution:
            return self._solution
        if self.folder:
            return SavedSolution(self.folder, result)
        raise InputError(NOT_KEPT)


def drawable_case(result: Result) -> Case | None:
    """The result's case, if it describes a shaft. One whose geometry file is gone does not."""
    try:
        return Case(**result.case) if _has_shaft(result) else None
    except InputError:
        return None


def _as_shown(case: Case, result: Result) -> Case:
    """The case as the result is of it: with a sweep's [set], or with the cracks that were found."""
    changes: Changes = {}
    if isinstance(result, SweepResult):
        changes = changes_in(result.study.get("set", {}))
    elif isinstance(result, Diagnosis):
        found = result.cracks if result.verdict == "cracked" else []
        changes["crack"] = [{"position": own.position_m, "depth": own.depth_m} for own in found]
    try:
        return case.with_values(changes) if changes else case
    except InputError:  # only the varied keys complete such a case
        return case


def _has_shaft(result: Result) -> bool:
    return bool(result.case.get("shaft") or result.case.get("geometry"))


def motion_titles(result: Result, left_out: tuple[str, ...] = ()) -> dict[str, str]:
    """The title of each of a result's motions by its name, less the modes of the kinds `left_out`."""
    titles = {}
    if isinstance(result, StaticResult):
        titles["displacement"] = "Static deflection"
    if isinstance(result, HarmonicResult) and result.field_frequency_hz is not None:
        titles["response"] = f"Response at {result.field_frequency_hz:.5g} Hz"
    if isinstance(result, ModalResult):
        drawn = [mode for mode in result.modes if mode.kind not in left_out]
        titles |= {f"mode-{mode.number}": mode.title for mode in drawn}
    return titles


def _forget_oldest() -> None:
    """Keep the fields in memory within their limit. The newest result always keeps its own."""
    living = [views for reference in _keeping if (views := reference()) is not None]
    total = sum(views.kept_unknowns() for views in living)
    while total > MOST_KEPT_UNKNOWNS and len(living) > 1:
        oldest = living.pop(0)
        total -= oldest.kept_unknowns()
        oldest.forget_fields()
    _keeping.clear()
    _keeping.extend(map(weakref.ref, living))
