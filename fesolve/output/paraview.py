"""The files that ParaView opens: fields as .vtu, and a cycle of motion as .pvd."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.output.fields import Motion, largest_in_cycle, largest_von_mises
from fesolve.output.flow import flow_grid, flow_velocity
from fesolve.output.folder import FRAMES_FOLDER, Folder
from fesolve.output.motion_field import MotionField
from fesolve.output.vtu import PointFields, VtuWriter
from fesolve.structure.stress import principal_stresses, von_mises

FRAMES = 16  # in a cycle
STATIC = "displacement"  # the name of a motion that has no imaginary part


def collection(files: list[tuple[float, str]]) -> str:
    """The text of a .pvd file, from the time and the name of each file that it collects."""
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="Collection" version="0.1">',
        "  <Collection>",
        *(f'    <DataSet timestep="{time:.9g}" file="{name}"/>' for time, name in files),
        "  </Collection>",
        "</VTKFile>",
    ]
    return "\n".join(lines) + "\n"


class Scene:
    """Some motions of one rotor, to be written for ParaView.

    Attributes:
        view: The rotor's grids, and the means to fill them.
        motions: The motions. A mode's largest displacement is 1, or an acoustic one's pressure.
    """

    def __init__(self, motions: list[Motion]) -> None:
        self.view = motions[0].system.structure.fields()
        self.motions = [self._normalised(motion) for motion in motions]

    def field(self, motion: Motion, with_stress: bool) -> MotionField:
        """One of the motions at the rotor's points, for a picture."""
        stress = self._stress(motion) if with_stress else None
        return MotionField(
            title=motion.title,
            grid=self.view.rotor,
            displacement=self.view.displacement(motion.unknowns),
            von_mises=None if stress is None else largest_von_mises(stress),
            is_mode=motion.mode is not None,
        )

    def write_rotor(self, folder: Folder, name: str) -> None:
        """Write the file `name`, with each motion's displacement and stress."""
        fields = {}
        for motion in self.motions:
            displacement = self.view.displacement(motion.unknowns)
            if motion.name == STATIC:
                fields[STATIC] = displacement.real
            else:
                fields |= _both_parts(motion.name, displacement)
            stress = self._stress(motion)
            if stress is not None:
                fields |= _stress_fields(motion, stress)
        with folder.file(name) as path:
            VtuWriter(self.view.rotor).write(path, fields)

    def write_one(self, path: Path, motion: Motion) -> None:
        """Write one of the motions, under names that are the same for all, as a series needs."""
        field = self.field(motion, with_stress=True)
        fields = _both_parts("displacement", field.displacement)
        if field.von_mises is not None:
            fields["von_mises"] = field.von_mises
        self._rotor_writer.write(path, fields)

    def write_liquid(self, folder: Folder) -> None:
        """Write the pressures to fluid.vtu and the viscous flows to flow.vtu, if there are any."""
        pressures: dict[str, Array] = {}
        velocities: dict[str, Array] = {}
        for motion in self.motions:
            pressure = self._pressure(motion)
            if pressure is not None:
                pressures |= _both_parts(f"{motion.name}_pressure", pressure)
            velocity = flow_velocity(motion)
            if velocity is not None:
                velocities |= _both_parts(f"{motion.name}_velocity", velocity)
                flowing = motion.system
        if pressures:
            with folder.file("fluid.vtu") as path:
                self._liquid_writer.write(path, pressures)
        if velocities:
            with folder.file("flow.vtu") as path:
                VtuWriter(flow_grid(flowing)).write(path, velocities)

    def write_cycle(self, folder: Folder) -> None:
        """Write one period of the first motion that vibrates, which is the response if there is one."""
        vibrating = [motion for motion in self.motions if motion.omega and motion.kind != "rigid"]
        if not vibrating:
            return
        motion = vibrating[0]
        displacement = self.view.displacement(motion.unknowns)
        stress = self._stress(motion)

        def rotor_at(phasor: complex) -> PointFields:
            fields = {"displacement": (phasor * displacement).real}
            if stress is not None:
                fields["von_mises"] = von_mises((phasor * stress).real)
            return fields

        frames = _write_frames(folder, "rotor", self._rotor_writer, motion.omega, rotor_at)
        folder.write_text("cycle.pvd", collection(frames))

        pressure = self._pressure(motion)
        if pressure is None:
            return

        def liquid_at(phasor: complex) -> PointFields:
            return {"pressure": (phasor * pressure).real}

        frames = _write_frames(folder, "fluid", self._liquid_writer, motion.omega, liquid_at)
        folder.write_text("cycle-fluid.pvd", collection(frames))

    @cached_property
    def _rotor_writer(self) -> VtuWriter:
        return VtuWriter(self.view.rotor, with_regions=False)

    @cached_property
    def _liquid_writer(self) -> VtuWriter:
        assert self.view.liquid is not None
        return VtuWriter(self.view.liquid)

    def _normalised(self, motion: Motion) -> Motion:
        """Scale a mode so that its largest displacement, or an acoustic one's pressure, is 1."""
        if motion.mode is None:
            return motion
        pressure = self._pressure(motion) if motion.kind == "acoustic" else None
        if pressure is None:
            size = largest_in_cycle(self.view.displacement(motion.unknowns)).max()
        else:
            size = np.abs(pressure).max()
        return replace(motion, q=motion.q / size)

    def _pressure(self, motion: Motion) -> Array | None:
        """Return the complex pressure in Pa at the liquid's points, if the model has them."""
        pressures = motion.pressures
        if pressures is None or self.view.liquid is None:
            return None
        return self.view.pressure(pressures)

    def _stress(self, motion: Motion) -> Array | None:
        """The six complex components in Pa at the rotor's points, if the model has stress."""
        if motion is self.motions[0]:
            return self._first_stress
        return self.view.stress(motion.unknowns)

    @cached_property
    def _first_stress(self) -> Array | None:
        """Kept, since the cycle and the report show the first motion again."""
        return self.view.stress(self.motions[0].unknowns)


def _stress_fields(motion: Motion, stress: Array) -> dict[str, Array]:
    """A motion's complex `stress` under its names. A mode's components are those at phase 0."""
    prefix = "" if motion.name == STATIC else f"{motion.name}_"
    name = f"{prefix}stress"
    fields = {f"{prefix}von_mises": largest_von_mises(stress), name: stress.real}
    if motion.mode:
        return fields
    if motion.omega:
        return fields | {f"{name}_imag": stress.imag}
    return fields | {f"principal_{name}": principal_stresses(stress.real)}


def _both_parts(name: str, amplitudes: Array) -> dict[str, Array]:
    return {name: amplitudes.real, f"{name}_imag": amplitudes.imag}


def _write_frames(
    folder: Folder,
    stem: str,
    writer: VtuWriter,
    omega: float,
    fields_at: Callable[[complex], PointFields],
) -> list[tuple[float, str]]:
    """Write the fields at each exp(iωt) of a cycle. Returns each frame's time t and its name."""
    frames = []
    for index in range(FRAMES):
        phase = 2 * np.pi * index / FRAMES
        name = f"{FRAMES_FOLDER}/{stem}-{index:02d}.vtu"
        with folder.file(name) as path:
            writer.write(path, fields_at(np.exp(1j * phase)))
        frames.append((phase / omega, name))
    return frames
