"""Runs each page's `fesolve` commands and Python blocks, in order, in an empty folder."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from fesolve.case.case import Case
from fesolve.case.reader import example_names
from fesolve.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EACH_PAGE = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@EACH_PAGE
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists()
    if page.stem == "extending":
        return  # test_extending.py runs its examples, on a copy of the package
    for language, name, code in re.findall(
        r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', text, re.M
    ):
        if name or language == "python":
            Path(name or "example.py").write_text(code, encoding="utf-8")
        if language == "python":
            runpy.run_path(name or "example.py", run_name="__main__")
        for line in code.replace("\\\n", "").splitlines():
            if language == "sh" and line.startswith("fesolve "):
                words = [
                    found for word in shlex.split(line, comments=True) for found in expand(word)
                ]
                assert not app(words[1:], standalone_mode=False), line


def anchors_of(page):
    """The names by which a link reaches each of a page's headings."""
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@EACH_PAGE
def test_links_to_a_section_find_its_heading(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", page.read_text(encoding="utf-8"))
    for target, anchor in links:
        assert anchor in anchors_of(page.parent / target if target else page)


def expand(word):
    return sorted(map(str, Path().glob(word))) if word.endswith("*.csv") else [word]


def test_every_key_and_command_is_documented():
    keys = set(Case.model_fields).union(
        *(t.get("properties", ()) for t in Case.model_json_schema()["$defs"].values())
    )
    page = (ROOT / "docs" / "case.md").read_text(encoding="utf-8")
    assert {key for key in keys if not re.search(rf"\b{key}\b", page)} == set()
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert all(f"`{c.name or c.callback.__name__}" in page for c in app.registered_commands)


def test_every_shipped_example_is_documented():
    page = (ROOT / "docs" / "case.md").read_text(encoding="utf-8")
    assert [name for name in example_names() if f"`{name}`" not in page] == []
