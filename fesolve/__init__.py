"""Vibration of cracked rotors in liquids: 3D finite elements beside beam and lumped models.

The names below are the public interface. Each is imported on first use, so that `import fesolve`
is quick and loads no mesher, solver or plotting library.
"""

import importlib
from typing import TYPE_CHECKING, Any

from fesolve._version import __version__ as __version__

if TYPE_CHECKING:
    from fesolve.commands.cracks import compliance, literature
    from fesolve.commands.describe import check, import_rotor, mesh, new
    from fesolve.commands.identify import identify_frequencies, identify_sensors
    from fesolve.commands.orbits import identify_orbits
    from fesolve.commands.solve import harmonic, modal, run, static
    from fesolve.commands.spectrum import spectrum
    from fesolve.commands.spin import campbell, orbit
    from fesolve.commands.sweep import convergence, sweep
    from fesolve.commands.train import train
    from fesolve.commands.validate import validate
    from fesolve.diagnosis.learners import learner
    from fesolve.diagnosis.trained import load_model
    from fesolve.errors import InputError, OutOfReach, SolverError
    from fesolve.model.case import Case
    from fesolve.model.laval import Laval
    from fesolve.model.loads import Force, Moment, Sensor, Unbalance
    from fesolve.model.reader import load_case
    from fesolve.model.rotor import Crack, Disc, Segment, Support
    from fesolve.model.settings import BeamSettings, Harmonic, MeshSettings
    from fesolve.model.substances import Fluid, Material
    from fesolve.output.folder import load
    from fesolve.results import Result
    from fesolve.signals.probes import Probes
    from fesolve.signals.whirls import full_spectrum

_NAMES = {
    "commands.cracks": "compliance literature",
    "commands.describe": "check import_rotor mesh new",
    "commands.solve": "harmonic modal run static",
    "commands.spin": "campbell orbit",
    "commands.identify": "identify_frequencies identify_sensors",
    "commands.orbits": "identify_orbits",
    "commands.spectrum": "spectrum",
    "commands.sweep": "convergence sweep",
    "commands.train": "train",
    "commands.validate": "validate",
    "diagnosis.learners": "learner",
    "diagnosis.trained": "load_model",
    "errors": "InputError OutOfReach SolverError",
    "model.case": "Case",
    "model.laval": "Laval",
    "model.loads": "Force Moment Sensor Unbalance",
    "model.reader": "load_case",
    "model.rotor": "Crack Disc Segment Support",
    "model.settings": "BeamSettings Harmonic MeshSettings",
    "model.substances": "Fluid Material",
    "output.folder": "load",
    "results": "Result",
    "signals.probes": "Probes",
    "signals.whirls": "full_spectrum",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fesolve' has no attribute {name!r}")
    return getattr(importlib.import_module(f"fesolve.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
