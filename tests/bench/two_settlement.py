"""Times the markets on RTS-GMLC."""

import csv
import json
import sys
import tempfile
from pathlib import Path

from harness import DATA, PROGRAM, ROOT, Measured, measure, print_table, skip

with (ROOT / "tests" / "validation" / "two_settlement" / "optima.csv").open() as optima:
    OPTIMUM = {row["case"]: float(row["optimum"]) for row in csv.DictReader(optima)}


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
            solve_row("RTS-GMLC, 2020-04-03, 26 h: windy, `max_nodes: 100`", *day_ahead(folder, rts, start="2020-04-03", max_nodes=100), None),
        ])
        study = measure([PROGRAM, "run", ROOT / "jobs" / "wind-risk.yaml", "--out", folder / "study", "-n", 2])
        with (folder / "study" / "tables" / "summary.csv").open() as table:
            gap = max(float(row["settlement_gap"]) for row in csv.DictReader(table))
    print("`jobs/wind-risk.yaml` clears 12 day-ahead and 2,880 real-time markets, and solves 600 CVaR offers.\n")
    print_table(["ranks", "wall s", "CPU s", "peak MB", "largest gap"],
                [["2", f"{study.wall_s:.0f}", f"{study.cpu_s:.0f}", f"{study.peak_mb:.0f}", f"{gap:.4%}"]])


if __name__ == "__main__":
    main()
