"""One simulated record, written in the manner of each instrument that fesolve reads.

The record is a forward circle of 50 µm at 1500 rpm, sampled at 2 kHz. The tests read each file
back, and `fuzz_readers.py` damages them.
"""

import io
import math
import struct
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import h5py
import nptdms
import numpy as np
import openpyxl
import scipy.io

STEP = 5e-4  # s
SPIN = 2 * np.pi * 25  # rad/s
RADIUS = 50e-6  # m
TIME = STEP * np.arange(640)


def x_at(time):
    return RADIUS * np.cos(SPIN * time)


def y_at(time):
    return RADIUS * np.sin(SPIN * time)


def pulse_at(time):
    """In V. It rises through half its height at each whole turn."""
    past = (SPIN * time + np.pi) % (2 * np.pi) - np.pi
    return 5 * np.clip(np.minimum(0.5 + past / 0.4, 2 - past / 0.4), 0, 1)


X = x_at(TIME)
Y = y_at(TIME)
PULSE = pulse_at(TIME)
VOLTS = (1e4 * X, 1e4 * Y, PULSE)  # of probes that give 10 V/mm
MICRONS = (1e6 * X, 1e6 * Y, PULSE)


@dataclass(frozen=True)
class Format:
    """A file's bytes, and the fields of `Probes` that it needs."""

    content: Callable[[], bytes]
    options: dict = field(default_factory=dict)


def rows(*columns, between=",", end=""):
    """Lines of text. A column holds numbers, or text that is taken as it is."""
    lines = []
    for values in zip(*columns):
        cells = [value if isinstance(value, str) else f"{value:.7g}" for value in values]
        lines.append(between.join(cells) + end + "\r\n")
    return "".join(lines)


def table(header, *columns, **style):
    """A text file's bytes: the lines of a `header`, and then the `rows` of some columns."""
    return (header.replace("\n", "\r\n") + "\r\n" + rows(*columns, **style)).encode()


def clock(pattern, start=datetime(2024, 1, 31, 23, 59, 59, 900_000)):
    """The record's times as times of day. By default they pass midnight."""
    return [(start + timedelta(seconds=time)).strftime(pattern) for time in TIME]


def lvm_segment(channels, times="One", start=0.0, stamp="10:00:00.5", step=f"{STEP:.6f}"):
    """One segment of a LabVIEW file. `channels` gives each name its unit, values and delay in s.

    `times` is LabVIEW's X_Columns: "No" column of times, "One", or one for each channel ("Multi").
    """
    gap = "\t\t" if times == "Multi" else "\t"
    count = len(channels)
    tags = {
        "Channels": [str(count)],
        "Samples": [str(len(values)) for _, values, _ in channels.values()],
        "Date": ["2024/01/02"] * count,
        "Time": [stamp] * count,
        "Y_Unit_Label": [unit for unit, _, _ in channels.values()],
        "X_Dimension": ["Time"] * count,
        "X0": [f"{start + delay:.6E}" for _, _, delay in channels.values()],
        "Delta_X": [step] * count,
    }
    names = []
    columns = []
    for name, (_, values, delay) in channels.items():
        if times == "Multi" or not names:
            time = start + delay + STEP * np.arange(len(values))
            names.append("X_Value")
            columns.append([""] * len(values) if times == "No" else time)
        names.append(name)
        columns.append(values)
    header = "".join(f"{tag}\t{gap.join(cells)}\t\r\n" for tag, cells in tags.items())
    header += "***End_of_Header***\t\r\n" + "\t".join([*names, "Comment"]) + "\r\n"
    return "\t\r\n" + header + rows(*columns, between="\t")


def lvm(*segments, times="One"):
    """A LabVIEW file of some segments, after its own header."""
    header = (
        "LabVIEW Measurement\t\r\nWriter_Version\t2\r\nReader_Version\t2\r\nSeparator\tTab\r\n"
        f"Decimal_Separator\t.\r\nMulti_Headings\tYes\r\nX_Columns\t{times}\r\n"
        "Date\t2024/01/02\r\nTime\t10:00:00.5\r\n***End_of_Header***\t\r\n"
    )
    return (header + "".join(segments)).encode()


def lvm_channels(part=slice(None), y_delay=0.0):
    return {
        "X": ("mm", 1e3 * X[part], 0.0),
        "Y": ("mm", 1e3 * y_at(TIME + y_delay)[part], y_delay),
        "Tacho": ("Volts", PULSE[part], 0.0),
    }


def lvm_in_two_segments(times):
    """The second segment's times start again, and only its time stamp places it."""
    first = lvm_segment(lvm_channels(slice(300)), times)
    second = lvm_segment(lvm_channels(slice(300, None)), times, stamp="10:00:00.65")
    return lvm(first, second, times=times)


def lvm_with_remarks():
    special = "***Start_Special***\r\nPacket_Notes\r\nX_Value\t7\r\n***End_Special***\r\n"
    lines = lvm_segment(lvm_channels()).split("\r\n")
    lines[20] += '\tloose "bolt, 2.5 mm'
    return lvm(special, "Notes\tRig 2\r\n", "\r\n".join(lines))


def tektronix_side_by_side():
    columns = []
    for number, values in enumerate(VOLTS, start=1):
        settings = [
            '"Record Length",640,"Points"',
            f'"Sample Interval",{STEP},s',
            ",,",
            f"Source,CH{number},",
            "Vertical Units,V,",
            "Horizontal Units,s,",
        ]
        columns += [settings + [",,"] * len(TIME), TIME - 0.04, values, [""] * len(TIME)]
    return rows(*columns).encode()


def tektronix_with_preamble(time):
    header = (
        "Model,MSO54\nChannel,CH1,,Channel,CH2,,Channel,CH3\n"
        "Horizontal Units,s,,Horizontal Units,s,,Horizontal Units,s\n"
        f"Sample Interval,{STEP},,Sample Interval,{STEP},,Sample Interval,{STEP}\n"
        "Vertical Units,V,,Vertical Units,mV,,Vertical Units,V\n,,\nTIME,CH1,CH2,CH3"
    )
    return table(header, time, VOLTS[0], 1e3 * VOLTS[1], PULSE)


def infiniium(*time):
    header = (
        f",CH1,CH2,CH3\nRevision:,0,0,0\nPoints:,640,640,640\nXInc:,{STEP},{STEP},{STEP}\n"
        "XOrg:,0,0,0\nUnits:,second,second,second\nYInc:,1e-5,1e-5,1e-5\nUnits:,Volt,Volt,Volt\n"
        "Date:,2 JAN 2024\nTime:,10:00:00\nData:,"
    )
    return table(header, *time, *VOLTS)


def wav(bits, is_float=False, is_extensible=False):
    """The probes' full scale is 1 mm."""
    frames = np.column_stack([1e3 * X, 1e3 * Y, PULSE / 6])
    if bits == 8:
        frames[:, :2] *= 10  # or the steps would be coarse; the full scale is then 0.1 mm
    whole = np.round(frames * 2.0 ** (bits - 1)).astype("<i8")
    if is_float:
        samples = frames.astype(f"<f{bits // 8}").tobytes()
    elif bits == 8:
        samples = (whole + 128).astype("u1").tobytes()
    else:
        samples = whole.reshape(-1, 1).view("u1")[:, : bits // 8].tobytes()
    encoding = 3 if is_float else 1
    rate = round(1 / STEP)
    frame = 3 * bits // 8
    tag = 0xFFFE if is_extensible else encoding
    header = struct.pack("<HHIIHH", tag, 3, rate, rate * frame, frame, bits)
    if is_extensible:
        header += struct.pack("<HHII", 22, bits, 7, encoding)
        header += bytes.fromhex("00001000800000aa00389b71")
    chunks = [(b"fmt ", header), (b"bext", b"rig2"), (b"data", samples)]
    body = b"WAVE" + b"".join(name + struct.pack("<I", len(own)) + own for name, own in chunks)
    return b"RIFF" + struct.pack("<I", len(body)) + body


def mat(variables, **options):
    file = io.BytesIO()
    scipy.io.savemat(file, variables, **options)
    return file.getvalue()


def hdf5(fill, is_matlab=True):
    """`fill` writes into the open file."""
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512 if is_matlab else 0) as opened:
        fill(opened)
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" if is_matlab else b""
    return header + file.getvalue()[len(header) :]


def fill_as_matlab(file):
    run = file.create_group("run")
    for name, values in zip(("x", "y", "tacho"), MICRONS):
        run.create_dataset(name, data=values[None], compression="gzip")
    run["Fs"] = [[1 / STEP]]
    run["units"] = np.array([[ord("µ")], [ord("m")]], dtype="u2")
    run["units"].attrs["MATLAB_class"] = np.bytes_("char")


def fill_with_attributes(file):
    file.attrs["sample_rate"] = 1 / STEP
    for name, values in zip(("x", "y", "key"), MICRONS):
        file[name] = values
        file[name].attrs["units"] = "um"


def tdms(*channels):
    """Each channel is its group, its name, its values and its properties."""
    file = io.BytesIO()
    with nptdms.TdmsWriter(file) as writer:
        writer.write_segment([nptdms.ChannelObject(*channel) for channel in channels])
    return file.getvalue()


def waveform(group, name, values, step=STEP, **more):
    return group, name, values, {"wf_increment": step, "NI_UnitDescription": "m"} | more


def tdms_run(group, scale=1.0):
    return [waveform(group, "x", scale * X), waveform(group, "y", scale * Y), tdms_pulse(group)]


def tdms_pulse(group):
    return waveform(group, "keyphasor", PULSE, NI_UnitDescription="V")


def tdms_with_late_y(delay):
    start = np.datetime64("2024-01-02T10:00:00", "us")
    late = start + np.timedelta64(round(1e6 * delay), "us")
    x = waveform("g", "x", X, wf_start_time=start)
    return tdms(x, waveform("g", "y", y_at(TIME + delay), wf_start_time=late), tdms_pulse("g"))


@dataclass
class Function:
    """One data set 58. `kinds` and `units` are those of the ordinate and of its denominator."""

    values: np.ndarray
    title: str = "Time Response"
    name: str = "NONE"
    response: tuple = (1, 0)
    reference: tuple = (0, 0)
    function_type: int = 1
    kinds: tuple = (8, 0)
    units: tuple = ("m", "NONE")
    label: str = "NONE"
    start: float = 0.0
    step: float = STEP
    is_binary: bool = False

    def content(self):
        is_complex = np.iscomplexobj(self.values)
        numbers = np.ascontiguousarray(self.values).view(float)
        abscissa = (17, "s") if self.function_type == 1 else (18, "Hz")
        axes = [
            (abscissa[0], "NONE", abscissa[1]),
            (self.kinds[0], self.label, self.units[0]),
            (self.kinds[1], "NONE", self.units[1]),
            (0, "NONE", "NONE"),
        ]
        binary = f"b{1:6}{2:6}{11:12}{4 * len(numbers):12}{0:6}{0:6}{0:12}{0:12}"
        lines = ["    -1", "    58" + (binary if self.is_binary else ""), self.title, *["NONE"] * 4]
        lines.append(
            f"{self.function_type:5}{0:10}{0:5}{0:10} {self.name:10}{self.response[0]:10}"
            f"{self.response[1]:4} {'NONE':10}{self.reference[0]:10}{self.reference[1]:4}"
        )
        lines.append(
            f"{5 if is_complex else 2:10}{len(self.values):10}{1:10}"
            f"{self.start:13.5E}{self.step:13.5E}{0:13.5E}"
        )
        lines += [f"{kind:10}{0:5}{0:5}{0:5} {label:20} {unit:20}" for kind, label, unit in axes]
        if self.is_binary:
            body = numbers.astype("<f4").tobytes()
        else:
            sixes = [numbers[k : k + 6] for k in range(0, len(numbers), 6)]
            body = "".join("".join(f"{n:13.5E}" for n in six) + "\n" for six in sixes).encode()
        return "\n".join([*lines, ""]).encode("cp1252") + body + b"    -1\n"


def uff(*functions, per_metre=None, per_newton=1.0):
    """With `per_metre`, the file starts with a data set 164."""
    system = ""
    if per_metre:
        factors = "".join(f"{own:25.16E}" for own in (per_metre, per_newton, 1)).replace("E", "D")
        system = f"    -1\n   164\n{9:10}{'USER':20}{2:10}\n{factors}\n{273.15:25.16E}\n    -1\n"
    return system.encode() + b"".join(function.content() for function in functions)


def uff_run(scale=1.0, per_metre=None, **common):
    pulse = Function(PULSE, name="key", kinds=(0, 0), units=("V", "NONE"))
    probes = [Function(scale * own, name=name, **common) for name, own in (("x", X), ("y", Y))]
    return uff(*probes, pulse, per_metre=per_metre)


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Operator", "lab", 7])
    sheet = book.create_sheet("Data")
    sheet.append(["t (ms)", "x (µm)", "y (µm)", "key"])
    for row in np.column_stack([1e3 * TIME, *MICRONS]).tolist():
        sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


BIFF_KINDS = {
    "begin": 0x809,
    "end": 0xA,
    "code page": 0x42,
    "sheet": 0x85,
    "label": 0x204,
    "number": 0x203,
}
BIFF_PARTS = {"workbook": 0x5, "worksheet": 0x10}


def old_workbook():
    """An xls file: a stream of BIFF records, each a kind, a length and a body."""

    def record(kind, body=b""):
        return struct.pack("<HH", BIFF_KINDS[kind], len(body)) + body

    def start(part):
        return record("begin", struct.pack("<HHHH", 0x500, BIFF_PARTS[part], 0, 0))

    sheet = start("worksheet")
    for column, name in enumerate(HEADER.split(",")):
        sheet += record("label", struct.pack("<HHHH", 0, column, 0, len(name)) + name.encode())
    for (row, column), value in np.ndenumerate(np.column_stack([TIME, *MICRONS])):
        sheet += record("number", struct.pack("<HHHd", row + 1, column, 0, value))
    head = start("workbook") + record("code page", struct.pack("<H", 1252))
    sheet_at = len(head) + 4 + 11 + 4  # after the sheet's entry and the end of the head
    entry = record("sheet", struct.pack("<IHB", sheet_at, 0, 4) + b"Data")
    stream = head + entry + record("end") + sheet + record("end")
    return compound_file(stream)


def compound_file(stream):
    """Wrap a workbook's stream in Microsoft's compound file, with sectors of 512 bytes."""
    sectors = math.ceil(len(stream) / 512)

    def directory_entry(name, kind, child, first_sector, size):
        title = name.encode("utf-16-le").ljust(64, b"\0")
        links = struct.pack("<HBBiii", 2 * len(name) + 2, kind, 1, -1, -1, child)
        return (title + links).ljust(116, b"\0") + struct.pack("<iii", first_sector, size, 0)

    # Sector 0 chains the sectors, sector 1 is the directory, and the stream follows.
    header = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16)
    header += struct.pack("<5H10x8i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0)
    header = (header + bytes(4)).ljust(512, b"\xff")
    chain = np.array([-3, -2, *range(3, sectors + 2), -2], "<i4").tobytes().ljust(512, b"\xff")
    directory = directory_entry("Root Entry", 5, 1, -2, 0)
    directory += directory_entry("Book", 2, -1, 2, len(stream))
    return header + chain + directory.ljust(512, b"\0") + stream.ljust(512 * sectors, b"\0")


def order_table():
    header = "Timestamp,Speed(P),PumpX_1XAmplitude,PumpX_1XPhase,PumpY_1XAmplitude,PumpY_1XPhase"
    return f"{header}\n2024-01-02 10:00:00.000,1500,100,0,100,90\n".encode()


def named(*names, **more):
    """The fields of `Probes` that name the channels of x, y and the keyphasor, with any `more`."""
    return dict(zip(("x", "y", "keyphasor"), names)) | more


HEADER = "time [s],x [um],y [um],keyphasor [V]"
SCOPE = named("CH1", "CH2", "CH3", sensitivity="10 V/mm")
SOUND = named("#1", "#2", "#3", unit="mm")
BARE = named("#2", "#3", "#4", unit="um")
COUNT = np.arange(len(TIME))
NO_UNITS = ("NONE", "NONE")

FORMATS = {
    "plain.csv": Format(lambda: table(HEADER, TIME, *MICRONS)),
    "no-header.csv": Format(lambda: rows(TIME, *MICRONS).encode(), BARE),
    "no-header-no-time.txt": Format(
        lambda: rows(*MICRONS, between="  ").encode(), SOUND | {"unit": "um", "rate": "2 kHz"}
    ),
    "no-header-decimal-commas.csv": Format(
        lambda: rows(TIME, *MICRONS, between=";").replace(".", ",").encode(), BARE
    ),
    "rate-in-preamble.csv": Format(
        lambda: table("Rig 2\nSample rate: 2 kHz\nx_um,y_um,tacho", *MICRONS)
    ),
    "numpy-header.txt": Format(
        lambda: table("# " + HEADER.replace(",", " "), TIME, *MICRONS, between=" ")
    ),
    "unused-columns-and-footer.csv": Format(
        lambda: (
            table(f"no,{HEADER},state,state", COUNT, TIME, *MICRONS, ["ok"] * 640, COUNT)
            + b"End of data\r\n"
        )
    ),
    "iso-times.csv": Format(
        lambda: table("when" + HEADER[8:], clock("%Y-%m-%dT%H:%M:%S.%f+01:00"), *MICRONS)
    ),
    "clock-times.csv": Format(
        lambda: table("Time" + HEADER[8:], clock("%I:%M:%S.%f %p"), *MICRONS)
    ),
    "german-clock.csv": Format(
        lambda: (
            table("Zeit;x [um];y [um];key", clock("%d/%m/%Y %H:%M:%S.%f"), *MICRONS, between=";")
            .replace(b".", b",")
            .replace(b"/", b".")
        )
    ),
    "stamps-since-1970.csv": Format(
        lambda: table(
            "timestamp" + HEADER[8:], [str(1704189600 * 10**6 + 500 * k) for k in COUNT], *MICRONS
        )
    ),
    "one-time.lvm": Format(lambda: lvm(lvm_segment(lvm_channels()))),
    "no-times-decimal-commas.lvm": Format(
        lambda: lvm(lvm_segment(lvm_channels(y_delay=0.01), "No"), times="No").replace(b".", b",")
    ),
    "own-times.lvm": Format(
        lambda: lvm(lvm_segment(lvm_channels(y_delay=0.0102), "Multi"), times="Multi")
    ),
    "commas.lvm": Format(lambda: lvm(lvm_segment(lvm_channels())).replace(b"\t", b",")),
    "segments.lvm": Format(lambda: lvm_in_two_segments("One")),
    "segments-no-times.lvm": Format(lambda: lvm_in_two_segments("No")),
    "remarks.lvm": Format(lvm_with_remarks),
    "tektronix-tds.csv": Format(tektronix_side_by_side, SCOPE),
    "tektronix-mso.csv": Format(lambda: tektronix_with_preamble(TIME), SCOPE),
    "tektronix-rounded.csv": Format(lambda: tektronix_with_preamble(TIME.round(1)), SCOPE),
    "rigol-sequence.csv": Format(
        lambda: table(
            f"X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,-0.01,{STEP}",
            22 + COUNT,
            *VOLTS,
            end=",",
        ),
        SCOPE,
    ),
    "rigol-increment.csv": Format(
        lambda: table(f"CH1,CH2,CH3,Start,Increment,\nVolt,Volt,Volt,0,{STEP}", *VOLTS, end=","),
        SCOPE,
    ),
    "rigol-seconds.csv": Format(
        lambda: table("X,CH1,CH2,CH3,\nSecond,Volt,Volt,Volt,", TIME, *VOLTS, end=","), SCOPE
    ),
    "rigol-pairs.csv": Format(
        lambda: table(
            "X(CH1),CH1,X(CH2),CH2,X(CH3),CH3\nSecond,Volt,Second,Volt,Second,Volt",
            *(TIME, VOLTS[0], TIME + 0.01, 1e4 * y_at(TIME + 0.01), TIME, PULSE),
        ),
        SCOPE,
    ),
    "rigol-dho.csv": Format(lambda: table("Time(s),CH1V,CH2V,CH3V", TIME, *VOLTS), SCOPE),
    "rigol-tinc.csv": Format(
        lambda: table(f"CH1V,CH2V,CH3V,t0 = -0.01s, tInc = {STEP},", *VOLTS, end=",,"), SCOPE
    ),
    "keysight.csv": Format(
        lambda: table("x-axis,1,2,3\nsecond,Volt,Volt,Volt\n-5E-04,,,", TIME, *VOLTS),
        SCOPE | named("1", "2", "3"),
    ),
    "infiniium-pairs.csv": Format(lambda: infiniium(TIME), SCOPE),
    "infiniium-values.csv": Format(lambda: infiniium([""] * 640), SCOPE),
    "8-bit.wav": Format(lambda: wav(8), named("#1", "#2", "#3", sensitivity="10 V/mm")),
    "16-bit.wav": Format(lambda: wav(16), SOUND),
    "24-bit-extensible.wav": Format(lambda: wav(24, is_extensible=True), SOUND),
    "32-bit.wav": Format(lambda: wav(32), SOUND),
    "float.wav": Format(lambda: wav(32, is_float=True), SOUND),
    "double-extensible.wav": Format(lambda: wav(64, is_float=True, is_extensible=True), SOUND),
    "vectors.mat": Format(
        lambda: mat({"t": TIME, "x": X, "y": Y, "tacho": PULSE, "note": "rig", "H": 1j * X})
    ),
    "matrix.mat": Format(
        lambda: mat({"data": np.column_stack([TIME, *MICRONS])}, do_compression=True), BARE
    ),
    "struct.mat": Format(
        lambda: mat(
            {
                "fs": 2000,
                "run": dict(zip(("x", "y", "key"), MICRONS), units="um"),
                "cells": np.array(["rig", np.eye(2)], dtype=object),
            }
        )
    ),
    "version-7.3.mat": Format(lambda: hdf5(fill_as_matlab)),
    "attributes.h5": Format(lambda: hdf5(fill_with_attributes, is_matlab=False)),
    "late-start.tdms": Format(lambda: tdms_with_late_y(0.0102)),
    "offset.tdms": Format(
        lambda: tdms(
            waveform("g", "x", X),
            waveform("g", "y", y_at(TIME + 0.01), wf_start_offset=0.01),
            tdms_pulse("g"),
        )
    ),
    "slow-and-text-channels.tdms": Format(
        lambda: tdms(
            *tdms_run("g"),
            waveform("process", "oil", np.array([40.0, 41.0]), 1.0, NI_UnitDescription="degC"),
            ("process", "notes", ["warm", "hot"], {}),
        )
    ),
    "fast-keyphasor.tdms": Format(
        lambda: tdms(
            waveform("g", "x", X[::2], 2 * STEP),
            waveform("g", "y", Y[::2], 2 * STEP),
            tdms_pulse("g"),
        )
    ),
    "two-groups.tdms": Format(
        lambda: tdms(*tdms_run("run 1", 3.0), *tdms_run("run 2")), {"group": "Run 2"}
    ),
    "one-title.uff": Format(uff_run),
    "padded.uff": Format(lambda: uff_run().replace(b"\n", b"  \r\n")),
    "binary.uff": Format(lambda: uff_run(1e6, units=("µm", "NONE"), is_binary=True)),
    "inches.uff": Format(lambda: uff_run(1 / 0.0254, per_metre=1 / 0.0254, units=NO_UNITS)),
    "odd-system.uff": Format(lambda: uff_run(7.0, per_metre=7.0, units=NO_UNITS)),
    "label-beats-system.uff": Format(
        lambda: uff_run(1e6, per_metre=1e3, units=NO_UNITS, label="Gap [um]")
    ),
    "directions.uff": Format(
        lambda: uff(
            Function(-y_at(TIME + 0.01), "upper", response=(4, -2), start=0.01),
            Function(X, "lower", response=(4, 1)),
            Function(PULSE, "Tacho", response=(4, 1), kinds=(0, 0), units=("V", "NONE")),
        )
    ),
    "second-sheet.xlsx": Format(workbook),
    "old.xls": Format(old_workbook),
    "orders.csv": Format(order_table, {"unit": "um", "amplitude": "peak-to-peak", "phase": "lag"}),
}

# One mode of 1 kg at 100 Hz with 2 % damping, as frequency responses.
HERTZ = 2.0 * np.arange(1, 101)
OMEGA = 2 * np.pi * HERTZ
RECEPTANCE = 1 / ((200 * np.pi) ** 2 - OMEGA**2 + 0.04j * 200 * np.pi * OMEGA)
ACCELERANCE = -(OMEGA**2) * RECEPTANCE
G_PER_POUND = ACCELERANCE * 0.45359237


def uff_frf(values, **header):
    points = {"response": (2, 3), "reference": (1, 3), "kinds": (12, 13), "function_type": 4}
    return Function(values, start=2.0, step=2.0, **(points | header))


FRFS = {
    "g-per-pound.uff": lambda: uff(
        uff_frf(-G_PER_POUND, units=("g", "lbf"), response=(2, -3), is_binary=True),
        uff_frf(np.full(100, 0.9), function_type=6, response=(2, -3)),
    ),
    "one-label.uff": lambda: uff(uff_frf(ACCELERANCE, units=("(1/N)*(m/s²)", "NONE"))),
    "millimetres.uff": lambda: uff(
        uff_frf(ACCELERANCE, units=NO_UNITS), per_metre=1e3, per_newton=1e3
    ),
    "parts.csv": lambda: table(
        "Frequency [Hz],Real [g/lbf],Imag [g/lbf]", HERTZ, G_PER_POUND.real, G_PER_POUND.imag
    ),
    "decibels.csv": lambda: table(
        "f (rad/s);Accelerance magnitude [dB];Phase (deg);Coherence",
        OMEGA,
        20 * np.log10(np.abs(ACCELERANCE)),
        np.angle(ACCELERANCE, deg=True),
        np.full(100, 0.9),
        between=";",
    ),
}
