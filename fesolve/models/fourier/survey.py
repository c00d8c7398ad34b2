"""How high in frequency and in harmonic the model must reach to hold all the modes that are wanted.

A plain beam is too stiff and lacks modes, so its n-th frequency bounds the rotor's from above. The
harmonics from 2 on are then tried in turn, on a coarse mesh. Each adds its modes below that bound,
which lowers the bound, until one has none and no higher one can have any.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.models.beam.model import BeamModel
from fesolve.models.fourier.body import Body
from fesolve.models.fourier.cavity import HarmonicLiquid
from fesolve.parts.settings import BeamSettings
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.structure import factorize_small

FEWEST_MODES = 2
MARGIN = 1.25  # on the frequency, for the coarse mesh and for what spin may lower
COARSE = 1.5  # multiplies the cells' sizes
TOLERANCE = 1e-3  # on an eigenvalue
MOST_MODES_OF_A_HARMONIC = 12
MOST_HARMONICS = 40
THIN_BORE = 0.6  # of the diameter; a thicker wall has its lowest oval mode at m = 2
# Water in a narrow gap can lower the frequencies of a thin wall by this factor.
MOST_LOWERED_BY_LIQUID = 4
ON_AN_EDGE = 1e-6  # of a triangle's height; a point so little outside it counts as within


@dataclass(frozen=True)
class Reach:
    """The highest frequency `omega` in rad/s, and the `highest_harmonic` with a mode below it."""

    omega: float
    highest_harmonic: int


def survey(case: Case, modes: int, up_to: float, has_cavity: bool) -> Reach:
    """Find the frequency and the harmonic up to which the model must reach.

    Args:
        case: The rotor.
        modes: How many of the lowest modes are wanted.
        up_to: All the modes below this are wanted too, in rad/s.
        has_cavity: Whether a meshed liquid adds its mass and its own modes.

    Raises:
        OutOfReach: If that takes more than MOST_HARMONICS.
    """
    # Only what shapes the intact rotor counts, so a sweep over cracks or loads surveys it once.
    ignored = ["crack", "unbalance", "sensor"]
    if not case.loads_change_stiffness:
        ignored += ["force", "moment"]
    emptied = dict.fromkeys(ignored, ())
    plain = {"name": "", "harmonic": None, "beam": BeamSettings(step_compliance=False)}
    intact = case.model_copy(update=emptied | plain)
    return _survey(intact, max(modes, FEWEST_MODES), up_to, has_cavity)


@functools.lru_cache(maxsize=8)
def _survey(case: Case, modes: int, up_to: float, has_cavity: bool) -> Reach:
    """Try the harmonics in turn. `top` is the bound in rad/s, which their modes lower."""
    frequencies = _beam_frequencies(case, modes)
    top = max(up_to, frequencies[-1])
    body = Body(case, top, COARSE)
    liquid = HarmonicLiquid(case, top, COARSE) if has_cavity else None
    # Each mode of a harmonic comes twice, as a cosine and as a sine.
    count = min(1 + modes // 2, MOST_MODES_OF_A_HARMONIC)
    highest = 1
    for harmonic in range(2, MOST_HARMONICS + 1):
        own = _frequencies(body, liquid, harmonic, count)
        if liquid and liquid.is_compressible:
            sound = _lowest(liquid.laplacian(harmonic), liquid.compressibility(harmonic).dot, count)
            own = np.concatenate([own, sound])
        lowest = own.min()
        if lowest < MARGIN * top:
            highest = harmonic
            frequencies = np.sort([*frequencies, *own, *own])[:modes]
            top = max(up_to, frequencies[-1])
        elif _oval_bound(case, harmonic, is_wet=has_cavity) > top:
            return Reach(top, highest)
    raise OutOfReach(
        f"the modes that are wanted have over {MOST_HARMONICS} waves round the rotor. Ask for "
        "fewer modes, or for a lower range."
    )


def _oval_bound(case: Case, harmonic: int, is_wet: bool) -> float:
    """A frequency in rad/s below all the modes of any thin wall, from this `harmonic` upwards.

    A disc's frequencies rise with m, but those of a tube that is held at its ends first fall. They
    stay above those of a ring cut from it, which do rise (Hoppe's formula):

        ω = √(E/12ρ) t/R² m (m² − 1)/√(m² + 1)
    """
    waves = harmonic * (harmonic**2 - 1) / math.sqrt(harmonic**2 + 1)
    bound = math.inf
    for ring in geometry.merged(geometry.shaft_rings(case)):
        assert ring.material is not None
        speed = math.sqrt(ring.material.youngs_modulus / (12 * ring.material.density))
        for inner, outer in zip(ring.inner, ring.outer):
            if inner > THIN_BORE * outer:
                bound = min(bound, speed * (outer - inner) / outer**2 * waves)
    return bound / MOST_LOWERED_BY_LIQUID if is_wet else bound


def _beam_frequencies(case: Case, count: int) -> Array:
    """The lowest ω of the dry rotor as a plain beam, in rad/s."""
    round_rotor = case.model_copy(update={"keyway": (), "hole": ()})
    structure = BeamModel(round_rotor).structure(cracked=False, modes=count)
    system = reduce(Supported(case, structure), count, loaded=False)
    elastic_modes = slice(system.rigid, system.rigid + system.converged)
    masses = system.mass.diagonal()[elastic_modes]  # each is 1/(ω² + σ), with σ the shift
    squares = 1 / masses - system.shift
    return np.sqrt(np.maximum(squares, system.shift))


def _frequencies(body: Body, liquid: HarmonicLiquid | None, harmonic: int, count: int) -> Array:
    """The lowest ω of one harmonic from 2 on, in rad/s, with the liquid's added mass."""
    regular = body.plane.regular_fields(harmonic)
    is_clamped = np.zeros(len(body.plane.nodes), dtype=bool)
    for z in body.clamps:
        is_clamped |= body.clamped_nodes(z)
    free = regular[:, regular.T @ np.repeat(is_clamped, 3) == 0]
    stiffness = free.T @ body.stiffness(harmonic) @ free
    mass = free.T @ body.mass(harmonic) @ free
    times_mass = mass.dot
    if liquid:
        coupling = free.T @ liquid.coupling(harmonic, body.plane, _on_body(liquid, body))
        solve_flow = factorize_small(liquid.laplacian(harmonic))

        def times_mass(u: Array) -> Array:
            return mass @ u + liquid.fluid.density * (coupling @ solve_flow(coupling.T @ u))

    return _lowest(stiffness, times_mass, count)


def _lowest(stiffness: Sparse, times_mass: Callable[[Array], Array], count: int) -> Array:
    """The lowest ω of (K − ω² M) x = 0, roughly."""
    shape = stiffness.shape
    squares = eigsh(
        stiffness,
        k=min(count, shape[0] - 2),
        M=LinearOperator(shape, times_mass, dtype=float),
        sigma=0.0,
        OPinv=LinearOperator(shape, factorize_small(stiffness), dtype=float),
        v0=np.random.default_rng(0).standard_normal(shape[0]),
        tol=TOLERANCE,
        return_eigenvectors=False,
    )
    return np.sqrt(np.sort(squares))


def _on_body(liquid: HarmonicLiquid, body: Body) -> Array:
    """Whether each point of the wet wall is the elastic body's, and not a rigid disc's."""
    _, reference = body.plane.locate(liquid.wall)
    # A point lies in its triangle if none of its three barycentric coordinates is negative.
    third_coordinate = 1 - reference.sum(axis=1)
    least_coordinate = np.minimum(reference.min(axis=1), third_coordinate)
    return least_coordinate > -ON_AN_EDGE
