"""Seeded random rotors, each of which must mesh, or be refused by name before meshing.

    scripts/fesolve python scripts/random_rotors.py [COUNT [FIRST_SEED]] [--kind KIND] [--solve]

The kinds take turns unless one is named. With --solve the modes are found too, and the cracks must
lower the first. The work runs in a second process, so that a crash in native code is seen. Exits 1
on any failure.
"""

import argparse
import collections
import itertools
import random
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

import fesolve

SHAPES = ("straight", "elliptical", "v-notch", "slot")
QUALITIES = ("coarse", "coarse", "coarse", "normal", "normal", "fine")
PLASTIC = {"youngs_modulus": "3 GPa", "poisson_ratio": 0.35, "density": 1400}


class Draw(random.Random):
    """Random choices for one rotor."""

    def size(self, low, high):
        """A number to four decimals: for a length in m, a tenth of a millimetre."""
        return round(self.uniform(low, high), 4)

    def chance(self, probability):
        return self.random() < probability


def segment(length, diameter, bore=0.0, **ends):
    """A length of shaft, with its sizes rounded as on a drawing."""
    sizes = {"length": length, "diameter": diameter, "bore": bore} | ends
    return {key: round(value, 4) for key, value in sizes.items()}


def segment_ends(shaft):
    return [round(z, 9) for z in itertools.accumulate(part["length"] for part in shaft)]


def least_diameter(part):
    return min(part["diameter"], part.get("end_diameter", part["diameter"]))


def random_crack(draw, shape, position, diameter):
    """A crack of the given shape, which is deep one time in three."""
    own_keys = {
        "straight": {},
        "elliptical": {"aspect": draw.size(0.2, 1.2)},
        "v-notch": {"opening_angle": f"{draw.size(15, 90)} deg"},
        "slot": {"width": draw.size(3e-4, 2e-3)},
    }
    depths = [draw.size(0.05, 0.4), draw.size(0.05, 0.4), draw.size(0.4, 0.8)]
    depth = diameter * draw.choice(depths)
    crack = {"position": position, "depth": depth, "angle": f"{draw.size(0, 360)} deg"}
    return crack | {"shape": shape} | own_keys[shape]


def random_supports(draw, length):
    """None, a clamp, two pins or two bearings."""
    clamp = [{"position": 0, "kind": "clamped"}]
    pins = [{"position": z, "kind": "pinned"} for z in (0, length)]
    bearing = {"kind": "bearing", "kxx": 1e7, "kyy": 2e7}
    bearings = [bearing | {"position": z} for z in (0.01, length / 2)]
    return draw.choice([[], clamp, pins, bearings])


def random_rotor(seed):
    """The tables of a stepped shaft, with cracks drawn towards shoulders, the water line and each other."""
    draw = Draw(seed)
    bore = draw.choice([0, 0, draw.size(0.004, 0.012)])
    count = draw.randint(1, 3)
    shaft = [segment(draw.size(0.05, 0.11), draw.size(0.018, 0.03), bore) for _ in range(count)]
    if draw.chance(0.3):
        shaft[-1]["end_diameter"] = draw.size(0.018, 0.03)
    *marks, length = segment_ends(shaft)  # the marks are the places that attract a crack
    tables = {"material": "steel", "orientation": "vertical", "shaft": shaft, "crack": []}
    tables["support"] = random_supports(draw, length)
    if draw.chance(0.6):
        disc = {"position": length - 0.006, "diameter": draw.size(0.05, 0.08), "width": 0.012}
        tables["disc"] = [disc | {"rigid": draw.chance(0.3)}]
    if draw.chance(0.5):
        marks.append(draw.size(0.2 * length, 0.7 * length))
        tables["fluid"] = {
            "name": "water",
            "vessel_diameter": draw.choice([None, 0.09, 0.16]),
            "lid": draw.chance(0.3),
            "surface": marks[-1],
            "floor": length + 0.03,
            "model": draw.choice(["acoustic", "viscous"]),
        }
    thinnest = min(map(least_diameter, shaft))
    for i in range(draw.randint(1, 3)):
        position = draw.size(0.15 * length, 0.7 * length)
        if marks and draw.chance(0.6):
            position = draw.choice(marks) + draw.choice([0, 3e-4, -1e-3, 2e-3, -4e-3])
        marks.append(position + 0.003)
        shape = SHAPES[(seed + i) % len(SHAPES)]
        tables["crack"].append(random_crack(draw, shape, position, thinnest))
    return tables


def tube(draw):
    """One or two lengths with a wall of down to 1 % of the diameter."""
    diameter = draw.size(0.03, 0.1)
    bore = diameter * draw.choice([draw.uniform(0.4, 0.9), draw.uniform(0.9, 0.98)])
    shaft = [segment(diameter * draw.uniform(1, 3), diameter, bore)]
    if draw.chance(0.4):
        thicker = draw.choice([(diameter * draw.uniform(1.02, 1.3), bore), (diameter, bore / 2)])
        shaft.append(segment(diameter * draw.uniform(0.2, 2), *thicker))
    return {"shaft": shaft}


def drum(draw):
    """A shell between two end plates on stubs, which may be bored."""
    stub_diameter = draw.size(0.015, 0.03)
    diameter = stub_diameter * draw.uniform(2, 8)
    stub_bore = draw.choice([0, stub_diameter * draw.uniform(0.2, 0.8)])
    stub = segment(stub_diameter * draw.uniform(1, 3), stub_diameter, stub_bore)
    plate = segment(diameter * draw.uniform(0.015, 0.1), diameter, stub_bore)
    shell = segment(diameter * draw.uniform(0.5, 2), diameter, diameter * draw.uniform(0.7, 0.97))
    is_open = draw.chance(0.3)
    return {"shaft": [stub, plate, shell] if is_open else [stub, plate, shell, plate, stub]}


def roll(draw):
    """A heavy body on thin journals, perhaps with a cooling bore."""
    journal_diameter = draw.size(0.015, 0.04)
    diameter = journal_diameter * draw.uniform(2, 15)
    bore = draw.choice([0, 0, journal_diameter * draw.uniform(0.1, 0.8)])
    journal = segment(journal_diameter * draw.uniform(1, 4), journal_diameter, bore)
    return {"shaft": [journal, segment(diameter * draw.uniform(0.5, 3), diameter, bore), journal]}


def hub(draw):
    """A disc, from a thin sleeve to a wheel, on a solid or hollow shaft and perhaps over a step."""
    diameter = draw.size(0.02, 0.05)
    bore = draw.choice([0, diameter * draw.uniform(0.3, 0.9)])
    first = segment(3 * diameter, diameter, bore)
    second = segment(2 * diameter, diameter * draw.choice([1, draw.uniform(1.05, 1.3)]), bore)
    ratio = draw.choice([draw.uniform(1.03, 1.3), draw.uniform(1.3, 6)])
    disc = {
        "position": first["length"],
        "diameter": round(second["diameter"] * ratio, 4),
        "width": round(diameter * draw.uniform(0.1, 2), 4),
        "material": draw.choice(["steel", PLASTIC]),
        "rigid": draw.chance(0.2),
    }
    return {"shaft": [first, second], "disc": [disc]}


def flange(draw):
    """A thin plate at the shaft's end or in its middle, written as a segment or as a disc."""
    diameter = draw.size(0.015, 0.04)
    bore = draw.choice([0, diameter * draw.uniform(0.3, 0.92)])
    arm = segment(diameter * draw.uniform(2, 4), diameter, bore)
    rim = diameter * draw.uniform(2, 10)
    plate = segment(rim * draw.uniform(0.008, 0.05), rim, bore)
    if draw.chance(0.7):
        return {"shaft": draw.choice([[arm, plate], [arm, plate, arm]])}
    disc = {"position": arm["length"], "diameter": plate["diameter"], "width": plate["length"]}
    return {"shaft": [arm, arm], "disc": [disc]}


def cone(draw):
    """A taper from gentle to nearly flat: solid, with a bore that closes, or a thin shell."""
    small = draw.size(0.015, 0.04)
    large = small * draw.uniform(1.1, 5)
    length = (large - small) * draw.choice([draw.uniform(0.03, 0.3), draw.uniform(0.3, 3)])
    wall = small * draw.uniform(0.03, 0.3)
    small_bore, large_bore = draw.choice(
        [
            (0, 0),
            (small / 2, small / 2),
            (0, large * draw.uniform(0.05, 0.9)),
            (small - 2 * wall, large - 2 * wall),
        ]
    )
    widening = segment(length, small, small_bore, end_diameter=large, end_bore=large_bore)
    narrowing = segment(length, large, large_bore, end_diameter=small, end_bore=small_bore)
    thin = segment(2 * small, small, small_bore)
    thick = segment(large, large, large_bore)
    choices = [[thin, widening, thick], [thick, narrowing, widening, thick], [thin, widening]]
    return {"shaft": draw.choice(choices)}


def seats(draw):
    """Lengths whose diameters and bores differ by as little as a fit, as at a bearing's seat."""
    diameter = draw.size(0.02, 0.08)
    bore = draw.choice([0, diameter * draw.uniform(0.1, 0.9)])

    def nearly(size):
        return round(size * (1 + draw.choice([0, 1, 1]) * 10 ** draw.uniform(-3.3, -1.3)), 6)

    lengths = [round(diameter * draw.uniform(0.6, 1.5), 4) for _ in range(3)]
    sizes = [{"diameter": nearly(diameter), "bore": nearly(bore)} for _ in lengths]
    return {"shaft": [size | {"length": length} for size, length in zip(sizes, lengths)]}


def crowded(draw):
    """A disc that all but touches a shoulder or a second disc, beside a very short segment."""
    diameter = draw.size(0.02, 0.05)
    bore = draw.choice([0, diameter * draw.uniform(0.3, 0.9)])
    gap, shim = (round(diameter * 10 ** draw.uniform(-3.6, -2), 7) for _ in range(2))
    first = segment(3 * diameter, diameter, bore)
    between = segment(diameter, diameter * draw.uniform(1.02, 1.2), bore) | {"length": shim}
    last = segment(2 * diameter, diameter * draw.uniform(1.2, 1.5), bore)
    disc = {"diameter": round(diameter * draw.uniform(2, 4), 4), "width": 0.01}
    discs = [disc | {"position": first["length"] + shim + gap + 0.005}]
    if draw.chance(0.5):
        discs.append(disc | {"position": discs[0]["position"] + 0.01 + gap})
    return {"shaft": [first, between, last], "disc": discs}


BODIES = {body.__name__: body for body in (tube, drum, roll, hub, flange, cone, seats, crowded)}
KINDS = ("stepped", *BODIES)


def rotor_of_kind(kind, seed):
    """The tables of a rotor of any quality. Half have a crack, and a third stand in water."""
    draw = Draw(f"{kind} {seed}")
    settings = {"mesh": {"quality": draw.choice(QUALITIES)}}
    if kind == "stepped":
        return random_rotor(seed) | settings
    tables = {"material": "steel", "orientation": "vertical"} | BODIES[kind](draw) | settings
    shaft = tables["shaft"]
    ends = segment_ends(shaft)
    tables["support"] = random_supports(draw, ends[-1])
    if draw.chance(0.5):
        tables["crack"] = [crack_in_a_segment(draw, shaft[:1] if "disc" in tables else shaft)]
    if draw.chance(1 / 3):
        tables["fluid"] = water_round(draw, tables)
    return tables


def crack_in_a_segment(draw, shaft):
    """A crack in the first part of one of the longer segments."""
    starts = [0.0, *segment_ends(shaft)]
    longer = [i for i, part in enumerate(shaft) if part["length"] >= 0.5 * part["diameter"]]
    i = draw.choice(longer)
    position = round(starts[i] + shaft[i]["length"] * draw.uniform(0.3, 0.55), 4)
    return random_crack(draw, draw.choice(SHAPES), position, least_diameter(shaft[i]))


def water_round(draw, tables):
    """Open water, a wide vessel or a narrow one."""
    parts = tables["shaft"] + tables.get("disc", [])
    widest = max(max(part["diameter"], part.get("end_diameter", 0)) for part in parts)
    length = segment_ends(tables["shaft"])[-1]
    vessels = [None, widest * draw.uniform(1.3, 3), widest * draw.uniform(1.02, 1.3)]
    return {
        "name": "water",
        "model": "acoustic",
        "vessel_diameter": draw.choice(vessels),
        "surface": draw.size(-0.2 * length, 0.8 * length),
        "floor": length + widest * draw.uniform(0.05, 1),
    }


def outcome(tables, solve=False):
    """A line that starts with "refused", "meshed" or "solved". Any other end raises."""
    from fesolve.meshing.layout import lay_out
    from fesolve.meshing.size_rules import plan_sizes

    try:
        case = fesolve.Case(**tables)
        plan_sizes(lay_out(case), case.mesh)
    except fesolve.InputError as error:
        return f"refused: {error}"
    started = time.process_time()
    result = fesolve.modal(case, modes=4) if solve else fesolve.mesh(case)
    facts = (
        f"{result.unknowns} unknowns, least Jacobian {result.min_scaled_jacobian:.2f}, "
        f"{time.process_time() - started:.1f} s"
    )
    if not solve:
        return f"meshed: {facts}"
    first = next(mode for mode in result.modes if mode.kind != "rigid")
    # A notch also takes away mass, which can raise a frequency a little.
    assert not case.crack or -0.02 < first.crack_shift < 1, first
    return f"solved: {facts}, {first.frequency_hz:.5g} Hz"


def run_apart(trials):
    """Run each trial in a second process, print its line, and count the lines by their first word.

    A trial is a label, and a function that returns a line such as "solved: …". One that raises, or
    whose process dies, counts as "FAILED".
    """
    tally = collections.Counter()
    worker = ProcessPoolExecutor(max_workers=1)
    for label, trial in trials:
        try:
            line = worker.submit(trial).result()
        except BrokenProcessPool:
            line = "FAILED: the process died"
            worker = ProcessPoolExecutor(max_workers=1)
        except Exception as error:
            line = f"FAILED: {error!r}"
        print(label, line, flush=True)
        tally[line.partition(":")[0]] += 1
    worker.shutdown()
    print(", ".join(f"{count} {word}" for word, count in tally.most_common()))
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, nargs="?", default=300)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--kind", choices=KINDS)
    parser.add_argument("--solve", action="store_true")
    options = parser.parse_args()

    def trials():
        for seed in range(options.first_seed, options.first_seed + options.count):
            kind = options.kind or KINDS[seed % len(KINDS)]
            yield f"{seed} {kind}", partial(outcome, rotor_of_kind(kind, seed), options.solve)

    tally = run_apart(trials())
    is_mostly_refused = tally["refused"] > options.count / 2
    return 1 if tally["FAILED"] or is_mostly_refused else 0


if __name__ == "__main__":
    sys.exit(main())
