"""The mass and the inertias of what a geometry file has beyond its keys."""

from typing import TYPE_CHECKING

from fesolve.case.drawn.reading import drawing_of
from fesolve.geometry.inertia import Body, combine, rotor_body
from fesolve.parts.tables import CaseTables

if TYPE_CHECKING:
    from fesolve.cad.drawing import Drawing

LEAST_MISSING_MASS = 1e-3  # as a part of the rotor's; less is not worth a rigid disc


def missing_body(case: CaseTables, drawing: "Drawing") -> Body:
    """Find what the file has and its keys lack. The mass is negative if the keys have too much."""
    keyed = rotor_body(CaseTables(material=case.material, **drawing.tables))
    whole = drawing.body.scaled(case.material.density)
    if abs(whole.mass - keyed.mass) < LEAST_MISSING_MASS * whole.mass:
        return Body(mass=0.0, centre=whole.centre, polar=0.0, diametral=0.0)
    return combine([whole, keyed.scaled(-1)])


def unkeyed_bodies(case: CaseTables) -> list[Body]:
    """List what the case's geometry file has beyond its keys, such as blades: one body, or none."""
    drawing = drawing_of(case)
    return [missing_body(case, drawing)] if drawing and drawing.leftovers else []


def whole_body(case: CaseTables) -> Body:
    """Find the rotor's mass and inertias, with all that its geometry file has."""
    unkeyed = unkeyed_bodies(case)
    return combine([rotor_body(case), *unkeyed]) if unkeyed else rotor_body(case)
