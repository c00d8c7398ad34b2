"""ROSS's shaft elements as the segments of a case.

A case has one tube at each z, and neighbours must touch if it is to be solved in 3D. ROSS asks for
neither, so concentric elements are joined into one, and a web is put between two that do not touch.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, replace

from fesolve.case.ross.saved import Element, RossRotor, Table
from fesolve.errors import InputError
from fesolve.parts.ranges import LARGEST_SIZE, SMALLEST_SIZE, to_nanometre
from fesolve.parts.substances import LARGEST_POISSON_RATIO
from fesolve.parts.units import mm
from fesolve.text import excerpt

# Two tubes count as joined if they share this part of the thinner one's wall.
_LEAST_CONTACT = 0.1
# A web takes up at most this part of its tube's length, which leaves room for one at each end.
_LONGEST_WEB = 1 / 3
_COUPLING_LENGTH = 1e-5  # m of shaft, which parts the two nodes of a coupling
_NEGLIGIBLE = 1e-15  # kg, or kg·m²


@dataclass(frozen=True)
class Shaft:
    """The imported shaft.

    Attributes:
        segments: The `[[shaft]]` tables, each with its material.
        nodes: The z in m of each of ROSS's nodes on the shaft.
        discs: `[[disc]]` tables for the rotary inertia that joined elements would otherwise lose.
        beam_settings: The `[beam]` table that matches ROSS's elements.
    """

    segments: list[Table]
    nodes: dict[int, float]
    discs: list[Table]
    beam_settings: Table


@dataclass(frozen=True)
class _Tube:
    """A length of shaft in SI. `outer` and `inner` are its diameters at its start and its end."""

    length: float
    outer: tuple[float, float]
    inner: tuple[float, float]
    youngs_modulus: float
    shear_modulus: float
    density: float

    @property
    def area(self) -> float:
        """The area of the middle section, in m²."""
        return math.pi / 4 * (_mean(self.outer) ** 2 - _mean(self.inner) ** 2)

    @property
    def second_moment(self) -> float:
        """The middle section's second moment of area about a diameter, in m⁴."""
        return math.pi / 64 * (_mean(self.outer) ** 4 - _mean(self.inner) ** 4)

    @property
    def is_cylinder(self) -> bool:
        return self.outer[0] == self.outer[1] and self.inner[0] == self.inner[1]

    def reversed(self) -> "_Tube":
        return replace(self, outer=self.outer[::-1], inner=self.inner[::-1])

    def cut(self, first_length: float) -> tuple["_Tube", "_Tube"]:
        """Cut it in two at a distance from its start."""
        along = first_length / self.length
        outer = self.outer[0] + along * (self.outer[1] - self.outer[0])
        inner = self.inner[0] + along * (self.inner[1] - self.inner[0])
        first = replace(
            self, length=first_length, outer=(self.outer[0], outer), inner=(self.inner[0], inner)
        )
        rest = to_nanometre(self.length - first_length)
        second = replace(
            self, length=rest, outer=(outer, self.outer[1]), inner=(inner, self.inner[1])
        )
        return first, second


def _mean(pair: tuple[float, float]) -> float:
    return (pair[0] + pair[1]) / 2


def rigid_disc(z: float, mass: float, diametral: float = 0.0, polar: float = 0.0) -> list[Table]:
    """Make the table of a rigid disc in SI, as a list that is empty if it has no inertia."""
    if max(abs(mass), abs(diametral), abs(polar)) < _NEGLIGIBLE:
        return []
    return [{"position": z, "mass": mass, "diametral_inertia": diametral, "polar_inertia": polar}]


def import_shaft(rotor: RossRotor) -> Shaft:
    """Turn the shaft elements into segments, and note what changes on the way.

    Raises:
        InputError: If an element is damaged, or the elements do not form one shaft.
    """
    elements = rotor.having("odl")
    starting_at = defaultdict(list)
    for element in elements:
        starting_at[element.node()].append(element)
    couplings = _coupling_nodes(rotor, starting_at.keys())

    first_nodes = sorted([*starting_at, *couplings])
    nodes = {first_nodes[0]: 0.0}
    tubes: list[_Tube] = []
    discs = []
    for node in first_nodes:
        if node not in nodes:
            raise InputError(f"the shaft has a gap before node {node}. Save one shaft as a Rotor.")
        if node in couplings:
            before = tubes[-1] if tubes else _read_tube(elements[0]).reversed()
            tube = _stub(before)
        else:
            tube, lost_inertia = _one_tube(_layers(starting_at[node]), nodes[node], rotor)
            discs += lost_inertia
        tubes.append(tube)
        nodes[node + 1] = to_nanometre(nodes[node] + tube.length)

    tubes = _with_webs(_merged(tubes), rotor)
    segments = [_segment(tube, rotor) for tube in tubes]
    return Shaft(segments, nodes, discs, _beam_settings(elements, rotor))


def _coupling_nodes(rotor: RossRotor, shaft_nodes: Container[int]) -> set[int]:
    """The first node of each coupling, which must not be that of a shaft element too."""
    couplings = rotor.having("m_l")
    for coupling in couplings:
        if coupling.node() in shaft_nodes:
            raise coupling.error("lies beside a shaft element, between the same two nodes")
    return {coupling.node() for coupling in couplings}


def _one_tube(layers: list[_Tube], z: float, rotor: RossRotor) -> tuple[_Tube, list[Table]]:
    """Join concentric `layers` that start at z, and give any rotary inertia that this loses as a disc."""
    if len(layers) == 1:
        return layers[0], []
    rotor.notes.append(
        "Concentric shaft elements are joined into one of their stiffness and inertia."
    )
    tube = _joined(layers)
    lost = _lost_rotary_inertia(layers, tube)
    return tube, rigid_disc(z + tube.length / 2, mass=0.0, diametral=lost, polar=2 * lost)


def _stub(before: _Tube) -> _Tube:
    """Carry the end of a tube on for the length of a coupling."""
    outer, inner = before.outer[1], before.inner[1]
    return replace(before, length=_COUPLING_LENGTH, outer=(outer, outer), inner=(inner, inner))


def _layers(elements: list[Element]) -> list[_Tube]:
    """Read the concentric elements between two nodes."""
    layers = [_read_tube(element) for element in elements]
    for element, layer in zip(elements, layers):
        if not math.isclose(layer.length, layers[0].length, rel_tol=1e-3):
            raise element.error(
                f"is {mm(layer.length)} long, but starts at the same node as {elements[0].name}, "
                f"which is {mm(layers[0].length)} long"
            )
    return layers


def _read_tube(element: Element) -> _Tube:
    """Read and check one shaft element.

    ROSS's keys are its length L, its outer and inner diameters at the left (odl, idl) and at the
    right (odr, idr), and its material's Young's modulus E, shear modulus G_s and density rho.
    """
    if not isinstance(element.values.get("material"), dict):
        raise element.error("lacks 'material'")
    material = Element(f"{element.name}.material", element.values["material"])
    for key in ("E", "G_s", "rho"):
        if material.number(key) <= 0:
            raise material.error(f"has {key} = {material.number(key):g}, which must be above 0")
    for key in ("L", "odl", "odr"):
        if not SMALLEST_SIZE <= element.number(key) <= LARGEST_SIZE:
            raise element.error(f"has {key} = {element.number(key):g} m, which is out of range")
    for bore, outside in (("idl", "odl"), ("idr", "odr")):
        if not 0 <= element.number(bore) < element.number(outside):
            raise element.error(f"has {bore} = {element.number(bore):g} m, which leaves no wall")

    return _Tube(
        length=to_nanometre(element.number("L")),
        outer=(element.number("odl"), element.number("odr")),
        inner=(element.number("idl"), element.number("idr")),
        youngs_modulus=material.number("E"),
        shear_modulus=material.number("G_s"),
        density=material.number("rho"),
    )


def _joined(layers: list[_Tube]) -> _Tube:
    """Make one cylinder on the least bore that has the layers' summed EA, EI, GA and mass.

    For a tube I / A = (D² + d²) / 16, so EI / EA fixes its outer diameter D.
    """
    axial_rigidity = sum(layer.youngs_modulus * layer.area for layer in layers)
    bending_rigidity = sum(layer.youngs_modulus * layer.second_moment for layer in layers)
    shear_rigidity = sum(layer.shear_modulus * layer.area for layer in layers)
    mass_per_length = sum(layer.density * layer.area for layer in layers)

    bore = min(_mean(layer.inner) for layer in layers)
    diameter = math.sqrt(16 * bending_rigidity / axial_rigidity - bore**2)
    area = math.pi / 4 * (diameter**2 - bore**2)
    return _Tube(
        length=layers[0].length,
        outer=(diameter, diameter),
        inner=(bore, bore),
        youngs_modulus=axial_rigidity / area,
        shear_modulus=shear_rigidity / area,
        density=mass_per_length / area,
    )


def _lost_rotary_inertia(layers: list[_Tube], joined: _Tube) -> float:
    """Find the diametral inertia in kg·m² that a heavy, limp outer layer loses when joined."""
    per_length = sum(layer.density * layer.second_moment for layer in layers)
    return max(per_length - joined.density * joined.second_moment, 0.0) * joined.length


def _merged(tubes: list[_Tube]) -> list[_Tube]:
    """Join each run of equal cylinders into one."""
    row: list[_Tube] = []
    for tube in tubes:
        differs_only_in_length = row and replace(row[-1], length=tube.length) == tube
        if tube.is_cylinder and differs_only_in_length:
            row[-1] = replace(tube, length=to_nanometre(row[-1].length + tube.length))
        else:
            row.append(tube)
    return row


def _with_webs(tubes: list[_Tube], rotor: RossRotor) -> list[_Tube]:
    """Close the end of each wide tube that does not touch its narrow neighbour."""
    row = tubes[:1]
    z = 0.0
    for before, after in itertools.pairwise(tubes):
        z += before.length
        if _are_joined(before, after):
            row.append(after)
            continue

        if after.outer[0] > before.outer[1]:
            web, rest = _web_at_start(after, bore=before.inner[1], neighbour=before.outer[1])
            row += [web, rest]
        else:
            wide = row.pop().reversed()
            web, rest = _web_at_start(wide, bore=after.inner[0], neighbour=after.outer[0])
            row += [rest.reversed(), web.reversed(), after]
        rotor.notes.append(
            f"The shaft elements that meet at {mm(z)} do not touch, since one fits the other's "
            f"bore. The wider one's end is closed by a web {mm(web.length)} thick that keeps its "
            "mass and bending stiffness. For results in 3D, give the real joint."
        )
    return row


def _are_joined(before: _Tube, after: _Tube) -> bool:
    """Tell whether two tubes that follow each other share enough of their walls to touch."""
    shared = min(before.outer[1], after.outer[0]) - max(before.inner[1], after.inner[0])
    thinner_wall = min(before.outer[1] - before.inner[1], after.outer[0] - after.inner[0])
    return shared >= _LEAST_CONTACT * thinner_wall


def _web_at_start(tube: _Tube, bore: float, neighbour: float) -> tuple[_Tube, _Tube]:
    """Fill the first part of a tube in to a smaller `bore`, with the same EI and mass as before.

    The web is as thick as it is high above the `neighbour`'s diameter, if the tube is long enough,
    so that it hardly bends as a plate.

    Returns:
        The web, and the rest of the tube.
    """
    height = (tube.outer[0] - neighbour) / 2
    thickness = float(f"{min(height, _LONGEST_WEB * tube.length):.2g}")
    hollow, rest = tube.cut(thickness)

    filled = replace(hollow, inner=(bore, bore))
    softening = hollow.second_moment / filled.second_moment
    web = replace(
        filled,
        youngs_modulus=tube.youngs_modulus * softening,
        shear_modulus=tube.shear_modulus * softening,
        density=tube.density * hollow.area / filled.area,
    )
    return web, rest


def _segment(tube: _Tube, rotor: RossRotor) -> Table:
    """Write a tube as a `[[shaft]]` table."""
    poisson_ratio = tube.youngs_modulus / (2 * tube.shear_modulus) - 1
    allowed_ratio = min(max(poisson_ratio, 0.0), LARGEST_POISSON_RATIO)
    if allowed_ratio != poisson_ratio:
        rotor.notes.append(
            f"A material's Poisson's ratio of {poisson_ratio:.3g} is taken as {allowed_ratio:g}."
        )

    # A bore of next to nothing is how some programs write a solid shaft.
    bore, end_bore = (diameter if diameter >= SMALLEST_SIZE else 0.0 for diameter in tube.inner)
    segment: Table = {"length": tube.length, "diameter": tube.outer[0], "bore": bore}
    if tube.outer[1] != tube.outer[0]:
        segment["end_diameter"] = tube.outer[1]
    if end_bore != bore:
        segment["end_bore"] = end_bore
    segment["material"] = {
        "youngs_modulus": tube.youngs_modulus,
        "poisson_ratio": allowed_ratio,
        "density": tube.density,
    }
    return segment


def _beam_settings(elements: list[Element], rotor: RossRotor) -> Table:
    """Choose one setting for the whole beam, and note the elements that had another."""
    has_shear = all(element.values.get("shear_effects", True) for element in elements)
    has_rotary_inertia = all(element.values.get("rotary_inertia", True) for element in elements)
    taken = {
        "torque": 0,
        "alpha": 0,
        "beta": 0,
        "shear_method_calc": "cowper",
        "shear_effects": has_shear,
        "rotary_inertia": has_rotary_inertia,
        "gyroscopic": has_rotary_inertia,
    }
    for key, value in taken.items():
        others = [element for element in elements if element.values.get(key, value) != value]
        if others:
            more = f" and {len(others) - 1} more" if len(others) > 1 else ""
            given = excerpt(str(others[0].values[key]))
            rotor.notes.append(f"{others[0].name}{more}: {key} = {given} is taken as {value}.")

    settings = {}
    if not has_shear:
        settings["shear"] = False
    if not has_rotary_inertia:
        settings["rotary_inertia"] = False
    return settings | {"step_compliance": False}  # ROSS has no flexibility at steps
