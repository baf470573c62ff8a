import math

import pytest

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.checks import find_problems
from ems_core.travel.legs import legs_of, station_minutes
from ems_desktop.common import edits
from ems_desktop.editor.paste import Target, cells_of, pasted
from ems_desktop.editor.rows import with_rows, without_rows


def paste(scenario, text, table="stations", rows=(), column=0):
    return pasted(scenario, Target(table, rows, column), cells_of(text), Progress())


def renamed(scenario, table, row, name):
    return with_rows(scenario, table, {row: getattr(scenario, table)[row].changed(id=name)})[0]


def test_added_and_moved_stations_get_estimated_times(document, scenario):
    name = edits.add_station(document, 100, 200)
    edits.move_station(document, "S1", 100, 200)
    legs = legs_of(document.scenario, "stations", "zones")
    assert legs.estimated == 60 and (legs.minutes[1] == legs.minutes[4]).all()
    assert document.selected_ids == {name} and find_problems(document.scenario) == []
    document.undo_stack.setIndex(0)
    assert document.scenario is scenario


def test_closing_rehomes_units_at_the_nearest_stations_with_room(document, scenario):
    first, *others = scenario.stations
    stations = [first, *(station.changed(capacity=2) for station in others)]
    document.edit(scenario.changed(stations=stations), "")
    remark = edits.set_closed(document, "S0", True)
    near = sorted(others, key=lambda station: math.dist((station.x, station.y), (first.x, first.y)))
    assert [document.scenario.fleet[row].station for row in (0, 4)] == [near[0].id, near[1].id]
    assert f"U0 at {near[0].name}" in remark and document.undo_stack.undoText() == "Close station"
    assert "No open station has room" in edits.set_closed(document, near[0].id, True)


def test_renaming_keeps_references_and_times_joined(scenario):
    scenario = scenario.changed(hospitals=[scenario.hospitals[0].changed(zone="Z2")])
    after = renamed(renamed(scenario, "stations", 0, "007"), "zones", 2, "=1+1")
    assert (station_minutes(after) == station_minutes(scenario)).all()
    assert (after.fleet[4].station, after.hospitals[0].zone) == ("007", "=1+1")
    with pytest.raises(InputError, match="Another station"):
        renamed(scenario, "stations", 0, "S1")


def test_taking_the_id_of_a_deleted_station_does_not_take_its_times(scenario):
    after = renamed(without_rows(scenario, "stations", [3])[0], "stations", 0, "S3")
    assert (station_minutes(after) == station_minutes(scenario)[:3]).all()
    assert find_problems(after) == []


def test_mending_a_repeated_id_leaves_the_units_with_the_other_row(scenario):
    twice = scenario.changed(stations=[*scenario.stations, scenario.stations[0]])
    assert renamed(twice, "stations", 4, "S4").fleet == scenario.fleet


def test_a_paste_with_headers_is_joined_by_id(scenario):
    text = (
        "Capacity\tStation ID\tAddress\tTurnout (min)\tName\r\n"
        '3\tS2\tx\t1:30\t"Two\nlines"\r\n\t007\ty\t0,5\t<b>\r\n\r\n'
    )
    after, remark = paste(scenario, text, rows=[0, 1, 2, 3], column=2)
    expected = scenario.stations[2].changed(capacity=3, turnout_minutes=1.5, name="Two\nlines")
    assert after.stations[:4] == (*scenario.stations[:2], expected, scenario.stations[3])
    assert (after.stations[4].id, after.stations[4].turnout_minutes) == ("007", 0.5)
    assert remark == "1 station updated by id, 1 added. Not recognised and left out: Address."


def test_a_paste_without_headers_follows_the_rows_shown(scenario):
    after, _ = paste(scenario, "1,234\n2,5\n", "zones", rows=[7, 3, 9], column=4)
    assert (after.zones[7].demand, after.zones[3].demand) == (1.234, 2.5)
    assert paste(scenario, "U1\tstation 3", "fleet")[0].fleet[1].station == "S3"


def test_a_time_in_another_unit_is_not_taken_for_minutes(scenario):
    after, remark = paste(scenario, "Id\tTurnout (s)\nS0\t90")
    assert after.stations == scenario.stations and "left out: Turnout (s)" in remark


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("1\n-2", 4, "Line 2: Demand: It must be 0 or more"),
        ("1,234\n5", 4, "two ways"),
        ("1\n2\n3", 4, "below the last row"),
        ("1\t2\t3\t4", 4, "do not fit"),
        ("A\tx\nA\ty", 0, "comes twice"),
        ("Ref\tName\tDemand\nZ9\ta\t1", 0, "Not recognised: Ref"),
        ("Z1\nZ0", 0, "Another row has this id"),
    ],
)
def test_a_bad_paste_is_refused_whole(scenario, text, column, words):
    with pytest.raises(InputError, match=words):
        paste(scenario, text, "zones", rows=[0, 1], column=column)
