"""Files that are damaged, of another kind, or far larger than they look."""

import gzip
import io
import struct
import tracemalloc
import zipfile
import zlib
from collections import Counter

import h5py
import numpy as np
import pytest
from fuzz_readers import NAMES, trial
from record_formats import FORMATS, Function, X, hdf5, mat, tdms, uff, wav, waveform

import fesolve
from fesolve.signals import grid
from fesolve.signals.readers import mat as mat_reader

HUGE = 2_000_000_000


def test_damaged_files_are_read_or_refused(tmp_path):
    outcomes = Counter(trial(seed, tmp_path) for seed in range(2 * len(NAMES)))
    assert min(outcomes["read"], outcomes["refused"]) > len(NAMES) / 4


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "is an image"),
        (gzip.compress(b"time,x\n"), "is a compressed archive"),
        (np.random.default_rng(0).bytes(5000), "is a binary file"),
        (wav(16).replace(b"\x10\0\0\0\x01\0", b"\x10\0\0\0\x55\0"), "compressed WAV"),
        (b"Dear colleague,\nthe record follows.\n", "no rows of numbers"),
        (b"", "no rows of numbers"),
    ],
    ids=["image", "gzip", "noise", "mp3", "letter", "empty"],
)
def test_another_kind_is_named_and_not_quoted(content, words, tmp_path):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(fesolve.InputError, match=words) as refusal:
        fesolve.spectrum(tmp_path / "a.csv")
    assert str(refusal.value).isascii()


def packed_mat():
    element = struct.pack("<II", 14, 50_000_000) + bytes(50_000_000)
    packed = zlib.compress(element, 1)
    return mat({})[:128] + struct.pack("<II", 15, len(packed)) + packed


def mat_with_huge_cell_array():
    content = mat({"c": np.array([[1.0, "a", 2.0]], dtype=object)})
    return content.replace(struct.pack("<ii", 1, 3), struct.pack("<ii", 1, HUGE), 1)


def packed_workbook():
    file = io.BytesIO(FORMATS["second-sheet.xlsx"].content())
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(50_000_000))
    return file.getvalue()


def hdf5_with_huge_shape(file):
    file["fs"] = 1000.0
    file.create_dataset("x", (HUGE,), "f8", chunks=(1000,))[:1000] = 1.0


BOMBS = {
    "packed.mat": packed_mat,
    "cells.mat": mat_with_huge_cell_array,
    "packed.xlsx": packed_workbook,
    "shape.mat": lambda: hdf5(hdf5_with_huge_shape),
    "count.uff": lambda: uff(Function(X)).replace(b"       640", b"  40000000"),
    "size.wav": lambda: wav(16)[:52] + struct.pack("<I", HUGE) + bytes(60),
    "line.csv": lambda: b"1.5," * 5_000_000,
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_claimed_size_costs_no_memory(name, tmp_path, monkeypatch):
    monkeypatch.setattr(mat_reader, "LARGEST_MAT", 10_000_000)
    monkeypatch.setattr(grid, "LARGEST_WORKBOOK", 10_000_000)
    (tmp_path / name).write_bytes(BOMBS[name]())
    spectrum = fesolve.spectrum
    tracemalloc.start()
    try:
        with pytest.raises(fesolve.InputError):
            spectrum(tmp_path / name, speed="25 Hz")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 20_000_000


def test_a_tdms_file_that_claims_more_is_read_as_far_as_it_goes(tmp_path):
    content = tdms(waveform("g", "x", X))
    (tmp_path / "a.tdms").write_bytes(
        content.replace(struct.pack("<Q", len(X)), struct.pack("<Q", HUGE))
    )
    result = fesolve.spectrum(tmp_path / "a.tdms", speed="25 Hz")
    assert result.channels[0].samples == len(X)
    assert "incomplete" in result.warnings[0]


def test_an_hdf5_file_cannot_read_other_files(tmp_path):
    (tmp_path / "other.bin").write_bytes(X.tobytes())
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["x"] = X

    def fill(file):
        file["fs"] = 2000.0
        file["linked"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "x")
        file.create_dataset("raw", X.shape, "f8", external=str(tmp_path / "other.bin"))

    (tmp_path / "a.mat").write_bytes(hdf5(fill))
    with pytest.raises(fesolve.InputError, match="no vector of samples"):
        fesolve.spectrum(tmp_path / "a.mat", speed="25 Hz")


def test_a_row_of_totals_under_a_tektronix_file_is_no_sample(tmp_path):
    scope = FORMATS["tektronix-tds.csv"]
    lines = scope.content().decode().splitlines()
    (tmp_path / "a.csv").write_text("\n".join([*lines, "Total,,,76.6,1.5,"]))
    (tmp_path / "b.csv").write_bytes(scope.content())
    probes = fesolve.Probes(**scope.options)
    with_totals, clean = (
        fesolve.spectrum(tmp_path / name, probes=probes) for name in ("a.csv", "b.csv")
    )
    assert with_totals.orders == clean.orders
