"""Generated inputs for any study, and a run that is cancelled at a given moment."""

import threading
import time
from datetime import datetime, timedelta
from random import Random

from ems_core import Cancelled, Progress, load_scenario, save_project
from ems_core.results.project import Project
from tests.core.history.rides import generated
from tests.core.maintenance.learned import random_policy


def inputs_for(study, scenario, folder, size):
    """The scenario and the settings that `study` cannot run without. `size` scales its files."""
    if study.name in ("routes", "matrix"):
        return _with_streets(scenario, folder, size), {}
    if study.name == "advise":
        return scenario, {"policy": random_policy(0), "machine": scenario.zones[0].id}
    if study.name == "travel-model":
        rides = generated.gps_log(6 * size)[0]
        return None, {"file": generated.write(folder / "rides.csv", rides)}
    if study.positional:
        return scenario, {study.positional: _records(scenario, folder / "calls.csv", 5 * size**2)}
    return scenario, {}


def _with_streets(scenario, folder, count):
    xs, ys = zip(*((zone.x, zone.y) for zone in scenario.zones), strict=True)
    xs, ys = ([min(v) + (max(v) - min(v)) * n / count for n in range(count + 1)] for v in (xs, ys))
    lines = [[(x, y) for x in xs] for y in ys] + [[(x, y) for y in ys] for x in xs]
    rows = (", ".join(f"{x} {y}" for x, y in line) for line in lines)
    text = "".join(f'local,"LINESTRING ({row})"\n' for row in rows)
    (folder / "roads.csv").write_text(f"class,wkt\n{text}")
    save_project(Project.of(scenario.changed(matrices=())), folder / "bare.emsplan")
    return load_scenario(folder / "bare.emsplan", roads=folder / "roads.csv")


def _records(scenario, path, count):
    random, rows = Random(1), ["received,dispatched,en route,on scene,available,unit,zone"]
    for call in range(count):
        moment, times = datetime(2020, 1, 1) + timedelta(minutes=60 * call), []
        for longest in (3000, 90, 90, 600, 2400):
            moment += timedelta(seconds=random.randint(10, longest))
            times.append(str(moment))
        unit, zone = random.choice(scenario.fleet), random.choice(scenario.zones)
        rows.append(",".join([*times, unit.id, zone.id]))
    path.write_text("\n".join(rows))
    return path


def cancel_after(seconds, study, scenario, settings):
    """The result or None, how long the run took, and the wait after Cancel if it came to that."""
    progress, pressed = Progress(), []

    def press():
        pressed.extend((time.perf_counter(), time.process_time()))
        progress.cancel()

    timer, began = threading.Timer(seconds, press), time.perf_counter()
    timer.start()
    try:
        # A copy, so that nothing is remembered from the run before.
        result = study.run(scenario and scenario.changed(), settings, progress)
    except Cancelled:
        assert progress.cancelled
        result = None
    finally:
        ended, cpu, since = time.perf_counter(), time.process_time(), tuple(pressed)
        timer.cancel()
        timer.join()
    return result, ended - began, (ended - since[0], cpu - since[1]) if since else None
