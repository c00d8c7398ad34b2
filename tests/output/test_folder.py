import csv
import json
from pathlib import Path

import numpy as np
import pytest
import pyvista
from pytest import approx
from rotors import CLAMP, E, example, rigidity, rod

import fesolve

SAMPLES = Path(__file__).parents[1] / "samples"


def quick(folder, **values):
    return fesolve.run(example(fluid__model="strip", **values), model="lumped", output=folder)


def test_results_come_back_whole(tmp_path):
    assert quick(tmp_path) == fesolve.load(tmp_path)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("results-*.json")), ids=lambda path: path.stem)
def test_saved_results_open_whole(path):
    saved = json.loads(path.read_text())
    opened = fesolve.load(path).to_dict()

    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], value) for key, value in old.items())
        return (
            len(new) == len(old) and all(map(holds, new, old))
            if isinstance(old, list)
            else new == old
        )

    assert holds(opened, saved)
    assert fesolve.Case(**opened["case"]).name == saved["case"]["name"]


def test_only_our_own_files_are_replaced_or_removed(tmp_path):
    quick(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    fesolve.check("starter", output=tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert not (tmp_path / "modes.csv").exists()
    (tmp_path / "report.html").write_text("edited")
    with pytest.raises(fesolve.InputError, match=r"report.html: was not written by fesolve"):
        quick(tmp_path)
    assert fesolve.load(tmp_path).command == "check"


def test_a_users_text_stays_text(tmp_path):
    name = "=1+</script><img src=x>"
    quick(tmp_path, name=name, sensor=[{"name": name, "position": 0.8}])
    assert "<img src=x>" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"'{name}" in [
        row[0] for row in csv.reader((tmp_path / "peaks.csv").read_text().splitlines())
    ]


def test_stress_of_a_bent_rod(tmp_path):
    moment = [{"position": 0.1, "magnitude": 10, "direction": "y"}]
    fesolve.static(rod(0.1, support=CLAMP, moment=moment), output=tmp_path)
    grid = pyvista.read(tmp_path / "solid.vtu")
    x, _, z = grid.points.T
    outer = (np.abs(z - 0.05) < 0.02) & (np.abs(x) > 0.005)
    assert grid["von_mises"][outer] == approx(10 * E / rigidity() * np.abs(x[outer]), rel=0.04)


def test_pictures_are_drawn_with_no_display(tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    fesolve.modal("nahvi-plain-shaft", model="beam", modes=2, output=tmp_path)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<figure>") == 2
