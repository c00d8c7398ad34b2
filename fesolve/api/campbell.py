"""The command `campbell`: the modes over speed, and the critical speeds."""

import itertools
from collections.abc import Sequence

import numpy as np

from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.liquid_at_rest import campbell_at_rest
from fesolve.analysis.modal.campbell import Campbell, instability_warnings
from fesolve.analysis.validity import frequency_warnings
from fesolve.analysis.vibration import USUAL_MODES, Vibration
from fesolve.api.arguments import MOST_SPEEDS, read_count, read_mode_count, read_speed
from fesolve.api.job import Job, Output
from fesolve.api.running_range import read_orders, read_running_range
from fesolve.api.swirl import with_swirl
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError
from fesolve.models.protocol import Model
from fesolve.parts.units import RPM
from fesolve.results import Branch, CampbellResult
from fesolve.results.campbell import OrderCrossing

# Unless the range is given, it ends this far above the frequency of this mode at rest.
LAST_MODE = 4
BEYOND_LAST_MODE = 1.25
BEYOND_RUNNING = 1.25  # and at least this far above the running speed
JUST_TURNING = 1e-6  # the speed that stands for rest, as a part of the first step


def campbell(
    case: CaseLike,
    *,
    start: str | float = 0,
    stop: str | float | None = None,
    points: int = 50,
    modes: int | None = None,
    model: str = "beam",
    frozen: bool = False,
    speed: str | float | None = None,
    least: str | float | None = None,
    orders: Sequence[float] | float | str = (),
    output: Output = None,
) -> CampbellResult:
    """Follow the lowest modes over a range of speeds, and find the critical speeds.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        start: The lowest speed, with its unit, as in "500 rpm".
        stop: The highest. By default the case's `harmonic.stop`, or else past the fourth mode.
        points: How many speeds, from 2 to 5000.
        modes: How many modes, up to 150. By default 6, or 7 to end a pair.
        model: The model's name, as `--model` takes it.
        frozen: Whether the cracks stand still while the shaft spins, as some papers assume.
        speed: The highest running speed, which the diagram shows.
        least: The lowest running speed. By default the same.
        orders: Multiples of the speed to draw beside 1X and 2X, such as 7 for seven vanes.
        output: A folder for the report and the tables.

    Returns:
        The `branches`, each with its `frequency_hz` and `damping_ratio` over `speed_rpm`, and
        the `critical_speeds` at which they meet the spin. `onset_rpm` is where the rotor first
        becomes unstable, and `order_crossings` where the branches meet the `orders`.

    Raises:
        InputError: If the input is bad.
        OutOfReach: If this model cannot describe the case, or the rotor has no constant modes.
        SolverError: If the mesh or the solution fails its checks.

    Example:
        The gyroscopic moments lower the backward whirl, so it meets the spin first.

        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid": None, "crack": None})
        >>> result = fesolve.campbell(case, stop="1000 rpm", points=5, modes=2)
        >>> [critical.whirl for critical in result.critical_speeds]
        ['backward', 'forward']
    """
    job = Job(CampbellResult, case, output)
    lowest = read_speed(start, "start")
    points = read_count(points, "points", MOST_SPEEDS, 2)
    count = read_mode_count(modes) or USUAL_MODES
    multiples = read_orders(orders)
    if speed is None and least is not None:
        raise InputError("is the low end of a running range. Give its speed too.", "least")
    running = () if speed is None else read_running_range(speed, least)
    rotor = job.model(model, frozen)
    rotor.require_constant_coefficients()
    highest = _read_stop(stop, rotor, lowest, running)

    system = Vibration(rotor, count, (lowest + highest) / 2).over_speeds()
    speeds = np.linspace(lowest, highest, points)
    # At rest an equal pair has no whirls to tell its modes apart.
    speeds[0] = lowest or JUST_TURNING * speeds[1]
    diagram = Campbell(system, rotor.turning, speeds, count, pairs=modes is None)
    branches = diagram.branches()
    criticals = diagram.critical_speeds()
    for branch in branches:
        branch.speed_rpm[0] = lowest * RPM

    frequencies = _all_frequencies(branches)
    job.warnings += [
        *instability_warnings(branches, criticals, diagram.locks),
        *speed_warnings(job.case, lowest, highest),
        *frequency_warnings(system, frequencies),
        *diagram.warnings(),
        *_orders_beyond_modes(branches, multiples, max(running, default=highest)),
    ]
    result = CampbellResult(
        branches=branches,
        critical_speeds=criticals,
        onset_rpm=diagram.onset.speed * RPM if diagram.onset else None,
        running_range_rpm=[end * RPM for end in running],
        drawn_orders=multiples,
        order_crossings=_order_crossings(branches, multiples),
    )
    result = with_swirl(
        result, job.case, rotor.liquid, speeds[1:], lambda: campbell_at_rest(diagram)
    )
    return job.finish(result, highest_hz=max(frequencies, default=0.0))


def _read_stop(
    stop: str | float | None, rotor: Model, lowest: float, running: Sequence[float]
) -> float:
    """The highest speed in rad/s, which is above the `lowest`. By default it is past any `running`."""
    if stop is None:
        highest = max(_usual_stop(rotor), BEYOND_RUNNING * max(running, default=0.0))
    else:
        highest = read_speed(stop, "stop")
    if highest <= lowest:
        raise InputError(
            f"{highest * RPM:g} rpm must be above the start, {lowest * RPM:g} rpm.", "stop"
        )
    return highest


def _usual_stop(rotor: Model) -> float:
    """The end of the range in rad/s, when none is given."""
    if rotor.case.harmonic:
        return rotor.case.harmonic.stop
    modes = Vibration(rotor, LAST_MODE).modes
    if not len(modes.s):  # all are overdamped
        return BEYOND_LAST_MODE * modes.system.lowest_frequency
    return BEYOND_LAST_MODE * modes.s[:LAST_MODE].imag.max()


def _order_crossings(branches: list[Branch], orders: list[float]) -> list[OrderCrossing]:
    """Where each branch meets each order, by a straight line between the two nearest speeds."""
    crossings = []
    for order, branch in itertools.product(orders, branches):
        excess = [
            None if hz is None else hz - order * rpm / 60
            for rpm, hz in zip(branch.speed_rpm, branch.frequency_hz)
        ]
        for step, (before, after) in enumerate(itertools.pairwise(excess)):
            if before is None or after is None or (before > 0) == (after > 0):
                continue
            share = before / (before - after)
            rpm = (1 - share) * branch.speed_rpm[step] + share * branch.speed_rpm[step + 1]
            crossing = OrderCrossing(
                order=order,
                speed_rpm=rpm,
                frequency_hz=order * rpm / 60,
                branch=branch.number,
                kind=branch.kind,
                whirl=branch.whirls[step + 1],
                damping_ratio=branch.damping_ratio[step + round(share)],
            )
            crossings.append(crossing)
    return sorted(crossings, key=lambda crossing: (crossing.order, crossing.speed_rpm))


def _orders_beyond_modes(branches: list[Branch], orders: list[float], speed: float) -> list[str]:
    """Warn if the highest order passes above all the branches by `speed` in rad/s."""
    reached_hz = max(orders, default=0.0) * speed * RPM / 60
    if reached_hz <= max(_all_frequencies(branches), default=reached_hz):
        return []
    return [
        f"{max(orders):g}X reaches {reached_hz:.4g} Hz, above every branch, and may meet higher "
        "modes. Ask for more modes."
    ]


def _all_frequencies(branches: list[Branch]) -> list[float]:
    """Every frequency in the diagram, in Hz."""
    frequencies: list[float] = []
    for branch in branches:
        frequencies += filter(None, branch.frequency_hz)
    return frequencies
