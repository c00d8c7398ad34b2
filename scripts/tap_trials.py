"""Trials of the tap fit on simulated taps and on noise. docs/modal-testing.md has the figures.

python scripts/tap_trials.py taps --count 150 --seed 3
python scripts/tap_trials.py noise --count 100 --seed 3
python scripts/tap_trials.py long
python scripts/tap_trials.py peers --count 30     # needs sdypy-EMA and pyFRF
"""

import argparse
import time
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import linear_sum_assignment

from fesolve.signals.modal.modes import Finding
from fesolve.signals.modal.survey import fit_taps
from fesolve.signals.modal.taps import cut_taps

RATE = 4096.0  # Hz
STEPS_IN_CYCLE = 16
MOST_CYCLES = 1500  # for which a nonlinearity is followed
BATCH = 100  # taps whose oscillators are integrated together
CLEAR_DB = 10.0
COLOURS = ("white", "pink", "brown", "low-pass", "high-pass", "humped")


@dataclass
class Oscillator:
    """x'' + 2ζx' + x + cubic x³ + bilinear x|x| + square x² + drag x'|x'| = 0, from x' = 1."""

    hz: float
    zeta: float
    shape: np.ndarray
    cubic: float = 0.0
    bilinear: float = 0.0
    square: float = 0.0
    drag: float = 0.0
    is_paired: bool = False
    envelope: np.ndarray | None = None  # of a nonlinear one, at each step

    @property
    def is_linear(self) -> bool:
        """Whether its motion has a closed form."""
        return not (self.cubic or self.bilinear or self.square or self.drag)

    @property
    def damped_hz(self) -> float:
        """The frequency at which it rings at small amplitude."""
        return self.hz * np.sqrt(1 - self.zeta**2)

    def motion(self, times: np.ndarray) -> np.ndarray:
        """x at these times after the tap, in s."""
        angle = 2 * np.pi * self.hz * times
        damped = np.sqrt(1 - self.zeta**2)
        if self.envelope is None:
            return np.exp(-self.zeta * angle) * np.sin(damped * angle)
        steps = 2 * np.pi / STEPS_IN_CYCLE * np.arange(len(self.envelope))
        followed = np.minimum(angle, steps[-1])
        envelope = CubicSpline(steps, self.envelope)(followed)
        return (envelope * np.exp(-self.zeta * (angle - followed) + 1j * damped * angle)).real


@dataclass
class Trial:
    """A structure, and how its tap is recorded."""

    modes: list[Oscillator]
    samples: int
    noise: float
    colour: str
    seed: int
    clearances: list[float] = field(default_factory=list)  # of each peak over the noise, in dB


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def random_trial(seed: int) -> Trial:
    """1 to 8 modes. A third of the trials have a pair, and a half are nonlinear."""
    random = np.random.default_rng(seed)
    modes = random_modes(random)
    if random.random() < 0.5:
        for mode in modes:
            make_nonlinear(mode, random)
    slowest = max(1 / (2 * np.pi * mode.hz * mode.zeta) for mode in modes)
    seconds = np.clip(slowest * log_uniform(random, 3, 100), 0.5, 16)  # often with a quiet tail
    colour = str(random.choice(["white", "white", "pink", "low-pass"]))
    return Trial(modes, int(seconds * RATE), log_uniform(random, 1e-4, 0.05), colour, seed)


def random_modes(random: np.random.Generator) -> list[Oscillator]:
    """Linear modes whose peaks stand apart, except that the first may have a twin."""
    channels = random.choice([1, 1, 2, 3])
    count = random.integers(1, 9)
    wants_pair = count > 1 and random.random() < 0.4
    modes: list[Oscillator] = []
    while len(modes) < count - wants_pair:
        shape = random.uniform(0.4, 1, channels) * random.choice([-1, 1], channels)
        hz = log_uniform(random, 40, 1500)
        zeta = log_uniform(random, 5e-4, 0.05)
        size = log_uniform(random, 0.1, 1)
        if all(abs(hz - old.hz) > 3 * (hz * zeta + old.hz * old.zeta) for old in modes):
            modes.append(Oscillator(hz, zeta, size * shape))
    if wants_pair:
        first = modes[0]
        first.is_paired = True
        shape = first.shape * random.uniform(0.5, 1, channels) * random.choice([-1, 1], channels)
        twin_hz = first.hz * (1 + 2 * first.zeta)  # one half-power width higher
        twin_zeta = first.zeta * log_uniform(random, 0.8, 1.25)
        modes.append(Oscillator(twin_hz, twin_zeta, shape, is_paired=True))
    return modes


def make_nonlinear(mode: Oscillator, random: np.random.Generator) -> None:
    """Let its frequency move by 0.01 to 0.3 % at full amplitude, or its damping by up to a half."""
    shift = log_uniform(random, 1e-4, 3e-3) * random.choice([-1, -1, 1])
    kind = ("cubic", "bilinear", "drag", "mixed")[random.integers(4)]
    drag = 3 * np.pi / 4 * mode.zeta * random.uniform(0, 0.5)
    if kind in ("cubic", "mixed"):
        mode.cubic = 8 / 3 * shift
    if kind in ("drag", "mixed"):
        mode.drag = drag
    if kind == "bilinear":
        mode.bilinear = 3 * np.pi / 4 * shift
    if kind == "mixed":
        mode.square = abs(shift)


def integrate(modes: list[Oscillator]) -> None:
    """Give each oscillator its envelope, by Runge and Kutta's method on the nonlinear force alone."""
    if not modes:
        return
    names = ("zeta", "cubic", "bilinear", "square", "drag")
    zeta, cubic, bilinear, square, drag = (np.array([getattr(m, n) for m in modes]) for n in names)
    damped = np.sqrt(1 - zeta**2)
    pole = -zeta + 1j * damped
    step = 2 * np.pi / STEPS_IN_CYCLE
    half = np.exp(pole * step / 2)

    def rate(state: np.ndarray) -> np.ndarray:
        x = state.real
        speed = (pole * state).real
        force = x * (x * (cubic * x + square) + bilinear * np.abs(x)) + drag * speed * np.abs(speed)
        return 1j * force / damped

    states = np.empty((MOST_CYCLES * STEPS_IN_CYCLE, len(modes)), dtype=complex)
    state = np.full(len(modes), -1j)
    for row in states:
        row[:] = state
        first = rate(state)
        second = rate(half * (state + step / 2 * first))
        third = rate(half * state + step / 2 * second)
        fourth = rate(half * (half * state + step * third))
        state = half * (half * (state + step / 6 * first) + step / 3 * (second + third))
        state = state + step / 6 * fourth + 1e-100  # which keeps it from underflowing
    for mode, history, frequency in zip(modes, states.T, damped):
        mode.envelope = history * np.exp(-1j * frequency * step * np.arange(len(history)))


def noise_gain(colour: str, hz: np.ndarray) -> np.ndarray:
    """The amplitude spectrum of a noise, about 1 at 200 Hz."""
    ratio = np.maximum(hz, 0.5) / 200
    gains = {
        "white": np.ones_like(ratio),
        "pink": ratio**-0.5,
        "brown": 1 / ratio,
        "low-pass": 0.02 + 1 / np.sqrt(1 + (ratio / 2) ** 8),
        "high-pass": ratio**2 / (1 + ratio),
        "humped": 1 / np.abs(1 - ratio**2 + 0.2j * ratio),
    }
    return gains[colour]


def make_noise(colour: str, samples: int, channels: int, random: np.random.Generator) -> np.ndarray:
    """Cut from a longer stretch, so that its ends do not meet."""
    spectrum = np.fft.rfft(random.standard_normal((2 * samples, channels)), axis=0)
    gain = noise_gain(colour, np.fft.rfftfreq(2 * samples, 1 / RATE))
    return np.fft.irfft(spectrum * gain[:, None], axis=0)[:samples]


def tap_sample(trial: Trial) -> float:
    """When the tap comes, which is between two samples."""
    return np.random.default_rng([trial.seed, 1]).uniform(50, 200)


def record(trial: Trial) -> np.ndarray:
    """The responses, by sample and channel. It also notes how clear each mode's peak stands."""
    random = np.random.default_rng(trial.seed + 1)
    times = np.maximum(np.arange(trial.samples) - tap_sample(trial), 0) / RATE
    values = trial.noise * make_noise(trial.colour, len(times), len(trial.modes[0].shape), random)
    for mode in trial.modes:
        motion = mode.motion(times)
        values += np.outer(motion, mode.shape)
        peak = np.abs(np.fft.rfft(motion)).max() * np.abs(mode.shape).max()
        floor = trial.noise * noise_gain(trial.colour, np.array(mode.hz)) * np.sqrt(len(times))
        trial.clearances.append(20 * np.log10(peak / floor))
    return values


def fit(values: np.ndarray) -> list[Finding]:
    """The modes in a record, as `spectrum --tap` finds them."""
    taps = cut_taps(values)
    return fit_taps(taps, 1 / RATE, taps[0].before).modes


def match(trial: Trial, found_hz: list[float], errors: list[float]) -> dict[int, int]:
    """Each true mode's place among those found: within its half-power width, or three errors."""
    true_hz = np.array([mode.damped_hz for mode in trial.modes])
    widths = np.array([2 * mode.hz * mode.zeta for mode in trial.modes])
    reach = np.maximum.outer(np.maximum(widths, 1e-3 * true_hz), 3 * np.array(errors))
    misses = np.abs(np.subtract.outer(true_hz, np.array(found_hz)))
    costs = np.where(misses < reach, (misses / true_hz[:, None]) ** 2, 1.0)
    return {i: j for i, j in zip(*linear_sum_assignment(costs)) if costs[i, j] < 1}


def score(trial: Trial, found: list[Finding], tally: Counter) -> list[str]:
    """Add a trial to the tally, and return what went wrong in it."""
    pairs = match(trial, [each.hz for each in found], [each.sigma_hz for each in found])
    faults = [f"false {each.hz:.2f} Hz" for j, each in enumerate(found) if j not in pairs.values()]
    tally["taps"] += 1
    tally["taps with a false mode"] += bool(faults)
    twins = [i for i, mode in enumerate(trial.modes) if mode.is_paired]
    if twins and min(trial.clearances[i] for i in twins) >= CLEAR_DB:
        kind = "linear" if trial.modes[0].is_linear else "nonlinear"
        tally[f"clear {kind} pairs"] += 1
        tally[f"clear {kind} pairs parted"] += all(i in pairs for i in twins)
    for i, mode in enumerate(trial.modes):
        if trial.clearances[i] >= CLEAR_DB:
            tally["clear modes"] += 1
            tally["clear modes found"] += i in pairs
            if i not in pairs:
                twin = ", paired" if mode.is_paired else ""
                faults.append(f"missed {mode.hz:.2f} Hz ({trial.clearances[i]:.0f} dB{twin})")
        if i in pairs:
            count_coverage(mode, found[pairs[i]], tally)
    return faults


def count_coverage(mode: Oscillator, found: Finding, tally: Counter) -> None:
    """Count whether the true frequency and damping lie within the fit's standard errors."""
    kind = "linear" if mode.is_linear else "nonlinear"
    misses = abs(found.hz - mode.damped_hz) / found.sigma_hz
    damping_misses = abs(found.damping_ratio - mode.zeta) / found.sigma_damping_ratio
    tally[f"{kind} modes"] += 1
    tally[f"{kind} modes within 2 errors"] += misses < 2
    tally[f"{kind} modes within 2 errors in damping"] += damping_misses < 2
    tally[f"{kind} modes within 4 errors"] += misses < 4


def tap_trials(count: int, seed: int) -> None:
    """Fit simulated taps, and count the false modes, the missed ones and the errors that cover."""
    tally: Counter = Counter()
    seconds = []
    for first in range(0, count, BATCH):
        numbers = range(first, min(first + BATCH, count))
        trials = [random_trial(10_000 * seed + 2 * number) for number in numbers]
        integrate([mode for trial in trials for mode in trial.modes if not mode.is_linear])
        for trial in trials:
            values = record(trial)
            start = time.process_time()
            found = fit(values)
            seconds.append(time.process_time() - start)
            faults = score(trial, found, tally)
            if faults:
                print(f"trial {trial.seed}: {'; '.join(faults)}", flush=True)
    for name in sorted(tally):
        print(f"{name}: {tally[name]}")
    print(f"CPU for a fit: median {np.median(seconds):.2f} s, longest {max(seconds):.2f} s")


def noise_trials(count: int, seed: int) -> None:
    """Fit records of noise alone, of each colour in turn."""
    random = np.random.default_rng(seed)
    with_modes = 0
    for number in range(count):
        colour = COLOURS[number % len(COLOURS)]
        samples = int(10 ** random.uniform(3, 5))
        found = fit(make_noise(colour, samples, random.choice([1, 1, 3]), random))
        with_modes += bool(found)
        if found:
            print(f"{colour}, {samples} samples: {[round(each.hz, 1) for each in found]} Hz")
    print(f"modes in {with_modes} of {count} records")


def long_trials(seed: int) -> None:
    """Time records of a million samples."""
    random = np.random.default_rng(seed)
    frequencies = np.geomspace(40, 1500, 8)
    records = {"noise": [], "8 modes and a quiet tail": [0.005] * 8}
    records["8 modes that ring for minutes"] = list(0.05 / (2 * np.pi * frequencies))
    for name, zetas in records.items():
        modes = [Oscillator(hz, zeta, np.ones(1)) for hz, zeta in zip(frequencies, zetas)]
        values = make_noise("pink", 1_000_000, 1, random)
        if modes:
            values = record(Trial(modes, 1_000_000, 0.003, "white", seed))
        start = time.process_time()
        found = fit(values)
        print(f"{name}: {len(found)} modes in {time.process_time() - start:.1f} s of CPU")


def peer_trials(count: int, seed: int) -> None:
    """Give the same linear taps to sdypy-EMA, through pyFRF, and compare the frequencies' errors.

    It leaves the choice of poles to its user, so it is told the true frequencies.
    """
    from pyFRF import FRF
    from sdypy import EMA

    trials = (random_trial(10_000 * seed + 2 * number) for number in range(100 * count))
    errors: dict[str, list[float]] = {"fesolve": [], "sdypy-EMA": []}
    for trial in islice((each for each in trials if each.modes[0].is_linear), count):
        values = record(trial)
        force = np.zeros(len(values))
        force[int(np.ceil(tap_sample(trial)))] = 1.0
        frf = FRF(int(RATE), force[None, None], values.T[None], resp_type="d", window="none")
        h1 = np.nan_to_num(frf.get_H1()[:, 0])
        peer = EMA.Model(h1, frf.get_f_axis(), lower=20, upper=1800, pol_order_high=40)
        peer.get_poles(show_progress=False)
        true_hz = np.array(sorted(mode.hz for mode in trial.modes))
        peer.select_closest_poles(true_hz)
        ours = [each.hz / np.sqrt(1 - each.damping_ratio**2) for each in fit(values)]
        for name, found_hz in (("fesolve", ours), ("sdypy-EMA", peer.nat_freq)):
            for mode, clearance in zip(trial.modes, trial.clearances):
                miss = min((abs(hz - mode.hz) for hz in found_hz), default=np.inf)
                if clearance >= CLEAR_DB:
                    errors[name].append(miss / (2 * mode.zeta * mode.hz))
    for name, misses in errors.items():
        near = sum(error < 0.5 for error in misses)
        print(f"{name}: {near} of {len(misses)} clear modes within half of their half-power width,")
        print(f"    and a median error of {np.median(misses):.2g} widths")


def main() -> None:
    """Run the trials that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["taps", "noise", "long", "peers"])
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.kind == "long":
        long_trials(options.seed)
    else:
        trials = {"taps": tap_trials, "noise": noise_trials, "peers": peer_trials}
        trials[options.kind](options.count, options.seed)


if __name__ == "__main__":
    main()
