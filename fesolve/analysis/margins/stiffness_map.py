"""The undamped critical speed map: the dry rotor on equal springs, over their stiffness.

At a forward critical speed the whirl has the spin's frequency, so s = iΩ, and

    (K + k Σ SᵀS) q = Ω² (M − iG) q

where S gives x and y at each support. Both sides are Hermitian.
"""

import numpy as np
from scipy import linalg

from fesolve.analysis.modal.shapes import Sampler
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.bearings import Bearing, bearings
from fesolve.geometry.inertia import rotor_body
from fesolve.models.beam.model import BeamModel
from fesolve.parts.support import Support
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.reduction.system import System
from fesolve.results.margins import MapBranch, SupportCurve
from fesolve.structure import ABOUT_X, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

BRANCHES = 4  # how many critical speeds are drawn
MODES = 16  # how many the reduction keeps
# The stiffnesses, in the rotor's mass times the square of its speed.
STIFFNESSES = np.geomspace(1e-2, 1e3, 26)
RIGID = 1e8  # in the same unit
# Without gyroscopic moments the two whirls of a pair are equal. This part of the mass is added to G,
# which tells them apart.
PARTING = 1e-5
CURVE_SPEEDS = np.linspace(0.2, 2.2, 11)  # in running speeds


class StiffnessMap:
    """A `case` as a round, dry rotor without seals, on equal springs for its bearings and pins.

    Args:
        case: The intact rotor. It must have such supports.
        speed: Its highest running speed in rad/s, which sets the range of stiffness.
    """

    def __init__(self, case: Case, speed: float) -> None:
        self._unit_stiffness = rotor_body(case).mass * speed**2
        on_springs = _on_springs(case, self._unit_stiffness, speed)
        self._system, at_supports = _reduce_for_any_stiffness(on_springs, sprung_places(case))
        self._unit_springs = at_supports.T @ at_supports  # Σ SᵀS
        self._sample = Sampler(self._system)
        self._inertia = self._system.mass - 1j * self._gyroscopic()

    def _gyroscopic(self) -> Array:
        """G, with a small skew part of the mass that parts the two whirls of each pair."""
        system = self._system
        assert system.fixed_axes is not None
        size = len(system.mass)
        sections = self._sample(np.eye(size), np.ones(size)).sections
        mass_from_y_to_x = sections[:, ALONG_X].T @ sections[:, ALONG_Y]
        return system.fixed_axes.gyroscopic + PARTING * (mass_from_y_to_x - mass_from_y_to_x.T)

    def critical_speeds(self, stiffness: float) -> Array:
        """The forward critical speeds in rad/s from the lowest, on springs of `stiffness` in N/m."""
        system = self._system
        on_unit_springs, _ = system.matrices()
        K = on_unit_springs + (stiffness - self._unit_stiffness) * self._unit_springs
        elastic = slice(system.rigid, None)
        mu, shapes = linalg.eigh(self._inertia[elastic, elastic], K[elastic, elastic])
        vectors = np.pad(shapes, ((system.rigid, 0), (0, 0)))
        sampled = self._sample(vectors, np.ones(len(mu)))
        is_bending = np.array(sampled.kinds()) == "bending"
        # A whirl that the gyroscopic moments keep above the spin has a negative μ = 1/Ω².
        is_critical = is_bending & sampled.is_forward() & (mu > 0)
        return np.sort(mu[is_critical] ** -0.5)

    def first_dry_critical(self) -> float | None:
        """The lowest critical speed on rigid supports, in rad/s. None if there is none."""
        return next(iter(self.critical_speeds(RIGID * self._unit_stiffness)), None)

    def branches(self) -> list[MapBranch]:
        """The lowest critical speeds, each over the whole range of stiffness."""
        stiffnesses = self._unit_stiffness * STIFFNESSES
        at_each = [self.critical_speeds(stiffness) for stiffness in stiffnesses]
        count = min(BRANCHES, *map(len, at_each))
        return [
            MapBranch(
                number=index + 1,
                stiffness_n_per_m=stiffnesses.tolist(),
                speed_rpm=[speeds[index] * RPM for speeds in at_each],
            )
            for index in range(count)
        ]


def _reduce_for_any_stiffness(case: Case, places: list[float]) -> tuple[System, Array]:
    """Reduce a rotor so that springs of any stiffness can be added at `places`, which are z in m.

    Returns:
        The system, and the rows that give x and y at each of the places from its coordinates.
    """
    structure = BeamModel(case).structure(modes=MODES)
    six_motions = structure.sections(np.array(places)).toarray().reshape(-1, 6, structure.size)
    lateral = six_motions[:, [ALONG_X, ALONG_Y]].reshape(-1, structure.size)
    supported = Supported(case, structure)
    # The basis holds the deflection under each spring's force, and that under the inertia of this
    # deflection. With both, it stays accurate while the springs become rigid.
    inertia_forces = structure.mass @ supported.solve(lateral.T)
    forces = np.hstack([lateral.T, inertia_forces])
    system = reduce(supported, MODES, loaded=False, spinning=True, forces=forces)
    return system, lateral @ system.basis


def sprung_places(case: Case) -> list[float]:
    """The z in m of the supports that the map replaces. There are none if the rotor can tilt freely."""
    grounded = [support for support in case.support if support.relative_to is None]
    places = sorted({support.position for support in grounded if support.kind != "clamped"})
    is_clamped = any(support.kind == "clamped" for support in grounded)
    return places if is_clamped or len(places) > 1 else []


def _on_springs(case: Case, stiffness: float, speed: float) -> Case:
    """The dry case on equal springs. Its bearings keep what they hold along z and in rotation."""
    supports = [support for support in case.support if support.kind == "clamped"]
    for z in sprung_places(case):
        supports.append(Support(position=z, kind="bearing", kxx=stiffness, kyy=stiffness))
    for bearing in _grounded_bearings(case):
        springs = bearing.coefficients(speed).stiffness.diagonal().tolist()
        axial_and_rotational = Support(
            position=bearing.position,
            kind="bearing",
            kzz=springs[ALONG_Z],
            tilt_stiffness=springs[ABOUT_X],
            torsional_stiffness=springs[ABOUT_Z],
        )
        supports.append(axial_and_rotational)
    left_out = {"seal": (), "keyway": (), "hole": (), "fluid": None}
    return case.model_copy(update={"support": tuple(supports)} | left_out)


def support_curves(case: Case, speed: float) -> list[SupportCurve]:
    """Each bearing's kxx and kyy round a running `speed` in rad/s, in series with its pedestal's."""
    speeds = speed * CURVE_SPEEDS
    curves = []
    for bearing in _grounded_bearings(case):
        springs = np.array([bearing.coefficients(each).stiffness.diagonal() for each in speeds])
        pedestal = case.support[bearing.index].pedestal
        for axis, key in ((ALONG_X, "kxx"), (ALONG_Y, "kyy")):
            is_positive = springs[:, axis] > 0
            stiffness = springs[is_positive, axis]
            if pedestal:
                stiffness = 1 / (1 / stiffness + 1 / getattr(pedestal, key))
            curve = SupportCurve(
                name=f"{bearing.station.place} {key}",
                stiffness_n_per_m=stiffness.tolist(),
                speed_rpm=(speeds[is_positive] * RPM).tolist(),
            )
            curves.append(curve)
    return curves


def _grounded_bearings(case: Case) -> list[Bearing]:
    """The bearings between the shaft and the ground: no seal, driven end or inner bearing."""
    return [
        bearing
        for bearing in bearings(case)
        if not (bearing.is_seal or bearing.is_driven_end) and bearing.station.relative_to is None
    ]
