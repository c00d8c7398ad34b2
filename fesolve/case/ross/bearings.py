"""ROSS's bearings and seals as the supports and seals of a case.

In ROSS each joins a node to the ground or to another node, and a node off the shaft is a pedestal.
Elements that share a node form a network, in which they add up. A plain pedestal with a mass
becomes a `pedestal`. Any other is condensed out, which leaves a support at each of the network's
nodes on the shaft, and a link between each two of those that stood on one pedestal.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.case.ross.coefficients import AXES, is_tabled_over_whirl, matrices, tabled_speeds
from fesolve.case.ross.pedestals import axial_flexibility, ends_of, pedestal_table
from fesolve.case.ross.saved import Element, RossRotor, Table
from fesolve.case.ross.shaft import Shaft
from fesolve.parts.support import DAMPINGS, MASSES, STIFFEST_LINK, STIFFNESSES
from fesolve.parts.units import RPM

# ROSS draws a curve through its table and a case draws lines, so each step is divided.
_SUBDIVISIONS = 6
_ROUNDING = 1e-12  # of a matrix's largest term; smaller ones are dropped
_LARGEST_UNEVENNESS = 0.01  # between the two directions of a link

# K, C and M, each with the shape (speeds, 3, 3), in SI.
_Matrices = tuple[Array, ...]


@dataclass(frozen=True)
class _Condensed:
    """A network as the shaft feels it.

    Attributes:
        to_ground: For each node on the shaft, its matrices.
        between: For each pair of those nodes, the matrices of their link.
        is_exact: Whether each link acts the same in both directions, as a case's must.
    """

    to_ground: dict[int, _Matrices]
    between: dict[tuple[int, int], _Matrices]
    is_exact: bool


def import_bearings(rotor: RossRotor, shaft: Shaft) -> tuple[list[Table], list[Table]]:
    """Make the `[[support]]` and the `[[seal]]` tables, and note what changes on the way."""
    elements = rotor.having("kxx")
    seals = [element for element in elements if _is_seal(element, shaft)]
    supports = []
    carried = set()  # the nodes off the shaft that keep their masses
    for network in _networks([element for element in elements if element not in seals]):
        if _is_idle(network, shaft, rotor):
            continue
        on_pedestals = _on_pedestals(network, shaft, rotor)
        if on_pedestals:
            carried |= _nodes(network)
        for element in network:
            _note_changes(element, rotor)
        supports += on_pedestals or _supports(network, shaft, rotor)

    for element in rotor.having("mx"):
        if element.node() not in carried | shaft.nodes.keys():
            mass = element.number("mx")
            rotor.note(element, f"stands on no plain pedestal, and its {mass:g} kg is left out.")
    if any(support.get("kxx") != support.get("kyy") for support in supports):
        rotor.notes.append(
            "Weight acts along +x here and along −y in ROSS. The bearings keep ROSS's axes."
        )
    return supports, [table for seal in seals for table in _seal(seal, shaft, rotor)]


def _is_seal(element: Element, shaft: Shaft) -> bool:
    """Tell whether it is a seal between the shaft and the ground."""
    kind = element.name.split("_")[0]
    return "Seal" in kind and not element.has("n_link") and element.node() in shaft.nodes


def _seal(element: Element, shaft: Shaft, rotor: RossRotor) -> list[Table]:
    """Write a seal's table, as a list that is empty if it has no coefficients."""
    _note_changes(element, rotor)
    table = _coefficient_table(*_own_coefficients(element, rotor))
    return [{"position": shaft.nodes[element.node()]} | table] if table else []


def _own_coefficients(element: Element, rotor: RossRotor) -> tuple[Array, dict[str, Array]]:
    """The speeds in rad/s of one element's table, and its coefficients there by a support's keys."""
    speeds = _common_speeds([element])
    values = _by_key(tuple(matrices(element, letter, speeds) for letter in "kcm"))
    return speeds, _without_negatives(values, element, rotor)


def _on_pedestals(network: list[Element], shaft: Shaft, rotor: RossRotor) -> list[Table]:
    """Write each bearing of a network as it is, or none unless all its pedestals are plain."""
    pedestals = _plain_pedestals(network, shaft, rotor)
    if not pedestals:
        return []
    supports = []
    for element in network:
        on_shaft = [node for node in ends_of(element) if node not in pedestals]
        below = [node for node in ends_of(element) if node in pedestals]
        if not on_shaft:  # it holds a pedestal, and is part of that one's table
            continue
        speeds, values = _own_coefficients(element, rotor)
        footing = {}
        if below:
            footing["pedestal"] = pedestals[below[0]]
            values |= _beside_pedestal(values, axial_flexibility(below[0], network))
            if values["kzz"].any():
                rotor.note(element, "along z its pedestal is a spring in series, without mass.")
        supports.append(_bearing_table(shaft.nodes[on_shaft[0]], speeds, values) | footing)
    return sorted(supports, key=lambda support: support["position"])


def _plain_pedestals(network: list[Element], shaft: Shaft, rotor: RossRotor) -> dict[int, Table]:
    """The `pedestal` table of each node off the shaft. Empty unless a case can describe them all."""
    off_shaft = _nodes(network) - shaft.nodes.keys()
    links = [ends_of(element) for element in network if len(ends_of(element)) == 2]
    each_joins_shaft_to_pedestal = all(len(off_shaft.intersection(ends)) == 1 for ends in links)
    if not each_joins_shaft_to_pedestal:
        return {}
    pedestals = {}
    for node in off_shaft:
        table = pedestal_table(node, network, rotor)
        if table is None:
            return {}
        is_shared = sum(node in ends for ends in links) > 1
        pedestals[node] = {"name": f"node {node}"} | table if is_shared else table
    return pedestals


def _beside_pedestal(values: dict[str, Array], flexibility: float) -> dict[str, Array]:
    """The stiffnesses of a bearing on a pedestal that has this `flexibility` along z, in m/N."""
    stiffnesses = {key: np.minimum(values[key], STIFFEST_LINK) for key in ("kxx", "kyy")}
    axial = values["kzz"]
    in_series = axial / (1 + axial * flexibility) if np.isfinite(flexibility) else 0 * axial
    return stiffnesses | {"kzz": in_series}


def _nodes(network: list[Element]) -> set[int]:
    return {node for element in network for node in ends_of(element)}


def _networks(elements: list[Element]) -> list[list[Element]]:
    """Group the elements that are connected through their nodes, in order along the shaft."""
    networks: list[list[Element]] = []
    for element in elements:
        joined = []
        apart = []
        for network in networks:
            if _nodes(network).isdisjoint(ends_of(element)):
                apart.append(network)
            else:
                joined += network
        networks = [*apart, [*joined, element]]
    return sorted(networks, key=lambda network: min(_nodes(network)))


def _is_idle(network: list[Element], shaft: Shaft, rotor: RossRotor) -> bool:
    """Tell whether a network puts no force on the shaft, and note its elements if so."""
    on_shaft = _nodes(network) & shaft.nodes.keys()
    is_grounded = any(len(ends_of(element)) == 1 for element in network)
    if len(on_shaft) > 1 or (on_shaft and is_grounded):
        return False
    reason = "leads to no bearing on the ground" if on_shaft else "does not touch the shaft"
    for element in network:
        rotor.note(element, f"{reason}, and is left out.")
    return True


def _note_changes(element: Element, rotor: RossRotor) -> None:
    """Note what of one element a case cannot hold."""
    if is_tabled_over_whirl(element):
        rotor.note(
            element, "is tabled over whirl frequency too, and is taken where that equals the speed."
        )

    speeds = _common_speeds([element])
    stiffness = matrices(element, "k", speeds)
    damping = matrices(element, "c", speeds)
    if damping[:, 2, 2].any():  # along z
        rotor.note(element, "czz is left out.")
    if not (np.allclose(stiffness, stiffness[0]) and np.allclose(damping, damping[0])):
        rotor.note(
            element,
            f"its table runs from {speeds[0] * RPM:.0f} to {speeds[-1] * RPM:.0f} rpm. Outside it "
            "ROSS extrapolates, but the case holds the values at its ends.",
        )


def _common_speeds(elements: list[Element], is_curved: bool = False) -> Array:
    """Choose speeds in rad/s for one table that holds several elements. Just 0 if none has a table.

    Args:
        elements: The elements.
        is_curved: Whether even a table of two speeds gives a curve, as it does in series.
    """
    speeds = np.unique(np.concatenate([tabled_speeds(element) for element in elements]))
    if len(speeds) < 2:
        return np.zeros(1)
    if len(speeds) == 2 and not is_curved:
        return speeds
    indices = np.arange(_SUBDIVISIONS * (len(speeds) - 1) + 1) / _SUBDIVISIONS
    return np.interp(indices, np.arange(len(speeds)), speeds)


def _supports(network: list[Element], shaft: Shaft, rotor: RossRotor) -> list[Table]:
    """Write one network as `[[support]]` tables: one at each node on the shaft, and one for each link."""
    on_shaft = sorted(_nodes(network) & shaft.nodes.keys())
    pedestals = sorted(_nodes(network) - shaft.nodes.keys())
    speeds = _common_speeds(network, is_curved=bool(pedestals))
    condensed = _condense(network, on_shaft, pedestals, speeds)
    _note_pedestals(network, pedestals, rotor)

    supports = []
    for node, of_node in condensed.to_ground.items():
        element = next(element for element in network if node in ends_of(element))
        values = _without_negatives(_by_key(of_node), element, rotor)
        supports.append(_bearing_table(shaft.nodes[node], speeds, values))
    for (node, other), (stiffness, *others) in condensed.between.items():
        values = _by_key((np.minimum(stiffness, STIFFEST_LINK), *others))  # as good as rigid
        link = _bearing_table(shaft.nodes[node], speeds, values)
        supports.append(link | {"relative_to": shaft.nodes[other]})

    if condensed.between:
        exactness = "" if condensed.is_exact else " The link's cross terms are only approximate."
        rotor.note(
            network[0],
            "shares its pedestal or is linked with another section of the shaft. A support with "
            f"'relative_to' carries what passes between the two.{exactness}",
        )
    return supports


def _note_pedestals(network: list[Element], pedestals: list[int], rotor: RossRotor) -> None:
    """Note each bearing that stands on one of the `pedestals` which are condensed out."""
    for element in network:
        ends = ends_of(element)
        joins_shaft_to_pedestal = len(ends) == 2 and len(set(ends) & set(pedestals)) == 1
        if joins_shaft_to_pedestal:
            rotor.note(
                element,
                "stands on a pedestal, whose stiffness and damping are put in series with it.",
            )


def _assemble(network: list[Element], letter: str, nodes: list[int], speeds: Array) -> Array:
    """Sum the elements' K, C or M, by its `letter`, into an array (speeds, 3 nodes, 3 nodes)."""
    total = np.zeros((len(speeds), 3 * len(nodes), 3 * len(nodes)))
    for element in network:
        # The element is stretched by its first node's motion less its second's.
        signs = np.zeros(len(nodes))
        for node, sign in zip(ends_of(element), (1, -1)):
            signs[nodes.index(node)] += sign
        stretch = np.kron(signs, np.eye(3))
        total += stretch.T @ matrices(element, letter, speeds) @ stretch
    return total


def _condense(
    network: list[Element], on_shaft: list[int], pedestals: list[int], speeds: Array
) -> _Condensed:
    """Eliminate the pedestals' motions (p) in favour of the shaft's (s), leaving out their mass.

    With L = [I, −Ksp Kpp⁻¹] and R = [I; −Kpp⁻¹ Kps], the shaft feels the stiffness L K R, which is
    exact, and the damping L C R, which is exact to first order in the frequency. Mass coefficients
    are taken as L M R.
    """
    nodes = on_shaft + pedestals
    K = _assemble(network, "k", nodes, speeds)
    size = 3 * len(on_shaft)
    left, right = _condensing_matrices(K, size)
    stiffness = left @ K[:, :, :size]  # which is L K R, since L K is 0 in the pedestals' columns
    damping = left @ _assemble(network, "c", nodes, speeds) @ right
    mass = left @ _assemble(network, "m", nodes, speeds) @ right

    # Moving the whole shaft stretches no link, so it gives each node's terms to the ground. Only
    # grounded elements enter that stiffness, or a rigid bearing would swamp a soft pedestal.
    grounded = [element for element in network if len(ends_of(element)) == 1]
    all_nodes_moved = np.tile(np.eye(3), (len(nodes), 1))
    ground_stiffness = left @ _assemble(grounded, "k", nodes, speeds) @ all_nodes_moved
    on_ground = (ground_stiffness, damping @ all_nodes_moved[:size], mass @ all_nodes_moved[:size])

    rows = {node: slice(3 * index, 3 * index + 3) for index, node in enumerate(on_shaft)}
    to_ground = {node: tuple(matrix[:, own] for matrix in on_ground) for node, own in rows.items()}
    between, is_exact = _links((stiffness, damping, mass), rows)
    return _Condensed(to_ground, between, is_exact)


def _condensing_matrices(K: Array, size: int) -> tuple[Array, Array]:
    """The L and the R of `_condense` at each speed, where the shaft has the first `size` motions."""
    shaft = slice(None, size)
    pedestals = slice(size, None)
    identity = np.broadcast_to(np.eye(size), (len(K), size, size))
    flexibility = np.linalg.pinv(K[:, pedestals, pedestals])
    left = np.concatenate([identity, -K[:, shaft, pedestals] @ flexibility], axis=2)
    right = np.concatenate([identity, -flexibility @ K[:, pedestals, shaft]], axis=1)
    return left, right


def _links(
    condensed: tuple[Array, ...], rows: dict[int, slice]
) -> tuple[dict[tuple[int, int], _Matrices], bool]:
    """Read the blocks that couple two nodes as links, and tell whether that is exact.

    A link with the matrix A puts −A in both of its blocks. Unequal blocks are replaced by their mean.
    """
    links = {}
    is_exact = True
    for first, second in itertools.combinations(rows, 2):
        of_link = []
        for matrix in condensed:
            forward = matrix[:, rows[first], rows[second]]
            backward = matrix[:, rows[second], rows[first]]
            if np.abs(forward - backward).max() > _LARGEST_UNEVENNESS * np.abs(forward).max():
                is_exact = False
            of_link.append(-(forward + backward) / 2)
        links[first, second] = tuple(of_link)
    return links, is_exact


def _by_key(over_speeds: _Matrices) -> dict[str, Array]:
    """Name the terms of K, C and M over the speeds, as a support's keys, without rounding noise."""
    values = {}
    for key in (*STIFFNESSES, *DAMPINGS, *MASSES):
        letter, row, column = key[0], key[1], key[2]  # as in "kxy"
        matrix = over_speeds["kcm".index(letter)]
        term = matrix[:, AXES.index(row), AXES.index(column)]
        noise = 0.0 if row == column else _ROUNDING * np.abs(matrix).max()
        values[key] = np.where(np.abs(term) > max(noise, _ROUNDING), term, 0.0)
    return values


def _without_negatives(
    values: dict[str, Array], element: Element, rotor: RossRotor
) -> dict[str, Array]:
    """Raise a negative direct damping or kzz to 0, since a case takes none, and note that."""
    clipped = dict(values)
    for key in ("kzz", "cxx", "cyy"):
        least = values[key].min()
        if least < 0:
            rotor.note(
                element, f"{key} falls to {least:.3g}, and is taken as 0 where it is negative."
            )
            clipped[key] = np.maximum(values[key], 0)
    return clipped


def _bearing_table(z: float, speeds: Array, values: dict[str, Array]) -> Table:
    """Write a `[[support]]`."""
    return {"position": z, "kind": "bearing"} | _coefficient_table(speeds, values)


def _coefficient_table(speeds: Array, values: dict[str, Array]) -> Table:
    """Write the coefficients that are not 0, with a list only for each that varies."""
    table: Table = {}
    for key, over_speeds in values.items():
        rounded = [float(f"{value:.10g}") for value in over_speeds]
        if len(set(rounded)) > 1:
            table["speeds"] = [f"{speed:.10g} rad/s" for speed in speeds]
            table[key] = rounded
        elif rounded[0]:
            table[key] = rounded[0]
    return table
