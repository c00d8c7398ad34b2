"""Small drawings as SVG, for the report.

Matplotlib takes longer to load and to set a picture's text than a beam takes to solve. The report
therefore leaves lines and text to the browser, and embeds only the shaded surfaces as pixels.
"""

import base64
import html
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image

from fesolve.arrays import Array

INK = "#1d242c"
NARROW = 500  # pixels; a wider panel shrinks on a telephone, and gets larger text there
QUICK_COMPRESSION = 3  # of 9, which takes twice as long and saves next to nothing

Point = Sequence[float] | Array


@dataclass(frozen=True, eq=False)
class Window:
    """The part of a plane that a drawing shows, at one scale in both directions.

    Attributes:
        top_left: The point at its top left corner. The plane's second axis points up.
        scale: Pixels for each unit of length.
        width: In pixels.
        height: In pixels.
    """

    top_left: Array
    scale: float
    width: int
    height: int

    @classmethod
    def around(cls, points: Array, most_width: int, most_height: int) -> "Window":
        """The window that just holds some `points`, as large as fits in so many pixels."""
        least = points.min(axis=0)
        most = points.max(axis=0)
        extent = most - least
        scale = float(min([most_width, most_height] / extent))
        width, height = np.maximum(np.round(scale * extent), 1).astype(int).tolist()
        return cls(np.array([least[0], most[1]]), scale, width, height)

    def place(self, points: Point) -> Array:
        """Where `points` (…, 2) lie, in pixels to the right of and below the top left corner."""
        return (points - self.top_left) * [self.scale, -self.scale]


class Panel:
    """One SVG drawing. Places are in pixels to the right of and below its origin.

    Args:
        width: Of the area that starts at the origin.
        height: Of that area.
        margins: The further room above, right of, below and left of it.
    """

    def __init__(self, width: int, height: int, margins: Sequence[int] = (0, 0, 0, 0)) -> None:
        top, right, bottom, left = margins
        self._width = left + width + right
        self._view_box = f"{-left} {-top} {self._width} {top + height + bottom}"
        self._elements: list[str] = []

    def text(self, text: str, at: Point, align: str = "middle", **style: Any) -> None:
        """Write a line whose "start", "middle" or "end" is `at` a place."""
        x, y = at
        attributes = _attributes(x=f"{x:.1f}", y=f"{y:.1f}", text_anchor=align, **style)
        self._elements.append(f"<text {attributes}>{html.escape(text)}</text>")

    def upright_text(self, text: str, at: Point) -> None:
        """Write a line that reads from the bottom up."""
        x, y = at
        self.text(text, at, transform=f"rotate(-90 {x:.1f} {y:.1f})")

    def line(self, points: Sequence[Point] | Array, stroke: str = INK, **style: Any) -> None:
        """Draw a line through some `points`. `style` holds SVG's attributes, with _ for -."""
        attributes = _attributes(points=_listed(points), fill="none", stroke=stroke, **style)
        self._elements.append(f"<polyline {attributes}/>")

    def polygons(self, polygons: Sequence[Any] | Array, fills: Sequence[str], **style: Any) -> None:
        """Draw `polygons` (count, corners, 2), each over those before it and in its own colour."""
        self._elements.append(f"<g {_attributes(**style)}>")
        for corners, fill in zip(polygons, fills):
            self._elements.append(f'<polygon points="{_listed(corners)}" fill="{fill}"/>')
        self._elements.append("</g>")

    def image(self, pixels: Array, width: int, height: int) -> None:
        """Stretch `pixels`, the bytes (rows, columns, RGB or RGBA), from the origin to a size."""
        png = io.BytesIO()
        Image.fromarray(pixels).save(png, "png", compress_level=QUICK_COMPRESSION)
        source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
        size = _attributes(width=width, height=height, preserveAspectRatio="none")
        self._elements.append(f'<image {size} href="{source}"/>')

    def to_svg(self) -> str:
        """The element for an HTML page."""
        attributes = _attributes(width=self._width, viewBox=self._view_box)
        if self._width > NARROW:
            attributes += ' class="shrinks"'
        return f"<svg {attributes}>{''.join(self._elements)}</svg>"


def _attributes(**values: Any) -> str:
    return " ".join(f'{name.replace("_", "-")}="{value}"' for name, value in values.items())


def _listed(points: Sequence[Point] | Array) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in np.asarray(points).tolist())
