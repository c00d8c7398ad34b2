"""Masses and moments of inertia of the rotor and its discs, integrated over its profile."""

from dataclasses import dataclass, replace

from fesolve.geometry.cracks import Cut, cuts
from fesolve.geometry.profile import profile_of
from fesolve.geometry.recesses import recesses
from fesolve.geometry.rings import Ring, overlapping
from fesolve.parts.laval import Laval
from fesolve.parts.loads import Unbalance
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.rotor import Disc
from fesolve.parts.tables import CaseTables


@dataclass(frozen=True)
class Body:
    """A rigid body on the axis.

    Attributes:
        mass: In kg.
        centre: The z of its centre of mass, in m.
        polar: Its moment of inertia about the axis, in kg·m².
        diametral: That about a diameter through its centre of mass, in kg·m².
    """

    mass: float
    centre: float
    polar: float
    diametral: float

    def scaled(self, factor: float) -> "Body":
        """The same shape with its density multiplied by `factor`. −1 gives a body to subtract."""
        return Body(factor * self.mass, self.centre, factor * self.polar, factor * self.diametral)


def combine(bodies: list[Body]) -> Body:
    """Join bodies into one, by the parallel axis theorem: Id = Σ (Idᵢ + mᵢ (zᵢ − z)²)."""
    mass = sum(body.mass for body in bodies)
    centre = sum(body.mass * body.centre for body in bodies) / mass
    polar = sum(body.polar for body in bodies)
    diametral = sum(body.diametral + body.mass * (body.centre - centre) ** 2 for body in bodies)
    return Body(mass, centre, polar, diametral)


def _ring_body(ring: Ring) -> Body:
    """Integrate a ring: Ip = ρ ∫ r² dV, and Id = Ip / 2 + ρ ∫ (z − centre)² dV."""
    assert ring.material is not None
    density = ring.material.density
    volume = ring.volume
    centre = ring.moment(z_power=1) / volume
    polar = density * ring.moment(r_power=2)
    spread_along_z = density * (ring.moment(z_power=2) - volume * centre**2)
    return Body(density * volume, centre, polar, polar / 2 + spread_along_z)


def disc_body(case: CaseTables, disc: Disc) -> Body:
    """Find the mass and the inertias of a disc, without the shaft inside it.

    A rigid disc's are those that it states. The others follow from its shape, or else are 0.
    """
    if not disc.rigid:
        return combine([_ring_body(ring) for ring in profile_of(case).disc_rings(disc)])

    implied = _implied_by_shape(case, disc)
    polar = implied.polar if disc.polar_inertia is None else disc.polar_inertia
    diametral = implied.diametral if disc.diametral_inertia is None else disc.diametral_inertia
    return Body(implied.mass, implied.centre, polar, diametral)


def _implied_by_shape(case: CaseTables, disc: Disc) -> Body:
    """Take a rigid disc as its profile or a plain annulus, scaled to its mass if it states one."""
    if disc.diameter is None or disc.width is None:
        return Body(disc.mass or 0.0, disc.position, 0.0, 0.0)

    material = disc.material or case.material
    if disc.profile or disc.fit == "loose":
        rings = profile_of(case).disc_rings(disc)
        shape = combine([_ring_body(replace(ring, material=material)) for ring in rings])
    else:
        hub = profile_of(case).section_at(disc.position).outer
        rim = disc.diameter / 2
        shape = _ring_body(Ring(0.0, disc.width, (hub, hub), (rim, rim), material))
        shape = replace(shape, centre=disc.position)

    mass = shape.mass if disc.mass is None else disc.mass
    polar = shape.polar * mass / shape.mass
    diametral = shape.diametral * mass / shape.mass
    return Body(mass, to_nanometre(shape.centre), polar, diametral)


def notch_body(cut: Cut) -> Body:
    """Find what a notch takes away, as a thin body of negative mass. A crack takes nothing."""
    volume, polar_moment = cut.removed()
    density = cut.section.material.density
    polar = -density * polar_moment
    return Body(-density * volume, cut.crack.position, polar, polar / 2)


def recess_bodies(case: CaseTables) -> list[Body]:
    """Find what the keyways and holes take away, as thin bodies of negative mass on the axis."""
    bodies = []
    for recess in recesses(case):
        for piece in recess.slices:
            density = recess.profile.section_at(piece.z).material.density
            polar = -density * piece.polar_moment
            bodies.append(Body(-density * piece.volume, piece.z, polar, polar / 2))
    return bodies


def _laval_body(laval: Laval) -> Body:
    can_tilt = len(laval.mass) == 2
    diametral = laval.mass[1][1] if can_tilt else 0.0
    return Body(laval.mass[0][0], 0.0, laval.polar_inertia, diametral)


def rotor_body(case: CaseTables) -> Body:
    """Find the mass and the inertias of the whole rotor: its shaft and discs, less its notches."""
    if case.lumped:
        return _laval_body(case.lumped)
    bodies = [_ring_body(ring) for ring in profile_of(case).shaft]
    bodies += [disc_body(case, disc) for disc in case.discs]
    bodies += [notch_body(cut) for cut in cuts(case).values()]
    return combine(bodies + recess_bodies(case))


def whirling_mass(case: CaseTables, disc: Disc) -> float:
    """Find the mass in kg to which a disc's eccentricity refers.

    A solid disc counts the shaft inside it, and a rigid one does not.
    """
    mass = disc_body(case, disc).mass
    if disc.rigid:
        return mass
    shaft_inside = overlapping(profile_of(case).shaft, *disc.span)
    return mass + sum(_ring_body(ring).mass for ring in shaft_inside)


def eccentric_mass(case: CaseTables, unbalance: Unbalance) -> float | None:
    """Find the whirling mass in kg of the disc at an unbalance. None if there is no disc there."""
    if case.lumped:
        return _laval_body(case.lumped).mass
    parts = list(zip(case.disc_names, case.discs))
    for name, disc in parts:
        if disc.span[0] <= unbalance.position <= disc.span[1]:
            # A loose sleeve is several discs of one name.
            return sum(whirling_mass(case, each) for its_name, each in parts if its_name == name)
    return None


def unbalance_magnitude(case: CaseTables, unbalance: Unbalance) -> float:
    """Give an unbalance in kg·m, whether it was given so or as an eccentricity."""
    if unbalance.eccentricity is None:
        return unbalance.magnitude or 0.0
    return unbalance.eccentricity * (eccentric_mass(case, unbalance) or 0.0)
