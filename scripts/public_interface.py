"""Prints the public interface of a checkout as JSON, one promise to a line.

    scripts/fesolve python scripts/public_interface.py CHECKOUT > tests/samples/interface-1.json

`tests/test_interface.py` holds the present code to every line of a stored release's.
"""

import contextlib
import inspect
import json
import math
import os
import sys
import tempfile
from pathlib import Path

SAMPLES = Path(__file__).resolve().parents[1] / "tests" / "samples"
# Of the dry overhung rotor with a crack 6 mm deep at 300 mm, simulated.
FREQUENCIES = """intact_hz,cracked_hz
11.194,11.095
11.194,11.180
103.771,103.318
103.771,103.704
308.774,305.247
308.774,308.244
"""


def python_promises() -> list[str]:
    """Every public name, with its arguments, or its bases, fields and methods."""
    import fesolve

    promises = []
    for name in fesolve.__all__:
        promises.append(name)
        member = getattr(fesolve, name)
        describe = _class_promises if inspect.isclass(member) else _argument_promises
        promises += describe(name, member)
    return promises


def _argument_promises(name: str, function) -> list[str]:
    promises = []
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        promises.append(f"{name}({argument.name})")
        if argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD):
            promises.append(f"{name}({argument.name}) may be given in place {place}")
        if argument.kind in (argument.KEYWORD_ONLY, argument.POSITIONAL_OR_KEYWORD):
            promises.append(f"{name}({argument.name}) may be given by keyword")
        if argument.default is not argument.empty:
            promises.append(f"{name}({argument.name}) is by default {argument.default!r}")
    return promises


def _class_promises(name: str, cls: type) -> list[str]:
    promises = []
    for base in cls.__mro__[1:]:
        if issubclass(base, BaseException):
            promises.append(f"{name} is a {base.__name__}")
    # A result's fields are those that a plain `Result` takes, whichever class then holds them.
    holder = type(cls(command="", case={})) if name == "Result" else cls
    for key, field in getattr(holder, "model_fields", {}).items():
        promises.append(f"{name}.{key}")
        if not field.is_required():
            default = field.get_default(call_default_factory=True)
            shown = type(default).__name__ if hasattr(default, "model_dump") else repr(default)
            promises.append(f"{name}.{key} is by default {shown}")
    return promises + _method_promises(name, cls)


def _method_promises(name: str, cls: type) -> list[str]:
    """The public methods and properties that fesolve itself gives a class."""
    promises = []
    for base in cls.__mro__:
        if not base.__module__.startswith("fesolve"):
            continue
        for key, member in vars(base).items():
            if key.startswith(("_", "model_")):
                continue
            promises.append(f"{name}.{key}")
            if inspect.isfunction(member):
                promises += _argument_promises(f"{name}.{key}", member)
    return promises


def row_promises() -> list[str]:
    """The fields and properties of each kind of row in a result."""
    from fesolve import results

    promises = []
    for name, cls in vars(results).items():
        is_row = inspect.isclass(cls) and issubclass(cls, results.Row)
        if is_row and not issubclass(cls, results.Result):
            promises += [f"{name}.{key}" for key in cls.model_fields]
            promises += _method_promises(name, cls)
    return promises


def command_line_promises() -> list[str]:
    """Every command, with its arguments and flags."""
    import typer.main

    from fesolve.cli.main import app

    return _command_promises("fesolve", typer.main.get_command(app))


def _command_promises(name: str, command) -> list[str]:
    promises = [name]
    arguments = [given for given in command.params if given.param_type_name == "argument"]
    for parameter in command.params:
        words = [*parameter.opts, *parameter.secondary_opts]
        if parameter in arguments:
            words = [f"argument {arguments.index(parameter)}"]
        count = 0 if getattr(parameter, "is_flag", False) else parameter.nargs
        for word in words:
            promises.append(f"{name} {word} takes {count}")
            if parameter.multiple:
                promises.append(f"{name} {word} may be repeated")
            if not parameter.required:
                promises.append(f"{name} {word} is by default {parameter.default!r}")
    for word, subcommand in getattr(command, "commands", {}).items():
        promises += _command_promises(f"{name} {word}", subcommand)
    return promises


def quick_results():
    """A result of each quick command, in each of its forms. It writes in the current folder."""
    import fesolve

    wet = fesolve.load_case("overhung-in-oil", {"fluid.model": "strip"})
    yield fesolve.check(wet)
    yield fesolve.import_rotor(SAMPLES / "ross-3.json")
    yield fesolve.static("nahvi-plain-shaft", model="beam")
    yield fesolve.modal(wet, model="beam", modes=2, speed="100 rpm", frozen=True)
    yield fesolve.harmonic(wet, model="beam", direct=True)
    yield fesolve.run(wet, model="beam", modes=2)
    yield fesolve.compliance(wet, model="beam")
    yield fesolve.literature("nahvi-plain-shaft", modes=2)
    yield fesolve.campbell(_dry_intact_rotor(), points=3, modes=2)

    laval = "shravankumar-2dof"
    yield fesolve.orbit(laval, speed="50 rad/s", stop="60 rad/s", run_up="0.3 s")
    recorded = fesolve.orbit(laval, speed="50 rad/s", stop="300 rad/s", points=3, record="run.csv")
    yield recorded
    yield fesolve.spectrum(recorded.records[0])
    yield fesolve.identify_orbits(recorded.records, mass="2 kg", stiffness="321350 N/m")
    yield fesolve.spectrum(_tap_record(), tap=True)

    Path("measured.csv").write_text(FREQUENCIES)
    yield fesolve.identify_frequencies(
        _dry_intact_rotor(), "measured.csv", noise="0.02 %", max_cracks=1, drift=True
    )


def slow_results():
    """A result of each of the other commands. It writes in the current folder."""
    import fesolve

    yield fesolve.mesh(fesolve.Case(material="steel", shaft=[{"length": 0.04, "diameter": 0.02}]))
    yield fesolve.run("overhung-in-oil", model="beam", modes=2)
    yield fesolve.train(_dry_intact_rotor(), method="rbfnn", pairs=3, samples=200)
    yield fesolve.convergence("nahvi-plain-shaft", model="beam", modes=2, output="converged")
    yield fesolve.validate(quick=True)

    slotted = fesolve.load_case("bejarano-slotted")
    lines = ["sensor,order,intact,cracked"]
    cracked = fesolve.orbit(slotted, speed="4.8 Hz").orders
    intact = fesolve.orbit(slotted.with_values({"crack": None}), speed="4.8 Hz").orders
    for before, after in zip(intact, cracked):
        if before.sensor != "probe" and before.order > 0 and before.reading > 0:
            lines.append(f"{before.sensor},{before.order},{before.reading},{after.reading}")
    Path("peaks.csv").write_text("\n".join(lines))
    yield fesolve.identify_sensors(
        slotted.with_values({"crack": None}), "peaks.csv", speed="4.8 Hz"
    )


def _dry_intact_rotor():
    import fesolve

    return fesolve.load_case("overhung-in-oil", {"fluid": None, "crack": None})


def _tap_record() -> Path:
    """Two seconds of a mode at 50 Hz that dies away."""
    lines = ["time [s],x [um]"]
    for sample in range(2000):
        time = sample / 1000
        lines.append(f"{time},{math.exp(-3 * time) * math.sin(math.tau * 50 * time):.5f}")
    path = Path("tap.csv")
    path.write_text("\n".join(lines))
    return path


def json_promises(results) -> list[str]:
    """Each key in the JSON of the `results`, by its command and its dotted path."""
    promises = []
    for result in results:
        data = result.to_dict()
        data["versions"] = {}  # which libraries take part is no promise
        promises += [f"{result.command}: {path}" for path in _key_paths(data)]
    return promises


def _key_paths(data) -> set[str]:
    paths: set[str] = set()
    if isinstance(data, list):
        paths = paths.union(*map(_key_paths, data))
    if isinstance(data, dict):
        for key, value in data.items():
            paths |= {key, *(f"{key}.{path}" for path in _key_paths(value))}
    return paths


def main(checkout: str) -> None:
    """Print the interface of the fesolve in the folder `checkout`."""
    # The second is for the processes that a sweep starts.
    sys.path.insert(0, os.path.abspath(checkout))
    os.environ["PYTHONPATH"] = sys.path[0]
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        interface = {
            "python": python_promises(),
            "rows": row_promises(),
            "command line": command_line_promises(),
            "json of quick commands": json_promises(quick_results()),
            "json of slow commands": json_promises(slow_results()),
        }
    print(json.dumps({part: sorted(set(lines)) for part, lines in interface.items()}, indent=0))


if __name__ == "__main__":
    main(sys.argv[1])
