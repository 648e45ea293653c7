"""The Cournot equilibrium: simulated years of ERCOT against NumPy, and years on a network."""

import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import cycle
from pathlib import Path

from harness import DATA, PROGRAM, ROOT, measure, print_table, skip

# isort: split
import numpy as np  # after the harness, which limits it to one thread
from numpy.typing import NDArray
from points import Array, evaluate
from real_fleet import OUTAGE_RATE, rows_of

ERCOT = ROOT / "configs" / "ercot-2022" / "with-operators.yaml"
STRATEGIC_FIRMS = 8
DEMAND_SLOPE = -50
CAP = 5000
ROUNDS = 6
SETTINGS = ["ownership=owner", f"demand_slope={DEMAND_SLOPE}"]
# As in the system file: the usual heat rate, O&M, and the price of any fuel but gas.
TECHNOLOGIES: dict[str, tuple[float, float, float | None]] = {
    "Nuclear": (0, 9, 0),
    "Coal": (10.2, 4.5, 2),
    "Gas_CC": (7.4, 2.5, None),
    "Gas_SC": (11, 4.5, None),
    "Oil": (11, 6, 25),
}


@dataclass
class Fleet:
    capacity_mw: Array
    firm: NDArray[np.int64]
    cost: Array  # by hour and unit
    net_load_mw: Array


def gas_prices(hours: int) -> Array:
    quoted = {row["Date"]: float(row["Price"]) for row in rows_of("henry_hub_daily.csv") if row["Price"]}
    days = [(date(2022, 1, 1) + timedelta(days=day)).isoformat() for day in range(hours // 24)]
    latest = [max((day for day in quoted if day <= today), default=min(quoted)) for today in days]
    return np.repeat([quoted[day] for day in latest], 24)


def read_fleet() -> Fleet:
    units = [row for row in rows_of("generators.csv") if row["status"] == "OP" and row["technology"] in TECHNOLOGIES]
    operators = {row["plant_id"]: row["utility_name"] for row in rows_of("operators_2019.csv")}
    owners = [operators.get(unit["plant_id"], "") for unit in units]
    capacity_mw = np.array([float(unit["summer_mw"]) for unit in units])
    owned_mw: dict[str, float] = defaultdict(float)
    for owner, mw in zip(owners, capacity_mw):
        owned_mw[owner] += mw if owner else 0
    largest = sorted(owned_mw, key=lambda owner: -owned_mw[owner])[:STRATEGIC_FIRMS]
    free = ["wind_mw", "solar_mw", "hydro_mw", "biomass_mw", "other_mw"]
    net_mw = np.array([float(row["load_mw"]) - sum(float(row[name]) for name in free) for row in rows_of("hourly.csv")])
    gas = gas_prices(len(net_mw))
    cost = np.empty((len(net_mw), len(units)))
    for i, unit in enumerate(units):
        usual, vom, fuel = TECHNOLOGIES[unit["technology"]]
        fuel_price = gas if fuel is None else np.full(len(gas), fuel)
        cost[:, i] = vom + float(unit["gross_heat_rate_mmbtu_mwh"] or usual) * fuel_price
    return Fleet(capacity_mw, np.array([largest.index(one) if one in largest else -1 for one in owners]), cost, net_mw)


def cournot_prices(available: Array, cost: Array, firm: NDArray[np.int64], load: Array) -> Array:
    """Each row's price, by bisection. `firm` numbers the strategic firms from 0; -1 is the fringe."""
    before = np.zeros_like(available)
    for f in range(firm.max() + 1):
        own = np.flatnonzero(firm == f)
        order = np.argsort(cost[:, own], axis=1, kind="stable")
        sizes = np.take_along_axis(available[:, own], order, axis=1)
        cheaper = np.empty_like(sizes)
        np.put_along_axis(cheaper, order, np.cumsum(sizes, axis=1) - sizes, axis=1)
        before[:, own] = cheaper
    low = np.full(len(load), cost.min() - 1)
    high = np.full(len(load), float(CAP))
    for _ in range(45):
        middle = (low + high) / 2
        margin = middle[:, None] - cost
        offers = np.where(firm < 0, available * (margin >= 0), np.clip(-DEMAND_SLOPE * margin - before, 0, available))
        enough = offers.sum(axis=1) >= load
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def numpy_year(fleet: Fleet, seed: int, hours_at_once: int) -> tuple[float, float]:
    """The seconds and the mean price."""
    start = time.process_time()
    random = np.random.default_rng(seed)
    prices = []
    for first in range(0, len(fleet.net_load_mw), hours_at_once):
        hours = slice(first, first + hours_at_once)
        available = fleet.capacity_mw * (random.random(fleet.cost[hours].shape) >= OUTAGE_RATE)
        prices.append(cournot_prices(available, fleet.cost[hours], fleet.firm, fleet.net_load_mw[hours]))
    return time.process_time() - start, float(np.concatenate(prices).mean())


def print_years(folder: Path) -> None:
    # The baseline knows no must-run output.
    head = f"based_on: {ERCOT}\nunits:\n  technologies: {{Nuclear: {{must_run_share: 0}}}}\n"
    (folder / "repaired.yaml").write_text(head)
    (folder / "independent.yaml").write_text(head + "  defaults: {mttr_h: 0}\n")
    cases = [
        ("with repair times of 50 h", "repaired.yaml", 200, STRATEGIC_FIRMS),
        ("with every hour drawn afresh", "independent.yaml", 40, STRATEGIC_FIRMS),
        ("with repair times, and every operator strategic", "repaired.yaml", 40, 1000),
    ]
    fleet = read_fleet()
    baseline, ours = [], []
    for seed, hours_at_once in zip(range(ROUNDS), cycle([24, 48, 96])):
        baseline.append(numpy_year(fleet, seed, hours_at_once))
        words = [[*SETTINGS, f"samples={years}", f"strategic_firms={firms}"] for _, _, years, firms in cases]
        ours.append([evaluate(folder / case[1], 1, ["market_power"], settings=own) for case, own in zip(cases, words)])
    numpy_s = min(seconds for seconds, _ in baseline)
    rows = [["NumPy", str(ROUNDS), f"{numpy_s * 1e3:,.0f} ms", "1", f"{np.mean([price for _, price in baseline]):.2f}", ""]]
    whole_s, whole_price = numpy_year(fleet, ROUNDS, len(fleet.net_load_mw))
    rows.append(["NumPy, with the whole year at once", "1", f"{whole_s * 1e3:,.0f} ms", f"{numpy_s / whole_s:.2f}", f"{whole_price:.2f}", ""])
    for (label, _, years, _), runs in zip(cases, zip(*ours)):
        year_s = min(run.seconds for run in runs) / years
        price = f"{runs[0].values['market_mean_price'][0]:.2f} ± {runs[0].values['market_mean_price_se'][0]:.2f}"
        rows.append([label, str(years), f"{year_s * 1e3:.1f} ms", f"{numpy_s / year_s:.0f}", price, f"{runs[0].peak_mb:.0f} MB"])
    print(
        f"ERCOT's {len(fleet.firm):,} units over 2022 with daily gas prices, of which those of the {STRATEGIC_FIRMS} largest "
        "operators are strategic, in CPU time on one core. The baseline bisects each hour's price over all units, and "
        "finds only that price. meritsweep also finds the competitive price, every firm's output and profit, and the "
        f"screens, and its time includes preparing the point. Each time is the best of {ROUNDS}, taken in turns; the "
        "baseline's are with 24, 48 and 96 hours at once, which stay in the cache.\n"
    )
    print_table(["simulation", "years", "a year", "times NumPy", "mean price, $/MWh", "peak memory"], rows)


def print_default_run(folder: Path) -> None:
    job = folder / "job.yaml"
    job.write_text(f"system: {ERCOT}\nmodels: [market_power]\nset: {{ownership: owner, strategic_firms: {STRATEGIC_FIRMS}}}\n")
    run = measure([PROGRAM, "run", job, "--out", folder / "out"])
    print(f"The whole command, with the default of 228 years, its tables and its report, takes {run.wall_s:.1f} s on one rank.\n")


def print_networks() -> None:
    system = ROOT / "configs" / "rts-gmlc" / "system.yaml"
    usual = ["ownership=technology", "strategic_firms=5", "demand_slope=-30", "method=derated"]
    cases = [
        ("three zones", ["transmission=links"]),
        ("the same, with a battery of 200 MW", ["transmission=links", "added_battery_mw=200"]),
        ("73 buses", ["transmission=lines"]),
    ]
    rows = []
    for label, own in cases:
        runs = [evaluate(system, 1, ["market_power"], settings=[*usual, *own, f"hours=1-{hours}"]) for hours in (2196, 4392, 8784)]
        rows.append([label, *[f"{run.seconds:.2f} s" for run in runs], f"{runs[-1].peak_mb:.0f} MB"])
    print("One history of RTS-GMLC, with its five largest technologies as the firms: CPU time for both the equilibrium and the competitive market.\n")
    print_table(["network", "a quarter", "half a year", "a year", "peak memory"], rows)


def main() -> None:
    print("## Market power\n")
    if not (DATA / "ercot-2022").exists() or not (DATA / "rts-gmlc").exists():
        skip("the data of ERCOT and RTS-GMLC are not under MERITSWEEP_DATA.")
    with tempfile.TemporaryDirectory() as name:
        print_years(Path(name))
        print_default_run(Path(name))
    print_networks()


if __name__ == "__main__":
    main()
