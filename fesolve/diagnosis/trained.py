"""A trained learner with all that ties it to its rotor, and its file of plain arrays."""

import json
import os
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import clone

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.learners import Learner, Stack, learner
from fesolve.errors import InputError

FORMAT, FILE, LARGEST = 1, "model.npz", 1_000_000_000
_ROTOR = ("material", "shaft", "disc", "support", "fluid", "beam")


def rotor_tables(case: Case) -> dict[str, Any]:
    """What a rotor's frequencies depend on."""
    return {key: value for key, value in case.to_dict().items() if key in _ROTOR}


def features(values: Array, inputs: str) -> Array:
    """Shifts become their direction, which tells the place, and their size, which tells the depth."""
    if inputs == "thesis":
        return np.column_stack([100 * values[:, :2], np.log(np.abs(values[:, 2:]))])
    size = np.linalg.norm(values, axis=1, keepdims=True) + 1e-12
    return np.hstack([values / size, 0.4 * np.log(size)])


@dataclass(frozen=True, eq=False)
class TrainedModel:
    """From the shifts of the intact `modes_hz`, or from the thesis's five inputs, to cracks.

    `ranges` holds each feature's least and greatest in training, and `margins` the 95th percentile
    of each output's held-out error.
    """

    method: str
    inputs: str
    rotor: dict[str, Any]
    modes_hz: list[float]
    estimator: Learner
    ranges: Array
    margins: Array

    def predict(self, values: Array) -> Array:
        """For rows of inputs, z/L and a/D of each crack: (rows, cracks, 2)."""
        values = np.atleast_2d(values)
        return self.estimator.predict(features(values, self.inputs)).reshape(len(values), -1, 2)

    def is_outside(self, values: Array) -> Array:
        """Which rows of inputs lie outside the training range."""
        x, (low, high) = features(np.atleast_2d(values), self.inputs), self.ranges
        return ((x < low - 0.02 * (high - low)) | (x > high + 0.02 * (high - low))).any(axis=1)

    def require_rotor(self, case: Case) -> None:
        trained, own = rotor_tables(Case(**self.rotor)), rotor_tables(case)
        if changed := [key for key in _ROTOR if trained.get(key) != own.get(key)]:
            raise InputError(
                f"was trained on a rotor with another {changed[0]}. Train it on this case.",
                "trained",
            )

    def save(self, path: Path) -> None:
        header = {"format": FORMAT} | {
            key: getattr(self, key) for key in ("method", "inputs", "rotor", "modes_hz")
        }
        arrays = {
            "header": np.array(json.dumps(header)),
            "ranges": self.ranges,
            "margins": self.margins,
        }
        np.savez_compressed(
            path, allow_pickle=False, **arrays, **_state(self.estimator, "learner.")
        )


def _state(estimator: Learner, prefix: str) -> dict[str, Array]:
    state: dict[str, Array] = {}
    for key, value in vars(estimator).items():
        if key.endswith("_"):
            state |= (
                _state(value, f"{prefix}{key}.")
                if isinstance(value, Learner)
                else {prefix + key: np.asarray(value)}
            )
    return state


def _restore(estimator: Learner, state: dict[str, Array], prefix: str) -> Learner:
    for key, value in state.items():
        name = key.removeprefix(prefix)
        if (
            key.startswith(prefix)
            and name.isidentifier()
            and name.endswith("_")
            and not name.startswith("_")
        ):
            setattr(estimator, name, value)
    for stage in ("first", "second") if isinstance(estimator, Stack) else ():
        setattr(
            estimator,
            f"{stage}_",
            _restore(clone(getattr(estimator, stage)), state, f"{prefix}{stage}_."),
        )
    return estimator


def load_model(path: str | os.PathLike[str]) -> TrainedModel:
    """The model that `train` saved in a folder."""
    file = Path(path, FILE) if Path(path).is_dir() else Path(path)
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST:
                raise ValueError
        with np.load(file, allow_pickle=False) as stored:
            state = dict(stored)
        header = json.loads(str(state["header"]))
        if (version := header.pop("format")) > FORMAT:
            raise InputError(
                f"has format {version}; this fesolve reads {FORMAT}. Upgrade it.", str(file)
            )
        estimator = _restore(learner(header["method"]), state, "learner.")
        estimator.predict(state["ranges"])
        return TrainedModel(
            **header, estimator=estimator, ranges=state["ranges"], margins=state["margins"]
        )
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, zipfile.BadZipFile):
        raise InputError(
            "is not a model of fesolve. Give a folder that `train` wrote.", str(file)
        ) from None
