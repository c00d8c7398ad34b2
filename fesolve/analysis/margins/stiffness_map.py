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
from fesolve.elements.bearings import bearings
from fesolve.geometry.inertia import rotor_body
from fesolve.models.beam.model import BeamModel
from fesolve.parts.support import Support
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.results.margins import MapBranch, SupportCurve
from fesolve.structure import ABOUT_X, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

BRANCHES = 4
MODES = 16
# The stiffnesses, in the rotor's mass times the square of its speed.
STIFFNESSES = np.geomspace(1e-2, 1e3, 26)
RIGID = 1e8  # in the same unit
# Without gyroscopic moments the two whirls are equal, so so much is added to part them.
PARTING = 1e-5
CURVE_SPEEDS = np.linspace(0.2, 2.2, 11)  # in running speeds


class StiffnessMap:
    """A `case` as a round, dry rotor without seals, on equal springs for its bearings and pins.

    Args:
        case: The intact rotor. It must have such supports.
        speed: Its highest running speed in rad/s, which sets the range of stiffness.
    """

    def __init__(self, case: Case, speed: float) -> None:
        self._unit = rotor_body(case).mass * speed**2
        on_springs = _on_springs(case, self._unit, speed)
        structure = BeamModel(on_springs).structure(modes=MODES)
        rows = structure.sections(np.array(sprung_places(case))).toarray()
        lateral = rows.reshape(-1, 6, structure.size)[:, :ALONG_Z].reshape(-1, structure.size)
        supported = Supported(on_springs, structure)
        # The second shape of each force's series in ω² lets the springs become rigid.
        inertial = structure.mass @ supported.solve(lateral.T)
        forces = np.hstack([lateral.T, inertial])
        system = reduce(supported, MODES, loaded=False, spinning=True, forces=forces)
        assert system.fixed_axes is not None

        self._system = system
        self._sample = Sampler(system)
        self._springs = (lateral @ system.basis).T @ (lateral @ system.basis)
        size = len(system.mass)
        sections = self._sample(np.eye(size), np.ones(size)).sections
        across = sections[:, ALONG_X].T @ sections[:, ALONG_Y]
        gyroscopic = system.fixed_axes.gyroscopic + PARTING * (across - across.T)
        self._inertia = system.mass - 1j * gyroscopic

    def critical_speeds(self, stiffness: float) -> Array:
        """The forward critical speeds in rad/s from the lowest, on springs of `stiffness` in N/m."""
        system = self._system
        K = system.matrices()[0] + (stiffness - self._unit) * self._springs
        elastic = slice(system.rigid, None)
        mu, shapes = linalg.eigh(self._inertia[elastic, elastic], K[elastic, elastic])
        vectors = np.pad(shapes, ((system.rigid, 0), (0, 0)))
        sampled = self._sample(vectors, np.ones(len(mu)))
        is_bending = np.array(sampled.kinds()) == "bending"
        # A whirl that the gyroscopic moments keep above the spin has a negative μ = 1/Ω².
        return np.sort(mu[is_bending & sampled.is_forward() & (mu > 0)] ** -0.5)

    def first_dry_critical(self) -> float | None:
        """The lowest in rad/s on rigid supports."""
        return next(iter(self.critical_speeds(RIGID * self._unit)), None)

    def branches(self) -> list[MapBranch]:
        """The lowest few over the range of stiffness."""
        stiffnesses = self._unit * STIFFNESSES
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
    for bearing in bearings(case):
        if not (bearing.is_seal or bearing.is_driven_end) and bearing.station.relative_to is None:
            springs = bearing.coefficients(speed).stiffness.diagonal().tolist()
            others = Support(
                position=bearing.position,
                kind="bearing",
                kzz=springs[ALONG_Z],
                tilt_stiffness=springs[ABOUT_X],
                torsional_stiffness=springs[ABOUT_Z],
            )
            supports.append(others)
    left_out = {"seal": (), "keyway": (), "hole": (), "fluid": None}
    return case.model_copy(update={"support": tuple(supports)} | left_out)


def support_curves(case: Case, speed: float) -> list[SupportCurve]:
    """Each bearing's direct stiffnesses over speed, in series with those of its pedestal."""
    speeds = speed * CURVE_SPEEDS
    curves = []
    for bearing in bearings(case):
        if bearing.is_seal or bearing.is_driven_end or bearing.station.relative_to is not None:
            continue
        springs = np.array([bearing.coefficients(at).stiffness.diagonal() for at in speeds])
        pedestal = case.support[bearing.index].pedestal
        for axis, key in ((ALONG_X, "kxx"), (ALONG_Y, "kyy")):
            own = springs[springs[:, axis] > 0, axis]
            in_series = 1 / (1 / own + 1 / getattr(pedestal, key)) if pedestal else own
            curve = SupportCurve(
                name=f"{bearing.station.place} {key}",
                stiffness_n_per_m=in_series.tolist(),
                speed_rpm=(speeds[springs[:, axis] > 0] * RPM).tolist(),
            )
            curves.append(curve)
    return curves
