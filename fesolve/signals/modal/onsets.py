"""Where the taps are in responses that come without a force."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from fesolve.arrays import Array

MEMORY = 32  # samples, from which the next is foretold
MOST_FITTED = 4000  # samples, to which that rule is fitted
LEAST_SURPRISE = 12.0  # times the usual miss
LEAST_KNOCK = 0.05  # of the largest miss
QUIET_BLOCKS = 8  # before a rise
LEAST_RISE = 2.5
LEAST_TAP = 0.1  # of the largest motion
SHORTEST_BLOCK = 8  # samples
MOST_CHANNELS = 4  # the clearest, which are searched


def find_onsets(signals: Array) -> list[range]:
    """Return for each tap the samples from the last quiet one to the first of the free decay.

    Args:
        signals: By sample and channel, each about zero.
    """
    signals = _clearest(signals)
    size = np.linalg.norm(signals, axis=1)
    block = _block_length(signals, size)
    rises = _rises(size, block)
    knocks = [at for at in _knocks(signals) if size[at : at + block].max() > LEAST_TAP * size.max()]
    # A knock is the more exact, and so stands for a rise that is beside it.
    rises = [at for at in rises if all(abs(at - knock) > 2 * block for knock in knocks)]
    return [_contact(signals, at, block) for at in sorted(knocks + rises)]


def _clearest(signals: Array) -> Array:
    """Return the channels whose peaks stand highest above their usual size, in that unit."""
    sizes = np.abs(signals)
    peaks = sizes.max(axis=0)
    usual = np.median(sizes[:: 1 + len(sizes) // 20_000], axis=0) + 1e-3 * peaks + 1e-200
    clearness = peaks / usual
    chosen = np.argsort(-clearness)[:MOST_CHANNELS]
    chosen = chosen[clearness[chosen] > clearness.max() / 2]
    return signals[:, chosen] / usual[chosen]


def _block_length(signals: Array, size: Array) -> int:
    """Return a number of samples that holds a period of the strongest vibration."""
    first = max(0, int(size.argmax()) - MEMORY)
    piece = signals[first : first + 2**15, 0]
    spectrum = np.abs(fft.rfft(piece - piece.mean()))
    cycles = max(int((spectrum * np.sqrt(np.arange(len(spectrum)))).argmax()), 1)
    longest = max(len(size) // 40, SHORTEST_BLOCK)
    return int(np.clip(len(piece) // cycles, SHORTEST_BLOCK, longest))


def _rises(size: Array, block: int) -> list[int]:
    """Return the samples at which the motion leaps. That of a beat grows slowly."""
    peaks = np.maximum.reduceat(size, np.arange(0, len(size), block))
    # A leap may be spread over two blocks, so the one just before does not count.
    earlier = np.concatenate([np.zeros(QUIET_BLOCKS), peaks[:1], peaks])
    before = sliding_window_view(earlier, QUIET_BLOCKS).max(axis=1)[: len(peaks)]
    is_leap = (peaks > LEAST_RISE * before) & (peaks > LEAST_TAP * peaks.max())
    is_leap[0] = False
    rises = []
    for index in np.flatnonzero(is_leap[1:] & ~is_leap[:-1]) + 1:
        first = (index - 1) * block
        least = max(1.5 * before[index], 0.1 * peaks[index])
        rises.append(int(first + np.argmax(size[first : first + 2 * block] > least)))

    # The tap may also come within the very first block.
    quiet = int(np.argmax(size > LEAST_TAP * peaks[:2].max()))
    is_loud = peaks[:2].max() > 3 * LEAST_TAP * peaks.max()
    if is_loud and quiet >= SHORTEST_BLOCK // 2 and not any(at < 2 * block for at in rises):
        rises.insert(0, quiet)
    return rises


def _knocks(signals: Array) -> list[int]:
    """Return the samples that those before them do not foretell, as they would in a free decay."""
    if len(signals) < 8 * MEMORY:
        return []
    misses = np.zeros(len(signals) - MEMORY)
    for values in signals.T:
        misses += np.correlate(values, _prediction_filter(values)) ** 2
    misses = np.sqrt(misses)
    least = max(LEAST_SURPRISE * np.median(misses), LEAST_KNOCK * misses.max(), 1e-3)
    knocks = []
    surprises = np.flatnonzero(misses > least)
    for at in surprises[np.diff(surprises, prepend=-2 * MEMORY) > MEMORY]:
        # Where the rule fits a loud decay poorly, it has missed just before too.
        usual = misses[max(0, at - 4 * MEMORY) : max(0, at - MEMORY // 4)]
        if len(usual) and misses[at : at + MEMORY].max() > 4 * usual.max():
            knocks.append(int(at) + MEMORY)
    return knocks


def _prediction_filter(values: Array) -> Array:
    """Return the weights that give a sample less its forecast from the MEMORY before it."""
    windows = sliding_window_view(values, MEMORY + 1)
    loudest = int(np.abs(values).argmax())
    spread = windows[:: 1 + 2 * len(windows) // MOST_FITTED]
    sample = np.vstack([spread, windows[loudest : loudest + MOST_FITTED // 2]])
    for _ in range(3):  # the knocks themselves would bend the fit
        gram = sample.T @ sample
        forecast = np.linalg.lstsq(gram[:-1, :-1], gram[:-1, -1], rcond=1e-12)[0]
        weights = np.append(-forecast, 1)
        misses = np.abs(sample @ weights)
        sample = sample[misses <= np.quantile(misses, 0.98)]
    return weights


def _contact(signals: Array, at: int, block: int) -> range:
    """Return the samples during which the hammer may touch: twice the time to the first peak."""
    first = max(at - 1, 0)
    piece = signals[first : at + block + 1]
    size = np.linalg.norm(piece - piece[0], axis=1)
    # The slope shows the quick modes, which must not be waited out, unless noise hides it.
    slopes = np.linalg.norm(np.diff(piece, axis=0, prepend=piece[:1]), axis=1)
    earlier = np.diff(signals[max(0, first - 4 * MEMORY) : first + 1], axis=0)
    if len(earlier) and slopes.max() > 10 * np.linalg.norm(earlier, axis=1).mean():
        size = slopes
    peak = int(np.argmax(size > 0.7 * size.max()))
    return range(max(first - peak - 1, 0), first + 2 * peak + 1)
