"""Time, memory and size of the report as the sweep grows."""

import tempfile
from pathlib import Path

from harness import bench_program, measure, print_table


def main() -> None:
    print("## Figures and report\n")
    print("The default figures and `report.html` for a synthetic summary of 15 results over 5 parameters, in CPU seconds")
    print("with gnuplot's, against only reading the same rows. Memory includes writing the store.\n")
    rows = []
    for design, values in [("grid", 4), ("grid", 16), ("sample", 16)]:
        with tempfile.TemporaryDirectory() as folder:
            run = measure([bench_program("report"), folder, design, values])
            size_mb = (Path(folder) / "report.html").stat().st_size / 1e6
        points, read_s, report_s, figures, _ = map(float, run.output.split())
        rows.append([design, f"{points:,.0f}", f"{figures:.0f}", f"{read_s:.2f}", f"{report_s:.2f}",
                     f"{report_s / read_s:.1f}" if read_s > 0.1 else "", f"{run.peak_mb:.0f}", f"{size_mb:.2f}"])
    print_table(["sweep", "points", "figures", "reading, s", "report, s", "ratio", "peak MB", "report.html, MB"], rows)


if __name__ == "__main__":
    main()
