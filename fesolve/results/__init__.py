"""What the commands return: one class for each, with its rows, tables and figures in one file.

Importing a file here registers its class, so that a saved result opens as that class.
"""

from fesolve.results.base import FORMAT, IfAny, Result, Row
from fesolve.results.bearings import BearingsResult
from fesolve.results.calibration import CalibrationResult
from fesolve.results.campbell import Branch, CampbellResult, CriticalSpeed
from fesolve.results.comparison import Comparison, LiteratureResult, RunResult
from fesolve.results.compliance import LOADS, ComplianceResult, CrackCompliance, FrontPoint
from fesolve.results.describe import CheckResult, ImportResult, MeshResult
from fesolve.results.diagnosis import (
    Alternative,
    Diagnosis,
    FoundCrack,
    Landscape,
    Verdict,
)
from fesolve.results.display.figures import Figure
from fesolve.results.display.tables import Table
from fesolve.results.frequency_diagnosis import FittedMode, FrequencyDiagnosis
from fesolve.results.frf import FrfResult
from fesolve.results.harmonic import Curve, DirectCheck, HarmonicResult, Peak
from fesolve.results.life import LifeResult
from fesolve.results.margins import MarginsResult
from fesolve.results.modal import (
    BoundaryLayer,
    ModalResult,
    Mode,
    ModeKind,
    OverdampedRoot,
    Plane,
    Whirl,
)
from fesolve.results.modelled import ModelledResult
from fesolve.results.orbit import OrbitResult, Turn
from fesolve.results.orbit_diagnosis import CrackForce, OrbitDiagnosis
from fesolve.results.orders import Orbit, Order, Spectrum
from fesolve.results.plan import PlanResult
from fesolve.results.released import GeneralResult
from fesolve.results.sensor_diagnosis import SensorDiagnosis
from fesolve.results.spectrum import ChannelRead, ChannelRole, SpectrumResult, UnitSource
from fesolve.results.static import Deflection, Reaction, StaticResult
from fesolve.results.sweep import Convergence, Failure, SweepResult
from fesolve.results.taps import Resonance
from fesolve.results.training import HeldOut, TrainResult
from fesolve.results.trend import TrendResult
from fesolve.results.validation import Reference, ValidationResult
