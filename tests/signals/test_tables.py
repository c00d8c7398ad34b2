import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fesolve
from fesolve.signals.rounding import line_spacing
from fesolve.signals.tables import read_frequencies

CLEAN = "intact_hz,cracked_hz,kind\n11.25,11.1,bending\n1404.5,1398.25,Torsion\n"
EXPECTED = [(11.25, 11.1, "bending"), (1404.5, 1398.25, "torsion")]


def read(path):
    return [(approx(row.intact), approx(row.cracked), row.kind) for row in read_frequencies(path)]


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode(),
        f"Tap test, März\n\n{CLEAN.upper()}\n,,\n".encode("cp1252"),
        CLEAN.replace("1404.5", '"1,404.5"').encode(),
        CLEAN.replace(",", "  ").encode(),
        CLEAN.replace("kind", "kind,note").replace("bending", 'bending,"two\nlines"').encode(),
        b"Kind;Intact [rpm];Cracked (rad/s)\nbending;675;69,7433569\ntorsion;84.270;8785,46386\n",
        b"intact,cracked,kind\nHz,Hz,\n11.25,11.1,bending\n1.4045 kHz,1398.25,torsion\n",
    ],
    ids=[
        "bom",
        "utf-16",
        "decimal-commas",
        "title",
        "thousands",
        "spaces",
        "two-lines-in-a-cell",
        "other-units",
        "units-row",
    ],
)
def test_as_people_save_it(saved, tmp_path):
    (tmp_path / "t.csv").write_bytes(saved)
    assert read(tmp_path / "t.csv") == EXPECTED


def test_a_workbook_with_the_table_on_its_second_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (
        ["Pump 3"],
        [],
        [None, "Intact Hz", "Cracked Hz", "Kind"],
        *([None, *row] for row in EXPECTED),
    ):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx") == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("intact,cracked\n11.2,11.1\n", r"line 2, intact:.*needs a unit"),
        ("intact_hz,cracked_hz\n11,2,11,1\n", r"line 2:.*decimal commas"),
        ("intact_hz\tcracked_hz\n1,404\t1,398\n", r"ambiguous"),
        ("intact_hz;cracked_hz\n11,2;11.1\n", r"mixes decimal marks"),
        ("intact_hz,cracked_hz\n11.2,\n", r"line 2, cracked_hz: is empty"),
        ("intakt_hz,cracked_hz\n11.2,11.1\n", r"no header row.*intakt_hz"),
        ("intact_hz,cracked_hz,kind\n11.2,11.1,bendng\n", r"Did you mean 'bending'"),
        ("intact_hz,cracked_hz\n11.2,666\n", r"cannot be one mode"),
        ("intact_hz,cracked_hz\n", r"no rows"),
    ],
)
def test_a_message_names_the_cause(text, message, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(fesolve.InputError, match=message):
        read_frequencies(tmp_path / "t.csv")


@given(st.binary(max_size=60))
def test_any_bytes_are_read_or_refused(tmp_path_factory, noise):
    path = tmp_path_factory.mktemp("table") / "t.csv"
    path.write_bytes(CLEAN.encode() + noise)
    try:
        assert read(path)[:2] == EXPECTED
    except fesolve.InputError as error:
        assert "t.csv" in str(error)


def test_a_spreadsheet_error_is_no_comment(tmp_path):
    (tmp_path / "t.csv").write_text("intact_hz,cracked_hz\n# a remark\n#DIV/0!,9\n20,19\n")
    with pytest.raises(fesolve.InputError, match="line 3"):
        read_frequencies(tmp_path / "t.csv")


def test_a_pair_side_by_side(tmp_path):
    (tmp_path / "t.csv").write_text("before [Hz],after 1 [Hz],after 2 [Hz]\n20,19,19.8\n90,89,\n")
    rows = [(row.intact, row.cracked) for row in read_frequencies(tmp_path / "t.csv")]
    assert sum(rows, ()) == pytest.approx((20, 19, 20, 19.8, 90, 89))


def test_headers_that_also_say_frequency(tmp_path):
    header = "Frequency before [Hz],Damping before [%],Frequency after [Hz],kind"
    rows = "11.25,0.4,11.1,bending\n1404.5,0.5,1398.25,torsion\n"
    (tmp_path / "t.csv").write_text(f"{header}\n{rows}")
    assert read(tmp_path / "t.csv") == EXPECTED


PEAKS = [(92.06, 90.09), (176.84, 174.68), (393.68, 389.23), (480.13, 470.82), (857.48, 853.59)]


def steps_of(rows, decimals, folder):
    lines = [f"{before:.{decimals}f},{after:.{decimals}f}" for before, after in rows]
    (folder / "t.csv").write_text("\n".join(["intact_hz,cracked_hz", *lines]))
    return [row.step for row in read_frequencies(folder / "t.csv")]


@pytest.mark.parametrize(("spacing", "decimals"), [(1.25, 3), (0.78125, 2), (0.5, 2), (1 / 3, 6)])
def test_peaks_on_the_lines_of_a_spectrum_are_rounded_to_those(spacing, decimals, tmp_path):
    on_lines = [[spacing * round(hz / spacing) for hz in row] for row in PEAKS]
    assert steps_of(on_lines, decimals, tmp_path) == approx([spacing] * len(PEAKS), rel=1e-4)


def test_lines_are_seldom_seen_in_random_numbers():
    random = np.random.default_rng(0)
    tables = [random.uniform(10, 2000, random.integers(1, 12)).round(2) for _ in range(500)]
    assert sum(line_spacing(list(numbers)) > 0 for numbers in tables) <= 2


@given(st.lists(st.floats(1, 1e4), max_size=4))
def test_a_few_numbers_show_no_lines(numbers):
    assert line_spacing(numbers) == 0
