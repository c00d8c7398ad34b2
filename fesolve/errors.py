"""The errors that a user is meant to read, and helpers that word them.

An error's type says what can be done about it, so that no caller has to read its words::

    InputError          the input is wrong: change it (exit status 2)
      UnknownKey        a misspelt key, which is wrong whatever its value
      OutOfReach        the input is valid, but this model cannot describe it
        NotInstalled    ... without a library that is absent        (a MachineLimit)
        TooLarge        ... in this machine's memory                (a MachineLimit)
    SolverError         a mesh or a solution failed its own checks
      OutOfMemory       ... since the memory ran out on the way     (a MachineLimit)
"""

import difflib
import importlib.util
from collections.abc import Iterable


class InputError(ValueError):
    """Input that fesolve cannot accept. The message names the place, the value and the remedy.

    Args:
        problem: What is wrong, and what to do about it.
        place: Where it is: a key such as "crack.0.depth", an option, or a file and line.

    Example:
        >>> import fesolve
        >>> try:
        ...     fesolve.load_case("starter", {"crack.0.depth": "-1 mm"})
        ... except fesolve.InputError as error:
        ...     print(error.place)
        crack.0.depth
    """

    def __init__(self, problem: str, place: str = "") -> None:
        super().__init__(f"{place}: {problem}" if place else problem)
        self.problem = problem
        self.place = place


class UnknownKey(InputError):
    """A key that its table cannot have, so that no value would mend it."""


class OutOfReach(InputError):
    """A valid case that one particular model cannot describe. Another model may.

    Args:
        problem: What the model lacks, and which one to use instead.
        place: The part of the case that is out of its reach.

    Example:
        >>> import fesolve
        >>> try:
        ...     fesolve.mesh("shravankumar-2dof")
        ... except fesolve.OutOfReach as error:
        ...     print(error.place)
        lumped
    """


class SolverError(RuntimeError):
    """A mesh or a solution that failed its own checks, although the input was valid.

    Its one argument is the message.

    Example:
        >>> import fesolve
        >>> try:
        ...     result = fesolve.modal("nahvi-plain-shaft", model="beam")
        ... except fesolve.SolverError as error:
        ...     print(f"Not solved: {error}")
    """


class MachineLimit(Exception):
    """Marks an error that lies in this machine, so that the same work may succeed on another.

    Catch this type to decide on a retry. Raise one of its subclasses.
    """


class NotInstalled(OutOfReach, MachineLimit):
    """Work that needs a library which is absent here."""


class TooLarge(OutOfReach, MachineLimit):
    """Work that is refused beforehand, since it would not fit in this machine's memory."""


class OutOfMemory(SolverError, MachineLimit):
    """A solver that ran out of memory on the way."""


# By name, for an error that has to be raised again in another process.
ERROR_TYPES: dict[str, type[Exception]] = {
    kind.__name__: kind
    for kind in (
        InputError,
        UnknownKey,
        OutOfReach,
        NotInstalled,
        TooLarge,
        SolverError,
        OutOfMemory,
    )
}


def choose(word: str, known: Iterable[str], place: str) -> str:
    """Return `word` in lower case, if it is one of the `known`.

    Raises:
        InputError: At `place`, with a suggestion, if it is not.
    """
    choices = list(known)
    word = str(word).strip().lower()
    if word not in choices:
        raise InputError(f"{word[:60]!r} is not known. {suggest(word, choices)}", place)
    return word


def suggest(word: str, known: Iterable[str]) -> str:
    """Write a sentence that offers the known word nearest to `word`, or else lists them all."""
    choices = list(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}."


def require_3d(purpose: str, alternative: str) -> None:
    """Refuse work that needs Gmsh and DOLFINx where they are not installed.

    Args:
        purpose: The work, as the subject of a sentence: "The solid model".
        alternative: What can be done without them: "use --model beam".

    Raises:
        NotInstalled: If one of the libraries is absent. None is imported to find out.
    """
    for name in ("gmsh", "dolfinx", "petsc4py"):
        if importlib.util.find_spec(name) is None:
            raise NotInstalled(
                f"{purpose} needs Gmsh and DOLFINx, and '{name}' is not installed. Run "
                f"scripts/fesolve from a clone, which installs them from conda-forge, or {alternative}."
            )
