"""The studies of Yadao 2016, as one table and two figures: published, lumped and 3D.

    scripts/fesolve python scripts/yadao_studies.py FOLDER

It takes about a quarter of an hour, and resumes if stopped. docs/yadao.md discusses the outcome.
Published values are the thesis's theory, from its tables 3.3 to 3.8. Nothing is tuned to them.
"""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt

import fesolve
from fesolve.output.tables import number

STEEL = {"youngs_modulus": "200 GPa", "poisson_ratio": 0.3, "density": 7800}
DENSITY_RATIOS = {0.0633: 0.144, 0.541: 0.153, 2.9: 0.158}  # by viscosity in St
DISCS = {0.5: (0.08, 0.01), 0.75: (0.1, 0.015), 1.0: (0.11, 0.02)}  # diameter and width, by kg
USUAL = {
    "stokes": 0.541,
    "mass": 1.0,
    "gap": 12,
    "length": 0.8,
    "depths": (),
    "places": (0.313, 0.563),
}
PAIR = (0.25, 0.225)
# Each study's points: a label, what changes, and the published peak for the overhung rotor.
STUDIES = {
    "viscosity, St": [
        (s, {"stokes": s}, p) for s, p in ((0.0633, 176.92), (0.541, 58.947), (2.9, 20.533))
    ],
    "disc mass, kg": [
        (m, {"mass": m}, p) for m, p in ((0.5, 75.46), (0.75, 102.03), (1.0, 117.58))
    ],
    "gap ratio": [
        *((q, {"gap": q}, p) for q, p in ((4, 42.535), (8, 66.999), (12, 73.582), (20, 78.069))),
        ("open", {"gap": None}, None),
    ],
    "length, m": [(L, {"length": L}, None) for L in (0.8, 1.0)],
    "crack depths, a/D": [
        (f"{a}, {b}", {"depths": (a, b)}, p)
        for a, b, p in ((0.15, 0.225, 46.105), (0.225, 0.15, 29.073), (*PAIR, 24.521))
    ],
    "crack places, z/L": [
        (f"{a}, {b}", {"depths": PAIR, "places": (a, b)}, p)
        for a, b, p in ((0.1, 0.313, None), (0.313, 0.563, 24.521), (0.563, 0.8, None))
    ],
}


def rig(layout, stokes, mass, gap, length, depths, places):
    """Wet along its whole length, as the thesis's theory has it."""
    diameter, width = DISCS[mass]
    overhung = layout == "overhung"
    at = length - width / 2 if overhung else length / 2
    fluid = {"density": 7800 * DENSITY_RATIOS[stokes], "kinematic_viscosity": f"{stokes} St"}
    fluid |= {"sound_speed": 1432, "surface": 0, "floor": length + 0.08}
    return fesolve.Case(
        orientation="vertical",
        material=STEEL,
        shaft=[{"length": length, "diameter": 0.02}],
        disc=[{"position": at, "diameter": diameter, "width": width, "mass": mass}],
        support=[
            {"position": z, "kind": "clamped" if overhung else "pinned"}
            for z in (0, length)[: 2 - overhung]
        ],
        crack=[{"position": z * length, "depth": a * 0.02} for z, a in zip(places, depths)],
        fluid=fluid | {"vessel_diameter": gap and 0.02 * (1 + gap)},
        unbalance=[{"position": at, "eccentricity": 1.14e-7}],
        harmonic={"start": "4 Hz", "stop": "25 Hz" if overhung else "70 Hz", "spinning": False},
    )


def first_peak(layout, changes, model):
    """Hz and δ/ε, in the weak plane if there is one; None where the disc does not fit the vessel."""
    try:
        case = rig(layout, **USUAL | changes)
    except fesolve.InputError:
        return None, None
    result = fesolve.harmonic(case, model=model)
    peak = [*(p for p in result.plane_peaks if p.plane == "weak"), *result.peaks][0]
    return peak.frequency_hz, peak.amplitude_per_eccentricity


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    store = folder / "peaks.json"
    done = json.loads(store.read_text()) if store.exists() else {}

    def peak(layout, changes, model):
        key = f"{layout} {model} {USUAL | changes}"
        if key not in done:
            print(key, flush=True)
            done[key] = first_peak(layout, changes, model)
            store.with_suffix(".draft").write_text(json.dumps(done))
            store.with_suffix(".draft").replace(store)
        return done[key]

    lines = [
        "| Rotor | Study | Value | Published δ/ε | Lumped δ/ε | 3D δ/ε | Lumped Hz | 3D Hz |",
        "|---" * 8 + "|",
    ]
    for layout in ("overhung", "pinned"):
        figure, axes = plt.subplots(2, 3, figsize=(12, 6.5), layout="constrained")
        for axis, (study, points) in zip(axes.flat, STUDIES.items()):
            sizes = []
            for label, changes, published in points:
                (lumped_hz, lumped), (solid_hz, solid) = (
                    peak(layout, changes, m) for m in ("lumped", "solid")
                )
                sizes.append([published if layout == "overhung" else None, lumped, solid])
                cells = [number(value, digits=4) for value in (*sizes[-1], lumped_hz, solid_hz)]
                lines.append(f"| {layout} | {study} | {label} | {' | '.join(cells)} |")
            for name, mark, values in zip(
                ("published", "lumped", "3D"), ("ks", "C1o-", "C0o-"), zip(*sizes)
            ):
                if any(values):
                    axis.plot(
                        [str(p[0]) for p in points],
                        [v or float("nan") for v in values],
                        mark,
                        label=name,
                    )
            axis.set(xlabel=study, ylabel="peak δ/ε", ylim=(0, 1.1 * axis.get_ylim()[1]))
        axes[0, 0].legend()
        figure.suptitle(
            f"Yadao's studies, {layout} rotor. Lumped and 3D values are calculated here."
        )
        figure.savefig(folder / f"yadao-{layout}.png", dpi=80)
    (folder / "table.md").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
