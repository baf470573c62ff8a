"""Past a limit, the refusal comes before the reading. The limits are lowered to test it."""

import zipfile

import pytest

from ems_core import load_scenario, run_study
from ems_core.base.errors import InputError
from ems_core.files import load
from ems_core.files.tables.table import Table
from ems_core.scenario.limits import LIMITS
from tests.regions import small_region

ZONES = [f"Z{n}" for n in range(300)]


@pytest.fixture
def files(tmp_path):
    rows = "".join(f"{zone},{20 * n},0\n" for n, zone in enumerate(ZONES))
    (tmp_path / "zones.csv").write_text("id,x,y\n" + rows)
    (tmp_path / "stations.csv").write_text("id,x,y\nS,0,0\n")
    return {"zones": tmp_path / "zones.csv", "stations": tmp_path / "stations.csv", "units": 1}


def unread(*_):
    pytest.fail("The reading began.")


def wide(rows, gap="\n"):
    return ",".join(["", *ZONES]) + gap + "".join(row + ",7" * 300 + gap for row in rows)


@pytest.mark.parametrize(
    ("role", "text", "words"),
    [
        ("travel_times", wide(ZONES), "3,000 matrix cells"),
        ("travel_times", "from;to;minutes\n" + "S;Z1;7,5\r\n" * 3100, "3,000 matrix cells"),
        ("call_list", "time,zone\n" + "2024-03-01 10:00,Z1\n" * 200, "100 incident rows"),
        ("fleet", "unit,station\n" + "".join(f"U{n},S\n" for n in range(501)), "500 units"),
    ],
    ids=["wide", "long", "calls", "fleet"],
)
def test_a_file_past_a_limit_is_refused_first(files, tmp_path, monkeypatch, role, text, words):
    monkeypatch.setitem(LIMITS, "matrix cells", 3000)
    monkeypatch.setitem(LIMITS, "incident rows", 100)
    monkeypatch.setattr(load, "assemble", unread)
    (tmp_path / "large.csv").write_text(text)
    with pytest.raises(InputError, match=f"large.csv has more than {words}"):
        load_scenario(None, **files, **{role: tmp_path / "large.csv"})


def test_the_fleet_size_and_the_unpacked_size_are_checked_first(files, tmp_path, monkeypatch):
    monkeypatch.setattr(load, "assemble", unread)
    with pytest.raises(InputError, match="501 units; the limit is 500"):
        load_scenario(None, **files | {"units": 501})
    monkeypatch.setitem(LIMITS, "unpacked bytes", 50_000)
    with zipfile.ZipFile(tmp_path / "times.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(50_001))
    with pytest.raises(InputError, match="50,001 unpacked bytes"):
        load_scenario(None, **files, travel_times=tmp_path / "times.xlsx")


def test_records_are_counted_before_they_are_read(tmp_path, monkeypatch):
    monkeypatch.setitem(LIMITS, "incident rows", 100)
    monkeypatch.setattr(Table, "blocks", unread)
    rows = "2024-03-01 10:00,2024-03-01 10:08\n" * 200
    (tmp_path / "records.csv").write_text("received,arrived\n" + rows)
    with pytest.raises(InputError, match="more than 100 incident rows"):
        run_study("history", None, file=str(tmp_path / "records.csv"))


@pytest.mark.parametrize("ending", ["a\n", "a\n\n\n", '"a\nb\nc"\n'])
def test_a_call_list_at_the_limit_is_read_whatever_its_lines(files, tmp_path, monkeypatch, ending):
    monkeypatch.setitem(LIMITS, "incident rows", 100)
    rows = "".join(f"2024-03-01 {10 + n // 60}:{n % 60:02},Z1,{ending}" for n in range(100))
    (tmp_path / "calls.csv").write_text("time,zone,remark\n" + rows)
    assert len(load_scenario(None, **files, call_list=tmp_path / "calls.csv").recorded) == 100


def test_a_matrix_at_the_limit_is_read(files, tmp_path, monkeypatch):
    monkeypatch.setitem(LIMITS, "matrix cells", 301 * 300)
    (tmp_path / "times.csv").write_text(wide(["S", *ZONES], gap="\n\n"))
    assert load_scenario(None, **files, travel_times=tmp_path / "times.csv").matrices


@pytest.mark.parametrize(
    ("study", "settings", "words"),
    [
        ("queue", {"method": "hypercube"}, "Use Larson"),
        ("dispatch", {"policy": "optimal"}, "Use OSIA"),
        ("locate", {"model": "p1", "search": "enumerate"}, 'search to "automatic"'),
    ],
)
def test_an_exact_method_refuses_before_any_work(monkeypatch, study, settings, words):
    monkeypatch.setattr("ems_core.checks.require_usable", unread)
    monkeypatch.setattr("ems_core.studies.locate.run.sites_of", unread)
    with pytest.raises(InputError, match=words):
        run_study(study, small_region(1, stations=50, zones=60, units=30), **settings)
