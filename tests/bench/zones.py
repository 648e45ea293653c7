"""Adequacy across linked zones: against NumPy, on two ranks, on larger grids, and exactly."""

import csv
import json
import shutil
import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import cycle, islice, product
from pathlib import Path

from harness import DATA, PROGRAM, ROOT, measure, print_table

# isort: split
import numpy as np  # after the harness, which limits it to one thread
from points import Array, Points, evaluate

AREAS = DATA / "pras" / "three-areas"
PRAS_FILE = DATA / "pras" / "rts.pras"
ZONES = ["R1", "R2", "R3"]
ADDED_LOAD_MW = 300
LINK_SCALE = 0.1
ROUNDS = 7
STRESSED = {"added_load_mw": ADDED_LOAD_MW, "link_scale": LINK_SCALE}


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def read_series(name: str) -> dict[str, Array]:
    path = AREAS / f"{name}.csv"
    with path.open() as file:
        names = file.readline().strip().split(",")
        return dict(zip(names[1:], np.loadtxt(file, delimiter=",").T[1:]))


def write_rows(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def write_series(path: Path, columns: dict[str, Array]) -> None:
    write_rows(path, ["hour", *columns], ([hour, *row] for hour, row in enumerate(zip(*columns.values()), 1)))


def net_load_mw() -> dict[str, Array]:
    load, wind, solar = map(read_series, ["load", "wind", "solar"])
    return {zone: load[zone] + ADDED_LOAD_MW - wind[zone] - solar[zone] for zone in ZONES}


def linked_shortfall(margin: Array, limit: Array) -> Array:
    """The least total unserved load: the worst, over sets of zones, of their deficit less what can reach them.

    `margin` is rows by zones, available capacity less load. `limit[i, j]` is the most that can flow from i to j.
    """
    worst = np.zeros(len(margin))
    for members in product([False, True], repeat=margin.shape[1]):
        inside = np.array(members)
        imports = (limit * np.outer(~inside, inside)).sum()
        worst = np.maximum(worst, -margin[:, inside].sum(axis=1) - imports)
    return worst


def numpy_years(years: int) -> tuple[float, Array]:
    """The CPU seconds, without reading, and each year's hours short."""
    units = read_rows(AREAS / "units.csv")
    availability = read_series("availability")
    load = np.column_stack(list(net_load_mw().values()))
    always = np.ones(len(load))
    capacity = np.column_stack([float(unit["capacity_mw"]) * availability.get(unit["name"], always) for unit in units])
    rate = np.array([float(unit["mttr_h"]) / (float(unit["mttf_h"]) + float(unit["mttr_h"])) for unit in units])
    in_zone = np.array([[unit["zone"] == zone for zone in ZONES] for unit in units], dtype=float)
    limit = np.zeros((len(ZONES), len(ZONES)))
    for link in read_rows(AREAS / "links.csv"):
        limit[ZONES.index(link["from"]), ZONES.index(link["to"])] += LINK_SCALE * float(link["capacity_mw"])

    random = np.random.default_rng(1)
    hours = np.zeros(years)
    start = time.process_time()
    for year in range(years):
        margin = (capacity * (random.random(capacity.shape) >= rate)) @ in_zone - load
        hours[year] = (linked_shortfall(margin, limit) > 1e-7).sum()
    return time.process_time() - start, hours


def with_stores(folder: Path) -> Path:
    """The three areas with the battery and the solar store of PRAS's file."""

    def hourly(group: str, name: str) -> Array:
        measure(["h5dump", "-y", "-m", "%.17g", "-d", f"/{group}/{name}", "-o", folder / "values", PRAS_FILE])
        return np.array((folder / "values").read_text().split(","), dtype=float)

    rows = []
    for group, zone in [("storages", "R3"), ("generatorstorages", "R2")]:
        names = ["dischargecapacity", "chargecapacity", "energycapacity", "failureprobability", "repairprobability"]
        *sizes, failure, repair = (hourly(group, name)[0] for name in names)
        rows.append([group, zone, *sizes, failure / (failure + repair), 1 / repair])
    header = ["name", "zone", "turbine_mw", "pump_mw", "energy_mwh", "forced_outage_rate", "mttr_h"]
    write_rows(folder / "storage.csv", header, rows)
    write_series(folder / "inflow.csv", {"generatorstorages": hourly("generatorstorages", "inflow")})
    for table in AREAS.glob("*.csv"):
        (folder / table.name).symlink_to(table.resolve())
    system = folder / "system.yaml"
    system.write_text((AREAS / "system.yaml").read_text() + "\nstorage: storage.csv\ninflow: inflow.csv\n")
    return system


def synthetic_grid(folder: Path, zones: int, units_each: int = 100) -> Path:
    """Each zone repeats an area's units, and has its net load in proportion, a day later for each further copy."""
    folder.mkdir()
    all_units = read_rows(AREAS / "units.csv")
    net_mw = net_load_mw()
    units: list[list[str]] = []
    load = {}
    for number in range(zones):
        area = ZONES[number % len(ZONES)]
        own = [unit for unit in all_units if unit["zone"] == area]
        repeated = list(islice(cycle(own), units_each))
        # A column of availability.csv that names a technology serves every copy of its unit.
        units += [
            [f"{number}-{i}", unit["name"], f"Z{number}", unit["capacity_mw"], "0", unit["mttf_h"], unit["mttr_h"]]
            for i, unit in enumerate(repeated)
        ]
        repeated_mw, own_mw = (sum(float(unit["capacity_mw"]) for unit in some) for some in (repeated, own))
        load[f"Z{number}"] = np.roll(net_mw[area].clip(0), 24 * (number // len(ZONES))) * repeated_mw / own_mw
    pairs = {(min(z, (z + step) % zones), max(z, (z + step) % zones)) for z in range(zones) for step in (1, 3)}
    links = [[f"Z{a}", f"Z{b}", 100] for pair in sorted(pairs) for a, b in (pair, pair[::-1]) if a != b]
    header = ["name", "technology", "zone", "capacity_mw", "cost_per_mwh", "mttf_h", "mttr_h"]
    write_rows(folder / "units.csv", header, units)
    write_rows(folder / "links.csv", ["from", "to", "capacity_mw"], links)
    write_series(folder / "load.csv", load)
    system = folder / "system.yaml"
    system.write_text(
        f"name: Synthetic grid\nunits: units.csv\navailability: {json.dumps(str(AREAS / 'availability.csv'))}\n"
        f"load: {{series: {{file: load.csv, column: {json.dumps(list(load))}}}}}\nlinks: links.csv\n"
    )
    return system


def simulate(system: Path, years: int, settings: Sequence[str] = ()) -> Points:
    words = ["transmission=links", "method=monte_carlo", f"samples={years}", *settings]
    return evaluate(system, 1, ["adequacy"], ["adequacy_zones"], words)


def quickest(runs: Iterable[Points]) -> Points:
    return min(runs, key=lambda run: run.seconds)


def lole(found: Points) -> str:
    return f"{found.values['lole_h'][0]:.2f} ± {found.values['adequacy_lole_h_se'][0]:.2f}"


def against_numpy(folder: Path) -> None:
    print(
        f"PRAS's three areas of RTS-GMLC (8,784 hours), with {ADDED_LOAD_MW} MW added to each zone and the ties at a "
        "tenth, in years per CPU second on one core. The baseline draws every unit in every hour independently, takes the "
        "worst set of zones for the shortfall, and finds only the system's LOLE. meritsweep follows failures and repairs, and "
        "gives the figures of zones, links and events too. PRAS 0.8.1, timed once beside such a baseline, had half its speed. "
        f"Each time is the best of {ROUNDS}, taken in turns.\n"
    )
    stressed = [f"{key}={value}" for key, value in STRESSED.items()]
    cases = [("meritsweep", AREAS / "system.yaml", stressed)]
    if PRAS_FILE.exists() and shutil.which("h5dump"):
        system = with_stores(folder)
        # PRAS limits the storing of inflow by the charging capacity, which is 0 in its file.
        as_in_pras = [*stressed, "storage_energy_scale.generatorstorages=0"]
        cases.append(("with the battery, and a solar store that holds nothing, as in PRAS", system, as_in_pras))
        cases.append(("with the battery, and the solar store's 1,200 MWh", system, stressed))
    else:
        print("SKIPPED: the stores need pras/rts.pras under MERITSWEEP_DATA, and h5dump\n")
    years = 20_000
    rounds = [(numpy_years(200), [simulate(system, years, own) for _, system, own in cases]) for _ in range(ROUNDS)]
    seconds, hours = min((by_numpy for by_numpy, _ in rounds), key=lambda timed: timed[0])
    baseline = len(hours) / seconds
    error = hours.std(ddof=1) / np.sqrt(len(hours))
    rows = [["NumPy", f"{len(hours):,}", f"{baseline:,.0f}", "1", f"{hours.mean():.2f} ± {error:.2f}"]]
    for number, (name, _, _) in enumerate(cases):
        found = quickest(ours[number] for _, ours in rounds)
        rate = years / found.seconds
        rows.append([name, f"{years:,}", f"{rate:,.0f}", f"{rate / baseline:.0f}", lole(found)])
    print_table(["simulation", "years", "years a second", "times NumPy", "LOLE, h"], rows)


def two_ranks(folder: Path) -> None:
    print(
        "That one point without stores, as the wall time of the whole command, MPI's start included: the mean of four runs of "
        "each, taken in turns. All must write the same tables, byte for byte. Two busy cores slow each other, so the machine's "
        "own speed-up stands beside it: that of two separate one-rank runs at once, with half the years each. The last column "
        "is the share of the two ranks' time that goes into the evaluation.\n"
    )
    years = 1_000_000
    settings: dict[str, str | float] = {"transmission": "links", "method": "monte_carlo", **STRESSED}
    job = folder / "job.yaml"
    job.write_text(
        json.dumps({"system": str(AREAS / "system.yaml"), "models": ["adequacy"], "set": settings, "figures": []})
    )

    def run(ranks: int, samples: int) -> tuple[float, Path]:
        out = Path(tempfile.mkdtemp(dir=folder))
        return measure([PROGRAM, "run", job, "--out", out, "-n", ranks, "--set", f"samples={samples}"]).wall_s, out

    rounds = []
    written = set()
    for _ in range(4):
        (one_s, one_out), (two_s, two_out) = run(1, years), run(2, years)
        with ThreadPoolExecutor() as pool:
            apart_s = max(seconds for seconds, _ in pool.map(run, (1, 1), (years // 2, years // 2)))
        with closing(sqlite3.connect(two_out / "results.db")) as store:
            rounds.append([one_s, two_s, apart_s, store.execute("SELECT seconds FROM evaluations").fetchone()[0]])
        for out in (one_out, two_out):
            written.add(tuple(table.read_bytes() for table in sorted(out.rglob("*.csv"))))
    if len(written) != 1 or () in written:
        sys.exit("one rank and two did not write the same tables")
    one, two, apart, working = np.mean(rounds, axis=0)
    ratios = [f"{one / two:.2f}", f"{one / apart:.2f}", f"{working / (2 * two):.0%}"]
    print_table(
        ["years", "one rank", "two ranks", "speed-up", "the machine's", "two ranks at work"],
        [[f"{years:,}", f"{one:.1f} s", f"{two:.1f} s", *ratios]],
    )


def larger_grids(folder: Path) -> None:
    print(
        "Synthetic grids, in which each zone has 100 units of one of those areas and its net load in proportion. Links of "
        "100 MW join each zone to the next and to the third after it, round a ring. CPU time includes preparing the point, and "
        "memory includes reading the system. An hour in which a zone is short takes the most work. "
        f"Each time is the best of {ROUNDS}, taken in turns.\n"
    )
    # Equal work, so that no size is likelier to fall wholly within a quiet spell of the machine.
    zone_years = 45_000
    systems = {zones: synthetic_grid(folder / f"grid-{zones}", zones) for zones in (3, 9, 15, 30, 60)}
    rounds = [{zones: simulate(system, zone_years // zones) for zones, system in systems.items()} for _ in range(ROUNDS)]
    rows = []
    for zones in systems:
        found = quickest(runs[zones] for runs in rounds)
        years = zone_years // zones
        per_zone = found.seconds / zone_years
        figures = [f"{years / found.seconds:,.0f}", f"{per_zone * 1e6:.0f} µs", f"{found.peak_mb:.0f} MB"]
        zone_lole = f"{found.values['adequacy_zones.lole_h'].mean():.1f}"
        rows.append([str(zones), f"{100 * zones:,}", *figures, lole(found), zone_lole])
    print_table(
        ["zones", "units", "years a second", "a zone's year", "peak memory", "LOLE, h", "a zone's mean LOLE, h"], rows
    )


def exact() -> None:
    print("CPU time of one `exact` evaluation of two RTS-79 areas (64 units, 8,736 hours), with nothing reused.\n")
    system = ROOT / "configs" / "ieee-rts-79" / "two-areas.yaml"
    rows = []
    for name, scale in [("100 MW", 1), ("600 MW", 6), ("no limit", 10_000)]:
        found = evaluate(system, 20, ["adequacy"], settings=["transmission=links", f"link_scale={scale}"])
        rows.append([name, f"{found.seconds * 1e3:.1f} ms", f"{found.values['lole_h'][0]:.6f}"])
    print_table(["tie", "time", "LOLE of either area, h"], rows)


if __name__ == "__main__":
    print("## Adequacy across zones\n")
    if AREAS.exists():
        with tempfile.TemporaryDirectory() as scratch:
            against_numpy(Path(scratch))
            two_ranks(Path(scratch))
            larger_grids(Path(scratch))
    else:
        print("SKIPPED: the simulations need pras/three-areas under MERITSWEEP_DATA\n")
    exact()
