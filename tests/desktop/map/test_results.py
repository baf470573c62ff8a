"""What the maps of a result say about its stations."""

import pytest

from ems_core import run_study
from ems_core.base.progress import Progress
from ems_core.results.parts import Shape
from ems_core.scenario import Unit
from ems_desktop.map.content import prepare
from ems_desktop.reports.sketched import named_stations, sketched
from tests.desktop.map.test_view import town

FLEET = [Unit(id=str(n), station=station) for n, station in enumerate("ABB")]


@pytest.mark.parametrize(("closest", "units"), [(1, [1, 1]), (2, [0, 2])])
def test_move_ups_show_the_units_that_are_left(closest, units):
    scenario = town(fleet=FLEET)
    result = run_study("move-up", scenario, incident="00", size=1, neighbourhood=closest)
    assert prepare(scenario, None, result, None, Progress()).units == units
    # Each station reaches four of the nine zones in time, and both reach the middle one.
    gain = "1 move-up would raise the share of calls within target from 44.4% to 77.8%"
    assert (gain in result.summary) == (closest == 2)
    assert prepare(town(), None, result, None, Progress()).units == [1, 0]  # out of date


def test_a_report_names_the_station_that_a_plan_closes():
    today = town(fleet=FLEET)
    result = run_study("move-up", today, incident="00", size=1)
    closing = [today.stations[0].changed(closed=True), today.stations[1]]
    line = Shape(title="", wkt="LINESTRING (0 0, 4000 4000)")
    result = result.changed(shapes=[line], region=result.region.changed(stations=closing))
    (closed, *_), (kept, *place) = named_stations(result, today)
    assert (closed, kept) == ("<b>A</b>", "B")
    assert sketched(result, today).sketch.stations == (pytest.approx(place, abs=1),)
