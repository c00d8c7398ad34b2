"""The rotor's shape: its meridian profile, its cracks, its inertia and the liquid round it."""

from fesolve.geometry.profile import (
    Ring,
    Section,
    Strip,
    Tank,
    disc_rings,
    flooded_bore,
    merged,
    outline,
    overlapping,
    section_at,
    shaft_rings,
    split,
    tank,
    wet_outline,
    wet_strips,
)
