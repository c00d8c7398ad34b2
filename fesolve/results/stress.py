"""The result of `stress`: the notches, and the loads along the shaft."""

from fesolve.results.base import IfAny, Row
from fesolve.results.display.figures import Figure, line
from fesolve.results.display.tables import MILLI, PER_MEGA, PERCENT, Table, number, table
from fesolve.results.modelled import ModelledResult, speed_fact

SHOWN_SECTIONS = 10


class NotchStress(Row):
    """The stress in one fillet, groove, keyway or hole. A `singular` one has only a nominal stress.

    Attributes:
        feature: Which of those it is.
        part: Its name in the case, such as "fillet.0".
        position_m: Its position in the case.
        diameter_m: That of its least round section, on which the nominal stresses are taken.
        singular: Whether it has a sharp corner, where the stress has no limit.
        kt_tension: The largest principal stress over the nominal one, in tension.
        kt_bending: The same in bending, in the worst plane.
        kt_torsion: The same in torsion, over the nominal shear stress.
        nominal_stress_pa: The largest principal stress on a plain section, under the case's loads.
        stress_pa: The largest size of a principal stress in the notch, under those loads.
        von_mises_pa: The largest von Mises stress there.
        error_estimate: How far the factors and `stress_pa` may be off, as a fraction of each.
    """

    feature: str
    part: str
    position_m: float
    diameter_m: float
    singular: bool
    kt_tension: float | None = None
    kt_bending: float | None = None
    kt_torsion: float | None = None
    nominal_stress_pa: float
    stress_pa: float | None = None
    von_mises_pa: float | None = None
    error_estimate: float | None = None


class SectionLoad(Row):
    """What the shaft beyond a section puts on the shaft before it, in fixed axes.

    Where a support or a load acts there are two rows: just before it, and just beyond.

    Attributes:
        position_m: The section's z.
        shear_n: The size of the steady force across the shaft, whose parts follow it.
        moment_n_m: That of the steady bending moment, likewise.
        torque_n_m: The steady moment about z.
        axial_force_n: The steady tension.
        vibrating_moment_n_m: The largest bending moment from unbalance and harmonic loads.
        nominal_stress_pa: The largest principal stress that all these give a plain section.
    """

    position_m: float
    shear_n: float
    shear_x_n: float
    shear_y_n: float
    moment_n_m: float
    moment_x_n_m: float
    moment_y_n_m: float
    torque_n_m: float
    axial_force_n: float
    vibrating_moment_n_m: float
    nominal_stress_pa: float


class StressResult(ModelledResult):
    """The stress in the shaft under its weight and loads, and at speed under its unbalance too.

    Attributes:
        speed_rpm: The spin, if it is not 0.
        notches: Each fillet, then each groove, keyway and hole.
        sharp_corners_m: The z of each shoulder without a fillet, where the stress is singular.
        sections: The loads along the shaft.
    """

    csv_names = ("notches", "sections")

    command: str = "stress"
    speed_rpm: IfAny[float | None] = None
    notches: list[NotchStress]
    sharp_corners_m: list[float]
    sections: list[SectionLoad]

    @property
    def _worst_notch(self) -> NotchStress | None:
        solved = [row for row in self.notches if row.stress_pa]
        return max(solved, key=lambda row: row.stress_pa or 0.0, default=None)

    def to_findings(self) -> list[str]:
        """The most stressed notch and section, and whether any corner is singular."""
        findings = []
        if worst := self._worst_notch:
            findings.append(
                f"The most stressed notch is {worst.part}, at z = {MILLI * worst.position_m:.5g} mm, "
                f"with {number(worst.stress_pa, PER_MEGA, 4)} MPa."
            )
        section = max(self.sections, key=lambda row: row.nominal_stress_pa)
        findings.append(
            f"The nominal stress reaches {number(section.nominal_stress_pa, PER_MEGA, 4)} MPa, at "
            f"z = {MILLI * section.position_m:.5g} mm."
        )
        if self.sharp_corners_m or any(row.singular for row in self.notches):
            findings.append("The rotor has sharp corners, where the stress is singular.")
        return findings

    def to_facts(self) -> dict[str, str]:
        """The highest stress in a notch, the largest loads, and the model."""
        worst = self._worst_notch

        def largest(field: str, scale: float = 1.0) -> str:
            return number(max(abs(getattr(row, field)) for row in self.sections), scale, 4)

        own = {
            "Highest stress in a notch (MPa)": (
                f"{number(worst.stress_pa, PER_MEGA, 4)}, in {worst.part}" if worst else ""
            ),
            "Highest nominal stress (MPa)": largest("nominal_stress_pa", PER_MEGA),
            "Largest shear force (N)": largest("shear_n"),
            "Largest bending moment (N·m)": largest("moment_n_m"),
            "Largest torque (N·m)": largest("torque_n_m"),
        }
        return own | speed_fact(self.speed_rpm) | super().to_facts()

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The notches, and the loads on a few sections."""
        return [_notch_table(self.notches), _section_table(self.sections)]

    def to_figures(self) -> list[Figure]:
        """The stress, the shear, the moment and the torque along the shaft."""
        z = [MILLI * row.position_m for row in self.sections]

        def curves(names: dict[str, str], scale: float = 1.0) -> list[dict[str, object]]:
            values = {
                name: [scale * getattr(row, key) for row in self.sections]
                for name, key in names.items()
            }
            return [line(name, z, own) for name, own in values.items() if any(own)]

        stresses = curves({"nominal": "nominal_stress_pa"}, PER_MEGA)
        solved = [row for row in self.notches if row.stress_pa]
        if solved:
            places = [MILLI * row.position_m for row in solved]
            peaks = [PER_MEGA * (row.stress_pa or 0.0) for row in solved]
            stresses.append(line("peak in a notch", places, peaks, mode="markers"))
        forces = {
            "shear along x": "shear_x_n",
            "shear along y": "shear_y_n",
            "tension": "axial_force_n",
        }
        moments = {
            "steady, about x": "moment_x_n_m",
            "steady, about y": "moment_y_n_m",
            "amplitude of vibration": "vibrating_moment_n_m",
        }
        return [
            Figure("Stress", stresses, "z (mm)", "largest principal stress (MPa)"),
            Figure("Shear and axial force", curves(forces), "z (mm)", "force (N)", name="shear"),
            Figure("Bending moment", curves(moments), "z (mm)", "moment (N·m)", name="moment"),
            Figure("Torque", curves({"torque": "torque_n_m"}), "z (mm)", "torque (N·m)"),
        ]


def _notch_table(notches: list[NotchStress]) -> Table:
    lines = [
        {
            "Notch": row.part,
            "at mm": number(row.position_m, MILLI, 4),
            "Kt tension": number(row.kt_tension, digits=4),
            "Kt bending": number(row.kt_bending, digits=4),
            "Kt torsion": number(row.kt_torsion, digits=4),
            "Nominal MPa": number(row.nominal_stress_pa, PER_MEGA, 4),
            "Peak MPa": "singular" if row.singular else number(row.stress_pa, PER_MEGA, 4),
            "Error %": number(row.error_estimate, PERCENT, 2),
        }
        for row in notches
    ]
    note = "Kt is the largest principal stress over the nominal one on the least round section."
    return table("Notches", lines, [note])


def _section_table(sections: list[SectionLoad]) -> Table:
    """Evenly chosen sections, and the most stressed one."""
    worst = max(range(len(sections)), key=lambda index: sections[index].nominal_stress_pa)
    even = [round(k * (len(sections) - 1) / SHOWN_SECTIONS) for k in range(SHOWN_SECTIONS + 1)]
    vibrates = any(row.vibrating_moment_n_m for row in sections)
    lines = [
        {
            "at mm": number(row.position_m, MILLI, 4),
            "Shear N": number(row.shear_n, digits=4),
            "Moment N·m": number(row.moment_n_m, digits=4),
            "Vibrating N·m": number(row.vibrating_moment_n_m, digits=4) if vibrates else "",
            "Torque N·m": number(row.torque_n_m, digits=4),
            "Tension N": number(row.axial_force_n, digits=4),
            "Nominal MPa": number(row.nominal_stress_pa, PER_MEGA, 4),
        }
        for row in (sections[index] for index in sorted({*even, worst}))
    ]
    return table("Loads along the shaft", lines)
