"""Where a crack may be. A crack is three numbers: z in m, a/D, and its angle in rad."""

from dataclasses import dataclass

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.geometry.cracks import DEEPEST
from fesolve.parts.rotor import Crack


@dataclass(frozen=True, eq=False)
class Domain:
    """`stretches` of plain shaft as rows of two z, and the greatest a/D. `case` has no cracks."""

    case: Case
    stretches: Array
    deepest: float

    @classmethod
    def of(cls, case: Case, between: tuple[float, float] | None = None) -> "Domain":
        low, high = between or (0.0, case.length)
        solid = [disc.span for disc in case.disc if not disc.rigid]
        planes = [*np.ravel(solid), *case.positions("support")]
        rings = geometry.split(geometry.merged(geometry.shaft_rings(case)), planes)
        rings = [
            r
            for r in geometry.overlapping(rings, low, high)
            if not any(a <= r.z0 < b for a, b in solid)
        ]
        margin = 1e-5 * case.length
        stretches = np.array(
            [(r.z0 + margin, r.z1 - margin) for r in rings if r.z1 - r.z0 > 10 * margin]
        )
        if not len(stretches):
            raise InputError(
                "holds no bare shaft. Give two z on the shaft, the lower first.", "between"
            )
        return cls(
            case.with_values({"crack": []}),
            stretches,
            DEEPEST if case.beam.crack_compliance == "solid" else 0.5,
        )

    def positions(self, count: int) -> list[Array]:
        """About `count` in all, evenly along each stretch."""
        lengths = np.diff(self.stretches)[:, 0]
        return [
            np.linspace(z0, z1, 2 + int(count * share))
            for (z0, z1), share in zip(self.stretches, lengths / lengths.sum())
        ]

    def stretch(self, z: float) -> Array:
        """The one that holds z, or the nearest."""
        return self.stretches[
            np.maximum(self.stretches[:, 0] - z, z - self.stretches[:, 1]).argmin()
        ]

    def spread(self, shares: Array) -> Array:
        """z for numbers from 0 to 1, evenly over the stretches."""
        ends = np.append(0, np.cumsum(np.diff(self.stretches)))
        k = np.searchsorted(ends[1:-1], shares * ends[-1])
        return self.stretches[k, 0] + shares * ends[-1] - ends[k]

    def diameter(self, z: float) -> float:
        return 2 * geometry.section_at(self.case, z).outer

    def cracked(self, cracks: Array, breathing: str = "open") -> Case:
        """The case with these straight cracks. Unchecked, since a search may let two cross."""
        parts = [
            Crack(
                position=z,
                depth=depth * self.diameter(z),
                angle=f"{float(angle)!r} rad",
                breathing=breathing,
            )
            for z, depth, angle in cracks
        ]
        return self.case.model_copy(update={"crack": tuple(parts)})
