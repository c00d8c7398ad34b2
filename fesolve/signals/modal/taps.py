"""Cut records into taps, and put their free decays side by side."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from fesolve.arrays import Array
from fesolve.signals.modal.onsets import LEAST_TAP, find_onsets
from fesolve.signals.modal.ringing import Decays

SHORTEST_DECAY = 64  # samples
BOUNCE = 0.1  # of the usual time between taps, within which a hit belongs to the one before
MOST_TAPS = 24
MOST_VALUES = 8_000_000  # in all the decays together
SLOW_TRANSFORM = 20_000  # samples, past which a few are given up for a length that is quick
LONGEST_DECAY = 2_000_000  # samples

HIT_OVER_NOISE = 10.0  # standard deviations of the force's noise
CONTACT = 0.01  # of the largest force, above which the hammer touches
LEAST_HIT = 0.05  # of the force of the hit before
LONGEST_CONTACT = 0.1  # of the record. A longer force is no hit.
LARGEST_ECHO = 0.2  # a pulse beside a hit, and below this part of it, is a filter's ripple
SIGMA_PER_MEDIAN = 1.48  # the standard deviation of Gaussian noise over its median size
SAMPLES_FOR_MEDIAN = 50_000  # a longer record is sampled
FEWEST_BEFORE = 8  # samples before the first tap, from which the motion then is measured


@dataclass(frozen=True, eq=False)
class Tap:
    """One tap, from just before the hammer touches until the next.

    Attributes:
        at: The number of its first sample in the signals that it was cut from.
        responses: By sample and channel.
        force: The hammer's force until the free decay begins, if it was measured.
        free: The sample at which the free decay begins.
        before: Each channel's RMS before it, if it is the first and that was recorded.
        fault: "double hit" or "overload", if it has one.
        is_struck: Whether the tap itself is in the record, and not only what rings after it.
    """

    at: int
    responses: Array
    force: Array | None
    free: int
    before: Array | None = None
    fault: str | None = None
    is_struck: bool = True

    @property
    def decay(self) -> Array:
        """The free decay, by sample and channel."""
        return self.responses[self.free : self.free + LONGEST_DECAY]


def cut_taps(responses: Array, force: Array | None = None) -> list[Tap]:
    """Cut evenly sampled signals into taps. Without any, the whole counts as one decay.

    Args:
        responses: By sample and channel.
        force: The hammer's force. Without it, or if it shows no hit, the responses tell the taps.
    """
    stride = 1 + len(responses) // SAMPLES_FOR_MEDIAN
    centred = responses - np.median(responses[::stride], axis=0)
    contacts = []
    if force is not None:
        force = force - np.median(force)
        contacts = find_hits(force)
    if not contacts:
        force = None
        contacts = find_onsets(centred)

    taps = _struck_taps(centred, force, contacts)
    first = contacts[0].start if contacts else len(centred)
    if not contacts or (force is None and _rings_before(centred, first)):
        taps.insert(0, Tap(at=0, responses=centred[:first], force=None, free=0, is_struck=False))
    taps = [_past_overload(tap) for tap in taps]
    return [tap for tap in taps if len(tap.decay) >= SHORTEST_DECAY]


def _rings_before(responses: Array, first_tap: int) -> bool:
    """Tell whether a record begins with a long, loud decay, from a tap that it does not hold."""
    if first_tap <= BOUNCE * len(responses):
        return False
    return np.abs(responses[:first_tap]).max() > 3 * LEAST_TAP * np.abs(responses).max()


def _struck_taps(responses: Array, force: Array | None, contacts: list[range]) -> list[Tap]:
    """Return a tap for each of the hammer's `contacts`. One with a bounce is a double hit."""
    groups = _with_bounces(contacts, len(responses))
    ends = [group[0].start for group in groups[1:]] + [len(responses)]
    taps = []
    for group, end in zip(groups, ends):
        start = group[0].start
        free = group[-1].stop
        has_lead = start == contacts[0].start and start >= FEWEST_BEFORE
        tap = Tap(
            at=start,
            responses=responses[start:end],
            force=None if force is None else force[start:free],
            free=free - start,
            before=responses[:start].std(axis=0) if has_lead else None,
            fault="double hit" if len(group) > 1 else None,
        )
        taps.append(tap)
    return taps


def find_hits(force: Array) -> list[range]:
    """Return the samples during which the hammer touches, for each hit. The force is about zero."""
    push = force if force.max() >= -force.min() else -force
    noise = SIGMA_PER_MEDIAN * np.median(np.abs(push))
    is_hit = push > max(HIT_OVER_NOISE * noise, CONTACT * push.max())
    if not is_hit.any() or is_hit.mean() > LONGEST_CONTACT:
        return []
    # A row for each pulse: its first sample, and the one after its last.
    edges = np.flatnonzero(np.diff(is_hit, prepend=False, append=False)).reshape(-1, 2)
    hits: list[range] = []
    last_force = push.max()
    for start, stop in edges:
        peak = push[start:stop].max()
        if peak < LEAST_HIT * last_force:
            continue
        # The foot of the pulse, and the ringing of an anti-alias filter, belong to the hit.
        margin = max(3, (stop - start) // 2)
        if hits and start <= hits[-1].stop + margin and _is_echo(push, hits[-1], start, stop):
            hits[-1] = range(hits[-1].start, stop + margin)
            last_force = max(last_force, peak)
        else:
            hits.append(range(max(start - margin, 0), stop + margin))
            last_force = peak
    return hits


def _is_echo(push: Array, hit: range, start: int, stop: int) -> bool:
    """Tell whether a pulse and the hit just before it are one, as a filter's ripples are."""
    earlier = push[hit.start : min(hit.stop, start)].max()
    later = push[start:stop].max()
    return min(earlier, later) < LARGEST_ECHO * max(earlier, later)


def _with_bounces(contacts: list[range], length: int) -> list[list[range]]:
    """Gather the contacts that follow one another too soon to be taps of their own."""
    if not contacts:
        return []
    waits = np.diff([contact.start for contact in contacts] + [length])
    # The longest wait may be a quiet tail, so the second longest tells the usual one. But if that
    # is far shorter, it is itself a bounce.
    ordered = np.sort(waits)
    usual = ordered[-1]
    if len(waits) > 2 and ordered[-2] > ordered[-1] / 50:
        usual = ordered[-2]
    groups = [[contacts[0]]]
    for contact, wait in zip(contacts[1:], waits):
        if wait < max(BOUNCE * usual, SHORTEST_DECAY):
            groups[-1].append(contact)
        else:
            groups.append([contact])
    return groups


def clipped_samples(values: Array) -> Array:
    """Return the samples at which a signal lies on a limit of its range."""
    clipped = np.zeros(len(values), dtype=bool)
    for signed in (values, -values):
        limit = signed.max()
        if limit <= 0.5 * np.abs(values).max():  # too far inside the range to be its end
            continue
        is_at_limit = signed == limit
        below = np.max(signed, where=~is_at_limit, initial=-np.inf)
        # A peak that is only rounded, and not clipped, is as often on the next level down.
        if is_at_limit.sum() >= 3 * max((signed == below).sum(), 1):
            clipped |= is_at_limit
    return np.flatnonzero(clipped)


def _past_overload(tap: Tap) -> Tap:
    """Mark a tap that overloads a channel, and let its decay begin once that is over."""
    clipped = np.concatenate([clipped_samples(values) for values in tap.responses.T])
    # A tone that repeats exactly meets its limit until the very end, and is not clipped.
    if len(clipped) and clipped.max() < 0.9 * len(tap.responses):
        return replace(tap, fault="overload", free=max(tap.free, int(clipped.max()) + 2))
    if tap.force is not None and len(clipped_samples(tap.force)):
        return replace(tap, fault="overload")
    return tap


def stack_decays(taps: list[Tap], step: float) -> Decays:
    """Put the taps' decays side by side, each about its own mean. `step` is in s."""
    channels = taps[0].responses.shape[1]
    longest = max(MOST_VALUES // (len(taps) * channels), SHORTEST_DECAY)
    longest = min(longest, max(len(tap.decay) for tap in taps))
    if longest > SLOW_TRANSFORM:
        longest = fft.prev_fast_len(longest)
    lengths = np.array([min(len(tap.decay), longest) for tap in taps])
    values = np.zeros((len(taps), lengths.max(), channels))
    for row, tap, length in zip(values, taps, lengths):
        decay = tap.decay[:length]
        window = np.hanning(length + 2)[1:-1]  # a plain mean would hold some of the ringing
        row[:length] = decay - window @ decay / window.sum()
    return Decays(values, lengths, step)
