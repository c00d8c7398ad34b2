"""Remakes the README's picture, and those of the gallery and the notebook from those pages' own code.

scripts/fesolve python scripts/make_pictures.py [PAGE ...]
"""

import contextlib
import re
import runpy
import shutil
import sys
import tempfile
from pathlib import Path

from matplotlib import image
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

import fesolve
from fesolve.models.registry import create_model
from fesolve.output.mesh_pictures import EDGE, crack_views
from fesolve.results.display.figures import RED

DOCS = Path(__file__).parents[1] / "docs"
IMAGES = DOCS / "images"


def run_blocks(page):
    """Run a page's Python blocks in the current folder. Returns the names that each has defined."""
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    defined = []
    for code in re.findall(r"^```python\n((?s:.*?))^```", text, re.M):
        Path("example.py").write_text(code, encoding="utf-8")
        defined.append(runpy.run_path("example.py", run_name="__main__"))
    return defined


def mosaic(rows, target):
    """Set PNG files of one width side by side, in rows."""
    pictures = [[image.imread(name) for name in row] for row in rows]
    heights = [max(each.shape[0] / each.shape[1] for each in row) for row in pictures]
    columns = len(rows[0])
    figure = Figure(figsize=(6.5 * columns, 6.5 * sum(heights)))
    spacing = {"left": 0, "right": 1, "bottom": 0, "top": 1, "wspace": 0, "hspace": 0}
    axes = figure.subplots(len(rows), columns, height_ratios=heights, gridspec_kw=spacing)
    for ax, picture in zip(axes.flat, [each for row in pictures for each in row]):
        ax.imshow(picture)
        ax.set_axis_off()
    figure.savefig(target, dpi=100)


def gallery():
    run_blocks("gallery")
    for picture in Path().glob("gallery-*.png"):
        shutil.copy(picture, IMAGES)


def python():
    notebook = run_blocks("python")[0]
    notebook["sweep"].plot("crack-shift-mode-1").savefig("contour.png")
    mosaic([["rotor.png", "mode.png"], ["contour.png", "frf.png"]], IMAGES / "notebook.png")


def crack_figure(mesh):
    """The report's two close-ups of the first crack, drawn by Matplotlib."""
    figure = Figure(figsize=(6.5, 2.9), dpi=300, layout="constrained")
    axes = figure.subplots(1, 2, width_ratios=(1.4, 1))
    titles = ("Crack 0, in red: cut along the shaft", "and across it")
    for ax, view, title in zip(axes, crack_views(mesh, 0), titles):
        ax.add_collection(PolyCollection(view.polygons, fc=view.fills, ec=EDGE, linewidths=0.25))
        ax.add_collection(PolyCollection(view.crack_lines, ec=RED, linewidths=1.6))
        ax.set(xlim=view.extent[:, 0], ylim=view.extent[:, 1], aspect="equal")
        ax.set_title(title, loc="left", fontsize=10)
        ax.set_axis_off()
    return figure


def readme():
    case = fesolve.load_case("overhung-in-oil")
    result = fesolve.run(case, model="fourier", modes=4)
    case.plot().savefig("rotor.png")
    result.plot("mode-3").savefig("mode.png")
    crack_figure(create_model(case, "solid").mesh()).savefig("crack.png")
    result.plot().savefig("response.png")
    mosaic([["rotor.png", "mode.png"], ["crack.png", "response.png"]], IMAGES / "example.png")


PAGES = {"readme": readme, "gallery": gallery, "python": python}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for page in sys.argv[1:] or PAGES:
            PAGES[page]()
