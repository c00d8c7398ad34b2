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
from matplotlib.figure import Figure

import fesolve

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


def readme():
    from fesolve.models.registry import create_model
    from fesolve.output.mesh_pictures import draw_crack

    case = fesolve.load_case("overhung-in-oil")
    result = fesolve.run(case, model="fourier", modes=4)
    case.plot().savefig("rotor.png")
    result.plot("mode-3").savefig("mode.png")
    draw_crack(create_model(case, "solid").mesh(), 0).savefig("crack.png")
    result.plot().savefig("response.png")
    mosaic([["rotor.png", "mode.png"], ["crack.png", "response.png"]], IMAGES / "example.png")


PAGES = {"readme": readme, "gallery": gallery, "python": python}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for page in sys.argv[1:] or PAGES:
            PAGES[page]()
