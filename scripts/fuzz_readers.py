"""Damage files of every format at random, and check that each is read or refused.

    scripts/fesolve python scripts/fuzz_readers.py [SECONDS] [FIRST_SEED]

Each trial is fixed by its seed. It passes if reading gives finite samples or an InputError whose
message is short and printable. The process may take 1 GB more than it has at the start.
"""

import faulthandler
import logging
import random
import re
import resource
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
from record_formats import FORMATS, FRFS

import fesolve
from fesolve.signals.readers.frf import read_frfs
from fesolve.signals.records import read_channels

MORE_MEMORY = 1 << 30  # bytes
LONGEST_TRIAL = 30  # s
LONGEST_MESSAGE = 1000  # characters
NAMES = [*FORMATS, *FRFS]
WAYS = (
    "cut short",
    "change a byte",
    "change a word",
    "drop a piece",
    "repeat a piece",
    "insert a mark",
    "change a number",
)
ODD_NUMBERS = [b"0", b"-1", b"1e308", b"1e-308", b"nan", b"inf", b"9" * 12, b"", b"1,5", b"\x00"]
ODD_WORDS = [
    b"\xff\xff\xff\x7f",
    b"\xff\xff\xff\xff",
    b"\x00" * 4,
    b"\x0e\x00\x00\x00",
    b"\xff" * 8,
]


@cache
def sound_file(name):
    return FORMATS[name].content() if name in FORMATS else FRFS[name]()


def damage(content, chance):
    """Change the content in one way, more often near its start, where the headers are."""
    at = int(len(content) * chance.random() ** 4)
    way = WAYS[chance.randrange(len(WAYS))]
    if way == "cut short":
        return content[:at]
    if way == "change a byte":
        return content[:at] + chance.randbytes(1) + content[at + 1 :]
    if way == "change a word":  # a size or a type in a binary header
        at -= at % 4
        word = chance.choice(ODD_WORDS)
        return content[:at] + word + content[at + len(word) :]
    if way == "drop a piece":
        return content[:at] + content[at + chance.randrange(200) :]
    if way == "repeat a piece":
        return content[:at] + content[at : at + chance.randrange(200)] * 3 + content[at:]
    if way == "insert a mark":
        return content[:at] + chance.choice(b',;\t\n"#( ').to_bytes() + content[at:]
    return with_odd_number(content, at, chance)


def with_odd_number(content, at, chance):
    """Replace the first number that is written after `at`."""
    number = re.compile(rb"-?\d[\d.]*(E[+-]\d+)?").search(content, at)
    if number is None:
        return content
    odd = chance.choice(ODD_NUMBERS).rjust(len(number[0]))
    return content[: number.start()] + odd + content[number.end() :]


def trial(seed, folder):
    """Return "read" or "refused". Anything else is raised."""
    chance = random.Random(seed)
    name = NAMES[seed % len(NAMES)]
    content = sound_file(name)
    for _ in range(chance.randint(1, 3)):
        content = damage(content, chance)
    path = folder / name
    path.write_bytes(content)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)  # an overflow would reach the terminal
            read(path, chance)
    except fesolve.InputError as error:
        assert str(error).isprintable() and len(str(error)) < LONGEST_MESSAGE, repr(str(error))
        return "refused"
    return "read"


def read(path, chance):
    """Read a file as FRFs, for its spectrum, or for its channels."""
    if path.name in FRFS:
        assert all(np.isfinite(frf.values).all() for frf in read_frfs(path))
    elif chance.random() < 0.5:
        fesolve.spectrum(path, probes=fesolve.Probes(**FORMATS[path.name].options)).to_json()
    else:
        record = read_channels(path, fesolve.Probes())
        assert all(np.isfinite(channel.values).all() for channel in record.channels)


def limit_memory():
    pages = int(Path("/proc/self/statm").read_text().split()[0])
    limit = pages * resource.getpagesize() + MORE_MEMORY
    resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def main(seconds=300, seed=0):
    logging.disable(logging.WARNING)
    faulthandler.enable()
    outcomes = Counter()
    end = time.process_time() + seconds
    with tempfile.TemporaryDirectory() as folder:
        for name in NAMES:
            sound_file(name)
        limit_memory()
        while time.process_time() < end:
            print(f"\rseed {seed} ", end="", file=sys.stderr)  # which a crash leaves on show
            faulthandler.dump_traceback_later(LONGEST_TRIAL, exit=True)
            try:
                outcomes[trial(seed, Path(folder))] += 1
            except Exception:
                outcomes["failed"] += 1
                print(f"\nSeed {seed}, {NAMES[seed % len(NAMES)]}:\n{traceback.format_exc(-2)}")
            seed += 1
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"\n{outcomes.total()} files: {dict(outcomes)}; at most {peak:.0f} MB")
    return 1 if outcomes["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
