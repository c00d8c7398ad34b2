"""How the quantities that models and meshes are compared by are shown."""

from dataclasses import dataclass

from fesolve.results.display.tables import MICRO, PERCENT


@dataclass(frozen=True)
class Quantity:
    """A quantity's title, the factor from SI to the unit in that title, and its digits."""

    title: str
    scale: float = 1.0
    digits: int = 5


QUANTITIES = {
    "frequency_hz": Quantity("Frequency, Hz"),
    "intact_frequency_hz": Quantity("Intact, Hz"),
    "dry_frequency_hz": Quantity("Dry, Hz"),
    "crack_shift": Quantity("Crack shift, %", PERCENT, 3),
    "damping_ratio": Quantity("Damping, %", PERCENT, 3),
    "peak_frequency_hz": Quantity("Peak, Hz"),
    "peak_amplitude_m": Quantity("Peak, µm", MICRO, 4),
    "torsional_stiffness_n_m_per_rad": Quantity("Torsion, N·m/rad"),
}
