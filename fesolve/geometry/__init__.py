"""The rotor's shape: its meridian profile, its cracks, its inertia and the liquid round it."""

from fesolve.geometry.edges import Edge
from fesolve.geometry.notches import Notch
from fesolve.geometry.profile import (
    Profile,
    Section,
    disc_rings,
    outline,
    profile_of,
    section_at,
    shaft_rings,
)
from fesolve.geometry.rings import (
    Contact,
    Ring,
    greatest_radius,
    least_radius,
    merged,
    overlapping,
    split,
    stacks,
)
from fesolve.geometry.wet import Strip, Tank, flooded_bore, tank, wet_outline, wet_strips
