"""The errors that a user is meant to read."""

import difflib
import importlib.util
from collections.abc import Iterable


class InputError(ValueError):
    """Input that fesolve cannot accept. The message names the place, the value and the remedy."""

    def __init__(self, problem: str, place: str = "") -> None:
        super().__init__(f"{place}: {problem}" if place else problem)
        self.problem = problem
        self.place = place


class OutOfReach(InputError):
    """A valid case that one particular model cannot describe."""


class SolverError(RuntimeError):
    """A mesh or a solution that failed its own checks."""


def choose(word: str, known: Iterable[str], place: str) -> str:
    """`word` in lower case, if it is one of the `known`."""
    known, word = list(known), str(word).strip().lower()
    if word not in known:
        raise InputError(f"{word!r} is not known. {suggest(word, known)}", place)
    return word


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all."""
    known = list(known)
    nearest = difflib.get_close_matches(word.lower(), known, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(known)}."


def require_3d(purpose: str, alternative: str) -> None:
    """Refuse `purpose` where Gmsh and DOLFINx are not installed."""
    for name in ("gmsh", "dolfinx", "petsc4py"):
        if importlib.util.find_spec(name) is None:
            raise OutOfReach(
                f"{purpose} needs Gmsh and DOLFINx, and '{name}' is not installed. Run "
                f"scripts/fesolve from a clone, which installs them from conda-forge, or {alternative}."
            )
