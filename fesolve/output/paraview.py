"""The files that ParaView opens: fields as .vtu, and a cycle of motion as .pvd."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np

from fesolve.arrays import Array
from fesolve.output.fields import (
    Motion,
    flow_mesh,
    flow_velocity,
    largest_in_cycle,
)
from fesolve.output.folder import Folder
from fesolve.structure import Grid

FRAMES = 16
Fields = dict[str, Array]


def _mesh(grid: Grid, fields: Fields) -> meshio.Mesh:
    regions = [region.astype(np.int32) for region in grid.regions.values()]
    return meshio.Mesh(
        grid.points,
        [(kind, cells.astype(np.int32)) for kind, cells in grid.cells.items()],
        point_data={
            key: np.ascontiguousarray(value, dtype=np.float32) for key, value in fields.items()
        },
        cell_data={"region": regions} if regions else {},
    )


def write_vtu(folder: Folder, name: str, grid: Grid, fields: Fields) -> None:
    with folder.file(name) as path:
        meshio.write(path, _mesh(grid, fields), file_format="vtu")


def collection(files: list[tuple[float, str]]) -> str:
    """The text of a .pvd, from each file's time and name."""
    entries = "".join(
        f'    <DataSet timestep="{time:.9g}" file="{name}"/>\n' for time, name in files
    )
    head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n'
    return f"{head}  <Collection>\n{entries}  </Collection>\n</VTKFile>\n"


def _parts(name: str, value: Array, is_static: bool) -> Fields:
    return {name: value.real} if is_static else {name: value.real, f"{name}_imag": value.imag}


class Scene:
    """Some motions of one rotor. A mode's largest displacement is 1; an acoustic one's pressure is."""

    def __init__(self, motions: list[Motion]) -> None:
        self.view = motions[0].system.structure.fields()
        self.motions = [self._scaled(motion) for motion in motions]

    def _scaled(self, motion: Motion) -> Motion:
        if motion.mode is None:
            return motion
        size = largest_in_cycle(self.view.displacement(motion.unknowns)).max()
        if motion.mode.kind == "acoustic" and (p := motion.pressures) is not None:
            size = np.abs(self.view.pressure(p)).max()
        return replace(motion, q=motion.q / size)

    def write_rotor(self, folder: Folder, model: str) -> None:
        fields = Fields()
        for motion in self.motions:
            is_static = motion.name == "displacement"
            fields |= _parts(motion.name, self.view.displacement(motion.unknowns), is_static)
            if (stress := self.view.deviator(motion.unknowns)) is not None:
                name = "von_mises" if is_static else f"{motion.name}_von_mises"
                fields[name] = largest_in_cycle(stress)
        write_vtu(folder, f"{model}.vtu", self.view.rotor, fields)

    def write_one(self, path: Path, motion: Motion) -> None:
        """Under names that are the same for every motion, as a series needs."""
        fields = _parts("displacement", self.view.displacement(motion.unknowns), False)
        if (stress := self.view.deviator(motion.unknowns)) is not None:
            fields["von_mises"] = largest_in_cycle(stress)
        meshio.write(path, _mesh(replace(self.view.rotor, regions={}), fields), file_format="vtu")

    def write_liquid(self, folder: Folder) -> None:
        pressures, velocities = Fields(), Fields()
        for motion in self.motions:
            if (p := motion.pressures) is not None:
                pressures |= _parts(f"{motion.name}_pressure", self.view.pressure(p), False)
            if (v := flow_velocity(motion)) is not None:
                velocities |= _parts(f"{motion.name}_velocity", v, False)
                system = motion.system
        if pressures and self.view.liquid:
            write_vtu(folder, "fluid.vtu", self.view.liquid, pressures)
        if velocities:
            points, cells = flow_mesh(system)
            write_vtu(folder, "flow.vtu", Grid(points, {"wedge": cells}, {}), velocities)

    def write_cycle(self, folder: Folder) -> None:
        """One period of the response, or else of the first mode that vibrates."""
        motion = next(
            (m for m in self.motions if m.omega and not (m.mode and m.mode.kind == "rigid")), None
        )
        if motion is None:
            return
        u = self.view.displacement(motion.unknowns)
        stress = self.view.deviator(motion.unknowns)

        def rotor(turn: complex) -> Fields:
            fields = {"displacement": (u * turn).real}
            if stress is not None:
                fields["von_mises"] = np.linalg.norm((stress * turn).real, axis=1)
            return fields

        def series(name: str, stem: str, grid: Grid, at: Callable[[complex], Fields]) -> None:
            entries = []
            for k, phase in enumerate(2 * np.pi * np.arange(FRAMES) / FRAMES):
                frame = f"cycle/{stem}-{k:02d}.vtu"
                write_vtu(folder, frame, grid, at(np.exp(1j * phase)))
                entries.append((phase / motion.omega, frame))
            folder.write_text(name, collection(entries))

        series("cycle.pvd", "rotor", replace(self.view.rotor, regions={}), rotor)
        if self.view.liquid and motion.pressures is not None:
            p = self.view.pressure(motion.pressures)
            series(
                "cycle-fluid.pvd",
                "fluid",
                self.view.liquid,
                lambda turn: {"pressure": (p * turn).real},
            )
