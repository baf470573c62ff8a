"""The exact hypercube's time and memory, the live estimate's delay, and the models' errors."""

import os
import resource
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from ems_core import Progress, Project, Scenario, load_scenario, run_study
from ems_core.examples import generated_region
from ems_core.queueing import hypercube
from ems_core.queueing.build import system_of, todays_plan
from ems_core.studies.shared.live_estimate import estimate
from ems_desktop.common import edits
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.editor.panel import EditorPanel
from ems_desktop.map.view import MapView

EXAMPLES = ("ambulance-county", "fire-city")


def exact() -> None:
    scenario = generated_region(stations=20, zones=71, units=20)
    system, plan = system_of(scenario), todays_plan(scenario)
    hypercube.evaluate(system, plan * (np.arange(20) < 19) * (np.arange(20) > 4))  # compiles
    start = time.process_time()
    hypercube.evaluate(system, plan)
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"Hypercube, 20 units, 71 zones: {seconds:.1f} s of CPU, {peak / 1024:.0f} MB at peak")


def live(app: QApplication, name: str) -> None:
    """From an edit until its figures are shown, with the map and the checks at work too."""
    scenario = load_scenario(f"example:{name}")
    document, jobs = Document(Project.of(scenario)), Jobs()
    panel, view = EditorPanel(document, jobs), MapView(document, jobs)
    panel.show()
    view.show()
    station, unit = scenario.stations[2], scenario.fleet[-1]
    spots = iter([(zone.x, zone.y) for zone in scenario.zones[::7]])
    more = (*scenario.fleet, unit.changed(id="new"))
    steps = {
        "drag": lambda: panel.estimate.preview(station.id, *next(spots)),
        "drop": lambda: edits.move_station(document, station.id, *next(spots)),
        "add a unit": lambda: document.edit(scenario.changed(fleet=more), "Add unit"),
    }
    for what, step in steps.items():
        delays = []
        for _ in range(9):
            while jobs.running:
                app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            start = time.perf_counter()
            step()
            while panel.estimate.busy:
                app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            delays.append(1000 * (time.perf_counter() - start))
            assert panel.estimate.shown
        print(f"{name}, {what}: median {np.median(delays):.0f} ms, worst {max(delays):.0f} ms")
    jobs.shut_down()
    start = time.thread_time()
    estimate(edits.with_station_at(scenario, station.id, *next(spots)), Progress())
    print(f"{name}, the estimate alone: {1000 * (time.thread_time() - start):.0f} ms of CPU")


def errors(scenario: Scenario) -> None:
    print(scenario.name)
    answers = {"simulated": run_study("simulate", scenario, calls=500_000).data}
    for method in ("recommended", "larson", "erlang", "dm-s-cf", "dm-m-cf"):
        answers[method] = run_study("queue", scenario, method=method).data
    for method, data in answers.items():
        print(
            f"  {method:11} {data['late_share']:6.1%} late, "
            f"{data['mean_response_minutes']:.2f} min, {data['busy_fraction']:.1%} busy"
        )


def main() -> None:
    exact()
    app = QApplication([])
    for name in EXAMPLES:
        live(app, name)
    sources = [f"example:{name}" for name in EXAMPLES]
    if folder := os.environ.get("EMS_REAL_DATA"):
        sources += [str(Path(folder, city, f"{city}.toml")) for city in ("utrecht", "edmonton")]
    for source in sources:
        errors(load_scenario(source))


if __name__ == "__main__":
    main()
