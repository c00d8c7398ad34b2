"""ROSS's side of the benchmark. Run by a Python that has ROSS 3 and pandas below 3:

    python ross_peer.py FOLDER

It saves a rotor of 33 elements there, and writes its warm times and its answers as JSON.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import ross

SPEEDS = np.linspace(10, 1500, 500)  # rad/s
UNBALANCE = 5e-4  # kg m
NODE = 12  # of the first disc, which carries it


def rotor():
    steel = ross.Material(name="steel", rho=7850, E=210e9, Poisson=0.3)
    return ross.Rotor(
        [ross.ShaftElement(0.025, 0, 0.02, material=steel) for _ in range(33)],
        [ross.DiskElement.from_geometry(n, steel, 0.015, 0.02, 0.15) for n in (NODE, 23)],
        [ross.BearingElement(n, kxx=5e5, kyy=7e5, cxx=100, cyy=150) for n in (4, 31)],
    )


def warm(job):
    """The least time of a job after its first run, and its answer.

    Each try has a new rotor, since ROSS remembers a rotor's answers.
    """
    times = []
    for model in [rotor() for _ in range(3)]:
        start = time.perf_counter()
        answer = job(model)
        times.append(time.perf_counter() - start)
    return min(times[1:]), answer


def main(folder):
    rotor().save(folder / "ross.toml")
    campbell, diagram = warm(lambda r: r.run_campbell(np.linspace(0, 1000, 50), frequencies=6))
    unbalance, response = warm(lambda r: r.run_unbalance_response(NODE, UNBALANCE, 0.0, SPEEDS))
    seconds = np.arange(0, 0.5, 1e-4)  # only ten turns, which favours ROSS
    crack, _ = warm(lambda r: r.run_crack(18, 0.3, [NODE], [UNBALANCE], [0.0], 125.0, seconds))
    found = {
        "version": ross.__version__,
        "seconds": {"campbell": campbell, "unbalance": unbalance, "crack": crack},
        "frequencies_hz": (np.sort(diagram.wd[-1]) / (2 * np.pi)).tolist(),
        "amplitudes_m": np.abs(response.forced_resp[6 * NODE]).tolist(),
    }
    (folder / "ross.json").write_text(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
