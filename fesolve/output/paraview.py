"""The files that ParaView opens: fields as .vtu, and a cycle of motion as .pvd."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np

from fesolve.arrays import Array
from fesolve.output.fields import (
    Motion,
    SkinView,
    SolidView,
    flow_mesh,
    flow_velocity,
    largest_in_cycle,
)
from fesolve.output.folder import Folder

FRAMES = 16
Fields = dict[str, Array]


def _grid(points: Array, kind: str, cells: Array, fields: Fields, **by_cell: Array) -> meshio.Mesh:
    return meshio.Mesh(
        points,
        [(kind, cells.astype(np.int32))],
        point_data={
            key: np.ascontiguousarray(value, dtype=np.float32) for key, value in fields.items()
        },
        cell_data={key: [value.astype(np.int32)] for key, value in by_cell.items()},
    )


def write_vtu(
    folder: Folder,
    name: str,
    points: Array,
    kind: str,
    cells: Array,
    fields: Fields,
    **by_cell: Array,
) -> None:
    with folder.file(name) as path:
        meshio.write(path, _grid(points, kind, cells, fields, **by_cell), file_format="vtu")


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
        system = motions[0].system
        self.view = SolidView(system) if system.structure.geometry else SkinView(system)
        self.solid = self.view if isinstance(self.view, SolidView) else None
        self.motions = [self._scaled(motion) for motion in motions]

    def _scaled(self, motion: Motion) -> Motion:
        if motion.mode is None:
            return motion
        size = largest_in_cycle(self.view.displacement(motion)).max()
        if (
            motion.mode.kind == "acoustic"
            and self.solid
            and (p := self.solid.pressure(motion)) is not None
        ):
            size = np.abs(p).max()
        return replace(motion, q=motion.q / size)

    def write_rotor(self, folder: Folder, model: str) -> None:
        view, fields = self.view, Fields()
        for motion in self.motions:
            u, is_static = view.displacement(motion), motion.name == "displacement"
            fields |= _parts(motion.name, u, is_static)
            if self.solid:
                name = "von_mises" if is_static else f"{motion.name}_von_mises"
                fields[name] = largest_in_cycle(self.solid.deviator(u))
        regions = {"region": self.solid.geometry.solid.region} if self.solid else {}
        write_vtu(
            folder, f"{model}.vtu", view.points, view.cell_type, view.cells, fields, **regions
        )

    def write_one(self, path: Path, motion: Motion) -> None:
        """Under names that are the same for every motion, as a series needs."""
        view, u = self.view, self.view.displacement(motion)
        fields = _parts("displacement", u, False)
        fields |= {"von_mises": largest_in_cycle(self.solid.deviator(u))} if self.solid else {}
        meshio.write(
            path, _grid(view.points, view.cell_type, view.cells, fields), file_format="vtu"
        )

    def write_liquid(self, folder: Folder) -> None:
        pressures, velocities = Fields(), Fields()
        for motion in self.motions:
            if self.solid and (p := self.solid.pressure(motion)) is not None:
                pressures |= _parts(f"{motion.name}_pressure", p, False)
            if (v := flow_velocity(motion)) is not None:
                velocities |= _parts(f"{motion.name}_velocity", v, False)
                system = motion.system
        if pressures and self.solid and (liquid := self.solid.geometry.liquid):
            write_vtu(folder, "fluid.vtu", liquid.points, "tetra10", liquid.cells, pressures)
        if velocities:
            points, cells = flow_mesh(system)
            write_vtu(folder, "flow.vtu", points, "wedge", cells, velocities)

    def write_cycle(self, folder: Folder) -> None:
        """One period of the response, or else of the first mode that vibrates."""
        motion = next(
            (m for m in self.motions if m.omega and not (m.mode and m.mode.kind == "rigid")), None
        )
        if motion is None:
            return
        view, u = self.view, self.view.displacement(motion)
        stress = self.solid.deviator(u) if self.solid else None

        def rotor(turn: complex) -> Fields:
            stresses = (
                {}
                if stress is None
                else {"von_mises": np.linalg.norm((stress * turn).real, axis=1)}
            )
            return {"displacement": (u * turn).real, **stresses}

        def series(
            name: str,
            stem: str,
            points: Array,
            kind: str,
            cells: Array,
            at: Callable[[complex], Fields],
        ) -> None:
            entries = []
            for k, phase in enumerate(2 * np.pi * np.arange(FRAMES) / FRAMES):
                frame = f"cycle/{stem}-{k:02d}.vtu"
                write_vtu(folder, frame, points, kind, cells, at(np.exp(1j * phase)))
                entries.append((phase / motion.omega, frame))
            folder.write_text(name, collection(entries))

        series("cycle.pvd", "rotor", view.points, view.cell_type, view.cells, rotor)
        if (
            self.solid
            and (liquid := self.solid.geometry.liquid)
            and (p := self.solid.pressure(motion)) is not None
        ):
            series(
                "cycle-fluid.pvd",
                "fluid",
                liquid.points,
                "tetra10",
                liquid.cells,
                lambda turn: {"pressure": (p * turn).real},
            )
