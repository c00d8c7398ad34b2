"""The studies of Yadao 2016, as one table and two figures: published, lumped and 3D.

    scripts/fesolve python scripts/yadao_studies.py FOLDER

It takes about a quarter of an hour, and resumes if stopped. docs/yadao.md discusses the outcome.
Published values are the thesis's theory, from its tables 3.3 to 3.8. Nothing is tuned to them.
A peak's size is the first peak's amplitude over the disc's eccentricity.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt

import fesolve
from fesolve.results.display.tables import number

STEEL = {"youngs_modulus": "200 GPa", "poisson_ratio": 0.3, "density": 7800}
DIAMETER = 0.02  # of the shaft, in m
ECCENTRICITY = 1.14e-7  # in m
DENSITY_RATIOS = {0.0633: 0.144, 0.541: 0.153, 2.9: 0.158}  # liquid over steel, by viscosity in St
DISCS = {0.5: (0.08, 0.01), 0.75: (0.1, 0.015), 1.0: (0.11, 0.02)}  # diameter and width, by kg
LAYOUTS = ("overhung", "pinned")
DEEPEST_PAIR = (0.25, 0.225)


@dataclass(frozen=True)
class Rig:
    """What the studies vary, with the usual values.

    Attributes:
        stokes: The liquid's kinematic viscosity in St.
        mass: The disc's mass in kg.
        gap: The gap to the vessel over the shaft's radius. None is open liquid.
        length: The shaft's length in m.
        depths: Each crack's depth over the diameter.
        places: Each crack's z over the length.
    """

    stokes: float = 0.541
    mass: float = 1.0
    gap: float | None = 12
    length: float = 0.8
    depths: tuple[float, ...] = ()
    places: tuple[float, ...] = (0.313, 0.563)


class Point(NamedTuple):
    """One rig of a study, with the published peak of its overhung rotor."""

    label: str
    rig: Rig
    published: float | None = None


class Peak(NamedTuple):
    """The first peak's frequency and size. Both are None if the rig cannot be built."""

    hz: float | None
    size: float | None


class Row(NamedTuple):
    """One point's published peak, and its peaks in our two models."""

    label: str
    published: float | None
    lumped: Peak
    solid: Peak


STUDIES = {
    "viscosity, St": [
        Point("0.0633", Rig(stokes=0.0633), 176.92),
        Point("0.541", Rig(stokes=0.541), 58.947),
        Point("2.9", Rig(stokes=2.9), 20.533),
    ],
    "disc mass, kg": [
        Point("0.5", Rig(mass=0.5), 75.46),
        Point("0.75", Rig(mass=0.75), 102.03),
        Point("1.0", Rig(mass=1.0), 117.58),
    ],
    "gap ratio": [
        Point("4", Rig(gap=4), 42.535),
        Point("8", Rig(gap=8), 66.999),
        Point("12", Rig(gap=12), 73.582),
        Point("20", Rig(gap=20), 78.069),
        Point("open", Rig(gap=None)),
    ],
    "length, m": [Point("0.8", Rig(length=0.8)), Point("1.0", Rig(length=1.0))],
    "crack depths, a/D": [
        Point("0.15, 0.225", Rig(depths=(0.15, 0.225)), 46.105),
        Point("0.225, 0.15", Rig(depths=(0.225, 0.15)), 29.073),
        Point("0.25, 0.225", Rig(depths=DEEPEST_PAIR), 24.521),
    ],
    "crack places, z/L": [
        Point("0.1, 0.313", Rig(depths=DEEPEST_PAIR, places=(0.1, 0.313))),
        Point("0.313, 0.563", Rig(depths=DEEPEST_PAIR, places=(0.313, 0.563)), 24.521),
        Point("0.563, 0.8", Rig(depths=DEEPEST_PAIR, places=(0.563, 0.8))),
    ],
}


def rig_case(layout, rig):
    """The rig as a case, wet along its whole length as the thesis's theory has it."""
    diameter, width = DISCS[rig.mass]
    if layout == "overhung":
        disc_position = rig.length - width / 2
        supports = [{"position": 0, "kind": "clamped"}]
        highest = "25 Hz"
    else:
        disc_position = rig.length / 2
        supports = [{"position": z, "kind": "pinned"} for z in (0, rig.length)]
        highest = "70 Hz"
    return fesolve.Case(
        orientation="vertical",
        material=STEEL,
        shaft=[{"length": rig.length, "diameter": DIAMETER}],
        disc=[{"position": disc_position, "diameter": diameter, "width": width, "mass": rig.mass}],
        support=supports,
        crack=[
            {"position": place * rig.length, "depth": depth * DIAMETER}
            for place, depth in zip(rig.places, rig.depths)
        ],
        fluid={
            "density": STEEL["density"] * DENSITY_RATIOS[rig.stokes],
            "kinematic_viscosity": f"{rig.stokes} St",
            "sound_speed": 1432,
            "surface": 0,
            "floor": rig.length + 0.08,
            "vessel_diameter": None if rig.gap is None else DIAMETER * (1 + rig.gap),
        },
        unbalance=[{"position": disc_position, "eccentricity": ECCENTRICITY}],
        harmonic={"start": "4 Hz", "stop": highest, "spinning": False},
    )


def first_peak(layout, rig, model):
    """The first peak, in the weak plane if the rig has one."""
    try:
        case = rig_case(layout, rig)
    except fesolve.InputError:  # the disc does not fit the vessel
        return Peak(None, None)
    result = fesolve.harmonic(case, model=model)
    in_weak_plane = [peak for peak in result.plane_peaks if peak.plane == "weak"]
    peak = (in_weak_plane or result.peaks)[0]
    return Peak(peak.frequency_hz, peak.amplitude_per_eccentricity)


class KeptPeaks:
    """The peaks found so far, in a file from which a stopped run resumes."""

    def __init__(self, path):
        self.path = path
        self.known = json.loads(path.read_text()) if path.exists() else {}

    def peak(self, layout, rig, model):
        """The kept peak, or else a new one, which is then kept."""
        key = f"{layout} {model} {rig}"
        if key not in self.known:
            print(key, flush=True)
            self.known[key] = first_peak(layout, rig, model)
            draft = self.path.with_suffix(".draft")
            draft.write_text(json.dumps(self.known))
            draft.replace(self.path)
        return Peak(*self.known[key])


def study_rows(layout, points, kept):
    """One study's results. The thesis tabulates only the overhung rotor."""
    return [
        Row(
            label=point.label,
            published=point.published if layout == "overhung" else None,
            lumped=kept.peak(layout, point.rig, "lumped"),
            solid=kept.peak(layout, point.rig, "solid"),
        )
        for point in points
    ]


def table_line(layout, study, row):
    """One line of the Markdown table."""
    values = (row.published, row.lumped.size, row.solid.size, row.lumped.hz, row.solid.hz)
    cells = [number(value, digits=4) for value in values]
    return f"| {layout} | {study} | {row.label} | {' | '.join(cells)} |"


def draw_study(axis, study, rows):
    """Plot the peak's size over one study's points."""
    curves = (
        ("published", "ks", [row.published for row in rows]),
        ("lumped", "C1o-", [row.lumped.size for row in rows]),
        ("3D", "C0o-", [row.solid.size for row in rows]),
    )
    labels = [row.label for row in rows]
    for name, style, sizes in curves:
        if any(sizes):
            axis.plot(labels, [size or float("nan") for size in sizes], style, label=name)
    axis.set(
        xlabel=study, ylabel="peak amplitude / eccentricity", ylim=(0, 1.1 * axis.get_ylim()[1])
    )


def main(folder):
    """Write table.md and a figure for each layout into `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    kept = KeptPeaks(folder / "peaks.json")
    lines = [
        "| Rotor | Study | Value | Published peak | Lumped peak | 3D peak | Lumped, Hz | 3D, Hz |",
        "|---" * 8 + "|",
    ]
    for layout in LAYOUTS:
        figure, axes = plt.subplots(2, 3, figsize=(12, 6.5), layout="constrained")
        for axis, (study, points) in zip(axes.flat, STUDIES.items()):
            rows = study_rows(layout, points, kept)
            lines += [table_line(layout, study, row) for row in rows]
            draw_study(axis, study, rows)
        axes[0, 0].legend()
        figure.suptitle(
            f"Yadao's studies, {layout} rotor. Lumped and 3D values are calculated here."
        )
        figure.savefig(folder / f"yadao-{layout}.png", dpi=80)
    (folder / "table.md").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
