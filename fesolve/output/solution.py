"""A run's motions, kept in memory without its matrices, or read again from its folder."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.output.fields import Motion, largest_in_cycle, largest_von_mises
from fesolve.output.folder import RESULT_FILE
from fesolve.output.motion_field import MotionField
from fesolve.output.shapes import SHAPES_FILE, mode_shape, read_shapes, stations
from fesolve.results import Result
from fesolve.results.views import NOT_KEPT, ModeShape
from fesolve.structure import Fields, Grid


class KeptSolution:
    """What it takes to rebuild the fields of some motions of one rotor.

    Attributes:
        unknowns: How many the model has, which is a measure of the memory that this holds.
    """

    def __init__(self, motions: list[Motion]) -> None:
        system = motions[0].system
        self.unknowns = len(system.basis)
        self._case = system.case
        self._sections = system.structure.sections
        self._deformation = system.structure.deformation
        self._modes = {motion.name: motion.mode for motion in motions if motion.mode}
        self._coordinates = {motion.name: (motion.system.basis, motion.q) for motion in motions}

    def shapes(self) -> list[ModeShape]:
        """The modes' shapes along the shaft."""
        if not self._modes:
            return []
        z = stations(self._case, len(self._modes))
        rows = self._sections(z)
        shapes = []
        for name, mode in self._modes.items():
            sections = (rows @ self._unknowns_of(name)).reshape(len(z), 6)
            shapes.append(mode_shape(self._case, mode, z, sections))
        return shapes

    def field(self, name: str, title: str) -> MotionField:
        """The motion that the ParaView files call `name`."""
        if name not in self._coordinates:
            raise InputError(NOT_KEPT)
        return _motion_field(self._view, self._unknowns_of(name), title, name in self._modes)

    @cached_property
    def _view(self) -> Fields:
        return self._deformation.fields()

    def _unknowns_of(self, name: str) -> Array:
        basis, q = self._coordinates[name]
        return basis @ q.real + 1j * (basis @ q.imag)


def _motion_field(view: Fields, unknowns: Array, title: str, is_mode: bool) -> MotionField:
    """The field of a model's complex `unknowns`. A mode's largest displacement is made 1."""
    displacement = view.displacement(unknowns)
    size = (largest_in_cycle(displacement).max() if is_mode else 0) or 1
    stress = view.stress(unknowns)
    von_mises = None if stress is None else largest_von_mises(stress) / size
    return MotionField(title, view.rotor, displacement / size, von_mises, is_mode)


@dataclass(frozen=True)
class SavedSolution:
    """The shapes and fields in the results `folder` of a `result`."""

    folder: Path
    result: Result

    def shapes(self) -> list[ModeShape]:
        """The modes' shapes along the shaft."""
        return read_shapes(self._file(SHAPES_FILE).read_text(encoding="utf-8"))

    def field(self, name: str, title: str) -> MotionField:
        """The motion `name` in the ParaView file of the result's model."""
        import meshio

        mesh = meshio.read(self._file(f"{Path(self.result.to_dict()['model']).name}.vtu"))
        data = mesh.point_data
        if name not in data:
            raise InputError(NOT_KEPT)
        displacement = data[name].astype(float) + 1j * data.get(f"{name}_imag", 0)
        stress = data.get("von_mises" if name == "displacement" else f"{name}_von_mises")
        grid = Grid(mesh.points, mesh.cells_dict, regions={})
        von_mises = None if stress is None else np.ravel(stress).astype(float)
        return MotionField(title, grid, displacement, von_mises, name.startswith("mode_"))

    def _file(self, name: str) -> Path:
        """A file of the folder, unless a later run has put its own results there."""
        saved = self.folder / RESULT_FILE
        if not (saved.is_file() and (self.folder / name).is_file()):
            raise InputError(f"has no {name}. Run the command again with -o.", str(self.folder))
        if Result.model_validate(json.loads(saved.read_text(encoding="utf-8"))) != self.result:
            raise InputError("now holds another result. Open it with load.", str(self.folder))
        return self.folder / name
