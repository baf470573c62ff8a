import pytest

from ems_core.base.errors import InputError
from ems_core.files.compliance.read import read_tables
from ems_core.scenario import Station
from tests.core.files.samples import workbook
from tests.regions import small_region

NESTED = [{"S1": 1}, {"S1": 1, "S0": 1}, {"S1": 2, "S0": 1}]
GRID = "available_units,S0,S1,S2\n1,0,1,0\n2,1,1,0\n3,1,2,0\n"


def levels(tmp_path, text, ids=None):
    scenario = small_region()
    if ids:
        scenario = scenario.changed(stations=[Station(id=id) for id in ids])
    path = tmp_path / "table.csv"
    path.write_text(text, "utf-8")
    (table,) = read_tables(path, scenario)
    return [table.level(level + 1) for level in range(table.size)]


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        "Our plan\n\nLevel;Station 1;station 0;Total\n3;2;x;3\n1;X;;1\n2;x;x;2\n0;;;0\n",
        "S1,S0,available_units\n1,0,1\n1,1,2\n2,1,3\n",
        "station,1,2,3\nS0,,1,1\nS1,1,1,2\nTotal,1,2,3\n",
        "Post,Name,Level 1,Level 2,Level 3\nS0,Station 0,,x,x\nS1,Station 1,x,x,2\n",
        "S1\nS0\nS1\n",
        "Posts\nStation 1\nStation 0\nStation 1\n",
        "S1,S0,S1\n",
        "priority,station,remark\n2,S0,by the bridge\n1,S1,\n3,S1,\n",
        "station,priority\nS0,2\nS1,1\nS1,3\n",
        "level,post 1,post 2,post 3\n1,S1\n2,S1,S0\n3,S0,S1,S1\n",
        "1,S1\n2,S1,S0\n3,S0,S1,S1\n",
        'level,posts\n1,S1\n2,"S1, S0"\n3,S1 x2; S0\n',
        "level,station,units\n1,S1,1\n2,S1,1\n2,S0,1\n3,S0,1\n3,S1,2\n",
    ],
)
def test_every_form_gives_the_same_table(tmp_path, text):
    assert levels(tmp_path, text) == NESTED


@pytest.mark.parametrize(
    "text",
    [
        "available_units,1,2,3\n1,0,0,1\n2,1,0,1\n3,1,1,1\n",
        "station,1,2,3\n1,0,1,1\n2,0,0,1\n3,1,1,1\n",
        "level,1,2,3\n1,3\n2,3,1\n3,3,1,2\n",
        "priority,station\n1,3\n2,1\n3,2\n",
        "3\n1\n2\n",
    ],
)
def test_stations_numbered_like_the_levels(tmp_path, text):
    assert levels(tmp_path, text, "123") == [{"3": 1}, {"3": 1, "1": 1}, dict.fromkeys("123", 1)]


def test_guarded_names(tmp_path):
    text = "available_units,'=1+1,'-B\n1,0,1\n"
    assert levels(tmp_path, text, ["=1+1", "-B"]) == [{"-B": 1}]


def test_the_grid_sheet_of_a_workbook(tmp_path):
    path = workbook(tmp_path / "t.xlsx", Posts="S3\nS2", Grid="Title\n" + GRID)
    assert read_tables(path, small_region())[0].counts == ((0, 1, 0), (1, 1, 0), (1, 2, 0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID.replace("S2", "S9"), 'row 1, column D: "S9" is not a station'),
        (GRID.replace("1,2,0", "1,1,0"), "row 4, column A: level 3 posts 2 units"),
        (GRID.replace("2,1,1,0\n", ""), "lacks level 2"),
        ("S9\nS1\nS0\n", '"S9" is not a station'),
        ("station\nOld Mill\nS1\n", '"Old Mill" is not a station'),
        ("Old Mill\nS1\nS0\n", '"Old Mill" is not a station'),
        ("", "holds no table"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        levels(tmp_path, text)
