"""A machined notch with a sharp or a rounded root."""

from fesolve.geometry.cracks.edge import Notch


class VNotch(Notch):
    """Two flat faces that meet along a chord at the `opening_angle`."""

    name = "v-notch"

    @property
    def opening_angle(self) -> float:
        """The angle between the two faces, in rad."""
        assert self.crack.opening_angle is not None
        return self.crack.opening_angle

    def unit_keys(self) -> dict[str, float | str]:
        """The opening angle, which a case file must give with its unit."""
        return {"opening_angle": f"{self.opening_angle!r} rad"} | super().unit_keys()
