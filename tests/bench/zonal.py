"""The zonal model on a synthetic continent: time and memory by horizon, and SciPy's HiGHS on the same LP."""

import csv
import json
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from harness import DATA, PROGRAM, ROOT, Measured, measure, print_table

# isort: split
import numpy as np
from numpy.typing import NDArray
from scipy import optimize, signal, sparse

Array = NDArray[np.float64]

ZONES = 27
YEAR_H = 8760
COMPARED_H = 1440
LOST_LOAD_COST = 3000.0
LOSS = 0.01
EFFICIENCY = 0.75
# Capacity as a share of the zone's mean load, and cost per MWh.
FLEET = {
    "nuclear": (0.25, 12),
    "biomass": (0.05, 22),
    "lignite": (0.2, 33),
    "coal": (0.25, 42),
    "gas": (0.45, 52),
    "oil": (0.1, 120),
}


@dataclass
class Continent:
    """Series have a row per hour and a column per zone. Each zone has one store."""

    load: Array
    wind: Array
    solar: Array
    inflow: Array
    units: list[tuple[int, str, float, float]]  # zone, technology, MW, cost
    links: list[tuple[int, int, float]]  # from, to, MW
    stores: list[tuple[float, float, float]]  # turbine MW, pump MW, MWh; they start half full


def continent() -> Continent:
    random = np.random.default_rng(7)
    size = np.exp(random.uniform(np.log(1000), np.log(60000), ZONES))
    hour = np.arange(YEAR_H)[:, None]
    winter = np.cos(2 * np.pi * hour / YEAR_H)
    noon = -np.cos(2 * np.pi * hour / 24)

    def weather(memory: float) -> Array:
        noise = random.normal(size=(YEAR_H, ZONES)) + random.normal(size=(YEAR_H, 1))
        return np.asarray(signal.lfilter([np.sqrt((1 - memory**2) / 2)], [1, -memory], noise, axis=0))

    load = size * (1 + 0.12 * winter + 0.16 * noon - 0.1 * (hour // 24 % 7 > 4) + 0.04 * weather(0.95))
    wind = size * random.uniform(0.1, 0.9, ZONES) / (1 + np.exp(1 - 0.4 * winter - 1.3 * weather(0.98)))
    solar = size * random.uniform(0, 0.5, ZONES) * np.maximum(0, noon - 0.3 * winter)
    has_reservoir = np.arange(ZONES) % 2 == 0
    inflow = size * has_reservoir * 0.12 * (1 - 0.6 * winter) * np.exp(0.3 * weather(0.995))
    units = [
        (zone, name, share * size[zone] * random.uniform(0.4, 1.6), cost * random.uniform(0.85, 1.15))
        for zone in range(ZONES)
        for name, (share, cost) in FLEET.items()
    ]
    place = random.uniform(size=(ZONES, 2))
    distance = np.linalg.norm(place[:, None] - place[None], axis=2)
    borders = {(min(a, int(b)), max(a, int(b))) for a in range(ZONES) for b in np.argsort(distance[a])[1:4]}
    links = [(a, b, 0.2 * min(size[a], size[b])) for pair in sorted(borders) for a, b in (pair, pair[::-1])]
    stores = [
        (0.3 * mw, 0.05 * mw, 400 * mw) if wet else (0.1 * mw, 0.1 * mw, 0.8 * mw)
        for mw, wet in zip(size, has_reservoir)
    ]
    return Continent(load.round(1), wind.round(1), solar.round(1), inflow.round(1), units, links, stores)


def write_job(system: Continent, hours: int, folder: Path) -> Path:
    def write(name: str, header: str, rows: list[list[object]]) -> None:
        (folder / name).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")

    for name in ("load", "wind", "solar", "inflow"):
        header = ",".join(["hour", *(f"Z{zone}" for zone in range(ZONES))])
        write(f"{name}.csv", header, [[t + 1, *getattr(system, name)[t]] for t in range(hours)])
    write(
        "units.csv",
        "name,zone,technology,capacity_mw,cost_per_mwh,forced_outage_rate",
        [[f"{name}{zone}", f"Z{zone}", name, mw, cost, 0] for zone, name, mw, cost in system.units],
    )
    write("links.csv", "from,to,capacity_mw,loss", [[f"Z{a}", f"Z{b}", mw, LOSS] for a, b, mw in system.links])
    write(
        "storage.csv",
        "name,zone,turbine_mw,pump_mw,energy_mwh,efficiency,initial_mwh",
        [[f"Z{zone}", f"Z{zone}", *store, EFFICIENCY, store[2] / 2] for zone, store in enumerate(system.stores)],
    )
    (folder / "system.yaml").write_text(
        "units: units.csv\nload: {series: load.csv}\nrenewables: {wind: wind.csv, solar: solar.csv}\n"
        f"links: links.csv\nstorage: storage.csv\ninflow: inflow.csv\nbackstop: {{price: {LOST_LOAD_COST}}}\n"
    )
    job = folder / "job.yaml"
    job.write_text("system: system.yaml\nmodels: [zonal]\ntables: [summary, zonal, zonal_price]\nfigures: []\n")
    return job


def run(job: Path, bid_spread: float) -> tuple[Measured, dict[str, str]]:
    out = job.parent / "out"
    measured = measure([PROGRAM, "run", job, "--out", out, "--fresh", "--set", f"bid_spread={bid_spread}"])
    with open(out / "tables" / "zonal.csv", newline="") as table:
        return measured, next(csv.DictReader(table))


def highs(system: Continent, hours: int) -> tuple[float, float]:
    """The least cost by dual simplex, and the CPU seconds of that call alone."""
    renewables = (system.wind + system.solar)[:hours]
    ones = np.ones(hours)
    # For each variable: its coefficients by row, its upper bound in each hour, and its cost.
    variables: list[tuple[dict[int, float], Array, float]] = []
    variables += [({zone: 1}, mw * ones, cost) for zone, _, mw, cost in system.units]
    variables += [({a: -1, b: 1 - LOSS}, mw * ones, 0) for a, b, mw in system.links]
    for zone, (turbine, pump, _) in enumerate(system.stores):
        variables += [
            ({zone: -1}, renewables[:, zone], 0),
            ({zone: 1}, system.load[:hours, zone], LOST_LOAD_COST),
            ({zone: 1, ZONES + zone: -1}, turbine * ones, 0),
            ({zone: -1, ZONES + zone: EFFICIENCY}, pump * ones, 0),
            ({ZONES + zone: -1}, system.inflow[:hours, zone], 0),
        ]
    sizes = np.array([store[2] for store in system.stores])
    variables += [({ZONES + zone: -1}, sizes[zone] * ones, 0) for zone in range(ZONES)]

    now = np.zeros((2 * ZONES, len(variables)))
    for column, (terms, _, _) in enumerate(variables):
        now[list(terms), column] = list(terms.values())
    carried = np.zeros_like(now)
    carried[ZONES:, -ZONES:] = np.eye(ZONES)
    matrix = sparse.kron(sparse.eye(hours), sparse.csr_matrix(now), "csc") + sparse.kron(
        sparse.eye(hours, k=-1), sparse.csr_matrix(carried), "csc"
    )
    sides = np.hstack([system.load[:hours] - renewables, -system.inflow[:hours]])
    sides[0, ZONES:] -= sizes / 2
    upper = np.column_stack([variable[1] for variable in variables])
    lower = np.zeros_like(upper)
    lower[-1, -ZONES:] = sizes / 2
    costs = np.tile([variable[2] for variable in variables], hours)
    bounds = np.column_stack([lower.ravel(), upper.ravel()])

    start = time.process_time()
    result = optimize.linprog(costs, A_eq=matrix, b_eq=sides.ravel(), bounds=bounds, method="highs-ds")
    if not result.success:
        sys.exit(f"HiGHS failed: {result.message}")
    return float(result.fun), time.process_time() - start


def europe() -> None:
    if not (DATA / "europe").exists():
        print("SKIPPED: MERITSWEEP_DATA has no folder europe.\n")
        return
    print("The system of `jobs/europe-2019.yaml`, with the paper's δ and adjustment. Errors are hourly, in €/MWh.\n")
    rows = []
    with tempfile.TemporaryDirectory() as folder, open(ROOT / "tests/validation/euromod/price_errors.csv") as printed:
        job = Path(folder) / "job.yaml"
        job.write_text(
            f"system: {json.dumps(str(ROOT / 'configs/europe-2019/system.yaml'))}\nmodels: [zonal]\n"
            "set: {curtailment_cost: 65, adjustment_slope: 6.30, adjustment_intercept: 6.04}\n"
            "sweep: {adjustment: [none, given]}\ntables: [summary, zonal]\nfigures: []\n"
        )
        solved = None
        for case in csv.DictReader(printed):
            if case["bid_spread"] != solved:
                solved = case["bid_spread"]
                measured, _ = run(job, float(solved))
            with open(job.parent / "out" / "tables" / "summary.csv", newline="") as summary:
                errors = {row["adjustment"]: float(row["zonal_mae"]) for row in csv.DictReader(summary)}
            usage = [f"{measured.cpu_s:.1f}", f"{measured.peak_mb:.0f}"]
            rows.append([case["model"], *usage, f"{errors[case['adjustment']]:.2f}", case["printed_mae"]])
    print_table(["model", "CPU s", "peak MB", "price error", "printed"], rows)


def main() -> None:
    system = continent()
    print("## Zonal market\n")
    print(
        f"A synthetic system of {ZONES} zones with a store each, {len(system.units)} units and {len(system.links)} directed "
        "links. Each row is one whole `meritsweep run` on one core, from reading the files to writing the hourly prices.\n"
    )
    rows = []
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        for hours in (COMPARED_H, YEAR_H // 2, YEAR_H):
            job = write_job(system, hours, Path(folder))
            for name, bid_spread in (("linear", 0.0), ("quadratic", 0.3)):
                measured, result = runs[hours, name] = run(job, bid_spread)
                times = [f"{measured.cpu_s:.2f}", f"{1000 * measured.cpu_s / hours:.2f}"]
                rows.append([f"{hours:,}", name, *times, result["iterations"], f"{measured.peak_mb:.0f}"])
    print_table(["hours", "model", "CPU s", "ms per hour", "iterations", "peak MB"], rows)

    measured, result = runs[COMPARED_H, "linear"]
    cost, cpu_s = highs(system, COMPARED_H)
    difference = abs(float(result["cost"]) / cost - 1)
    if difference > 1e-6:
        sys.exit(f"the costs differ: {result['cost']} against HiGHS's {cost}")
    print(
        f"The same linear program at {COMPARED_H:,} hours, by SciPy's HiGHS dual simplex (the solver's call alone).\n"
    )
    print_table(
        ["HiGHS, CPU s", "meritsweep, CPU s", "times as fast", "relative difference in cost"],
        [[f"{cpu_s:.1f}", f"{measured.cpu_s:.2f}", f"{cpu_s / measured.cpu_s:.1f}", f"{difference:.0e}"]],
    )


if __name__ == "__main__":
    main()
    europe()
