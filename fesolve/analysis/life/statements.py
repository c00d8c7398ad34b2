"""What a life assumes, and why it ends, in words."""

from fesolve.analysis.channels import harmonic_positions
from fesolve.analysis.life.growth import Growth, Path
from fesolve.analysis.life.march import End
from fesolve.analysis.life.readings import largest_cycle
from fesolve.fracture.growth.laws import Paris
from fesolve.parts.fatigue import MEGA, SHARE_ROUNDING
from fesolve.parts.units import RPM

CALCULATED_ONLY = (
    "This life is verified against calculation only, and against no measured growth in a shaft. "
    "Confirm the crack by inspection before relying on it."
)


def end_reason(growth: Growth, path: Path) -> str:
    """Why the path ends, as a clause."""
    fatigue = growth.fatigue
    if path.end == End.TOUGHNESS:
        assert fatigue.toughness is not None
        return f"K reaches the toughness of {fatigue.toughness / MEGA:.4g} MPa √m"
    if path.end == End.LIGAMENT:
        assert fatigue.yield_strength is not None
        return f"the ligament reaches its yield strength of {fatigue.yield_strength / MEGA:.4g} MPa"
    if path.end == End.ARRESTED:
        ranges, _ = largest_cycle(growth, path)
        is_cycled = ranges[-1] > 0
        return "the range of K is under the threshold" if is_cycled else "no load cycles its K"
    if growth.runs_away:
        return "the rotor has no stable, steady motion any more"
    if reaches_stated_depth(growth):
        return "it reaches the depth that was asked for"
    if growth.crack.section.inner:
        return "it is about to break through the wall"
    return "it reaches the greatest depth at which K is known"


def reaches_stated_depth(growth: Growth) -> bool:
    """Whether the crack is followed as far as `--until` asks."""
    until = growth.settings.until
    return until is not None and growth.limits.depth >= until * (1 - 1e-9)


def assumptions(growth: Growth) -> list[str]:
    """All that the life rests on."""
    crack = growth.crack
    found = [
        CALCULATED_ONLY,
        *_law_assumptions(growth),
        *_duty_assumptions(growth),
        crack.source,
        crack.advance,
    ]
    breathing = crack.cut.crack.breathing if crack.can_breathe else "open"
    moves = "held open" if breathing == "open" else f"breathing by the law '{breathing}'"
    found.append(
        f"The loads are the beam's, solved anew as the crack grows, with the crack {moves}. Only "
        "the case's loads act: no residual stress, misalignment, shock or heat."
    )
    found.append(
        "A steady torque counts towards the end, and adds no range. An alternating one adds its "
        "energy to the range. Shear forces are left out of K."
    )
    if harmonic_positions(growth.case):
        found.append("A harmonic load has the frequency of the spin.")
    if len(growth.case.open_cracks) > 1:
        found.append("Each crack grows by itself, while the others keep their depths.")
    if growth.fatigue.yield_strength:
        found.append("The ligament yields when its nominal von Mises stress first reaches yield.")
    return found


def _law_assumptions(growth: Growth) -> list[str]:
    """The law of growth, and how it treats the mean stress, the threshold and compression."""
    fatigue = growth.fatigue
    threshold = "There is no threshold."
    if fatigue.threshold:
        threshold = f"Nothing grows under a range of {fatigue.threshold / MEGA:.3g} MPa √m."
    elif fatigue.threshold is None and fatigue.law == "bs7910-air":
        threshold = "The threshold is the standard's, from 2.0 to 5.4 MPa √m by the mean stress."
    mean = ""
    if isinstance(growth.law, Paris):
        mean = " A tensile mean stress does not speed it up."
        if fatigue.walker_exponent != 1:
            mean = f" A mean stress counts by Walker's exponent of {fatigue.walker_exponent:g}."
    compression = "K below zero is part of the range."
    if fatigue.compression == "ignored":
        compression = 'K below zero is no part of the range; compression = "counted" is harsher.'
    return [growth.law.description + mean, f"{threshold} {compression}"]


def _duty_assumptions(growth: Growth) -> list[str]:
    """The steady speeds and the starts that are counted."""
    schedule = growth.settings.schedule
    found = []
    runs = [
        f"{own.share:.1%} of the time at {own.speed * RPM:.5g} rpm{_factor(own.load_factor)}"
        for own in schedule.running
    ]
    idle = 1 - sum(running.share for running in schedule.running)
    if runs and idle > SHARE_ROUNDING:
        runs.append(f"stands for {idle:.1%}, which the hours include")
    found.append(f"It runs {', '.join(runs)}." if runs else "It only starts and stops.")
    for own in schedule.starting:
        found.append(
            f"It starts {own.per_hour:g} times an hour to {own.speed * RPM:.5g} rpm in "
            f"{own.run_up:g} s{_factor(own.load_factor)}. Each start and each stop passes the "
            "intact rotor's critical speeds at their full resonance."
        )
    if not schedule.starting:
        found.append("Starts and stops are not counted.")
    return found


def _factor(load_factor: float) -> str:
    return "" if load_factor == 1 else f" with {load_factor:g} times the loads"
