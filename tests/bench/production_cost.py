"""production_cost against the NumPy baseline, and on a larger fleet and a longer load."""

import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import harness
import numpy as np
import numpy_models as models
from points import Array, evaluate

BACKSTOP_PRICE = 5000
REPAIR_H = 50
LIKE_BASELINE = ["production_cost", "production_price", "unit_output"]


@dataclass
class Case:
    """A synthetic fleet in merit order, and its hourly load."""

    capacity_mw: Array
    cost: Array
    outage_rate: Array
    load_mw: Array

    def write(self, folder: Path) -> Path:
        rows = zip(self.capacity_mw.tolist(), self.cost.tolist(), self.outage_rate.tolist())
        units = "".join(f"u{i},{size},{cost},{rate}\n" for i, (size, cost, rate) in enumerate(rows))
        (folder / "units.csv").write_text("name,capacity_mw,cost_per_mwh,forced_outage_rate\n" + units)
        hours = "".join(f"{i + 1},{load}\n" for i, load in enumerate(self.load_mw.tolist()))
        (folder / "load.csv").write_text("hour,load_mw\n" + hours)
        system = folder / "system.yaml"
        system.write_text(
            f"units: units.csv\nload: {{series: load.csv}}\nbackstop: {{price: {BACKSTOP_PRICE}}}\n"
        )
        return system


def synthetic(units: int, years: int, peak_share: float) -> Case:
    random = np.random.default_rng(1)
    capacity_mw = np.clip(np.rint(random.lognormal(4.7, 0.9, units)), 10, 1300)
    hour = np.arange(8760 * years)
    shape = 0.7 + 0.14 * np.sin(2 * np.pi * hour / 24) + 0.12 * np.sin(2 * np.pi * hour / 8760)
    shape += random.normal(0, 0.015, len(hour))
    load_mw = np.round(shape / shape.max() * peak_share * capacity_mw.sum(), 2)
    return Case(capacity_mw, np.sort(random.uniform(5, 200, units)), random.uniform(0.02, 0.12, units), load_mw)


@dataclass
class Run:
    seconds: float
    unserved_mwh: float
    prices: Array
    energies_mwh: Array
    peak_mb: float = 0


def ours(case: Case, points: int, tables: list[str], instructions: str = "best") -> Run:
    with tempfile.TemporaryDirectory() as folder:
        run = evaluate(case.write(Path(folder)), points, ["production_cost"], tables, instructions=instructions)
    names = ["production_unserved_mwh", "production_price.price", "unit_output.energy_mwh"]
    unserved, prices, energies = (run.values.get(name, np.zeros(1)) for name in names)
    return Run(run.seconds, unserved[0], prices, energies, run.peak_mb)


def baseline(case: Case) -> Run:
    mttr = np.full(len(case.cost), REPAIR_H)
    fleet = models.Fleet(case.capacity_mw, case.cost, mttr / case.outage_rate - mttr, mttr, BACKSTOP_PRICE)
    start = time.process_time()
    result = models.production_cost(fleet, case.load_mw)
    return Run(time.process_time() - start, float(result["eens"]), result["price"], result["energy"])


def fastest(runs: Sequence[Run]) -> Run:
    return min(runs, key=lambda run: run.seconds)


def compared(label: str, case: Case) -> list[str]:
    # In turns, so that a slow spell of the machine falls on both sides.
    turns = [[baseline(case), *(ours(case, 100, LIKE_BASELINE, name) for name in ("AVX3", "AVX2"))] for _ in range(9)]
    reference, *runs = (fastest(side) for side in zip(*turns))
    run = ours(case, 1, LIKE_BASELINE)
    errors = [
        np.abs(run.prices / reference.prices - 1).max(),
        (np.abs(run.energies_mwh - reference.energies_mwh) / np.maximum(reference.energies_mwh, 1)).max(),
        abs(run.unserved_mwh / reference.unserved_mwh - 1),
    ]
    if max(errors) > 1e-6:
        raise SystemExit(f"{label}: prices, outputs and unserved energy differ by {errors}")
    ratios = [f"{reference.seconds / one.seconds:,.0f} ({1000 * one.seconds:.2f} ms)" if one.seconds > 0 else "" for one in runs]
    return [f"{label}, {run.unserved_mwh:.2g} MWh unserved", f"{1000 * reference.seconds:.0f}", *ratios, f"{max(errors):.0e}"]


def time_and_memory(run: Run) -> list[str]:
    return [f"{1000 * run.seconds:.1f}", f"{run.peak_mb:.0f}"]


def main() -> None:
    year = synthetic(600, 1, 0.88)
    ample = synthetic(600, 1, 0.7)
    totals = ["production_cost"]
    sizes = [
        ("600 units, one year", year, 200),
        ("600 units, ten years", synthetic(600, 10, 0.88), 100),
        ("6,000 units, one year", synthetic(6000, 1, 0.915), 10),
    ]
    size_rows = []
    for label, case, points in sizes:
        few = ours(case, points, totals)
        more = ours(case, max(points // 20, 1), [*totals, "production_price", "unit_output", "production_risk"])
        size_rows.append([label, *time_and_memory(few), *time_and_memory(more)])

    print("## Production cost on a synthetic fleet\n")
    print(
        f"600 units in whole MW ({year.capacity_mw.sum() / 1000:.0f} GW) and 8,760 hours, at distinct values of "
        "`outage_scale`. Both sides find every hour's price, every unit's output and the unserved energy; meritsweep "
        "also writes them as text for the store. Each time is the best of nine. The difference is the largest among all those, as a share.\n"
    )
    rows = [compared("tight", year), compared("ample", ample)]
    harness.print_table(["reserves", "NumPy, ms", "times as fast, AVX-512", "times as fast, AVX2", "difference"], rows)
    print(
        "Larger cases, first with totals alone and then with hourly prices, unit outputs and price risk. Memory is "
        "the peak of the process, input included, or of the script that starts it if that is larger.\n"
    )
    harness.print_table(["case", "totals, ms", "MB", "more tables, ms", "MB"], size_rows)


if __name__ == "__main__":
    main()
