"""WAV files, through SciPy: PCM of 8 to 32 bits and floats, with a plain or an extensible header."""

import io
import warnings
from pathlib import Path

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.readers.source import (
    Samples,
    Source,
    Trace,
    damaged,
    library_errors,
    require_few_channels,
)

LARGEST_WAV = 1_000_000_000  # bytes
FULL_SCALE = "full scale"  # a WAV file has no unit; its samples run from −1 to 1
_PLAIN_ENCODINGS = (1, 3, 0xFFFE)  # the tags of PCM, of floats, and of the extensible header


def open_wav(path: Path) -> Source:
    """Open a WAV file. Its channels are called "channel 1", "channel 2" and so on."""
    from scipy.io import wavfile

    size = path.stat().st_size
    if size > LARGEST_WAV:
        raise InputError(f"is over {LARGEST_WAV / 1e9:g} GB. Split it.", str(path))
    # From a file, SciPy would reserve as much memory as the header claims.
    content = text.read_bytes(path, size)
    _require_plain_encoding(content, path)
    with library_errors(path, "WAV"), warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)  # of tags and other such chunks
        rate, frames = wavfile.read(io.BytesIO(content))
    if rate <= 0 or len(frames) == 0:
        raise damaged(path, "WAV", "its header gives no rate or no samples")
    frames = frames.reshape(len(frames), -1)
    require_few_channels(path, frames.shape[1])
    traces = [
        Trace(k, f"channel {k + 1}", step=1 / rate, length=len(frames), quantity=FULL_SCALE)
        for k in range(frames.shape[1])
    ]

    def read(wanted: list[Trace]) -> list[Samples]:
        return [Samples(_to_full_scale(frames[:, trace.index])) for trace in wanted]

    return Source(path, "WAV", traces, read)


def _require_plain_encoding(content: bytes, path: Path) -> None:
    """Refuse a compressed file. Its encoding's tag follows the name and size of the "fmt " chunk."""
    header = content.find(b"fmt ", 0, text.START_BYTES)
    tag_bytes = content[header + 8 : header + 10]
    tag = int.from_bytes(tag_bytes, "big" if content.startswith(b"RIFX") else "little")
    if header >= 0 and tag not in _PLAIN_ENCODINGS:
        raise InputError("is a compressed WAV file. Save it as PCM or as floats.", str(path))


def _to_full_scale(samples: Array) -> Array:
    """Scale samples to the range from −1 to 1.

    SciPy shifts samples of 24 bits to the top of 32, so the type alone gives the scale.
    """
    if samples.dtype.kind == "f":
        return samples.astype(float)
    half_range = 2.0 ** (8 * samples.dtype.itemsize - 1)
    zero = half_range if samples.dtype.kind == "u" else 0.0  # 8 bits are unsigned
    return (samples - zero) / half_range
