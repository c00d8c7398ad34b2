import json
import sys
from pathlib import Path

import pytest

from fesolve.cli.main import main
from fesolve.validation import validate
from fesolve.validation.rows import Source

PAGE = (Path(__file__).parents[1] / "docs" / "validation.md").read_text(encoding="utf-8")


def name(check):
    return "-".join([getattr(check, "func", check).__name__, *getattr(check, "args", ())[:1]])


@pytest.mark.parametrize("check", validate.QUICK + validate.IN_3D, ids=name)
def test_each_reference_is_met_and_stands_in_the_manual(check):
    rows = list(check())
    assert rows
    assert [row for row in rows if row.passed is False] == []
    for row in rows:
        cells = PAGE.partition(f"| {row.source} | {row.quantity} | ")[2].split(" | ")
        assert float(cells[1]) == pytest.approx(
            row.computed, rel=max((row.tolerance or 0) / 2, 1e-4)
        )


def test_a_miss_gives_status_1(monkeypatch, capfd):
    monkeypatch.setattr(
        validate, "QUICK", [lambda: Source("closed form", "π").rows("{}", [3.14], [3], 0.01)]
    )
    monkeypatch.setattr(sys, "argv", ["fesolve", "validate", "--quick", "--json"])
    with pytest.raises(SystemExit, match="1"):
        main()
    assert json.loads(capfd.readouterr().out)["references"][0]["passed"] is False
