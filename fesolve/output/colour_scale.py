"""The colours that stand for a quantity's values, and the bar that explains them."""

import math
from dataclasses import dataclass

import numpy as np
from PIL import ImageColor
from plotly.colors import diverging, sequential

from fesolve.arrays import Array
from fesolve.output.svg import Panel

# Evenly spaced colours, by Matplotlib's names for them.
PALETTES = {
    "viridis": sequential.Viridis,
    "inferno": sequential.Inferno,
    "YlGnBu": sequential.YlGnBu,
    "RdBu_r": diverging.RdBu_r,
}
SMOOTH = 256  # bands, which the eye does not tell apart
BAR_WIDTH = 300  # pixels
BAR_HEIGHT = 10
BAR_MARGINS = (10, 24, 44, 24)
TICK_LENGTH = 4
LINE_HEIGHT = 17
ROUND_STEPS = (1, 2, 5, 10)


@dataclass(frozen=True)
class ColourScale:
    """Colours for the values from `low` to `high`. Those beyond take the colour of the nearer end.

    Attributes:
        title: The quantity, with its unit.
        name: One of the `PALETTES`.
        low: The least value.
        high: The largest.
        bands: How many colours there are, each for an equal range.
    """

    title: str
    name: str
    low: float
    high: float
    bands: int = SMOOTH

    def colours(self, values: Array) -> Array:
        """The red, green and blue of each value, from 0 to 255."""
        bands = np.floor(self.bands * self._part(values)).clip(0, self.bands - 1)
        return self._palette().take(bands.astype(int), axis=0)

    def bar(self) -> Panel:
        """The colours from left to right, above their values and the title."""
        panel = Panel(BAR_WIDTH, BAR_HEIGHT, BAR_MARGINS)
        centres = np.linspace(self.low, self.high, 2 * BAR_WIDTH + 1)[1::2]
        panel.image(self.colours(centres)[None], BAR_WIDTH, BAR_HEIGHT)
        for value in round_values(self.low, self.high):
            x = BAR_WIDTH * float(self._part(value))
            panel.line([(x, BAR_HEIGHT), (x, BAR_HEIGHT + TICK_LENGTH)])
            panel.text(f"{value:g}", (x, BAR_HEIGHT + LINE_HEIGHT))
        panel.text(self.title, (BAR_WIDTH / 2, BAR_HEIGHT + 2 * LINE_HEIGHT))
        return panel

    def _part(self, values: Array) -> Array:
        return (values - self.low) / (self.high - self.low)

    def _palette(self) -> Array:
        """The colour of each band."""
        at_stops = np.array([ImageColor.getrgb(colour) for colour in PALETTES[self.name]])
        stops = np.linspace(0, 1, len(at_stops))
        centres = (np.arange(self.bands) + 0.5) / self.bands
        channels = [np.interp(centres, stops, channel) for channel in at_stops.T]
        return np.column_stack(channels).round().astype(np.uint8)


def round_step(extent: float, most_steps: int) -> float:
    """The least of 1, 2 or 5 times a power of ten, of which so many steps cover an `extent`."""
    least = extent / most_steps
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in ROUND_STEPS if factor * power >= least)


def round_values(low: float, high: float, most_steps: int = 8) -> Array:
    """Evenly spaced round values from `low` to `high`, for the ticks of an axis."""
    step = round_step(high - low, most_steps)
    first, last = np.round([low / step, high / step], 6)
    return step * np.arange(math.ceil(first), math.floor(last) + 1)
