"""The sweep itself: two ranks against one, a million points, and the cost of an empty evaluation."""

import json
import os
import re
import resource
import shutil
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from harness import BUILD, PROGRAM, ROOT, Measured, measure, print_table

PROBE = BUILD / "tests" / "meritsweep_probe"
SYSTEM = ROOT / "configs" / "ruibal-96" / "system.yaml"
EMPTY_POINTS = 1_000_000
MPIRUN = [
    *("mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"),
    *("--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"),
]


def sweep(program: Path, folder: Path, keys: str, ranks: int, tables: str = "[summary]") -> Measured:
    job = folder / "job.yaml"
    job.write_text(f"system: {json.dumps(str(SYSTEM))}\nfigures: []\ntables: {tables}\n{keys}\n")
    return measure([program, "run", job, "--out", folder / "out", "--fresh", "-n", ranks])


def probe(folder: Path, settings: str, points: int, ranks: int) -> Measured:
    keys = f"models: [probe]\nset: {{{settings}}}\nsweep: {{x: {{from: 1, to: {points}, step: 1}}}}"
    return sweep(PROBE, folder, keys, ranks)


def two_ranks(folder: Path) -> None:
    print("## Two ranks against one\n")
    print(
        "Wall time of the whole command, MPI's start included. Two busy cores slow each other, so the last column gives "
        "what the machine allows: the speed-up of two separate one-rank runs at once.\n"
    )
    window = "models: [oligopoly]\nset: {method: edgeworth}\nsweep: {load_scale: {from: 0.8, to: 1.1, count: 4000}}"
    cases: dict[str, Callable[[Path, int], Measured]] = {
        "1,000 of arithmetic, equal costs": lambda place, ranks: probe(place, "draws: 2e6", 1000, ranks),
        "the same, the last 50 a hundred times as costly": lambda place, ranks: probe(
            place, "draws: 3.4e5, slow_from: 951", 1000, ranks
        ),
        "4,000 of `oligopoly`, at distinct loads": lambda place, ranks: sweep(PROGRAM, place, window, ranks),
    }
    other = folder / "other"
    other.mkdir()
    rows = []
    for name, run in cases.items():
        one, two = (run(folder, ranks).wall_s for ranks in (1, 2))
        with ThreadPoolExecutor() as pool:
            together = max(result.wall_s for result in pool.map(run, (folder, other), (1, 1)))
        rows.append([name, f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}", f"{2 * one / together:.2f}"])
    print_table(["points", "one rank", "two ranks", "speed-up", "the machine's"], rows)


def million_points(folder: Path) -> None:
    print("## A million points\n")
    print(
        "`oligopoly`, `adequacy` and `pool` on the 96 units over the five axes, into `summary.csv`, on two ranks. "
        "A model is evaluated only over the axes that it reads, so most points are put together from stored results. "
        "Wall time of the whole command, and the memory of the largest process.\n"
    )
    rows = []
    seconds = []
    for slopes in (10, 100):
        keys = f"""models: [oligopoly, adequacy, pool]
set: {{windows: ["13-16"]}}
sweep:
  firms: {{from: 3, to: 12, step: 1}}
  demand_slope: {{from: -300, to: -100, count: {slopes}}}
  pdfcr: {{from: 0.55, to: 1, count: 10}}
  beta: {{from: 0.5, to: 0.95, count: 10}}
  elasticity: {{from: 0.2, to: 0.65, count: 10}}"""
        run = sweep(PROGRAM, folder, keys, 2)
        points = 10_000 * slopes
        seconds.append(run.wall_s)
        ratio = run.wall_s / seconds[0]
        evaluations = re.findall(r"([\d,]+) evaluations", run.output)[0]
        rows.append([f"{points:,}", evaluations, f"{run.wall_s:.2f} s", f"{ratio:.1f}", f"{run.peak_mb:.0f} MB"])
    print_table(["points", "evaluations", "time", "against 100,000", "memory"], rows)


def many_studies(folder: Path) -> None:
    print("## Many studies\n")
    print(
        "Studies of two points of `adequacy` each, on one rank. Processor time in the program itself, so without "
        "the file system's. gnuplot, which takes the same time for each figure, is left out.\n"
    )
    tools = folder / "tools"
    tools.mkdir()
    (tools / "gnuplot").symlink_to(shutil.which("true") or "/bin/true")
    system = json.dumps(str(ROOT / "configs" / "ruibal-8" / "system.yaml"))
    for count in (300, 3000):
        studies = "".join(f"  s{i}: {{sweep: {{load_scale: [{0.9 + i / 1e5}, {1 + i / 1e5}]}}}}\n" for i in range(count))
        (folder / f"{count}.yaml").write_text(f"system: {system}\nmodels: [adequacy]\nstudies:\n{studies}")

    def user_s(count: int, command: str, options: list[str]) -> float:
        out: list[str | Path] = ["--out", folder / str(count)] if command == "run" else []
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        measure(["env", f"PATH={tools}:{os.environ['PATH']}", PROGRAM, command, folder / f"{count}.yaml", *out, *options])
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    cases: dict[str, tuple[str, list[str]]] = {
        "`check`": ("check", []),
        "`run`, no figures": ("run", ["--fresh", "--set", "figures=[]"]),
        "the same again": ("run", ["--set", "figures=[]"]),
        "`run`, default figures": ("run", ["--fresh"]),
    }
    rows = []
    for name, (command, options) in cases.items():
        few = sum(user_s(300, command, options) for _ in range(3)) / 3  # short, and so less steady
        many = user_s(3000, command, options)
        rows.append([name, f"{few:.2f} s", f"{many:.2f} s", f"{many / few:.1f}"])
    print_table(["command", "300 studies", "3,000 studies", "ratio"], rows)


def nothing(point: int) -> int:
    return point


def time_mpi4py_pool() -> None:
    from mpi4py.futures import MPIPoolExecutor

    with MPIPoolExecutor() as pool:
        start = time.perf_counter()
        count = sum(1 for _ in pool.map(nothing, range(EMPTY_POINTS), chunksize=100))
        print((time.perf_counter() - start) / count)


def engine_figures(folder: Path) -> tuple[int, float, float]:
    """The last run's batches, the master's processor seconds for them, and their wall seconds."""
    with closing(sqlite3.connect(folder / "out" / "results.db")) as store:
        documents = {name: json.loads(text) for name, text in store.execute("SELECT name, json FROM documents")}
    progress = documents["progress"]
    return documents["engine"]["batches"], documents["engine"]["master_seconds"], progress["done"] / progress["per_second"]


def empty_evaluations(folder: Path) -> None:
    print("## An empty evaluation\n")
    print(
        f"Wall time for each of {EMPTY_POINTS:,} distinct evaluations that do nothing, on two ranks, from the first "
        "batch to the last result. meritsweep also commits each to SQLite; the pool keeps nothing.\n"
    )
    theirs = float(measure([*MPIRUN, "-n", 2, sys.executable, "-B", "-m", "mpi4py.futures", __file__, "pool"]).output)
    thousand = "{from: 1, to: 1000, step: 1}"
    grids = {
        "one axis": f"x: {{from: 1, to: {EMPTY_POINTS}, step: 1}}",
        "two axes whose keys arrive out of order": f"x: {thousand}, rows: {thousand}",
    }
    rows = []
    for name, axes in grids.items():
        sweep(PROBE, folder, f"models: [probe]\nsweep: {{{axes}}}", 2)
        ours = engine_figures(folder)[2] / EMPTY_POINTS
        rows.append([f"meritsweep, {name}", f"{ours * 1e6:.2f} µs", f"{theirs / ours:.2f}"])
    rows.append(["mpi4py `MPIPoolExecutor`, chunks of 100", f"{theirs * 1e6:.2f} µs", "1"])
    print_table(["engine", "time", "speed against the pool"], rows)


def ranks_fed(folder: Path) -> None:
    print("## How many ranks one master can feed\n")
    print(
        "A projection: the time that a rank spends on a batch, over the processor time that the master spends on "
        "receiving, storing and replacing it. Measured on 64 oversubscribed ranks whose evaluations sleep. "
        "With very short evaluations the limit is the store's rate, which no size of batch can raise.\n"
    )
    rows = []
    for sleep_ms, points in ((1, 500_000), (5, 120_000), (500, 1000)):
        probe(folder, f"sleep_ms: {sleep_ms}", points, 64)
        batches, master_s, _ = engine_figures(folder)
        work_s = points * sleep_ms / 1000
        rows.append([f"{sleep_ms} ms", f"{work_s / batches:.2f} s", f"{master_s / batches * 1e6:,.0f} µs", f"{work_s / master_s:,.0f}"])
    print_table(["an evaluation", "mean batch", "master's cost for a batch", "ranks"], rows)


if __name__ == "__main__":
    if sys.argv[1:] == ["pool"]:
        time_mpi4py_pool()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            for part in (two_ranks, million_points, many_studies, empty_evaluations, ranks_fed):
                if part.__name__ in os.environ.get("PARTS", part.__name__):
                    part(Path(scratch))
