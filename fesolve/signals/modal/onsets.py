"""Where the taps are in responses that come without a force.

Two signs are used. In a free decay each sample follows from those before it, so a tap shows as a
spike in the error of a linear prediction. And a tap makes the envelope leap.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from fesolve.arrays import Array

MOST_CHANNELS = 4  # the clearest, which are searched
LEAST_TAP = 0.1  # of the largest motion
SAMPLES_FOR_MEDIAN = 20_000  # a longer record is sampled

# The linear prediction.
MEMORY = 32  # the samples from which the next is predicted
MOST_FITTED = 4000  # the samples to which the predictor is fitted
TRIMMING_PASSES = 3  # it is fitted so many times,
KEPT_IN_PASS = 0.98  # each time to this part of the samples, which it predicted best
# A spike in its error is at least so many times:
SPIKE_OVER_MEDIAN = 12.0  # the median error,
SPIKE_OVER_LARGEST = 0.05  # the largest error,
SPIKE_OVER_RECENT = 4  # and any error shortly before it.

# The envelope, which is the largest motion in each block of about one period.
SHORTEST_BLOCK = 8  # samples
FEWEST_BLOCKS = 40  # in a record
SAMPLES_FOR_PERIOD = 2**15
LEAST_RISE = 2.5  # a leap is so many times the envelope
QUIET_BLOCKS = 8  # in so many blocks before it

CLEAR_SLOPE = 10  # times the slope of the noise
NEAR_PEAK = 0.7  # of the first peak


def find_onsets(signals: Array) -> list[range]:
    """Return for each tap the samples from the last quiet one to the first of the free decay.

    Args:
        signals: By sample and channel, each about zero.
    """
    signals = _clearest(signals)
    size = np.linalg.norm(signals, axis=1)
    block = _block_length(signals, size)
    least_size = LEAST_TAP * size.max()
    spikes = [at for at in _prediction_spikes(signals) if size[at : at + block].max() > least_size]
    # A spike is the more exact, so a leap that lies beside one is dropped.
    leaps = [
        at for at in _leaps(size, block) if all(abs(at - other) > 2 * block for other in spikes)
    ]
    return [_contact(signals, at, block) for at in sorted(spikes + leaps)]


def _clearest(signals: Array) -> Array:
    """Return the channels whose peaks stand highest above their usual size, divided by that size."""
    sizes = np.abs(signals)
    peaks = sizes.max(axis=0)
    stride = 1 + len(sizes) // SAMPLES_FOR_MEDIAN
    usual = np.median(sizes[::stride], axis=0) + 1e-3 * peaks + 1e-200  # never zero
    clearness = peaks / usual
    chosen = np.argsort(-clearness)[:MOST_CHANNELS]
    chosen = chosen[clearness[chosen] > clearness.max() / 2]
    return signals[:, chosen] / usual[chosen]


def _block_length(signals: Array, size: Array) -> int:
    """Return a number of samples that holds a period of the strongest vibration."""
    first = max(0, int(size.argmax()) - MEMORY)
    piece = signals[first : first + SAMPLES_FOR_PERIOD, 0]
    spectrum = np.abs(fft.rfft(piece - piece.mean()))
    # Weighted by the root of the frequency, so that a slow drift does not win.
    weighted = spectrum * np.sqrt(np.arange(len(spectrum)))
    cycles = max(int(weighted.argmax()), 1)
    longest = max(len(size) // FEWEST_BLOCKS, SHORTEST_BLOCK)
    return int(np.clip(len(piece) // cycles, SHORTEST_BLOCK, longest))


def _leaps(size: Array, block: int) -> list[int]:
    """Return the samples at which the envelope leaps. That of a beat grows too slowly to count."""
    envelope = np.maximum.reduceat(size, np.arange(0, len(size), block))
    # A leap may be spread over two blocks, so each is compared with those before the last one.
    delayed = np.concatenate([np.zeros(QUIET_BLOCKS), envelope[:1], envelope])
    before = sliding_window_view(delayed, QUIET_BLOCKS).max(axis=1)[: len(envelope)]
    is_high = (envelope > LEAST_RISE * before) & (envelope > LEAST_TAP * envelope.max())
    is_high[0] = False
    leaps = []
    for index in np.flatnonzero(is_high[1:] & ~is_high[:-1]) + 1:
        # The leap begins at the first sample that stands clear of the motion before it.
        first = (index - 1) * block
        clear = max(1.5 * before[index], LEAST_TAP * envelope[index])
        leaps.append(int(first + np.argmax(size[first : first + 2 * block] > clear)))

    # The tap may also come within the very first block, after a few quiet samples.
    opening_peak = envelope[:2].max()
    quiet_samples = int(np.argmax(size > LEAST_TAP * opening_peak))
    is_loud = opening_peak > 3 * LEAST_TAP * envelope.max()
    is_known = any(at < 2 * block for at in leaps)
    if is_loud and quiet_samples >= SHORTEST_BLOCK // 2 and not is_known:
        leaps.insert(0, quiet_samples)
    return leaps


def _prediction_spikes(signals: Array) -> list[int]:
    """Return the samples at which the error of a linear prediction spikes."""
    if len(signals) < 8 * MEMORY:
        return []
    squared_errors = np.zeros(len(signals) - MEMORY)
    for values in signals.T:
        squared_errors += np.correlate(values, _prediction_filter(values)) ** 2
    errors = np.sqrt(squared_errors)  # entry k is that of sample k + MEMORY

    threshold = max(SPIKE_OVER_MEDIAN * np.median(errors), SPIKE_OVER_LARGEST * errors.max(), 1e-3)
    large = np.flatnonzero(errors > threshold)
    # One tap spoils the next MEMORY predictions, so only the first of each run counts.
    is_first = np.diff(large, prepend=-2 * MEMORY) > MEMORY
    spikes = []
    for at in large[is_first]:
        # Where the predictor fits a loud decay poorly, its error was large just before too.
        recent = errors[max(0, at - 4 * MEMORY) : max(0, at - MEMORY // 4)]
        if len(recent) and errors[at : at + MEMORY].max() > SPIKE_OVER_RECENT * recent.max():
            spikes.append(int(at) + MEMORY)
    return spikes


def _prediction_filter(values: Array) -> Array:
    """Return the weights that give a sample less its prediction from the MEMORY before it."""
    # Half of the samples that are fitted are spread over the record, and half follow its peak.
    windows = sliding_window_view(values, MEMORY + 1)
    loudest = int(np.abs(values).argmax())
    spread = windows[:: 1 + 2 * len(windows) // MOST_FITTED]
    fitted = np.vstack([spread, windows[loudest : loudest + MOST_FITTED // 2]])
    for _ in range(TRIMMING_PASSES):  # the taps themselves would bend the fit
        gram = fitted.T @ fitted
        predictor = np.linalg.lstsq(gram[:-1, :-1], gram[:-1, -1], rcond=1e-12)[0]
        weights = np.append(-predictor, 1)
        errors = np.abs(fitted @ weights)
        fitted = fitted[errors <= np.quantile(errors, KEPT_IN_PASS)]
    return weights


def _contact(signals: Array, at: int, block: int) -> range:
    """Return the samples during which the hammer may touch: twice the time to the first peak."""
    first = max(at - 1, 0)
    piece = signals[first : at + block + 1]
    size = np.linalg.norm(piece - piece[0], axis=1)
    # The slope peaks sooner, with the fast modes, which would die out in a longer wait. So it is
    # used unless noise hides it.
    slopes = np.linalg.norm(np.diff(piece, axis=0, prepend=piece[:1]), axis=1)
    earlier = np.diff(signals[max(0, first - 4 * MEMORY) : first + 1], axis=0)
    if len(earlier) and slopes.max() > CLEAR_SLOPE * np.linalg.norm(earlier, axis=1).mean():
        size = slopes
    peak = int(np.argmax(size > NEAR_PEAK * size.max()))
    return range(max(first - peak - 1, 0), first + 2 * peak + 1)
