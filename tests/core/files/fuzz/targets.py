"""Every reader, with a valid input for it, used as a planner's request would use it."""

import re
import shutil
from functools import partial
from pathlib import Path

import numpy as np

from ems_core import Progress, load_scenario, read_tables, run_study
from ems_core.base.fields import known_keys
from ems_core.files.preview import guess_roles, preview
from ems_core.files.project.learned import read_learned
from ems_core.files.tables.spec import FileSpec, Reading
from ems_core.history.calibrate.holidays import holidays_in, holidays_of_file
from ems_core.history.rides.choices import RideChoices
from ems_core.history.rides.read import read_rides
from ems_core.scenario import Settings
from ems_core.scenario.learned import LearnedPolicy
from ems_core.simulation.policies.learner import fresh_learner
from ems_core.simulation.policies.operation import operation_of
from ems_core.studies.advise.situation import describe_to
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.shared.plans import learned_plan
from ems_desktop.cli import flags, parser, plans
from ems_desktop.editor.paste import Target, cells_of, pasted
from tests.core.files.fuzz import samples

ROLES = {
    "stations": "stations.csv stations.xlsx stations.ods stations.xls sites.geojson",
    "zones": "zones.csv outlines.csv zones.geojson zones.kml zones.kmz zones.gpkg zones.zip",
    "hospitals": "hospitals.csv",
    "fleet": "fleet.csv counts.csv",
    "travel_times": "wide.csv long.csv osrm.json ors.json valhalla.json",
    "call_list": "calls.csv epochs.csv calls.xlsx",
    "roads": "roads.osm roads.pbf roads.geojson roads.gpkg roads.zip lines.csv",
    "boundary": "zones.geojson",
}
NETWORK_ROLES = {
    "zones": "machines.csv",
    "stations": "bases.csv",
    "fleet": "engineers.csv",
    "hospitals": "warehouses.csv",
}
KEYS = [key for key in known_keys(Settings) if not re.search(r"(types|sizes|ions|periods)\.", key)]
KEYS += [*known_keys(Reading, "reading.zones."), "fleet.units", "files.zones", "columns.zones.x"]
YEARS = range(2024, 2027)


class Readers:
    """`files` maps "ROLE:FILE" to a function of a path; `texts` a name to (text, function)."""

    def __init__(self, folder):
        samples.write_all(folder)
        shutil.copy(Path(__file__).with_name("stations.xls"), folder)
        self.folder = folder
        self.town = load_scenario(folder / "town.toml")
        self.network = load_scenario(folder / "network.toml")
        self.files, self.texts = self._files(), self._texts()

    def _files(self):
        readers = {
            f"{role}:{name}": partial(self._table, role, "stations.csv", "zones.csv", {})
            for role, names in ROLES.items()
            for name in names.split()
        }
        for role, name in NETWORK_ROLES.items():
            network = {"service": "maintenance"}
            readers[f"{role}:{name}"] = partial(
                self._table, role, "bases.csv", "machines.csv", network
            )
        grid = {"reading.zones.cell_metres": 1000}
        for name in ("zones.geojson", "calls.csv"):
            readers[f"grid:{name}"] = partial(self._table, "zones", "stations.csv", name, grid)
        for name in ("grid", "posts", "levels", "ranks"):
            readers[f"table:{name}.csv"] = lambda path: read_tables(path, self.town)
        for name in ("records", "responses"):
            readers[f"history:{name}.csv"] = lambda path: run_study("history", self.town, file=path)
        for name in ("gps", "records"):
            readers[f"rides:{name}.csv"] = self._rides
        for name in ("holidays.csv", "holidays.ics"):
            readers[f"holidays:{name}"] = lambda path: holidays_of_file(path, YEARS)
        for name in ("town.toml", "network.toml"):
            readers[f"settings:{name}"] = load_scenario
        readers["policy:learned.json"] = lambda path: read_learned(path, "policy")
        readers["resume:learned.json"] = lambda path: read_learned(path, "tuning")
        return readers

    def _table(self, role, stations, zones, settings, path):
        if path.stat().st_size % 4 == 0:  # the wizard's first look, which never raises
            guess_roles([path], Progress())
            preview(FileSpec(path, role.replace("call_list", "calls")), Progress())
        files = {"stations": self.folder / stations, "zones": self.folder / zones, role: path}
        return load_scenario(None, **files, units=3, settings=settings)

    def _rides(self, path):
        rides = read_rides(RideChoices(file=path), self.town, Progress())
        assert np.isfinite([rides.minutes[rides.kept], rides.straight_km[rides.kept]]).all()

    def _texts(self):
        types = '[{{name = "A", share = 1, needs = "{}"}}]'
        texts = {
            "example": ("random-network:machines=6:bases=2:engineers=2:density=0.5", _example),
            "shift": ("Mon-Fri 7am-19:00; Sat, Sun", self._shift),
            "needs": (
                "2 any + ALS or BLS",
                lambda t: self._set("demand.call_types", types.format(t)),
            ),
            "holidays": ("12-25, 2025-01-01..2025-01-03", lambda text: holidays_in(text, YEARS)),
            "--available": ("S1=2,S2=1", self._available),
            "--crew": (
                "S1-1=moving to S2 in 8 from Z3,S3-1=repairing Z2",
                partial(self._now, "crew"),
            ),
            "--down": ("Z2=25,Z4=3 min", partial(self._now, "down")),
            "--plan": ("rp4,longest-move=10,units=4,travel.detour=1.2,name=A", self._plan),
        }
        for table, name in (("stations", "stations"), ("zones", "zones"), ("fleet", "fleet")):
            text = samples.TABLES[f"{name}.csv"].replace(",", "\t")
            texts[f"paste:{table}"] = text, partial(self._paste, table)
        return texts

    def _set(self, key, value):
        request = parser.parse(STUDIES["check"], ["town.toml", f"--set={key}={value}"])
        return load_scenario(self.folder / "town.toml", settings=request.settings)

    def set_any(self, text):
        return self._set(*text.split("=", 1))

    def _shift(self, text):
        return self.town.changed(fleet=[unit.changed(shift=text) for unit in self.town.fleet])

    def _available(self, text):
        study = STUDIES["move-up"]
        given = flags.read_parameters(study.parameters, {"available": [text]}, self.town)
        return study.run(self.town, given, Progress())

    def _now(self, flag, text):
        """As far as the situation, since deciding needs the simulator compiled."""
        given = {flag: [text], "machine": "Z1"}
        parameters = flags.read_parameters(STUDIES["advise"].parameters, given, self.network)
        policy = LearnedPolicy.parse(samples.POLICY)
        operation = operation_of(self.network, learned_plan(policy))
        now = fresh_learner(operation.network, operation.units).now
        describe_to(now, self.network, parameters)

    def _plan(self, text):
        request = parser.parse(STUDIES["compare"], [str(self.folder / "town.toml")])
        plans.named_files([text])
        return plans.PlanReader(request, self.town, Progress()).read(text)

    def _paste(self, table, text):
        return pasted(self.town, Target(table, range(3)), cells_of(text), Progress())[0]


def _example(text):
    return load_scenario(f"example:{text}")
