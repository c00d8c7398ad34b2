"""Seeded random rotors with the features of real shafts. Each must solve, or be refused by name.

    scripts/fesolve python scripts/random_real_shafts.py [COUNT [FIRST_SEED]] [--model MODEL]

They have fillets, grooves, keyways, holes, sleeves and discs of every fit, and cracks that start at
those. A third stand in a liquid. Each is solved on a coarse mesh. The work runs in a second process,
so that a crash in native code is seen. Exits 1 on any failure.
"""

import argparse
import collections
import itertools
import sys
import time
from dataclasses import dataclass
from functools import partial

from random_rotors import Draw, random_supports, run_apart, segment, segment_ends

import fesolve

NOT_ROUND = ("keyway", "hole", "crack")
# A beam that is further from 3D than this must have warned.
BEAM_TOLERANCE = 0.02


@dataclass(frozen=True)
class Land:
    """A cylindrical length of the shaft, in m."""

    start: float
    end: float
    diameter: float
    bore: float

    @property
    def middle(self):
        return round((self.start + self.end) / 2, 4)

    @property
    def wall(self):
        return (self.diameter - self.bore) / 2


def random_shaft(draw):
    """Two to four cylinders. One shaft in five is hollow."""
    diameter = draw.size(0.02, 0.06)
    bore = diameter * draw.uniform(0.2, 0.45) if draw.chance(0.2) else 0.0
    shaft = []
    for _ in range(draw.randint(2, 4)):
        shaft.append(segment(diameter * draw.uniform(3, 5), diameter, bore))
        step = draw.uniform(1.08, 1.5)
        can_narrow = diameter / step > 1.8 * bore
        diameter *= 1 / step if can_narrow and draw.chance(0.5) else step
    return shaft


def random_fit(draw, land):
    """The keys of a fit: none for one piece with the shaft, or loose, or shrunk in one of two ways."""
    return draw.choice(
        [
            {},
            {"fit": "loose"},
            {"interference": land.diameter * draw.uniform(3e-4, 1.5e-3)},
            {"contact_stiffness": 10 ** draw.uniform(11.5, 14)},
        ]
    )


def add_groove(draw, tables, land, position=None):
    """A flat groove, a U or a V. Returns the z of its root."""
    depth = round(land.wall * draw.uniform(0.06, 0.25), 4)
    width = 2 * round(land.diameter * draw.uniform(0.03, 0.1), 4)
    radius = round(width * draw.uniform(0.1, 0.4), 4)
    opening = f"{draw.size(40, 110)} deg"
    shapes = [
        {"width": width},
        {"width": width, "root_radius": radius},
        {"width": width, "root_radius": width / 2},
        {"opening_angle": opening},
        {"opening_angle": opening, "root_radius": radius},
    ]
    position = position or land.middle
    tables["groove"].append({"position": position, "depth": depth} | draw.choice(shapes))
    return position


def add_keyway(draw, tables, land):
    """A keyway of the usual proportions. Returns a z within it."""
    keyway = {
        "position": land.middle,
        "length": round(land.diameter * draw.uniform(1.1, 1.5), 4),
        "width": round(land.diameter * draw.uniform(0.22, 0.3), 4),
        "depth": round(land.diameter * draw.uniform(0.1, 0.14), 4),
        "angle": f"{draw.size(0, 360)} deg",
        "ends": draw.choice(["round", "round", "open", "runout"]),
    }
    if draw.chance(0.25):
        keyway["root_radius"] = round(0.15 * keyway["depth"], 4)
    tables["keyway"].append(keyway)
    return round(land.middle + draw.uniform(-0.1, 0.1) * land.diameter, 4)


def add_hole(draw, tables, land):
    """A cross hole. Returns its z."""
    diameter = round(land.diameter * draw.uniform(0.1, 0.25), 4)
    hole = {"position": land.middle, "diameter": diameter, "angle": f"{draw.size(0, 180)} deg"}
    tables["hole"].append(hole)
    return land.middle


def add_sleeve(draw, tables, land):
    """A sleeve of steel or of another metal. Returns the z of a face."""
    half = round(land.diameter * draw.uniform(0.4, 0.9), 4)
    sleeve = {
        "position": land.middle,
        "length": 2 * half,
        "diameter": round(land.diameter * draw.uniform(1.15, 1.4), 4),
        "material": draw.choice([None, "stainless-steel", "titanium"]),
    }
    tables["sleeve"].append(sleeve | random_fit(draw, land))
    return land.middle + half


def wheel(draw, land, half_hub):
    """The outline of a hub, a web that may taper, and a rim that may overhang it."""
    radius = land.diameter / 2
    hub = radius * draw.uniform(1.4, 1.8)
    rim = radius * draw.uniform(3, 4.5)
    at_hub = half_hub * draw.uniform(0.3, 0.5)
    at_rim = at_hub * draw.choice([1, draw.uniform(0.6, 0.9)])
    half = [(radius, half_hub), (hub, half_hub), (hub, at_hub)]
    if draw.chance(0.7):
        half_rim = half_hub * draw.uniform(0.6, 1.2)
        half += [(0.85 * rim, at_rim), (0.85 * rim, half_rim), (rim, half_rim)]
    else:
        half += [(rim, at_rim)]
    points = half + [(r, -z) for r, z in reversed(half)]
    return [[round(r, 5), round(z, 4)] for r, z in points]


def add_disc(draw, tables, land):
    """A plain disc or a wheel, perhaps with a fillet or a keyway. Returns a z under its hub."""
    half_hub = round(land.diameter * draw.uniform(0.3, 0.7), 4)
    disc = {"position": land.middle} | random_fit(draw, land)
    is_integral = len(disc) == 1
    if draw.chance(0.6):
        disc["profile"] = wheel(draw, land, half_hub)
    else:
        disc |= {"diameter": round(land.diameter * draw.uniform(2, 4), 4), "width": 2 * half_hub}
    tables["disc"].append(disc)
    if is_integral and draw.chance(0.7):
        radius = round(land.diameter * draw.uniform(0.03, 0.15), 4)
        tables["fillet"].append({"position": land.middle + half_hub, "radius": radius})
        return round(land.middle + half_hub + radius, 4)
    if not is_integral and draw.chance(0.3):
        return draw.choice([add_keyway, add_groove])(draw, tables, land)
    return round(land.middle + draw.uniform(0.5, 1) * half_hub, 4)


def add_shoulder(draw, tables, before, after):
    """A fillet, a relief groove or a sharp corner. Returns the z at which a crack would start."""
    thin = min(before, after, key=lambda land: land.diameter)
    facing = 1 if thin is after else -1
    if draw.chance(0.7):
        radius = round(thin.diameter * draw.uniform(0.02, 0.2), 4)
        tables["fillet"].append({"position": after.start, "radius": radius})
        return round(after.start + facing * radius * draw.uniform(0.5, 1.3), 4)
    if draw.chance(0.5):
        half = round(thin.diameter * draw.uniform(0.03, 0.06), 4)
        position = after.start + facing * half
        relief = {"width": 2 * half, "depth": half / 2, "root_radius": half / 2}
        tables["groove"].append({"position": position} | relief)
        return position
    return after.start


def random_crack(draw, position, land):
    own_keys = [
        {},
        {"shape": "elliptical", "aspect": draw.size(0.4, 1)},
        {"shape": "circumferential"},
        {"slant": f"{draw.size(15, 45)} deg"},
    ]
    crack = {"position": position, "angle": f"{draw.size(0, 360)} deg"} | draw.choice(own_keys)
    reach = 0.5 * land.wall if crack.get("shape") == "circumferential" else land.diameter
    return crack | {"depth": round(reach * draw.uniform(0.15, 0.35), 4)}


def random_liquid(draw, tables, length):
    """Open water or a vessel, with the surface anywhere along the upper part of the rotor."""
    diameters = [part["diameter"] for part in tables["shaft"] + tables["sleeve"]]
    diameters += [disc.get("diameter") or 2 * max(disc["profile"])[0] for disc in tables["disc"]]
    return {
        "name": draw.choice(["water", "oil-vg46"]),
        "model": draw.choice(["viscous", "acoustic"]),
        "vessel_diameter": draw.choice([None, max(diameters) * draw.uniform(1.2, 2.5)]),
        "surface": draw.size(-0.1 * length, 0.6 * length),
        "floor": length + max(diameters) * draw.uniform(0.2, 1),
    }


def random_real_shaft(seed):
    """The tables of a rotor with something at each shoulder and on most lands. Most have a crack."""
    draw = Draw(f"real shaft {seed}")
    shaft = random_shaft(draw)
    ends = segment_ends(shaft)
    lands = [
        Land(start, end, part["diameter"], part["bore"])
        for start, end, part in zip([0.0, *ends], ends, shaft)
    ]
    tables = collections.defaultdict(list, shaft=shaft)
    hot_spots = []
    for before, after in itertools.pairwise(lands):
        thin = min(before, after, key=lambda land: land.diameter)
        hot_spots.append((add_shoulder(draw, tables, before, after), thin))
    for land in draw.sample(lands, 2):
        add = draw.choice([add_groove, add_keyway, add_hole, add_sleeve, add_disc, add_disc])
        hot_spots.append((add(draw, tables, land), land))
    if draw.chance(0.7):
        tables["crack"].append(random_crack(draw, *draw.choice(hot_spots)))
    if draw.chance(1 / 3):
        tables["fluid"] = random_liquid(draw, tables, ends[-1])
    tables["support"] = random_supports(draw, ends[-1])
    return dict(tables, material="steel", orientation="vertical", mesh={"quality": "coarse"})


def first_mode(result):
    return next(mode for mode in result.modes if mode.kind not in ("rigid", "acoustic"))


def outcome(tables, model, with_beam):
    """A line that starts with "refused" or "solved". Any other end raises."""
    started = time.process_time()
    try:
        case = fesolve.Case(**tables)
        result = fesolve.modal(case, modes=2, model=model)
        beam = fesolve.modal(case, modes=2, model="beam") if with_beam else None
    except fesolve.InputError as error:
        return f"refused: {error}"
    first = first_mode(result)
    assert not case.crack or -1e-4 < first.crack_shift < 1, first
    line = f"solved: {first.frequency_hz:.5g} Hz, {time.process_time() - started:.1f} s"
    if beam:
        difference = first_mode(beam).frequency_hz / first.frequency_hz - 1
        line += f", beam {100 * difference:+.2f} % with {len(beam.warnings)} warnings"
        assert abs(difference) < BEAM_TOLERANCE or beam.warnings, line
    return line


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, nargs="?", default=100)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--model", choices=("fourier", "solid", "beam"), default="fourier")
    parser.add_argument("--with-beam", action="store_true", help="compare the first frequency")
    parser.add_argument("--round", action="store_true", help="no keyways, holes or cracks")
    options = parser.parse_args()

    def trials():
        for seed in range(options.first_seed, options.first_seed + options.count):
            tables = random_real_shaft(seed)
            if options.round:
                tables = {name: table for name, table in tables.items() if name not in NOT_ROUND}
            yield seed, partial(outcome, tables, options.model, options.with_beam)

    tally = run_apart(trials())
    return 1 if tally["FAILED"] else 0


if __name__ == "__main__":
    sys.exit(main())
