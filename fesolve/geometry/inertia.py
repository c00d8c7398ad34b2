"""Masses (kg) and moments of inertia (kg·m²) of the rotor and its discs."""

from dataclasses import dataclass

from fesolve.case.case import Case
from fesolve.geometry.cracks import Cut, cuts
from fesolve.geometry.profile import Ring, disc_rings, overlapping, section_at, shaft_rings
from fesolve.parts.loads import Unbalance
from fesolve.parts.rotor import Disc


@dataclass(frozen=True)
class Body:
    """A rigid body on the axis, with its inertias about its own centre."""

    mass: float
    centre: float
    polar: float
    diametral: float


def _combine(bodies: list[Body]) -> Body:
    mass = sum(body.mass for body in bodies)
    centre = sum(body.mass * body.centre for body in bodies) / mass
    diametral = sum(body.diametral + body.mass * (body.centre - centre) ** 2 for body in bodies)
    return Body(mass, centre, sum(body.polar for body in bodies), diametral)


def _ring_body(ring: Ring) -> Body:
    assert ring.material is not None
    rho, volume = ring.material.density, ring.volume
    centre = ring.moment(z_power=1) / volume
    polar = rho * ring.moment(r_power=2)
    along = rho * (ring.moment(z_power=2) - volume * centre**2)
    return Body(rho * volume, centre, polar, polar / 2 + along)


def disc_body(case: Case, disc: Disc) -> Body:
    """A disc without the shaft inside it."""
    if not disc.rigid:
        return _combine([_ring_body(ring) for ring in disc_rings(case, disc)])
    mass, polar, diametral = disc.mass or 0.0, 0.0, 0.0
    if disc.diameter and disc.width:
        hub, rim = section_at(case, disc.position).outer, disc.diameter / 2
        ring = Ring(0.0, disc.width, (hub, hub), (rim, rim), disc.material or case.material)
        shape = _ring_body(ring)
        mass = shape.mass if disc.mass is None else disc.mass
        polar, diametral = shape.polar * mass / shape.mass, shape.diametral * mass / shape.mass
    return Body(
        mass,
        disc.position,
        polar if disc.polar_inertia is None else disc.polar_inertia,
        diametral if disc.diametral_inertia is None else disc.diametral_inertia,
    )


def rotor_body(case: Case) -> Body:
    """The whole rotor, less its notches."""
    if laval := case.lumped:
        return Body(laval.mass[0][0], 0.0, laval.polar_inertia, sum(laval.mass[-1][1:]))
    bodies = [_ring_body(ring) for ring in shaft_rings(case)]
    bodies += [disc_body(case, disc) for disc in case.disc]
    return _combine(bodies + [notch_body(cut) for cut in cuts(case).values()])


def notch_body(cut: Cut) -> Body:
    """What a notch takes away, as a negative mass."""
    mass, polar = (-cut.section.material.density * value for value in cut.removed())
    return Body(mass, cut.crack.position, polar, polar / 2)


def whirling_mass(case: Case, disc: Disc) -> float:
    """The mass to which an eccentricity refers. A solid disc counts the shaft inside it."""
    hub = [] if disc.rigid else overlapping(shaft_rings(case), *disc.span)
    return disc_body(case, disc).mass + sum(_ring_body(ring).mass for ring in hub)


def eccentric_mass(case: Case, unbalance: Unbalance) -> float | None:
    """That of the disc at an unbalance, if there is one."""
    if case.lumped:
        return case.lumped.mass[0][0]
    discs = [disc for disc in case.disc if disc.span[0] <= unbalance.position <= disc.span[1]]
    return whirling_mass(case, discs[0]) if discs else None


def unbalance_magnitude(case: Case, unbalance: Unbalance) -> float:
    """In kg·m, however it was given."""
    if unbalance.eccentricity is None:
        return unbalance.magnitude or 0.0
    return unbalance.eccentricity * (eccentric_mass(case, unbalance) or 0.0)
