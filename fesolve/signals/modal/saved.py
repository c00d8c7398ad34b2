"""The modes in FRFs that an analyser saved. Their inverse transforms are free decays."""

import numpy as np
from scipy import fft
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.modal.modes import find_modes
from fesolve.signals.modal.ringing import Decays
from fesolve.signals.modal.survey import Signal, Survey
from fesolve.signals.modal.taps import MOST_VALUES
from fesolve.signals.readers.measured_frf import MeasuredFrf

FEWEST_LINES = 48
OFF_GRID = 0.02  # of the spacing, by which rounding may move a line
FADE = 0.25  # of the range, over which an FRF is continued past each end
SAMPLES_IN_LINE = 4  # so that the highest line lies at half the Nyquist frequency


def survey_frfs(frfs: list[MeasuredFrf]) -> Survey:
    """Fit all FRFs together, over the range that they share.

    Raises:
        InputError: If they share too few lines, or have too many.
    """
    warnings = [text for frf in frfs for text in frf.warnings]
    low = max(frf.frequencies[0] for frf in frfs)
    high = min(frf.frequencies[-1] for frf in frfs)
    spacing = min(np.ptp(frf.frequencies) / (len(frf.frequencies) - 1) for frf in frfs)
    first = max(int(np.ceil(low / spacing - OFF_GRID)), 1)
    last = int(high / spacing + OFF_GRID)
    if last - first < FEWEST_LINES:
        raise InputError(f"the FRFs need {FEWEST_LINES} lines in a common range.", "records")
    size = SAMPLES_IN_LINE * last
    if size * len(frfs) > MOST_VALUES:
        raise InputError(
            f"the FRFs have over {MOST_VALUES // SAMPLES_IN_LINE:,} lines in all, counted from "
            "0 Hz. Give fewer.",
            "records",
        )

    lines = np.arange(first, last + 1)
    values = np.column_stack([_on_lines(frf, lines, spacing, warnings) for frf in frfs])
    step = 1 / (size * spacing)
    impulse_responses = fft.irfft(_continued(values, first, size), size, axis=0) / step
    decays = Decays(
        values=impulse_responses[None],
        lengths=np.array([size]),
        step=step,
        lowest=2 * np.pi * (first - 0.5) / size,
        highest=2 * np.pi * (last + 0.5) / size,
    )
    return Survey(find_modes(decays), _signals(frfs), [], [], warnings)


def _on_lines(frf: MeasuredFrf, lines: Array, spacing: float, warnings: list[str]) -> Array:
    """Return an FRF's values at these multiples of the `spacing`."""
    places = frf.frequencies / spacing
    nearest = np.round(places)
    if np.abs(places - nearest).max() < OFF_GRID and (np.diff(nearest) == 1).all():
        return frf.values[lines - int(nearest[0])]
    warnings.append(
        "The FRFs' lines are not evenly spaced from 0 Hz, and are interpolated. Do not trust a "
        "peak that has only a few lines."
    )
    return CubicSpline(places, frf.values)(lines)


def _continued(values: Array, first: int, size: int) -> Array:
    """Return the spectrum of `size` samples that has these `values` from the line `first` on.

    Past each end it fades out smoothly, since a step there would ring like a mode.
    """
    spectrum = np.zeros((size // 2 + 1, values.shape[1]), dtype=complex)
    stop = first + len(values)
    spectrum[first:stop] = values
    count = int(FADE * len(values))
    fade = np.cos(np.pi / 2 * np.arange(1, count + 1) / count)[:, None] ** 2

    def continuation(inwards: Array) -> Array:
        """Mirror the values through the first one, which keeps both the value and the slope."""
        return fade * (2 * inwards[0] - inwards[1 : count + 1])

    spectrum[stop : stop + count] = continuation(values[::-1])
    room = min(count, first)
    spectrum[first - room : first] = continuation(values)[:room][::-1]
    return spectrum


def _signals(frfs: list[MeasuredFrf]) -> tuple[Signal, ...]:
    """Name each FRF by its roving point if the file gives one, and else by its own name."""
    names = [frf.name for frf in frfs]
    responses = [str(frf.response) for frf in frfs]
    references = [str(frf.reference) for frf in frfs]
    for roving, fixed in ((responses, references), (references, responses)):
        if len(frfs) > 1 and len(set(fixed)) == 1 and len(set(roving)) == len(frfs):
            names = roving
    return tuple(Signal(name, frf.unit) for name, frf in zip(names, frfs))
