"""Every study runs from its form, shows each tab, and is exported and saved."""

import pytest

from ems_core import Project, load_scenario, open_project, save_project
from ems_core.examples.networks import random_network
from ems_core.scenario import Hospital
from ems_core.studies.catalogue import STUDIES
from ems_desktop import export
from tests.clocks import stop_the_clock
from tests.core.maintenance.learned import hurry
from tests.core.studies.cancelling import inputs_for
from tests.desktop.window.keys import read_result
from tests.desktop.window.reading import emergency_words, texts_of_file
from tests.regions import small_region

REGION = small_region(1, stations=6, zones=40, units=8, demand={"sizes": [0.9, 0.05, 0.05]})
_MACHINES = random_network(3, 2, 1, target_minutes=3, repair_rate=0.2)
NETWORK = _MACHINES.changed(
    hospitals=[Hospital(id=f"W{b.id}", x=b.x, y=b.y, parts=1) for b in _MACHINES.stations]
)
QUICK = {"time_limit": 600, "calls": 2000, "years": 1, "incidents": 2}
OWN = {
    "table": {"time_limit": 1},  # a search takes its number of calls from the limit
    "locate": {"time_limit": 1},
    "learn": {"rounds": 1, "candidates": 4, "trial_failures": 60},
}
NEED_MORE = {"routes", "matrix", "advise"}  # roads, or a learned policy
PLAIN = [name for name, study in STUDIES.items() if not study.positional and name not in NEED_MORE]


def scenario_for(name):
    return REGION if STUDIES[name].fits(REGION) else NETWORK


def quick(name):
    fields = STUDIES[name].parameters.model_fields
    return {key: value for key, value in QUICK.items() if key in fields} | OWN.get(name, {})


@pytest.fixture(autouse=True)
def _no_time_runs_out(monkeypatch):
    stop_the_clock(monkeypatch)
    hurry(monkeypatch)


def run_and_look(planner, scenario, name, settings, folder):
    planner.window.show_project(Project.of(scenario), None)
    workspace = planner.window.workspace
    workspace.studies.choose(name)
    workspace.studies.form.set_value(STUDIES[name].parameters.parse(settings))
    workspace.studies.request_run()
    planner.wait()
    assert not planner.errors()
    view = workspace.results.view
    assert view.kept.result.study == name
    read_result(planner)
    for ending in ("xlsx", "html"):
        export(view.kept.result, folder / f"result.{ending}")
        assert (folder / f"result.{ending}").stat().st_size > 1000
    save_project(planner.window.workspace.document.project, folder / "plan.emsplan")
    assert (
        open_project(folder / "plan.emsplan").results[0].result.summary == view.kept.result.summary
    )
    return view


@pytest.mark.parametrize("name", PLAIN)
def test_from_the_form_to_a_saved_result(planner, tmp_path, name):
    run_and_look(planner, scenario_for(name), name, quick(name), tmp_path)
    if scenario_for(name) is NETWORK:
        assert not emergency_words(texts_of_file(tmp_path / "result.html"))


@pytest.mark.parametrize("name", ["routes", "matrix"])
def test_studies_of_roads(planner, tmp_path, name):
    scenario, settings = inputs_for(STUDIES[name], REGION, tmp_path, 4)
    run_and_look(planner, scenario, name, settings, tmp_path)


@pytest.mark.parametrize("name", ["calibrate", "back-test", "travel-model"])
def test_studies_of_san_franciscos_records(planner, tmp_path, real_data, name):
    city = real_data / "san_francisco"
    places = {"stations": city / "stations.geojson", "zones": city / "neighborhoods.geojson"}
    scenario = load_scenario(None, **places, units=44)
    where = ["Final Priority=3", "Unit Type=ENGINE"]
    settings = {STUDIES[name].positional: str(next(city.glob("calls*.csv"))), "where": where}
    view = run_and_look(planner, scenario, name, settings, tmp_path)
    if name != "back-test":
        planner.click(view.proposals.buttons[0])
        planner.wait()
        assert planner.window.workspace.document.scenario.settings.travel.median is not None
