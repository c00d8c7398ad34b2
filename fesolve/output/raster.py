"""Turns triangles into pixels, with a value that is linear over each triangle."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array

# Pixels of an image for each pixel of the page, so that edges are smooth, also in print.
SHARPNESS = 2
OPAQUE = np.uint8(255)
LEAST_AREA = 1e-6  # square pixels
OVERLAP = 1e-6  # pixels, so that rounding leaves no hole on an edge that two triangles share


@dataclass(frozen=True, eq=False)
class Raster:
    """The pixels that some triangles cover.

    Attributes:
        is_covered: For each pixel of the image: (rows, columns).
        triangles: For each covered pixel, the last triangle that covers it.
        values: For each covered pixel, the value at its centre.
    """

    is_covered: Array
    triangles: Array
    values: Array

    def to_image(self, colours: Array) -> Array:
        """The image with these red, green and blue, from 0 to 255, where it is not transparent."""
        pixels = np.zeros((*self.is_covered.shape, 4), dtype=np.uint8)
        for channel in range(3):  # which is several times as quick as all three at once
            pixels[..., channel][self.is_covered] = colours[:, channel]
        pixels[..., 3] = OPAQUE * self.is_covered
        return pixels


def rasterise(corners: Array, values: Array, width: int, height: int) -> Raster:
    """Lay triangles on an image, each over those before it.

    Args:
        corners: In pixels of the page, to the right and down: (triangles, 3, 2).
        values: At the corners: (triangles, 3).
        width: Of the image, in pixels of the page.
        height: The same.
    """
    # Whole numbers are now the centres of the image's pixels.
    corners = SHARPNESS * corners - 0.5
    # Over a triangle, (x, y, value) is a plane. Its normal gives the value's slopes.
    first, second, third = np.moveaxis(np.dstack([corners, values]), 1, 0)
    normals = np.cross(second - first, third - first)
    drawn = np.flatnonzero(np.abs(normals[:, 2]) > LEAST_AREA)
    slope_x, slope_y = -normals[drawn, :2].T / normals[drawn, 2]
    at_origin = first[drawn, 2] - slope_x * first[drawn, 0] - slope_y * first[drawn, 1]

    uppermost = _uppermost(corners[drawn], SHARPNESS * width, SHARPNESS * height)
    is_covered = uppermost >= 0
    y, x = np.nonzero(is_covered)
    own = uppermost[is_covered]
    return Raster(is_covered, drawn[own], at_origin[own] + slope_x[own] * x + slope_y[own] * y)


def _uppermost(corners: Array, width: int, height: int) -> Array:
    """The last triangle that covers each pixel, or −1: (height, width).

    Each triangle is cut into its rows of pixels, and each of those into pixels.
    """
    x = corners[..., 0]
    y = corners[..., 1]
    triangle, row = _whole_numbers(y.min(axis=1), y.max(axis=1), height)

    # A row runs between the places where it crosses two of the triangle's edges.
    left = np.full(len(row), np.inf)
    right = np.full(len(row), -np.inf)
    for start, end in ((0, 1), (1, 2), (2, 0)):
        with np.errstate(divide="ignore", invalid="ignore"):  # a level edge is never crossed
            along = (row - y[triangle, start]) / (y[triangle, end] - y[triangle, start])
            crossing = (1 - along) * x[triangle, start] + along * x[triangle, end]
        is_crossed = (along >= -OVERLAP) & (along <= 1 + OVERLAP)
        np.minimum(left, crossing, out=left, where=is_crossed)
        np.maximum(right, crossing, out=right, where=is_crossed)
    stretch, column = _whole_numbers(left, right, width)

    uppermost = np.full(height * width, -1)
    np.maximum.at(uppermost, (width * row)[stretch] + column, triangle[stretch])
    return uppermost.reshape(height, width)


def _whole_numbers(lows: Array, highs: Array, limit: int) -> tuple[Array, Array]:
    """Each whole number from 0 to below `limit` that lies in one of some intervals.

    Returns:
        For each such number, the index of its interval, and the number.
    """
    firsts = np.ceil(lows.clip(0, limit) - OVERLAP).astype(int)
    lasts = np.floor(highs.clip(-1, limit - 1) + OVERLAP).astype(int)
    counts = np.maximum(lasts - firsts + 1, 0)
    intervals = np.repeat(np.arange(len(counts)), counts)
    earlier = np.cumsum(counts) - counts
    return intervals, np.arange(len(intervals)) + (firsts - earlier)[intervals]
