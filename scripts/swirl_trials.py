"""The figures of docs/swirl.md: the solved swirl against references, and what it costs.

scripts/fesolve python scripts/swirl_trials.py annulus|limits|disc|example|times
"""

import argparse
import math

import numpy as np
from cold_run import cold_run

import fesolve
from fesolve import geometry
from fesolve.elements.liquid.swirl_levels import SwirlLevels
from fesolve.elements.liquid.viscous import flow_around, viscous_liquid
from fesolve.elements.liquid.wall import wall_motions
from fesolve.validation.rows import rod
from fesolve.validation.swirl import FLUID_FUNCTIONS, SPINS, strip_function, whirls

A = 0.01  # m, the shaft's radius
RHO = 900.0  # kg/m³
NU = 2e-4  # m²/s
VON_KARMAN = 0.6159  # the shear stress on a free disc, over ρ r √(ν Ω³)


def long_annulus(ratio, length):
    """The fluid function H(ω, Ω) of a shaft in a vessel `ratio` times as wide, from the solved flow.

    The shaft bends in a half sine, which weights its middle and not its ends. Both rates are in ν/a².
    """
    oil = {"density": RHO, "kinematic_viscosity": NU, "sound_speed": 1400}
    vessel = {"vessel_diameter": 2 * A * ratio, "surface": 0, "floor": length, "lid": True}
    case = rod(length, 2 * A, fluid=oil | vessel)
    flow = flow_around(case)
    liquid = viscous_liquid(case.fluid, flow)

    # Fit the wall's coordinates to the half sine, and put that along x and along y.
    r, z = flow.wall.samples.T
    shift = np.sin(math.pi * z / length)
    slope = math.pi / length * np.cos(math.pi * z / length)
    basis = wall_motions(flow.wall.wet, 1, r, z).reshape(3 * len(z), -1)
    bent = np.linalg.lstsq(basis, np.column_stack([shift, -shift, -r * slope]).ravel())[0]
    along_x, along_y, _ = flow.split(np.eye(len(liquid.squeeze)))
    x = bent @ along_x
    y = bent @ along_y

    def fluid_function(whirl, spin):
        omega = whirl * NU / A**2
        motion = x - 1j * y if spin >= 0 else x + 1j * y
        Z = x @ liquid.dynamic_stiffness(1j * omega, abs(spin) * NU / A**2) @ motion
        return -Z / (RHO * math.pi * A**2 * omega**2 * length / 2)

    return fluid_function


def annulus():
    """The table of H by strips and on the half-plane, and the shaft in its annulus."""
    for (ratio, whirl), table in FLUID_FUNCTIONS.items():
        half_plane = long_annulus(ratio, length=160 * A)
        by_strips = [strip_function(ratio, whirl, spin * whirl) for spin in SPINS]
        solved = [half_plane(whirl, spin * whirl) for spin in SPINS]
        for name, found in (("strips", by_strips), ("half-plane", solved)):
            errors = 100 * np.abs(np.array(found) / table - 1)
            print(f"b/a {ratio}, {name}: errors in %", errors.round(3), flush=True)
    for row in [*whirls("strip"), *whirls("viscous")]:
        print(f"{row.source}, {row.quantity}: {row.computed:.4f} for {row.expected}")


def limits():
    """The thin film's damping and inertia on the half-plane, and the spin going to zero."""
    gap = 0.005  # in radii
    half_plane = long_annulus(1 + gap, length=100 * A)
    spin = 0.5 / gap**2 / 10
    for whirl in spin * np.array([0.2, 1, 3]):
        Z = -(whirl**2) * half_plane(whirl, spin)
        damping = Z.imag / ((whirl - spin / 2) * 12 / gap**3)
        inertia = (6 * whirl**2 / 5 - 6 * whirl * spin / 5 + spin**2 / 5) / gap
        print(f"ω/Ω {whirl / spin:.1f}: damping {damping:.4f}, inertia {-Z.real / inertia:.4f}")

    whirl = 2000
    for spin in (20.0, 2.0, 0.2):
        change = abs(half_plane(whirl, spin) / half_plane(whirl, 0) - 1)
        print(f"Ω/ω {spin / whirl:g}: change {change:.2g}")


def disc():
    """The torque on a thin disc in a large vessel, against von Kármán's for an endless one."""
    radius, width = 0.05, 0.001
    box = {"name": "water", "vessel_diameter": 20 * radius, "surface": -0.5, "floor": 0.5}
    plate = {"position": width, "diameter": 2 * radius, "width": width}
    case = rod(2 * width, 0.002, disc=[plate], fluid=box)
    wet = tuple(geometry.merged(geometry.wet_outline(case)))
    levels = SwirlLevels(geometry.tank(case, far=0), wet, 16384 / radius**2)
    inner = 0.7 * radius
    window = np.maximum(1 - (levels.space.nodes[:, 0] / inner) ** 2, 0) ** 2
    for level in (4, 3, 2, 1, 0):
        steady = levels.steady(level)
        torques = levels.steady_solver.torques(steady) / (math.pi * VON_KARMAN * steady.spin**1.5)
        near_axis = torques @ window / (inner**4 / 6)
        whole = torques.sum() / radius**4
        print(
            f"Reynolds {steady.spin * radius**2:.0f}: over von Kármán's, within 0.7 R "
            f"{near_axis:.3f}, whole with its rim {whole:.3f}",
            flush=True,
        )


def example():
    """The intact main example's unbalance peak: standing, spinning in still oil, and with swirl."""
    states = {
        "standing": {},
        "spinning, liquid at rest": {"harmonic.spinning": True, "fluid.swirl": False},
        "spinning": {"harmonic.spinning": True},
    }
    for model in ("beam", "lumped"):
        for name, values in states.items():
            case = fesolve.load_case(
                "overhung-in-oil", {"crack": None, "harmonic.points": 2} | values
            )
            result = fesolve.harmonic(case, model=model)
            peaks = [(peak.frequency_hz, peak.amplitude_per_eccentricity) for peak in result.peaks]
            print(model, name, np.round(peaks, 3), result.swirl[:1], flush=True)


def times():
    """The CPU time and memory of whole commands. Each has an empty cache but for the compiled forms."""
    harmonic = ["harmonic", "overhung-in-oil", "--json"]
    spinning = ["--set", "harmonic.spinning=true"]
    commands = [
        [*harmonic, "--model", "beam"],
        [*harmonic, "--model", "beam", *spinning],
        ["campbell", "overhung-in-oil", "--json"],
        harmonic,
        [*harmonic, *spinning],
    ]
    for arguments in commands:
        seconds, gigabytes = cold_run(*arguments)
        print(f"{arguments}: {seconds:.1f} s, {gigabytes:.2f} GB", flush=True)


if __name__ == "__main__":
    trials = {trial.__name__: trial for trial in (annulus, limits, disc, example, times)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", nargs="+", choices=trials)
    for chosen in parser.parse_args().trials:
        trials[chosen]()
