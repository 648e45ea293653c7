"""Times the markets on RTS-GMLC, and solves a case of pglib-uc whose optimum is known."""

import csv
import json
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from harness import DATA, PROGRAM, ROOT, Measured, measure, print_table, skip

PGLIB_CASE = DATA / "pglib-uc" / "rts_gmlc" / "2020-07-06.json"
with (ROOT / "tests" / "validation" / "two_settlement" / "optima.csv").open() as optima:
    OPTIMUM = {row["case"]: float(row["optimum"]) for row in csv.DictReader(optima)}


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def unit_columns(name: str, unit: dict[str, Any]) -> dict[str, object]:
    assert unit["ramp_up_limit"] == unit["ramp_down_limit"]
    starts = unit["startup"]
    return {
        "name": name,
        "capacity_mw": unit["power_output_maximum"],
        "cost_per_mwh": 0,
        "forced_outage_rate": 0,
        "must_run_mw": unit["must_run"] * unit["power_output_minimum"],
        "ramp_mw_per_h": unit["ramp_up_limit"],
        "start_limit_mw": unit["ramp_startup_limit"],
        "stop_limit_mw": unit["ramp_shutdown_limit"],
        "min_up_h": unit["time_up_minimum"],
        "min_down_h": unit["time_down_minimum"],
        "initial_h": unit["time_up_t0"] if unit["unit_on_t0"] else -unit["time_down_t0"],
        "initial_mw": unit["power_output_t0"],
        "start_cost": starts[-1]["cost"],
        "cold_after_h": starts[-1]["lag"],
        "hot_start_cost": starts[0]["cost"] if len(starts) > 1 else "",
        "warm_start_cost": starts[1]["cost"] if len(starts) > 2 else "",
        "warm_after_h": starts[1]["lag"] if len(starts) > 2 else "",
    }


def write_pglib_system(folder: Path) -> Path:
    """The case as a user's own system. Renewable output that must be taken comes off the load."""
    case = json.loads(PGLIB_CASE.read_text())
    thermal, plants = case["thermal_generators"], case["renewable_generators"].values()
    units = [unit_columns(name, unit) for name, unit in thermal.items()]
    write_csv(folder / "units.csv", list(units[0]), [list(unit.values()) for unit in units])
    points = [(name, p["mw"], p["cost"]) for name, unit in thermal.items() for p in unit["piecewise_production"]]
    write_csv(folder / "curves.csv", ["unit", "output_mw", "cost_per_h"], points)
    hours = []
    for t in range(case["time_periods"]):
        least = sum(plant["power_output_minimum"][t] for plant in plants)
        most = sum(plant["power_output_maximum"][t] for plant in plants)
        hours.append((t + 1, case["demand"][t] - least, max(most - least, 0), case["reserves"][t]))
    write_csv(folder / "hours.csv", ["hour", "load_mw", "wind_mw", "reserve_mw"], hours)
    system = folder / "system.yaml"
    system.write_text(
        "units: units.csv\nload: {series: hours.csv}\nrenewables: {wind: hours.csv}\n"
        "network: {cost_curves: curves.csv, reserve: hours.csv}\n"
    )
    return system


def day_ahead(folder: Path, system: Path, **settings: object) -> tuple[Measured, dict[str, str]]:
    """One day-ahead market on the published forecasts, and its row of the table day_ahead."""
    job, out = folder / "job.yaml", folder / "out"
    settings = {"strategy": "forecast", "scenarios": 0, "days": 1, **settings}
    job.write_text(json.dumps({"system": str(system), "models": ["two_settlement"], "set": settings,
                               "tables": ["summary", "day_ahead"], "figures": []}))
    run = measure([PROGRAM, "run", job, "--out", out, "--fresh"])
    with (out / "tables" / "day_ahead.csv").open() as table:
        return run, next(csv.DictReader(table))


def solve_row(name: str, run: Measured, row: dict[str, str], optimum: float | None, allowed: float = 0) -> list[str]:
    objective = float(row["objective"])
    if optimum is not None and not optimum - 0.01 <= objective <= optimum * (1 + allowed) + 0.01:
        sys.exit(f"{name}: the objective is {objective}, but the optimum is {optimum}")
    known = "" if optimum is None else f"{optimum:,.2f}"
    return [name, f"{run.cpu_s:.1f}", f"{objective:,.2f}", known, f"{float(row['gap']):.4%}"]


def main() -> None:
    if not (DATA / "rts-gmlc").exists() or not PGLIB_CASE.exists():
        skip("two_settlement needs rts-gmlc/ and pglib-uc/ under MERITSWEEP_DATA")
    print("## Day-ahead and real-time markets\n")
    print("Whole runs of `two_settlement`, with reading the data and auditing every schedule. RTS-GMLC has the fleet of\n"
          "Shen and Ilic; the pglib-uc case has spinning reserves and start-up cost categories.\n")
    rts = ROOT / "configs" / "rts-gmlc" / "wind-study.yaml"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        pglib = write_pglib_system(folder)
        print_table(["day-ahead market", "CPU s", "objective, $", "known optimum, $", "proven gap"], [
            solve_row("RTS-GMLC, 2020-07-17, 24 h", *day_ahead(folder, rts, start="2020-07-17", horizon_h=24),
                      OPTIMUM["rts-gmlc 2020-07-17"], allowed=0.001),
            solve_row("RTS-GMLC, 2020-07-18, 26 h", *day_ahead(folder, rts, start="2020-07-18"), None),
            solve_row("RTS-GMLC, 2020-04-03, 26 h: windy, `max_nodes: 100`", *day_ahead(folder, rts, start="2020-04-03", max_nodes=100), None),
            solve_row("pglib-uc, 2020-07-06, 48 h, `mip_gap: 0`",
                      *day_ahead(folder, pglib, horizon_h=48, start_costs="by_downtime", mip_gap=0, max_nodes=100000),
                      OPTIMUM["pglib-uc 2020-07-06"]),
        ])
        study = measure([PROGRAM, "run", ROOT / "jobs" / "wind-risk.yaml", "--out", folder / "study", "-n", 2])
        with (folder / "study" / "tables" / "summary.csv").open() as table:
            gap = max(float(row["settlement_gap"]) for row in csv.DictReader(table))
    print("`jobs/wind-risk.yaml` clears 12 day-ahead and 2,880 real-time markets, and solves 600 CVaR offers.\n")
    print_table(["ranks", "wall s", "CPU s", "peak MB", "largest gap"],
                [["2", f"{study.wall_s:.0f}", f"{study.cpu_s:.0f}", f"{study.peak_mb:.0f}", f"{gap:.4%}"]])


if __name__ == "__main__":
    main()
