"""What was found from measurements, as tables of text."""

from collections.abc import Callable
from typing import Any

from fesolve.output.cells import Column, Table, field, number, table, word
from fesolve.results import findings

# Each estimate's title and scale.
_ESTIMATES = {
    "stiffness_loss_n_per_m": ("Stiffness loss, N/m", 1.0),
    "regression_stiffness_loss_n_per_m": ("The same by linear regression", 1.0),
    "slope_stiffness_loss_n_m_per_rad": ("Loss in slope, N·m/rad", 1.0),
    "crack_angle_deg": ("Crack angle, deg", 1.0),
    "damping_n_s_per_m": ("Damping, N·s/m", 1.0),
    "eccentricity_m": ("Eccentricity, µm", 1e6),
    "unbalance_phase_deg": ("Its phase, deg", 1.0),
    "bow_m": ("Bow, µm", 1e6),
    "bow_angle_deg": ("Its angle, deg", 1.0),
}


def _running(result: Any) -> list[Table]:
    errors = result.standard_errors
    estimates: list[Column] = [
        ("Quantity", lambda key: _ESTIMATES[key][0]),
        (
            "Value",
            lambda key: number(getattr(result, key), _ESTIMATES[key][1], 4) or "undetermined",
        ),
        ("Standard error", lambda key: number(errors[key], _ESTIMATES[key][1], 2)),
    ]
    forces: list[Column] = [
        ("Order", word("order")),
        ("N/m", field("force_n_per_m")),
        ("Lead deg", lambda row: f"{row.phase_deg:.1f}"),
        ("Standard error", field("error_n_per_m", digits=2)),
    ]
    tapped: list[Column] = [
        ("Hz", field("frequency_hz", digits=6)),
        ("Standard error", field("sigma_hz", digits=2)),
        ("Damping %", field("damping_ratio", 100, 3)),
        ("Baseline Hz", field("intact_frequency_hz", digits=6)),
    ]
    return [
        *table("Estimates", [key for key in _ESTIMATES if key in errors], estimates),
        *table("The crack's force per static deflection", result.crack_forces, forces),
        *table("Natural frequencies", result.frequencies, tapped),
    ]


def diagnosis_tables(result: Any) -> list[Table]:
    def interval(name: str) -> Callable[[Any], str]:
        return lambda row: " to ".join(number(end, 1e3, 4) for end in getattr(row[1], name))

    def cracks(title: str, rows: list[tuple[str, Any]]) -> list[Table]:
        columns: list[Column] = [
            ("Answer", lambda row: row[0]),
            ("z mm", lambda row: number(row[1].position_m, 1e3, 4)),
            ("95 % of z", interval("position_interval_m")),
            ("Depth mm", lambda row: number(row[1].depth_m, 1e3, 3)),
            ("95 % of depth", interval("depth_interval_m")),
            ("a/D", lambda row: number(row[1].relative_depth, digits=3)),
            ("Angle deg", lambda row: number(row[1].angle_deg, digits=3)),
        ]
        return table(title, rows, columns)

    rivals = [
        (f"{k}: χ² {a.chi_squared:.3g}{', ' * bool(a.note)}{a.note}", crack)
        for k, a in enumerate(result.alternatives, start=1)
        for crack in a.cracks
    ]
    modes: list[Column] = [
        ("Kind", word("kind")),
        ("Whirl", word("whirl")),
        ("Intact Hz", field("intact_hz")),
        ("Model's Hz", field("model_intact_hz")),
        *(
            (f"{name.title()} shift %", field(f"{name}_shift", 100, 3))
            for name in ("measured", "fitted", "solid")
        ),
    ]
    errors: list[Column] = [
        ("Method", word("method")),
        ("Cases", word("cases")),
        ("Unanswered", lambda row: str(row.unanswered or "")),
        ("z/L", field("position_error", digits=2)),
        ("a/D", field("depth_error", digits=2)),
    ]
    return [
        *cracks("Cracks", [("", crack) for crack in findings(result)]),
        *cracks("Alternatives", rivals),
        *_running(result),
        *table("The rows and their modes", result.fitted_modes, modes),
        *table("Mean errors on held-out simulated cases", result.held_out, errors),
    ]
