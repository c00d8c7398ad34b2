"""What a result can show beyond the numbers of its JSON: the rotor, its shapes and its fields."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fesolve.errors import InputError
from fesolve.results.display.figures import Figure

if TYPE_CHECKING:
    from fesolve.arrays import Array

# The `Result` whose views these are. Its class holds them, and so cannot be named here.
Shown = Any

NOT_KEPT = (
    "This result holds no shapes or fields. Solve with output=FOLDER to keep them, "
    "and open that folder with fesolve.load."
)


@dataclass(frozen=True, eq=False)
class ModeShape:
    """How a mode moves the sections along the shaft, as amplitudes of exp(iωt).

    The arrays are real, unless the mode whirls or damping shifts its phases. They are scaled so
    that the largest displacement is 1 m, on the axis or by twist at the rim.

    Attributes:
        mode: The mode's number.
        frequency_hz: Its frequency.
        z: The sections' places, in m.
        x: Their displacements along x.
        y: Those along y.
        axial: Those along z.
        twist: Their turns about z, in rad.
    """

    mode: int
    frequency_hz: float
    z: "Array"
    x: "Array"
    y: "Array"
    axial: "Array"
    twist: "Array"


class Views:
    """The views of a result that knows only its JSON. A command attaches a subclass that has more.

    They are no part of the result's value, so all views are equal.

    Attributes:
        folder: The results folder, if there is one.
    """

    folder: Path | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Views)

    def file(self, name: str, usual_folder: Path) -> Path:
        """The path of one of the result's files, in the folder that it was loaded from if any."""
        return (self.folder or usual_folder) / name

    def figures(self, result: Shown) -> list[Figure]:
        """The result's figures, from the one that says most."""
        return result.to_figures()

    def picture_names(self, result: Shown) -> list[str]:
        """The names of the motions that `picture` can draw."""
        return []

    def picture(self, result: Shown, name: str, ax: Any) -> Any:
        """A Matplotlib figure of the rotor in one motion, on the axes `ax` if any are given."""
        raise InputError(NOT_KEPT)

    def shapes(self, result: Shown) -> list[ModeShape]:
        """The shape of each of the result's modes."""
        raise InputError(NOT_KEPT)

    def field(self, result: Shown, motion: int | str | None) -> Any:
        """One motion as a PyVista mesh."""
        raise InputError(NOT_KEPT)
