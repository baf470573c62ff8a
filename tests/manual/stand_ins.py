"""Generated files in place of the planner's own, by the names that the manual gives them."""

import shutil
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio.raw
import shapely

from ems_core import Project, load_scenario, run_study, save_project
from tests.core.history.rides import generated

_CRS, _CORNER = "EPSG:28992", np.array([130_000, 450_000])
_STATIONS = {
    f"S{n + 1:02}": _CORNER + np.array([1500 + n % 3 * 3000, 1500 + n // 3 * 3000])
    for n in range(9)
}
_ZONES = {
    f"Z{n + 1}": _CORNER + np.array([750 + n % 6 * 1500, 750 + n // 6 * 1500]) for n in range(36)
}
_REGION = f"""\
crs = "{_CRS}"
[files]
stations = "stations.csv"
zones = "zones.csv"
fleet = "fleet.csv"
[demand]
calls_per_hour = 4
"""
_NETWORK = """\
service = "maintenance"
[files]
machines = "machines.csv"
bases = "bases.csv"
[fleet]
engineers = 4
"""


def provide(name):
    """Write the stand-in of that name in the current folder, if there is one."""
    if name in _MAKERS and not Path(name).exists():
        _MAKERS[name](Path(name))


def _table(columns):
    def make(path):
        frame = pd.DataFrame(columns)
        (frame.to_excel if path.suffix == ".xlsx" else frame.to_csv)(path, index=False)

    return make


def _places(places, **more):
    x, y = np.transpose(list(places.values()))
    return _table({"id": list(places), "x": x, "y": y, **more})


def _settings(text):
    def make(path):
        for name in text.split('"'):
            provide(name)
        path.write_text(text)

    return make


def _layer(places, half_width=0):
    def make(path):
        shapes = shapely.points(list(places.values()))
        shapes = shapely.buffer(shapes, half_width, cap_style="square") if half_width else shapes
        target = Path("layer", "tracts.shp") if path.suffix == ".zip" else path
        target.parent.mkdir(exist_ok=True)
        pyogrio.raw.write(
            target,
            shapely.to_wkb(shapes),
            [np.array(list(places), dtype=object)],
            ["name"],
            geometry_type=shapes[0].geom_type,
            crs=_CRS,
            driver="KML" if path.suffix == ".kml" else None,
        )
        if target != path:
            shutil.make_archive(path.stem, "zip", target.parent)

    return make


def _minutes(station, zone):
    return round(0.5 + float(np.hypot(*(_STATIONS[station] - _ZONES[zone]))) / 700, 2)


def _compliance(order):
    posts = [order[level % len(order)] for level in range(24)]
    rows = [{s: posts[:level].count(s) for s in order} for level in range(1, 25)]
    return _table([{"available_units": level, **row} for level, row in enumerate(rows, 1)])


def _calls(path):
    random, rows = np.random.default_rng(1), []
    for number, hours in enumerate(np.sort(random.uniform(0, 14 * 24, 600))):
        zone = str(random.choice(list(_ZONES)))
        station = min(_STATIONS, key=lambda station: _minutes(station, zone))
        steps = np.array([1, 1, _minutes(station, zone), 20]) * random.lognormal(0, 0.2, 4)
        received = datetime(2025, 5, 5) + timedelta(hours=hours)
        times = [received + timedelta(minutes=m) for m in (0, *steps.cumsum())]
        stages = ("Received", "Dispatched", "En route", "On scene", "Available")
        rows.append(
            {"Incident": number, "Unit": f"E{station}", "Station": station, "Zone": zone}
            | {"Unit Type": "ENGINE", "Priority": 1 + number % 2}
            | {
                stage: f"{time:%Y-%m-%d %H:%M:%S}"
                for stage, time in zip(stages, times, strict=True)
            }
        )
    _table(rows)(path)


def _project(path):
    """With a variant, and a table and a simulation as its kept results."""
    provide("region.toml")
    today = load_scenario("region.toml")
    variant = load_scenario("region.toml", units=17, settings={"name": "New station"})
    results = (run_study("table", today, method="mexcrp"), run_study("simulate", today))
    save_project(
        Project({"1": today, "2": variant}, "1", Project.of(today, *results).results), path
    )


def _roads(path):
    """A square grid of streets."""
    ends = [((0, at), (9000, at)) for at in range(0, 9001, 1000)]
    lines = np.array([*ends, *np.flip(ends, axis=2)]) + _CORNER
    _table({"wkt": shapely.to_wkt(shapely.linestrings(lines)), "class": "primary"})(path)


_IDS = list(_STATIONS)
_MAKERS = {
    "region.toml": _settings(_REGION),
    "county.toml": _settings(_REGION.replace("[demand]", 'roads = "roads.csv"\n[demand]')),
    "network.toml": _settings(_NETWORK),
    "county.emsplan": _project,
    "region.emsplan": _project,
    "stations.csv": _places(_STATIONS),
    "stations.xlsx": _places(_STATIONS),
    "bases.csv": _places(_STATIONS),
    "zones.csv": _places(_ZONES, demand=np.arange(36) % 5 + 1),
    "machines.csv": _places(dict(list(_ZONES.items())[::3])),
    "fleet.csv": _table({"unit": range(16), "station": (2 * _IDS)[:16], "type": "engine"}),
    "times.csv": _table([{"from": s} | {z: _minutes(s, z) for z in _ZONES} for s in _STATIONS]),
    "roads.csv": _roads,
    "stations.geojson": _layer(_STATIONS),
    "stations.kml": _layer(_STATIONS),
    "districts.geojson": _layer(_ZONES, 750),
    "tracts.zip": _layer(_ZONES, 750),
    "today.csv": _compliance(_IDS),
    "new.csv": _compliance(_IDS[4:] + _IDS[:4]),
    "calls.csv": _calls,
    "gps.csv": lambda path: generated.write(path, generated.gps_log(rides=60)[0]),
}
