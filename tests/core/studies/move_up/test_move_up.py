"""Cases solved by hand, on six stations along a road, through the command line."""

import json

import numpy as np
import pytest

from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.scenario import Scenario, Station, Unit, Zone
from ems_desktop.cli import main

IDS = "ABCDEF"
KM = (0, 4, 9, 15, 22, 30)
DEMAND = (30, 25, 20, 12, 8, 5)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, volunteers="", risks="111111"):
        files = {
            "s.csv": ["id,x,y,volunteer"]
            + [f"{s},{1000 * (x + 1)},500,{s in volunteers}" for s, x in zip(IDS, KM, strict=True)],
            "z.csv": ["id,x,y,calls,Risk weight"]
            + [
                f"z{s},{1000 * (x + 1)},500,{calls},{risk}"
                for s, x, calls, risk in zip(IDS, KM, DEMAND, risks, strict=True)
            ],
            "f.csv": ["unit,station"] + [f"E{s},{s}" for s in IDS],
        }
        for name, lines in files.items():
            (tmp_path / name).write_text("\n".join(lines))
        words = "move-up --stations s.csv --zones z.csv --fleet f.csv --json -q "
        words += "--set travel.speed_kmh=60 --set travel.detour=1 --set travel.no_siren_speed=0.5 "
        status = main((words + line).split())
        out, errors = capsys.readouterr()
        return json.loads(out) if status == 0 else (status, errors)

    return run


def pairs(answer):
    return [move["from"] + move["to"] for move in answer["moves"]]


def test_the_quietest_station_fills_the_busiest(run):
    answer = run("--incident zA --size 3")
    assert [unit["station"] for unit in answer["responders"]] == ["A", "B", "C"]
    assert answer["moves"] == [{"from": "F", "to": "A", "minutes": pytest.approx(60)}]
    assert answer["neighbourhood"] == 3
    assert answer["objective"] == pytest.approx(0.01 * (0.30 - 0.05) - 0.99)
    assert answer["before"]["covered_share"] == pytest.approx(0.45)
    assert answer["after"]["covered_share"] == pytest.approx(1)
    assert run("--available D=1,E=1,F=1 --method MCRP")["moves"] == answer["moves"]


def test_volunteers_stay_and_risk_counts(run):
    assert pairs(run("--incident zA", volunteers="F")) == ["EA"]
    assert pairs(run("--incident zA --move-volunteers", volunteers="F")) == ["FA"]
    assert pairs(run("--incident zA", risks="121119")) == ["EB"]
    assert pairs(run("--incident zA", risks=["high", "low"] * 3)) == ["FA"]
    assert "volunteer" in run("--incident zA", volunteers="DEF")["reason"]


def test_the_closest_spare_unit_goes(run):
    assert pairs(run("--available D=2,E=2,F=2")) == ["DA"]


def test_current_practice_takes_the_first_of_the_farthest_third(run):
    assert pairs(run("--incident zA --size 1 --method cp")) == ["DA"]
    assert pairs(run("--incident zA --size 3 --method cp")) == ["FA"]


@pytest.mark.parametrize("method", ["model", "kw", "cp", "none"])
@pytest.mark.parametrize("line", ["--incident zA --size 9", "--available A=0"])
def test_no_unit_left(run, line, method):
    answer = run(f"{line} --method {method}")
    assert answer["moves"] == [] and "No unit is left" in answer["summary"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--available Q=1", '"Q"'),
        ("--available A=-1", "0 or more"),
        ("--available A=1 --size 2", "zone of the incident"),
        ("--incident za", 'Did you mean "zA"'),
        ("--method best", "not a move-up method"),
        ("--willingness 2", "--willingness"),
        ("--unit-type ladder", '"ladder"'),
        ("--required-units A", "cannot be read"),
        ("--required-units Q=2", '"Q"'),
        ("--method kw --kw-first 2 --kw-second 1", "must be above"),
    ],
)
def test_bad_requests(run, line, words):
    status, errors = run(line)
    assert status == 2 and words in errors


def square_city(types=("",)):
    """Nine stations, each amid a square of 3 by 3 km."""
    sites = [(1500 + 3000 * i, 1500 + 3000 * j) for i in range(3) for j in range(3)]
    axis = range(100, 9000, 200)
    return Scenario(
        stations=[Station(id=f"S{n}", x=x, y=y) for n, (x, y) in enumerate(sites)],
        zones=[Zone(id=f"{x} {y}", x=x, y=y) for x in axis for y in axis],
        fleet=[
            Unit(id=f"{kind}{n}", station=f"S{n}", type=kind)
            for step, kind in enumerate(types)
            for n in range(0, 9, 1 + 3 * step)
        ],
    )


def test_the_fitted_constant_is_the_mean_distance_in_a_square():
    law = MoveUpPlanner(square_city()).square_root_law
    assert law.first == pytest.approx((np.sqrt(2) + np.arcsinh(1)) / 6, rel=0.02)
    assert law.second > law.first


def test_each_type_has_its_own_stations():
    city = square_city(["engine", "ladder"])
    engines = MoveUpPlanner(city)
    ladders = MoveUpPlanner(city, engines.settings.changed(unit_type="Ladders", neighbourhood=2))
    assert engines.at_home.sum() == 9 and set(ladders.service_areas) == {0, 4, 8}
    assert ladders.respond(0, 2) == [0, 4]
    assert [move[:2] for move in ladders.decide([0] * 8 + [1]).moves] == [(8, 4)]


@pytest.mark.parametrize("city", ["utrecht", "edmonton"])
def test_real_regions(real_data, city, capsys):
    line = ["move-up", str(real_data / city / f"{city}.toml"), "--size", "8", "--json", "-q"]
    assert main(line) == 0
    answer = json.loads(capsys.readouterr().out)
    assert len(answer["responders"]) == 8 and answer["after"]["uncovered_neighbourhoods"] == 0
    assert all(move["to"] not in answer["available"] for move in answer["moves"])
