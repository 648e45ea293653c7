"""production_cost against the NumPy baseline, and on a larger fleet and a longer load."""

import csv
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import harness
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
BACKSTOP_PRICE = 5000
REPAIR_H = 50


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
    peak_mb: float = 0


def ours(case: Case, points: int, tables: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        program = harness.bench_program("production_cost")
        measured = harness.measure([program, case.write(Path(folder)), points, *tables])
    values = np.array(measured.output.split(), dtype=float)
    return Run(values[0], values[1], values[2:], measured.peak_mb)


def swept(case: Case, points: int) -> Run:
    """A whole run of the program, from reading the files to writing the report, for each point."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case.write(folder)
        (folder / "job.yaml").write_text(
            "system: system.yaml\nmodels: [production_cost]\ntables: [production_cost]\nfigures: []\n"
            f"sweep: {{outage_scale: {{from: 1, to: 1.001, count: {points}}}}}\n"
        )
        measured = harness.measure([harness.PROGRAM, "run", folder / "job.yaml", "--out", folder / "out"])
        with (folder / "out" / "tables" / "production_cost.csv").open() as table:
            first = next(csv.DictReader(table))
    return Run(measured.cpu_s / points, float(first["unserved_mwh"]), np.array([float(first["price"])]))


def baseline(case: Case) -> Run:
    """The fastest of three runs."""
    models = harness.numpy_baseline()
    mttr = np.full(len(case.cost), REPAIR_H)
    fleet = models.Fleet(case.capacity_mw, case.cost, mttr / case.outage_rate - mttr, mttr, BACKSTOP_PRICE)
    seconds = []
    for _ in range(3):
        start = time.process_time()
        result = models.production_cost(fleet, case.load_mw)
        seconds.append(time.process_time() - start)
    return Run(min(seconds), result["eens"], result["price"])


def compared(label: str, run: Run, reference: Run) -> list[str]:
    price_error = np.abs(run.prices / reference.prices - 1).max()
    unserved_error = abs(run.unserved_mwh / reference.unserved_mwh - 1)
    if max(price_error, unserved_error) > 1e-6:
        raise SystemExit(f"{label}: prices differ by {price_error}, unserved energy by {unserved_error}")
    return [
        label,
        f"{1000 * reference.seconds:.0f}",
        f"{1000 * run.seconds:.2f}",
        f"{reference.seconds / run.seconds:,.0f}",
        f"{price_error:.0e}",
        f"{unserved_error:.0e} (of {run.unserved_mwh:.2g} MWh)",
    ]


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
    reference = baseline(year)
    mean_reference = Run(reference.seconds, reference.unserved_mwh, reference.prices.mean(keepdims=True))
    rows = [
        compared("`production_cost`", ours(year, 2000, totals), reference),
        compared("and `production_price`", ours(year, 500, [*totals, "production_price"]), reference),
        compared("and `unit_output` too", ours(year, 200, [*totals, "production_price", "unit_output"]), reference),
        compared("`production_cost`, ample reserves", ours(ample, 1000, totals), baseline(ample)),
        compared("`production_cost`, by `meritsweep run`", swept(year, 2000), mean_reference),
    ]

    print("## Production cost\n")
    print(
        f"A synthetic fleet of 600 units in whole MW ({year.capacity_mw.sum() / 1000:.0f} GW) and 8,760 hours, at "
        "distinct values of `outage_scale`. Times are CPU time for one evaluation on one core, with the tables "
        "named encoded for the store. The baseline always finds prices and unit energies. Errors are relative "
        "to it, and the price's is that of the worst hour. The last row is a whole sweep of 2,000 points, and "
        "compares the mean price.\n"
    )
    harness.print_table(["tables", "NumPy, ms", "meritsweep, ms", "ratio", "price error", "unserved error"], rows)
    print(
        "Larger cases, first with totals alone and then with hourly prices, unit outputs and price risk. Memory is "
        "the peak of the process, input included, or of the script that starts it if that is larger.\n"
    )
    harness.print_table(["case", "totals, ms", "MB", "more tables, ms", "MB"], size_rows)


if __name__ == "__main__":
    main()
