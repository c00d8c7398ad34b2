"""The result of `compliance`: how much each crack adds to the shaft's flexibility."""

from fesolve.results.base import Row, Sheet
from fesolve.results.display.figures import Figure, line
from fesolve.results.display.tables import MILLI, PER_MEGA, PERCENT, Cells, Table, number, table
from fesolve.results.modelled import ModelledResult

LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
FZ, MX, MY, MZ = map(LOADS.index, ("Fz", "Mx", "My", "Mz"))
LOAD_UNITS = ("N", "N", "N", "N*m", "N*m", "N*m")
JUMPS = ("x [m]", "y [m]", "z [m]", "rotation x [rad]", "rotation y [rad]", "twist [rad]")
MATRIX_NOTE = (
    "Each term is the jump across the crack along its row's load, in m or rad, per N or N·m of its "
    "column's load. x points at the crack's mouth, and z along the shaft."
)


class FrontPoint(Row):
    """A point of a front in crack axes, and K in Pa·√m there under each of the six unit loads."""

    x_m: float
    y_m: float
    k1: list[float]
    k2: list[float]
    k3: list[float]


class CrackCompliance(Row):
    """The added 6 × 6 `matrix` in SI and crack axes, in the order Fx Fy Fz Mx My Mz.

    `error` is a relative bound for each diagonal term. `bending_factor` is K at mid-front over
    σ√(πa), for the nominal stress σ of the moment that opens the crack.
    """

    crack: int
    position_m: float
    depth_m: float | None
    shape: str
    matrix: list[list[float]]
    error: list[float] | None = None
    stress_intensity: list[FrontPoint] = []
    bending_factor: float | None = None


class ComplianceResult(ModelledResult):
    """Each crack's added compliance.

    Attributes:
        cracks: One entry for each crack of the case, in its order.
    """

    csv_names = ("compliance", "stress_intensity")

    command: str = "compliance"
    cracks: list[CrackCompliance]

    def to_findings(self) -> list[str]:
        """Each crack as the hinge that it makes in its weak plane."""
        return [
            f"In its weak plane, crack {crack.crack} acts as a hinge whose stiffness is "
            f"{number(1 / crack.matrix[MY][MY], digits=4)} N·m/rad."
            for crack in self.cracks
            if crack.matrix[MY][MY]
        ]

    def to_tables(self, brief: bool = False) -> list[Table]:
        """Each crack's matrix, and K along its front."""
        tables = []
        for crack in self.cracks:
            front = [_front_cells(point) for point in crack.stress_intensity]
            tables.append(_matrix_table(crack))
            tables.append(
                table(f"Crack {crack.crack}: stress intensity, in MPa·√m per N or N·m", front)
            )
        return tables

    def to_figures(self) -> list[Figure]:
        """K along each front."""
        return [_front_figure(crack) for crack in self.cracks if crack.stress_intensity]

    def to_csv_files(self) -> dict[str, Sheet]:
        """The matrices, and K along the fronts."""
        per_load = [f"per {load} [{unit}]" for load, unit in zip(LOADS, LOAD_UNITS)]
        front_header = ["crack", "x [m]", "y [m]"]
        for mode in ("I", "II", "III"):
            front_header += [f"K{mode} [Pa*m^0.5] {load}" for load in per_load]
        matrices = []
        fronts = []
        for crack in self.cracks:
            for jump, row in zip(JUMPS, crack.matrix):
                matrices.append([crack.crack, jump, *row])
            for point in crack.stress_intensity:
                fronts.append([crack.crack, point.x_m, point.y_m, *point.k1, *point.k2, *point.k3])
        return {
            "compliance": [["crack", "jump", *per_load], *matrices],
            "stress_intensity": [front_header, *fronts] if fronts else [],
        }


def _matrix_table(crack: CrackCompliance) -> Table:
    lines = []
    for load, row in zip(LOADS, crack.matrix):
        terms = [f"{term:.4e}" if term else "0" for term in row]
        lines.append([load, *terms])
    if crack.error:
        lines.append(["Error %", *(number(error, PERCENT, 2) for error in crack.error)])
    notes = [MATRIX_NOTE]
    if crack.bending_factor:
        notes.append(
            f"K at mid-front is {crack.bending_factor:.3f} σ√(πa), for a nominal bending stress σ."
        )
    return Table(f"Crack {crack.crack}: added compliance, in SI", ["", *LOADS], lines, notes)


def _front_cells(point: FrontPoint) -> Cells:
    return {
        "y mm": number(point.y_m, MILLI, 3),
        "x mm": number(point.x_m, MILLI, 3),
        "K I, Fz": number(point.k1[FZ], PER_MEGA, 3),
        "K I, Mx": number(point.k1[MX], PER_MEGA, 3),
        "K I, My": number(point.k1[MY], PER_MEGA, 3),
        "K II, Mz": number(point.k2[MZ], PER_MEGA, 3),
        "K III, Mz": number(point.k3[MZ], PER_MEGA, 3),
    }


def _front_figure(crack: CrackCompliance) -> Figure:
    points = crack.stress_intensity
    y = [MILLI * point.y_m for point in points]
    traces = [
        line("K I under −My", y, [-PER_MEGA * point.k1[MY] for point in points]),
        line("K I under Mx", y, [PER_MEGA * point.k1[MX] for point in points]),
        line("K II under Mz", y, [PER_MEGA * point.k2[MZ] for point in points]),
        line("K III under Mz", y, [PER_MEGA * point.k3[MZ] for point in points]),
    ]
    title = f"Stress intensity along the front of crack {crack.crack}"
    caption = (
        "−My is the bending moment that opens the crack, Mx bends the shaft in its strong plane, and "
        "Mz is the torque. K I opens the crack, K II slides it, and K III tears it."
    )
    return Figure(title, traces, "y along the front (mm)", "K (MPa·√m per N·m)", caption=caption)
