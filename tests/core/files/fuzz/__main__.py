"""A long run: python -m tests.core.files.fuzz SECONDS [FIRST_SEED] [PART_OF_A_NAME ...] (Linux).

Prints each kind of failure once. The same name and seed give the same input again.
"""

import faulthandler
import os
import re
import resource
import signal
import sys
import time
import traceback
from collections import Counter
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile, mkdtemp

from tests.core.files.fuzz.oracle import case, judge, names_of
from tests.core.files.fuzz.targets import Readers

_CPU_SECONDS, _BYTES = 8, 6 << 30


def _hang(*_):
    raise KeyboardInterrupt("hang")  # which no reader catches


def _failure(read, given, stderr):
    """What went wrong and where, or else "read" or "refused"."""
    signal.setitimer(signal.ITIMER_PROF, _CPU_SECONDS)
    start = os.fstat(2).st_size
    try:
        outcome = "refused" if judge(read, given) else "read"
    except BaseException as error:
        if isinstance(error, KeyboardInterrupt) and not error.args:
            raise
        frames = [f for f in traceback.extract_tb(error.__traceback__) if "ems_" in f.filename]
        place = " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in frames[:-4:-1])
        return f"{type(error).__name__} {place} {str(error)!a:.170}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    said = os.pread(stderr.fileno(), 200, start)
    return f"stderr: {said}" if said else outcome


def main(seconds="60", first="0", *parts):
    readers = Readers(Path(mkdtemp(prefix="fuzz-")))
    names = [name for name in names_of(readers) if any(part in name for part in parts or [""])]
    print(f"After a crash, {readers.folder} has the input and its name.", flush=True)
    resource.setrlimit(resource.RLIMIT_AS, (_BYTES, _BYTES))
    signal.signal(signal.SIGPROF, _hang)
    faulthandler.enable(sys.stdout)
    seen, end = Counter(), time.monotonic() + float(seconds)
    with TemporaryFile() as stderr:
        os.dup2(stderr.fileno(), 2)
        for seed in count(int(first)):
            for name in names:
                (readers.folder / "case.txt").write_text(f"{name} {seed}\n")
                read, given = case(readers, name, seed)
                outcome = _failure(read, given, stderr)
                kind = re.sub(r'"[^"]*"|(?<![:\d])\d+', "", outcome)[:80]
                seen[kind] += 1
                if seen[kind] == 1 and outcome not in ("read", "refused"):
                    if isinstance(given, Path):
                        given = given.rename(given.with_stem(f"failed-{len(seen)}")).name
                    print(f"{name} {seed} {given!a:.90}\n    {outcome}", flush=True)
            if time.monotonic() > end:
                break
    cases, read, refused = seen.total(), seen.pop("read", 0), seen.pop("refused", 0)
    print(f"{cases:,} cases: {read:,} read, {refused:,} refused, {seen.total():,} failed.")
    return bool(seen)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
