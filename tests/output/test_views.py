"""Figures, shapes, fields and frames, of fresh and of loaded results."""

import copy
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import CLAMP, COARSE, assert_fills, example, pins, rod

import fesolve
from fesolve.output import views
from fesolve.output.triangles import cut_tetrahedra, surface_of
from fesolve.results.display.frames import tidy_lines
from fesolve.results.display.maps import smoothed
from fesolve.structure import Grid

SAMPLES = Path(__file__).parents[1] / "samples"
SLENDER = rod(2.0, support=pins(0, 2.0))
CORNER = np.vstack([np.zeros(3), np.eye(3)])  # a tetrahedron


def bending_shapes(result):
    return [shape for shape, mode in zip(result.shapes, result.modes) if mode.kind == "bending"]


def test_a_pinned_shaft_bends_in_sines():
    shapes = bending_shapes(fesolve.modal(SLENDER, model="beam", modes=4))
    for half_waves, shape in zip((1, 1, 2, 2), shapes, strict=True):
        sine = np.abs(np.sin(half_waves * math.pi * shape.z / 2.0))
        assert np.hypot(shape.x, shape.y) == approx(sine, abs=2e-3)


def test_a_whirl_is_a_circle():
    result = fesolve.modal(SLENDER, model="beam", modes=2, speed="3000 rpm")
    backward, forward = bending_shapes(result)
    assert forward.y == approx(-1j * forward.x, abs=1e-6)
    assert backward.y == approx(1j * backward.x, abs=1e-6)


@pytest.mark.parametrize("model", ["beam", "fourier", "solid"])
def test_a_loaded_result_does_all_that_a_fresh_one_does(model, tmp_path):
    case = rod(0.1, support=CLAMP, mesh=COARSE)
    fresh = fesolve.modal(case, model=model, modes=2, output=tmp_path / "first")
    shutil.move(tmp_path / "first", tmp_path / "moved")
    loaded = fesolve.load(tmp_path / "moved")
    assert loaded.figures == fresh.figures == ["mode-shapes", "rotor", "mode-1", "mode-2"]
    assert loaded.shapes[1].x == approx(fresh.shapes[1].x)
    assert loaded.plot("mode 2").axes
    for result in (fresh, loaded):
        field = result.field(1)
        sizes = np.linalg.norm(field["displacement"], axis=1)
        assert sizes.max() == approx(1, rel=1e-6)
        assert sizes[field.points[:, 2] < 1e-9].max() < 1e-6
        if model != "beam":
            assert_fills(field, 0.1 * math.pi * 0.01**2, rel=0.03)
            assert field.points[field["von_mises"].argmax(), 2] < 0.02  # at the clamp


def test_a_folder_that_holds_a_later_result_is_not_read(tmp_path):
    fesolve.modal(SLENDER, model="beam", modes=1, output=tmp_path)
    first = fesolve.load(tmp_path)
    fesolve.check(SLENDER, output=tmp_path)
    with pytest.raises(fesolve.InputError, match=r"has no beam\.vtu"):
        first.field(3)


def test_many_results_keep_their_shapes_but_not_all_their_fields(monkeypatch):
    monkeypatch.setattr(views, "MOST_KEPT_UNKNOWNS", 0)
    older, newer = (fesolve.modal("starter", model="beam", modes=2) for _ in range(2))
    assert older.shapes[-1].x == approx(copy.deepcopy(newer).shapes[-1].x)
    assert newer.field().n_points
    with pytest.raises(fesolve.InputError, match="output=FOLDER"):
        older.field()


def test_every_figure_has_named_axes_and_saves_as_pdf(tmp_path):
    name = "$x^ <b>_"
    case = example(fluid__model="strip", sensor=[{"name": name, "position": 0.8}])
    result = fesolve.run(case, model="beam", modes=2)
    for figure in set(result.figures) - {"response", "mode-1", "mode-2"}:
        axes = result.plot(figure).axes[0]
        for title in (axes.get_xlabel(), axes.get_ylabel()):
            assert "(" in title or " / " in title  # a unit, or a ratio
    result.plot().savefig(tmp_path / "figure.pdf")
    assert b"/Type3" not in (tmp_path / "figure.pdf").read_bytes()
    case.plot().savefig(tmp_path / "rotor.svg")
    assert "$x^ &lt;b&gt;_" in (tmp_path / "rotor.svg").read_text(encoding="utf-8")
    assert "<b>_" not in result._repr_html_()
    with pytest.raises(fesolve.InputError, match="Did you mean 'mode-shapes'"):
        result.plot("mode shape")


def test_the_drawing_is_to_scale():
    (axes,) = example().plot().axes
    boxes = {tuple(np.ptp(patch.get_xy(), axis=0).round(6)) for patch in axes.patches}
    assert {(800, 20), (380, 260), (20, 45)} <= boxes  # the shaft, the vessel and half the disc
    assert axes.get_aspect() == 1


@pytest.mark.parametrize("name", ["results-1-run.json", "results-1-orbit.json", "sweep-1"])
def test_the_results_of_earlier_releases_draw_and_have_tidy_frames(name):
    result = fesolve.load(SAMPLES / name)
    assert result.plot().axes and "<p" in result._repr_html_()
    for field, value in result.to_dict().items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            cells = result.frame(field).to_numpy().ravel()
            assert not any(isinstance(cell, list | tuple | dict) for cell in cells)


def test_tidy_lines():
    curve = {"name": "a", "hz": [1, 2], "size": [3, 4], "depth_interval": (5, 6)}
    assert tidy_lines(curve)[1] == {
        "name": "a",
        "hz": 2,
        "size": 4,
        "depth_interval_low": 5,
        "depth_interval_high": 6,
    }
    answer = {"odds": 1, "cracks": [{"z": 0.1}, {"z": 0.2}]}
    assert tidy_lines(answer) == [{"odds": 1, "cracks_z": 0.1}, {"odds": 1, "cracks_z": 0.2}]


@given(st.lists(st.floats(-1, 1), min_size=12, max_size=12))
def test_a_smoothed_map_passes_through_its_points_and_never_beyond(values):
    x, y, z = np.array([0.0, 1, 3, 4]), np.array([0.0, 2, 3]), np.reshape(values, (3, 4)).round(6)
    fine_x, fine_y, fine = smoothed(x, y, z)
    assert fine[np.ix_(np.isin(fine_y, y), np.isin(fine_x, x))] == approx(z, abs=1e-12)
    assert z.min() - 1e-12 <= fine.min() and fine.max() <= z.max() + 1e-12


@given(st.floats(0.05, 0.95), st.sampled_from([(1, 0, 0), (1, 1, 0), (1, 1, 1)]))
def test_a_cut_lies_in_its_plane(height, normal):
    cut = cut_tetrahedra(np.array([[0, 1, 2, 3]]), CORNER @ normal - height)
    assert cut.of(CORNER)[0] @ normal == approx(height)


def test_a_surface_encloses_its_volume():
    points = np.vstack([CORNER, [1, 1, 1]])
    surface = surface_of(Grid(points, {"tetra": np.array([[0, 1, 2, 3], [1, 2, 3, 4]])}, {}))
    assert len(surface.triangles) == 6
    assert np.linalg.det(surface.points[surface.triangles]).sum() / 6 == approx(1 / 6 + 1 / 3)


def test_a_printed_result_has_its_findings_and_its_frequencies():
    result = fesolve.modal(SLENDER, model="beam", modes=2)
    text = str(result)
    assert all(finding in text for finding in result.to_findings())
    assert f"{result.modes[-1].frequency_hz:.3f}" in text


def test_two_results_on_one_axes_differ_in_label_and_in_dashes():
    damped = SLENDER.with_values({"material.loss_factor": 0.02})
    places = {"at": 0.5, "to": 0.7, "model": "beam", "stop": "50 Hz"}
    (ax,) = fesolve.frf(damped, **places).plot(label="thin").axes
    thicker = damped.with_values({"shaft.0.diameter": 0.03})
    fesolve.frf(thicker, **places).plot(ax=ax, label="thick")
    curves, labels = ax.get_legend_handles_labels()
    assert labels == ["thin", "thick"]
    assert curves[0].get_linestyle() != curves[1].get_linestyle()


def legend_of(result):
    return result.plot("rotor").axes[0].get_legend_handles_labels()[1]


def test_a_sweep_draws_the_rotor_as_its_set_table_changes_it(tmp_path):
    study = {"case": "overhung-in-oil", "model": "beam", "set": {"fluid": "none"}}
    swept = fesolve.sweep(study | {"vary": {"crack.0.depth": [0.002]}}, workers=1, output=tmp_path)
    assert "crack" in legend_of(swept)
    assert "liquid" not in legend_of(swept)


def test_a_diagnosis_draws_the_crack_that_it_has_found(tmp_path):
    case = rod(0.8, support=CLAMP)
    cracked = case.with_values({"crack.0": {"position": 0.3, "depth": 0.007}})
    modes = fesolve.modal(cracked, model="beam", modes=8).modes
    lines = [f"{mode.intact_frequency_hz},{mode.frequency_hz}" for mode in modes]
    (tmp_path / "t.csv").write_text("\n".join(["intact_hz,cracked_hz", *lines]))
    assert "crack" in legend_of(fesolve.identify_frequencies(case, tmp_path / "t.csv"))
