"""What a model hands on: its full-size matrices, and how to read motions from them."""

from fesolve.structure.structure import (
    TURN,
    WHIRLS,
    Cavity,
    Jumps,
    Sections,
    Solver,
    Spin,
    Structure,
    carried_by_sections,
    factorize_small,
    inertia_block,
    on_sections,
    rigid_motions,
    rotation,
    softest_frequency,
    spin_blocks,
    spin_of,
    transport,
)
