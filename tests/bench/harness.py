"""What the benchmarks share: where things are, measured runs, and Markdown output."""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

# Baselines get one core, as meritsweep does. This must be set before NumPy is imported.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
# Nor do they lose time to page faults: glibc keeps the memory that they free, as it does for meritsweep.
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
ctypes.CDLL(None).mallopt(M_TRIM_THRESHOLD, 512 << 20)
ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 32 << 20)

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MERITSWEEP_BUILD", ROOT / "build"))
PROGRAM = BUILD / "meritsweep"
DATA = Path(os.environ.setdefault("MERITSWEEP_DATA", str(ROOT.parent / "shared" / "data")))


@dataclass
class Measured:
    output: str
    wall_s: float
    cpu_s: float
    peak_mb: float  # of the largest process, or of this script at the time if that is larger


def measure(command: Sequence[str | Path | int | float]) -> Measured:
    """Runs a command, which must succeed."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if process.returncode != 0:
            sys.exit(f"{' '.join(words)} exited with {process.returncode}:\n{err.read()}")
        return Measured(out.read(), wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def bench_program(name: str) -> Path:
    """The program built from tests/bench/NAME.cpp."""
    return BUILD / "tests" / f"bench_{name}"


def skip(reason: str) -> NoReturn:
    print(f"SKIPPED: {reason}\n")
    sys.exit(0)


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)
