"""Time and memory of the Sobol analysis as the summary grows."""

import tempfile

from harness import bench_program, measure, print_table


def main() -> None:
    print("## Sensitivity analysis\n")
    print("Sobol indices with intervals, means and quantiles of 20 synthetic results over 8 parameters, in CPU seconds,")
    print("against only reading the same rows. Memory includes writing the store.\n")
    rows = []
    for base_rows, combinations in [(10_000, 1), (100_000, 1), (128, 800)]:
        with tempfile.TemporaryDirectory() as folder:
            run = measure([bench_program("sensitivity"), folder, base_rows, combinations])
        points, read_s, analysis_s, _ = map(float, run.output.split())
        rows.append([f"{points:,.0f}", f"{combinations}", f"{read_s:.2f}", f"{analysis_s:.2f}",
                     f"{analysis_s / read_s:.1f}", f"{run.peak_mb:.0f}"])
    print_table(["points", "grid combinations", "reading, s", "analysis, s", "ratio", "peak MB"], rows)


if __name__ == "__main__":
    main()
