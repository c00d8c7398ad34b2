"""A record's channels in SI, with what is wrong with them."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError, suggest
from fesolve.parts import units
from fesolve.signals.probes import Probes
from fesolve.signals.sheet import Column, Columns
from fesolve.signals.sources import Source

FEWEST_SAMPLES = 32
_NAMES = {
    "time": "time t zeit times timestamp time_stamp x_value",
    "x": "x x_probe probe_x x_displacement displacement_x",
    "y": "y y_probe probe_y y_displacement displacement_y",
    "keyphasor": "keyphasor key_phasor key kp kph tach tacho tachometer trigger pulse",
}
# The SI unit of each derivative of a displacement.
RATES = ("m", "m/s", "m/s^2")


@dataclass(frozen=True, eq=False)
class Channel:
    """`unit` is one of the `RATES`, or else as the file had it."""

    name: str
    unit: str
    values: Array


@dataclass(frozen=True, eq=False)
class Record:
    """`probes` are x and y, or none. A gap follows each sample in `gaps`."""

    path: Path
    time: Array
    probes: list[Channel]
    sensors: list[Channel]
    keyphasor: Array | None
    gaps: Array
    warnings: list[str] = field(default_factory=list)

    @property
    def step(self) -> float:
        return float(np.median(np.diff(self.time[:100_000])))


def _find(columns: Columns, role: str, probes: Probes) -> Column | None:
    given = getattr(probes, role)
    names = [Column.of(0, given).name] if given else _NAMES[role].split()
    exact = next((columns[name] for name in names if name in columns), None)
    if exact or given or role == "time":
        return exact
    # "Bearing 1 X" will do, if it is the only one.
    others = (
        c
        for c in columns.values()
        if c.name not in _NAMES["time"].split() and not c.name.startswith("sensor_")
    )
    alike = [c for c in others if set(c.name.split("_")) & set(names)]
    return alike[0] if len(alike) == 1 else None


def is_record_header(columns: Columns, probes: Probes, loosely: bool = False) -> bool:
    """A preamble may speak of the time too, so a header with both probes is looked for first."""
    has_time = bool(probes.rate or _find(columns, "time", probes))
    if not loosely:
        return has_time and all(_find(columns, role, probes) for role in "xy")
    is_words = not any(re.match(r"[+-]?[.,]?\d", c.written) for c in columns.values())
    return has_time and is_words and len(columns) > (not probes.rate)


def in_si(unit: str, probes: Probes) -> tuple[float, str] | None:
    """The factor that makes a motion of a value in `unit`, and which of the `RATES` that is."""
    unit = re.sub(
        r"[µμ]|^micro(?=m\b)", "u", unit or probes.unit or ("V" if probes.sensitivity else "m")
    )
    spellings = {"micron": "um", "microns": "um", "ips": "in/s", "volt": "V", "volts": "V"}
    unit = spellings.get(unit.lower(), unit)
    if (volts := {"v": 1, "mv": 1e-3}.get(unit.lower())) is not None:
        return (volts / probes.sensitivity, "m") if probes.sensitivity else None
    if unit.lower() == "g":
        return units.GRAVITY, "m/s^2"
    for si in RATES:
        try:
            # In a header in capitals, MM is no megametre.
            return units.Dimension("a motion", si, "")(f"1 {unit.lower()}"), si
        except ValueError:
            continue
    return None


def unit_refusal(column: Column, path: Path) -> InputError:
    remedy = "Write a length or a velocity in the header, as in x [um]."
    if column.unit.lower() in ("v", "mv", "volt", "volts"):
        remedy = 'Give the probes\' --sensitivity, as in "7.87 V/mm".'
    return InputError(
        f"{column.unit!r} is no unit of motion. {remedy}", f"{path}, {column.written}"
    )


def _roles(columns: Columns, probes: Probes, path: Path) -> tuple[dict[str, Column], list[Column]]:
    """The columns with a role, and the sensors."""
    for given in filter(None, [*(getattr(probes, role) for role in _NAMES), *probes.sensors]):
        if Column.of(0, given).name not in columns:
            hint = suggest(given, [column.written for column in columns.values()])
            raise InputError(f"has no column {given!r}. {hint}", str(path))
    roles = {role: column for role in _NAMES if (column := _find(columns, role, probes))}
    if len(set(roles.values())) < len(roles):
        raise InputError("has one column named for two signals. Name each its own.", str(path))
    others = [c for c in columns.values() if c not in roles.values()]
    others = [c for c in others if c.name not in ("", "comment", "index", "sample", "date")]
    sensors = [columns[Column.of(0, name).name] for name in probes.sensors]
    sensors = sensors or [c for c in others if c.name.startswith("sensor_")]
    if not ("x" in roles and "y" in roles):
        lone = [roles.pop(role) for role in "xy" if role in roles]
        sensors = lone + (sensors or others)
    if not (sensors or "x" in roles):
        raise InputError("has no signal beside its time and keyphasor.", str(path))
    return roles, sensors


def read_record(path: Path, source: Source, probes: Probes, any_unit: bool) -> Record:
    roles, sensors = _roles(source.columns, probes, path)
    step = 2 * np.pi / probes.rate if probes.rate else source.step
    if probes.rate:
        roles.pop("time", None)
    if not (step or "time" in roles):
        raise InputError("has no time. Name its column with --time, or give --rate.", str(path))
    columns = list(dict.fromkeys([*roles.values(), *sensors]))
    values, warnings = dict(zip(columns, source.read(columns))), []
    if "time" in roles:
        time = _seconds(values.pop(roles["time"]), roles["time"], path)
    else:
        time = np.arange(len(values[columns[0]])) * (step or 0.0)
    whole = np.isfinite(time)
    for own in values.values():
        whole &= np.isfinite(own)
    if not whole.all():
        time, values = time[whole], {column: own[whole] for column, own in values.items()}
    if len(time) < FEWEST_SAMPLES:
        raise InputError(
            f"has {len(time)} whole rows. At least {FEWEST_SAMPLES} are needed.", str(path)
        )
    time, gaps = _even_out(time, path)
    if len(gaps):
        lost = (time[gaps + 1] - time[gaps]).sum()
        warnings.append(
            f"{path} has {len(gaps)} gap(s), {lost:.3g} s in all, the first at "
            f"{time[gaps[0]]:.6g} s. What they touch is left out."
        )

    def channel(column: Column, is_probe: bool) -> Channel:
        own, scale = values[column], in_si(column.unit, probes)
        warnings.extend(f"{path}: {column.written} {flaw}" for flaw in _flaws(own))
        if probes.turn_over and not is_probe:
            own -= np.mean(probes.turn_over)
            scale = (2 * units.GRAVITY / np.subtract(*probes.turn_over), "m/s^2")
        if is_probe and scale is None:
            raise unit_refusal(column, path)
        factor, unit = scale or (1.0, column.unit)
        own *= factor
        if is_probe and unit != "m":
            warnings.append(f"{column.written} is integrated to a displacement.")
        if is_probe and unit == "m" and own.std() > 0.01:
            warnings.append(
                f"{column.written} moves by over 10 mm. If it is not in metres, give --unit."
            )
        return Channel(re.sub(r"(?i)^sensor\s+", "", column.title), unit, own)

    pair = [channel(roles[role], not any_unit) for role in "xy" if role in roles]
    pulses = values[roles["keyphasor"]] if "keyphasor" in roles else None
    return Record(path, time, pair, [channel(c, False) for c in sensors], pulses, gaps, warnings)


def _seconds(values: Array, column: Column, path: Path) -> Array:
    try:
        values *= units.duration(f"1 {re.sub('[µμ]', 'u', column.unit.lower())}")
    except ValueError as error:
        raise InputError(str(error), f"{path}, {column.written}") from None
    return values


def _even_out(time: Array, path: Path) -> tuple[Array, Array]:
    """The times without the rounding of their last digit, and the samples that a gap follows."""
    steps = np.diff(time)
    mean, usual = (time[-1] - time[0]) / len(steps), float(np.median(steps[:1_000_000]))
    if steps.min() < 0 or mean <= 0:
        raise InputError(
            f"its time does not rise after {time[steps.argmin()]:g} s. Keep one run in a file, "
            "or give --rate.",
            str(path),
        )
    digit = 10.0 ** np.floor(np.log10(max(np.ptp(steps), 1e-300)) + 0.01)
    gaps = np.flatnonzero(steps > 1.5 * usual)
    if len(gaps) > 0.02 * len(steps):
        gaps = gaps[:0] if np.ptp(steps) < 1.01 * digit else np.flatnonzero(steps > 2.5 * mean)
    if not len(gaps):
        even = np.linspace(time[0], time[-1], len(time))
        if np.abs(np.subtract(time, even, out=np.empty_like(time))).max() <= 1.01 * digit:
            return even, gaps
    if steps.min() == 0:
        raise InputError(f"has the time {time[steps.argmin()]:g} s twice. Give --rate.", str(path))
    return time, gaps


def _flaws(values: Array) -> list[str]:
    low, high = values.min(), values.max()
    if low == high:
        return ["does not change. Check that its probe works."]
    for limit, sign in ((low, -1), (high, 1)):
        at = values == limit
        inner = sign * np.max(sign * values, where=~at, initial=-np.inf)
        # A peak that is only quantised lingers at most 2.4 times as long as on the level below.
        if (at[2:] & at[1:-1] & at[:-2]).any() and at.sum() > 3 * (values == inner).sum():
            return [
                f"is clipped at {limit:.4g} in {at.mean():.1%} of its samples, which makes false lines."
            ]
    return []
