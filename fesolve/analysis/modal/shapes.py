"""Mode shapes on samples of the rotor that all models share, for naming and matching them."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry.discs import spread_through
from fesolve.geometry.inertia import disc_body, rotor_body
from fesolve.reduction.system import System
from fesolve.results import ModeKind
from fesolve.structure import (
    ABOUT_X,
    ABOUT_Y,
    ABOUT_Z,
    ALONG_X,
    ALONG_Y,
    ALONG_Z,
    carried_by_sections,
    inertia_block,
)

STATIONS = 48  # along the shaft
ANGLES = 12  # round each circle of samples
DISC_CIRCLES = 4  # of samples in each disc
STRAIGHT_LINE = 1e-10  # an orbit whose area is under this part of its energy has no sense of whirl

LATERAL = [ALONG_X, ALONG_Y, ABOUT_X, ABOUT_Y]


@dataclass(frozen=True, eq=False)
class Shapes:
    """Motions weighted by the root of their inertia, so that their squares are kinetic energy.

    Attributes:
        sections: The six motions of the plane sections: (stations, 6, modes).
        warping: What plane sections leave out, as x, y and z of each sample in turn. It has no rows
            in a model whose sections stay plane.
        sound: Samples of the liquid's pressure. It has no rows in a model without a cavity.
        pedestals: The x and y of each pedestal in turn.
        reach: Each mode's largest displacement of the axis, unweighted.
    """

    sections: Array
    warping: Array
    sound: Array
    pedestals: Array
    reach: Array

    def energy(self, motions: list[int]) -> Array:
        """Each mode's kinetic energy in some of the sections' six motions."""
        return (np.abs(self.sections[:, motions]) ** 2).sum(axis=(0, 1))

    def kinds(self) -> list[ModeKind]:
        """The name of each mode, after the motion that holds most of its energy."""
        energies: dict[ModeKind, Array] = {
            "bending": self.energy(LATERAL),
            "axial": self.energy([ALONG_Z]),
            "torsion": self.energy([ABOUT_Z]),
            "disc": (np.abs(self.warping) ** 2).sum(axis=0),
        }
        names = list(energies)
        return [names[largest] for largest in np.argmax(list(energies.values()), axis=0)]

    def is_forward(self) -> Array:
        """Whether each mode whirls forward, so that x leads y.

        A straight line counts as forward, since in turning axes it is a whirl locked to the spin.
        """
        x = self.sections[:, [ALONG_X, ABOUT_X]]
        y = self.sections[:, [ALONG_Y, ABOUT_Y]]
        lead = (x * y.conj()).imag.sum(axis=(0, 1))
        return lead >= -STRAIGHT_LINE * self.energy(LATERAL)

    def waves(self) -> Array:
        """The n of each mode's strongest wave exp(i(ωt − nθ)) round the axis."""
        kinds = np.array(self.kinds(), dtype=str)
        whirl = np.where(self.is_forward(), 1, -1)
        waves = np.where(kinds == "bending", whirl, 0)
        if (kinds == "disc").any():
            return np.where(kinds == "disc", self._warping_waves(), waves)
        return waves

    def _warping_waves(self) -> Array:
        """The same n for the warping alone, by a Fourier series round its circles."""
        mode_count = self.warping.shape[1]
        x, y, axial = np.moveaxis(self.warping.reshape(-1, ANGLES, 3, mode_count), 2, 0)
        angle = _circle_angles()[:, None]
        radial = x * np.cos(angle) + y * np.sin(angle)
        tangential = y * np.cos(angle) - x * np.sin(angle)
        harmonics = np.fft.ifft([radial, tangential, axial], axis=2)
        strongest = (np.abs(harmonics) ** 2).sum(axis=(0, 1)).argmax(axis=0)
        return np.fft.fftfreq(ANGLES, 1 / ANGLES)[strongest]  # from an index to its signed n

    def turned(self) -> Array:
        """The lateral part of `sections`, turned by 90° about z."""
        turned = np.zeros_like(self.sections)
        turned[:, [ALONG_X, ABOUT_X]] = -self.sections[:, [ALONG_Y, ABOUT_Y]]
        turned[:, [ALONG_Y, ABOUT_Y]] = self.sections[:, [ALONG_X, ABOUT_X]]
        return turned

    def shared_with(self, other: "Shapes") -> Array:
        """Each mode as one column, with only those samples that the `other` shapes have too."""
        stations, motions, mode_count = self.sections.shape
        parts = [self.sections.reshape(stations * motions, mode_count)]
        if len(self.warping) == len(other.warping):
            parts.append(self.warping)
        if len(self.pedestals) == len(other.pedestals):
            parts.append(self.pedestals)
        if len(self.sound) == len(other.sound):
            parts.append(self.sound)
        return np.vstack(parts)

    beside = shared_with  # the name by which calibration calls it


class Sampler:
    """Turns a system's coordinates into `Shapes`."""

    def __init__(self, system: System) -> None:
        self.system = system
        z, inertias = _stations(system.case)
        # The shaft's two ends come last. They have no inertia, but may move the most.
        sections = system.sections(np.append(z, [0.0, system.case.length]))
        self._section_rows = sections.reshape(-1, len(system.mass))
        self._weights = np.sqrt(inertias)[..., None]
        self._pedestal_rows = np.sqrt(system.pedestals.mass)[:, None] * system.pedestal_motions
        self._warping_rows = np.zeros((0, len(system.mass)))
        if not system.structure.deformation.has_plane_sections:
            self._warping_rows = _warping_rows(system, sections[:-2])

    def __call__(self, vectors: Array, s: Array) -> Shapes:
        """The shapes of modes with these `vectors`, in columns, and these roots `s` in 1/s."""
        motions = (self._section_rows @ vectors).reshape(len(self._section_rows) // 6, 6, len(s))
        pressure = self.system.pressure
        return Shapes(
            sections=self._weights * motions[:-2],
            warping=self._warping_rows @ vectors,
            sound=pressure.samples @ vectors / np.abs(s) if pressure else vectors[:0],
            pedestals=self._pedestal_rows @ vectors,
            reach=np.linalg.norm(motions[:, :ABOUT_X], axis=1).max(axis=0),
        )


@functools.lru_cache(maxsize=8)
def _stations(case: Case) -> tuple[Array, Array]:
    """The z of the shaft's slices and then of the discs, and the six inertias of each."""
    if not case.shaft:  # a rotor that is given by its coefficients is one body
        return np.zeros(1), inertia_block(rotor_body(case)).diagonal()[None]

    thickness = case.length / STATIONS
    z = [(index + 0.5) * thickness for index in range(STATIONS)]
    inertias = []
    for position in z:
        section = geometry.section_at(case, position)
        area = section.area
        moment = section.second_moment
        per_density = thickness * np.array([area, area, area, moment, moment, 2 * moment])
        inertias.append(section.material.density * per_density)
    for disc in case.discs:
        z.append(disc.position)
        inertias.append(inertia_block(disc_body(case, disc)).diagonal())
    return np.array(z), np.array(inertias)


class _Circle(NamedTuple):
    """A ring of samples at one of the stations: its radius in m, and the kg that it stands for.

    In a disc with a profile it may stand at an `offset` in m along z from its station.
    """

    station: int
    radius: float
    mass: float
    offset: float = 0.0


def _circle_angles() -> Array:
    return 2 * np.pi * np.arange(ANGLES) / ANGLES


def _circles(case: Case) -> list[_Circle]:
    """One circle just under the shaft's surface at each slice, and several in each solid disc."""
    z, inertias = _stations(case)
    masses = inertias[:, ALONG_X]
    circles = []
    for station in range(STATIONS):
        section = geometry.section_at(case, z[station])
        radius = 0.1 * section.inner + 0.9 * section.outer
        circles.append(_Circle(station, radius, masses[station]))
    for station, disc in enumerate(case.discs, start=STATIONS):
        if disc.profile and not disc.rigid:
            for radius, place in spread_through(geometry.disc_rings(case, disc), DISC_CIRCLES):
                mass = masses[station] / DISC_CIRCLES
                circles.append(_Circle(station, radius, mass, place - z[station]))
        elif disc.diameter and not disc.rigid:
            hub = geometry.section_at(case, disc.position).outer
            rim = disc.diameter / 2
            area_shares = (np.arange(DISC_CIRCLES) + 0.5) / DISC_CIRCLES
            for radius in np.sqrt(hub**2 + area_shares * (rim**2 - hub**2)):
                circles.append(_Circle(station, radius, masses[station] / DISC_CIRCLES))
    return circles


def _warping_rows(system: System, sections: Array) -> Array:
    """How far the samples stray from the plane `sections` that carry them, per coordinate."""
    z, _ = _stations(system.case)
    circles = _circles(system.case)
    station = np.repeat([circle.station for circle in circles], ANGLES)
    radius = np.repeat([circle.radius for circle in circles], ANGLES)
    mass = np.repeat([circle.mass / ANGLES for circle in circles], ANGLES)
    angle = np.tile(_circle_angles(), len(circles))
    along = np.repeat([circle.offset for circle in circles], ANGLES)

    offsets = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), along])
    points = offsets + np.outer(z[station], [0, 0, 1])
    actual = system.structure.motion_at(points) @ system.basis
    if_plane = carried_by_sections(offsets, station, len(z)) @ sections.reshape(6 * len(z), -1)
    return np.repeat(np.sqrt(mass), 3)[:, None] * (actual - if_plane)
