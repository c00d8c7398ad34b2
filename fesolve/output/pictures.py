"""Pictures for the report, drawn in another process, since a missing graphics library can crash."""

import base64
import contextlib
import importlib.util
import logging
import os
import subprocess
import sys
import weakref
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from fesolve.output.shots import CrackShot, Shots

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh
    from fesolve.output.fields import Motion

log = logging.getLogger(__name__)

MOST_MOTIONS = 12
MOST_CRACKS = 4
LONGEST_DRAWING = 300  # s


@dataclass(frozen=True)
class Picture:
    """A picture of the "mesh" or of a "motion", which is its `group`, as a PNG file in base64."""

    group: str
    caption: str
    png: str


class Renderer:
    """The drawing process. It loads its libraries from the start, and so can while we solve."""

    def __init__(self) -> None:
        self._captions: list[tuple[str, str]] = []  # each picture's group and caption
        self._folder = Path()
        self._process: subprocess.Popen[bytes] | None = None
        if importlib.util.find_spec("pyvista"):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "fesolve.output.render"],
                env=_environment(),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            # Also if the command fails before it has anything to draw.
            weakref.finalize(self, _end, self._process)

    def draw(self, source: Path, mesh: "RotorMesh | None", motions: list["Motion"]) -> None:
        """Start to draw the mesh and the motions in the file `source`, into the folder that holds it."""
        if self._process is None or self._process.stdin is None:
            return
        metal = []
        cracks = {}
        if mesh:
            metal = _metal_regions(mesh)
            cracks = _crack_shots(mesh)
            self._captions.append(("mesh", "The rotor's mesh"))
        for index in cracks:
            caption = (
                f"crack.{index}: the mesh cut open along the shaft, and across it at the crack"
            )
            self._captions.append(("mesh", caption))
        shown = [motion for motion in motions if motion.kind not in ("rigid", "acoustic")]
        shown = shown[:MOST_MOTIONS]
        self._captions += [("motion", motion.title) for motion in shown]

        self._folder = source.absolute().parent
        fields = [motion.name for motion in shown]
        shots = Shots(str(source.absolute()), str(self._folder), metal, [*cracks.values()], fields)
        # If the process has crashed already, `collect` says so.
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            pipe.write(shots.to_json().encode())

    def collect(self) -> list[Picture]:
        """Wait for the pictures, and return those that could be drawn."""
        if self._process is None or not self._captions:
            return []
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=LONGEST_DRAWING)
        pictures = []
        for index, (group, caption) in enumerate(self._captions):
            file = self._folder / f"{index}.png"
            if file.exists():
                pictures.append(
                    Picture(group, caption, base64.b64encode(file.read_bytes()).decode())
                )
        if len(pictures) < len(self._captions):
            log.warning(
                "PyVista could not draw here, so the report lacks pictures. All else is written."
            )
        return pictures

    def close(self) -> None:
        """End the process, if it has not ended."""
        if self._process:
            _end(self._process)


@dataclass(frozen=True)
class Drawings:
    """What a folder shows of the rotor in 3D.

    Attributes:
        fields_file: The name of the file for the motions, such as "beam.vtu".
        mesh: The model's mesh, if it has one.
        motions: The deflection, the response and the modes.
        renderer: The drawing process, if it has been started ahead.
    """

    fields_file: str = ""
    mesh: "RotorMesh | None" = None
    motions: list["Motion"] = field(default_factory=list)
    renderer: Renderer | None = None


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    if process.stdin:
        with contextlib.suppress(OSError):
            process.stdin.close()


def _environment() -> dict[str, str]:
    """Return this process's environment, with what it takes to find fesolve and draw off screen."""
    environment = dict(os.environ)
    package_home = str(Path(__file__).parents[2])
    search_path = [package_home, environment.get("PYTHONPATH")]
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, search_path))
    if sys.platform == "linux":
        environment.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
        # EGL looks for its driver only in the system's folders, and not in conda's.
        drivers = Path(sys.prefix, "share/glvnd/egl_vendor.d")
        if drivers.is_dir():
            environment.setdefault("__EGL_VENDOR_LIBRARY_DIRS", str(drivers))
    return environment


def _metal_regions(mesh: "RotorMesh") -> list[int]:
    is_liquid = [region.wet or region.kind == "liquid" for region in mesh.regions]
    return [index for index, liquid in enumerate(is_liquid) if not liquid]


def _crack_shots(mesh: "RotorMesh") -> dict[int, CrackShot]:
    """The close-ups of the first few cracks, by their numbers in the case."""
    shots = {}
    for index, cut in list(mesh.layout.cuts.items())[:MOST_CRACKS]:
        front = mesh.points[mesh.fronts.get(index, [])]
        shots[index] = CrackShot(
            cut.crack.position, cut.crack.angle, cut.section.outer, front.tolist()
        )
    return shots
