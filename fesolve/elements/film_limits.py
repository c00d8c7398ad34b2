"""Where the theory of a journal's or a seal's film does not hold."""

from collections.abc import Callable

import numpy as np

from fesolve.case.case import Case
from fesolve.elements.films.journal import JournalFilm
from fesolve.elements.operation import (
    SLOWEST,
    Operation,
    operation_of,
    solved_speed,
    step_below,
)
from fesolve.geometry import profile_of
from fesolve.geometry.inertia import rotor_body
from fesolve.parts.journal import Journal
from fesolve.parts.rolling import Rolling
from fesolve.parts.seal import Seal
from fesolve.parts.units import GRAVITY, RPM, mm

THIN_FILM = 0.1  # of the assembled clearance
THINNEST_FILM = 5e-6  # m; some five times the roughness of a ground journal in its bore
MOST_HEATING = 30.0  # K, over which a mineral oil loses two thirds of its viscosity
LIGHT_LOAD = 0.02  # the eccentricity ratio below which a journal counts as unloaded
SAME_DIAMETER = 1e-3  # the relative difference within which two diameters count as equal
SEAL_OFF_CENTRE = 0.5  # of its clearance; up to there its coefficients hardly change
LONG_SEAL = 0.75  # L/D
TRANSITION = (1500, 4000)  # Reynolds numbers between laminar and turbulent flow
STEPS_SEARCHED = 40  # below the highest speed, for the one at which a film becomes thin


def rubs(case: Case, speed: float) -> bool:
    """Whether some journal's film is too thin to be solved at `speed` in rad/s."""
    if not speed or not any(isinstance(support, Journal) for support in case.support):
        return False
    state = operation_of(case).state(solved_speed(step_below(max(speed, SLOWEST))))
    return any(running.rubs for running in state.journals.values())


def film_warnings(case: Case, low: float, high: float) -> list[str]:
    """What is doubtful about the films over the speeds from `low` to `high` in rad/s."""
    if not any(part.is_computed for part in (*case.support, *case.seal)):
        return []
    operation = operation_of(case)
    warnings = []
    for index, station in enumerate(operation.stations):
        found = []
        if isinstance(station.part, Journal):
            found = _journal_warnings(operation, index, low, high)
        elif isinstance(station.part, Seal) and station.part.is_computed:
            found = _seal_warnings(operation, index, station.part, high)
            found += _seal_diameter_warnings(case, station.part, operation.diameter(index))
        elif isinstance(station.part, Rolling):
            found = _thrust_warnings(case, station.part)
        warnings += [f"{station.place} {text}" for text in found]
    return warnings


def _thrust_warnings(case: Case, bearing: Rolling) -> list[str]:
    """Warn of a thrust beyond the preload: it would stiffen an angular contact many times over."""
    axial_forces = [load for load in case.force if load.kind == "steady" and load.direction == "z"]
    thrust = sum(load.magnitude for load in axial_forces)
    if case.orientation == "vertical":
        thrust += GRAVITY * rotor_body(case).mass
    if not bearing.contact_angle or abs(thrust) <= bearing.preload:
        return []
    return [
        f"is solved without the rotor's thrust of {abs(thrust):.4g} N. If it carries that, it is far "
        "stiffer: give the thrust as its 'preload'."
    ]


def _seal_diameter_warnings(case: Case, seal: Seal, diameter: float) -> list[str]:
    """Warn of a seal that would run inside the metal."""
    outside = 2 * profile_of(case).outer_radius(seal.position)
    if diameter >= (1 - SAME_DIAMETER) * outside:
        return []
    if seal.diameter and diameter >= 2 * profile_of(case).section_at(seal.position).outer:
        return []  # a wear ring on a shoulder of the impeller, which the case does not draw
    return [
        f"is solved on a diameter of {mm(diameter)}, where the rotor is {mm(outside)} across. "
        "Give the 'diameter' of its gap."
    ]


def _journal_warnings(operation: Operation, index: int, low: float, high: float) -> list[str]:
    """Warn of a film that is thin, hot, turbulent or unloaded, from `low` to `high` in rad/s."""
    if not high:
        return ["is a journal bearing, which has no film at rest. It is taken as a pin."]
    film = operation.films[index]
    warnings = _thin_film_warnings(operation, index, low, high) + _fast_film_warnings(film, high)
    running = operation.state(max(high, SLOWEST)).journals[index]
    is_centred = np.linalg.norm(running.position) < LIGHT_LOAD * film.journal.clearance
    if is_centred and not film.journal.preload:
        warnings.append(
            "carries next to no load. A round bore then has no direct stiffness, and its journal "
            "whirls in an orbit that linear coefficients do not give. Add any side load as a "
            "[[force]], or give the bearing lobes with 'preload'."
        )
    return warnings


def _thin_film_warnings(operation: Operation, index: int, low: float, high: float) -> list[str]:
    """Warn of the speeds from `low` to `high`, in rad/s, at which a film is too thin or rubs."""
    least = max(THIN_FILM * operation.films[index].assembled_clearance, THINNEST_FILM)

    def is_thin(speed: float) -> bool:
        running = operation.state(max(speed, SLOWEST)).journals[index]
        return running.rubs or running.least_film < least

    def does_rub(speed: float) -> bool:
        return operation.state(max(speed, SLOWEST)).journals[index].rubs

    if not is_thin(low):
        return []
    warning = (
        f"has a film of under {least * 1e6:.3g} µm {_up_to(is_thin, low, high)}. That is too thin "
        "for an isothermal film between smooth, rigid walls."
    )
    if does_rub(low):
        warning += (
            f" It rubs {_up_to(does_rub, low, high)}, and there keeps the coefficients of the "
            "speed at which it lifts off."
        )
    return [warning]


def _up_to(holds: Callable[[float], bool], low: float, high: float) -> str:
    """Say up to which speed a condition `holds`, such as "below about 300 rpm". It holds at `low`."""
    if holds(high):
        return f"at {high * RPM:.5g} rpm" + (" and below" if low < high else "")
    step = step_below(high)
    lowest_step = step - STEPS_SEARCHED
    while step > lowest_step and solved_speed(step) > low and not holds(solved_speed(step)):
        step -= 1
    rounded_rpm = float(f"{solved_speed(step + 1) * RPM:.2g}")
    return f"below about {rounded_rpm:g} rpm"


def _fast_film_warnings(film: JournalFilm, speed: float) -> list[str]:
    """Warn of a film that is not laminar, or that heats its oil, at `speed` in rad/s."""
    warnings = []
    if film.taylor_ratio(speed) > 1:
        onset_rpm = speed * RPM / film.taylor_ratio(speed)
        warnings.append(
            f"has Taylor vortices or a turbulent film above {onset_rpm:.4g} rpm. It is solved as "
            "laminar, which understates its load capacity."
        )
    if film.heating(speed) > MOST_HEATING:
        warnings.append(
            f"warms its oil by roughly {film.heating(speed):.0f} K at {speed * RPM:.5g} rpm, and the "
            "film is solved at one viscosity. Give 'dynamic_viscosity' at the film's own "
            "temperature."
        )
    return warnings


def _seal_warnings(operation: Operation, index: int, seal: Seal, speed: float) -> list[str]:
    """Warn of a seal that is off centre, long, or in transition, at `speed` in rad/s."""
    assert seal.clearance and seal.length
    state = operation.state(max(speed, SLOWEST) if speed else 0.0)
    warnings = []
    eccentricity = np.linalg.norm(state.balance.motions[index]) / seal.clearance
    if eccentricity > SEAL_OFF_CENTRE:
        warnings.append(
            f"is solved as centred, but at {speed * RPM:.5g} rpm the shaft is off centre there by "
            f"{eccentricity:.0%} of its clearance."
        )
    if seal.length > LONG_SEAL * operation.diameter(index):
        warnings.append(
            "is long enough for its moments to count, and only its forces are modelled."
        )
    reynolds = state.seals[index].reynolds
    if TRANSITION[0] < reynolds < TRANSITION[1]:
        warnings.append(
            f"has a Reynolds number of {reynolds:.0f} at {speed * RPM:.5g} rpm, between laminar and "
            "turbulent flow, where its friction is uncertain."
        )
    return warnings
