"""Chronological simulation against NumPy, and the time of exact evaluations on small fleets."""

import csv
import time
from pathlib import Path

from harness import ROOT, bench_program, measure, print_table

import numpy as np  # after the harness, which limits it to one thread
from numpy.typing import NDArray

RTS = ROOT / "configs" / "ieee-rts-79" / "system.yaml"
THESIS = ROOT / "configs" / "ruibal-96" / "system.yaml"


def evaluate(system: Path, model: str, count: int, *words: str | float) -> dict[str, float]:
    output = measure([bench_program("reliability"), system, model, count, *words]).output
    return {name: float(value) for name, value in map(str.split, output.splitlines())}


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def numpy_loss_hours(years: int, batch: int = 100) -> NDArray[np.int64]:
    """Each year's hours short: exponential up and down times, summed into hourly capacities."""
    units = [row for row in read_rows(RTS.parent / "units.csv") for _ in range(int(row["count"]))]
    load = np.array([float(row["load_mw"]) for row in read_rows(RTS.parent / "load.csv")])
    margin = sum(float(unit["capacity_mw"]) for unit in units) - load
    hours = batch * len(load)
    random = np.random.default_rng(1)
    found = []
    for _ in range(years // batch):
        changes = np.zeros(hours + 1)
        for unit in units:
            cycle = np.array([float(unit["mttf_h"]), float(unit["mttr_h"])])
            stays = random.exponential(size=(int(1.3 * hours / cycle.sum()), 2)) * cycle
            times = np.minimum(np.ceil(stays.cumsum()), hours).astype(int)
            np.add.at(changes, times[0::2], float(unit["capacity_mw"]))
            np.add.at(changes, times[1::2], -float(unit["capacity_mw"]))
        found.append((changes[:-1].cumsum().reshape(batch, -1) > margin + 1e-7).sum(axis=1))
    return np.concatenate(found)


def simulation() -> None:
    print("## Chronological simulation\n")
    exact = evaluate(RTS, "adequacy", 1, "seed", 1, 1)["lole_h"]
    print(
        "Years of RTS-79 (32 units, 8,736 hours) per CPU second on one core. The baseline draws the same outages in "
        f"NumPy, a hundred years at a time, and finds only the LOLE. The exact LOLE without a battery is {exact:.3f} h.\n"
    )
    start = time.process_time()
    hours = numpy_loss_hours(20_000)
    baseline = len(hours) / (time.process_time() - start)
    error = hours.std(ddof=1) / np.sqrt(len(hours))
    rows = [["NumPy", f"{len(hours):,}", f"{baseline:,.0f}", "1", f"{hours.mean():.2f} ± {error:.2f}"]]
    years = 200_000
    for name, battery_mw in [("meritsweep", 0), ("with a 200 MW, 4-hour battery", 200)]:
        settings = ["method=monte_carlo", f"samples={years}", f"added_battery_mw={battery_mw}"]
        found = evaluate(RTS, "adequacy", 1, "seed", 1, 1, *settings)
        rate = years / found["seconds"]
        lole = f"{found['lole_h']:.2f} ± {found['adequacy_lole_h_se']:.2f}"
        rows.append([name, f"{years:,}", f"{rate:,.0f}", f"{rate / baseline:.1f}", lole])
    print_table(["simulation", "years", "years a second", "times NumPy", "LOLE, h"], rows)


def reuse() -> None:
    print("## Pool and adequacy evaluations\n")
    print(
        "CPU time of one exact evaluation, with its table row, when only one parameter differs from the last. "
        "After a new `outage_scale` nothing is reused.\n"
    )
    thesis, rts = "96 units, 24-hour profile", "RTS-79, 8,736 hours"
    cases = [
        ("pool", thesis, THESIS, [("elasticity", 200_000), ("hhi", 200_000)]),
        ("pool", rts, RTS, [("elasticity", 2000), ("hhi", 200_000)]),
        ("adequacy", thesis, THESIS, [("load_scale", 500)]),
        ("adequacy", rts, RTS, [("load_scale", 500)]),
    ]
    ranges = {"elasticity": (0.2, 0.5), "hhi": (0.0, 0.1), "load_scale": (0.9, 1.1), "outage_scale": (0.9, 1.1)}
    rows = []
    for model, name, system, varied in cases:
        seconds = {
            parameter: evaluate(system, model, count, parameter, *ranges[parameter])["seconds"]
            for parameter, count in [("outage_scale", 500), *varied]
        }
        for parameter, taken in seconds.items():
            rows.append([model, name, f"`{parameter}`", f"{taken * 1e6:,.1f}"])
    print_table(["model", "system", "parameter", "µs"], rows)


if __name__ == "__main__":
    simulation()
    reuse()
