"""A service network's files, keys and flags."""

import json
import re

import pytest

from ems_core import InputError, Progress, load_scenario
from ems_core.checks import find_problems
from ems_core.files.compliance.read import read_tables
from ems_core.files.preview import guess_roles, preview
from ems_core.files.tables.spec import FileSpec
from ems_desktop.cli import main

FILES = {
    "machines.csv": "Customer,Serial,x,y,Failures per year\n"
    "Acme,S1,0,0,12\nAcme,S2,9000,0,6\nBolt,S3,0,8000,18\n",
    "Station list.csv": "Region,Depot,x,y\nN,Station Road,100,100\nN,Quay,8000,500\n",
    "engineers.csv": "Technician,Depot\nAda,Station Road\nBo,Quay\n",
    "warehouses.csv": "Warehouse,x,y,Stock\nW1,4000,4000,3\n",
    "net.toml": '[files]\nmachines = "machines.csv"\nbases = "Station list.csv"\n'
    'engineers = "engineers.csv"\nwarehouses = "warehouses.csv"\n[work]\nrepair_time = 90\n',
}


def write_files(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_files(tmp_path)


def test_files_in_the_planners_words(folder):
    network = load_scenario("net.toml")
    assert network.is_maintenance
    assert [(z.id, z.demand) for z in network.zones] == [("S1", 12), ("S2", 6), ("S3", 18)]
    assert [(u.id, u.station) for u in network.fleet] == [("Ada", "Station Road"), ("Bo", "Quay")]
    assert (network.hospitals[0].id, network.hospitals[0].parts) == ("W1", 3)
    assert network.settings.demand.calls_per_hour == pytest.approx(36 / 8766)
    assert network.settings.work.on_scene.mean_minutes == 90
    notes = " ".join(network.notes)
    assert 'failure rate from "Failures per year"' in notes
    assert "Station list.csv: read" in notes


@pytest.mark.parametrize(
    ("heading", "per_hour"),
    [
        ("MTBF", 1 / 10 + 1 / 40),
        ("MTBF (days)", (1 / 10 + 1 / 40) / 24),
        ("mtbf_hrs", 1 / 10 + 1 / 40),
        ("MTBFDays", (1 / 10 + 1 / 40) / 24),
        ("Mean time between failures [weeks]", (1 / 10 + 1 / 40) / 168),
        ("Failures/yr", 50 / 8766),
        ("FailuresPerMonth", 50 / 730.5),
        ("Failure rate (per day)", 50 / 24),
        ("Annual failures", 50 / 8766),
    ],
)
def test_one_column_gives_shares_and_the_rate(folder, heading, per_hour):
    (folder / "machines.csv").write_text(f"Asset,x,y,{heading}\nA,0,0,10\nB,9000,0,40\n")
    network = load_scenario("net.toml")
    assert network.settings.demand.calls_per_hour == pytest.approx(per_hour)
    assert network.demand_shares[0] == pytest.approx(0.8 if heading[0] in "Mm" else 0.2)


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        ("Target", 240, 240),
        ("SLA (hours)", 4, 240),
        ("Response time (h)", 4, 240),
        ("SLA", 4, None),
    ],
)
def test_a_machines_target_may_be_hours(folder, heading, cell, minutes):
    (folder / "machines.csv").write_text(f"Asset,x,y,MTBF,{heading}\nA,9000,500,90,{cell}\n")
    assert load_scenario("net.toml").zones[0].target_minutes == minutes


def test_skills_and_recorded_repairs_are_read(folder):
    (folder / "engineers.csv").write_text("Technician,Depot,Skill\nAda,Quay,Electrical\n")
    (folder / "orders.csv").write_text(
        "Reported,Machine,Repair time (h),Failure type\n"
        "2025-03-14 08:10,S1,1.5,Jam\n2025-03-15 13:45,S3,2,Leak\n"
    )
    network = load_scenario("net.toml", call_list="orders.csv")
    assert network.fleet[0].type == "Electrical"
    assert network.recorded.on_scene.tolist() == [90, 120]
    assert network.recorded.kind_names == ("Jam", "Leak")


def test_keys_and_columns_in_the_planners_words(folder):
    settings = {
        "demand.failures_per_hour": "0.5",
        "work.repair_time.mean": "45",
        "columns.machines.name": "Customer",
        "columns.engineers.base": "Depot",
        "fleet.engineers": "3",
    }
    network = load_scenario("net.toml", settings=settings)
    assert network.settings.demand.calls_per_hour == 0.5
    assert network.settings.work.on_scene.mean_minutes == 45
    assert (network.zones[2].name, len(network.fleet)) == ("Bolt", 3)
    with pytest.raises(InputError, match="mean the same"):
        load_scenario("net.toml", settings=settings | {"demand.calls_per_hour": 1})


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("machines.csv", "id,x,y,MTBF\nA,0,0,0\n", "no time between failures"),
        ("engineers.csv", "Engineer,Base\nAda,Unit 9\n", '"Unit 9" is not one of the bases'),
    ],
)
def test_errors_in_the_planners_words(folder, name, text, message):
    (folder / name).write_text(text)
    with pytest.raises(InputError, match=message):
        load_scenario("net.toml")


@pytest.mark.parametrize(("engineers", "count"), [("engineers.csv", 2), ("4", 4)])
def test_flags(folder, capsys, engineers, count):
    flags = ["--machines", "machines.csv", "--bases", "Station list.csv", "--engineers", engineers]
    assert main(["check", *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["units"] == count  # the keys stay
    assert main(["check", *flags]) == 0
    assert f"2 bases, 3 machines, {count} engineers" in capsys.readouterr().out
    assert main(["check", *flags, "--zones", "machines.csv"]) == 2


def test_files_are_told_apart(folder):
    found = guess_roles(sorted(folder.glob("*.csv")), Progress(), maintenance=True)
    assert {role: spec.path.stem for role, spec in found.items()} == {
        "zones": "machines",
        "stations": "Station list",
        "fleet": "engineers",
        "hospitals": "warehouses",
    }


OWN_TEXT = ["Call your supplier", "Unit {5}", "Station Road", "{zones|calls} {{"]


def write_network_named(folder, text):
    """A machine, a base, an engineer and the column of failures are all called `text`."""
    (folder / "machines.csv").write_text(f"Serial,x,y,{text}\n{text},0,0,1\nS2,90000,0,1\n")
    (folder / "Station list.csv").write_text(f"Depot,x,y,Capacity\n{text},90000,100,0\nQ,1,1,1\n")
    (folder / "engineers.csv").write_text(f"Technician,Depot\n{text},{text}\n")
    return {"columns.machines.failures": text}


@pytest.mark.parametrize("text", OWN_TEXT)
def test_the_planners_own_text_comes_through_notes_and_problems(folder, text):
    settings = write_network_named(folder, text)
    (folder / "times.csv").write_text(f"from,{text},S2,{text} 2\nQ,1,,3\n")
    network = load_scenario("net.toml", settings=settings, travel_times="times.csv")
    notes = " ".join(network.notes)
    assert f'failure rate from "{text}"' in notes
    assert f"no base, machine or warehouse has: {text} 2." in notes
    assert f"lack 1 base, whose times are estimated from coordinates: {text}." in notes
    problems = " ".join(found.message for found in find_problems(network))
    assert f"Base {text} is home to 1 engineer" in problems
    assert "1 base-to-machine pair" in problems


@pytest.mark.parametrize("text", OWN_TEXT)
def test_the_planners_own_text_comes_through_errors(folder, text):
    (folder / "engineers.csv").write_text(f"Technician,Depot\nAda,{text} 9\n")
    with pytest.raises(InputError, match=re.escape(f'"{text} 9" is not one of the bases')):
        load_scenario("net.toml")
    (folder / "table.csv").write_text(f"Base,Rank\nQuay,1\n{text} 9,2\n")
    network = load_scenario("net.toml", settings={"files.engineers": ""}, units=2)
    with pytest.raises(InputError, match=re.escape(f'"{text} 9" is not a base')):
        read_tables("table.csv", network)


def test_a_limit_names_the_networks_own_rows(folder):
    rows = "".join(f"B{number},{number},5\n" for number in range(1005))
    (folder / "Station list.csv").write_text(f"Depot,x,y\n{rows}")
    with pytest.raises(InputError, match="more than 1,000 bases"):
        load_scenario("net.toml")


def test_a_preview_asks_in_the_networks_words(folder):
    (folder / "engineers.csv").write_text("Technician,Depot,Office\nAda,Quay,Leeds\n")
    seen = preview(FileSpec(folder / "engineers.csv", "fleet", maintenance=True), Progress())
    assert "home base" in seen.questions["station"]
