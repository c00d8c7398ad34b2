"""Each public name documents its arguments, and has an example that runs."""

import doctest
import inspect
import re

import pytest

import fesolve

EACH_NAME = pytest.mark.parametrize("name", fesolve.__all__)


def documented(docstring, section):
    """The names that a section such as "Args:" describes."""
    found = re.search(rf"^{section}:\n((?: .*\n|\n)*)", docstring + "\n", re.M)
    return set(re.findall(r"^    \**(\w+): ", found[1], re.M)) if found else set()


@EACH_NAME
def test_every_argument_is_documented(name):
    member = getattr(fesolve, name)
    docstring = inspect.getdoc(member)
    if hasattr(member, "model_fields"):
        assert set(member.model_fields) <= documented(docstring, "Attributes")
    elif inspect.isfunction(member):
        assert set(inspect.signature(member).parameters) == documented(docstring, "Args")
        assert "\nReturns:\n" in docstring


@EACH_NAME
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    member = getattr(fesolve, name)
    assert re.search(r"^ *Example:\n(?s:.*)>>>", member.__doc__, re.M)
    runner = doctest.DocTestRunner(verbose=False)
    for examples in doctest.DocTestFinder().find(member, name, globs={}):
        assert runner.run(examples).failed == 0
