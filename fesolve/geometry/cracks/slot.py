"""A saw cut."""

from fesolve.geometry.cracks.edge import Notch

# A slot has no quarter points to help it, so its corners take smaller cells than a front.
CORNER_REFINEMENT = 0.7


class Slot(Notch):
    """Two parallel faces, `width` apart, and a flat bottom whose corners may be rounded."""

    name = "slot"
    compliance_sources = (*Notch.compliance_sources, "slot-element")

    @property
    def width(self) -> float:
        """The distance between the two faces."""
        assert self.crack.width is not None
        return self.crack.width

    def unit_keys(self) -> dict[str, float | str]:
        """The width in shaft radii."""
        return {"width": round(self.width / self.section.outer, 9)} | super().unit_keys()

    @property
    def front_size(self) -> float:
        """The cell size along both corners of the bottom."""
        return CORNER_REFINEMENT * super().front_size
