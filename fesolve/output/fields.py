"""Displacement, stress, pressure and flow of a motion, as arrays on points."""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.modal.modes import Modes
from fesolve.arrays import Array
from fesolve.elements.liquid.wall import revolve
from fesolve.reduction.system import System
from fesolve.results import BoundaryLayer, Mode
from fesolve.structure import circles

AROUND = 24  # points round a revolved shape
THETA = 2 * np.pi * np.arange(AROUND) / AROUND


@dataclass(frozen=True, eq=False)
class Motion:
    """Re(q exp(iωt)) on a system's coordinates. A `mode` has no scale of its own.

    Its `shape` is the motion of sections along the shaft, weighted by their inertia.
    """

    name: str
    title: str
    system: System
    q: Array
    omega: float
    mode: Mode | None = None
    shape: Array | None = None

    @property
    def unknowns(self) -> Array:
        """The complex amplitudes of the structure's unknowns."""
        basis = self.system.basis
        return basis @ self.q.real + 1j * (basis @ self.q.imag)

    @property
    def pressures(self) -> Array | None:
        """Those of its cavity's unknowns in Pa, if the system has one."""
        known = self.system.pressure
        if known is None:
            return None
        return known.mean @ self.q + self.omega**2 * (known.flow @ self.q)


def mode_motions(modes: Modes, rows: list[Mode]) -> list[Motion]:
    """The modes in `rows`, each with a phase that does not depend on the mesh."""
    system, shapes, motions = modes.system, modes.shapes, []
    for row in rows:
        i = row.number - 1 - system.rigid
        q = np.eye(len(system.mass))[row.number - 1] + 0j
        if i >= 0:
            x, y, axial, _, _, twist = np.moveaxis(shapes.sections[..., i], 1, 0)
            # An odd direction, so that no usual crack angle moves square to it.
            signs = {"bending": 0.94 * x + 0.34 * y, "axial": axial, "torsion": twist}
            sign = (signs | {"disc": shapes.warping[:, i], "acoustic": shapes.sound[:, i]})[
                row.kind
            ]
            first = sign[np.argmax(np.abs(sign) >= 0.6 * np.abs(sign).max())]
            q = modes.vectors[:, i] * np.exp(-1j * np.angle(first))
        words = ", ".join(filter(None, [row.kind, row.plane and f"{row.plane} plane", row.whirl]))
        title = f"Mode {row.number}: {row.frequency_hz:.5g} Hz, {words}"
        motions.append(
            Motion(
                f"mode_{row.number:02d}",
                title,
                system,
                q,
                2 * np.pi * row.frequency_hz,
                row,
                shapes.sections[..., i] if i >= 0 else None,
            )
        )
    return motions


def largest_in_cycle(amplitudes: Array) -> Array:
    """The greatest norm that each row of Re(amplitudes exp(iωt)) reaches."""
    return np.sqrt(
        ((np.abs(amplitudes) ** 2).sum(axis=1) + np.abs((amplitudes**2).sum(axis=1))) / 2
    )


def _flows(system: System, q: Array, omega: float) -> list[Array] | None:
    """(a, b, c) in m/s of harmonic 1 along x, the same along y, and harmonic 0."""
    fluid, flow = system.case.fluid, system.liquid.flow if system.liquid else None
    if not (fluid and flow and system.drag and omega) or system.wall is None:
        return None
    walls = flow.split(1j * omega * (system.wall @ q))
    return [
        flow.harmonics[m].flow(1j * omega / fluid.nu, wall) for m, wall in zip((1, 1, 0), walls)
    ]


def flow_mesh(system: System) -> tuple[Array, Array]:
    """The flow's half-plane revolved into wedges."""
    assert system.liquid is not None
    flow, k = system.liquid.flow, np.arange(AROUND)[:, None, None]
    wedges = [flow.triangles * AROUND + (k + step) % AROUND for step in (0, 1)]
    return circles(flow.points, THETA), np.concatenate(wedges, axis=2).reshape(-1, 6)


def flow_velocity(motion: Motion) -> Array | None:
    """In m/s at the points of `flow_mesh`."""
    flows = _flows(motion.system, motion.q, motion.omega)
    if flows is None or motion.system.liquid is None:
        return None
    x, y, round_ = (abc[: len(motion.system.liquid.flow.points)] for abc in flows)
    return (
        revolve(x, 1, THETA) + revolve(y, 1, THETA, np.pi / 2) + revolve(round_, 0, THETA)
    ).reshape(-1, 3)


def boundary_layer(system: System, q: Array, omega: float) -> BoundaryLayer | None:
    """Beside the shaft, where a lateral motion `q` slides past the liquid."""
    flows = _flows(system, q, omega)
    if flows is None or system.liquid is None or system.case.fluid is None:
        return None
    r, z = system.liquid.flow.profile.T
    sliding = max((abc[-len(r) :, 1] for abc in flows[:2]), key=lambda b: abs(b[0]))
    if not sliding[0]:
        return None
    return BoundaryLayer(
        frequency_hz=omega / (2 * np.pi),
        position_m=z[0],
        thickness_m=np.sqrt(2 * system.case.fluid.nu / omega),
        distance_m=(r - r[0]).tolist(),
        in_phase=(sliding / sliding[0]).real.tolist(),
        quadrature=(sliding / sliding[0]).imag.tolist(),
    )
