"""The studies of Bejarano 2007 and of Nahvi & Silani 2009, on simulated data.

scripts/fesolve python scripts/seed_trials.py [bejarano] [nahvi]
"""

import sys
import tempfile
from pathlib import Path

import fesolve

TURNING_SENSORS = [("disc", 1), ("two thirds", 1), ("five sixths", 1)]
THESIS_RPM = 288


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


TRIALS = {"bejarano": bejarano}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for trial in sys.argv[1:] or TRIALS:
            TRIALS[trial](Path(scratch))
