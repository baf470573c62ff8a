"""A small case of every study: its scenario, and settings that need no time limit."""

import numpy as np
import pandas as pd

from ems_core import load_scenario
from ems_core.examples.networks import random_network
from ems_core.scenario import Hospital
from ems_core.studies.catalogue import STUDIES
from tests.core.history.rides.generated import gps_log, write
from tests.core.maintenance.learned import random_policy
from tests.regions import small_region

REGION = small_region(1, stations=4, zones=12, units=5, demand={"sizes": [0.9, 0.05, 0.05]})
VARIANT = REGION.changed(fleet=REGION.fleet[:4], settings=REGION.settings.changed(name="Fewer"))
_MACHINES = random_network(2, 2, 1, target_minutes=3, repair_rate=0.2)
NETWORK = _MACHINES.changed(
    hospitals=[Hospital(id=f"W{b.id}", x=b.x, y=b.y, parts=1) for b in _MACHINES.stations]
)
_SMALL = {"calls": 2000, "years": 1, "incidents": 2}
_OWN = {
    "table": {"method": "mexcrp"},
    "compare": {"plans": [{"scenario": VARIANT}, {"units": 6}, {"relocation": "dmexclp"}]},
    "sweep": {"demand_factors": [1], "smallest_fleet": 5, "largest_fleet": 6},
    "move-up": {"available": {"S0": 2, "S1": 2}, "incident": "Z1", "size": 1, "moves": 1},
    "locate": {"model": "mexclp"},
    "major-incidents": {"willingness_range": [0.01]},
    "engineers": {"dispatch": "closest", "waiting_order": "oldest"},
    "cards": {"largest_size": 3},
    "learn": {"rounds": 1, "candidates": 4, "trial_failures": 60},
    "advise": {"policy": random_policy(0), "machine": NETWORK.zones[0].id},
    "parts-sweep": {"vary": ["costs"]},
    "routes": {"zone": "Z2", "minutes": [4]},
}


def case(name, folder):
    """Files that it needs are written to `folder`."""
    study = STUDIES[name]
    settings = {k: v for k, v in _SMALL.items() if k in study.parameters.model_fields}
    settings |= _OWN.get(name, {})
    scenario = REGION if study.fits(REGION) else NETWORK
    if name in ("routes", "matrix"):
        scenario = _street(folder)
    elif name == "travel-model":
        write(folder / "gps.csv", gps_log(60)[0])
        settings["file"], scenario = str(folder / "gps.csv"), None
    elif study.positional:
        settings["file"] = str(call_records(folder))
    return scenario, settings


def call_records(folder):
    random, count = np.random.default_rng(0), 900
    steps = {"received": random.exponential(50, count).cumsum()}
    for step, minutes in (("dispatched", 1), ("en route", 1), ("on scene", 6), ("available", 25)):
        steps[step] = list(steps.values())[-1] + random.gamma(6, minutes / 6, count)
    start = pd.Timestamp("2024-01-01")
    times = {k: (start + pd.to_timedelta(v, "min")).round("s") for k, v in steps.items()}
    pd.DataFrame(times).assign(
        unit=random.choice([unit.id for unit in REGION.fleet], count),
        zone=random.choice([zone.id for zone in REGION.zones], count),
    ).to_csv(folder / "calls.csv", index=False)
    return folder / "calls.csv"


def _street(folder):
    texts = {
        "stations": "id,x,y\nS,0,0\n",
        "zones": "id,x,y\nZ0,-5000,-3000\nZ1,5000,3000\nZ2,2000,0\n",
        "roads": 'class,wkt\nlocal,"LINESTRING (-9000 0, 9000 0)"\n',
    }
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    return load_scenario(None, **{name: folder / f"{name}.csv" for name in texts}, units=1)
