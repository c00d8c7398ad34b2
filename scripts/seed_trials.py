"""The studies of Bejarano 2007 and of Nahvi & Silani 2009, on simulated data.

scripts/fesolve python scripts/seed_trials.py [bejarano] [nahvi]
"""

import sys
import tempfile
from pathlib import Path

import fesolve

TURNING_SENSORS = [("disc", 1), ("two thirds", 1), ("five sixths", 1)]
THESIS_RPM = 288

ELEMENT = 0.1  # m, the length of each of Nahvi & Silani's
FROZEN = {"speed": "25000 rpm", "frozen": True}
# Each table's rotor, its cracked element and depth in m, its starts likewise, and its spin.
NAHVI_TABLES = {
    "Table 2": ("nahvi-plain-shaft", 10, 0.04, [(18, 0.056), (5, 0.034), (11, 0.001)], {}),
    "Table 3": ("nahvi-plain-shaft", 16, 0.04, [(10, 0.01), (8, 0.02), (6, 0.04)], {}),
    "Table 6": ("nahvi-three-discs", 6, 0.05, [(4, 0.06), (8, 0.02), (10, 0.01)], FROZEN),
}


def write_peaks(path, case, speeds_rpm, peaks=TURNING_SENSORS, model="beam"):
    """Write the `peaks` of a case without and with its crack, and return the table's path."""
    lines = ["sensor,order,speed [rpm],intact,cracked"]
    for speed in speeds_rpm:
        readings = []
        for state in (case.with_values({"crack": None}), case):
            orders = fesolve.orbit(state, speed=f"{speed} rpm", model=model).orders
            readings.append({(row.sensor, row.order): row.reading for row in orders})
        intact, cracked = readings
        lines += [f"{p[0]},{p[1]},{speed},{intact[p]},{cracked[p]}" for p in peaks]
    path.write_text("\n".join(lines))
    return path


def bejarano(folder):
    """Find a slot at the thesis's one speed, and again with the speeds that are suggested."""
    case = fesolve.load_case(
        "bejarano-slotted", {"crack.0.position": 0.125, "crack.0.depth": 0.0035}
    )
    speeds = [THESIS_RPM]
    for _ in range(2):
        result = fesolve.identify_sensors(case, write_peaks(folder / "peaks.csv", case, speeds))
        crack = result.cracks[0]
        print(f"At {speeds} rpm: {1e3 * crack.depth_m:.2f} mm at {1e3 * crack.position_m:.1f} mm")
        for row in [*result.held_out, result.best_possible]:
            print(f"  {row.method}: {row.position_error:.3f} L, {row.depth_error:.3f} D")
        speeds += [round(speed) for speed in result.suggested_speeds_rpm]


def write_frequencies(path, case, **spin):
    """Write the first four bending frequencies of a case, without and with its crack."""
    modes = fesolve.modal(case, model="beam", modes=8, **spin).modes
    bending = [mode for mode in modes if mode.kind == "bending"][:4]
    lines = [f"{mode.intact_frequency_hz},{mode.frequency_hz}" for mode in bending]
    path.write_text("\n".join(["intact_hz,cracked_hz", *lines]))
    return path


def nahvi_study(folder, name, method="pattern-search"):
    """Search from the starts of one of the paper's tables. An element stands for its middle."""
    example, element, depth, starts, spin = NAHVI_TABLES[name]
    crack = {"crack.0.position": ELEMENT * (element - 0.5), "crack.0.depth": depth}
    case = fesolve.load_case(example, crack)
    table = write_frequencies(folder / "frequencies.csv", case, **spin)
    guesses = [(ELEMENT * (number - 0.5), own) for number, own in starts]
    options = {"cracks": 1, "method": method, "starts": guesses, "noise": "0.01 %", **spin}
    return fesolve.identify_frequencies(case.with_values({"crack": None}), table, **options)


def nahvi(folder):
    """Print the paper's tables 2, 3 and 6 as they come out here."""
    for name in NAHVI_TABLES:
        for method in ("pattern-search", "mesh-adaptive"):
            print(f"{name}, {method}")
            for search in nahvi_study(folder, name, method).searches:
                print(
                    f"  from {search.start_position_m:.2f} m, {1e3 * search.start_depth_m:.0f} mm "
                    f"to {search.position_m:.3f} m, {1e3 * search.depth_m:.2f} mm: "
                    f"{search.outcome} after {search.history[-1].evaluations} evaluations"
                )


TRIALS = {"bejarano": bejarano, "nahvi": nahvi}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for trial in sys.argv[1:] or TRIALS:
            TRIALS[trial](Path(scratch))
