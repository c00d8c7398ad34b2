"""The crack shapes that a case may name."""

from fesolve.geometry.cracks.circumferential import CircumferentialCrack
from fesolve.geometry.cracks.elliptical import EllipticalCrack
from fesolve.geometry.cracks.shape import CrackShape
from fesolve.geometry.cracks.slot import Slot
from fesolve.geometry.cracks.straight import StraightCrack
from fesolve.geometry.cracks.v_notch import VNotch

_CLASSES: list[type[CrackShape]] = [
    StraightCrack,
    EllipticalCrack,
    CircumferentialCrack,
    VNotch,
    Slot,
]
SHAPES = {shape.name: shape for shape in _CLASSES}
