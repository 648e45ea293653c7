"""Times models at distinct outage scales, by the program built from points.cpp."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import harness
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass
class Points:
    seconds: float  # of the processor, for one point
    values: dict[str, Array]  # each headline and each TABLE.COLUMN, at an outage scale of 1
    peak_mb: float


def evaluate(
    system: Path,
    count: int,
    models: Sequence[str],
    tables: Sequence[str] = (),
    settings: Sequence[str] = (),
    instructions: str = "best",
) -> Points:
    """The time is NaN if the processor lacks the instructions."""
    words = [instructions, ",".join(models), ",".join(tables), *settings]
    measured = harness.measure([harness.bench_program("points"), system, count, *words])
    lines = [line.split() for line in measured.output.splitlines()]
    values = {line[0]: np.array(line[1:], dtype=float) for line in lines}
    seconds, peak_mb = (float(values[name][0]) if values else np.nan for name in ("seconds", "peak_mb"))
    return Points(seconds, values, peak_mb)
