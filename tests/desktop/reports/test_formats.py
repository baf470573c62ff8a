import csv
import json
from math import inf, nan

import openpyxl
import pytest

from ems_core.base.errors import InputError
from ems_core.files.compliance.read import read_tables
from ems_core.results.parts import Chart, Series, Table
from ems_core.scenario import ComplianceTable, Station
from ems_desktop.reports.export import export, formats
from ems_desktop.reports.levels import levels_of
from tests.desktop.reports import samples
from tests.regions import small_region


def csv_rows(result, folder):
    export(result, folder / "out.csv")
    with (folder / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def workbook(result, folder, **options):
    export(result, folder / "out.xlsx", **options)
    return openpyxl.load_workbook(folder / "out.xlsx")


def sheet_of(*levels, **names):
    table = ComplianceTable.from_levels(levels)
    return samples.sheet().changed(table=table, station_names=names)


def test_changes_between_levels_worked_by_hand():
    sheet = sheet_of({"A": 1}, {"B": 2}, {"A": 1, "B": 2}, A="North", B="South")
    _, two, three = levels_of(sheet)
    assert two.steps() == [
        ("Up from 1", ["Fill South", "Fill South (2nd unit)", "Leave North"]),
        ("Down from 3", ["Leave North"]),
    ]
    assert [str(post) for post in three.posts] == ["South", "South (2nd unit)", "North"]
    assert three.from_above is None


def test_stations_with_one_name_are_told_apart():
    top = levels_of(sheet_of({"A": 1}, {"A": 1, "B": 1}, A="Depot", B="depot"))[-1]
    assert [str(post) for post in top.posts] == ["Depot [A]", "depot [B]"]


def test_a_bare_number_is_called_a_station():
    assert str(levels_of(sheet_of({"12": 1}))[0].posts[0]) == "Station 12"


def test_the_csv_is_the_grid(tmp_path):
    sheet = sheet_of({"007": 1}, {"007": 1, "=1+1": 1})
    assert csv_rows(samples.result(sheet), tmp_path) == [
        ["available_units", "007", "'=1+1"],
        ["1", "1", "0"],
        ["2", "1", "1"],
    ]


def test_several_tables_share_one_csv(tmp_path):
    day, night = sheet_of({"A": 1}).changed(title="Day"), sheet_of({"B": 1}).changed(title="Night")
    assert csv_rows(samples.result(day, night), tmp_path) == [
        ["table", "available_units", "A", "B"],
        ["Day", "1", "1", "0"],
        ["Night", "1", "0", "1"],
    ]


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_a_written_table_loads_again(tmp_path, name):
    ids = ["007", "=1+1", "Łódź, west", "-5"]
    scenario = small_region().changed(stations=[Station(id=i, x=0, y=0) for i in ids], fleet=())
    sheet = sheet_of(*(dict.fromkeys(ids[:k], 1) for k in range(1, 5)))
    export(samples.result(sheet), tmp_path / name)
    (table,) = read_tables(tmp_path / name, scenario)
    assert table.priority_order() == sheet.table.priority_order()


def test_any_other_result_as_csv(tmp_path):
    rows = csv_rows(samples.result(), tmp_path)
    assert ["Reached late", "0.042", "0.04", "0.044", "0.099", "share of 1"] in rows
    for row in (["'=1+1", "-1.5"], ["007", "0.25"], ["'=2+2", ""], ["Random seed", "7"]):
        assert row in rows


def test_the_workbook_is_ready_to_print_and_holds_no_formula(tmp_path):
    book = workbook(samples.result(samples.sheet()), tmp_path, paper="Letter")
    assert book.sheetnames[:5] == [
        "Priority list",
        "Posts by level",
        "Grid",
        "Figures",
        "Provenance",
    ]
    assert list(book["Priority list"].values)[-6:] == list(enumerate(samples.AWKWARD, 1))
    assert list(book["By zone"].values)[1:] == [("007", 0.25), ("=2+2", None)]
    assert (book["Figures"]["B6"].value, book["Figures"]["B6"].number_format) == (0.042, "0.00%")
    for page in book:
        assert page.page_setup.paperSize == 1 and page.sheet_properties.pageSetUpPr.fitToPage
        assert "Vale && <Hill>" in page.oddFooter.left.text
        assert not any(cell.data_type == "f" for row in page for cell in row)


def test_sheet_names_obey_excel(tmp_path):
    titles = ["Grid", "grid", "'a/b'", "x" * 50, "x" * 51, "History", ""]
    one = samples.result().tables[0].changed(rows=[("<r>x</r>", 1)])
    tables = [one.changed(title=title) for title in titles]
    book = workbook(samples.result(samples.sheet(), tables=tables), tmp_path)
    assert [page["A2"].value for page in book if page["B1"].value == "Change"] == [
        "<r>x</r>"
    ] * len(titles)
    assert max(map(len, book.sheetnames)) <= 31


def test_json_is_strict(tmp_path):
    export(samples.result(data={"bound": inf, "list": [nan, 1]}), tmp_path / "out.JSON")
    data = json.loads((tmp_path / "out.JSON").read_text(), parse_constant=pytest.fail)
    assert (data["bound"], data["list"]) == (None, [None, 1])
    assert data["provenance"]["parameters"]["seed"] == 7


def test_empty_and_odd_parts_print_in_every_format(tmp_path):
    points = [Series(label="a", x=[1], y=[-2]), Series(label="b", x=[], y=[])]
    charts = [
        Chart(title="Odd!A1", kind=kind, x_label="", y_label="", series=series)
        for kind in ("line", "bar", "points")
        for series in ([], points)
    ]
    parts = {"figures": (), "notes": (), "tables": [Table(title="None", columns=(), rows=())]}
    result = samples.result(charts=charts, **parts)
    for ending in formats(result):
        export(result, tmp_path / f"out{ending}")
        assert (tmp_path / f"out{ending}").stat().st_size > 100


@pytest.mark.parametrize(
    ("name", "paper", "words"),
    [("a.xls", "A4", 'mean ".xlsx"'), ("no/a.csv", "A4", "folder"), ("a.pdf", "A0", "Letter")],
)
def test_refusals(tmp_path, name, paper, words):
    with pytest.raises(InputError, match=words):
        export(samples.result(), tmp_path / name, paper=paper)
    assert not list(tmp_path.iterdir())
