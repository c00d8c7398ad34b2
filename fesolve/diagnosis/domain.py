"""Where on the shaft, and how deep, a crack is sought."""

from dataclasses import dataclass

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.cracks import Cracks
from fesolve.errors import InputError
from fesolve.geometry.cracks import DEEPEST
from fesolve.parts.crack import Crack

DEEPEST_BY_STRIPS = 0.5  # a/D; the integrals of strip theory diverge beyond it
END_MARGIN = 1e-5  # of the length, which keeps a crack off a step or a support


@dataclass(frozen=True, eq=False)
class Domain:
    """The cracks that a search may try.

    Attributes:
        case: The rotor without cracks.
        stretches: The first and last z in m of each piece of bare shaft, as (stretches, 2). A step,
            a support or a flexible disc ends a stretch, since a crack's effect jumps there.
        deepest: The greatest a/D.
    """

    case: Case
    stretches: Array
    deepest: float

    @classmethod
    def of(cls, case: Case, between: tuple[float, float] | None = None) -> "Domain":
        """All the bare shaft of a case, or what lies `between` two z in m.

        Raises:
            InputError: If there is no bare shaft there.
        """
        stretches = _bare_stretches(case, between or (0.0, case.length))
        if not stretches:
            raise InputError(
                "holds no bare shaft. Give two z on the shaft, the lower first.", "between"
            )
        # "solid" takes a crack's compliance from tables of 3D solutions, not from strip theory.
        is_tabled = case.beam.crack_compliance in ("solid", "plain-bar")
        return cls(
            case=case.with_values({"crack": []}),
            stretches=np.array(stretches),
            deepest=DEEPEST if is_tabled else DEEPEST_BY_STRIPS,
        )

    @property
    def length(self) -> float:
        """The whole shaft's length, in m."""
        return self.case.length

    @property
    def _stretch_lengths(self) -> Array:
        starts, ends = self.stretches.T
        return ends - starts

    def positions(self, count: int) -> Array:
        """About `count` rising z in m, evenly spaced along each stretch and with both its ends."""
        shares = self._stretch_lengths / self._stretch_lengths.sum()
        grids = [
            np.linspace(start, end, 2 + int(count * share))
            for (start, end), share in zip(self.stretches, shares)
        ]
        return np.concatenate(grids)

    def stretch(self, z: float) -> Array:
        """The first and last z of the stretch that holds z, or else of the nearest."""
        starts, ends = self.stretches.T
        distance_outside = np.maximum(starts - z, z - ends)
        return self.stretches[distance_outside.argmin()]

    def holds(self, z: float) -> bool:
        """Whether z lies on one of the stretches."""
        start, end = self.stretch(z)
        return bool(start <= z <= end)

    def spread(self, shares: Array) -> Array:
        """Turn numbers from 0 to 1 into z in m, as if the stretches were laid end to end."""
        joints = np.append(0, np.cumsum(self._stretch_lengths))
        along = shares * joints[-1]
        stretch = np.searchsorted(joints[1:-1], along)
        return self.stretches[stretch, 0] + along - joints[stretch]

    def diameter(self, z: float) -> float:
        """The shaft's outer diameter at z, in m."""
        return 2 * geometry.section_at(self.case, z).outer

    def require_no_recess(self) -> None:
        """Refuse a keyway or a hole, whose orders would be taken for those of a crack."""
        if self.case.keyway or self.case.hole:
            raise InputError(
                "gives a spinning shaft the orders of an open crack, and this method cannot tell "
                "the two apart. Diagnose from natural frequencies, or remove it from the case and "
                "give only the change from a healthy run.",
                "keyway.0" if self.case.keyway else "hole.0",
            )

    def cracked(self, cracks: Cracks, breathing: str = "open") -> Case:
        """The case with one set of cracks. It is not checked, since a search may let two cross."""
        parts = [
            Crack(
                position=z,
                depth=depth * self.diameter(z),
                angle=f"{float(angle)!r} rad",
                breathing=breathing,
            )
            for z, depth, angle in zip(cracks.position, cracks.depth, cracks.angle)
        ]
        beam = self.case.beam
        if beam.crack_compliance == "solid":  # a search cannot afford a 3D solution at each place
            beam = beam.model_copy(update={"crack_compliance": "plain-bar"})
        return self.case.model_copy(update={"crack": tuple(parts), "beam": beam})


def _bare_stretches(case: Case, between: tuple[float, float]) -> list[tuple[float, float]]:
    """The pieces of one section that no flexible disc covers and no support divides."""
    disc_spans = [disc.span for disc in case.discs if not disc.rigid]
    cuts = [*np.ravel(disc_spans), *case.positions("support")]
    rings = geometry.split(geometry.merged(geometry.shaft_rings(case)), cuts)
    margin = END_MARGIN * case.length
    stretches = []
    for ring in geometry.overlapping(rings, *between):
        is_under_disc = any(start <= ring.z0 < end for start, end in disc_spans)
        is_sliver = ring.z1 - ring.z0 <= 10 * margin
        if not (is_under_disc or is_sliver):
            stretches.append((ring.z0 + margin, ring.z1 - margin))
    return stretches
