"""Tables of speed with 1X and 2X amplitude and phase, as monitoring systems export them."""

import itertools
import re
from collections import defaultdict

import numpy as np

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.signals.probes import Probes
from fesolve.signals.records import in_si, unit_refusal
from fesolve.signals.sheet import Column, Columns, Sheet
from fesolve.signals.tracking import Reading, along_axes, displacements
from fesolve.signals.whirls import whirls_of

MOST_ROWS = 20_000
_SIZES = {"peak-to-peak": 0.5, "rms": 2**0.5, "peak": 1.0}
_STATED = {
    "peak-to-peak": r"(?:pp|pk?[-_ ]pk?|pkpk|p2p|peak[-_ ](?:to[-_ ])?peak)",
    "rms": "rms",
    "peak": r"(?:(?:0|zero)[-_ ](?:to[-_ ])?p(?:k|eak)?|pk|peak)",
    "lag": "lag",
    "lead": "lead",
}
_NOISE = 2e-3  # of the largest amplitude at a speed; a table does not show its own


def _words(column: Column) -> list[str]:
    return re.findall(r"[^\W_]+", column.written.lower())


def _order(column: Column) -> int | None:
    return next((int(w[0]) for w in _words(column) if re.fullmatch("[1-9]x", w)), None)


def _is_phase(column: Column) -> bool:
    return bool({"phase", "ph", "angle", "lag", "lead", "deg"} & set(_words(column)))


def _speed(columns: Columns) -> Column | None:
    return next((c for c in columns.values() if {"speed", "rpm"} & set(_words(c))), None)


def is_order_table(columns: Columns) -> bool:
    return (
        len(columns) > 2
        and bool(_speed(columns))
        and any(_order(c) and _is_phase(c) for c in columns.values())
    )


def _convention(sheet: Sheet, column: Column, probes: Probes, key: str) -> tuple[str, str]:
    """How a column is meant, and its unit without that word. No guess is made."""
    choices = list(_SIZES) if key == "amplitude" else ["lag", "lead"]
    patterns = {word: rf"(?i)(?<![a-z]){_STATED[word]}(?![a-z])" for word in choices}
    text = f"{column.written} {column.unit}"
    stated = next((word for word in choices if re.search(patterns[word], text)), None)
    given = None if getattr(probes, key) == "stated" else getattr(probes, key)
    if not (stated or given) or (stated and given and stated != given):
        raise InputError(
            f"must say, in its header or by --{key} and alike in both, whether it is {' or '.join(choices)}.",
            sheet.at(sheet.line, column),
        )
    known = re.search(
        r"(?i)(?<![a-z])(mm/s|in/s|ips|[uµμm]m|mils?|microns?|m?v|rad)(?![a-z])", column.written
    )
    unit = re.sub("|".join(p[4:] for p in patterns.values()), "", column.unit, flags=re.I).strip(
        " ,_"
    )
    return given or stated or "", unit or (known[1] if known else "")


def read_order_table(sheet: Sheet, probes: Probes) -> list[Reading]:
    """Each probe has its own columns, or its own rows under a column `probe` or `channel`."""
    names = [Column.of(0, probes.x or "x").name, Column.of(0, probes.y or "y").name]
    label = next(
        (c for c in sheet.columns.values() if c.name in ("probe", "channel", "channel_name")), None
    )
    speed, rows = _speed(sheet.columns), list(itertools.islice(sheet.rows(), MOST_ROWS + 1))
    assert speed is not None
    if len(rows) > MOST_ROWS:
        raise InputError(f"has over {MOST_ROWS} rows. Thin it out.", str(sheet.path))
    if not speed.unit and "rpm" in _words(speed):
        speed = Column(speed.index, speed.written, speed.name, "rpm")

    def probe_of(text: str) -> int | None:
        return next((i for i, name in enumerate(names) if f"_{name}_" in f"_{text}_"), None)

    pairs: dict[tuple[int | None, int], dict[bool, Column]] = defaultdict(dict)
    for column in sheet.columns.values():
        probe, n = probe_of("_".join(_words(column))), _order(column)
        if n and (label or probe is not None) and "not" not in _words(column):
            pairs[None if label else probe, n][_is_phase(column)] = column
    orders = sorted({n for _, n in pairs})
    read: list[list[tuple[float, np.ndarray]]] = [[], []]
    for probe in (0, 1):
        own = [pairs[None if label else probe, n] for n in orders]
        lines = [
            r for r in rows if not label or probe_of(Column.of(0, r[1][label.index]).name) == probe
        ]
        if not (lines and own) or min(map(len, own)) < 2 or (probe and len(lines) != len(read[0])):
            raise InputError(
                f"needs an amplitude and a phase of the probe {names[probe]!r} at each order and "
                "speed. --x and --y name other probes.",
                str(sheet.path),
            )
        amplitudes = np.zeros((len(lines), orders[-1] + 1), dtype=complex)
        speeds = [sheet.scaled(line, cells, speed, units.frequency) for line, cells in lines]
        if min(speeds) <= 0:
            raise InputError(
                "must be above 0. Remove the row.",
                sheet.at(lines[int(np.argmin(speeds))][0], speed),
            )
        for n, columns in zip(orders, own):
            size, unit = _convention(sheet, columns[False], probes, "amplitude")
            sense, angle_unit = _convention(sheet, columns[True], probes, "phase")
            if (scale := in_si(unit, probes)) is None:
                raise unit_refusal(Column(0, columns[False].written, "", unit), sheet.path)
            for k, row in enumerate(lines):
                value, angle = (sheet.plain(*row, columns[is_phase]) for is_phase in (False, True))
                angle *= (1 if angle_unit.lower() == "rad" else np.pi / 180) * (
                    -1 if sense == "lag" else 1
                )
                at_order = (
                    value * scale[0] * _SIZES[size] * np.exp(1j * angle) * np.eye(orders[-1] + 1)[n]
                )
                amplitudes[k] += displacements(at_order, scale[1], speeds[k])
        read[probe] = list(zip(speeds, amplitudes))
    readings = []
    for (omega, X), (other, Y) in zip(*read):
        if abs(other / omega - 1) > 0.01:
            raise InputError(
                "lists other speeds for one probe than for the other.", str(sheet.path)
            )
        found = whirls_of(*along_axes(np.column_stack([X, Y]), probes).T)
        whirls = {s * n: found[orders[-1] + s * n] for n in orders for s in (-1, 1)}
        errors = dict.fromkeys(whirls, _NOISE * np.abs(found).max())
        readings.append(Reading(str(sheet.path), omega, dict(sorted(whirls.items())), errors))
    return readings
