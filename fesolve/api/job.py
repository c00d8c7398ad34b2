"""What every command does before and after its own work.

A command starts a `Job`, solves, builds its result with keywords, and returns `job.finish(result)`.
"""

import dataclasses
import os
import sys
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from fesolve._version import __version__
from fesolve.api.advice import fit_advice
from fesolve.case.reader import CaseLike, load_case
from fesolve.case.warnings import case_warnings
from fesolve.errors import InputError, OutOfReach
from fesolve.output.folder import Folder
from fesolve.output.views import RunViews
from fesolve.results import Result
from fesolve.results.base import attach_views

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh
    from fesolve.models.protocol import Model
    from fesolve.output.fields import Motion

Output = str | os.PathLike[str] | None
# Gives the motions to draw. It is a function, since a Laval rotor has none to give.
Motions = Callable[[], Iterable["Motion"]]
AnyResult = TypeVar("AnyResult", bound=Result)

FROZEN = (
    "The cracks are frozen: they stand still while the shaft spins, as in Nahvi & Silani 2009. "
    "So does any keyway or hole. A real one turns with the shaft."
)


@dataclass(frozen=True)
class Solution:
    """A result, together with the motions that a results folder would draw."""

    result: Result
    motions: Motions


# While `solve_with_motions` runs a command, the motions of each task that finishes.
_kept_motions: ContextVar[list[Motions] | None] = ContextVar("kept_motions", default=None)


def solve_with_motions(command: Callable[..., Result], case: CaseLike, **options: Any) -> Solution:
    """Run a public function such as `modal`, and keep its motions in place of writing a folder."""
    kept: list[Motions] = []
    token = _kept_motions.set(kept)
    try:
        result = command(case, **options)
    finally:
        _kept_motions.reset(token)
    # The command's own task finishes last, after any that it started.
    return Solution(result, kept[-1] if kept else tuple)


def read_output(output: Output) -> Path | None:
    """The path that `output=` names, if any."""
    if output is None:
        return None
    if not isinstance(output, str | os.PathLike):
        raise InputError(f'is a {type(output).__name__}. Give a path, as in "results".', "output")
    return Path(output)


class Task:
    """One run of a command. It checks the results folder at once, before any time is spent.

    Attributes:
        folder: Where the results go, if anywhere.
        warnings: The warnings so far. The command adds its own.
    """

    def __init__(self, kind: type[Result], case: dict[str, Any], output: Output) -> None:
        """Start the command that returns a `kind`, on the case with the tables `case`."""
        names = [f"{name}.csv" for name in kind.csv_names]
        path = read_output(output)
        self.folder = None if path is None else Folder(path, names)
        self.warnings: list[str] = []
        self._case_tables = case

    def finish(self, result: AnyResult) -> AnyResult:
        """Add the case, the versions and the warnings to a result, and write the folder."""
        return self._deliver(self._completed(result), None, [], "")

    def _completed(self, result: AnyResult) -> AnyResult:
        fitted = [fit_advice(text, result.command) for text in self.warnings + result.warnings]
        warnings = list(dict.fromkeys(fitted))
        common = {"case": self._case_tables, "versions": _versions(), "warnings": warnings}
        return result.model_copy(update=common)

    def _deliver(
        self, result: AnyResult, mesh: "RotorMesh | None", motions: list["Motion"], fields_file: str
    ) -> AnyResult:
        """Give a completed result its views, and write the folder as `write_results` does."""
        solution = None
        if motions:
            from fesolve.output.solution import KeptSolution  # loads SciPy

            solution = KeptSolution(motions)
        attach_views(result, RunViews(self.folder.path if self.folder else None, solution))
        if self.folder:
            from fesolve.output.write import write_results  # loads Jinja and Matplotlib

            write_results(self.folder, result, mesh, motions, fields_file)
        return result


class Job(Task):
    """A task on a case, which a model solves.

    Attributes:
        case: The rotor.
    """

    def __init__(
        self, kind: type[Result], case: CaseLike, output: Output, linear: bool = True
    ) -> None:
        """Load the case. If the analysis is `linear`, warn that breathing cracks are held open."""
        self.case = load_case(case)
        super().__init__(kind, self.case.to_dict(), output)
        self.warnings += case_warnings(self.case, linear)
        self._model: Model | None = None

    def model(self, name: str, frozen: bool = False) -> "Model":
        """Create the leading model, which is the one that the result names."""
        from fesolve.models.registry import create_model  # loads SciPy

        self._model = create_model(self.case, name, frozen)
        if self.folder:
            self.folder.reserve([_fields_file(self._model)])
        if frozen and self.case.weak_angles:
            self.warnings.append(FROZEN)
        return self._model

    def require_shape(self) -> None:
        """Refuse a case that is only a mass on a spring."""
        if self.case.lumped:
            raise OutOfReach("has no shape to work on. Describe the rotor by [[shaft]].", "lumped")

    def finish(
        self,
        result: AnyResult,
        *,
        motions: Motions = tuple,
        highest_hz: float = 0.0,
        whole_rotor: bool = True,
    ) -> AnyResult:
        """Finish as a task does, and add what the leading model says of itself.

        Args:
            result: What the command found. What it says of the model itself is left as it is.
            motions: Gives the motions that the folder's fields and pictures show.
            highest_hz: The highest frequency in the result, up to which the model must hold.
            whole_rotor: Whether the model solved the rotor. If not, it is neither judged nor meshed.
        """
        model = self._model
        mesh = None
        if model:
            about = _about_model(model)
            if whole_rotor:
                self.warnings += result.warnings + model.warnings(highest_hz)
                about |= _about_mesh(model)
                mesh = model.mesh()
            unsaid = {name: about[name] for name in about.keys() - result.model_fields_set}
            result = result.model_copy(update=unsaid)
        result = self._completed(result)

        kept = _kept_motions.get()
        if kept is not None:
            kept.append(motions)
        if model and self.case.shaft and kept is None:
            return self._deliver(result, mesh, list(motions()), _fields_file(model))
        return self._deliver(result, None, [], "")


def _fields_file(model: "Model") -> str:
    return f"{model.name}.vtu"


def _about_mesh(model: "Model") -> dict[str, Any]:
    """The fields of a `ModelledResult` that describe the mesh, if there is one."""
    summary = model.mesh_summary()
    return dataclasses.asdict(summary) if summary else {}


def _about_model(model: "Model") -> dict[str, Any]:
    """The fields of a `ModelledResult` that name the model."""
    about: dict[str, Any] = {
        "model": model.name,
        "fluid_model": model.fluid_model,
        "crack_compliance": model.crack_compliance,
    }
    if model.frozen and model.case.weak_angles:
        about["frozen_crack"] = True
    return about


def _versions() -> dict[str, str]:
    """The versions of the libraries that took part."""
    versions = {"fesolve": __version__, "python": sys.version.split()[0]}
    for name in ("numpy", "scipy", "gmsh", "dolfinx", "petsc4py"):
        if sys.modules.get(name):
            versions[name] = sys.modules[name].__version__
    return versions
