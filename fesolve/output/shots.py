"""What the drawing process is asked to draw. It is sent as one line of JSON."""

import dataclasses
import json
from dataclasses import dataclass


@dataclass(frozen=True)
class CrackShot:
    """A close-up of the mesh at a crack.

    Attributes:
        position: The crack's z, in m.
        angle: The direction of its mouth from x, in rad.
        radius: The shaft's radius there, in m.
        front: x, y and z of the nodes on its front, in m.
    """

    position: float
    angle: float
    radius: float
    front: list[list[float]]


@dataclass(frozen=True)
class Shots:
    """The pictures of one report. They are saved as 0.png, 1.png and so on, in this order.

    Attributes:
        source: The .vtu file to draw from.
        folder: Where to save them.
        metal_regions: The regions to show in a picture of the mesh. With none, it is left out.
        cracks: The close-ups.
        fields: The names of the displacements to draw.
    """

    source: str
    folder: str
    metal_regions: list[int]
    cracks: list[CrackShot]
    fields: list[str]

    def to_json(self) -> str:
        """Write the request as one line of JSON."""
        return json.dumps(dataclasses.asdict(self))

    @classmethod
    def from_json(cls, line: str) -> "Shots":
        """Read a request from the line that `to_json` wrote."""
        data = json.loads(line)
        data["cracks"] = [CrackShot(**crack) for crack in data["cracks"]]
        return cls(**data)
