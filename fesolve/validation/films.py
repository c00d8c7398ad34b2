"""Journal bearings, seals and pedestals against published tables and measurements."""

import math
from typing import Any, NamedTuple

import numpy as np

import fesolve
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.films.journal import JournalFilm
from fesolve.parts.journal import Journal
from fesolve.validation.rows import Rows, Source, hz, rod

# A row is the Sommerfeld number S, the eccentricity ratio ε, and then the COLUMNS: the stiffness K
# and the damping C as pure numbers, with x along the load. Cyx equals Cxy.
COLUMNS = ("Kxx", "Kxy", "Kyx", "Kyy", "Cxx", "Cxy", "Cyy")
# By name, L/D and preload. Calculated by J. W. Lund and K. K. Thomsen (1978) for two pads of 160°,
# as the tests of ROSS (Petrobras, Apache-2.0) quote them.
LUND_THOMSEN = {
    ("two grooves", 0.5, 0.0): [
        (1.656, 0.244, 1.69, 5.06, -2.20, 1.95, 9.93, 2.15, 4.80),
        (0.917, 0.372, 2.12, 4.01, -1.30, 1.85, 7.70, 2.06, 3.23),
        (0.580, 0.477, 2.67, 3.70, -0.78, 1.75, 6.96, 1.94, 2.40),
        (0.379, 0.570, 3.33, 3.64, -0.43, 1.68, 6.76, 1.87, 1.89),
        (0.244, 0.655, 4.21, 3.74, -0.13, 1.64, 6.87, 1.82, 1.54),
    ],
    ("two grooves", 1.0, 0.0): [
        (0.991, 0.150, 1.56, 7.29, -2.16, 1.52, 14.66, 1.58, 4.49),
        (0.635, 0.224, 1.62, 5.33, -1.57, 1.56, 10.80, 1.70, 3.41),
        (0.235, 0.460, 2.19, 3.57, -0.80, 1.55, 7.36, 1.89, 2.19),
        (0.159, 0.559, 2.73, 3.36, -0.48, 1.48, 6.94, 1.78, 1.74),
        (0.108, 0.650, 3.45, 3.34, -0.23, 1.44, 6.89, 1.72, 1.43),
    ],
    ("elliptical", 1.0, 0.5): [
        (0.211, 0.260, 6.65, 4.36, -3.21, 0.86, 13.09, -2.23, 3.70),
        (0.161, 0.304, 5.63, 3.84, -2.32, 1.01, 10.75, -1.02, 3.07),
        (0.120, 0.350, 4.99, 3.54, -1.52, 1.14, 9.04, -0.01, 2.49),
        (0.097, 0.381, 4.82, 3.46, -1.01, 1.21, 8.26, 0.56, 2.10),
    ],
}
ECCENTRICITY_TOLERANCE = 0.01
MATRIX_TOLERANCE = 0.05  # of a coefficient, as a part of the largest of its matrix
# By L/D, for a bore without a groove, from a separate program with 240 × 40 finite differences.
PLAIN_BORE = [
    (1.0, (0.2604, 0.4, 1.589, 3.430, -1.803, 2.060, 6.494, 2.120, 4.575)),
    (1.0, (0.0448, 0.8, 5.248, 3.939, 0.463, 1.918, 7.033, 2.138, 1.599)),
    (0.5, (0.3202, 0.6, 3.316, 3.713, -0.407, 2.042, 6.378, 2.142, 2.401)),
]

# Measured by Kanki and Kawakami (IMechE 1984), as Troy Snyder's bulk_flow (MIT) transcribes them.
# The inlet's loss and swirl are Snyder's assumptions.
BOTH_SEALS = {"diameter": 0.2, "clearance": 5e-4, "pressure_drop": 9.8e5, "inlet_swirl": 0.2}
SEALS = {
    "long": {"length": 0.2, "density": 996.8914, "dynamic_viscosity": 8.779876e-4},
    "short": {"length": 0.04, "density": 995.5, "dynamic_viscosity": 7.888e-4, "inlet_loss": 0.6},
}
LEAKAGES = {"long": 4.634, "short": 9.047}  # l/s
# Each matrix with its letter, its unit, and the size of that unit in SI.
SEAL_MATRICES = {
    "stiffness": ("k", "MN/m", 1e6),
    "damping": ("c", "kN s/m", 1e3),
    "mass": ("m", "kg", 1),
}
# By seal and matrix, the coefficients xx, xy, yx and yy in those units.
MEASURED_SEALS = {
    ("long", "stiffness"): (3.30, 11.3, -10.3, 3.89),
    ("long", "damping"): (147.0, 52.9, -57.7, 147.0),
    ("long", "mass"): (229, 16, 32, 214),
    ("short", "stiffness"): (3.96, 0.664, -0.337, 4.01),
    ("short", "damping"): (24.82, 12.3, -10.88, 24.46),
}
SEAL_TOLERANCE = 0.3
# Why bulk flow misses some coefficients by more than that.
_UNEQUAL_STIFFNESS = "A centred seal has kxx = kyy, and the two measured values are 18 % apart."
_LOW_MASS = (
    "Even an inviscid film with open ends has ρπR³L/c (1 − tanh(L/D)/(L/D)) = "
    "299 kg, and the leaking flow adds to that. Why less was measured is not known."
)
_CROSS_MASS = "A centred seal has mxy = −myx, as these have not. None is fitted."
_CROSS_STIFFNESS = (
    "A centred seal has kxy = −kyx, and the two measured sizes differ by a factor of 2."
)
_HIGH_DAMPING = "Bulk flow gives half the measured damping. The cause is not known."
_CROSS_DAMPING = (
    "In bulk flow this is about the mass times the speed. The measured value "
    "would need 55 kg, where the gap's liquid acts as under 4 kg."
)
SEAL_MISSES = {
    ("long", "kxx"): _UNEQUAL_STIFFNESS,
    ("long", "mxx"): _LOW_MASS,
    ("long", "myy"): _LOW_MASS,
    ("long", "mxy"): _CROSS_MASS,
    ("long", "myx"): _CROSS_MASS,
    ("short", "kxy"): _CROSS_STIFFNESS,
    ("short", "cxx"): _HIGH_DAMPING,
    ("short", "cyy"): _HIGH_DAMPING,
    ("short", "cxy"): _CROSS_DAMPING,
    ("short", "cyx"): _CROSS_DAMPING,
}

# Measured by I. F. Santos (DTU, course 41514, 2017), in Hz. His rotor is in `dtu_rotor`.
DTU_HORIZONTAL = [13.0, 33.6, 43.0]
DTU_VERTICAL = [14.9, 46.0]
DTU_MODULUS = 200e9
# Each pedestal stands on two leaves of 75 × 28.5 × 1 mm. These are 2 EA/l and 2 · 12 EI/l³, in N/m.
LEAVES_DOWNWARDS = 2 * DTU_MODULUS * 0.0285 * 0.001 / 0.075
LEAVES_SIDEWAYS = 2 * DTU_MODULUS * 0.0285 * (0.001 / 0.075) ** 3
DTU_MISS = (
    "Only the leaf springs separate this mode from the first vertical one: by 6 % here, and by "
    "13 % as measured. "
    "Leaves half as stiff would close that, but put the next two modes a quarter too low. So "
    "something that the source does not describe gives way sideways at this frequency, such as the "
    "base, or the reading is off."
)


class _Entry(NamedTuple):
    """One of our values beside Lund and Thomsen's, and the difference that is `allowed`."""

    name: str
    sommerfeld: float
    theirs: float
    ours: float
    allowed: float

    @property
    def miss(self) -> float:
        """The difference, as a part of that which is allowed."""
        return abs(self.ours - self.theirs) / self.allowed


def dimensionless(slenderness: float, sommerfeld: float, **bore: Any) -> tuple[float, Array]:
    """Solve a journal bearing's film, and give its results as the tables do.

    Args:
        slenderness: L/D, its width over its diameter.
        sommerfeld: Its Sommerfeld number S.
        bore: More keys of a `Journal`, such as `pads` and `preload`.

    Returns:
        The eccentricity ratio ε, and the COLUMNS. These are K = k c/W and C = d c Ω/W, from the
        stiffness k, the damping d, the clearance c, the load W and the speed Ω.
    """
    # Any sizes give the same numbers.
    diameter = 0.1
    clearance = 1e-4
    speed = 300.0
    sizes = {"width": slenderness * diameter, "clearance": clearance, "dynamic_viscosity": 0.02}
    film = JournalFilm(Journal(position=0, kind="journal", **sizes, **bore), diameter)
    load = film.sommerfeld(1.0, speed) / sommerfeld  # S is inversely proportional to the load
    running = film.running(np.array([load, 0.0]), speed)
    damping = speed * running.damping[np.triu_indices(2)]  # xx, xy and yy
    coefficients = np.append(running.stiffness, damping) * clearance / load
    return math.hypot(*running.position) / clearance, coefficients


def lund_thomsen() -> Rows:
    """Of each bearing's rows, the eccentricity, the stiffness and the damping that are farthest off."""
    source = Source("published", "Lund & Thomsen 1978")
    for (bearing, slenderness, preload), table in LUND_THOMSEN.items():
        eccentricities = []
        stiffnesses = []
        dampings = []
        for S, eccentricity, *theirs in table:
            own_eccentricity, ours = dimensionless(slenderness, S, pads=2, preload=preload)
            entry = _Entry("ε", S, eccentricity, own_eccentricity, ECCENTRICITY_TOLERANCE)
            eccentricities.append(entry)
            stiffnesses += _matrix_entries("K", S, theirs, ours)
            dampings += _matrix_entries("C", S, theirs, ours)

        for entries in (eccentricities, stiffnesses, dampings):
            worst = max(entries, key=lambda entry: entry.miss)
            where = f"{bearing}, L/D {slenderness:g}: {worst.name} at S {worst.sommerfeld:g}"
            tolerance = worst.allowed / abs(worst.theirs)
            yield source.row(f"{where}, the worst", worst.theirs, worst.ours, tolerance)


def _matrix_entries(letter: str, S: float, theirs: list[float], ours: Array) -> list[_Entry]:
    """Those of a row's COLUMNS that belong to the matrix "K" or "C"."""
    columns = [column for column, name in enumerate(COLUMNS) if name.startswith(letter)]
    allowed = MATRIX_TOLERANCE * max(abs(theirs[column]) for column in columns)
    return [_Entry(COLUMNS[column], S, theirs[column], ours[column], allowed) for column in columns]


def plain_bore() -> Rows:
    """The eccentricity, and the coefficient that is farthest off."""
    source = Source("separate program", "Plain journal bearing")
    for slenderness, (sommerfeld, eccentricity, *theirs) in PLAIN_BORE:
        own_eccentricity, ours = dimensionless(slenderness, sommerfeld)
        worst = np.abs(ours / theirs - 1).argmax()
        where = f"L/D {slenderness:g}, S {sommerfeld:g}"
        yield source.row(f"{where}: ε", eccentricity, own_eccentricity, 0.02)
        yield source.row(f"{where}: {COLUMNS[worst]}, the worst", theirs[worst], ours[worst], 0.02)


def kanki_kawakami() -> Rows:
    """Two water seals at 2000 rpm, coefficient by coefficient. No constant is fitted to them."""
    source = Source("measured", "Kanki & Kawakami 1984")
    tables = [BOTH_SEALS | own | {"position": 0.2} for own in SEALS.values()]
    seals = dict(zip(SEALS, fesolve.bearings(rod(seal=tables), speed="2000 rpm").seals))
    for name, seal in seals.items():
        litres = 1e3 * (seal.leakage_m3_per_s or 0.0)
        yield source.row(f"{name} seal: leakage, l/s", LEAKAGES[name], litres, 0.15)
    for (name, matrix), measured in MEASURED_SEALS.items():
        letter, unit, size = SEAL_MATRICES[matrix]
        ours = np.ravel(getattr(seals[name], matrix)) / size
        for axes, theirs, own in zip(("xx", "xy", "yx", "yy"), measured, ours):
            coefficient = letter + axes
            note = SEAL_MISSES.get((name, coefficient))
            tolerance = None if note else SEAL_TOLERANCE
            yield source.row(f"{name} seal: {coefficient}, {unit}", theirs, own, tolerance, note)


def dtu_rotor() -> Case:
    """A thin shaft with two discs, on pedestals that each stand on two leaf springs. x is down."""
    pedestal = {"mass": 0.40698, "kxx": LEAVES_DOWNWARDS, "kyy": LEAVES_SIDEWAYS}
    bearing = {"kind": "bearing", "kxx": 1e10, "kyy": 1e10, "pedestal": pedestal}
    aluminium = {"name": "aluminium", "density": 2770}
    disc = {"diameter": 0.12, "width": 0.011, "material": aluminium, "rigid": True}
    return fesolve.Case(
        material={"youngs_modulus": DTU_MODULUS, "poisson_ratio": 0.3, "density": 7800},
        shaft=[{"length": 0.435, "diameter": 0.005}],
        disc=[disc | {"position": z} for z in (0.14, 0.345)],
        support=[bearing | {"position": z} for z in (0, 0.435)],
    )


def dtu() -> Rows:
    """The rotor as its source describes it, with nothing fitted."""
    source = Source("measured", "Santos 2017, rotor on pedestals")
    case = dtu_rotor()
    both = hz(fesolve.modal(case, model="beam", modes=7))
    # On pedestals that are as stiff sideways as downwards, each vertical mode comes twice.
    upright = {f"support.{index}.pedestal.kyy": LEAVES_DOWNWARDS for index in (0, 1)}
    vertical = hz(fesolve.modal(case.with_values(upright), model="beam", modes=5))[::2]
    horizontal = [own for own in both if not np.isclose(own, vertical, rtol=1e-5).any()]
    first, *higher = horizontal
    yield source.row("horizontal mode 1, Hz", DTU_HORIZONTAL[0], first, None, DTU_MISS)
    yield from source.rows("horizontal mode {}, Hz", DTU_HORIZONTAL[1:], higher, 0.05, (2, 3))
    yield from source.rows("vertical mode {}, Hz", DTU_VERTICAL, vertical, 0.05)


QUICK = [lund_thomsen, plain_bore, kanki_kawakami, dtu]
