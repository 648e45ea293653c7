"""Times the markets on RTS-GMLC."""

import csv
import json
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from harness import DATA, PROGRAM, ROOT, Measured, measure, print_table, skip

with (ROOT / "tests" / "validation" / "two_settlement" / "optima.csv").open() as optima:
    OPTIMUM = {row["case"]: float(row["optimum"]) for row in csv.DictReader(optima)}


def write_csv(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def pglib_system(case: Path, folder: Path) -> Path:
    """A case of pglib-uc as a user's own system. Renewable output that must be taken comes off the load."""
    source = json.loads(case.read_text())
    units, curves, hours = [], [], []
    for name, unit in source["thermal_generators"].items():
        *cheaper, cold = unit["startup"]
        hot, warm = [*cheaper, {}, {}][:2]
        units.append([name, unit["power_output_minimum"] if unit["must_run"] else None,
                      unit["time_up_t0"] if unit["unit_on_t0"] else -unit["time_down_t0"],
                      unit["power_output_maximum"], unit["ramp_up_limit"], unit["ramp_startup_limit"],
                      unit["ramp_shutdown_limit"], unit["time_up_minimum"], unit["time_down_minimum"],
                      unit["power_output_t0"], cold["cost"], cold["lag"], hot.get("cost"), warm.get("cost"),
                      warm.get("lag")])
        curves += [[name, point["mw"], point["cost"]] for point in unit["piecewise_production"]]
    for t, load_mw in enumerate(source["demand"]):
        least_mw, most_mw = (sum(plant[key][t] for plant in source["renewable_generators"].values())
                             for key in ("power_output_minimum", "power_output_maximum"))
        hours.append([t + 1, load_mw - least_mw, max(most_mw - least_mw, 0), source["reserves"][t]])
    write_csv(folder / "units.csv", "name must_run_mw initial_h capacity_mw ramp_mw_per_h start_limit_mw stop_limit_mw "
              "min_up_h min_down_h initial_mw start_cost cold_after_h hot_start_cost warm_start_cost warm_after_h", units)
    write_csv(folder / "curves.csv", "unit output_mw cost_per_h", curves)
    write_csv(folder / "hours.csv", "hour load_mw wind_mw reserve_mw", hours)
    system = folder / "system.yaml"
    system.write_text(json.dumps({"units": {"file": "units.csv", "defaults": {"cost_per_mwh": 0, "forced_outage_rate": 0}},
                                  "load": {"series": "hours.csv"}, "renewables": {"wind": "hours.csv"},
                                  "network": {"cost_curves": "curves.csv", "reserve": "hours.csv"}}))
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


def print_pglib_days() -> None:
    cases = sorted((DATA / "pglib-uc" / "rts_gmlc").glob("*.json"))
    if not cases:
        print("SKIPPED: the days of pglib-uc need pglib-uc/rts_gmlc/ under MERITSWEEP_DATA\n")
        return
    print("The first 24 hours of each RTS-GMLC day in pglib-uc, with its reserves and start-up categories, at the default\n"
          "`mip_gap` and `max_nodes`.\n")
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for case in cases:
            run, row = day_ahead(folder, pglib_system(case, folder), horizon_h=24, start_costs="by_downtime")
            rows.append([case.stem, f"{run.cpu_s:.1f}", f"{float(row['objective']):,.2f}", f"{float(row['gap']):.4%}"])
    print_table(["day", "CPU s", "objective, $", "proven gap"], rows)


def main() -> None:
    if not (DATA / "rts-gmlc").exists():
        skip("two_settlement needs rts-gmlc/ under MERITSWEEP_DATA")
    print("## Day-ahead and real-time markets\n")
    print("Whole runs of `two_settlement`, with reading the data and auditing every schedule. RTS-GMLC has the fleet of\n"
          "Shen and Ilic.\n")
    rts = ROOT / "configs" / "rts-gmlc" / "wind-study.yaml"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        print_table(["day-ahead market", "CPU s", "objective, $", "known optimum, $", "proven gap"], [
            solve_row("RTS-GMLC, 2020-07-17, 24 h", *day_ahead(folder, rts, start="2020-07-17", horizon_h=24),
                      OPTIMUM["rts-gmlc 2020-07-17"], allowed=0.001),
            solve_row("RTS-GMLC, 2020-07-18, 26 h", *day_ahead(folder, rts, start="2020-07-18"), None),
            solve_row("RTS-GMLC, 2020-04-03, 26 h: windy", *day_ahead(folder, rts, start="2020-04-03"), None),
        ])
        print_pglib_days()
        study = measure([PROGRAM, "run", ROOT / "jobs" / "wind-risk.yaml", "--out", folder / "study", "-n", 2])
        with (folder / "study" / "tables" / "summary.csv").open() as table:
            gap = max(float(row["settlement_gap"]) for row in csv.DictReader(table))
    print("`jobs/wind-risk.yaml` clears 12 day-ahead and 2,880 real-time markets, and solves 600 CVaR offers.\n")
    print_table(["ranks", "wall s", "CPU s", "peak MB", "largest gap"],
                [["2", f"{study.wall_s:.0f}", f"{study.cpu_s:.0f}", f"{study.peak_mb:.0f}", f"{gap:.4%}"]])


if __name__ == "__main__":
    main()
