"""ERCOT's 1,263 units in 2022, against one plain convolution of that fleet in NumPy."""

import csv
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import harness
import numpy as np
from points import Array, evaluate

DATA = harness.DATA / "ercot-2022"
MODELS = ["oligopoly", "adequacy", "pool", "production_cost"]
OUTAGE_RATE = 0.1
STEP_MW = 0.1
WEEK = "hours=2022-07-11..2022-07-17"
ONE_GAS_PRICE = "fuel_price.gas=6"
TENFOLD = ["load_scale=10", "wind_scale=10", "solar_scale=10"]


def rows_of(name: str) -> list[dict[str, str]]:
    with (DATA / name).open() as file:
        return list(csv.DictReader(file))


class Convolution:
    """The unit of time: every level of 0.1 MW, the smallest unit first, in buffers that are used again."""

    def __init__(self) -> None:
        thermal = {"Nuclear", "Coal", "Gas_CC", "Gas_SC", "Oil"}
        units = [row for row in rows_of("generators.csv") if row["status"] == "OP" and row["technology"] in thermal]
        self.sizes = sorted(round(float(unit["summer_mw"]) / STEP_MW) for unit in units)
        self.table = np.ones(sum(self.sizes) + 1)
        self.moved = np.ones_like(self.table)

    def run(self) -> float:
        start = time.process_time()
        self.table[:] = 0
        self.table[0] = 1
        end = 1
        for size in self.sizes:
            np.multiply(self.table[:end], 1 - OUTAGE_RATE, out=self.moved[:end])
            self.table[:end] *= OUTAGE_RATE
            self.table[size : size + end] += self.moved[:end]
            end += size
        return time.process_time() - start

    def seconds(self) -> float:
        return float(np.median([self.run() for _ in range(5)]))

    def lole_and_eens(self) -> Array:
        self.run()
        others = ["wind_mw", "solar_mw", "hydro_mw", "biomass_mw", "other_mw"]
        net_mw = np.array([float(row["load_mw"]) - sum(float(row[name]) for name in others) for row in rows_of("hourly.csv")])
        levels = np.ceil((net_mw - 1e-7) / STEP_MW).astype(int) - 1
        short = self.table.cumsum()
        unmet_mw = short.cumsum()[levels] * STEP_MW - short[levels] * ((levels + 1) * STEP_MW - net_mw)
        return np.array([short[levels].sum(), unmet_mw.sum()])


def system_with(folder: Path, name: str, defaults: str) -> Path:
    text = (harness.ROOT / "configs" / "ercot-2022" / "system.yaml").read_text()
    old = f"forced_outage_rate: {OUTAGE_RATE}"
    if old not in text:
        raise SystemExit(f"The system has no {old}.")
    (folder / name).write_text(text.replace(old, f"{old}{defaults}"))
    return folder / name


def timed_row(label: str, unit: Convolution, system: Path, count: int, models: Sequence[str], *settings: str) -> list[str]:
    unit_s = unit.seconds()
    runs = [evaluate(system, count, models, settings=settings, instructions=name) for name in ("AVX3", "AVX2")]
    cells = [f"{run.seconds / unit_s:.3g} ({run.seconds * 1e3:.3g} ms)" if run.values else "" for run in runs]
    return [label, f"{unit_s * 1e3:.0f}", *cells]


def print_points(unit: Convolution, plain: Path, repaired: Path) -> None:
    rows = [
        timed_row("the four models together, with repair times and daily gas", unit, repaired, 30, MODELS),
        *[timed_row(f"`{model}` alone", unit, repaired, 30, [model]) for model in MODELS],
        timed_row("`adequacy` without repair times", unit, plain, 500, ["adequacy"]),
        timed_row("the variance of a week's average price, with daily gas", unit, repaired, 10, ["oligopoly"], WEEK),
        timed_row("the same at one gas price", unit, repaired, 10, ["oligopoly"], WEEK, ONE_GAS_PRICE),
    ]
    harness.print_table(["headline results of", "the unit, ms", "units, AVX-512", "units, AVX2"], rows)


def print_errors(unit: Convolution, plain: Path) -> None:
    found = evaluate(plain, 1, ["adequacy", "production_cost"], ["production_price"]).values
    full = evaluate(plain, 1, ["production_cost"], ["production_price"], [f"capacity_step_mw={STEP_MW}"]).values
    lole, eens = np.abs(np.concatenate([found["lole_h"], found["eens_mwh"]]) / unit.lole_and_eens() - 1)
    hourly = np.abs(found["production_price.price"] / full["production_price.price"] - 1).max()
    mean = abs(found["production_mean_price"][0] / full["production_mean_price"][0] - 1)
    print(
        f"LOLE differs from NumPy's by {lole:.0e} of itself, and unserved energy by {eens:.0e}. Against "
        f"`capacity_step_mw: {STEP_MW}`, the mean price differs by {mean:.0e}, and the worst hour's by {hourly:.0e}.\n"
    )


def swept(system: Path, count: int, keys: str) -> tuple[float, float]:
    """The processor's seconds for a point, and the memory of the largest process."""
    with tempfile.TemporaryDirectory() as name:
        job = Path(name) / "job.yaml"
        axis = f"sweep: {{outage_scale: {{from: 0.8, to: 1.5, count: {count}}}}}"
        job.write_text(f"system: {system}\nmodels: [{', '.join(MODELS)}]\nfigures: []\n{axis}\n{keys}\n")
        run = harness.measure([harness.PROGRAM, "run", job, "--out", Path(name) / "out"])
    return run.cpu_s / count, run.peak_mb


def print_sweeps(unit: Convolution, repaired: Path, tenfold: Path) -> None:
    print(
        "Whole runs of the four models on one rank, over `outage_scale` from 0.8 to 1.5, with reading, storing and "
        "writing. The default tables have 45,000 rows a point. Memory is that of the largest process.\n"
    )
    scales = ", ".join(setting.replace("=", ": ") for setting in TENFOLD)
    cases = [
        ("`summary` alone", repaired, 100, "tables: [summary]"),
        ("the default tables", repaired, 30, ""),
        ("`summary`, with ten of every unit and ten times the load", tenfold, 15, f"tables: [summary]\nset: {{{scales}}}"),
    ]
    rows = []
    for label, system, count, keys in cases:
        unit_s = unit.seconds()
        seconds, peak_mb = swept(system, count, keys)
        rows.append([label, str(count), f"{seconds * 1e3:.0f}", f"{seconds / unit_s:.2g}", f"{peak_mb:.0f}"])
    harness.print_table(["tables", "points", "ms a point", "units", "MB"], rows)


def print_growth(repaired: Path, tenfold: Path) -> None:
    print("Ten of every unit, at ten times the load, wind and sun, against the real fleet:\n")
    rows = []
    works: list[tuple[str, list[str], list[str]]] = [(f"`{model}`", [model], []) for model in MODELS]
    works.append(("a week's variance", ["oligopoly"], [WEEK]))
    for label, models, settings in works:
        real = evaluate(repaired, 10, models, settings=settings)
        large = evaluate(tenfold, 4, models, settings=[*settings, *TENFOLD])
        rows.append([label, f"{large.seconds * 1e3:.3g}", f"{large.seconds / real.seconds:.1f}", f"{large.peak_mb:.0f}"])
    harness.print_table(["work", "ms", "times the real fleet's", "MB"], rows)

    print("The variance of a window from 1 June, with daily gas:\n")
    rows = []
    for days in (7, 14, 28, 56, 112):
        hours = f"{151 * 24}-{(151 + days) * 24 - 1}"
        run = evaluate(repaired, 2, ["oligopoly"], settings=[f"hours={hours}", f"windows={hours}"])
        rows.append([str(days), f"{run.seconds * 1e3:.0f}", f"{run.seconds * 1e3 / days:.1f}", f"{run.peak_mb:.0f}"])
    harness.print_table(["days", "ms", "ms a day", "MB"], rows)


def main() -> None:
    print("## A real fleet\n")
    if not DATA.exists():
        harness.skip("MERITSWEEP_DATA has no ercot-2022")
    print(
        "ERCOT's 1,263 thermal units over the 8,760 hours of 2022, with default settings and a repair time of 50 h. "
        "Every point has a new `outage_scale`, so nothing is left from the point before. Times are processor time on "
        "one core. The unit is one plain convolution of that fleet in NumPy, timed beside each row: all 772,000 "
        "levels of 0.1 MW, smallest unit first, in reused buffers. It gives one distribution, and no price.\n"
    )
    unit = Convolution()
    with tempfile.TemporaryDirectory() as name:
        plain = system_with(Path(name), "plain.yaml", "")
        repaired = system_with(Path(name), "repaired.yaml", ", mttr_h: 50")
        tenfold = system_with(Path(name), "tenfold.yaml", ", mttr_h: 50, count: 10")
        print_points(unit, plain, repaired)
        print_errors(unit, plain)
        print_sweeps(unit, repaired, tenfold)
        print_growth(repaired, tenfold)


if __name__ == "__main__":
    main()
