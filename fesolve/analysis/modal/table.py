"""The table of modes: their names, damping and added mass, beside their intact and dry frequencies."""

import numpy as np

from fesolve import geometry
from fesolve.analysis.modal.matching import counterpart_frequencies, partners
from fesolve.analysis.modal.modes import Modes, quadratic
from fesolve.results import Mode


def _planes(modes: Modes, intact: list[float | None]) -> dict[int, str]:
    """Of each pair, the weak mode moves along the depth of parallel cracks, or else is lowered more."""
    cracks, pairs = list(modes.system.case.open_cracks.values()), partners(modes)
    angle = cracks[0].angle
    if all(not crack.compliance and abs(np.sin(crack.angle - angle)) < 1e-6 for crack in cracks):
        x, y = modes.shapes.sections[:, 0], modes.shapes.sections[:, 1]
        along = np.linalg.norm(x * np.cos(angle) + y * np.sin(angle), axis=0) ** 2
        share = along / (modes.shapes.energy([0, 1]) + 1e-300)
        return {
            i: "weak" if share[i] > share[j] else "strong"
            for i, j in pairs.items()
            if abs(share[i] - share[j]) > 0.1
        }
    shift = {i: 1 - f / f0 for i, (f, f0) in enumerate(zip(modes.frequencies_hz, intact)) if f0}
    return {
        i: "weak" if shift[i] > shift[j] else "strong"
        for i, j in pairs.items()
        if i in shift
        and j in shift
        and abs(shift[i] - shift[j]) > 1e-9 + 0.02 * abs(shift[i] + shift[j])
    }


def mode_rows(
    modes: Modes, count: int, intact: Modes | None, dry: Modes | None
) -> tuple[list[Mode], list[str]]:
    """The rigid modes and the lowest `count` others, with warnings. None stands for "the same"."""
    system, own = modes.system, [float(f) for f in modes.frequencies_hz]
    intact_hz: list = counterpart_frequencies(modes, intact) if intact else own
    dry_hz: list = counterpart_frequencies(modes, dry) if dry else own
    planes = _planes(modes, intact_hz) if intact and not modes.speed else {}
    unresolved, ratios = _unresolved_flow(modes), damping_ratios(modes)
    rows = [
        Mode(number=i + 1, kind="rigid", frequency_hz=0, intact_frequency_hz=0, dry_frequency_hz=0)
        for i in range(system.rigid)
    ]
    if modes.nutation:
        rows[-1] = Mode(
            number=len(rows),
            kind="rigid",
            whirl="forward",
            frequency_hz=modes.nutation / (2 * np.pi),
        )
    for i, whirl in enumerate(modes.whirls[:count]):
        values: dict = {
            "kind": modes.kinds[i],
            "plane": planes.get(i),
            "whirl": whirl,
            "damping_ratio": ratios[i],
            **_added_mass(modes, i),
        }
        rows.append(
            Mode(
                number=len(rows) + 1,
                frequency_hz=own[i],
                intact_frequency_hz=intact_hz[i],
                dry_frequency_hz=dry_hz[i],
                **values,
            )
        )

    def named(chosen: list[bool]) -> str:
        return ", ".join(str(system.rigid + i + 1) for i in np.flatnonzero(chosen[:count]))

    found = {
        "The viscous flow covers bending, torsion and axial motion only. Mode {} has no damping "
        "figure, and its frequency is the inviscid one.": named(unresolved),
        "Mode {} is unstable: it grows with time.": named(list(modes.unstable)),
        "Mode {} has no intact counterpart of like shape.": named([f is None for f in intact_hz]),
    }
    warnings = [text.format(numbers) for text, numbers in found.items() if numbers]
    if modes.overdamped:
        warnings.append(f"{len(modes.overdamped)} roots are overdamped, and are left out.")
    if modes.unconverged:
        warnings.append(f"The roots of {modes.unconverged} modes did not converge.")
    if len(modes.s) < count:
        warnings.append(f"This model has only {len(modes.s)} modes.")
    return rows, warnings


def damping_ratios(modes: Modes) -> list[float | None]:
    """None where damping is not modelled."""
    ratios, is_damped = -modes.s.real / np.abs(modes.s), modes.system.is_damped
    return [
        (ratio if abs(ratio) > 1e-10 else 0.0) if (is_damped or grows) and not unresolved else None
        for ratio, grows, unresolved in zip(
            ratios.tolist(), modes.unstable, _unresolved_flow(modes)
        )
    ]


def _added_mass(modes: Modes, i: int) -> dict[str, float]:
    """The liquid's share of the modal mass, and that in kg with the largest deflection at 1."""
    system, q, s = modes.system, modes.vectors[:, i : i + 1], modes.s[i]
    if modes.kinds[i] == "acoustic" or not (system.liquid or system.pressure):
        return {}
    added = system.mass - system.dry_mass
    if system.drag:
        added = added + system.drag(1j * s.imag).imag / s.imag
    mass = float(quadratic(added, q)[0].real)
    found = {"added_mass_ratio": mass / float(quadratic(system.dry_mass, q)[0].real)}
    if modes.kinds[i] in ("bending", "axial"):
        found["added_mass_kg"] = mass / modes.shapes.reach[i] ** 2
    return found


def _unresolved_flow(modes: Modes) -> list[bool]:
    """Which modes move the liquid in a way that the viscous solution does not describe."""
    system = modes.system
    if not (system.drag and system.liquid):
        return [False] * len(modes.s)
    if system.liquid.flow is None:
        return [kind == "disc" for kind in modes.kinds]
    missed, total = (quadratic(gram, modes.vectors).real for gram in system.wall_misfit)
    # A wall that hardly moves, as when a dry disc rings, has no damping to miss.
    mass = system.case.material.density * sum(r.volume for r in geometry.outline(system.case))
    moves = total > 1e-5 * quadratic(system.dry_mass, modes.vectors).real / mass
    return list((moves & (missed > 0.05 * total)) | (np.array(modes.kinds) == "acoustic"))
