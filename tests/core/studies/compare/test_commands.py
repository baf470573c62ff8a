import json
from pathlib import Path

import pytest

from ems_core.files.project.file import open_project
from ems_desktop.cli import main
from tests.desktop.cli.test_commands import FILES

MORE = {
    "new.toml": FILES["town.toml"].replace("units = 3", "units = 4"),
    "our table, v2.csv": "available_units,A,B\n1,1,0\n2,1,1\n3,2,1\n",
    "today.csv": "available_units,A,B\n1,0,1\n2,1,1\n3,1,2\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in (FILES | MORE).items():
        (tmp_path / name).write_text(text)

    def run(line, *plans):
        words = [*line.split(), "--calls", "500", "--json", "-q"]
        status = main([*words, *(word for plan in plans for word in ("--plan", plan))])
        out, errors = capsys.readouterr()
        return json.loads(out) if status == 0 else (status, errors)

    return run


def test_every_way_to_give_a_plan(run):
    plans = {
        "rp4": "Live best coverage",
        "dispatch=dp3,rp4,name=Ours, new": "Ours, new",
        "table=today.csv,compliance=freed-only": "today.csv, freed units only",
        "our table, v2.csv": "our table, v2.csv",
        "scenario=new.toml": "new.toml",
        "units=5": "5 units",
        "demand.calls_per_hour=2": "demand.calls_per_hour=2",
    }
    data = run("compare town.toml -o all.emsplan -o all.xlsx -o all.html -o all.csv", *plans)
    names = [plan["name"].casefold() for plan in data["plans"]]
    assert names == [name.casefold() for name in ("Today's plan", *plans.values())]
    assert [plan["units"] for plan in data["plans"]] == [3, 3, 3, 3, 3, 4, 5, 3]
    alone = run("simulate town.toml --table today.csv --compliance freed-only")
    pair = run("compare town.toml", "today.csv,freed-only")
    assert pair["plans"][1]["mean_response_minutes"] == alone["mean_response_minutes"]
    assert len(open_project(Path("all.emsplan")).scenarios) == 3
    assert run("compare all.emsplan", "new.toml")["plans"][1]["units"] == 4
    again = run("compare all.emsplan", "scenario=demand.calls_per_hour=2")
    assert again["plans"][1]["fingerprint"] == data["plans"][-1]["fingerprint"]


def test_a_kept_table_comes_with_its_rule(run):
    made = run("table town.toml --method mcrp --compliance freed-only -o kept.emsplan")
    plan = run("compare kept.emsplan", "result=1")["plans"][1]
    assert plan["mean_response_minutes"] == made["simulated"]["mean_response_minutes"]


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ("dmexlp", 'Did you mean "dmexclp"'),
        ("rp4,rp5", "twice"),
        ("unit=4", 'Did you mean "units"'),
        ("units=many", "units"),
        ("gone.csv", "gone.csv"),
        ("scenario=Twon", 'Did you mean "Town"'),
        ("demand.call_per_hour=2", "calls_per_hour"),
        ("rp4,today.csv", "uses none"),
        ("result=1", "no kept result"),
        ("", "empty"),
    ],
)
def test_a_bad_plan_is_refused_in_words(run, plan, words):
    status, errors = run("compare town.toml", plan)
    assert status == 2 and words in errors


def test_a_plans_file_is_not_overwritten(run):
    assert "input files" in run("compare town.toml -o today.csv", "table=today.csv")[1]


def test_sweep(run):
    data = run("sweep town.toml --on-time 75% --demand-factors 1,1.5 -o s.xlsx -o s.html -o s.csv")
    assert [level["calls_per_hour"] for level in data["demand_levels"]] == [1, 1.5]
    assert data["on_time"] == 0.75 and data["units_needed"] >= 1
