"""Fits the advice in a message to the command that was given.

A model or a mesher that advises "--model beam" cannot know whether the command has that flag.
Where it has not, the advice is restated with a command that has.
"""

import re

# The flags that shared code advises, each with the commands that have it. The first is offered.
COMMANDS_WITH_FLAG = {
    "model": (
        "modal", "run", "static", "harmonic", "compliance", "campbell", "orbit", "convergence",
        "frf", "spectrum", "margins", "stress", "calibrate",
    ),
    "frozen": ("modal", "campbell", "identify frequencies"),
    "modes": ("modal", "run", "literature", "campbell", "convergence", "plan"),
    "integrate": ("orbit",),
}  # fmt: skip
# A quoted command, which needs no change, or else a flag with any model that it names.
ADVICE = re.compile(r"`fesolve [^`]*`|`?--(?:model (?P<model>\w+)|(?P<flag>[a-z-]+))`?")


def fit_advice(message: str, command: str) -> str:
    """The message, with no advice to give `command` a flag that it lacks."""
    if command == "identify frequencies":
        # It solves in 3D only to check its answer.
        message = message.replace("use --model beam", "leave out --check")
    return ADVICE.sub(lambda advice: _restated(advice, command), message)


def _restated(advice: re.Match[str], command: str) -> str:
    flag = "model" if advice["model"] else advice["flag"]
    commands = COMMANDS_WITH_FLAG.get(flag)
    if commands is None or command in commands:
        return advice[0]
    if command == "sweep":  # its study has a key for each flag
        return f'model = "{advice["model"]}"' if advice["model"] else f"options.{flag}"
    words = advice[0].strip("`")
    return f"`fesolve {commands[0]} {words}`"
