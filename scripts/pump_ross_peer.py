"""ROSS's side of `pump_trials.py`. Run by a Python that has ROSS 3:

    python pump_ross_peer.py FOLDER

It saves some rotors there, and writes their frequencies and a bearing's coefficients as JSON.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import ross

SPEED = 400.0  # rad/s
STEEL = ross.Material(name="steel", rho=7850, E=210e9, Poisson=0.3)
FILM_SPEEDS = np.linspace(100, 800, 20)
# Cells round a pad and across it: a coarse mesh, and ROSS's own default.
FILM_MESHES = {"coarse": (20, 10), "default": (40, 20)}


def shaft(nodes, **more):
    return [ross.ShaftElement(0.04, 0, 0.04, n=n, material=STEEL, **more) for n in nodes]


def rotors():
    discs = [ross.DiskElement.from_geometry(n, STEEL, 0.03, 0.04, 0.25) for n in (8, 17)]

    def bearing(n, link=None, k=2e7, **more):
        return ross.BearingElement(n, n_link=link, kxx=k, kyy=1.5 * k, cxx=2e3, cyy=3e3, **more)

    seal = ross.SealElement(
        12, kxx=-2e5, kyy=-2e5, kxy=3e5, kyx=-3e5, cxx=900, cxy=200, cyx=-200, mxx=8.0, myy=8.0
    )
    two = [
        bearing(0, 25, kxy=2e6, kyx=-3e6),
        bearing(24, 26),
        bearing(25, k=1e7),
        bearing(26, k=6e6),
    ]
    masses = [ross.PointMass(25, m=12.0), ross.PointMass(26, mx=20.0, my=30.0, mz=20.0)]
    shared = [bearing(0, 25), bearing(24, 25), bearing(25, k=8e6)]
    coupling = ross.CouplingElement(
        2.0, 3.0, 0.01, 0.02, kt_x=5e7, kt_y=5e7, kt_z=1e6, kr_x=4e3, kr_y=4e3, kr_z=5e4, n=12
    )
    train = [*shaft(range(12)), coupling, *shaft(range(13, 24))]
    ends = [bearing(0), bearing(24)]
    return {
        "two pedestals": ross.Rotor(shaft(range(24)), discs, two, masses),
        "two pedestals and a seal": ross.Rotor(shaft(range(24)), discs, [*two, seal], masses),
        "a shared pedestal": ross.Rotor(
            shaft(range(24)), discs, shared, [ross.PointMass(25, m=40.0)]
        ),
        "a coupling": ross.Rotor(train, discs, [bearing(n) for n in (0, 10, 15, 24)]),
        "tension": ross.Rotor(shaft(range(24), axial_force=1e5), discs, ends),
        "compression": ross.Rotor(shaft(range(24), axial_force=-1e5), discs, ends),
    }


def film(speeds, mesh):
    """Lund and Thomsen's bearing with two grooves, isothermal and laminar."""
    oil = {"liquid_viscosity1": 0.02, "liquid_viscosity2": 0.02, "liquid_density": 860.0}
    oil |= {"temperature1": 313.15, "temperature2": 373.15}
    oil |= {"liquid_specific_heat": 1951.0, "liquid_thermal_conductivity": 0.13}
    start = time.process_time()
    bearing = ross.FixedGeometryBearing(
        n=0,
        speed=speeds,
        journal_diameter=0.1,
        radial_clearance=1e-4,
        pad_thickness=0.02,
        pivot_angle=np.radians([90.0, 270.0]),
        pad_arc=np.radians([160.0, 160.0]),
        pad_axial_length=[0.05, 0.05],
        preload=[0.0, 0.0],
        offset=[0.5, 0.5],
        lubricant=oil,
        oil_supply_temperature=313.15,
        oil_flow_v=3e-4,
        fys_load=-3000.0,
        thermal_type=None,
        total_ex_film=mesh[0],
        total_ez_film=mesh[1],
        num_processes=1,
    )
    seconds = time.process_time() - start
    # ROSS loads it along −y, which is our x.
    terms = (("yy", 1), ("yx", -1), ("xy", -1), ("xx", 1))
    by_term = [sign * np.array(getattr(bearing, a + axes)) for a in "kc" for axes, sign in terms]
    return {"seconds": seconds, "coefficients": np.transpose(by_term).tolist()}


def main(folder):
    found = {"version": ross.__version__, "rotors": {}, "films": {}}
    for name, rotor in rotors().items():
        rotor.save(folder / f"{name}.toml")
        roots = np.linalg.eigvals(rotor.A(speed=SPEED))
        found["rotors"][name] = [[root.real, root.imag] for root in roots if root.imag > 1]
    (folder / "ross.json").write_text(json.dumps(found))
    film(FILM_SPEEDS[:1], FILM_MESHES["coarse"])  # so that Numba's compiling is not timed
    found["films"] = {name: film(FILM_SPEEDS, mesh) for name, mesh in FILM_MESHES.items()}
    (folder / "ross.json").write_text(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
