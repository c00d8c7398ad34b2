"""Orders, orbits and spectra of a spinning shaft, whether simulated or measured."""

from fesolve.results.base import Row
from fesolve.results.display.figures import BLUE, RED, Figure, Trace, line, scaled
from fesolve.results.display.tables import MICRO, Table, number, rounded, table, word

LEAST_SIGNIFICANT = 4  # standard errors, below which a measured order is not tabled
HIGHEST_CURVE = 3  # the highest order that is drawn over speed
MOST_ORBITS = 9  # in one figure
TALLEST_PEAK = 1 / 5  # of the cascade's range of speeds


class Order(Row):
    """A multiple of the spin. The probe's are circular whirls, and backward if negative.

    The phase is that of the `reading`, in `unit`, as a lead on the keyphasor. `error` is the
    standard error of a measured reading. `amplitude_m` is None where a measured reading does not
    tell the displacement, as that of an accelerometer on the shaft does not.
    """

    sensor: str
    order: int
    speed_rpm: float
    amplitude_m: float | None
    phase_deg: float
    reading: float
    unit: str
    error: float | None = None

    @property
    def is_gap(self) -> bool:
        """Whether it is a measured order 0, which holds the probes' distance from the shaft."""
        return self.sensor == "probe" and self.order == 0 and self.error is not None


class Orbit(Row):
    """The probe's path over one turn from the keyphasor, and how a disturbance grows in a turn."""

    speed_rpm: float
    stable: bool | None = None
    floquet_multiplier: float | None = None
    x_m: list[float]
    y_m: list[float]


class Spectrum(Row):
    """The size of the probe's whirl at closely spaced signed orders."""

    speed_rpm: float
    order: list[float]
    amplitude_m: list[float]


def order_findings(orders: list[Order]) -> list[str]:
    """Where the probe's whirl is largest, at once and at twice the speed."""
    findings = []
    for multiple in (1, 2):
        own = [row for row in orders if row.sensor == "probe" and abs(row.order) == multiple]
        own = [row for row in own if row.reading > LEAST_SIGNIFICANT * (row.error or 0)]
        if own:
            top = max(own, key=lambda row: row.reading)
            sense = "forward" if top.order > 0 else "backward"
            findings.append(
                f"The {multiple}X whirl is at most {number(top.reading, MICRO, 3)} µm, {sense}, "
                f"at {top.speed_rpm:.5g} rpm."
            )
    return findings


def order_table(orders: list[Order]) -> Table:
    """The orders that stand out of the noise. Over several speeds, each where it is largest."""
    largest: dict[tuple[str, int], Order] = {}
    for row in orders:
        key = (row.sensor, row.order)
        if key not in largest or row.reading >= largest[key].reading:
            largest[key] = row
    is_range = len({row.speed_rpm for row in orders}) > 1

    lines = []
    for row in largest.values():
        if row.is_gap or row.reading <= LEAST_SIGNIFICANT * (row.error or 0):
            continue
        cells = {
            "Sensor": row.sensor,
            "Order": word(row.order),
            "at rpm": number(row.speed_rpm) if is_range else "",
            "Amplitude µm": number(row.amplitude_m, MICRO, 4),
            "Phase lead deg": f"{rounded(row.phase_deg, 1):.1f}",
            "Reading": "" if row.unit == "m" else f"{number(row.reading, digits=4)} {row.unit}",
        }
        lines.append(cells)
    return table("Each order at its largest" if is_range else "Orders", lines)


def probe_figures(
    orders: list[Order], orbits: list[Orbit], spectra: list[Spectrum], centre: str
) -> list[Figure]:
    """The probe's orbit and full spectrum at one speed, or its orders over several.

    Args:
        orders: The orders of the probe, among any others.
        orbits: Its path at each speed.
        spectra: Its whirl between the orders, where that is known.
        centre: The position from which the orbits are taken: "static" or "mean".
    """
    if not orbits:
        return []
    probe = [row for row in orders if row.sensor == "probe" and not row.is_gap]
    if len(orbits) == 1:
        return [_one_orbit(orbits[0], centre), _full_spectrum(probe, spectra)]
    speeds = [orbit.speed_rpm for orbit in orbits]
    sizes = _sizes_over_speed(probe, speeds)
    curves = [line(f"{n:+d}X", speeds, sizes[n]) for n in sizes if abs(n) <= HIGHEST_CURVE]
    step = 1 + len(orbits) // MOST_ORBITS
    paths = [_path(f"{orbit.speed_rpm:.5g} rpm", orbit) for orbit in orbits[::step]]
    return [
        Figure("Orders of the probe", curves, "speed (rpm)", "amplitude (µm)", log_y=True),
        _cascade(orbits, sizes, spectra),
        Figure("Orbits of the probe", paths, "y (µm)", "x (µm)", is_end_view=True),
    ]


def _path(name: str, orbit: Orbit) -> Trace:
    """The closed orbit in µm, seen along the shaft with x, and so the weight, pointing down."""
    across = scaled([*orbit.y_m, orbit.y_m[0]], MICRO)
    down = scaled([*orbit.x_m, orbit.x_m[0]], MICRO)
    return line(name, across, down)


def _one_orbit(orbit: Orbit, centre: str) -> Figure:
    path = _path("orbit", orbit)
    start = line("keyphasor", path["x"][:1], path["y"][:1], mode="markers")
    caption = f"The shaft's path at the probe, from its {centre} position."
    return Figure("Orbit", [path, start], "y (µm)", "x (µm)", is_end_view=True, caption=caption)


def _full_spectrum(probe: list[Order], spectra: list[Spectrum]) -> Figure:
    sizes = [MICRO * row.reading for row in probe]
    traces = [line("probe", [row.order for row in probe], sizes, type="bar", width=0.25)]
    for spectrum in spectra:
        traces.append(line("all frequencies", spectrum.order, scaled(spectrum.amplitude_m, MICRO)))
    return Figure(
        "Full spectrum", traces, "multiple of the speed (backward below 0)", "amplitude (µm)"
    )


def _sizes_over_speed(probe: list[Order], speeds: list[float]) -> dict[int, list[float]]:
    """For each order that vibrates at all, its amplitude in µm at each of the speeds."""
    known = {(row.speed_rpm, row.order): MICRO * row.reading for row in probe}
    sizes = {}
    for order in sorted({row.order for row in probe} - {0}):
        amplitudes = [known.get((rpm, order), 0.0) for rpm in speeds]
        if any(amplitudes):
            sizes[order] = amplitudes
    return sizes


def _cascade(orbits: list[Orbit], sizes: dict[int, list[float]], spectra: list[Spectrum]) -> Figure:
    """Each speed's spectrum, standing on a line at the height of that speed."""
    top_rpm = orbits[-1].speed_rpm
    highest = max(map(max, sizes.values()), default=1.0)
    rpm_per_micron = TALLEST_PEAK * (top_rpm - orbits[0].speed_rpm) / highest
    measured = {spectrum.speed_rpm: spectrum for spectrum in spectra}

    traces = []
    for k, orbit in enumerate(orbits):
        rpm = orbit.speed_rpm
        if rpm in measured:
            hz = scaled(measured[rpm].order, rpm / 60)
            microns = scaled(measured[rpm].amplitude_m, MICRO)
        else:
            hz, microns = _spikes({order: sizes[order][k] for order in sizes}, rpm, top_rpm)
        heights = [rpm + rpm_per_micron * size for size in microns]
        style = {"color": RED if orbit.stable is False else BLUE, "width": 1}
        traces.append(line(f"{rpm:.5g} rpm", hz, heights, line=style, showlegend=False))

    caption = f"The probe's spectrum at each speed. A peak {rpm_per_micron:.3g} rpm high is 1 µm."
    if any(orbit.stable is False for orbit in orbits):
        caption += " Red is unstable."
    along = "frequency (Hz; backward below 0)"
    return Figure("Cascade", traces, along, "speed (rpm)", height=600, caption=caption)


def _spikes(sizes: dict[int, float], rpm: float, top_rpm: float) -> tuple[list[float], list[float]]:
    """A spectrum with a narrow triangle at each order: its frequencies in Hz, and its heights."""
    spin_hz = rpm / 60
    # Narrow on the scale of the figure, and at low speed clear of the next order.
    half_width = min(top_rpm / 60 / 40, 0.4 * spin_hz)
    hz = []
    heights = []
    for order, size in sizes.items():
        middle = order * spin_hz
        hz += [middle - half_width, middle, middle + half_width]
        heights += [0.0, size, 0.0]
    return hz, heights
