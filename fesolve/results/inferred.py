"""The rows of what is found from measurements, or from many results."""

from fesolve.results.solved import Row


class FoundCrack(Row):
    """A crack with its 95 % intervals. `relative_depth` is a/D."""

    position_m: float
    depth_m: float
    position_interval_m: tuple[float, float]
    depth_interval_m: tuple[float, float]
    relative_depth: float
    angle_deg: float | None = None


class Alternative(FoundCrack):
    """A rival answer. Its own fields repeat the first of its `cracks`."""

    cracks: list[FoundCrack]
    chi_squared: float
    note: str


class FittedMode(Row):
    """A row of the table and its mode. A shift is 1 − cracked/intact."""

    kind: str
    whirl: str | None
    intact_hz: float
    cracked_hz: float
    model_intact_hz: float
    measured_shift: float
    fitted_shift: float
    solid_shift: float | None


class Landscape(Row):
    """−2 log of the relative likelihood of a crack, with a row for each depth."""

    position_m: list[float]
    relative_depth: list[float]
    delta_chi_squared: list[list[float]]


class HeldOut(Row):
    """Mean absolute errors in z/L and a/D, on simulated cases that training did not see."""

    method: str
    cases: int
    unanswered: int
    position_error: float | None
    depth_error: float | None


class Spectrum(Row):
    """The size of the probe's whirl at closely spaced signed orders."""

    speed_rpm: float
    order: list[float]
    amplitude_m: list[float]


class Resonance(Row):
    """A natural frequency from a tap, with its standard error and its value in the baseline."""

    frequency_hz: float
    sigma_hz: float
    damping_ratio: float
    intact_frequency_hz: float | None = None


class CrackForce(Row):
    """Δk pₙ: one order of the crack's force per static deflection."""

    order: int
    force_n_per_m: float
    phase_deg: float
    error_n_per_m: float | None


class Failure(Row):
    """A point of a sweep, counted from 1, that has no result."""

    point: int
    values: str
    reason: str


class Convergence(Row):
    """A tracked mode's value on the `finest` mesh, whose `error` is a bound in the same unit."""

    mode: int
    quantity: str
    coarser: list[float]
    finest: float
    order: float | None
    extrapolated: float
    error: float


class Reference(Row):
    """A value that we are held to. `tolerance` is relative, and None if it is known not to reproduce."""

    kind: str
    source: str
    quantity: str
    expected: float
    computed: float | None
    difference: float | None
    tolerance: float | None
    passed: bool | None
    note: str | None
