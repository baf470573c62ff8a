"""Response times from given posts, against sums done by hand."""

import numpy as np
import pytest

from ems_core.relocation.cover import plain_cover, table_cover
from ems_core.scenario import Unit
from ems_core.travel.legs import station_minutes
from tests.regions import small_region

POSTS = np.array([0, 0, 3])
NIGHT = 2


@pytest.fixture
def region():
    """Traffic doubles by day. The last station's volunteers turn out in 4 min, others in 1."""
    scenario = small_region(
        response={"pre_travel_minutes": 2, "target_minutes": 9},
        travel={"by_hour": [1] * 7 + [2] * 12 + [1] * 5},
    )
    stations = [station.changed(turnout_minutes=1) for station in scenario.stations]
    stations[3] = stations[3].changed(volunteer=True, turnout_minutes=4)
    fleet = [
        *(Unit(id=f"U{number}", station=f"S{number}") for number in range(3)),
        Unit(id="Nights", station="S3", shift="Daily 21:00-07:00"),
    ]
    return scenario.changed(stations=stations, fleet=fleet)


def test_volunteers_on_duty_count_from_home_with_their_own_turnout(region):
    cover = table_cover(region, POSTS, 0, NIGHT, move_volunteers=False)
    expected = station_minutes(region)[[0, 0, 3, 3]] + 2 + np.c_[[1, 1, 1, 4]]
    assert cover.stations.tolist() == [0, 0, 3, 3]
    assert cover.minutes == pytest.approx(expected)
    assert cover.first_minutes == pytest.approx(expected.min(axis=0))
    assert cover.units_in_time.tolist() == (expected <= 9).sum(axis=0).tolist()
    assert len(set(cover.units_in_time)) > 1


@pytest.mark.parametrize(
    ("period", "move_volunteers", "traffic"), [(0, False, 2), (None, False, 1.5), (NIGHT, True, 1)]
)
def test_volunteers_who_are_off_duty_or_posted_do_not(region, period, move_volunteers, traffic):
    cover = table_cover(region, POSTS, 0, period, move_volunteers=move_volunteers)
    assert cover.minutes == pytest.approx(3 + traffic * station_minutes(region)[POSTS])


def test_plain_cover_needs_no_fleet_and_no_posts(region):
    bare = region.changed(fleet=[])
    assert plain_cover(bare, POSTS).minutes == pytest.approx(3 + station_minutes(region)[POSTS])
    empty = plain_cover(bare, POSTS[:0])
    assert np.isinf(empty.first_minutes).all() and not empty.units_in_time.any()
