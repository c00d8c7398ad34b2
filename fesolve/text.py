"""Text and numbers as people and instruments save them.

This is the one place that tells a file's format, decodes its bytes, and reads decimal marks.
"""

import codecs
import enum
import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from fesolve.errors import InputError

START_BYTES = 1_000_000  # enough of a file to tell its format and its encoding

# Text has next to no control characters. Random bytes have a tenth, and binary numbers far more.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_LARGEST_CONTROL_SHARE = 0.02
_SAMPLE_BYTES = 4096


class FileKind(enum.Enum):
    """What a file is, told from its first bytes. The value is its name in a message."""

    TEXT = "a text file"
    XLSX = "an Excel workbook (xlsx)"
    XLS = "an old Excel or Office file (xls, doc)"
    ODS = "an OpenDocument file (ods, odt)"
    NUMPY = "a NumPy array file"
    ZIP = "a zip archive"
    COMPRESSED = "a compressed archive (gzip, bzip2, xz, 7z, rar or zstd)"
    WAV = "a WAV sound file"
    MEDIA = "a sound or video file"
    MAT = "a MATLAB file"
    HDF5 = "an HDF5 file"
    TDMS = "a LabVIEW TDMS file"
    PARQUET = "a Parquet table"
    SQLITE = "an SQLite database"
    PICKLE = "a Python pickle"
    STEP = "a STEP model"
    BREP = "an Open CASCADE BREP model"
    GMSH = "a Gmsh mesh"
    PDF = "a PDF document"
    RTF = "a rich text document (rtf)"
    IMAGE = "an image"
    PROGRAM = "a program"
    BINARY = "a binary file of an unknown kind"


# Patterns for the first bytes. The first that matches wins, so the kinds of zip come before zip.
_SIGNATURES = {
    FileKind.XLSX: rb"PK\x03\x04.*xl/(workbook|worksheets/|styles|theme/|_rels/)",
    FileKind.ODS: rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis",
    FileKind.NUMPY: rb"\x93NUMPY|PK\x03\x04.{26}[\w.-]+\.npy",
    FileKind.ZIP: rb"PK(\x03\x04|\x05\x06)",
    FileKind.XLS: rb"\xd0\xcf\x11\xe0",
    FileKind.COMPRESSED: rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    FileKind.WAV: rb"(RIFF|RIFX|RF64).{4}WAVE",
    FileKind.MEDIA: rb"ID3[\x02-\x04]|OggS\x00|fLaC[\x00\x80]|\x00.{3}ftyp|RIFF.{4}AVI ",
    FileKind.MAT: rb"MATLAB \d\.\d MAT-file",
    FileKind.HDF5: rb"\x89HDF\r\n",
    FileKind.TDMS: rb"TDS[mh].\x00\x00\x00",
    FileKind.PARQUET: rb"PAR1\x15",
    FileKind.SQLITE: rb"SQLite format 3\x00",
    FileKind.PICKLE: rb"\x80([\x04\x05]\x95|[\x02\x03][c}\](])",
    FileKind.STEP: rb"(\xef\xbb\xbf)?\s*ISO-10303-21\s*;",
    FileKind.BREP: rb"\s*(DBRep_DrawableShape|CASCADE Topology)",
    FileKind.GMSH: rb"\$MeshFormat",
    FileKind.PDF: rb"%PDF-\d",
    FileKind.RTF: rb"\{\\rtf",
    FileKind.IMAGE: rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM.{4}\x00{4}|RIFF.{4}WEBP",
    FileKind.PROGRAM: rb"\x7fELF|MZ\x90\x00",
}


def read_bytes(path: Path, count: int = START_BYTES) -> bytes:
    """Read at most the first `count` bytes of a file.

    Raises:
        InputError: If the file cannot be read.
    """
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None


def file_kind(start: bytes) -> FileKind:
    """Tell what a file is from its first bytes, whatever its name says."""
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return kind
    sample = start[:_SAMPLE_BYTES].decode(encoding_of(start), errors="replace")
    sample = sample.rstrip("\0") or sample  # some loggers pad their text with zeros
    if len(_CONTROL.findall(sample)) > _LARGEST_CONTROL_SHARE * len(sample):
        return FileKind.BINARY
    return FileKind.TEXT


def wrong_kind(path: Path, kind: FileKind, remedy: str) -> InputError:
    """Make the error for a file of the wrong `kind`. `remedy` is a sentence that says what to give."""
    return InputError(f"is {kind.value}. {remedy}", str(path))


def encoding_of(start: bytes) -> str:
    """Name the codec of a text from its first bytes: UTF-8, UTF-16, UTF-32 or Windows-1252."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"

    # Without a byte order mark, UTF-16 shows by the zero beside each Latin letter.
    even_zeros = start[0:40:2].count(0)
    odd_zeros = start[1:40:2].count(0)
    if odd_zeros > 10 and even_zeros == 0:
        return "utf-16-le"
    if even_zeros > 10 and odd_zeros == 0:
        return "utf-16-be"

    try:
        # An incremental decoder allows `start` to end in the middle of a character.
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def decode(raw: bytes) -> str:
    """Turn the bytes of a text into text with plain line ends. What cannot be decoded becomes �."""
    text = raw.decode(encoding_of(raw), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, largest: int, remedy: str = "Is it the right file?") -> str:
    """Read a whole text file, however an editor has saved it.

    Args:
        path: The file.
        largest: The largest size to accept, in bytes.
        remedy: The sentence that ends a refusal.

    Raises:
        InputError: If the file cannot be read, is not plain text, or is too large.
    """
    raw = read_bytes(path, largest + 1)
    kind = file_kind(raw[:START_BYTES])
    if kind is not FileKind.TEXT:
        raise wrong_kind(path, kind, remedy)
    if len(raw) > largest:
        raise InputError(f"is over {largest / 1e6:g} MB. {remedy}", str(path))
    return decode(raw)


def excerpt(text: str, longest: int = 60) -> str:
    """Shorten a user's text for a message, with ? for each character that cannot be printed."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:longest])
    return shown if len(text) <= longest else f"{shown}…"


_DIGITS = r"[+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?"
# A unit starts with no digit, unless it is a reciprocal such as 1/s.
_NUMBER_AND_UNIT = re.compile(rf"({_DIGITS})(?:\s*([^\d\s.,].*)|\s+(1/.*))?", re.DOTALL)
# In 1,234 or 1.234 the mark may be a decimal one, or may set off the thousands.
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACE_IN_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}\b)")


def split_cell(cell: str) -> tuple[str, str] | None:
    """Split a table's cell into its digits, as written, and its unit.

    Typographic forms are made plain, and spaces or apostrophes between thousands are dropped.

    Returns:
        The digits and the unit, which may be empty. None if the cell is not a number.
    """
    plain = unicodedata.normalize("NFKC", cell).replace("−", "-")
    plain = plain.strip().lstrip("'")  # a spreadsheet's mark of text
    match = _NUMBER_AND_UNIT.fullmatch(_SPACE_IN_THOUSANDS.sub("", plain))
    if match is None:
        return None
    return match[1], match[2] or match[3] or ""


def decimal_mark(cells: Iterable[str], *, comma_is_likely: bool, may_mix: bool = False) -> str:
    """Find whether the numbers of a table have decimal points or decimal commas.

    Args:
        cells: A sample of the table's cells. Those that are not numbers are passed over.
        comma_is_likely: Whether to read 1,234 as a decimal if no other number decides, as is
            right in a file separated by semicolons.
        may_mix: Whether both marks may occur, as in a workbook with some numbers typed as text.

    Returns:
        "." or ",".

    Raises:
        ValueError: If the marks are mixed or ambiguous. The message is meant for the user.
    """
    witnesses = {}  # for each mark, a number in which it can only be the decimal one
    with_comma = None
    for cell in cells:
        digits, _ = split_cell(cell) or ("", "")
        marks = re.findall("[.,]", digits)
        if with_comma is None and "," in marks:
            with_comma = digits
        # A last mark that occurs twice, as in 1.234.567, sets off thousands or a date.
        if marks and marks.count(marks[-1]) == 1 and not _EITHER_WAY.fullmatch(digits):
            witnesses[marks[-1]] = digits

    if len(witnesses) == 2 and not may_mix:
        raise ValueError(f"mixes decimal marks, in {' and '.join(witnesses.values())}. Use one.")
    if "." in witnesses or with_comma is None:
        return "."
    if "," in witnesses or comma_is_likely:
        return ","
    raise ValueError(
        f"the comma in {with_comma} is ambiguous. Use decimal points, and no mark between thousands."
    )


def to_float(digits: str, decimal: str, *, may_mix: bool = False) -> float:
    """Read `digits` whose decimal mark is known. The other mark may set off thousands.

    Args:
        digits: As `split_cell` gives them.
        decimal: "." or ",".
        may_mix: Whether to take the other mark as a decimal one where it sets off no thousands.

    Returns:
        The number, or NaN if the digits are not one.
    """
    other = "," if decimal == "." else "."
    if other in digits:
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{other}\d{{3}})+(\{decimal}\d*)?", digits):
            digits = digits.replace(other, "")
        elif not may_mix:
            return math.nan
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return math.nan


def split_quantity(text: str, example: str) -> tuple[float, str]:
    """Read one typed value, such as "0,541 St", as its number and its unit.

    With no other numbers to go by, a comma is a decimal mark unless it could set off a thousand.

    Args:
        text: The value as typed.
        example: A good value to show in a refusal.

    Raises:
        ValueError: If the number is absent or ambiguous. The message is meant for the user.
    """
    plain = text.strip().replace("−", "-")
    shown = repr(excerpt(text))
    if not re.match(_DIGITS, plain):
        raise ValueError(f"{shown} does not start with a number. Write it like {example}.")

    match = _NUMBER_AND_UNIT.fullmatch(plain)
    if match is None or len(re.findall("[.,]", match[1])) > 1:
        raise ValueError(f"cannot read the number in {shown}. Leave out thousands separators.")

    digits = match[1]
    if "," in digits and _EITHER_WAY.fullmatch(digits):
        raise ValueError(
            f"the comma in {shown} is ambiguous. "
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    return float(digits.replace(",", ".")), match[2] or match[3] or ""
