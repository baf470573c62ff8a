"""Time and memory to read a generated call list: python benchmarks/call_list.py [ROWS]."""

import resource
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from ems_core.examples import load_example
from ems_core.files.load import load_scenario


def write(path: Path, rows: int) -> None:
    zones, random, now = (
        load_example("fire-city").zones,
        np.random.default_rng(0),
        datetime(2020, 1, 1),
    )
    with path.open("w") as file:
        file.write("incident number,received,x,y,priority,units,on scene,transported,response\n")
        for number in range(rows):
            now += timedelta(seconds=random.exponential(120))
            zone, (a, b, c) = zones[number * 7919 % len(zones)], random.random(3).tolist()
            file.write(
                f"F{number},{now:%m/%d/%Y %I:%M:%S %p},{(zone.x or 0) + 90 * a:.1f},"
                f"{(zone.y or 0) + 90 * b:.1f},{1 + number % 3},1,{60 * c:.1f},no,"
                f"{3 + number % 9}:{number % 60:02}\n"
            )


def main(rows: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "generated_calls.csv"
        write(path, rows)
        start = time.process_time()
        calls = load_scenario("example:fire-city", call_list=path).recorded
        seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in kB
    print(f"{len(calls or ()):,} calls in {seconds:.1f} s of CPU; peak memory {peak:,.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
