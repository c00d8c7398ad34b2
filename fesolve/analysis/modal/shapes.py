"""Mode shapes on samples of the rotor that all models share, for naming and matching them."""

import functools
from dataclasses import dataclass

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry.inertia import disc_body, rotor_body
from fesolve.reduction.system import System
from fesolve.structure import carried_by_sections, inertia_block

STATIONS, ANGLES = 48, 12


@dataclass(frozen=True, eq=False)
class Shapes:
    """Motions weighted by the root of their inertia, so that squares are kinetic energy.

    `sections` is (stations, 6, modes). `warping` is what plane sections leave out, and `sound` the
    liquid's pressure; a model without them has no rows there. `reach` is each mode's largest
    displacement of the axis.
    """

    sections: Array
    warping: Array
    sound: Array
    reach: Array

    def energy(self, motions: list[int]) -> Array:
        return (np.abs(self.sections[:, motions]) ** 2).sum(axis=(0, 1))

    def kinds(self) -> list[str]:
        energies = {
            "bending": self.energy([0, 1, 3, 4]),
            "axial": self.energy([2]),
            "torsion": self.energy([5]),
            "disc": (np.abs(self.warping) ** 2).sum(axis=0),
        }
        return [list(energies)[i] for i in np.argmax(list(energies.values()), axis=0)]

    def is_forward(self) -> Array:
        """Whether x leads y. A straight line counts, since in turning axes it is a locked whirl."""
        x, y = self.sections[:, [0, 3]], self.sections[:, [1, 4]]
        return (x * y.conj()).imag.sum(axis=(0, 1)) >= -1e-10 * self.energy([0, 1, 3, 4])

    def waves(self) -> Array:
        """n of each mode's strongest wave exp(i(ωt − nθ)) round the axis."""
        kinds = np.array(self.kinds())
        n = np.where(self.is_forward(), 1, -1) * (kinds == "bending")
        if (kinds == "disc").any():
            x, y, z = np.moveaxis(self.warping.reshape(-1, ANGLES, 3, len(n)), 2, 0)
            angle = 2 * np.pi * np.arange(ANGLES)[:, None] / ANGLES
            polar = [
                x * np.cos(angle) + y * np.sin(angle),
                y * np.cos(angle) - x * np.sin(angle),
                z,
            ]
            strongest = (np.abs(np.fft.ifft(polar, axis=2)) ** 2).sum(axis=(0, 1)).argmax(axis=0)
            n = np.where(kinds == "disc", np.fft.fftfreq(ANGLES, 1 / ANGLES)[strongest], n)
        return n

    def turned(self) -> Array:
        """The lateral part of `sections`, turned by 90° about z."""
        x, y, _, about_x, about_y, _ = np.moveaxis(self.sections, 1, 0)
        return np.stack([-y, x, 0 * x, -about_y, about_x, 0 * x], axis=1)

    def beside(self, other: "Shapes") -> Array:
        """Columns of all that both sets of shapes describe."""
        parts = [self.sections.reshape(-1, self.sections.shape[-1])]
        parts += [
            own
            for own, theirs in ((self.warping, other.warping), (self.sound, other.sound))
            if len(own) == len(theirs)
        ]
        return np.vstack(parts)


@functools.lru_cache(maxsize=8)
def _stations(case: Case) -> tuple[Array, Array]:
    """z along the shaft and at each disc, and the six inertias that belong to each."""
    if case.lumped:
        return np.zeros(1), inertia_block(rotor_body(case)).diagonal()[None]
    rings, step = geometry.shaft_rings(case), case.length / STATIONS
    z = [(i + 0.5) * step for i in range(STATIONS)]
    inertias = []
    for section in (geometry.section_at(case, at, rings) for at in z):
        I = section.second_moment
        inertias.append(
            section.material.density * step * np.array([section.area] * 3 + [I, I, 2 * I])
        )
    for disc in case.disc:
        z.append(disc.position)
        inertias.append(inertia_block(disc_body(case, disc)).diagonal())
    return np.array(z), np.array(inertias)


def _warping(system: System, z: Array, inertias: Array, sections: Array) -> Array:
    """How points of the shaft's surface and of the solid discs stray from their sections."""
    case, circles = system.case, []
    for i in range(STATIONS):
        section = geometry.section_at(case, z[i])
        circles.append((i, 0.1 * section.inner + 0.9 * section.outer, inertias[i, 0]))
    for i, disc in enumerate(case.disc, start=STATIONS):
        if disc.diameter and not disc.rigid:
            hub, rim = geometry.section_at(case, disc.position).outer, disc.diameter / 2
            radii = np.sqrt(hub**2 + (np.arange(4) + 0.5) / 4 * (rim**2 - hub**2))
            circles += [(i, r, inertias[i, 0] / 4) for r in radii]
    station, r, mass = (np.repeat(column, ANGLES) for column in zip(*circles))
    angle = np.tile(2 * np.pi * np.arange(ANGLES) / ANGLES, len(circles))
    offsets = np.column_stack([r * np.cos(angle), r * np.sin(angle), 0 * r])
    actual = system.structure.motion_at(offsets + np.outer(z[station], [0, 0, 1])) @ system.basis
    plane = carried_by_sections(offsets, station, len(z)) @ sections.reshape(6 * len(z), -1)
    return np.repeat(np.sqrt(mass / ANGLES), 3)[:, None] * (actual - plane)


class Sampler:
    """Turns a system's coordinates into `Shapes`."""

    def __init__(self, system: System) -> None:
        z, inertias = _stations(system.case)
        motion = system.sections(np.append(z, [0.0, system.case.length]))
        self.system, self._rows = system, motion.reshape(-1, len(system.mass))
        self._weights = np.sqrt(inertias)[..., None]
        self._warping = np.zeros((0, len(system.mass)))
        if system.structure.displacement:
            self._warping = _warping(system, z, inertias, motion[:-2])

    def __call__(self, vectors: Array, s: Array) -> Shapes:
        motion = (self._rows @ vectors).reshape(len(self._rows) // 6, 6, len(s))
        pressure = self.system.pressure
        sound = pressure.samples @ vectors / np.abs(s) if pressure else vectors[:0]
        reach = np.linalg.norm(motion[:, :3], axis=1).max(axis=0)
        return Shapes(self._weights * motion[:-2], self._warping @ vectors, sound, reach)
