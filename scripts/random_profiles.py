"""Seeded random rotors of the kinds that try a beam, for beam_trials.py.

Each kind draws its shape in units of a shaft's diameter D, which is then from 10 to 120 mm.
"""

import itertools
import math

import numpy as np

import fesolve

METALS = ("steel", "steel", "steel", "aluminium", "titanium", "stainless-steel")
CRACKED_SHARE = 0.15
CRACK_DEPTHS = (0.15, 0.3, 0.45)  # in diameters; few, since `fourier` solves each depth once


class Draft:
    """A rotor that is being drawn. Its methods take lengths in diameters D."""

    def __init__(self, random):
        self.random = random
        self.diameter = self.log_uniform(0.01, 0.12)
        self.shaft = []
        self.discs = []
        self.supports = []

    def uniform(self, low, high):
        """A number between two."""
        return float(self.random.uniform(low, high))

    def log_uniform(self, low, high):
        """A number whose logarithm is uniform."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def chance(self, probability):
        """True so often."""
        return self.random.random() < probability

    def metres(self, diameters):
        """To a hundredth of a millimetre, as on a drawing."""
        return round(diameters * self.diameter, 5)

    @property
    def length(self):
        """That of the shaft so far, in m."""
        return round(sum(segment["length"] for segment in self.shaft), 9)

    def add(self, length, diameter=1.0, material=None, **sizes):
        """Add a segment. The `sizes` are its bore, end_diameter and end_bore."""
        sizes |= {"length": length, "diameter": diameter}
        segment = {key: self.metres(size) for key, size in sizes.items()}
        self.shaft.append(segment | ({"material": material} if material else {}))

    def add_disc(self, diameter, width, **keys):
        """Add a solid disc on a plain length of shaft that is as long as the disc is wide."""
        half = self.metres(width / 2)
        self.shaft.append({"length": 2 * half, "diameter": self.metres(1)})
        disc = {"position": self.length - half, "diameter": self.metres(diameter)}
        self.discs.append(disc | {"width": 2 * half} | keys)

    def support(self, z, kind):
        """Add a support. A bearing is 10 to 10 000 times as stiff as a steel span."""
        support = {"position": round(z, 5), "kind": kind}
        if kind == "bearing":
            span_stiffness = 48 * 210e9 * math.pi * self.diameter**4 / 64 / self.length**3
            stiffness = span_stiffness * self.log_uniform(10, 1e4)
            support |= {"kxx": stiffness, "kyy": stiffness * (1.5 if self.chance(0.3) else 1)}
        self.supports.append(support)

    def support_somehow(self):
        """Leave it free, clamp it, or put it on two pins or bearings, at its ends or within them."""
        layout = self.random.choice(
            ["free", "clamped", "ends", "inboard"], p=[0.1, 0.2, 0.35, 0.35]
        )
        kind = str(self.random.choice(["pinned", "bearing"]))
        if layout == "clamped":
            self.support(0, "clamped")
            if self.chance(0.4):
                self.support(self.length, str(self.random.choice(["pinned", "clamped"])))
        elif layout == "ends":
            self.support(0, kind)
            self.support(self.length, kind)
        elif layout == "inboard":
            self.support(self.uniform(0.02, 0.2) * self.length, kind)
            self.support(self.uniform(0.7, 0.98) * self.length, kind)


def slender(draft):
    """A shaft 20 to 60 D long, with small shoulders and up to three discs, solid or rigid."""
    spans = draft.random.dirichlet([4.0] * 4) * draft.uniform(20, 60)
    for index, span in enumerate(spans):
        draft.add(span, draft.uniform(0.75, 1.35) if draft.chance(0.4) else 1.0)
        if index < 3 and draft.chance(0.5):
            diameter = draft.uniform(2, 6)
            width = diameter * draft.uniform(0.12, 0.4)
            draft.add_disc(diameter, width, rigid=draft.chance(0.25))


def drum(draft):
    """A tube between two end plates, on journals."""
    diameter = draft.uniform(2.5, 7)
    plate = draft.log_uniform(0.15, 1.2)
    draft.add(draft.uniform(3, 12))
    draft.add(plate, diameter)
    draft.add(diameter * draft.uniform(1.5, 6), diameter, bore=diameter * draft.uniform(0.6, 0.94))
    draft.add(plate, diameter)
    draft.add(draft.uniform(3, 12))


def roll(draft):
    """A thick solid body on thin journals, sometimes chamfered."""
    diameter = draft.log_uniform(2, 15)
    chamfer = draft.log_uniform(0.1, 2) if draft.chance(0.4) else 0
    draft.add(draft.uniform(2, 10))
    if chamfer:
        draft.add(chamfer, 1, end_diameter=diameter)
    draft.add(diameter * draft.uniform(2, 9), diameter)
    if chamfer:
        draft.add(chamfer, diameter, end_diameter=1)
    draft.add(draft.uniform(2, 10))


def hub(draft):
    """A wheel whose hub rises in steps to a web, perhaps of another metal."""
    material = str(draft.random.choice(METALS)) if draft.chance(0.4) else None
    diameters = np.cumprod([draft.uniform(1.15, 2) for _ in range(3)])
    widths = [draft.log_uniform(0.2, 2) for _ in range(3)]
    draft.add(draft.uniform(5, 20))
    for index in (0, 1, 2, 1, 0)[: draft.random.integers(3, 6)]:
        draft.add(widths[index], float(diameters[index]), material)
    draft.add(draft.uniform(5, 20))


def flange(draft):
    """A thin wide plate at the end or along the shaft, written as a disc or as a segment."""
    diameter = draft.uniform(3, 12)
    width = diameter * draft.log_uniform(0.015, 0.15)
    draft.add(draft.uniform(8, 30))
    if draft.chance(0.5):
        draft.add_disc(diameter, width)
    else:
        draft.add(width, diameter)
    if draft.chance(0.5):
        draft.add(draft.uniform(3, 20))


def cone(draft):
    """Cones from steep to gentle between plain lengths, and sometimes a V groove."""
    diameters = [1.0, *(draft.log_uniform(0.8, 3.5) for _ in range(2))]
    for first, second in itertools.pairwise(diameters):
        draft.add(draft.uniform(4, 15), first)
        draft.add(draft.log_uniform(0.1, 15), first, end_diameter=second)
    last = diameters[-1]
    draft.add(draft.uniform(4, 15), last)
    if draft.chance(0.5):
        root = last * draft.uniform(0.6, 0.9)
        flank = (last - root) * draft.uniform(0.2, 1)
        draft.add(flank, last, end_diameter=root)
        draft.add(flank, root, end_diameter=last)
        draft.add(draft.uniform(3, 10), last)


def tube(draft):
    """A tube, thick or thin, sometimes with solid stubs or a change of bore."""
    bore = draft.uniform(0.4, 0.96)
    stub = draft.uniform(0.4, 0.8) if draft.chance(0.4) else 0
    if stub:
        draft.add(draft.uniform(1, 4), stub)
        draft.add(draft.uniform(0.2, 1))
    draft.add(draft.uniform(6, 40), bore=bore)
    if draft.chance(0.4):
        draft.add(draft.uniform(4, 15), bore=bore * draft.uniform(0.5, 0.95))
    if stub:
        draft.add(draft.uniform(0.2, 1))
        draft.add(draft.uniform(1, 4), stub)


def line_shaft(draft):
    """Many spans on pins or bearings, with couplings in some of them."""
    span = draft.uniform(15, 45)
    places = [0.0]
    for _ in range(draft.random.integers(4, 16)):
        length = span * draft.uniform(0.85, 1.15)
        if draft.chance(0.2):
            draft.add(0.2 * length)
            draft.add(2, 1.8)
            length *= 0.8
        draft.add(length)
        places.append(draft.length)
    for z in places:
        draft.support(z, "pinned")


def soft_disc(draft):
    """A disc of plastic or rubber on a metal shaft."""
    material = {
        "youngs_modulus": draft.log_uniform(2e8, 2e10),
        "poisson_ratio": draft.uniform(0.3, 0.45),
        "density": draft.uniform(900, 2200),
    }
    draft.add(draft.uniform(6, 25))
    draft.add_disc(draft.uniform(2, 6), draft.uniform(0.8, 5), material=material)
    draft.add(draft.uniform(3, 25))


KINDS = {
    "slender": slender,
    "drum": drum,
    "roll": roll,
    "hub": hub,
    "flange": flange,
    "cone": cone,
    "tube": tube,
    "line shaft": line_shaft,
    "soft disc": soft_disc,
}
# Slender shafts come up four times in each round, and every other kind once.
ROUND = [*KINDS, "slender", "slender", "slender"]


def random_crack(draft):
    """A crack in the middle part of the longest segment, if that is a cylinder with a thick wall."""
    lengths = [segment["length"] for segment in draft.shaft]
    index = int(np.argmax(lengths))
    segment = draft.shaft[index]
    if "end_diameter" in segment or segment.get("bore", 0) > 0.6 * segment["diameter"]:
        return []
    position = sum(lengths[:index]) + draft.uniform(0.25, 0.75) * lengths[index]
    depth = float(draft.random.choice(CRACK_DEPTHS)) * segment["diameter"]
    return [{"position": round(position, 5), "depth": round(depth, 9)}]


def random_case(seed, number):
    """The name of a kind, and a rotor of that kind, which depends only on `seed` and `number`."""
    kind = ROUND[number % len(ROUND)]
    draft = Draft(np.random.default_rng([seed, number]))
    KINDS[kind](draft)
    if not draft.supports:
        draft.support_somehow()
    case = fesolve.Case(
        orientation="vertical",
        material=str(draft.random.choice(METALS)),
        shaft=draft.shaft,
        disc=draft.discs,
        support=draft.supports,
        crack=random_crack(draft) if draft.chance(CRACKED_SHARE) else [],
    )
    return kind, case
