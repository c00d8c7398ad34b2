"""The refusal, before meshing, of a mesh that could not be solved on this machine."""

from fesolve.errors import TooLarge
from fesolve.machine import usable_memory
from fesolve.parts.settings import MeshSettings

MOST_UNKNOWNS = 10_000_000
BYTES_PER_UNKNOWN = 8_000  # matrices, factors and modes together
# Past this many unknowns, fill-in makes the factors grow a little faster than the mesh.
FILL_IN_FROM = 200_000
FILL_IN_EXPONENT = 0.25


def check_budget(unknowns: float, settings: MeshSettings) -> None:
    """Check that a solution with about this many unknowns fits in memory.

    Raises:
        TooLarge: If it does not, naming the setting to change.
    """
    fill_in = max(1.0, unknowns / FILL_IN_FROM) ** FILL_IN_EXPONENT
    needed = unknowns * BYTES_PER_UNKNOWN * fill_in
    available = usable_memory()
    if needed > available or unknowns > MOST_UNKNOWNS:
        raise TooLarge(
            f"would have about {unknowns:.1e} unknowns and need {needed / 1e9:,.1f} GB. This process "
            f"may use {available / 1e9:.1f} GB of memory, and the limit is {MOST_UNKNOWNS:.0e} "
            f"unknowns. {_remedy(settings)}, or use --model beam.",
            "mesh",
        )


def _remedy(settings: MeshSettings) -> str:
    if settings.refinement > 1:
        return "Lower mesh.refinement"
    given = [f"mesh.{key}" for key in ("size", "front_size") if getattr(settings, key)]
    if given:
        return f"Enlarge {' or '.join(given)}"
    if settings.quality != "coarse":
        return "Set mesh.quality = 'coarse'"
    return "Leave out the thinnest parts"
