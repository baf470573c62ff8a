"""Time and memory of `history` on a million generated call rows, one for each unit sent."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

ROWS = 1_000_000
_HEADINGS = (
    "Incident Number,Unit ID,Unit Type,Call Type,Priority,Received,Entered,Dispatched,En Route,"
    "On Scene,Left Scene,At Hospital,Available,Location"
)


def generate(path: Path) -> None:
    random, start = Random(1), datetime(2022, 1, 1)
    days = [f"{start + timedelta(days=day):%m/%d/%Y}" for day in range(800)]
    clocks = [f"{start + timedelta(seconds=second):%I:%M:%S %p}" for second in range(86_400)]
    with path.open("w") as file:
        print(_HEADINGS, file=file)
        for row in range(ROWS):
            call = row // 2
            second, times = 120 * call, []
            for longest in (1, 90, 60, 90, 600, 1500, 900, 2400):
                second += int(longest * random.random())
                times.append(f"{days[second // 86_400]} {clocks[second % 86_400]}")
            if row % 6 == 0:
                times[4:7] = "", "", ""
            place = f'"({37.7 + call % 997 / 1e4:.6f}, {-122.5 + call % 991 / 1e4:.6f})"'
            labels = f"{call},U{row % 90},{('ENGINE', 'MEDIC')[row % 2]},Medical,{1 + call % 3}"
            print(labels, *times, place, sep=",", file=file)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        generate(path := Path(folder) / "generated.csv")
        command = [sys.executable, "-m", "ems_desktop", "history", str(path), "--json", "-q"]
        began = time.perf_counter()
        answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        took, used = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
        print(
            f"{answer['rows']:,} rows, {path.stat().st_size / 1e6:.0f} MB: {took:.1f} s "
            f"({used.ru_utime + used.ru_stime:.1f} s of CPU), {used.ru_maxrss / 1e3:,.0f} MB peak"
        )


if __name__ == "__main__":
    main()
