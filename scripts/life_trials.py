"""Measures the accuracy and the speed of `life`, for docs/life.md.

    scripts/fesolve python scripts/life_trials.py [tables] [fresh] [fillet] [steps] [speed]

`fresh` and `fillet` step a crack with a new 3D solution at each front, by a scheme of their own.
Times are CPU time, with an empty cache.
"""

import math
import sys
import tempfile
from pathlib import Path

import numpy as np
import tomli_w
from cold_run import cold_run
from numpy.polynomial import polynomial

import fesolve
from fesolve.fracture.growth import surface_table
from fesolve.fracture.growth.front import NEAR_SURFACE, Front
from fesolve.validation import growth
from fesolve.validation.growth import COEFFICIENT, RADIUS, STRESS, bent_rod

FRESH_STEPS = 8
LEAST_SQUARED_ASPECT = 0.0025  # keeps the stepped front an ellipse
SHOULDER = {
    "shaft": [{"length": 0.197, "diameter": 3 * RADIUS}, {"length": 0.203, "diameter": 2 * RADIUS}],
    "fillet": [{"position": 0.197, "radius": 0.003}],
}


def ellipse(depth, aspect):
    """A crack's table, for a depth in radii."""
    return {"depth": depth * RADIUS, "shape": "elliptical", "aspect": aspect}


def release_over_slope(depth, aspect, bore=0.0):
    """∫ 2 G δn ds along a front that deepens at one aspect, over the change of its compliance."""
    change = 1e-3 * depth
    depths = depth + np.array([-change, 0, change])
    tabled = surface_table.look_up(depths, np.array([aspect]), bore)
    works = tabled.works[:, 0, surface_table.OPENING]
    squares = tabled.intensities[1, 0, :, surface_table.OPENING] ** 2
    # G is an even polynomial along the front.
    even = polynomial.polyfit(surface_table.PLACES**2, squares, len(squares) - 1)
    along = np.linspace(0, 1, 201)
    release = (1 - surface_table.POISSON_RATIO**2) * polynomial.polyval(along**2, even)

    front = Front(depth, aspect)
    x, y = front.points(along).T
    advance = depth / np.hypot(1 - x, aspect**2 * y)
    both_halves = 2 * front.arc[-1] * np.trapezoid(2 * release * advance, along)
    return both_halves / ((works[2] - works[0]) / (2 * change))


def tables():
    """The table against Shin & Cai, and against the derivative of the compliance."""
    errors = [
        np.divide(growth.deepest_factors(depth, growth.SHIN_CAI_ASPECTS), row) - 1
        for depth, row in growth.SHIN_CAI.items()
    ]
    print(f"Shin & Cai: {np.min(errors):+.1%} to {np.max(errors):+.1%}")
    for bore in (0.0, 0.6):
        depths = np.linspace(0.05, 1.2 if not bore else 0.85 * (1 - bore), 12)
        ratios = [release_over_slope(a, b, bore) - 1 for a in depths for b in np.linspace(0, 1, 6)]
        print(f"K² over dc/da, bore {bore}: {min(ratios):+.1%} to {max(ratios):+.1%}")
    for row in growth.circumferential_life():
        print(f"Circumferential life: {row.difference:+.2%}")


def stepped_cycles(ranges_of, first, last, aspect):
    """The cycles and the last aspect, by the midpoint rule on two points and a refitted ellipse.

    Args:
        ranges_of: Gives ΔK / σ√R at the deepest point and near the surface, for a `Front`.
        first: The first depth, in radii.
        last: The last.
        aspect: The first aspect.
    """

    def slopes(depth, aspect):
        """Cycles, and the change of aspect², per unit of the depth's logarithm."""
        front = Front(depth, aspect)
        ranges = STRESS / 1e6 * math.sqrt(RADIUS) * ranges_of(front)  # ΔK in MPa √m
        deep, side = COEFFICIENT * ranges**3  # da/dN at the two points, by Paris' law
        # Advance both points a little, and lay a new ellipse through them.
        small = 1e-6 * depth
        y = front.points(NEAR_SURFACE)[0, 1]
        on_front = np.array([1 - math.sqrt(depth**2 - (aspect * y) ** 2), y])
        x, y = on_front + small * side / deep * front.normals(NEAR_SURFACE)[0]
        refitted = ((depth + small) ** 2 - (1 - x) ** 2) / y**2
        return depth * np.array([RADIUS / deep, (refitted - aspect**2) / small])

    cycles = 0.0
    step = math.log(last / first) / FRESH_STEPS
    for depth in np.geomspace(first, last, FRESH_STEPS + 1)[:-1]:
        _, first_slope = slopes(depth, aspect)
        middle = math.sqrt(max(aspect**2 + step / 2 * first_slope, LEAST_SQUARED_ASPECT))
        more_cycles, change = step * slopes(depth * math.exp(step / 2), middle)
        cycles += more_cycles
        aspect = math.sqrt(max(aspect**2 + change, LEAST_SQUARED_ASPECT))
    return cycles, aspect


def compare(case, ranges_of, last):
    """Print the life from `life` beside the stepped one."""
    crack = case.crack[0]
    cycles, aspect = stepped_cycles(ranges_of, crack.a / RADIUS, last, crack.aspect)
    result = fesolve.life(case, until=last * RADIUS, samples=40, detection=False)
    print(
        f"{result.cycles:.4g} cycles, {result.cycles / cycles - 1:+.1%} from the stepped life; "
        f"last aspect {result.history[-1].aspect:.3f} against {aspect:.3f}"
    )


def fresh():
    """The life of a crack in a plain bar, against that from a new 3D solution at each step."""
    from fesolve.fracture.growth.quarter import solve_front

    def ranges_of(front):
        intensities = solve_front(front, 0.0, np.array([0, NEAR_SURFACE]), 1.5).intensities
        return np.hypot(*intensities[:, [surface_table.OPENING, surface_table.ACROSS]].T)

    compare(bent_rod(ellipse(0.12, 0.9)), ranges_of, last=0.9)


def fillet():
    """The same for a crack at the toe of a fillet."""
    from fesolve.fracture.growth.front_in_place import solve_in_place
    from fesolve.fracture.local_bar import local_case

    def ranges_of(front):
        bar = local_case(bent_rod(ellipse(front.depth, front.aspect), **SHOULDER), 0)
        per_moment = np.hypot(*solve_in_place(bar)["intensities"][:, 1:3].T)
        return math.pi / 4 * np.array([per_moment[0], per_moment[1:].max()])

    compare(bent_rod(ellipse(0.05, 0.8), **SHOULDER), ranges_of, last=0.6)


def steps():
    """How the life depends on the size of the step, and the later shape on the first one."""
    for law in ({"law": "ferrite-pearlite"}, {"law": "bs7910-air"}):
        case = bent_rod(ellipse(0.35, 1.0), fatigue=law | {"compression": "counted"})
        usual, halved = (
            fesolve.life(case, step=s, samples=40, detection=False).hours for s in (0.03, 0.015)
        )
        print(f"{law['law']}: half the step changes the life by {halved / usual - 1:+.3%}")
    for aspect in (0.05, 0.3, 0.6, 1.0, 2.0):
        history = fesolve.life(bent_rod(ellipse(0.05, aspect)), samples=40, detection=False).history
        depths, aspects = np.transpose([(step.depth_m, step.aspect) for step in history])
        later = np.interp(2 * RADIUS * np.array([0.1, 0.2, 0.3, 0.4]), depths, aspects)
        print(f"First aspect {aspect}: at a/D 0.1 to 0.4, {later.round(3)}")


def speed():
    """Whole commands, beside a solid modal run of the main example."""
    modal = cold_run("modal", "overhung-in-oil", "--model", "solid").cpu_seconds
    print(f"modal: {modal:.1f} s", flush=True)
    crack = ellipse(0.05, 0.8) | {"breathing": "contact"}
    for name, tables in (("plain", {}), ("fillet", SHOULDER)):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "case.toml")
            path.write_text(tomli_w.dumps(bent_rod(crack, **tables).to_dict()))
            seconds = cold_run("life", str(path), "--speed", "3000 rpm").cpu_seconds
        print(f"{name}: {seconds:.1f} s, {seconds / modal:.2f} modal runs", flush=True)


if __name__ == "__main__":
    trials = {trial.__name__: trial for trial in (tables, fresh, fillet, steps, speed)}
    for name in sys.argv[1:] or trials:
        trials[name]()
