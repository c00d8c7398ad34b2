"""The second process that fills the cache for the first."""

import pytest
from rotors import CLAMP, COARSE, rod

from fesolve.api import ahead
from fesolve.cache import cache_folder
from fesolve.models.fourier import zone_solution
from fesolve.models.fourier.model import FourierModel
from fesolve.models.solid.model import SolidModel

CASE = rod(0.1, support=CLAMP, crack=[{"position": 0.05, "depth": 0.00437}], mesh=COARSE)


@pytest.fixture
def started(monkeypatch):
    """The processes that are started."""
    processes = []
    popen = ahead.subprocess.Popen

    def start(*arguments, **options):
        processes.append(popen(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(ahead.subprocess, "Popen", start)
    return processes


def test_the_first_process_finds_what_the_second_has_solved(started, monkeypatch):
    monkeypatch.setattr(ahead, "_allowed_threads", lambda: 2)
    with ahead.working_ahead(SolidModel(CASE), later=[FourierModel]):
        assert started[0].wait(120) == 0
    assert any(cache_folder("zone").iterdir())
    monkeypatch.setattr(zone_solution, "_solve", lambda *_: pytest.fail("solved twice"))
    assert FourierModel(CASE).structure().size > FourierModel(CASE).structure(cracked=False).size


def test_the_second_process_ends_with_an_error_of_the_first(started, monkeypatch):
    monkeypatch.setattr(ahead, "_allowed_threads", lambda: 2)
    with pytest.raises(KeyboardInterrupt), ahead.working_ahead(SolidModel(CASE), [FourierModel]):
        raise KeyboardInterrupt
    assert started[0].returncode is not None


def test_one_thread_means_one_process(started):
    with ahead.threadpool_limits(1), ahead.working_ahead(SolidModel(CASE), [FourierModel]):
        assert not started
