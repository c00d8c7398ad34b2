"""Pictures for the report, drawn in another process, since a missing graphics library can crash."""

import base64
import importlib.util
import json
import logging
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fesolve.output.fields import Motion

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh

log = logging.getLogger(__name__)
MOST_PICTURES, MOST_CRACKS = 12, 4


@dataclass(frozen=True)
class Picture:
    group: str
    caption: str
    png: str  # base64


def _orders(mesh: "RotorMesh | None", motions: list[Motion]) -> list[dict[str, Any]]:
    orders: list[dict[str, Any]] = []
    if mesh:
        liquid = [
            i for i, region in enumerate(mesh.regions) if region.wet or region.kind == "liquid"
        ]
        orders.append({"group": "mesh", "caption": "The rotor's mesh", "liquid": liquid})
        for i, cut in list(mesh.layout.cuts.items())[:MOST_CRACKS]:
            place = {"z": cut.crack.position, "angle": cut.crack.angle, "radius": cut.section.outer}
            caption = f"crack.{i}: the mesh cut open along the shaft, and across it at the crack"
            lips = mesh.points[mesh.fronts.get(i, [])].tolist()
            orders.append(
                {"group": "crack", "caption": caption, "liquid": liquid, "front": lips, **place}
            )
    shown = [m for m in motions if not (m.mode and m.mode.kind in ("rigid", "acoustic"))]
    return orders + [
        {"group": "motion", "caption": m.title, "field": m.name} for m in shown[:MOST_PICTURES]
    ]


def _headless() -> dict[str, str]:
    """EGL needs no display, but looks for its driver only in the system's folders."""
    if sys.platform != "linux":
        return {}
    drivers = Path(sys.prefix, "share/glvnd/egl_vendor.d")
    own = {"__EGL_VENDOR_LIBRARY_DIRS": str(drivers)} if drivers.is_dir() else {}
    return {"VTK_DEFAULT_OPENGL_WINDOW": "vtkEGLRenderWindow"} | own


class Renderer:
    """Starts drawing from the file `source` at once, while the caller writes the other files."""

    def __init__(
        self, source: Path | None, mesh: "RotorMesh | None", motions: list[Motion]
    ) -> None:
        self._source, self._orders = source, _orders(mesh, motions)
        self._scratch = tempfile.TemporaryDirectory(prefix="fesolve-")
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        if self._source and self._orders and importlib.util.find_spec("pyvista"):
            Path(self._scratch.name, "orders.json").write_text(json.dumps(self._orders))
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    Path(__file__).with_name("render.py"),
                    self._source.absolute(),
                    self._scratch.name,
                ],
                env=_headless() | dict(os.environ),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        return self

    def collect(self) -> list[Picture]:
        """The pictures that could be drawn."""
        if self._process is None:
            return []
        try:
            failed = bool(self._process.wait(timeout=300))
        except subprocess.TimeoutExpired:
            failed = True
        if failed:
            log.warning(
                "PyVista could not draw here, so the report lacks pictures. All else is written."
            )
        files = [Path(self._scratch.name, f"{i}.png") for i in range(len(self._orders))]
        return [
            Picture(order["group"], order["caption"], base64.b64encode(file.read_bytes()).decode())
            for order, file in zip(self._orders, files)
            if file.exists()
        ]

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._scratch.cleanup()
