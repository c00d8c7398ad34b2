"""The sources of a beam's error, each as the energy that it would add to every mode.

If the true rotor has the flexibility ΔC more than the beam, a mode's own forces f do the further
work fᴴ ΔC f. Mass that moves, where the beam holds it still, adds ω² times its kinetic term in the
same way. Both lower the frequency, to first order, by Rayleigh's principle.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.accuracy.forces import ModeForces
from fesolve.models.beam.compliances import Hinges
from fesolve.models.beam.crowding import nearest_features
from fesolve.models.beam.joints.place import Derived
from fesolve.models.beam.motions import LATERAL, RODS, TILTS
from fesolve.structure import ABOUT_X, ABOUT_Z, ALONG_X, ALONG_Z

# How far the flexibility in shear of a plain shaft may be from that with Cowper's coefficient.
SHEAR_ERROR = 0.045
# How far a crack's compliance may be off, by its source, and beside a shoulder or another crack.
CRACK_ERRORS = {
    "solid": 0.05,
    "plain-bar": 0.05,
    "strip": 1.0,
    "nahvi-silani": 1.0,
    "slot-element": 4.0,
}
CROWDED_ERROR = 0.6
# A plain rod's element has w = (π/8)² (kh)² T for its kinetic term T, and is off by (kh)⁴ T/240.
ROD_ERROR = (8 / np.pi) ** 4 / 240
# The gain of a joint's own mode as the frequency nears it. Only a part of the static flexibility
# belongs to that mode.
GREATEST_GAIN = 10.0
GREATEST_STATIC_GAIN = 1.5
MESH_ERROR = 0.01  # of the hinges that the joints' meshes give
RECESS_ERROR = 0.1  # of the hinges that stand for a keyway or a hole

FOURIER = "Use --model fourier."


@dataclass(frozen=True, eq=False)
class Source:
    """One source of error.

    Attributes:
        energy: What it adds to each mode, in the units of uᴴ K u.
        z: Where it adds the most to each mode, in m.
        reason: The end of a warning, in which {part} stands for the part of the rotor at that z.
    """

    energy: Array
    z: Array
    reason: str

    @classmethod
    def along(cls, z: Array, energies: Array, reason: str) -> "Source":
        """The sum of `energies`, which has a row for each z."""
        return cls(energies.sum(axis=0), z[energies.argmax(axis=0)], reason)


def joint_source(forces: ModeForces, derived: Derived) -> Source:
    """What a joint does in 3D and not in the beam: fᴴ (ΔC + ω² W) f / (1 − ω²/ω₁²).

    f are the loads on its ports, ΔC is its excess flexibility and W its warping. The last factor is
    the dynamic amplification by the joint's own lowest mode, at ω₁.
    """
    solution = derived.solution
    loads = _port_loads(forces, derived)
    omega = forces.omega / derived.units.frequency
    gain = 1 / np.maximum(1 - (omega / solution.lacking[0]) ** 2, 1 / GREATEST_GAIN)
    static_gain = np.minimum(gain, GREATEST_STATIC_GAIN)
    # The terms of the two quadratic forms, with a row for each load and a column for each mode.
    static = (loads.conj() * (solution.excess @ loads)).real
    dynamic = omega**2 * (loads.conj() * (solution.warping @ loads)).real

    stations = len(derived.z)
    by_port = np.abs(static + dynamic).reshape(-1, 6, len(omega)).sum(axis=1)
    by_station = by_port[:stations] + by_port[stations:-1]  # each station has two ports
    return Source(
        energy=static_gain * np.abs(static.sum(axis=0)) + gain * np.abs(dynamic.sum(axis=0)),
        z=derived.z[by_station.argmax(axis=0)],
        reason="{part} flexes, and the beam holds its sections plane. " + FOURIER,
    )


def _port_loads(forces: ModeForces, derived: Derived) -> Array:
    """Each mode's loads on a joint's ports, as `JointSolution` orders and scales them."""
    far_end = np.array([derived.joint.bands[-1].z1])
    on_mass = forces.on_mass.on_stations(derived.z)
    on_shaft = forces.on_shaft.on_stations(derived.z)
    from_beyond = forces.section_loads(derived.z[-1:], about=far_end)
    on_ports = np.concatenate([on_mass, on_shaft, from_beyond])
    return (derived.load_scale[:, None] * on_ports).reshape(-1, len(forces.omega))


def mesh_sources(forces: ModeForces) -> list[Source]:
    """A part of the energy in the joints' hinges, whose sharp corners no mesh quite resolves."""
    hinges = forces.beam.plan.joints.hinges
    if not len(hinges.positions):
        return []
    energies = MESH_ERROR * _hinge_energies(forces, hinges)
    return [Source.along(hinges.positions, energies, "{part} has a sharp corner. " + FOURIER)]


def recess_sources(forces: ModeForces) -> list[Source]:
    """A part of the energy that the keyways and holes add, which the beam lumps in a few hinges."""
    hinges = forces.beam.plan.recesses
    if not len(hinges.positions):
        return []
    energies = RECESS_ERROR * _hinge_energies(forces, hinges)
    return [Source.along(hinges.positions, energies, "{part} has a large recess. " + FOURIER)]


def _hinge_energies(forces: ModeForces, hinges: Hinges) -> Array:
    """Pᴴ c P of each hinge in each mode, for the loads P on its section."""
    loads = forces.section_loads(hinges.positions)
    return np.abs((loads.conj() * (hinges.compliances @ loads)).sum(axis=1))


def section_sources(forces: ModeForces) -> list[Source]:
    """What plane sections leave out between the joints, and what the case's settings leave out."""
    plan = forces.beam.plan
    settings = plan.slabs.case.beam
    slices = forces.elements.slices
    loads = np.abs(forces.section_loads(slices.z))
    strains = loads / plan.slabs.rigidities(slices.z, slices.slab)[:, :, None]
    shear = slices.lengths[:, None] * (loads * strains)[:, LATERAL].sum(axis=1)
    is_plain = plan.joints.stretches.at(slices.z) < 0
    # These two errors have opposite signs, so the larger one bounds their sum.
    short_waves = np.maximum(SHEAR_ERROR * shear, _contraction(forces, strains))
    too_stubby = (
        "{part} is too stubby at this wavelength for its sections to stay plane. " + FOURIER
    )
    sources = [Source.along(slices.z, is_plain[:, None] * short_waves, too_stubby)]
    if not settings.shear:
        sources.append(Source.along(slices.z, shear, "beam.shear is false. Remove that."))
    if not settings.rotary_inertia:
        tilts = (np.abs(forces.motions[:, TILTS]) ** 2).sum(axis=1)
        rotary = forces.omega**2 * slices.inertias[:, ABOUT_X, None] * tilts
        sources.append(Source.along(slices.z, rotary, "beam.rotary_inertia is false. Remove that."))
    return sources


def _contraction(forces: ModeForces, strains: Array) -> Array:
    """ω² ∫ ρ u² dV of each slice, for the motion u across it that Poisson's ratio ν makes.

    A strain ε along z moves it by ν ε r, and a curvature κ by ν κ r²/2.
    """
    slices = forces.elements.slices
    nu = forces.beam.plan.slabs.poisson_ratio(slices.slab)[:, None]
    polar = slices.inertias[:, ABOUT_Z, None]
    radius_squared = polar / slices.inertias[:, ALONG_X, None]
    stretching = strains[:, ALONG_Z] ** 2
    bending = radius_squared / 4 * (strains[:, TILTS] ** 2).sum(axis=1)
    return forces.omega**2 * nu**2 * polar * (stretching + bending)


def element_source(forces: ModeForces) -> Source:
    """What the elements' static shapes leave out: each one's sag under its own inertia.

    With g a slice's flexibility while the nodes are held, the slices' forces f do at most the work
    w = (Σ |f| √g)² in one element. In stretching and twisting the elements' mass makes up for that,
    and leaves an error of the next order, in proportion to w² over the kinetic term.
    """
    beam = forces.beam
    elements = forces.elements
    element = elements.slices.element
    roots = np.sqrt(elements.held_flexibility())[:, :, None]
    work = elements.gather(np.abs(forces.inertial) * roots, element) ** 2
    kinetic = elements.gather(np.abs(forces.inertial * forces.motions)[:, RODS], element)
    as_rods = ROD_ERROR * work[:, RODS] ** 2 / np.maximum(kinetic, np.finfo(float).tiny)
    energies = work[:, LATERAL + TILTS].sum(axis=1) + as_rods.sum(axis=1)

    count = len(elements.nodes) - 1
    reason = f"{count} elements are too few. Set beam.elements to {4 * count}."
    if beam.plan.slabs.case.beam.elements:
        reason = "beam.elements is too few. Raise it, or remove it and let the beam choose."
    return Source.along(elements.nodes[:-1], energies, reason)


def crack_sources(forces: ModeForces) -> list[Source]:
    """A part of each crack's own energy. A compliance that the case gives is taken as right."""
    hinges = forces.beam.cracks
    if not len(hinges.positions):
        return []
    case = forces.beam.plan.slabs.case
    origin = case.beam.crack_compliance
    crowded = nearest_features(case)
    energies = _hinge_energies(forces, hinges)
    sources = []
    for (index, crack), energy in zip(case.open_cracks.items(), energies):
        if crack.compliance:
            continue
        error = CRACK_ERRORS[origin]
        reason = f"crack.{index} is so deep that a small error in its compliance matters. {FOURIER}"
        if origin not in ("solid", "plain-bar"):
            reason = f"crack.{index} has its compliance by '{origin}'. Set it to 'solid'."
        elif index in crowded:
            error = CROWDED_ERROR
            reason = f"crack.{index} is close to {crowded[index].name}. {FOURIER}"
        sources.append(Source(error * energy, np.full(len(energy), crack.position), reason))
    return sources
