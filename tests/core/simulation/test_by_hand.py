"""Cases small enough to work out on paper, run through both engines."""

from dataclasses import replace

import pytest

from ems_core.scenario import Hospital, Matrix
from ems_core.simulation.plan import FREED_ONLY, MoveRule, Plan
from tests.core.simulation.worlds import START, calls_at, responses, road, run_both, table_of


def test_a_call_waits_for_the_unit_which_then_drives_from_the_scene():
    scenario = road([0, 4, 10], [0], response={"pre_travel_minutes": 1})
    # Free at 1 + 4 + 10 = 15, then 1 + 6 more.
    assert responses(scenario, Plan(), (0, 4, 10), (2, 10, 5)) == [5, 20]


@pytest.mark.parametrize(
    ("rule", "minutes"),
    [("on-road", 3), ("at-destination", 12), ("finish-trip", 9 + 12), ("third-at-origin", 0)],
)
def test_a_driving_unit_is_where_the_rule_says(rule, minutes):
    scenario = road([0, 12], [0], travel={"driving_units": rule})
    # Free at 22 at km 12, and a quarter of the way home at 25.
    assert responses(scenario, Plan(), (0, 12, 10), (25, 12, 1)) == [12, minutes]


def test_with_times_between_zones_a_driving_unit_is_in_the_nearest_zone():
    scenario = road([0, 8, 12], [0])
    ids = ("0", "8", "12")
    matrix = Matrix("zones", "zones", ids, ids, [[0, 8, 12], [8, 0, 7], [12, 4, 0]])
    stations = [station.changed(zone=station.id) for station in scenario.stations]
    scenario = scenario.changed(matrices=[matrix], stations=stations)
    assert responses(scenario, Plan(), (0, 12, 10), (25, 12, 1)) == [12, 7]


def test_turnout_counts_only_from_the_station_and_traffic_by_the_hour():
    scenario = road([0, 10], [0], travel={"by_hour": [1.0] + [2.0] * 23})
    scenario = scenario.changed(stations=[s.changed(turnout_minutes=3) for s in scenario.stations])
    assert responses(scenario, Plan(), (0, 10, 7), (25, 0, 1), (70, 10, 1)) == [13, 5, 23]


def test_a_transport_ends_at_the_nearest_hospital():
    scenario = road([0, 5], [0])
    hospitals = [Hospital(id="far", x=-9000, y=0), Hospital(id="near", x=8000, y=0)]
    scenario = scenario.changed(hospitals=hospitals)
    stream = calls_at(scenario, (0, 5, 10), (1, 0, 1))
    stream.requests["handover"][0] = 20
    outcomes = run_both(scenario, Plan(), stream).outcomes
    assert outcomes["busy"][0] == pytest.approx(5 + 10 + 3 + 20)
    assert outcomes["arrived"][1] - START == pytest.approx(38 + 8)


def test_the_queue_goes_by_priority_then_by_time():
    calls = (0, 0, 10), (1, 0, 10, 1), (2, 0, 10, 0), (3, 0, 10, 1), (4, 0, 10, 0)
    assert responses(road([0], [0]), Plan(), *calls) == [0, 29, 8, 37, 16]


def test_a_unit_is_diverted_only_from_a_lower_priority():
    scenario = road([0, 3, 10, 30], [0, 30])
    low, high = (0, 10, 5, 1), (2, 3, 5, 0)
    assert responses(scenario, Plan(), low, high) == [10, 27]
    # After 2 km, blending 3 and 7 min gives 3.8; the other unit takes over the first call.
    assert responses(scenario, Plan(divert=True), low, high) == [22, 3.8]
    assert responses(scenario, Plan(divert=True), (0, 10, 5, 0), high) == [10, 27]


def test_waiting_for_a_busy_unit():
    scenario = road([0, 1, 30], [0, 30], work={"on_scene": {"distribution": "fixed", "mean": 50}})
    calls = (0, 0, 10), (5, 1, 1)
    assert responses(scenario, Plan(dispatch="wait-known"), *calls) == [0, 6]
    assert responses(scenario, Plan(dispatch="wait-unknown"), *calls) == [0, 29]
    assert responses(scenario, Plan(dispatch="wait-unknown"), (0, 0, 50), (40, 1, 1)) == [0, 11]


def test_coverage_dispatch_spares_the_unit_that_stands_alone():
    scenario = road([0, 6, 8, 14], [6, 8, 14])
    scenario = scenario.changed(settings=scenario.settings.changed(response={"target_minutes": 6}))
    # Only the unit at km 6 reaches km 0 in time, so the one at km 8 goes.
    assert responses(scenario, Plan(), (0, 6, 1)) == [0]
    assert responses(scenario, Plan(dispatch="coverage"), (0, 6, 1)) == [2]
    assert responses(scenario, Plan(dispatch="expected-coverage"), (0, 6, 1)) == [2]


@pytest.mark.parametrize(
    ("rule", "moves", "second_response"),
    [
        (MoveRule(), 1, 0),
        (FREED_ONLY, 0, 10),
        (MoveRule(level=1), 0, 10),
        (MoveRule(level=2), 1, 0),
        (MoveRule(posts=1), 0, 10),
        (MoveRule(posts=2), 1, 0),
        (MoveRule(longest=9), 0, 10),
        (MoveRule(longest=10), 1, 0),
    ],
)
def test_a_table_is_worked_by_its_rule(rule, moves, second_response):
    scenario = road([0, 10, 20], [0, 10, 20])
    plan = Plan(relocation="table", tables=(table_of([0], [0, 10], [0, 10, 20]),), rule=rule)
    outcomes = run_both(scenario, plan, calls_at(scenario, (0, 10, 500), (30, 10, 1))).outcomes
    assert outcomes["moves"][0] == moves
    assert outcomes["arrived"][1] - START - 30 == pytest.approx(second_response)


def test_volunteers_stay_home_and_turn_out_slower():
    scenario = road([0, 10], [0, 10])
    volunteer = scenario.stations[1].changed(volunteer=True, turnout_minutes=4)
    scenario = scenario.changed(stations=[scenario.stations[0], volunteer])
    plan = Plan(relocation="table", tables=(table_of([0], [0, 10]),))
    calls = (0, 0, 500), (30, 0, 1)
    assert responses(scenario, plan, *calls) == [0, 14]
    assert responses(scenario, replace(plan, move_volunteers=True), *calls) == [0, 0]


def test_tables_change_with_the_period():
    scenario = road([0, 10], [0])
    tables = table_of([0]), table_of([10], period="Weekday")
    calls = (6 * 60, 0, 1), (9 * 60, 0, 1), (20 * 60, 0, 1), ((5 * 24 + 9) * 60, 0, 1)
    assert responses(scenario, Plan(relocation="table", tables=tables), *calls) == [0, 10, 0, 0]


def test_a_unit_finishes_its_job_after_its_shift_and_takes_no_other():
    scenario = road([0], [0])
    scenario = scenario.changed(fleet=[scenario.fleet[0].changed(shift="0-1")])
    assert responses(scenario, Plan(), (50, 0, 30), (70, 0, 1)) == [0, 24 * 60 - 70]


def test_an_incident_ends_for_all_its_units_together():
    scenario = road([0, 4], [0, 4])
    stream = calls_at(scenario, (0, 0, 10), (0, 0, 10), (0, 0, 10))
    stream.requests["first"] = 0
    outcomes = run_both(scenario, Plan(), stream).outcomes
    assert outcomes["busy"].tolist() == pytest.approx([10, 10, 0])
    assert outcomes["unit"].tolist() == [0, 1, -1]
