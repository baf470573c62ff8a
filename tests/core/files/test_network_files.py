"""A planner's own files: what was assumed is said while it holds, and only then."""

import json

import numpy as np
import pytest

from ems_core import InputError, Project, load_scenario, run_study, save_project
from ems_desktop.cli import main
from ems_desktop.map.shading import _around

FILES = {
    "machines": "Asset,Latitude,Longitude\nM1,53.80,-1.50\nM2,53.82,-1.52\nM3,53.81,-1.56\n",
    "bases": "Depot,Latitude,Longitude\nLeeds,53.80,-1.55\n",
    "warehouses": "Warehouse,Latitude,Longitude,Stock\nW,53.8,-1.54,1\n",
}
GIVEN = {"demand.failures_per_hour": 0.05, "work.repair_time": 90, "response.target_minutes": 30}


@pytest.fixture
def load(tmp_path):
    def load(settings=None, **more):
        keys = {}
        for name, text in (FILES | more).items():
            (tmp_path / f"{name}.csv").write_text(text)
            keys[f"files.{name}"] = str(tmp_path / f"{name}.csv")
        return load_scenario(None, units=1, settings=keys | (settings or {}))

    return load


def assumed(notes):
    return [key for key in GIVEN if any(f"({key})" in note for note in notes)]


@pytest.mark.parametrize(
    ("study", "settings"),
    [
        ("parts", {"gap": False}),
        ("parts-sweep", {"loads": [1], "vary": "load"}),
        ("engineers-exact", {"step_minutes": 8}),
    ],
)
def test_results_name_an_assumed_rate_and_repair_time(load, study, settings):
    assert assumed(run_study(study, load(), **settings).notes) == list(GIVEN)


@pytest.mark.parametrize("key", GIVEN)
def test_a_value_given_later_is_no_longer_called_assumed(load, tmp_path, key):
    save_project(Project.of(load()), tmp_path / "p.emsplan")
    later = load_scenario(tmp_path / "p.emsplan", settings={key: GIVEN[key]})
    assert assumed(later.notes) == [other for other in GIVEN if other != key]


def test_eight_minutes_can_be_meant(load, tmp_path):
    def warned(scenario):
        return "still the default" in " ".join(run_study("check", scenario).data["warnings"])

    meant = load({"response.target_minutes": 8})
    save_project(Project.of(meant), tmp_path / "p.emsplan")
    assert warned(load()) and not warned(meant)
    assert not warned(load_scenario(tmp_path / "p.emsplan"))


def test_one_spare_part_setting_does_not_hide_the_other_placeholders(load):
    some = run_study("parts", load(GIVEN | {"parts.restock_days": 2}), gap=False)
    note = next(note for note in some.notes if note.startswith("Assumed"))
    assert "central delivery (8,000)" in note and "time to restock" not in note
    assert "placeholders" in some.summary
    own = run_study("parts", load(GIVEN | {"parts.central_cost": 900}), gap=False)
    assert "placeholders" not in own.summary


def test_the_finding_credits_the_choice_of_warehouse(load):
    """A late part costs far more than a central one, and moves are nearly free."""
    stores = "Warehouse,Latitude,Longitude,Stock\nW,53.8,-1.54,1\nFar,54.8,-1.54,1\n"
    costs = {"parts.late_cost": 50_000, "parts.move_cost": 1}
    result = run_study("parts", load(GIVEN | costs, warehouses=stores), gap=False)
    savings = {name: one["saving"] for name, one in result.data["policies"].items()}
    assert savings["ocpr"] > savings["oc"] > savings["ocpr"] / 2
    assert result.summary.startswith("By choosing where each part comes from")


def test_the_exact_study_leaves_out_a_machine_that_nobody_can_reach(load):
    times = "from,Leeds,M1,M2,M3\nLeeds,0,5,,6\nM1,5,0,,7\nM2,,,0,\nM3,6,7,,0\n"
    network = load(GIVEN, travel_times=times)
    assert run_study("engineers-exact", network, step_minutes=10).data["machines"] == ["M1", "M3"]
    with pytest.raises(InputError, match="no way from"):
        run_study("engineers-exact", network, only_machines=["M1", "M2"])


def test_a_slip_is_led_to_the_networks_own_key(load):
    with pytest.raises(InputError, match=r'mean "work\.repair_time"'):
        load({"work.repair_hours": 3})


def test_one_report_on_the_projects_of_several_commands(load, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_project(Project.of(load(GIVEN)), "n.emsplan")

    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    run("check n.emsplan -o a.emsplan")
    run("parts n.emsplan --no-gap -o b.emsplan")
    run("check n.emsplan --set work.repair_time=200 -o c.emsplan")
    listed = run("report a.emsplan b.emsplan -o all.emsplan c.emsplan")["results"]
    found = [(one["number"], one["study"], one["out_of_date"]) for one in listed]
    assert found == [(1, "check", False), (2, "parts", False), (3, "check", False)]
    assert run("report all.emsplan")["results"] == listed
    assert run("rerun a.emsplan b.emsplan c.emsplan --result 1 --as-now")["same"]
    assert run("rerun all.emsplan --result 3 --as-now")["same"]
    assert main(["report", "a.emsplan", "b.emsplan", "-o", "b.emsplan"]) == 2


def test_a_map_of_changes_has_no_class_beyond_a_hundred_points():
    changes = np.array([-0.95, -0.9, -0.3, 0.02])
    assert np.abs(_around(0, changes)).max() < 1
