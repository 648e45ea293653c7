"""The oligopoly model against its NumPy baseline, and the whole thesis job."""

import tempfile
import time
from typing import Any

import harness
import numpy as np
import numpy_models as models

LOAD_SCALES = [0.8, 0.9, 1.0, 1.1, 1.2]
CONFIG = harness.ROOT / "configs" / "ruibal-96"


def baseline_window(load_scale: float) -> tuple[float, list[float]]:
    """CPU seconds for the day's average price, and its three means and variances."""
    units: Any = np.genfromtxt(CONFIG / "units.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    columns = [np.repeat(units[name], units["count"]) * 1.0 for name in ("capacity_mw", "cost_per_mwh", "mttf_h", "mttr_h")]
    fleet = models.Fleet(columns[0], columns[1], columns[2], columns[3], 75, 4500)
    _, mean, sd = np.loadtxt(CONFIG / "load.csv", delimiter=",", skiprows=1).T * 0.375 * load_scale
    correlation = np.loadtxt(CONFIG / "correlation.csv", delimiter=",", skiprows=1)[:, 1:]
    start = time.process_time()
    prices = np.array(list(models.prices(fleet, 6, -200, 0.8).values()))
    means, variances = models.average_price(fleet, mean, correlation * np.outer(sd, sd), range(24), prices)
    return time.process_time() - start, [*means, *variances]


def print_windows(lines: list[list[str]]) -> float:
    """Gives the baseline's time at the system's own load."""
    print("## Oligopoly: a window's variance\n")
    print(
        "The mean and variance of the three average prices of hours 1 to 24 on the 96 units, by the Edgeworth expansion. "
        "Each evaluation has a new `load_scale`, so nothing is reused. Times are CPU time on one core.\n"
    )
    rows = []
    baseline_s = {}
    for _, seconds, scale, *values in lines:
        numpy_s, expected = baseline_window(float(scale))
        baseline_s[float(scale)] = numpy_s
        error = max(abs(float(value) / reference - 1) for value, reference in zip(values, expected, strict=True))
        ratio = numpy_s / float(seconds)
        rows.append([scale, f"{numpy_s * 1e3:.0f}", f"{float(seconds) * 1e3:.2f}", f"{ratio:.0f}×", f"{error:.5%}"])
    harness.print_table(["`load_scale`", "NumPy, ms", "meritsweep, ms", "ratio", "largest difference"], rows)
    return baseline_s[1.0]


def print_stages(seconds: dict[str, float], numpy_s: float) -> None:
    print("The same window by other means:\n")
    cases = {
        "exact": "`method: exact` (covariances from the expansion)",
        "exact_pairs": "`method: exact` with the exact two-hour distribution",
        "monte_carlo": "`method: monte_carlo` with 100,000 samples",
    }
    cases |= {name: f"`method: edgeworth` on {name[4:].replace('AVX3', 'AVX-512')}" for name in seconds if name.startswith("set:")}
    rows = [[text, f"{seconds[name] * 1e3:.3g}", f"{numpy_s / seconds[name]:,.0f}×"] for name, text in cases.items()]
    harness.print_table(["evaluation", "ms", "against NumPy's Edgeworth window"], rows)
    print(
        f"A point that changes only `firms` reuses the window and takes {seconds['firms'] * 1e6:.2g} µs; "
        f"one that changes only `beta`, {seconds['beta'] * 1e6:.2g} µs.\n"
    )


def print_thesis_job() -> None:
    print("## The thesis job\n")
    print("`jobs/thesis.yaml` into an empty folder, with its 16 figures and the report.\n")
    rows = []
    for ranks in ("1", "2"):
        with tempfile.TemporaryDirectory() as folder:
            job = harness.ROOT / "jobs" / "thesis.yaml"
            options = [] if ranks == "1" else ["-n", ranks]
            run = harness.measure([harness.PROGRAM, "run", job, "--out", f"{folder}/thesis", *options])
        rows.append([ranks, f"{run.wall_s:.1f}", f"{run.cpu_s:.1f}"])
    harness.print_table(["ranks", "wall clock, s", "CPU, s"], rows)


def main() -> None:
    print_thesis_job()
    output = harness.measure([harness.bench_program("oligopoly"), *LOAD_SCALES]).output
    lines = [line.split() for line in output.splitlines()]
    numpy_s = print_windows([line for line in lines if line[0] == "window"])
    print_stages({line[0]: float(line[1]) for line in lines}, numpy_s)


if __name__ == "__main__":
    main()
