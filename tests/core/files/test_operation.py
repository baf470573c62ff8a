import json
import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.files.compliance.read import read_tables
from ems_core.files.load import load_scenario
from ems_core.files.settings_file import flatten
from ems_core.scenario.week import hours_in
from ems_desktop.cli import main
from tests.core.files.samples import load, workbook
from tests.regions import small_region

PAGE = (Path(__file__).parents[3] / "docs" / "reference" / "operation.md").read_text("utf-8")
TOML, FLEET, CALLS, COMMANDS = re.findall(r"(?s)```\w+\n(.*?)```", PAGE)
FILES = {
    "county.toml": TOML,
    "fleet.csv": FLEET,
    "calls.csv": CALLS,
    "stations.csv": "id,x,y\nA,1000,1000\nB,9000,2000\nC,5000,6000\n",
    "zones.csv": "id,x,y,demand\nZ1,1500,1200,5\nZ2,8500,1500,3\nZ3,5000,9000,4\n",
    "hospitals.csv": "id,x,y\nH,5000,3000\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def command(line):
        assert main([*shlex.split(line.removeprefix("ems-desktop")), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return command


def test_the_manuals_example_runs(run):
    *_, replayed = map(run, COMMANDS.splitlines())
    assert replayed["calls"] == 3
    assert run("simulate county.toml --replay --call-list calls.csv")["calls"] == 3


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_tables_by_type_and_period_score_the_same_when_loaded_again(run, name):
    made = run(f"table county.toml --method mexcrp --by-period --calls 20000 -o {name}")
    scopes = {(t.unit_type, t.period) for t in read_tables(name, load_scenario("county.toml"))}
    assert scopes == {(kind, period) for kind in ("ALS", "BLS") for period in ("Day", "Night")}
    scored = run(f"simulate county.toml --calls 20000 --table {name}")
    for key in ("late_share", "mean_response_minutes", "moves_per_call"):
        assert scored[key] == made["simulated"][key] > 0


def test_every_setting_survives_set_and_a_project(run):
    scenario = load_scenario("county.toml")
    assert scenario.settings.demand.call_types[0].on_scene.shape == 4
    run("check county.toml -o p.emsplan")
    assert load_scenario("p.emsplan").fingerprint == scenario.fingerprint
    as_typed = {
        key: re.sub(r'"(\w+)":', r"\1 =", json.dumps(value))
        for key, value in flatten(tomllib.loads(TOML)).items()
    }
    as_typed = {k: v.strip('"') for k, v in as_typed.items()}
    assert load_scenario(None, settings=as_typed).fingerprint == scenario.fingerprint
    cleared = load_scenario("p.emsplan", settings={"demand.call_types": "", "demand.sizes": "9,1"})
    assert (cleared.settings.demand.call_types, cleared.settings.demand.sizes) == ((), (9, 1))
    with pytest.raises(InputError, match=r"\[\[periods\]\]"):
        load_scenario("p.emsplan", settings={"periods.name": "Day"})


def test_tables_by_period_as_a_planner_types_them(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("Period,Level,Posts\nnight,1,S0\n,2,S0; S1\nWeekday,1,S2\n")
    book = workbook(tmp_path / "t.xlsx", Night="S0\nS1", Weekday="S2")
    for file in (path, book):
        tables = read_tables(file, small_region())
        assert [(t.period, t.level(t.size)) for t in tables] == [
            ("Night", {"S0": 1, "S1": 1}),
            ("Weekday", {"S2": 1}),
        ]
    path.write_text("period,available_units,S0\nNigth,1,1\n")
    with pytest.raises(InputError, match=r'row 2, column A.*Did you mean "Night"'):
        read_tables(path, small_region())


def fleet(tmp_path, text, settings=None):
    return load(tmp_path, settings, units=None, fleet=text).fleet


@pytest.mark.parametrize(
    "text",
    [
        "unit,station,vehicle type,shift\n1,A,ALS,Mon-Fri 7-19\n2,B,BLS,24/7\n",
        "unit,station,level,hours,days\n1,A,ALS,0700-1900,M-F\n2,B,BLS,24h,\n",
        "unit,station,class,shift,start,end,days\n1,A,ALS,Day,7 AM,7 PM,weekdays\n2,B,BLS,B,,,\n",
        "unit,station,type,on,off,days\n1,A,ALS,645,1845,Mon-Fri\n2,B,BLS,700,700,\n",
        "unit,station,type,shift\n1,A,ALS,Mon-Thu 7-19\n1,A,ALS,Fri 7-19\n2,B,BLS,\n",
        "station,type,count,shift\nA,ALS,1,Mon-Fri 7am-7pm\nB,BLS,1,\n",
    ],
)
def test_types_and_shifts(tmp_path, text):
    day, always = fleet(tmp_path, text)
    assert (day.type, always.type) == ("ALS", "BLS")
    assert np.array_equal(hours_in(day.shift), hours_in("Mon-Fri 7-19"))
    assert hours_in(always.shift).all()


def test_columns_that_only_look_like_types_or_shifts(tmp_path):
    plain = fleet(tmp_path, "index,station,class,start,hours\n1,A,1,2019-05-01,4100\n2,B,1,,77\n")
    assert {(unit.type, unit.shift) for unit in plain} == {("", "")}
    for one, two in (("E1", "E2"), ("Ford Transit", "Sprinter")):
        text = f"id,station,type\n1,A,{one}\n2,B,{two}\n"
        with pytest.raises(InputError, match="would make 2 unit types"):
            fleet(tmp_path, text)
        assert fleet(tmp_path, text, {"columns.fleet.type": "type"})[0].type == one
    with pytest.raises(InputError, match='row 2, column "shift"'):
        fleet(tmp_path, "id,station,shift\n1,A,Day\n")
