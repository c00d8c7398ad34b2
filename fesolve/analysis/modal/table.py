"""The table of modes: their names, damping and added mass, beside their intact and dry frequencies."""

from collections.abc import Iterable

import numpy as np

from fesolve import geometry
from fesolve.analysis.modal.matching import counterpart_frequencies, partners
from fesolve.analysis.modal.modes import OVERDAMPED, Modes, quadratic
from fesolve.arrays import Array
from fesolve.results import Mode, Plane
from fesolve.structure import ALONG_X, ALONG_Y

ROUNDING = 1e-10  # a damping ratio below this is given as 0
MISSED_FLOW = 0.05  # the part of a wall's mean square motion that the viscous flow may miss
STILL_WALL = 1e-5  # a wall with less than this part of the rotor's mean square motion is still
PARALLEL = 1e-6  # the sine of the angle between two cracks that count as parallel
# A pair's planes are named only if their weakness differs by more than the sum of their margins.
SHARE_MARGIN = 0.05  # of the energy along the cracks
SHIFT_MARGIN = 0.02  # as a part of the crack shift
SHIFT_ROUNDING = 5e-10


def mode_rows(
    modes: Modes, count: int, intact: Modes | None, dry: Modes | None
) -> tuple[list[Mode], list[str]]:
    """The rows of the rigid modes and of the lowest `count` others, and their warnings.

    Args:
        modes: The rotor's modes.
        count: How many of them to list.
        intact: Those without the cracks, or None if they are the same.
        dry: Those without the liquid, or None if they are the same.
    """
    own_hz: list[float | None] = modes.frequencies_hz.tolist()
    intact_hz = counterpart_frequencies(modes, intact) if intact else own_hz
    dry_hz = counterpart_frequencies(modes, dry) if dry else own_hz
    case = modes.system.case
    has_planes = case.weak_angles and (intact or not case.open_cracks) and not modes.speed
    planes = _planes(modes, intact_hz) if has_planes else {}
    ratios = damping_ratios(modes)
    errors = modes.error_estimates

    rows = _rigid_rows(modes)
    for index in range(min(count, len(modes.s))):
        added_ratio, added_kg = _added_mass(modes, index)
        row = Mode(
            number=len(rows) + 1,
            kind=modes.kinds[index],
            plane=planes.get(index),
            whirl=modes.whirls[index],
            frequency_hz=modes.frequencies_hz[index],
            intact_frequency_hz=intact_hz[index],
            dry_frequency_hz=dry_hz[index],
            damping_ratio=ratios[index],
            added_mass_ratio=added_ratio,
            added_mass_kg=added_kg,
            error_estimate=None if errors is None else errors[index],
        )
        rows.append(row)
    warnings = _row_warnings(modes, rows[modes.system.rigid :])
    return rows, warnings + missing_modes(modes, max(count, 1))


def damping_ratios(modes: Modes) -> list[float | None]:
    """Each mode's −Re s/|s|, or None where its damping is not modelled."""
    is_damped = modes.system.is_damped
    ratios: list[float | None] = []
    for mode, (grows, is_unresolved) in enumerate(zip(modes.unstable, _unresolved_flow(modes))):
        ratio = modes.damping_ratio(mode)
        if is_unresolved or not (is_damped or grows):
            ratios.append(None)
        else:
            ratios.append(ratio if abs(ratio) > ROUNDING else 0.0)
    return ratios


def missing_modes(modes: Modes, count: int) -> list[str]:
    """Warnings of the modes that are not among these, of which `count` were asked for."""
    warnings = []
    if modes.overdamped:
        warnings.append(_overdamped_warning(modes, count))
    if modes.unconverged:
        warnings.append(
            f"The roots of {modes.unconverged} heavily damped modes did not converge, and those "
            "modes are left out."
        )
    if len(modes.s) < count and not warnings:
        warnings.append(f"This model has only {len(modes.s)} modes.")
    return warnings


def _overdamped_warning(modes: Modes, count: int) -> str:
    roots = modes.overdamped
    kinds = " and ".join(dict.fromkeys(root.kind for root in roots))
    subject = f"One {kinds} root is" if len(roots) == 1 else f"{len(roots)} {kinds} roots are"
    warning = (
        f"{subject} overdamped (a damping ratio above {OVERDAMPED}), and not among the modes: "
        "such a motion creeps, and does not vibrate."
    )
    slowest = roots[0].decay_rate_per_s
    if slowest < 0:
        warning += f" One is unstable: it grows at {-slowest:.3g} 1/s."
    else:
        warning += f" The slowest dies away at {slowest:.3g} 1/s."
    if len(modes.s) < count:
        warning += " Ask for more modes to reach any that vibrate."
    return warning


def _rigid_rows(modes: Modes) -> list[Mode]:
    """Make the rows of the rigid modes. They have 0 Hz, but for the wobble of a free spinning rotor."""
    count = modes.system.rigid
    rows = [
        Mode(number=number, kind="rigid", frequency_hz=0, intact_frequency_hz=0, dry_frequency_hz=0)
        for number in range(1, count + 1)
    ]
    if modes.nutation:
        nutation_hz = modes.nutation / (2 * np.pi)
        rows[-1] = Mode(number=count, kind="rigid", whirl="forward", frequency_hz=nutation_hz)
    return rows


def _row_warnings(modes: Modes, rows: list[Mode]) -> list[str]:
    """What is doubtful about the `rows` of the lowest modes."""

    def numbers(chosen: Iterable[bool]) -> str:
        return ", ".join(str(row.number) for row, is_chosen in zip(rows, chosen) if is_chosen)

    warnings = []
    unresolved = numbers(_unresolved_flow(modes))
    if unresolved:
        warnings.append(
            f"Mode {unresolved} has no damping figure, and its frequency is the inviscid one. The "
            "viscous flow covers only bending, torsion and axial motion of the wall, and this mode "
            "distorts the wall or is mostly the liquid's own."
        )
    unstable = numbers(modes.unstable)
    if unstable:
        warnings.append(f"Mode {unstable} is unstable: it grows with time.")
    unmatched = numbers(row.intact_frequency_hz is None for row in rows)
    if unmatched:
        warnings.append(f"Mode {unmatched} has no intact counterpart of like shape.")
    return warnings


def _planes(modes: Modes, intact_hz: list[float | None]) -> dict[int, Plane]:
    """Which mode of each bending pair is the weak one and which the strong, by index.

    The weak mode moves along the depth of parallel cracks and keyways.
    Otherwise it is the one lowered more.
    """
    cracks = modes.system.case.open_cracks.values()
    angle, *others = modes.system.case.weak_angles
    are_parallel = all(abs(np.sin(other - angle)) < PARALLEL for other in others)
    if are_parallel and not any(crack.compliance for crack in cracks):
        weakness = _share_along(modes, angle)
        clear_margin = np.full(len(weakness), SHARE_MARGIN)
    else:
        weakness = 1 - modes.frequencies_hz / [hz or np.nan for hz in intact_hz]
        clear_margin = SHIFT_ROUNDING + SHIFT_MARGIN * weakness

    planes: dict[int, Plane] = {}
    for mode, partner in partners(modes).items():
        difference = weakness[mode] - weakness[partner]
        if abs(difference) > abs(clear_margin[mode] + clear_margin[partner]):  # false for NaN
            planes[mode] = "weak" if difference > 0 else "strong"
    return planes


def _share_along(modes: Modes, angle: float) -> Array:
    """The part of each mode's lateral kinetic energy that lies at `angle` from x, in rad."""
    x = modes.shapes.sections[:, ALONG_X]
    y = modes.shapes.sections[:, ALONG_Y]
    along = np.linalg.norm(x * np.cos(angle) + y * np.sin(angle), axis=0) ** 2
    return along / (modes.shapes.energy([ALONG_X, ALONG_Y]) + 1e-300)


def _added_mass(modes: Modes, index: int) -> tuple[float | None, float | None]:
    """The liquid's modal mass over the dry rotor's, and in kg with the largest deflection at 1.

    A mode that does not move the axis has no such kg, and one of the liquid itself has neither.
    """
    system = modes.system
    kind = modes.kinds[index]
    if kind == "acoustic" or not (system.liquid or system.pressure):
        return None, None
    added = system.mass - system.dry_mass
    if system.drag:  # the boundary layer moves with the wall
        omega = modes.s[index].imag
        added = added - system.drag.fixed(1j * omega, modes.speed) / omega**2

    q = modes.vectors[:, [index]]
    liquid_mass = float(quadratic(added, q)[0].real)
    ratio = liquid_mass / float(quadratic(system.dry_mass, q)[0].real)
    if kind not in ("bending", "axial"):
        return ratio, None
    return ratio, liquid_mass / modes.shapes.reach[index] ** 2


def _unresolved_flow(modes: Modes) -> list[bool]:
    """Which modes move the liquid in a way that the viscous solution does not describe."""
    system = modes.system
    if not (system.drag and system.liquid):
        return [False] * len(modes.s)
    if system.liquid.flow is None:  # strip theory knows only plane sections
        return [kind == "disc" for kind in modes.kinds]

    # Three mean squares of each mode's motion: what the flow misses, all of the wall's, the rotor's.
    missed, on_wall = (quadratic(form, modes.vectors).real for form in system.wall_misfit)
    mass = system.case.material.density * sum(ring.volume for ring in geometry.outline(system.case))
    in_rotor = quadratic(system.dry_mass, modes.vectors).real / mass
    # A wall that hardly moves, as when a dry disc rings, has no damping to miss.
    is_missed = (on_wall > STILL_WALL * in_rotor) & (missed > MISSED_FLOW * on_wall)
    return [bool(misses) or kind == "acoustic" for misses, kind in zip(is_missed, modes.kinds)]
