"""A result as tables of text, for the terminal and the report alike."""

from collections.abc import Callable, Sequence
from typing import Any

from fesolve.output.cells import Column, Table, field, number, table, word
from fesolve.output.diagnosis_tables import diagnosis_tables
from fesolve.output.validation import validation_tables
from fesolve.results import LOADS, Comparison, Order, Peak, compliances


def facts(result: Any) -> list[tuple[str, str]]:
    """The single values."""
    mesh = (
        result.cells
        and f"{result.cells:,} cells, {result.unknowns:,} unknowns, "
        f"least scaled Jacobian {result.min_scaled_jacobian:.2f}"
    )
    found = {
        "All references met": {None: None, True: "yes", False: "NO"}[result.passed],
        "Verdict": result.verdict,
        "Fit": result.fit
        and f"{result.fit}; χ² {result.chi_squared:.3g} for {result.degrees_of_freedom} degrees of freedom",
        "Common drift (%)": number(result.drift, 100, 3),
        "Typical depth that could hide (a/D)": number(result.detectable_relative_depth, digits=2),
        "Breathing": result.breathing,
        "Hidden units": result.hidden_units,
        "Points": result.table
        and f"{result.done} solved, {result.reused} reused, {result.failed} failed",
        "Table": result.table,
        "Model": result.model,
        "Liquid": result.fluid_model,
        "Crack compliance": result.crack_compliance if result.model != "solid" else None,
        "Mesh": mesh,
        "Speed (rpm)": number(result.speed_rpm or None),
        "Shaft": {None: None, True: "spins at the load's frequency", False: "stands"}[
            result.spinning
        ],
        "Response fields at (Hz)": number(result.field_frequency_hz),
        "Method": result.method,
        "Stable": {None: None, True: "yes", False: "no"}[result.stable],
        "Simulated records": ", ".join(result.records),
        "Length (mm)": number(result.length_m, 1e3),
        "Mass (kg)": number(result.mass_kg),
        "Centre of mass (mm)": number(result.centre_of_mass_m, 1e3),
        "Polar inertia (kg·m²)": number(result.polar_inertia_kg_m2),
        "Diametral inertia (kg·m²)": number(result.diametral_inertia_kg_m2),
        "Largest deflection (µm)": number(result.max_deflection_m, 1e6),
        "Twist, end to end (mrad)": number(result.twist_rad, 1e3),
    }
    return [(name, str(value)) for name, value in found.items() if value]


def tables(result: Any, brief: bool = False) -> list[Table]:
    """`brief` leaves out what would fill a terminal."""
    wanted = (
        ("frequency_hz", "peak_frequency_hz", "peak_amplitude_m")
        if brief and result.command == "run"
        else tuple(QUANTITIES)
    )
    return [
        *_modes(result),
        *_peaks("Peaks", result.peaks),
        *_peaks("Peaks in each plane", result.plane_peaks),
        *_comparison("The models side by side", result.comparison, wanted),
        *_comparison("The fluid models side by side", result.fluid_comparison, wanted[brief:]),
        *table(
            "Check by direct solves",
            result.direct_check,
            [
                ("Hz", field("frequency_hz")),
                ("Reduced µm", field("reduced_m", 1e6)),
                ("Direct µm", field("direct_m", 1e6)),
                ("Difference %", field("difference", 100, 2)),
            ],
        ),
        *_static(result),
        *_cracks(result),
        *_campbell(result),
        *([] if result.verdict else _orbits(result)),
        *diagnosis_tables(result),
        *_sweep(result, brief),
        *validation_tables(result),
    ]


def _modes(result: Any) -> list[Table]:
    columns: list[Column] = [
        ("Mode", word("number")),
        ("Kind", word("kind")),
        ("Plane", word("plane")),
        ("Whirl", word("whirl")),
        ("Hz", field("frequency_hz")),
        ("Error %", field("error_estimate", 100, 2)),
    ]
    if result.crack_compliance:
        columns += [
            ("Intact Hz", field("intact_frequency_hz")),
            ("Crack shift %", field("crack_shift", 100, 3)),
        ]
    if result.fluid_model:
        columns += [
            ("Dry Hz", field("dry_frequency_hz")),
            ("Added mass %", field("added_mass_ratio", 100, 3)),
        ]
    return table("Modes", result.modes, [*columns, ("Damping %", field("damping_ratio", 100, 3))])


def _peaks(title: str, peaks: list[Peak]) -> list[Table]:
    columns: list[Column] = [
        ("Sensor", word("sensor")),
        ("Plane", word("plane")),
        ("Hz", field("frequency_hz")),
        ("Amplitude µm", lambda peak: number(peak.amplitude_m, 1e6, 4) or "unbounded"),
        ("δ/ε", field("amplitude_per_eccentricity", digits=4)),
        (
            "Reading",
            lambda p: (
                f"{number(p.reading, digits=4)} {p.unit}" if p.reading and p.unit != "m" else ""
            ),
        ),
    ]
    if not any(peak.plane for peak in peaks):
        planes = ("weak", "strong") if any(p.weak_amplitude_m for p in peaks) else ("x", "y")
        columns += [(f"{plane} µm", field(f"{plane}_amplitude_m", 1e6, 4)) for plane in planes]
    return table(title, peaks, columns)


# Each quantity's title, scale and digits.
QUANTITIES = {
    "frequency_hz": ("Frequency, Hz", 1.0, 5),
    "intact_frequency_hz": ("Intact, Hz", 1.0, 5),
    "dry_frequency_hz": ("Dry, Hz", 1.0, 5),
    "crack_shift": ("Crack shift, %", 100.0, 3),
    "damping_ratio": ("Damping, %", 100.0, 3),
    "peak_frequency_hz": ("Peak, Hz", 1.0, 5),
    "peak_amplitude_m": ("Peak, µm", 1e6, 4),
    "torsional_stiffness_n_m_per_rad": ("Torsion, N·m/rad", 1.0, 5),
}


def _comparison(title: str, rows: list[Comparison], wanted: Sequence[str]) -> list[Table]:
    absent = [row for row in rows if row.mode is None and row.quantity == "frequency_hz"]
    shown = [row for row in rows if row not in absent]
    models = list(dict.fromkeys(row.model for row in shown))
    cells: dict[tuple[str, int | None], dict[str, str]] = {}
    for row in (row for row in shown if row.quantity in wanted):
        text = number(row.value, *QUANTITIES[row.quantity][1:]) or "unbounded"
        if row.model != models[0] and row.difference is not None:
            text += f" ({100 * row.difference:+.2f} %)"
        cells.setdefault((row.quantity, row.mode), {})[row.model] = text
    lines = [
        [QUANTITIES[q][0], str(mode or ""), *(own.get(m, "") for m in models)]
        for (q, mode), own in cells.items()
    ]
    notes = [f"No {row.model} result. {row.note}" for row in absent]
    return [Table(title, ["Quantity", "Mode", *models], lines, notes)] if lines else []


def _cleaned(rows: Sequence[Any], groups: list[tuple[str, str, float, list[str]]]) -> list[Column]:
    """Columns in which rounding error, beside the largest of its kind, shows as 0."""

    def column(name: str, floor: float, scale: float) -> Callable[[Any], str]:
        return lambda row: number(getattr(row, name) * (abs(getattr(row, name)) > floor), scale, 4)

    columns: list[Column] = []
    for symbol, unit, scale, names in groups:
        floor = 1e-6 * max((abs(getattr(row, name)) for row in rows for name in names), default=0)
        columns += [(f"{symbol}{a} {unit}", column(n, floor, scale)) for a, n in zip("xyz", names)]
    return columns


def _static(result: Any) -> list[Table]:
    at: Column = ("at mm", field("position_m", 1e3, 4))
    along = [row for row in result.deflection if not row.sensor]
    shown = along[:: max(1, len(along) // 8)] + along[-1:]
    rows = [row for row in result.deflection if row.sensor or row in shown]
    motions = [
        ("", "µm", 1e6, ["x_m", "y_m", "z_m"]),
        ("θ", "mrad", 1e3, ["rotation_x_rad", "rotation_y_rad", "twist_rad"]),
    ]
    forces = [
        ("F", "N", 1.0, [f"force_{a}_n" for a in "xyz"]),
        ("M", "N·m", 1.0, [f"moment_{a}_n_m" for a in "xyz"]),
    ]
    return [
        *table("Deflection", rows, [("Sensor", word("sensor")), at, *_cleaned(rows, motions)]),
        *table(
            "Reactions",
            result.reactions,
            [("Support", word("support")), at, *_cleaned(result.reactions, forces)],
        ),
    ]


def _cracks(result: Any) -> list[Table]:
    found = []
    for crack in compliances(result):
        rows = [
            [name, *(f"{c:.4e}" if c else "0" for c in row)]
            for name, row in zip(LOADS, crack.matrix)
        ]
        if crack.error:
            rows.append(["Error %", *(number(error, 100, 2) for error in crack.error)])
        notes = (
            [f"K at mid-front is {crack.bending_factor:.3f} σ√(πa) in bending."]
            if crack.bending_factor
            else []
        )
        found.append(Table(f"crack.{crack.crack}: added compliance, SI", ["", *LOADS], rows, notes))
        columns: list[Column] = [
            ("y mm", field("y_m", 1e3, 3)),
            ("x mm", field("x_m", 1e3, 3)),
            ("K I, Fz", lambda p: number(p.k1[2], 1e-6, 3)),
            ("K I, Mx", lambda p: number(p.k1[3], 1e-6, 3)),
            ("K I, My", lambda p: number(p.k1[4], 1e-6, 3)),
            ("K II, Mz", lambda p: number(p.k2[5], 1e-6, 3)),
            ("K III, Mz", lambda p: number(p.k3[5], 1e-6, 3)),
        ]
        found += table(f"crack.{crack.crack}: MPa·√m per N or N·m", crack.stress_intensity, columns)
    return found


def _campbell(result: Any) -> list[Table]:
    if not result.branches:
        return []
    speeds = result.branches[0].speed_rpm
    shown = sorted({round(k * (len(speeds) - 1) / 4) for k in range(5)})
    rows = [[b.title, *(number(b.frequency_hz[k]) for k in shown)] for b in result.branches]
    notes = [] if result.critical_speeds else ["No branch meets the spin in this range."]
    columns: list[Column] = [
        ("Branch", word("branch")),
        ("Kind", word("kind")),
        ("Whirl", word("whirl")),
        ("rpm", field("speed_rpm")),
        ("Hz", field("frequency_hz")),
        ("Damping %", field("damping_ratio", 100, 3)),
    ]
    return [
        Table(
            "Frequencies in Hz", ["Branch", *(f"{speeds[k]:.5g} rpm" for k in shown)], rows, notes
        ),
        *table("Critical speeds", result.critical_speeds, columns),
    ]


def _is_gap(row: Order) -> bool:
    """A measured order 0 holds the probes' distance from the shaft."""
    return (row.sensor, row.order) == ("probe", 0) and row.error is not None


def _orbits(result: Any) -> list[Table]:
    """Over several speeds, each order is shown where it is largest."""
    largest = {(row.sensor, row.order): row for row in result.orders}
    for row in result.orders:
        largest[row.sensor, row.order] = max(
            row, largest[row.sensor, row.order], key=lambda r: r.reading
        )
    is_range = len({row.speed_rpm for row in result.orders}) > 1
    columns: list[Column] = [
        ("Sensor", word("sensor")),
        ("Order", word("order")),
        ("at rpm", lambda row: number(row.speed_rpm) * is_range),
        ("Amplitude µm", field("amplitude_m", 1e6, 4)),
        ("Lead deg", lambda row: f"{round(row.phase_deg, 1) + 0.0:.1f}"),
        ("Reading", lambda row: f"{number(row.reading, digits=4)} {row.unit}" * (row.unit != "m")),
    ]
    top = sorted(result.run_up, key=lambda turn: turn.amplitude_m)[-1:]
    at_top: list[Column] = [
        ("s", field("time_s")),
        ("rpm", field("speed_rpm")),
        ("µm", field("amplitude_m", 1e6, 4)),
    ]
    title = "Each order at its largest" if is_range else "Orders"
    return [
        *table(
            title,
            [r for r in largest.values() if r.reading > 4 * (r.error or 0) and not _is_gap(r)],
            columns,
        ),
        *table("The run-up's largest motion", top, at_top),
    ]


def _sweep(result: Any, brief: bool) -> list[Table]:
    def scaled(name: str, digits: int) -> Callable[[Any], str]:
        return lambda row: number(getattr(row, name), QUANTITIES[row.quantity][1], digits)

    columns: list[Column] = [
        ("Quantity", lambda row: QUANTITIES[row.quantity][0]),
        ("Mode", word("mode")),
        (
            "Coarser meshes",
            lambda row: ", ".join(number(v, QUANTITIES[row.quantity][1]) for v in row.coarser),
        ),
        ("Finest mesh", scaled("finest", 6)),
        ("± in that unit", scaled("error", 2)),
        ("Extrapolated", lambda row: scaled("extrapolated", 6)(row) * bool(row.order)),
        ("Observed order", field("order", digits=2)),
    ]
    failures = result.failures[: 5 if brief else None]
    return [
        *table(
            "Convergence",
            sorted(result.convergence, key=lambda row: row.quantity, reverse=True),
            columns,
        ),
        *table(
            "Failed points",
            failures,
            [("Point", word("point")), ("At", word("values")), ("Reason", word("reason"))],
        ),
    ]
