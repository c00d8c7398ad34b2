"""The pressure and the stiffness of each shrunk fit, and the spin that loosens it."""

from fesolve.geometry import fits, profile_of
from fesolve.parts.tables import CaseTables
from fesolve.parts.units import RPM
from fesolve.results.describe import ShrunkFit

MOST_PRESSURE_LOST = 0.25  # to the spin, as a part of that at rest, without a warning


def shrunk_fits(case: CaseTables) -> list[ShrunkFit]:
    """List the shrunk discs and sleeves. One that states its stiffness has no known pressure."""
    rows = []
    for name, disc in zip(case.disc_names, case.discs):
        if disc.fit != "shrunk":
            continue
        seats = profile_of(case).seats(disc)
        pressure = None
        loosening_rpm = None
        if disc.interference:
            pressure = fits.mean_pressure(seats, disc.interference)
            speed = fits.loosening_speed(seats, disc.interference)
            loosening_rpm = None if speed is None else speed * RPM
        row = ShrunkFit(
            part=name,
            contact_stiffness_n_per_m3=fits.contact_stiffness(disc, seats),
            pressure_pa=pressure,
            loosening_rpm=loosening_rpm,
        )
        rows.append(row)
    return rows


def loosening_warnings(case: CaseTables, speed: float) -> list[str]:
    """Warn of each fit that loses much of its pressure at a `speed` in rad/s, as (Ω/Ω_loose)²."""
    warnings = []
    for fit in shrunk_fits(case):
        lost = (speed * RPM / fit.loosening_rpm) ** 2 if fit.loosening_rpm else 0.0
        if lost > MOST_PRESSURE_LOST:
            how_much = "all" if lost >= 1 else f"{100 * lost:.0f} %"
            warnings.append(
                f"At {speed * RPM:.5g} rpm the spin takes {how_much} of the pressure from the fit "
                f"of {fit.part}, which comes loose at about {fit.loosening_rpm:.0f} rpm. The models "
                "keep its stiffness at rest: give a lower interference to see the effect."
            )
    return warnings
