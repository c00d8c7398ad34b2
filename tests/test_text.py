import gzip
import io
import math
import pickle
import random
import wave
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from fesolve import InputError, text
from fesolve.text import FileKind

WORDS = "Welle Ø 20 mm, 5 µm, 30°\nzweite Zeile\n"


@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, codec, line_end):
    path = tmp_path / "file"
    path.write_bytes(WORDS.replace("\n", line_end).encode(codec))
    assert text.read_text(path, 1000) == WORDS


def write_wav(file):
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(100))


def write_zip(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("a.txt", WORDS)


WRITERS = {
    FileKind.XLSX: lambda file: openpyxl.Workbook().save(file),
    FileKind.ZIP: write_zip,
    FileKind.NUMPY: lambda file: np.savez(file, a=np.ones(3)),
    FileKind.WAV: write_wav,
    FileKind.MAT: lambda file: savemat(file, {"a": np.ones(3)}),
    FileKind.COMPRESSED: lambda file: file.write(gzip.compress(b"a")),
    FileKind.PICKLE: lambda file: pickle.dump({"a": WORDS}, file),
    FileKind.STEP: lambda file: file.write(b"ISO-10303-21;\nHEADER;"),
    FileKind.PDF: lambda file: file.write(b"%PDF-1.7\n"),
    FileKind.BINARY: lambda file: file.write(random.Random(1).randbytes(5000)),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_other_files_are_named_and_never_quoted(tmp_path, kind):
    file = io.BytesIO()
    WRITERS[kind](file)
    path = tmp_path / "case.toml"
    path.write_bytes(file.getvalue())
    with pytest.raises(InputError) as refusal:
        text.read_text(path, 10**6, "Give a case.")
    assert refusal.value.problem == f"is {kind.value}. Give a case."


@pytest.mark.parametrize("start", ["BMW,x", "ID3,x", "PAR1;PAR2", "MATLAB export", "", "RIFF"])
def test_text_that_starts_like_a_signature_is_text(start):
    assert text.file_kind(start.encode()) is FileKind.TEXT


@given(st.floats(-1e9, 1e9), st.sampled_from(".,"))
def test_a_grouped_number_comes_back(number, decimal):
    written = f"{number:,.4f}"
    if decimal == ",":
        written = written.translate(str.maketrans(".,", ",."))
    digits, unit = text.split_cell(f"{written} Hz")
    assert unit == "Hz"
    assert text.decimal_mark([written], comma_is_likely=False) == decimal
    assert text.to_float(digits, decimal) == pytest.approx(number, abs=1e-4)


def test_doubtful_marks_are_refused():
    with pytest.raises(ValueError, match="ambiguous"):
        text.decimal_mark(["1,234", "12"], comma_is_likely=False)
    with pytest.raises(ValueError, match="mixes"):
        text.decimal_mark(["1,5", "2.5"], comma_is_likely=True)
    with pytest.raises(ValueError, match="ambiguous"):
        text.split_quantity("1,234 mm", "")
    with pytest.raises(ValueError, match="thousands"):
        text.split_quantity("1 234 mm", "")
    assert math.isnan(text.to_float("0,125", "."))
    assert text.split_quantity("0,125 mm", "") == (0.125, "mm")
