"""No message advises a flag that the command lacks."""

import ast
import functools
import re
from pathlib import Path

import public_interface
import pytest

import fesolve
from fesolve.api.advice import COMMANDS_WITH_FLAG, fit_advice
from fesolve.cli.options import MODEL_HELP
from fesolve.models.registry import MODELS

PACKAGE = Path(fesolve.__file__).parent
# The folders whose messages only these commands can give. Any command may give the others'.
OWN_COMMANDS = {
    "signals": ["spectrum", "identify orbits"],
    "diagnosis": [
        "identify frequencies",
        "identify sensors",
        "identify orbits",
        "train",
        "calibrate",
        "plan",
        "trend",
    ],
    "studies": ["sweep", "convergence"],
    "validation": ["validate"],
    "life": ["life", "trend"],
}


@functools.cache
def commands_with(flag):
    lines = "\n".join(public_interface.command_line_promises())
    return set(re.findall(rf"^fesolve (.+) --{flag} takes", lines, re.M))


def flags_in_messages(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    flags = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and node not in docstrings:
            unquoted = re.sub(r"`(fesolve )?[a-z]+ [^`]*`", "", str(node.value))
            flags |= set(re.findall(r"--([a-z][a-z-]*)", unquoted))
    return flags - {"set", "json"}


@pytest.mark.parametrize("flag", COMMANDS_WITH_FLAG)
def test_the_table_of_flags_follows_the_commands(flag):
    assert set(COMMANDS_WITH_FLAG[flag]) == commands_with(flag)


def test_every_flag_in_a_message_is_its_command_s_or_in_the_table():
    for path in PACKAGE.rglob("*.py"):
        folders = path.relative_to(PACKAGE).parts
        folder = next((name for name in folders if name in OWN_COMMANDS), folders[0])
        for flag in flags_in_messages(path) - COMMANDS_WITH_FLAG.keys():
            if folder == "api":
                assert commands_with(flag), (path, flag)
            elif folder != "cli":
                assert commands_with(flag) & set(OWN_COMMANDS.get(folder, [])), (path, flag)


@pytest.mark.parametrize(
    ("command", "advice", "fitted"),
    [
        ("static", "Use --model beam.", "Use --model beam."),
        ("mesh", "Use --model beam.", "Use `fesolve modal --model beam`."),
        ("train", "Try `--model fourier`.", "Try `fesolve modal --model fourier`."),
        ("harmonic", "--frozen holds it.", "`fesolve modal --frozen` holds it."),
        ("sweep", "Use --model beam.", 'Use model = "beam".'),
        ("identify frequencies", "or use --model beam.", "or leave out --check."),
    ],
)
def test_advice_is_restated_once(command, advice, fitted):
    assert fit_advice(advice, command) == fitted == fit_advice(fitted, command)


def test_mesh_does_not_advise_a_model_of_its_own(command):
    compliance = [[1e-9 * (i == j) for j in range(6)] for i in range(6)]
    crack = f"crack.0={{position=0.2, compliance={compliance}}}"
    said = command("mesh", "starter", "--set", crack, status=2).stderr
    assert "`fesolve modal --model beam`" in said


def test_the_help_names_every_model():
    assert set(re.findall(r"\w+", MODEL_HELP)) - {"or"} == {model.name for model in MODELS}
