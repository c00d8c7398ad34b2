import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from diagnosis_trials import GAUSSIAN_LEARNERS, RIG, training, write_table
from pytest import approx
from rotors import bearings, example, hz, rod
from sklearn.model_selection import cross_val_score

import fesolve
from fesolve.case.reader import example_names
from fesolve.cli.main import app
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.learners.atlas import Atlas
from fesolve.diagnosis.learners.base import ridge
from fesolve.diagnosis.learners.fuzzy import log_membership
from fesolve.diagnosis.learners.manfis import bell_strengths
from fesolve.diagnosis.learners.registry import LEARNERS
from fesolve.diagnosis.learners.trained import rotor_tables
from fesolve.diagnosis.learners.training import Samples

SAMPLES = Path(__file__).parents[1] / "samples"
ITERATED = ("bpnn", "manfis", "hybrid-bpnn-rbfnn")  # whose time grows most with the cases
FEWER_CASES = 1300


@pytest.fixture(scope="module")
def one_crack():
    """The cases to train on, and those to hold out."""
    return training(1).draw(3000, seed=0)


@pytest.mark.parametrize("name", GAUSSIAN_LEARNERS)
def test_each_learner_finds_one_crack_and_survives_saving(one_crack, name, tmp_path):
    """The bars are those set for 5000 cases. A learner that meets them on fewer does no worse."""
    known, unseen = one_crack
    if name in ITERATED:
        known = Samples(known.values[:FEWER_CASES], known.truth[:FEWER_CASES])
    model, (own, constant) = training(1).train(name, known, unseen)
    assert own.position_error <= 0.03 < constant.position_error
    assert own.depth_error <= 0.015 < constant.depth_error
    model.save(tmp_path / "model.npz")
    values = unseen.values[:5]
    assert (fesolve.load_model(tmp_path).predict(values) == model.predict(values)).all()
    assert model.is_outside(20 * values).all()


@pytest.mark.parametrize("samples", [2, 9])
def test_ridge_shrinks_orthonormal_terms_by_one_plus_the_penalty(samples):
    terms = np.eye(samples, 3)
    targets = np.arange(2.0 * samples).reshape(samples, 2)
    assert ridge(terms, targets, penalty=0.25) == approx(terms.T @ targets / 1.25)


def test_memberships():
    at = np.array([0, 0.25, 0.5, 0.75, 1])
    assert np.exp(log_membership("triangular", at)) == approx([1, 0.75, 0.5, 0.25, 0])
    assert np.exp(log_membership("trapezoidal", -at)) == approx([1, 1, 0.5, 0, 0])
    assert np.exp(log_membership("gaussian", at))[[0, 2, 4]] == approx([1, 1 / 2, 1 / 16])


def test_mamdani_takes_the_centroid_and_says_when_no_rule_fires():
    model = (
        fesolve.learner("mamdani-triangular")
        .set_params(input_sets=2, output_sets=2)
        .fit([[0], [1]], [0, 1])
    )
    # At ¼ the sets round 0 and 1 are clipped at ¾ and ¼: an area of 19/16 with a moment of 11/32.
    assert model.predict([[0], [0.25], [0.5]]) == approx([0, 11 / 38, 0.5], abs=1e-9)
    assert np.isnan(model.predict([[3]])).all()


def test_the_gradient_that_trains_manfis_s_sets():
    random = np.random.default_rng(0)
    X, sets, change = random.standard_normal((5, 2)), *random.standard_normal((2, 3, 4, 2))
    (strengths, slopes), moved = bell_strengths(X, sets), bell_strengths(X, sets + 1e-7 * change)[0]
    logs = np.einsum("pnri,pri->nr", slopes, change)
    assert (moved - strengths) / 1e-7 == approx(
        strengths * (logs - (strengths * logs).sum(1, keepdims=True)), abs=1e-5
    )


@pytest.mark.parametrize("name", LEARNERS)
def test_they_work_in_scikit_learn(name):
    X = np.random.default_rng(0).random((400, 2))
    model = fesolve.learner(name).set_params(
        **({"input_sets": 5} if name.startswith("mamdani") else {})
    )
    if name == "hybrid-bpnn-rbfnn":  # which trains its first learner four times
        model.set_params(first__epochs=40)
    if name.startswith("sugeno-"):  # whose sets must reach every input
        model.set_params(rules=9)
    assert (
        cross_val_score(model, X, X @ [2, 1], cv=[(np.arange(300), np.arange(300, 400))])[0] > 0.8
    )


def table(path, depth, case=RIG):
    cracked = case.with_values({"crack": [{"position": 0.3, "depth": depth}]})
    modes = [m for m in fesolve.modal(cracked, model="beam", modes=16).modes if m.kind == "bending"]
    return write_table(
        path, [m.intact_frequency_hz for m in modes], [m.frequency_hz for m in modes]
    )


def test_train_and_ask(tmp_path, monkeypatch):
    monkeypatch.setattr("fesolve.api.train.FITTED_CASES", 3)
    trained = fesolve.train(RIG, method="rbfnn", samples=1500, output=tmp_path / "model")
    assert [row.method for row in trained.held_out] == ["rbfnn", "constant guess", "model fit"]
    shallow, deeper = table(tmp_path / "a.csv", 0.006), table(tmp_path / "b.csv", 0.014)
    healthy = table(tmp_path / "c.csv", 1e-4)
    heavier = RIG.with_values({"disc.1": {"position": 0.4, "mass": 0.03}})
    before, after = (
        hz(fesolve.modal(c, model="beam", modes=16), "bending") for c in (RIG, heavier)
    )
    weighted = write_table(tmp_path / "d.csv", before, after)
    # From here on no model of the rotor can be made.
    monkeypatch.setattr("fesolve.models.protocol.Model.__init__", None)
    monkeypatch.setattr("fesolve.diagnosis.frequencies.twin.Twin.__init__", None)
    assert (
        fesolve.identify_frequencies(RIG, healthy, trained=tmp_path / "model").verdict == "intact"
    )
    doubted = fesolve.identify_frequencies(RIG, weighted, trained=tmp_path / "model")
    assert doubted.verdict == "undetermined"
    assert "added or lost mass" in doubted.warnings[0]
    result = fesolve.identify_frequencies(RIG, shallow, trained=tmp_path / "model")
    assert (result.verdict, result.method) == ("cracked", "rbfnn")
    assert (result.cracks[0].position_m, result.cracks[0].depth_m) == approx((0.3, 0.006), rel=0.05)
    deep = fesolve.identify_frequencies(RIG, deeper, trained=tmp_path / "model")
    assert deep.verdict == "undetermined"
    assert any("outside the range" in warning for warning in deep.warnings)
    with pytest.raises(fesolve.InputError, match="another disc"):
        fesolve.identify_frequencies(
            RIG.with_values({"disc.0.mass": 1.05}), tmp_path / "a.csv", trained=tmp_path / "model"
        )


def test_a_model_of_format_1_opens(tmp_path):
    result = fesolve.identify_frequencies(
        RIG, table(tmp_path / "a.csv", 0.006), trained=SAMPLES / "model-1.npz"
    )
    assert result.cracks[0].position_m == approx(0.3, abs=0.04)


def test_a_saved_learner_answers_for_a_vertical_rotor_in_liquid(tmp_path, monkeypatch):
    monkeypatch.setattr("fesolve.api.train.FITTED_CASES", 1)
    case = example(fluid__model="strip")
    fesolve.train(case, method="rule-base", pairs=4, samples=1000, output=tmp_path / "model")
    result = fesolve.identify_frequencies(
        case, table(tmp_path / "a.csv", 0.006, case), trained=tmp_path / "model"
    )
    assert result.verdict == "cracked"
    assert result.cracks[0].position_m == approx(0.3, abs=0.03 * case.length)


ROTORS = {name: fesolve.load_case(name) for name in example_names()}
ROTORS["tabled bearings"] = rod(
    bore=0.01, support=bearings(0, 0.4, speeds=["0 rpm", "900 rpm"], kxx=[1e6, 2e6], kyy=[3e6, 3e6])
)


@pytest.mark.parametrize("name", [name for name, case in ROTORS.items() if case.shaft])
def test_a_saved_learner_knows_its_own_rotor_and_no_other(name, tmp_path):
    case = ROTORS[name]
    sample = fesolve.load_model(SAMPLES / "model-1.npz")
    replace(sample, rotor=rotor_tables(case)).save(tmp_path / "model.npz")
    model = fesolve.load_model(tmp_path)
    model.require_rotor(case)
    with pytest.raises(fesolve.InputError, match="another material"):
        model.require_rotor(case.with_values({"material.density": 1.01 * case.material.density}))


def test_the_atlas_gives_the_beam_s_shifts_for_two_cracks_on_unequal_bearings():
    case = rod(support=bearings(0, 0.3, kxx=2e6, kyy=5e6))
    twin = Twin(Domain.of(case), 6)
    columns = twin.bending_columns[:6]
    cracks = Cracks.of([0.11, 0.23], [0.3, 0.21], 0.5).as_batch()
    exact = twin.shifts(cracks)[:, columns]
    # The beam's own error against the 3D model is 3 % of a shift.
    assert Atlas.of(twin, columns).predict(cracks) == approx(exact, abs=0.03 * exact.max())


def test_the_five_inputs_of_the_thesis_are_read_from_a_table_and_carry_a_warning(tmp_path, capsys):
    case = example(fluid__model="strip")
    result = fesolve.train(
        case, method="rule-base", inputs="thesis", cracks=2, samples=1000, output=tmp_path / "model"
    )
    own, constant = result.held_out
    assert own.position_error > 0.6 * constant.position_error
    assert any("cannot determine" in warning for warning in result.warnings)

    # The thesis's first case, with its viscosity in other units. No beam in a liquid gives it.
    inputs = [0.8735, 0.7305, 5.773, 5.8122, 0.0633]
    path = tmp_path / "five.csv"
    header = "rel_freq_x;rel_freq_y;rel_amp_x;rel_amp_y;viscosity [cSt]"
    path.write_text(f"{header}\n0,8735;0,7305;5,773;5,8122;6,33\n")
    arguments = ["overhung-in-oil", str(path), "--set", "fluid.model=strip", "--json"]
    arguments += ["--trained", str(tmp_path / "model")]
    app(["identify", "frequencies", *arguments], standalone_mode=False)
    found = json.loads(capsys.readouterr().out)
    (expected,) = fesolve.load_model(tmp_path / "model").predict(inputs)
    assert [crack["position_m"] for crack in found["cracks"]] == approx(
        case.length * expected[:, 0]
    )
    assert found["verdict"] == "undetermined"
    assert all(crack["is_outside"] for crack in found["learnt"])
    with pytest.raises(fesolve.InputError, match="five inputs"):
        fesolve.identify_frequencies(
            case, table(tmp_path / "a.csv", 0.006), trained=tmp_path / "model"
        )
