"""Rotors that several tests share."""

import math

import numpy as np

import fesolve

E, NU, RHO = 200e9, 0.3, 7850.0
G = E / (2 * (1 + NU))
STEEL = {"youngs_modulus": E, "poisson_ratio": NU, "density": RHO}
CLAMP = [{"position": 0, "kind": "clamped"}]
COARSE = {"quality": "coarse"}


def rod(length=0.4, diameter=0.02, bore=0.0, **tables):
    shaft = [{"length": length, "diameter": diameter, "bore": bore}]
    return fesolve.Case(**{"material": STEEL, "shaft": shaft, "orientation": "vertical"} | tables)


def pins(*positions):
    return [{"position": z, "kind": "pinned"} for z in positions]


def bearings(*positions, **coefficients):
    return [{"position": z, "kind": "bearing", **coefficients} for z in positions]


def example(**values):
    """The main example. Double underscores stand for dots."""
    return fesolve.load_case(
        "overhung-in-oil", {k.replace("__", "."): v for k, v in values.items()}
    )


def rigidity(diameter=0.02):
    return E * math.pi * diameter**4 / 64


def hz(result, kind=None):
    return np.array([m.frequency_hz for m in result.modes if kind in (None, m.kind)])


def span(start, stop, points=60, **more):
    return {"start": f"{start} Hz", "stop": f"{stop} Hz", "points": points, **more}


def whirls(result):
    """The probe's complex amplitudes by signed order, at one speed."""
    rows = [row for row in result.orders if row.sensor == "probe"]
    return {row.order: row.amplitude_m * np.exp(1j * np.radians(row.phase_deg)) for row in rows}


def assert_fills(grid, volume, rel=0.02):
    """No cell of a PyVista grid is inside out, and all add up to `volume`.

    VTK measures a curved cell by flat pieces, and a circle revolved in 24 steps is 1.1 % short.
    """
    volumes = grid.compute_cell_sizes(length=False, area=False)["Volume"]
    assert volumes.min() > 0
    assert abs(volumes.sum() / volume - 1) < rel
