"""The start-point study of Nahvi & Silani 2009."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from seed_trials import nahvi_study, write_frequencies

import fesolve
from fesolve.api.starts import read_starts
from fesolve.diagnosis.search.pattern_search import pattern_search

SHAFT = fesolve.load_case("nahvi-plain-shaft")


def test_table_3_ends_at_the_crack_or_at_its_mirror_image(tmp_path):
    """The paper finds the depth within 0.01 mm, and the mirror image from its last two starts."""
    result = nahvi_study(tmp_path, "Table 3")
    starts = [(search.start_position_m, search.start_depth_m) for search in result.searches]
    assert np.array(starts) == approx(
        np.array([(0.95, 0.01), (0.75, 0.02), (0.55, 0.04)]), rel=1e-3
    )
    for search in result.searches[1:]:
        assert search.outcome != "failed"
        assert search.position_m == approx(SHAFT.length - 1.55, abs=1e-3)
        assert search.depth_m == approx(0.04, abs=5e-5)


def test_the_restarts_are_listed_with_those_that_fail(tmp_path):
    case = fesolve.load_case("nahvi-three-discs", {"crack.0.position": 0.55, "crack.0.depth": 0.04})
    table = write_frequencies(tmp_path / "a.csv", case)
    result = fesolve.identify_frequencies(
        case, table, method="pattern-search", cracks=1, noise="0.01 %", output=tmp_path / "found"
    )
    assert {"best", "failed"} <= {search.outcome for search in result.searches}
    for search in result.searches:
        assert (search.outcome == "failed") == (search.chi_squared > result.chi_squared + 6)
    assert {"search-paths", "search-history"} <= set(result.figures)
    assert fesolve.load(tmp_path / "found").searches == result.searches


@given(st.lists(st.floats(0, 1), min_size=2, max_size=2))
def test_a_history_goes_downhill_from_its_start(start):
    def bowl(points):
        return ((points - [0.3, 0.6]) ** 2).sum(axis=1)

    history = pattern_search(bowl, np.array(start)).history
    assert history[0].point.tolist() == start
    assert (np.diff([move.value for move in history]) <= 0).all()
    assert (np.diff([move.evaluations for move in history]) > 0).all()
    assert history[-1].point == approx([0.3, 0.6], abs=1e-4)


@pytest.mark.parametrize("start", ["300 mm, 5 mm", "0.3,0.005", "0,3 m; 5 mm", (0.3, "5 mm")])
def test_a_start_is_read(start):
    assert read_starts([start], SHAFT, "pattern-search") == [approx((0.3, 0.005))]


@pytest.mark.parametrize(
    ("start", "method"), [("300, 5", "pattern-search"), ("0.3", "mesh-adaptive"), ((0.3, 0), "fit")]
)
def test_a_bad_start_is_refused(start, method):
    with pytest.raises(fesolve.InputError, match="starts"):
        read_starts([start], SHAFT, method)
