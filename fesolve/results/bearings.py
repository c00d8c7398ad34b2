"""The result of `bearings`: each bearing's and seal's coefficients and film at one speed."""

from fesolve.results.base import Result, Row, Sheet
from fesolve.results.display.figures import COLOURS, Figure, line, scaled
from fesolve.results.display.tables import MICRO, MILLI, PER_MEGA, Cells, Table, number, table

Matrix = list[list[float]]  # 2 × 2, on fixed x and y

PER_KILO = 1e-3
LITRES_A_SECOND = 1e3  # in one m³/s
# The letter of each matrix, its field, and the unit and factor with which it is shown.
MATRICES = (
    ("k", "stiffness", "MN/m", PER_MEGA),
    ("c", "damping", "kN·s/m", PER_KILO),
    ("m", "mass", "kg", 1),
)
TERMS = {"xx": (0, 0), "xy": (0, 1), "yx": (1, 0), "yy": (1, 1)}


class AtSection(Row):
    """The force −(stiffness u + damping du/dt + mass d²u/dt²) on the shaft, in SI.

    `part` is the name in the case, such as "support.0". `load_n` is the steady radial force.
    """

    part: str
    position_m: float
    stiffness: Matrix
    damping: Matrix
    mass: Matrix
    load_n: float | None = None


class BearingState(AtSection):
    """A bearing, without its pedestal. Only a journal that spins has the fields from `sommerfeld` on.

    Attributes:
        kind: As in the case.
        axial_stiffness_n_per_m: Along z.
        sommerfeld: μ N L D (R/c)²/W, with N in turns a second. None without a load.
        eccentricity_ratio: The journal's distance from the centre, in clearances of a pad.
        attitude_deg: From the load to that line of centres, in the sense of the spin.
        least_film_m: The film's least thickness.
        peak_pressure_pa: Its highest pressure.
    """

    kind: str
    axial_stiffness_n_per_m: float
    sommerfeld: float | None = None
    eccentricity_ratio: float | None = None
    attitude_deg: float | None = None
    least_film_m: float | None = None
    peak_pressure_pa: float | None = None


class SealState(AtSection):
    """A seal. One that is given by its coefficients has no flow.

    Attributes:
        leakage_m3_per_s: What flows through it.
        pressure_drop_pa: At this speed.
        reynolds: Of the flow past its standing wall, on twice the clearance.
        eccentricity_ratio: The shaft's sag there, in clearances. It is solved as centred.
    """

    leakage_m3_per_s: float | None = None
    pressure_drop_pa: float | None = None
    reynolds: float | None = None
    eccentricity_ratio: float | None = None


class FilmPressure(Row):
    """A journal's pressure at the middle of its width, by the angle from x towards y."""

    part: str
    angle_deg: list[float]
    pressure_pa: list[float]


class Locus(Row):
    """Where a journal's centre runs as the speed rises."""

    part: str
    speed_rpm: list[float]
    x_m: list[float]
    y_m: list[float]


class Clearance(Row):
    """The outline within which a journal's centre can move before it touches a pad."""

    part: str
    x_m: list[float]
    y_m: list[float]


class BearingsResult(Result):
    """The bearings and seals at one speed.

    Attributes:
        speed_rpm: That speed.
        bearings: In the order of the supports, without clamps and pins.
        seals: In the order of the case.
        pressures: Each journal's film.
        loci: Each journal's path, from a low speed up to this one.
        clearances: The room that each journal has.
    """

    csv_names = ("coefficients",)

    command: str = "bearings"
    speed_rpm: float
    bearings: list[BearingState]
    seals: list[SealState]
    pressures: list[FilmPressure] = []
    loci: list[Locus] = []
    clearances: list[Clearance] = []

    def to_findings(self) -> list[str]:
        """The thinnest film, and the seal that leaks most."""
        findings = []
        journals = [each for each in self.bearings if each.least_film_m]
        if journals:
            thinnest = min(journals, key=lambda each: each.least_film_m or 0.0)
            findings.append(
                f"At {self.speed_rpm:.5g} rpm the thinnest oil film is that of {thinnest.part}, at "
                f"{number(thinnest.least_film_m, MICRO, 3)} µm."
            )
        leaking = [each for each in self.seals if each.leakage_m3_per_s]
        if leaking:
            most = max(leaking, key=lambda each: each.leakage_m3_per_s or 0.0)
            findings.append(
                f"{most.part} leaks most, at {number(most.leakage_m3_per_s, LITRES_A_SECOND, 3)} l/s."
            )
        return findings

    def to_facts(self) -> dict[str, str]:
        """The speed."""
        return {"Speed (rpm)": number(self.speed_rpm)}

    def to_tables(self, brief: bool = False) -> list[Table]:
        """How each part runs, and then its three matrices."""
        tables = [
            table("Bearings", [_bearing_cells(each) for each in self.bearings]),
            table("Seals", [_seal_cells(each) for each in self.seals]),
        ]
        for letter, name, unit, factor in MATRICES:
            lines = []
            for part in self._parts:
                matrix = getattr(part, name)
                if any(map(any, matrix)):
                    terms = {letter + key: matrix[i][j] for key, (i, j) in TERMS.items()}
                    cells = {key: number(value, factor, 4) for key, value in terms.items()}
                    lines.append({"Part": part.part} | cells)
            tables.append(table(f"{name.capitalize()} in {unit}", lines))
        return tables

    def to_csv_files(self) -> dict[str, Sheet]:
        """Each part's twelve coefficients in SI, under the keys that a case gives them."""
        header = ["part", "position_m"]
        header += [letter + key for letter, *_ in MATRICES for key in TERMS]
        lines = []
        for part in self._parts:
            matrices = (part.stiffness, part.damping, part.mass)
            terms = [term for matrix in matrices for row in matrix for term in row]
            lines.append([part.part, part.position_m, *terms])
        return {"coefficients": [header, *lines]}

    def to_figures(self) -> list[Figure]:
        """The films' pressures, and each journal's locus."""
        curves = [
            line(film.part, film.angle_deg, scaled(film.pressure_pa, PER_MEGA))
            for film in self.pressures
        ]
        pressure = Figure(
            "Film pressure",
            curves,
            "angle from x towards y (deg)",
            "pressure (MPa)",
            caption="At the middle of each bearing's width. Weight acts at 0°, and the shaft turns "
            "towards greater angles. The pressure is zero in a groove and where the film cavitates.",
        )
        return [pressure, *map(_locus_figure, self.loci, self.clearances)] if curves else []

    @property
    def _parts(self) -> list[AtSection]:
        return [*self.bearings, *self.seals]


def _locus_figure(locus: Locus, room: Clearance) -> Figure:
    across = scaled(locus.y_m, MICRO)
    down = scaled(locus.x_m, MICRO)
    traces = [
        line("clearance", scaled(room.y_m, MICRO), scaled(room.x_m, MICRO), line={"color": "grey"}),
        line(f"from {locus.speed_rpm[0]:.3g} rpm", across, down, line={"color": COLOURS[0]}),
        line(
            f"at {locus.speed_rpm[-1]:.5g} rpm",
            across[-1:],
            down[-1:],
            mode="markers",
            marker={"color": COLOURS[1], "size": 9},
        ),
    ]
    return Figure(
        f"Journal locus of {locus.part}",
        traces,
        "y (µm)",
        "x (µm)",
        is_end_view=True,
        caption="The journal's centre within its clearance. As the speed rises the film lifts it "
        "and carries it round, from x towards y.",
    )


def _place_cells(part: AtSection) -> dict[str, str]:
    return {"Part": part.part, "at mm": number(part.position_m, MILLI, 4)}


def _bearing_cells(bearing: BearingState) -> Cells:
    return _place_cells(bearing) | {
        "Kind": bearing.kind,
        "Load N": number(bearing.load_n, digits=4),
        "Sommerfeld": number(bearing.sommerfeld, digits=3),
        "Eccentricity ratio": number(bearing.eccentricity_ratio, digits=3),
        "Attitude °": number(bearing.attitude_deg, digits=3),
        "Film µm": number(bearing.least_film_m, MICRO, 3),
        "kzz MN/m": number(bearing.axial_stiffness_n_per_m or None, PER_MEGA, 4),
    }


def _seal_cells(seal: SealState) -> Cells:
    return _place_cells(seal) | {
        "Load N": number(seal.load_n, digits=4),
        "Drop MPa": number(seal.pressure_drop_pa, PER_MEGA, 4),
        "Leakage l/s": number(seal.leakage_m3_per_s, LITRES_A_SECOND, 4),
        "Reynolds": number(seal.reynolds, digits=3),
        "Eccentricity ratio": number(seal.eccentricity_ratio, digits=2),
    }
