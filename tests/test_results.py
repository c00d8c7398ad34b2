import copy

import pytest
from pydantic import ValidationError

import fesolve
from fesolve.results import CheckResult, ModalResult, Mode, RunResult

MODE = {"number": 1, "kind": "bending", "frequency_hz": 10.0}


def test_a_misspelt_field_is_refused():
    with pytest.raises(ValidationError, match="speed_rmp"):
        ModalResult(modes=[], speed_rmp=1)
    with pytest.raises(ValidationError, match="dampin_ratio"):
        Mode(**MODE, dampin_ratio=0.1)
    with pytest.raises(ValidationError, match="verdict"):
        ModalResult(modes=[], verdict="intact")
    with pytest.raises(ValidationError, match="speed_rmp"):
        ModalResult(modes=[]).model_copy(update={"speed_rmp": 1})
    with pytest.raises(AttributeError):
        _ = ModalResult(modes=[]).speed_rmp


def test_the_fields_of_other_commands_read_as_empty():
    result = fesolve.check("starter")
    assert type(result) is CheckResult
    assert (result.modes, result.verdict, result.standard_errors) == ([], None, {})
    result.modes.append(1)
    assert result.modes == []
    assert "modes" not in result.to_dict()


def test_a_plain_result_takes_any_mixture_of_fields():
    result = fesolve.Result(command="modal", case={}, modes=[MODE])
    assert result == ModalResult(modes=[Mode(**MODE)]) == copy.deepcopy(result)
    mixed = result.model_copy(update={"verdict": "intact"})
    assert mixed == fesolve.Result(command="modal", case={}, modes=[MODE], verdict="intact")
    assert mixed == fesolve.Result.model_validate_json(mixed.to_json())
    assert mixed.to_dict()["verdict"] == "intact"
    assert mixed.frame("modes").frequency_hz.tolist() == [10.0]


def test_a_saved_result_opens_as_its_class_whatever_a_later_version_added():
    saved = RunResult(modes=[Mode(**MODE)], peaks=[], comparison=[]).to_dict()
    saved["later"] = saved["modes"][0]["later"] = 1
    assert type(fesolve.Result.model_validate(saved)) is RunResult
