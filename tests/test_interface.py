"""Holds the code to the interface of each release, as scripts/public_interface.py stored it."""

import json
import typing
from pathlib import Path

import public_interface
import pytest

import fesolve
from fesolve.results import Row
from fesolve.results.base import RESULT_CLASSES

RELEASES = sorted((Path(__file__).parent / "samples").glob("interface-*.json"))


def promised(part):
    lines = set().union(*(json.loads(path.read_text())[part] for path in RELEASES))
    assert lines
    return lines


@pytest.mark.parametrize(
    ("part", "present"),
    [
        ("python", public_interface.python_promises),
        ("rows", public_interface.row_promises),
        ("command line", public_interface.command_line_promises),
    ],
)
def test_every_name_argument_and_flag_is_kept(part, present):
    assert sorted(promised(part) - set(present())) == []


def test_the_quick_commands_give_every_json_field(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = list(public_interface.quick_results())
    present = public_interface.json_promises(results)
    assert sorted(promised("json of quick commands") - set(present)) == []
    for result in results:
        assert type(result) is RESULT_CLASSES[result.command]
        assert fesolve.Result.model_validate_json(result.to_json()) == result


def test_the_slow_commands_results_have_every_json_field():
    def row_class(annotation):
        if isinstance(annotation, type) and issubclass(annotation, Row):
            return annotation
        return next(filter(None, map(row_class, typing.get_args(annotation))), None)

    for line in promised("json of slow commands"):
        command, path = line.split(": ")
        cls = RESULT_CLASSES[command]
        for key in path.split("."):
            if cls:  # or else the rest of the path is inside plain data, such as the case
                assert key in cls.model_fields, line
                cls = row_class(cls.model_fields[key].annotation)


def test_every_released_field_reads_on_every_result():
    released = type(fesolve.Result(command="", case={})).model_fields
    for cls in RESULT_CLASSES.values():
        blank = cls.model_construct()
        for name in released.keys() - cls.model_fields.keys():
            assert getattr(blank, name) == released[name].default
