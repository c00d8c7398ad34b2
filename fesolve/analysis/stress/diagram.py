"""The rows of the shear, moment and torque diagrams of a shaft."""

import math

import numpy as np

from fesolve import geometry
from fesolve.analysis.channels import major_semi_axis
from fesolve.analysis.stress.notch_field import nominal_stress
from fesolve.analysis.stress.notches import ShaftLoads
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.results.stress import SectionLoad
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

ROUNDING = 1e-5  # a value under this part of the largest is given as 0
LEAST_JUMP = 2e-3  # of a load at a node, as a part of its largest value, that gets a second row
SAME_AREA = 1e-3  # two sections whose areas differ by less than this part are the same
JUST_INSIDE = 1e-6  # of an element's length, so that a shoulder's two sections are told apart


def section_rows(case: Case, loads: ShaftLoads) -> list[SectionLoad]:
    """One row for each node of the beam, and two where the loads or the section jump there."""
    # Each array below has an entry for each end of each element, so two for an inner node.
    element_ends = loads.steady.places
    lengths = np.diff(element_ends)
    z = element_ends.ravel()
    z_inside = (element_ends + JUST_INSIDE * lengths * (1, -1)).ravel()
    sections = [geometry.section_at(case, position) for position in z_inside]
    steady = _steady_loads(case, loads)
    vibrating_moments = _vibrating_moments(loads, z_inside)
    nominal_stresses = _nominal_stresses(loads, sections, z_inside)
    least_jumps = LEAST_JUMP * np.abs(steady).max(axis=0)

    def repeats_last_end(end: int) -> bool:
        if end == 0 or z[end] != z[end - 1]:
            return False
        has_same_loads = (np.abs(steady[end] - steady[end - 1]) <= least_jumps).all()
        has_same_area = math.isclose(sections[end - 1].area, sections[end].area, rel_tol=SAME_AREA)
        return bool(has_same_loads and has_same_area)

    return [
        _row(z[end], steady[end], vibrating_moments[end], nominal_stresses[end])
        for end in range(len(z))
        if not repeats_last_end(end)
    ]


def _steady_loads(case: Case, loads: ShaftLoads) -> Array:
    """The six steady loads at each end of each element, in N and N·m."""
    levers = np.repeat([1.0, case.length], 3)  # by which the moments compare with the forces
    as_forces = loads.steady.ends.reshape(-1, 6) / levers
    return _without_noise(as_forces) * levers


def _vibrating_moments(loads: ShaftLoads, z: Array) -> Array:
    """The largest vibrating bending moment of a turn at each z, in N·m."""
    if loads.vibrating is None:
        return np.zeros(len(z))
    amplitudes = loads.vibrating.at(z)
    return _without_noise(major_semi_axis(amplitudes[:, ABOUT_X], amplitudes[:, ABOUT_Y]))


def _nominal_stresses(loads: ShaftLoads, sections: list[geometry.Section], z: Array) -> Array:
    """The largest nominal stress of a turn in Pa, on the `sections` at each z."""
    over_a_turn = loads.over_a_turn(z)
    stresses = [
        nominal_stress(section, over_a_turn[:, index]).max()
        for index, section in enumerate(sections)
    ]
    return _without_noise(np.array(stresses))


def _without_noise(values: Array) -> Array:
    """The values, with 0 for each that is only rounding error beside the largest."""
    return np.where(np.abs(values) > ROUNDING * np.abs(values).max(), values, 0.0)


def _row(z: float, steady: Array, vibrating_moment: float, stress: float) -> SectionLoad:
    return SectionLoad(
        position_m=z,
        shear_n=np.hypot(steady[ALONG_X], steady[ALONG_Y]),
        shear_x_n=steady[ALONG_X],
        shear_y_n=steady[ALONG_Y],
        moment_n_m=np.hypot(steady[ABOUT_X], steady[ABOUT_Y]),
        moment_x_n_m=steady[ABOUT_X],
        moment_y_n_m=steady[ABOUT_Y],
        torque_n_m=steady[ABOUT_Z],
        axial_force_n=steady[ALONG_Z],
        vibrating_moment_n_m=vibrating_moment,
        nominal_stress_pa=stress,
    )
