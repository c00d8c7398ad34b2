"""The motions that a results folder shows: a static deflection, a response, and modes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesolve.analysis.modal.modes import Modes
from fesolve.arrays import Array
from fesolve.reduction.system import System
from fesolve.results import Mode
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z
from fesolve.structure.stress import NORMAL, SHEAR

# A bending mode's sign is read in this direction. It is an odd one, 20° from x, so that no usual
# angle of a crack makes a mode move square to it.
SIGN_DIRECTION = (0.94, 0.34)
# It is read at the first place that moves by this part of the most. The place that moves most
# would flip with the mesh, in a mode that has two such places of opposite sign.
LARGE_MOTION = 0.6


@dataclass(frozen=True, eq=False)
class Motion:
    """The motion Re(q exp(iωt)).

    Attributes:
        name: Its field's name in the ParaView files.
        title: Its picture's caption.
        system: The reduced rotor.
        q: The complex amplitudes of that system's coordinates.
        omega: ω, in rad/s.
        mode: Its row in the table, if it is a mode and so has no scale of its own.
        shape: A flexible mode's motion of sections along the shaft, weighted by their inertia.
    """

    name: str
    title: str
    system: System
    q: Array
    omega: float
    mode: Mode | None = None
    shape: Array | None = None

    @property
    def kind(self) -> str | None:
        """The kind of its mode, if it is one."""
        return self.mode.kind if self.mode else None

    @cached_property
    def unknowns(self) -> Array:
        """The complex amplitudes of the structure's unknowns."""
        basis = self.system.basis
        # In two parts, so that the large real basis is not copied into a complex one.
        return basis @ self.q.real + 1j * (basis @ self.q.imag)

    @property
    def pressures(self) -> Array | None:
        """The complex amplitudes in Pa of the cavity's pressures, or None without a cavity."""
        known = self.system.pressure
        if known is None:
            return None
        return known.mean @ self.q + self.omega**2 * (known.flow @ self.q)


def mode_motions(modes: Modes, rows: list[Mode]) -> list[Motion]:
    """The modes in `rows`, each with a phase that does not depend on the mesh."""
    system = modes.system
    motions = []
    for row in rows:
        if row.number <= system.rigid:
            # The system's first coordinates are its rigid motions.
            q = np.zeros(len(system.mass), dtype=complex)
            q[row.number - 1] = 1
            shape = None
        else:
            column = row.number - 1 - system.rigid
            q = modes.vectors[:, column] * np.exp(-1j * _phase(modes, column, row.kind))
            shape = modes.shapes.sections[..., column]
        name = f"mode_{row.number:02d}"
        motions.append(Motion(name, row.title, system, q, math.tau * row.frequency_hz, row, shape))
    return motions


def _phase(modes: Modes, column: int, kind: str) -> float:
    """The phase in rad of the motion that makes a mode its kind, where that first grows large."""
    sections = modes.shapes.sections[..., column]
    telling = {
        "bending": sections[:, [ALONG_X, ALONG_Y]] @ SIGN_DIRECTION,
        "axial": sections[:, ALONG_Z],
        "torsion": sections[:, ABOUT_Z],
        "disc": modes.shapes.warping[:, column],
        "acoustic": modes.shapes.sound[:, column],
    }[kind]
    sizes = np.abs(telling)
    first_large = np.argmax(sizes >= LARGE_MOTION * sizes.max())
    return float(np.angle(telling[first_large]))


def largest_in_cycle(amplitudes: Array) -> Array:
    """For each row a, the greatest norm of Re(a exp(iωt)), which is √((|a|² + |a·a|) / 2)."""
    squared_norms = np.einsum("ij,ij->i", amplitudes, amplitudes.conj()).real
    self_products = np.einsum("ij,ij->i", amplitudes, amplitudes)
    return np.sqrt((squared_norms + np.abs(self_products)) / 2)


def largest_von_mises(stress: Array) -> Array:
    """The greatest von Mises stress of a cycle, from the complex components (points, 6)."""
    normal = stress[:, NORMAL] - stress[:, NORMAL].mean(axis=1, keepdims=True)
    # The deviator, scaled so that its norm is the von Mises stress.
    deviator = np.hstack([math.sqrt(3 / 2) * normal, math.sqrt(3) * stress[:, SHEAR]])
    return largest_in_cycle(deviator)
