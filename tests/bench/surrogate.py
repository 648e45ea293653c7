"""The surrogate's training time and accuracy against SciPy, and its memory on a large sweep."""

import csv
import json
import math
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

from harness import PROGRAM, ROOT, Measured, measure, print_table

INPUTS = ["firms", "demand_slope", "load_scale", "cost_scale"]
OUTPUTS = ["cournot_mean", "cournot_variance"]
SHAPES = [(12, 5), (8, 13), (2, 9)]  # each layer's units, and its sources with the bias

Rows = list[list[float]]


def columns(text: str, names: list[str]) -> Rows:
    return [[float(row[name]) for name in names] for row in csv.DictReader(text.splitlines())]


def fit(folder: Path, inputs: list[str], *options: str) -> Measured:
    return measure([PROGRAM, "surrogate", "fit", folder, "--inputs", ",".join(inputs),
                    "--outputs", ",".join(OUTPUTS), "--out", folder / "network.txt", *options])


def errors(predicted: Rows, truth: Rows) -> list[str]:
    """Each output's RMS error over its standard deviation."""
    return [f"{math.dist(guess, true) / math.sqrt(len(true)) / statistics.pstdev(true):.3%}"
            for guess, true in zip(zip(*predicted), zip(*truth))]


def memory_row(folder: Path, points: int) -> list[str]:
    folder.mkdir()
    ranges = {"demand_slope": [-300, -100], "pdfcr": [0.6, 1], "beta": [0.5, 0.99], "firms": [3, 12]}
    sample = {"design": "random", "count": points, "parameters": {name: {"uniform": ends} for name, ends in ranges.items()}}
    (folder / "job.yaml").write_text(json.dumps({
        "system": str(ROOT / "configs" / "ruibal-96" / "system.yaml"), "models": ["oligopoly"],
        "sample": sample, "tables": ["summary"], "figures": []}))
    measure([PROGRAM, "run", folder / "job.yaml", "--out", folder / "out"])
    run = fit(folder / "out", list(ranges), "--epochs", "20")
    return [f"{points:,}", f"{run.cpu_s:.1f}", f"{run.peak_mb:.0f}"]


def scipy_fit(inputs: Rows, targets: Rows, new_inputs: Rows) -> tuple[float, Rows]:
    """CPU seconds of MINPACK's Levenberg-Marquardt with an exact Jacobian, and its predictions."""
    # Imported late, since a child's peak memory counts this script's.
    import numpy as np
    from scipy.optimize import least_squares

    x, y = np.array(inputs), np.array(targets)
    ends = np.cumsum([units * sources for units, sources in SHAPES])

    def matrices(weights: Any) -> list[Any]:
        return [part.reshape(shape) for part, shape in zip(np.split(weights, ends[:-1]), SHAPES)]

    def forward(weights: Any, points: Any) -> tuple[list[Any], Any]:
        values = 2 * (points - x.min(0)) / np.ptp(x, axis=0) - 1
        sources = []
        for matrix in matrices(weights):
            sources.append(np.column_stack([np.ones(len(values)), values]))
            sums = sources[-1] @ matrix.T
            values = np.tanh(sums)
        return sources, sums

    def residuals(weights: Any) -> Any:
        return (forward(weights, x)[1] - (y - y.mean(0)) / y.std(0)).ravel()

    def jacobian(weights: Any) -> Any:
        by_sum = np.tile(np.eye(len(OUTPUTS)), (len(x), 1, 1))
        blocks: list[Any] = []
        for matrix, sources in reversed(list(zip(matrices(weights), forward(weights, x)[0]))):
            blocks.insert(0, np.einsum("nou,ns->nous", by_sum, sources).reshape(y.size, -1))
            by_sum = (by_sum @ matrix[:, 1:]) * (1 - sources[:, None, 1:] ** 2)
        return np.hstack(blocks)

    first = np.random.default_rng(1).uniform(-0.5, 0.5, ends[-1])
    start = time.process_time()
    solution = least_squares(residuals, first, jacobian, method="lm", max_nfev=300)
    cpu_s = time.process_time() - start
    return cpu_s, (forward(solution.x, np.array(new_inputs))[1] * y.std(0) + y.mean(0)).tolist()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        memory = [memory_row(Path(scratch) / str(points), points) for points in (10_000, 1_000_000)]
        folder = Path(scratch) / "sweep"
        measure([PROGRAM, "run", ROOT / "jobs" / "surrogate.yaml", "--out", folder])
        ours = fit(folder, INPUTS, "--study", "training")
        new_points = folder / "new-points" / "summary.csv"
        predicted = measure([PROGRAM, "surrogate", "predict", folder / "network.txt", new_points]).output
        training, new = (folder / "training" / "summary.csv").read_text(), new_points.read_text()
    truth = columns(new, OUTPUTS)
    scipy_s, by_scipy = scipy_fit(columns(training, INPUTS)[:480], columns(training, OUTPUTS)[:480], columns(new, INPUTS))

    print("## Surrogate\n")
    print("`surrogate fit` with default settings on the 600 points of `jobs/surrogate.yaml`, against SciPy's")
    print("`least_squares` (MINPACK, exact Jacobian, 300 evaluations) on the same network and 480 training points.")
    print("Errors are RMS over the standard deviation, on 200 new points.\n")
    print_table(["trainer", "CPU s", "ratio", *OUTPUTS],
                [["meritsweep", f"{ours.cpu_s:.1f}", "1", *errors(columns(predicted, OUTPUTS), truth)],
                 ["SciPy", f"{scipy_s:.1f}", f"{scipy_s / ours.cpu_s:.1f}", *errors(by_scipy, truth)]])
    print("Twenty epochs on a random sample of four parameters:\n")
    print_table(["rows", "CPU s", "peak MB"], memory)


if __name__ == "__main__":
    main()
