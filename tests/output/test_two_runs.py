"""Several runs into one folder."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import fesolve
from fesolve.output import lock
from fesolve.output.folder import Folder


def contents(path):
    return {file.name: file.read_text() for file in path.iterdir() if file.name[0] != "."}


def write(folder, text, *names):
    for name in names:
        folder.write_text(name, text)
    folder.publish()


def test_runs_at_once_leave_one_run_s_files_and_a_folder_that_works(tmp_path):
    start = threading.Barrier(4)

    def run(text):
        start.wait()
        folder = Folder(tmp_path)
        write(folder, text, "results.json", f"only-{text}.csv")
        write(folder, text, "report.html")
        folder.close()

    for _ in range(10):
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(run, "abcd"))
        last = (tmp_path / "results.json").read_text()
        names = ["results.json", f"only-{last}.csv", "report.html"]
        assert contents(tmp_path) == dict.fromkeys(names, last)
    assert fesolve.check("starter", output=tmp_path) == fesolve.load(tmp_path)
    assert {file.name for file in tmp_path.glob(".*")} == {".fesolve-files.json"}


def test_a_run_that_was_overtaken_adds_nothing(tmp_path, caplog):
    slow = Folder(tmp_path)
    write(slow, "slow", "results.json")
    write(Folder(tmp_path), "quick", "results.json", "report.html")
    write(slow, "slow", "report.html", "flow.vtu")
    assert contents(tmp_path) == {"results.json": "quick", "report.html": "quick"}
    assert "Another run" in caplog.text


def test_the_lock_of_a_killed_run_is_taken_over(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "ABANDONED_AFTER", 0.05)
    (tmp_path / lock.LOCK_NAME).mkdir()
    assert fesolve.check("starter", output=tmp_path) == fesolve.load(tmp_path)


def test_a_file_that_appears_during_the_run_is_kept(tmp_path):
    folder = Folder(tmp_path)
    (tmp_path / "results.json").write_text("mine")
    with pytest.raises(fesolve.InputError, match="was not written by fesolve"):
        write(folder, "ours", "results.json")
    assert contents(tmp_path) == {"results.json": "mine"}


@pytest.mark.parametrize("output", [print, 3, True])
def test_output_is_a_path(output):
    with pytest.raises(fesolve.InputError, match=r"^output: .* Give a path"):
        fesolve.check("starter", output=output)
