"""What every command does before and after its own work."""

import dataclasses
import os
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from fesolve._version import __version__
from fesolve.case.consistency import case_warnings
from fesolve.case.reader import CaseLike, load_case
from fesolve.errors import InputError, OutOfReach
from fesolve.output.folder import Folder
from fesolve.parts import units
from fesolve.results import Result

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh
    from fesolve.models.protocol import Model
    from fesolve.output.fields import Motion

Output = str | os.PathLike[str] | None  # a sweep passes a function, to be handed the motions
FASTEST = 1e6  # rad/s
MOST_MODES = 150


class Task:
    """Checks the results folder at once, so that it cannot fail after the work."""

    def __init__(self, command: str, case: dict[str, Any], output: Output) -> None:
        self._collect = output if callable(output) else None
        self.folder = None if output is None or self._collect else Folder(output)
        self.warnings: list[str] = []
        self.fields: dict[str, Any] = {"command": command, "case": case}

    def deliver(
        self,
        mesh: "RotorMesh | None" = None,
        motions: Callable[[], Iterable["Motion"]] = tuple,
        figures: Iterable[dict[str, Any]] = (),
    ) -> Result:
        """The result, written to the folder if there is one, with fields of the `motions`."""
        result = Result(
            versions=_versions(), warnings=list(dict.fromkeys(self.warnings)), **self.fields
        )
        if self._collect:
            self._collect(result, motions)
        if self.folder:
            from fesolve.output.write import write_results

            write_results(self.folder, result, mesh, list(motions()), list(figures))
        return result


class Job(Task):
    """A task on a case."""

    def __init__(self, command: str, case: CaseLike, output: Output, linear: bool = True) -> None:
        self.case = load_case(case)
        super().__init__(command, self.case.to_dict(), output)
        self.warnings += case_warnings(self.case, linear)
        self._model: Model | None = None

    def model(self, name: str, frozen: bool = False) -> "Model":
        """The leading model, which the result names."""
        from fesolve.models.registry import create_model

        self._model = model = create_model(self.case, name, frozen)
        self.fields |= {
            "model": model.name,
            "fluid_model": model.fluid_model,
            "crack_compliance": model.crack_compliance,
        }
        if frozen and self.case.open_cracks:
            self.fields["frozen_crack"] = True
            self.warnings.append(
                "The cracks are frozen: they stand still while the shaft spins, as in Nahvi & "
                "Silani 2009. A real crack turns with the shaft."
            )
        return model

    def require_shape(self) -> None:
        if self.case.lumped:
            raise OutOfReach("has no shape to work on. Describe the rotor by [[shaft]].", "lumped")

    def finish(
        self, motions: Callable[[], Iterable["Motion"]] = tuple, meshed: bool = True
    ) -> Result:
        """Delivers the result, with the leading model's doubts and its mesh."""
        mesh = None
        if self._model and meshed:
            found = [
                row
                for key in ("modes", "peaks", "critical_speeds")
                for row in self.fields.get(key, [])
            ]
            self.warnings += self._model.warnings(
                max((row.frequency_hz for row in found), default=0)
            )
            mesh = self._model.mesh()
            if summary := self._model.mesh_summary():
                self.fields |= dataclasses.asdict(summary)
        return self.deliver(mesh, motions if self.case.shaft or self._collect else tuple)


def _versions() -> dict[str, str]:
    """Of the libraries that took part."""
    names = ("numpy", "scipy", "gmsh", "dolfinx", "petsc4py")
    loaded = {name: sys.modules[name].__version__ for name in names if sys.modules.get(name)}
    return {"fesolve": __version__, "python": sys.version.split()[0], **loaded}


def read_quantity(given: str | float, dimension: units.Dimension, place: str) -> float:
    """In SI."""
    try:
        return dimension(given)
    except ValueError as error:
        raise InputError(str(error), place) from None


def read_fraction(given: str | float, place: str, least: float = 0.0) -> float:
    value = read_quantity(given, units.fraction, place)
    if not least <= value <= 1:
        raise InputError(
            f'{given!r} is out of range. Give {least:g} to 1, or write it like "5 %".', place
        )
    return value


def read_speed(speed: str | float, place: str = "speed") -> float:
    """A speed as the user gave it, in rad/s."""
    value = read_quantity(speed, units.frequency, place)
    if not 0 <= value <= FASTEST:
        raise InputError(
            f"{speed!r} is out of range. Give 0 to {FASTEST:g} rad/s; spin always turns x towards y.",
            place,
        )
    return value


def read_count(count: int, place: str, most: int, least: int = 1) -> int:
    if isinstance(count, bool) or not hasattr(count, "__index__") or not least <= count <= most:
        raise InputError(
            f"{count!r} is out of range. Give a whole number from {least} to {most}.", place
        )
    return int(count)
