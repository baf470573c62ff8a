import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.checks import find_problems, require_usable
from ems_core.checks.problem import named
from ems_core.scenario import Matrix, Scenario, Settings, Station, Unit, Zone
from ems_core.travel.legs import station_minutes
from tests.regions import small_region


def region(**settings):
    return small_region(**{"response": {"target_minutes": 30}} | settings)


def edited(scenario, table, row, **values):
    rows = list(getattr(scenario, table))
    rows[row] = rows[row].changed(**values)
    return scenario.changed(**{table: rows})


def in_degrees(lon, lat):
    scenario = region(crs="EPSG:4326")
    return scenario.changed(
        **{
            table: [
                p.changed(x=lon + p.x / 7e4, y=lat + p.y / 11e4) for p in getattr(scenario, table)
            ]
            for table in ("stations", "zones", "hospitals")
        }
    )


def with_times(scenario, minutes):
    ids = [tuple(place.id for place in places) for places in (scenario.stations, scenario.zones)]
    return scenario.changed(matrices=[Matrix("stations", "zones", *ids, minutes)])


def only(scenario, words):
    (found,) = [problem for problem in find_problems(scenario) if words in problem.message]
    return found.severity, found.table, found.rows, found.field


@pytest.mark.parametrize(
    "scenario", [region(), in_degrees(5, 52), in_degrees(-113, 53), in_degrees(-0.1, 51)]
)
def test_a_sound_scenario_has_no_problems(scenario):
    assert find_problems(scenario) == []
    assert find_problems(with_times(scenario, station_minutes(scenario))) == []


def test_an_empty_scenario_names_all_it_lacks():
    with pytest.raises(InputError, match=r"(?s)no stations.*no zones.*no units"):
        require_usable(Scenario(stations=(), zones=()))


@pytest.mark.parametrize(
    ("table", "row", "values", "words", "expected"),
    [
        ("zones", 3, {"id": "Z1"}, 'the id "Z1"', ("error", "zones", (1, 3), "id")),
        ("fleet", 1, {"id": "U0"}, 'the id "U0"', ("error", "fleet", (0, 1), "id")),
        ("fleet", 2, {"station": "Q"}, 'station ("Q")', ("error", "fleet", (2,), "station")),
        ("stations", 0, {"closed": True}, "closed", ("error", "fleet", (0, 4), "station")),
        ("stations", 0, {"capacity": 1}, "2 units but", ("error", "stations", (0,), "capacity")),
        ("stations", 1, {"x": None}, "no position", ("error", "stations", (1,), "x")),
        ("stations", 1, {"zone": "Q"}, "names a zone", ("warning", "stations", (1,), "zone")),
        ("zones", 5, {"x": 200_000}, "far from", ("warning", "zones", (5,), "x")),
        ("zones", 5, {"x": 9e6}, "1,000 km from", ("error", "zones", (5,), "x")),
    ],
)
def test_a_bad_cell_is_located(table, row, values, words, expected):
    assert only(edited(region(), table, row, **values), words) == expected


def test_no_demand_and_no_open_station():
    scenario = region()
    idle = scenario.changed(zones=[zone.changed(demand=0) for zone in scenario.zones])
    shut = scenario.changed(stations=[s.changed(closed=True) for s in scenario.stations])
    assert only(idle, "any demand")[0] == only(shut, "Every station")[0] == "error"


@pytest.mark.parametrize("centre", [(5, 52), (-113, 53), (151, -34)])
def test_swapped_and_zero_coordinates(centre):
    scenario = in_degrees(*centre)
    swapped = scenario.changed(stations=[s.changed(x=s.y, y=s.x) for s in scenario.stations])
    assert only(swapped, "swapped") == ("error", "stations", (0, 1, 2, 3), "x")
    zeros = [z.changed(x=0, y=0) if row < 20 else z for row, z in enumerate(scenario.zones)]
    assert [problem.rows for problem in find_problems(scenario.changed(zones=zeros))] == [
        tuple(range(20))
    ]


def test_coordinate_system():
    assert only(region(crs="EPSG:nonsense"), "not a known") == ("error", "settings", (), "crs")
    assert only(in_degrees(5, 52).changed(settings=Settings()), "read as metres")[0] == "warning"


def test_unreachable_pairs_and_zones():
    scenario = region()
    minutes = station_minutes(scenario).copy()
    minutes[:, 7] = minutes[1, 2] = np.inf
    assert only(with_times(scenario, minutes), "5 station-to-zone pairs")[0] == "warning"
    assert only(with_times(scenario, minutes), "no route from")[2] == (7,)
    assert only(with_times(scenario, minutes + np.inf), "no route from")[0] == "error"


def test_implied_speeds():
    scenario = region()
    minutes = station_minutes(scenario).copy()
    assert only(with_times(scenario, minutes * 60), "may be seconds")[1] == "travel times"
    assert only(with_times(scenario, minutes / 60), "may be hours")[1] == "travel times"
    zone = minutes[2].argmax()
    minutes[2, zone] = 0
    (found,) = [p for p in find_problems(with_times(scenario, minutes)) if "1 zero" in p.message]
    assert found.table == "travel times"
    assert f"from station {named(scenario.stations[2])} to zone " in found.message
    assert f"to zone {named(scenario.zones[zone])}. " in found.message


def test_a_station_missing_from_the_times_is_reported_unless_moved():
    scenario = edited(with_times(region(), station_minutes(region())), "stations", 3, id="other")
    assert only(scenario, "not in the travel times")[2] == (3,)
    moved = edited(scenario, "stations", 3, moved=True)
    assert not any("not in the travel" in problem.message for problem in find_problems(moved))


def line(shift="", **settings):
    """One unit, 5 and 10 minutes from two zones: with 30 on scene, 37.5 minutes a call."""
    scenario = Scenario(
        stations=[Station(id="S")],
        zones=[Zone(id="near"), Zone(id="far")],
        fleet=[Unit(id="1", station="S", shift=shift)],
        settings=Settings.parse(settings),
    )
    return with_times(scenario, np.array([[5.0, 10.0]]))


def test_zones_beyond_target():
    assert only(line(), "1 zone lies beyond 8 min of every station: far. That is 50.0%")[2] == (1,)
    assert find_problems(line(response={"target_minutes": 10})) == []


def test_load_is_an_error_only_when_a_queue_would_grow():
    require_usable(line(demand={"calls_per_hour": 1.59}))
    with pytest.raises(InputError, match=r"cannot carry.*at least 2 units"):
        require_usable(line(demand={"calls_per_hour": 1.61}))
    helped = line(demand={"calls_per_hour": 9}, response={"when_all_busy": "mutual-aid"})
    assert only(helped, "stretched")[0] == "warning"
    assert only(line(shift="7-19"), "0.5 on duty")[0] == "error"
    assert only(line(shift="7-19"), "84 hours a week")[0] == "warning"


def test_calls_need_hospitals_and_unit_types():
    assert only(line(work={"transport_share": 0.5}), "no hospitals")[0] == "error"
    assert (
        only(line(demand={"call_types": [{"transport_share": 0.2}]}), "no hospitals")[0] == "error"
    )
    assert only(line(demand={"call_types": [{"needs": "ladder"}]}), "ladder")[0] == "error"


def test_each_type_of_unit_must_carry_its_own_load():
    scenario = line(demand={"calls_per_hour": 2, "call_types": [{"needs": "engine"}]})
    fleet = [Unit(id=str(n), station="S", type="ladder" if n else "engine") for n in range(5)]
    assert only(scenario.changed(fleet=fleet), "at least 2 engine units")[0] == "error"
