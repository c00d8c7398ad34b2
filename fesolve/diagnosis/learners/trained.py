"""A trained learner with all that ties it to its rotor, and its file of plain arrays."""

import json
import os
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter
from sklearn.base import clone

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.learners.atlas import Atlas
from fesolve.diagnosis.learners.base import Learner
from fesolve.diagnosis.learners.features import features
from fesolve.diagnosis.learners.registry import learner
from fesolve.diagnosis.learners.stack import Stack
from fesolve.errors import InputError

FORMAT = 1
MODEL_FILE = "model.npz"
LARGEST_MODEL = 1_000_000_000  # bytes, unpacked
LEARNER_PREFIX = "learner."
# The keys of a case that leave the natural frequencies of its beam as they are.
OTHER_KEYS = (
    "format", "name", "orientation", "crack", "unbalance", "force", "moment", "sensor",
    "fatigue", "duty", "lumped", "harmonic", "mesh", "calibration",
)  # fmt: skip
ROTOR_TABLES = tuple(name for name in Case.model_fields if name not in OTHER_KEYS)
STEADY_LOADS = ("orientation", "force", "moment")  # which count only if they change a stiffness
RANGE_SLACK = 0.02  # of a feature's range in training, within which it still counts as inside


def rotor_tables(case: Case) -> dict[str, Any]:
    """The tables of a case that its frequencies depend on, as plain data."""
    names = _rotor_keys(case)
    return {name: table for name, table in case.to_dict().items() if name in names}


def _rotor_keys(case: Case) -> tuple[str, ...]:
    return ROTOR_TABLES + (STEADY_LOADS if case.loads_change_stiffness else ())


@dataclass(frozen=True, eq=False)
class TrainedModel:
    """A learner that names the cracks of one rotor.

    Attributes:
        method: The learner's name.
        inputs: "shifts", for 1 − cracked/intact of each of `modes_hz`. Or "thesis", for the first
            mode's relative frequency and peak in both planes, and the viscosity in St.
        rotor: The tables of the case that it was trained on.
        modes_hz: The intact frequencies of the modes, in Hz. Of an equal pair the weak plane
            comes first.
        estimator: The scikit-learn regressor.
        ranges: Each feature's least and greatest value in training, as two rows.
        margins: The 95th percentile of the held-out error, as (cracks, z/L and a/D).
        atlas: The shifts of any one crack, by which an answer is checked without the beam. None
            for the thesis's inputs, and in older files.
        notes: What the beam said of its own doubts on this rotor.
    """

    method: str
    inputs: str
    rotor: dict[str, Any]
    modes_hz: list[float]
    estimator: Learner
    ranges: Array
    margins: Array
    atlas: Atlas | None = None
    notes: tuple[str, ...] = ()

    def predict(self, values: Array) -> Array:
        """The cracks for one or more rows of inputs: (rows, cracks, z/L and a/D)."""
        values = np.atleast_2d(values)
        outputs = self.estimator.predict(features(values, self.inputs))
        return outputs.reshape(len(values), -1, 2)

    def is_outside(self, values: Array) -> Array:
        """For each row of inputs, whether it lies outside the training range."""
        given = features(np.atleast_2d(values), self.inputs)
        low, high = self.ranges
        slack = RANGE_SLACK * (high - low)
        return ((given < low - slack) | (given > high + slack)).any(axis=1)

    def require_rotor(self, case: Case) -> None:
        """Refuse a case of another rotor than the one that the model was trained on.

        Raises:
            InputError: If one of the tables that set the frequencies differs.
        """
        own = rotor_tables(case)
        for name in _rotor_keys(case):
            if _in_full(name, self.rotor) != _in_full(name, own):
                raise InputError(
                    f"was trained on a rotor with another {name}. Train it on this case.", "trained"
                )

    def save(self, path: Path) -> None:
        """Write the model to an .npz file of plain arrays, which `load_model` reads."""
        header = {
            "format": FORMAT,
            "method": self.method,
            "inputs": self.inputs,
            "rotor": self.rotor,
            "modes_hz": self.modes_hz,
            "notes": self.notes,
        }
        np.savez_compressed(
            path,
            allow_pickle=False,
            header=np.array(json.dumps(header)),
            ranges=self.ranges,
            margins=self.margins,
            **_learnt_arrays(self.estimator, LEARNER_PREFIX),
            **(self.atlas.to_arrays() if self.atlas else {}),
        )


def _in_full(name: str, tables: dict[str, Any]) -> Any:
    """One of the `tables` with its defaults written out, so that equal tables compare equal.

    It is read by itself. The rotor's tables are only a part of a case, and need not be a valid one.
    """
    field = Case.model_fields[name]
    table_type: Any = field.annotation
    adapter = TypeAdapter(table_type)
    if name in tables:
        table = adapter.validate_python(tables[name])
    else:
        table = field.get_default(call_default_factory=True)
    return adapter.dump_python(table, mode="json")


def load_model(path: str | os.PathLike[str]) -> TrainedModel:
    """Open a learner that `train` has saved.

    Args:
        path: The folder that `train` wrote, or the `model.npz` in it. The file holds only plain
            arrays, of up to 1 GB.

    Returns:
        The model. `predict(shifts)` takes rows of 1 − cracked/intact for its `modes_hz`, and gives
        z/L and a/D as (rows, cracks, 2). `is_outside(shifts)` flags rows unlike those of its
        training, and `margins` holds its 95 % errors.

    Raises:
        InputError: If the file is no such model, or is of a later format.

    Example:
        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid": None})
        >>> result = fesolve.train(case, method="rule-base", pairs=4, samples=300, output="model")
        >>> model = fesolve.load_model("model")
        >>> len(model.modes_hz), round(model.modes_hz[0])
        (8, 11)
        >>> shifts = [0.0088, 0.0013, 0.0044, 0.0006, 0.0114, 0.0017, 0.0008, 0.0001]
        >>> model.predict(shifts).round(1).tolist()  # of a crack 0.3 D deep at 0.375 L
        [[[0.4, 0.3]]]
    """
    file = Path(path, MODEL_FILE) if Path(path).is_dir() else Path(path)
    try:
        return _model_from(_read_arrays(file), str(file))
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, zipfile.BadZipFile):
        raise InputError(
            "is not a model of fesolve. Give a folder that `train` wrote.", str(file)
        ) from None


def _read_arrays(file: Path) -> dict[str, Array]:
    with zipfile.ZipFile(file) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > LARGEST_MODEL:
        raise InputError(
            f"unpacks to over {LARGEST_MODEL / 1e9:g} GB. Give a folder that `train` wrote.",
            str(file),
        )
    with np.load(file, allow_pickle=False) as stored:
        return dict(stored)


def _model_from(arrays: dict[str, Array], place: str) -> TrainedModel:
    header = json.loads(str(arrays["header"]))
    if header["format"] > FORMAT:
        raise InputError(
            f"has format {header['format']}; this fesolve reads {FORMAT}. Upgrade it.", place
        )
    estimator = learner(header["method"])
    _restore(estimator, arrays, LEARNER_PREFIX)
    estimator.predict(arrays["ranges"])  # fails here, and not later, if an array is missing
    return TrainedModel(
        method=header["method"],
        inputs=header["inputs"],
        rotor=header["rotor"],
        modes_hz=header["modes_hz"],
        estimator=estimator,
        ranges=arrays["ranges"],
        margins=arrays["margins"],
        atlas=Atlas.from_arrays(arrays),
        notes=tuple(map(str, header.get("notes", ()))),
    )


def _is_learnt(name: str) -> bool:
    """Whether an attribute holds what was learnt, which scikit-learn marks by a last underscore."""
    return name.isidentifier() and name.endswith("_") and not name.startswith("_")


def _learnt_arrays(estimator: Learner, prefix: str) -> dict[str, Array]:
    """All that a learner has learnt, by dotted names such as "learner.first_.centres_"."""
    arrays: dict[str, Array] = {}
    for name, value in vars(estimator).items():
        if not _is_learnt(name):
            continue
        if isinstance(value, Learner):
            arrays |= _learnt_arrays(value, f"{prefix}{name}.")
        else:
            arrays[prefix + name] = np.asarray(value)
    return arrays


def _restore(estimator: Learner, arrays: dict[str, Array], prefix: str) -> None:
    """Give an untrained learner the arrays that `_learnt_arrays` took from a trained one."""
    for key, array in arrays.items():
        name = key.removeprefix(prefix)
        if key.startswith(prefix) and _is_learnt(name):
            setattr(estimator, name, array)
    if isinstance(estimator, Stack):
        estimator.first_ = clone(estimator.first)
        estimator.second_ = clone(estimator.second)
        _restore(estimator.first_, arrays, f"{prefix}first_.")
        _restore(estimator.second_, arrays, f"{prefix}second_.")
