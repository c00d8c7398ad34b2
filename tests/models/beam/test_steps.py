"""The table of collars."""

import numpy as np
from pytest import approx

from fesolve.models.beam.collar import idle_lengths
from fesolve.models.beam.steps import tabled_idle_lengths


def test_an_entry_is_what_the_script_makes():
    tabled = tabled_idle_lengths(np.array([2.0]), np.array([1.0]), np.array([0.0]))
    assert tabled[0] == approx(idle_lengths(2, 1, 0), rel=0.01)
