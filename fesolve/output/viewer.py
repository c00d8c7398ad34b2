"""The data for the report's 3D view, in which a motion can be turned and animated."""

import base64
import math
from typing import Any

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.output.fields import largest_in_cycle
from fesolve.output.motion_field import MotionField, in_phase_with_peak, magnification
from fesolve.output.triangles import Surface
from fesolve.results.display.tables import MILLI

MOST_TRIANGLES = 150_000  # beyond which a browser would crawl
STEPS = 32767  # of a 16-bit integer, in which the motions are sent
STANDING = 1e-3  # an imaginary part below this part of the motion is left out


def viewer_data(case: Case, fields: list[MotionField], surface: Surface) -> dict[str, Any] | None:
    """The surface and its motions as `viewer.js` reads them, in mm. None if there is too much."""
    if not fields or len(surface.triangles) > MOST_TRIANGLES:
        return None
    return {
        "points": _packed(MILLI * surface.points, "<f4"),
        "triangles": _packed(surface.triangles, "<u4"),
        "motions": [_motion(field, surface) for field in fields],
        "cracks": _crack_labels(case),
    }


def _motion(field: MotionField, surface: Surface) -> dict[str, Any]:
    amplitudes = in_phase_with_peak(field.displacement[surface.nodes])
    largest = largest_in_cycle(amplitudes).max() or 1.0
    in_steps = STEPS * amplitudes / largest
    has_phase = np.abs(in_steps.imag).max() > STANDING * STEPS
    return {
        "title": field.title,
        "step": MILLI * magnification(surface.points, amplitudes.real) * largest / STEPS,
        "real": _packed(in_steps.real.round(), "<i2"),
        "imaginary": _packed(in_steps.imag.round(), "<i2") if has_phase else None,
    }


def _crack_labels(case: Case) -> list[dict[str, Any]]:
    """A label that points at each crack's mouth."""
    labels = []
    for index, crack in case.open_cracks.items():
        radius = geometry.section_at(case, crack.position).outer
        mouth = [radius * math.cos(crack.angle), radius * math.sin(crack.angle), crack.position]
        labels.append({"text": f"crack {index}", "at": [MILLI * along for along in mouth]})
    return labels


def _packed(values: Array, number_type: str) -> str:
    return base64.b64encode(values.astype(number_type).tobytes()).decode()
