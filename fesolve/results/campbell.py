"""The result of `campbell`: modes over speed, and critical speeds."""

from fesolve.results.base import Row
from fesolve.results.modelled import ModelledResult


class Branch(Row):
    """One mode over speed. `whirl` is the commonest of its `whirls`; None marks where it is lost."""

    number: int
    kind: str
    whirl: str | None
    speed_rpm: list[float]
    frequency_hz: list[float | None]
    damping_ratio: list[float | None]
    whirls: list[str | None]

    @property
    def title(self) -> str:
        """Its name in tables and legends, such as "2 bending forward"."""
        return " ".join(filter(None, [str(self.number), self.kind, self.whirl]))


class CriticalSpeed(Row):
    """Where the frequency of the branch with the number `branch` equals the spin."""

    speed_rpm: float
    frequency_hz: float
    branch: int
    kind: str
    whirl: str | None
    damping_ratio: float | None


class CampbellResult(ModelledResult):
    """A Campbell diagram.

    Attributes:
        branches: Each mode, followed over the speeds.
        critical_speeds: Where they meet the spin.
    """

    command: str = "campbell"
    branches: list[Branch]
    critical_speeds: list[CriticalSpeed]
