"""The sweep itself: two ranks against one, a million points, and the cost of an empty evaluation."""

import json
import os
import sqlite3
import sys
import tempfile
import time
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
    side = min(points, 1000)
    axes = f"x: {{from: 1, to: {side}, step: 1}}"
    if points > side:
        axes += f", rows: {{from: 1, to: {points // side}, step: 1}}"
    return sweep(PROBE, folder, f"models: [probe]\nset: {{{settings}}}\nsweep: {{{axes}}}", ranks)


def two_ranks(folder: Path) -> None:
    print("## Two ranks against one\n")
    print("Wall time of the whole command, MPI's start included, on 1,000 points of pure arithmetic.\n")
    cases = {"equal costs": "draws: 15e6", "the last 50 points 100 times as costly": "draws: 2.5e6, slow_from: 951"}
    rows = []
    for name, settings in cases.items():
        one, two = (probe(folder, settings, 1000, ranks).wall_s for ranks in (1, 2))
        rows.append([name, f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}"])
    print_table(["points", "one rank", "two ranks", "speed-up"], rows)


def million_points(folder: Path) -> None:
    print("## A million points\n")
    print(
        "`oligopoly`, `adequacy` and `pool` on the 96 units over the five axes, into `summary.csv`, on two ranks. "
        "Wall time of the whole command, and the memory of the largest rank.\n"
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
        rows.append([f"{points:,}", f"{run.wall_s:.2f} s", f"{ratio:.1f}", f"{points / run.wall_s:,.0f}", f"{run.peak_mb:.0f} MB"])
    print_table(["points", "time", "against 100,000", "points a second", "memory"], rows)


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
    probe(folder, "", EMPTY_POINTS, 2)
    ours = engine_figures(folder)[2] / EMPTY_POINTS
    theirs = float(measure([*MPIRUN, "-n", 2, sys.executable, "-B", "-m", "mpi4py.futures", __file__, "pool"]).output)
    rows = [["meritsweep", f"{ours * 1e6:.2f} µs", f"{theirs / ours:.2f}"]]
    rows.append(["mpi4py `MPIPoolExecutor`, chunks of 100", f"{theirs * 1e6:.2f} µs", "1"])
    print_table(["engine", "time", "speed against the pool"], rows)


def ranks_fed(folder: Path) -> None:
    print("## How many ranks one master can feed\n")
    print(
        "A projection: the time that a rank spends on a batch, over the processor time that the master spends on "
        "receiving, storing and replacing it. Measured on 64 oversubscribed ranks whose evaluations sleep.\n"
    )
    rows = []
    for sleep_ms, points in ((1, 300_000), (10, 40_000), (500, 1000)):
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
            for part in (two_ranks, million_points, empty_evaluations, ranks_fed):
                if part.__name__ in os.environ.get("PARTS", part.__name__):
                    part(Path(scratch))
