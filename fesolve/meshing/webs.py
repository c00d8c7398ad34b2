"""How thick a disc with a hub, a web and a rim is at each radius. Lengths are in m."""

import itertools

from fesolve.geometry import Ring
from fesolve.meshing.features import ANNULUS_RATIO, INNERMOST_ANNULUS, Plate, metal_in


def webs(rings: list[Ring]) -> list[Plate]:
    """List annuli that cover a disc, each with the stretch of z over which it is metal."""
    found = []
    for outer, inner in itertools.pairwise(_radii(rings)):
        pieces = [metal_in(ring, (inner + outer) / 2) for ring in rings]
        spans = _joined([piece for piece in pieces if piece])
        found += [Plate((inner, outer), span) for span in spans]
    return found


def _joined(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Sort some intervals of z, and join each that starts where the one before it ends."""
    joined: list[tuple[float, float]] = []
    for first, last in sorted(spans):
        if joined and joined[-1][1] == first:
            joined[-1] = (joined[-1][0], last)
        else:
            joined.append((first, last))
    return joined


def _radii(rings: list[Ring]) -> list[float]:
    """Falling radii: those of all corners, and enough between them that no annulus is wide."""
    corners = sorted({r for ring in rings for r in (*ring.inner, *ring.outer)}, reverse=True)
    radii = corners[:1]
    for corner in corners[1:]:
        while radii[-1] / ANNULUS_RATIO > max(corner, INNERMOST_ANNULUS * corners[0]):
            radii.append(radii[-1] / ANNULUS_RATIO)
        radii.append(corner)
    return radii
