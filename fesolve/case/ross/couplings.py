"""ROSS's couplings, and the axial force of its shaft elements, as tables of a case."""

import itertools
from collections import defaultdict

from fesolve.case.ross.saved import Element, RossRotor, Table
from fesolve.case.ross.shaft import Shaft, rigid_disc
from fesolve.parts.coupling import SOFTEST
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.units import mm

# Each of a coupling's stiffnesses, and ROSS's keys for it.
_SPRINGS = {
    "lateral_stiffness": ("kt_x", "kt_y"),
    "bending_stiffness": ("kr_x", "kr_y"),
    "torsional_stiffness": ("kr_z",),
    "axial_stiffness": ("kt_z",),
}
_DAMPERS = ("ct_x", "ct_y", "ct_z", "cr_x", "cr_y", "cr_z")


def import_couplings(rotor: RossRotor, shaft: Shaft) -> tuple[list[Table], list[Table]]:
    """Make the `[[coupling]]` tables, and a `[[disc]]` for each of their halves."""
    couplings = []
    halves = []
    for element in rotor.having("m_l"):
        ends = {"l": shaft.nodes[element.node()], "r": shaft.nodes[element.node() + 1]}
        for side, z in ends.items():
            polar = element.number(f"Ip_{side}")
            diametral = element.number_or_zero(f"Id_{side}") or polar / 2
            halves += rigid_disc(z, element.number(f"m_{side}"), diametral, polar)
        middle = to_nanometre(sum(ends.values()) / 2)
        couplings.append({"position": middle} | _springs(element, rotor))
        if any(element.number_or_zero(key) for key in _DAMPERS):
            rotor.note(element, "its damping is left out.")
        length = element.number_or_zero("L")
        rotor.note(
            element,
            f"is {mm(length)} long only in ROSS's drawing, and not in its equations. It has no "
            "length here, so the z of all that lies beyond it is less by that length.",
        )
    return couplings, halves


def _springs(element: Element, rotor: RossRotor) -> Table:
    """Write a coupling's stiffnesses. One that ROSS leaves at 0 gets the least that a case takes."""
    springs = {}
    for key, in_ross in _SPRINGS.items():
        values = [element.number_or_zero(name) for name in in_ross]
        springs[key] = max(sum(values) / len(values), SOFTEST)
        if len(set(values)) > 1:
            rotor.note(element, f"{' and '.join(in_ross)} differ, and their mean is taken.")
        if springs[key] == SOFTEST:
            rotor.note(element, f"has no {key}, which is given {SOFTEST:g} in SI.")
    return springs


def import_axial_force(rotor: RossRotor, shaft: Shaft, supports: list[Table]) -> Table:
    """Make the steady forces that put each element under its tension, and turn `prestress` on."""
    tension: dict[int, float] = defaultdict(float)  # in N, by the element's first node
    for element in rotor.having("odl"):
        tension[element.node()] += element.number_or_zero("axial_force")
    if not any(tension.values()):
        return {}
    if len({support["position"] for support in supports}) < 2:
        rotor.notes.append("axial_force is left out, since the rotor is free to tilt.")
        return {}

    nodes = sorted(shaft.nodes)
    forces = []
    for before, node in itertools.pairwise([nodes[0] - 1, *nodes]):
        step = tension[before] - tension[node]  # the force on the node that balances the two
        if step:
            forces.append({"position": shaft.nodes[node], "magnitude": step, "direction": "z"})
    if sum("kzz" in support for support in supports) > 1:
        rotor.notes.append(
            "axial_force is applied as forces along z. Several bearings have kzz, and take a "
            "share of those from the shaft, as they do not in ROSS."
        )
    return {"prestress": True, "force": forces}
