"""Reading ten times the rows should take about ten times as long."""

import datetime
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import PROGRAM, measure, print_table

COLUMNS = [f"zone {number}" for number in range(1, 31)]
SIZES = [10_000, 100_000]


def records(rows: int) -> Iterator[tuple[datetime.datetime, list[str]]]:
    """Synthetic quarter hours."""
    numbers = [f"{1000 + 7.31 * step:.2f}" for step in range(1000)]
    for row in range(rows):
        first = row % (len(numbers) - len(COLUMNS))
        time = datetime.datetime(2020, 1, 1) + datetime.timedelta(minutes=15 * row)
        yield time, numbers[first : first + len(COLUMNS)]


def write_clean(path: Path, rows: int) -> None:
    with path.open("w") as file:
        file.write(",".join(["time_utc", *COLUMNS]) + "\n")
        file.writelines(f"{time:%Y-%m-%dT%H:%M}Z,{','.join(cells)}\n" for time, cells in records(rows))


def write_german(path: Path, rows: int) -> None:
    with path.open("w", encoding="utf-16", newline="\r\n") as file:
        file.write("Last je Zone\n\n" + ";".join(["Datum", "Anfang", *COLUMNS]) + "\n")
        for time, cells in records(rows):
            file.write(f"{time:%d.%m.%Y;%H:%M};{';'.join(cells).replace('.', ',')}\n")


def write_workbook(path: Path, rows: int) -> None:
    def text(value: str) -> str:
        return f'<c t="inlineStr"><is><t>{value}</t></is></c>'

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", '<workbook><sheets><sheet name="load" r:id="1"/></sheets></workbook>')
        link = '<Relationship Id="1" Type="/worksheet" Target="sheet.xml"/>'
        book.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{link}</Relationships>")
        with book.open("xl/sheet.xml", "w") as sheet:
            header = "".join(text(name) for name in ["time_utc", *COLUMNS])
            sheet.write(f"<worksheet><sheetData><row>{header}</row>".encode())
            for time, cells in records(rows):
                numbers = "</v></c><c><v>".join(cells)
                sheet.write(f"<row>{text(time.isoformat())}<c><v>{numbers}</v></c></row>".encode())
            sheet.write(b"</sheetData></worksheet>")


def result_row(label: str, write: Callable[[Path, int], None], path: Path) -> list[str]:
    command = [str(PROGRAM), "convert", str(path), "--time-zone", "UTC"]
    command += [word for name in COLUMNS for word in ("--column", name)]
    seconds = []
    for rows in [4, *SIZES]:
        write(path, rows)
        seconds.append(min(measure(command).cpu_s for _ in range(3)))
    start, small, large = seconds
    ratio = (large - start) / (small - start)
    return [label, f"{path.stat().st_size / 1e6:.0f} MB", f"{small:.2f} s", f"{large:.2f} s", f"{ratio:.1f}"]


def main() -> None:
    print("## Reading tables\n")
    print(
        "`meritsweep convert` turns 30 columns of synthetic quarter hours into hourly CSV. Times are the least "
        "processor time of three runs; the ratio leaves out the program's start, timed on four rows.\n"
    )
    forms = [
        ("clean CSV", write_clean),
        ("UTF-16, semicolons, decimal commas", write_german),
        (".xlsx", write_workbook),
    ]
    with tempfile.TemporaryDirectory() as folder:
        rows = [result_row(label, write, Path(folder) / "table") for label, write in forms]
    print_table(["file", "larger file", *(f"{size:,} rows" for size in SIZES), "ratio"], rows)


if __name__ == "__main__":
    main()
