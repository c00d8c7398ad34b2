"""Rotors saved by ROSS 2 and 3, as the tables of a case and notes on what was not carried over."""

import json
import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import interpolate

from fesolve.arrays import Array
from fesolve.case.reader import parse_toml, read_text
from fesolve.errors import InputError
from fesolve.parts.rotor import COEFFICIENTS

LARGEST_FILE = 20_000_000  # bytes
Table = dict[str, Any]


def read_ross(path: Path) -> tuple[Table, list[str]]:
    text = read_text(path, LARGEST_FILE)
    try:
        saved = json.loads(text) if text.lstrip().startswith("{") else parse_toml(text, str(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(
            f"is not valid JSON: {error}. Save it again from ROSS.", str(path)
        ) from None
    if not any(name.startswith("ShaftElement") for name in saved):
        raise InputError(
            "holds no ShaftElement. Give a file that ROSS's rotor.save() wrote.", str(path)
        )
    importer = _Importer(saved)
    try:
        return importer.tables() | {"name": path.stem}, list(dict.fromkeys(importer.notes))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, AttributeError, ArithmeticError) as error:
        problem = f"lacks {error}" if isinstance(error, KeyError) else f"cannot be read ({error})"
        raise InputError(f"{problem}. Save it again from ROSS.", f"{path}: {importer.at}") from None


@dataclass(frozen=True)
class _Layer:
    """One of the concentric shaft elements between two nodes."""

    saved: Table

    def per_length(self, key: str, power: int) -> float:
        """A material's value times the mean area (power 2) or second moment (power 4)."""
        outer, inner = ((self.saved[f"{d}l"] + self.saved[f"{d}r"]) / 2 for d in ("od", "id"))
        return (
            self.saved["material"][key] * math.pi * (outer**power - inner**power) / 4 ** (power - 1)
        )


class _Importer:
    def __init__(self, saved: Table) -> None:
        self.saved, self.at = saved, "parameters"
        self.notes: list[str] = []
        self.discs: list[Table] = []
        self.nodes: dict[int, float] = {}

    def _each(self, *keys: str) -> Any:
        """The elements that have these keys. Messages name the one last given."""
        for name, element in self.saved.items():
            self.at = name
            if isinstance(element, dict) and all(key in element for key in keys):
                yield element

    def _note(self, text: str) -> None:
        self.notes.append(f"{self.at}: {text}")

    def tables(self) -> Table:
        self._check_whole()
        shaft, beam = self._shaft()
        materials = [segment["material"] for segment in shaft]
        usual = max(materials, key=materials.count)
        for segment in shaft:
            if segment["material"] == usual:
                del segment["material"]
        self._masses()
        support = self._bearings()
        return {"format": 1, "name": "", "material": usual, "shaft": shaft, "disc": self.discs} | {
            "support": support,
            "beam": beam | {"step_compliance": False},
        }

    def _check_whole(self) -> None:
        if self.saved.get("rotor_type", "Rotor") != "Rotor":
            raise InputError(
                f"{self.saved['rotor_type']} has several shafts. Save one as a Rotor.", "rotor_type"
            )
        for key, value in self.saved.get("parameters", {}).items():
            if value and key not in ("tag", "min_w", "max_w", "rated_w"):
                self._note(f"{key} = {value} is left out. material.loss_factor can damp the shaft.")
        for element in self._each():
            if self.at.startswith("CouplingElement"):
                raise InputError(
                    "has no shape, so it cannot be carried over. Replace it by a ShaftElement.",
                    self.at,
                )
            if self.at != "parameters" and not {"odl", "kxx", "Id", "mx"} & set(element):
                self._note("is of a kind that fesolve lacks, and is left out.")

    def _shaft(self) -> tuple[list[Table], Table]:
        layers = defaultdict(list)
        for element in self._each("odl"):
            layers[int(element["n"])].append(_Layer(element))
        flags = {
            ours: all(element.get(theirs, True) for element in self._each("odl"))
            for ours, theirs in (("shear", "shear_effects"), ("rotary_inertia", "rotary_inertia"))
        }
        self._note_elements(flags)
        segments: list[Table] = []
        self.nodes[min(layers)] = 0.0
        for n in sorted(layers):
            if n not in self.nodes:
                raise InputError(f"the shaft has a gap before node {n}. Save one shaft as a Rotor.")
            segment = self._segment(layers[n], n)
            self.nodes[n + 1] = round(self.nodes[n] + segment["length"], 9)
            is_cone = {"end_diameter", "end_bore"} & set(segment)
            if segments and not is_cone and segments[-1] | {"length": 0} == segment | {"length": 0}:
                segment["length"] = round(segments.pop()["length"] + segment["length"], 9)
            segments.append(segment)
        return segments, {key: False for key, is_on in flags.items() if not is_on}

    def _note_elements(self, flags: dict[str, bool]) -> None:
        usual = {
            "axial_force": 0,
            "torque": 0,
            "alpha": 0,
            "beta": 0,
            "shear_method_calc": "cowper",
        }
        usual |= {"shear_effects": flags["shear"]} | dict.fromkeys(
            ("rotary_inertia", "gyroscopic"), flags["rotary_inertia"]
        )
        for key, value in usual.items():
            if odd := [(self.at, e[key]) for e in self._each("odl") if e.get(key, value) != value]:
                more = f" and {len(odd) - 1} more" if odd[1:] else ""
                self.notes.append(f"{odd[0][0]}{more}: {key} = {odd[0][1]} is taken as {value}.")

    def _segment(self, layers: list[_Layer], n: int) -> Table:
        self.at = f"the shaft at node {n}"
        saved = self._joined(layers, n) if layers[1:] else layers[0].saved
        own = saved["material"]
        nu = own["E"] / (2 * own["G_s"]) - 1
        if not 0 <= nu <= 0.49:
            self.notes.append(
                f"Material {own.get('name')}: Poisson's ratio {nu:.3g} is brought within 0 to 0.49."
            )
        material = {"youngs_modulus": own["E"], "poisson_ratio": min(max(nu, 0.0), 0.49)}
        segment = {"length": round(saved["L"], 9), "diameter": saved["odl"], "bore": saved["idl"]}
        ends = (("end_diameter", "od"), ("end_bore", "id"))
        segment |= {key: saved[f"{d}r"] for key, d in ends if saved[f"{d}r"] != saved[f"{d}l"]}
        return segment | {"material": material | {"density": own["rho"]}}

    def _joined(self, layers: list[_Layer], n: int) -> Table:
        """One tube on the least bore, with the layers' EA, EI and mass. A disc adds rotary inertia."""
        self.notes.append(
            "Concentric shaft elements are joined into one of their stiffness and inertia."
        )
        EA, EI, GA, line, rotary = (
            sum(layer.per_length(*term) for layer in layers)
            for term in (("E", 2), ("E", 4), ("G_s", 2), ("rho", 2), ("rho", 4))
        )
        bore, length = (
            min((layer.saved["idl"] + layer.saved["idr"]) / 2 for layer in layers),
            layers[0].saved["L"],
        )
        diameter = math.sqrt(16 * EI / EA - bore**2)
        area, extra = (
            math.pi / 4 * (diameter**2 - bore**2),
            max(rotary - line * EI / EA, 0.0) * length,
        )
        self._disc(self.nodes[n] + length / 2, 0.0, extra, 2 * extra)
        material = {"name": f"at node {n}", "E": EA / area, "G_s": GA / area, "rho": line / area}
        return {
            "L": length,
            "odl": diameter,
            "odr": diameter,
            "idl": bore,
            "idr": bore,
            "material": material,
        }

    def _disc(self, z: float, mass: float, diametral: float = 0.0, polar: float = 0.0) -> None:
        if mass or diametral or polar:
            self.discs.append(
                {
                    "position": z,
                    "mass": mass,
                    "diametral_inertia": diametral,
                    "polar_inertia": polar,
                }
            )

    def _masses(self) -> None:
        for disc in self._each("Id", "Ip"):
            self._disc(self.nodes[disc["n"]], disc["m"], disc["Id"], disc["Ip"])
            if not self.at.startswith("DiskElement"):
                self._note("is taken as a plain disc.")
        for point in self._each("mx", "my"):
            if point["n"] not in self.nodes:
                self._note(f"stands off the shaft, and its {point['mx']:g} kg is left out.")
                continue
            self._disc(self.nodes[point["n"]], (point["mx"] + point["my"]) / 2)
            if point["mx"] != point["my"]:
                self._note("mx and my differ, and their mean is taken.")

    def _bearings(self) -> list[Table]:
        grounds = {
            e["n"]: e
            for e in self._each("kxx")
            if e["n"] not in self.nodes and e.get("n_link") is None
        }
        linked, supports = {e.get("n_link") for e in self._each("kxx") if e["n"] in self.nodes}, []
        for element in self._each("kxx"):
            link = element.get("n_link")
            if element["n"] not in self.nodes:
                if element["n"] not in linked or link is not None:
                    self._note("does not touch the shaft, and is left out.")
            elif link is not None and link not in grounds:
                self._note(f"is linked to node {link}, which no bearing grounds, and is left out.")
            else:
                supports.append(self._bearing(element, grounds.get(link)))
        if any(support.get("kxx") != support.get("kyy") for support in supports):
            self.notes.append(
                "Weight acts along +x here and along −y in ROSS. The bearings keep ROSS's axes."
            )
        return supports

    def _bearing(self, element: Table, ground: Table | None) -> Table:
        speeds = np.unique(np.concatenate([_speeds(element), _speeds(ground or {})]))
        if len(speeds) > 2:  # finer, since ROSS draws a curve through its points and we a line
            speeds = np.interp(np.arange(6 * len(speeds) - 5) / 6, np.arange(len(speeds)), speeds)
        K, C, M = (self._matrices(element, letter, speeds) for letter in "kcm")
        if ground:
            self._note(
                "stands on a pedestal, whose stiffness and damping are put in series with it."
            )
            Kg, Cg = (self._matrices(ground, letter, speeds) for letter in "kc")
            inverse = np.linalg.pinv(K + Kg)
            K, C = (
                Kg @ inverse @ K,
                Kg @ inverse @ C @ inverse @ Kg + K @ inverse @ Cg @ inverse @ K,
            )
        mass, z = max(float(M[:, [0, 1], [0, 1]].mean()), 0.0), self.nodes[element["n"]]
        self._disc(z, mass)
        if M.any():
            self._note(f"its mass coefficients are taken as a point mass of {mass:.4g} kg.")
        if C[:, 2, 2].any():
            self._note("czz is left out.")
        support: Table = {"position": z, "kind": "bearing"}
        for key in COEFFICIENTS:
            values = (K if key[0] == "k" else C)[:, "xyz".index(key[1]), "xyz".index(key[2])]
            if key[1] == key[2] and values.min() < 0:
                self._note(
                    f"{key} falls to {values.min():.3g}, and is taken as 0 where it is negative."
                )
                values = np.maximum(values, 0)
            rounded = [float(f"{value:.10g}") for value in values]
            if len(set(rounded)) > 1:
                support |= {"speeds": [f"{speed:.10g} rad/s" for speed in speeds], key: rounded}
            elif rounded[0]:
                support[key] = rounded[0]
        return support

    def _matrices(self, element: Table, letter: str, speeds: Array) -> Array:
        """The 3 × 3 of k, c or m at each speed."""
        matrices, own = np.zeros((max(len(speeds), 1), 3, 3)), _speeds(element)
        for i, j in ((0, 0), (0, 1), (1, 0), (1, 1), (2, 2)):
            values = np.array(
                element.get(f"{letter}{'xyz'[i]}{'xyz'[j]}") or 0.0, dtype=float, ndmin=1
            )
            if values.ndim == 2:
                self._note(
                    "is tabled over whirl frequency too, and is taken where that equals the speed."
                )
                values = np.array(
                    [np.interp(s, element["frequency"], row) for s, row in zip(own, values)]
                )
            if len(values) > 1:
                values = _curve(element, own, values)(np.clip(speeds, own[0], own[-1]))
            matrices[:, i, j] = values
        return matrices


def _speeds(element: Table) -> Array:
    return np.array(element.get("speed") or element.get("frequency") or [], dtype=float, ndmin=1)


def _curve(element: Table, speeds: Array, values: Array) -> Any:
    """ROSS 3 names its interpolation; ROSS 2 takes a spline."""
    kind = element.get("interpolation")
    if kind == "pchip":
        return interpolate.PchipInterpolator(speeds, values)
    return interpolate.make_interp_spline(
        speeds, values, k=1 if kind == "linear" else min(3, len(speeds) - 1)
    )
