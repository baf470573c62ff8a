"""CPU time to read 200 stations by 27,000 generated zones, and to save and open the project."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from _timing import timed

from ems_core.files.load import load_scenario
from ems_core.files.project.file import open_project, save_project
from ems_core.results.project import Project


def write_files(folder: Path, stations: int = 200, zones: int = 27_000) -> None:
    random = np.random.default_rng(0)
    starts, ends = (random.uniform(0, 80_000, (count, 2)) for count in (stations, zones))
    for name, points in (("stations", starts), ("zones", ends)):
        rows = (f"{name[0]}{n},{x:.0f},{y:.0f},{n % 9}\n" for n, (x, y) in enumerate(points))
        (folder / f"{name}.csv").write_text("id,x,y,calls\n" + "".join(rows))
    with (folder / "long.csv").open("w") as long, (folder / "wide.csv").open("w") as wide:
        long.write("from,to,minutes\n")
        wide.write("".join(f",z{n}" for n in range(zones)) + "\n")
        for row, start in enumerate(starts):
            times = [f"{m:.2f}" for m in (np.hypot(*(ends - start).T) / 800).tolist()]
            long.write("".join(f"s{row},z{n},{text}\n" for n, text in enumerate(times)))
            wide.write(f"s{row},{','.join(times)}\n")


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_files(folder)
        files = {"stations": folder / "stations.csv", "zones": folder / "zones.csv", "units": 1}
        timed("Stations and zones alone", load_scenario, None, **files)
        for layout in ("wide", "long"):
            files["travel_times"] = folder / f"{layout}.csv"
            scenario = timed(f"With 5.4 million times, {layout}", load_scenario, None, **files)
        timed("Save the project", save_project, Project.of(scenario), folder / "p.emsplan")
        timed("Open the project", open_project, folder / "p.emsplan")


if __name__ == "__main__":
    main()
