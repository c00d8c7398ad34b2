import re

import numpy as np
import pytest
from diagnosis_trials import (
    HIT,
    RIG,
    as_cracks,
    best_possible_hit_chance,
    false_alarms,
    solid_trial,
    training,
    write_table,
)
from pytest import approx
from rotors import bearings, example, hz, pins, rod

import fesolve
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.search import pattern_search, problem

DISC = [{"position": 0.25, "diameter": 0.1, "width": 0.02}]


def cracks(*rows):
    return {
        "crack": [{"position": z, "depth": a, "angle": f"{sum(turn)} deg"} for z, a, *turn in rows]
    }


@pytest.fixture
def identify(tmp_path):
    """Identifies `found` cracks from the whole beam's modes, of which `pick` chooses some."""

    def run(case, found, pick=slice(None), modes=12, scale=1.0, noise=1e-4, **options):
        spin = {key: options[key] for key in ("speed", "frozen") if key in options}
        result = fesolve.modal(case.with_values(cracks(*found)), model="beam", modes=modes, **spin)
        rows = np.array(
            [(m.intact_frequency_hz, m.frequency_hz) for m in result.modes if m.kind != "rigid"]
        )
        rows[:, 1] *= scale
        table = write_table(tmp_path / "table.csv", *rows[pick].T)
        return fesolve.identify_frequencies(case, table, noise=noise, **options)

    return run


def places(result):
    return np.array([(crack.position_m, crack.depth_m) for crack in result.cracks])


@pytest.mark.parametrize(
    ("case", "found", "options"),
    [
        (RIG, [(0.3, 0.006)], {}),
        (RIG, [(0.15, 0.007), (0.55, 0.005)], {}),
        (example(crack=None), [(0.6, 0.014)], {}),
        (rod(0.7, 0.03, 0.015, disc=DISC), [(0.4, 0.01)], {}),
        (RIG, [(0.3, 0.006)], {"pick": [0, 2, 4, 5, 7]}),
        (RIG, [(0.3, 0.006)], {"scale": 0.99, "drift": True}),
        (RIG, [(0.2, 0.007), (0.5, 0.007, 60)], {"angles": True}),
        (RIG, [(0.12, 0.006), (0.35, 0.007), (0.6, 0.006)], {"max_cracks": 3, "modes": 14}),
        (
            rod(0.7, disc=DISC, support=bearings(0, 0.6, kxx=1e6, kyy=3e6, cxx=300, cyy=300)),
            [(0.4, 0.007, 30)],
            {"modes": 8},
        ),
        (
            rod(0.7, disc=DISC, support=pins(0, 0.7)),
            [(0.4, 0.007)],
            {"speed": "3000 rpm", "modes": 8},
        ),
        (RIG, [(0.3, 0.006)], {"method": "mesh-adaptive", "max_cracks": 1}),
    ],
    ids=[
        "one",
        "two",
        "immersed",
        "free-tube",
        "one-plane",
        "drift",
        "angles",
        "three",
        "bearings",
        "spinning",
        "mesh-adaptive",
    ],
)
def test_cracks_are_found(identify, case, found, options):
    result = identify(case, found, **options)
    assert (result.verdict, result.fit) == ("cracked", "good")
    assert places(result)[:, 0] == approx([crack[0] for crack in found], abs=0.003)
    assert places(result)[:, 1] == approx([crack[1] for crack in found], abs=1e-4)
    if "drift" in options:
        assert result.drift == approx(-0.01, abs=2e-4)
    if "angles" in options:
        assert abs(result.cracks[1].angle_deg - result.cracks[0].angle_deg) in (
            approx(60, abs=3),
            approx(120, abs=3),
        )


def test_a_symmetric_rotor_has_a_mirror_image(identify):
    result = identify(rod(0.8, support=pins(0, 0.8)), [(0.25, 0.006)], modes=8)
    (mirror,) = result.alternatives
    assert sorted([result.cracks[0].position_m, mirror.position_m]) == approx(
        [0.25, 0.55], abs=1e-3
    )
    assert (result.verdict, mirror.note) == ("cracked", "the mirror image")


def test_one_mode_is_not_enough_and_others_are_named(identify):
    result = identify(RIG, [(0.3, 0.006)], pick=[0])
    assert result.verdict == "undetermined"
    assert result.suggested_modes_hz
    assert any("would help most" in warning for warning in result.warnings)


def test_a_poor_fit_is_called_poor(identify):
    """Without bearings, no cause raises one plane of some modes and leaves all else as it is."""
    result = identify(RIG, [], modes=7, scale=np.array([1, 1.02, 1, 1, 1, 1, 1.02]), max_cracks=1)
    assert (result.verdict, result.fit) == ("undetermined", "poor")


def test_an_unchanged_rotor_is_intact(identify):
    result = identify(RIG, [])
    assert (result.verdict, result.cracks) == ("intact", [])


def test_the_answer_is_checked_in_3d(identify):
    result = identify(rod(0.4, support=pins(0, 0.3)), [(0.11, 0.007)], modes=6, check=True)
    assert [m.solid_shift for m in result.fitted_modes] == approx(
        [m.fitted_shift for m in result.fitted_modes], rel=0.06
    )


def test_a_row_that_is_no_mode_is_refused(tmp_path):
    with pytest.raises(fesolve.InputError, match=r"line 3: 55 Hz matches no mode"):
        fesolve.identify_frequencies(RIG, write_table(tmp_path / "t.csv", [13, 55], [12.9, 54]))


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_on_data_from_the_solid(seed, tmp_path):
    position, depth, covered = solid_trial(seed, tmp_path)
    assert covered
    assert max(position, depth) < 0.015


def test_false_alarms():
    assert false_alarms(100, most=1) < 0.05


@pytest.mark.parametrize(("count", "target_rate"), [(1, 0.85), (2, 0.70)])
def test_the_fit_hits_between_its_target_and_the_cramer_rao_bound(count, target_rate):
    """Each case is a toss, so the hits have a known scatter about either rate."""
    trials = training(count)
    samples = trials.simulate(60, np.random.default_rng(count))
    found = trials.fit(samples.values)
    errors = np.abs(found - samples.truth)
    assert np.median(errors, axis=(0, 1)).max() <= 0.006

    chances = np.array([best_possible_hit_chance(trials, truth) for truth in samples.truth])
    scatter = np.sqrt((chances * (1 - chances)).sum())
    hits = (errors.max(axis=(1, 2)) <= HIT).sum()
    assert hits <= chances.sum() + 2 * scatter
    target = len(errors) * target_rate
    assert hits >= target - 2 * np.sqrt(target * (1 - target_rate))

    # A miss must be the noise's fault: the least χ² cannot lie above that of the true cracks.
    for case, fitted, truth in zip(trials.problems(samples.values), found, samples.truth):
        assert case.answer(as_cracks(fitted)).misfit <= case.answer(as_cracks(truth)).misfit


STRIP = {"beam.crack_compliance": "strip"}


@pytest.mark.parametrize("random", [None, np.random.default_rng(0)], ids=["fixed", "adaptive"])
def test_one_pattern_search_finds_the_bottom_of_a_slanted_bowl(random):
    def bowl(points):
        return (((points - [0.3, 0.8]) @ [[1, 2], [0, 1]]) ** 2).sum(axis=1)

    minimum = pattern_search.pattern_search(bowl, np.array([0.9, 0.1]), random)
    assert minimum.converged
    assert minimum.point == approx([0.3, 0.8], abs=1e-4)


@pytest.mark.parametrize(
    ("method", "optimiser"), [("fit", problem), ("pattern-search", pattern_search)]
)
def test_a_search_that_runs_out_of_steps_says_so(identify, monkeypatch, method, optimiser):
    monkeypatch.setattr(optimiser, "MOST_EVALUATIONS", 2)
    result = identify(RIG, [(0.3, 0.006)], modes=4, cracks=1, method=method)
    assert any("ran out of steps" in warning for warning in result.warnings)


def test_pattern_search_reports_the_crack_and_its_mirror(identify):
    result = identify(
        fesolve.load_case("nahvi-plain-shaft", STRIP),
        [(0.95, 0.02)],
        modes=4,
        method="pattern-search",
    )
    both = [*result.cracks, *result.alternatives]
    assert sorted(int(crack.position_m / 0.1) + 1 for crack in both) == [10, 12]
    assert [crack.depth_m for crack in both] == approx([0.02] * 2, abs=5e-5)


FROZEN = {"speed": "25000 rpm", "frozen": True, "method": "pattern-search"}


@pytest.mark.parametrize("depth", [0.05, 0.025])
def test_pattern_search_with_restarts_on_three_discs(identify, depth):
    case = fesolve.load_case("nahvi-three-discs", STRIP)
    ((z, found),) = places(identify(case, [(0.55, depth)], modes=4, **FROZEN))
    assert (int(z / 0.1) + 1, found) == (6, approx(depth, abs=5e-5))


def test_the_published_frequencies_of_three_discs(tmp_path):
    case = fesolve.load_case("nahvi-three-discs", {"beam.crack_compliance": "nahvi-silani"})
    table = write_table(
        tmp_path / "t.csv", [56.3, 66.63, 160.26, 192.78], [47.63, 65.18, 156.04, 181.84]
    )
    result = fesolve.identify_frequencies(case, table, absolute=True, **FROZEN)
    assert 0.5 <= places(result)[0, 0] < 0.52  # at the start of the paper's element 6
    assert places(result)[0, 1] == approx(0.05, abs=1e-3)


@pytest.mark.parametrize("speed", [0, 300])
def test_the_twin_is_the_beam(speed):
    case = RIG.with_values(cracks((0.21, 0.012, 20), (0.52, 0.007, 80)))
    beam = fesolve.modal(case, model="beam", modes=4, speed=f"{speed} rad/s")
    twin = Twin(Domain.of(case), 8, speed=speed)
    (shifts,) = twin.shifts(Cracks.of([0.21, 0.52], [0.6, 0.35], np.radians([20, 80])).as_batch())
    intact = np.array([family.hz for family in twin.families for _ in family.columns])
    assert np.sort(intact * (1 - shifts))[:4] == approx(hz(beam)[:4], rel=2e-4)


def test_softer_bearings_are_not_called_a_crack(tmp_path):
    cases = [rod(0.7, disc=DISC, support=bearings(0, 0.6, kxx=k, kyy=k)) for k in (2e7, 1.4e7)]
    before, after = (
        hz(fesolve.modal(case, model="beam", modes=12), "bending")[:8:2] for case in cases
    )
    result = fesolve.identify_frequencies(cases[0], write_table(tmp_path / "t.csv", before, after))
    assert result.verdict == "undetermined"
    assert [int(n) for n in re.findall(r"(-\d+)%", result.warnings[0])] == approx([-30, -30], abs=4)


@pytest.mark.parametrize(
    ("scale", "verdict", "cause", "words"),
    [(0.98, "intact", "temperature", "--drift"), (1.015, "undetermined", "temperature", "swapped")],
)
def test_other_causes_are_named(identify, scale, verdict, cause, words):
    result = identify(RIG, [], modes=7, scale=scale)
    assert (result.verdict, result.causes[0].cause) == (verdict, cause)
    assert words in result.warnings[0]


def test_a_pair_that_shows_as_one_peak(tmp_path):
    modes = [
        m
        for m in fesolve.modal(RIG.with_values(cracks((0.3, 0.006))), model="beam", modes=10).modes
        if m.kind == "bending"
    ]
    rows = np.reshape([(m.intact_frequency_hz, m.frequency_hz) for m in modes[:8]], (4, 2, 2)).mean(
        axis=1
    )
    result = fesolve.identify_frequencies(RIG, write_table(tmp_path / "t.csv", *rows.T), noise=1e-4)
    assert any(
        c.depth_interval_m[0] < 0.006 < c.depth_interval_m[1]
        for c in [*result.cracks, *result.alternatives]
    )


def test_a_free_end_is_named_as_blind_and_the_clamp_is_not(identify):
    """The bending moment of every mode vanishes at a free end, and is largest at a clamp."""
    case = rod(0.8, support=[{"position": 0, "kind": "clamped"}])
    result = identify(case, [(0.3, 0.006)], modes=8, noise=5e-4)
    ((first, last),) = result.blind_spans_m
    assert 0.6 < first < 0.78 < last
