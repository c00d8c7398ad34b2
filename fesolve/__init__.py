"""Vibration of cracked rotors in liquids: 3D finite elements beside beam and lumped models.

The names below are the public interface. Each is imported on first use, so that `import fesolve`
is quick and loads no mesher, solver or plotting library.
"""

import importlib
from typing import TYPE_CHECKING, Any

from fesolve._version import __version__ as __version__

if TYPE_CHECKING:
    from fesolve.api.bearings import bearings
    from fesolve.api.build import build
    from fesolve.api.calibrate import calibrate
    from fesolve.api.campbell import campbell
    from fesolve.api.cracks import compliance, literature
    from fesolve.api.describe import check, import_rotor, mesh, new
    from fesolve.api.frf import frf
    from fesolve.api.identify import identify_frequencies
    from fesolve.api.identify_sensors import identify_sensors
    from fesolve.api.life import life
    from fesolve.api.main_job import run
    from fesolve.api.margins import margins
    from fesolve.api.orbit import orbit
    from fesolve.api.orbits import identify_orbits
    from fesolve.api.plan import plan
    from fesolve.api.response import harmonic
    from fesolve.api.saved import load
    from fesolve.api.solve import modal, static
    from fesolve.api.spectrum import spectrum
    from fesolve.api.stress import stress
    from fesolve.api.train import train
    from fesolve.api.trend import trend
    from fesolve.case.case import Case
    from fesolve.case.reader import load_case
    from fesolve.diagnosis.learners.registry import learner
    from fesolve.diagnosis.learners.trained import load_model
    from fesolve.errors import InputError, OutOfReach, SolverError
    from fesolve.parts.crack import Crack
    from fesolve.parts.drawn import Geometry
    from fesolve.parts.fatigue import Duty, Fatigue
    from fesolve.parts.laval import Laval
    from fesolve.parts.loads import Force, Moment, Sensor, Unbalance
    from fesolve.parts.recess import Hole, Keyway
    from fesolve.parts.rotor import Disc, Segment, Sleeve
    from fesolve.parts.settings import BeamSettings, Harmonic, MeshSettings
    from fesolve.parts.substances import Fluid, Material
    from fesolve.parts.support import Support
    from fesolve.parts.turned import Fillet, Groove
    from fesolve.results import Result
    from fesolve.signals.probes import Probes
    from fesolve.signals.whirls import full_spectrum
    from fesolve.studies.sweep import convergence, sweep
    from fesolve.validation.validate import validate

# Each module, and the public names that it defines.
_NAMES = {
    "api.cracks": "compliance literature",
    "api.describe": "check import_rotor mesh new",
    "api.solve": "modal static",
    "api.stress": "stress",
    "api.response": "harmonic",
    "api.main_job": "run",
    "api.build": "build",
    "api.campbell": "campbell",
    "api.bearings": "bearings",
    "api.margins": "margins",
    "api.orbit": "orbit",
    "api.life": "life",
    "api.identify": "identify_frequencies",
    "api.identify_sensors": "identify_sensors",
    "api.calibrate": "calibrate",
    "api.orbits": "identify_orbits",
    "api.spectrum": "spectrum",
    "api.frf": "frf",
    "studies.sweep": "convergence sweep",
    "api.train": "train",
    "api.plan": "plan",
    "api.trend": "trend",
    "validation.validate": "validate",
    "diagnosis.learners.registry": "learner",
    "diagnosis.learners.trained": "load_model",
    "errors": "InputError OutOfReach SolverError",
    "case.case": "Case",
    "parts.fatigue": "Duty Fatigue",
    "parts.laval": "Laval",
    "parts.loads": "Force Moment Sensor Unbalance",
    "case.reader": "load_case",
    "parts.rotor": "Disc Segment Sleeve",
    "parts.turned": "Fillet Groove",
    "parts.drawn": "Geometry",
    "parts.recess": "Hole Keyway",
    "parts.crack": "Crack",
    "parts.support": "Support",
    "parts.settings": "BeamSettings Harmonic MeshSettings",
    "parts.substances": "Fluid Material",
    "api.saved": "load",
    "results": "Result",
    "signals.probes": "Probes",
    "signals.whirls": "full_spectrum",
}
_HOMES: dict[str, str] = {}
for _module, _names in _NAMES.items():
    _HOMES |= dict.fromkeys(_names.split(), _module)
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fesolve' has no attribute {name!r}")
    module = importlib.import_module(f"fesolve.{_HOMES[name]}")
    return getattr(module, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
