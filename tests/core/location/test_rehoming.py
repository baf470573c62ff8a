from itertools import permutations

import numpy as np
import pytest

from ems_core.location.rehoming import rehomed
from ems_core.scenario import Matrix, Unit
from tests.regions import small_region

STATIONS = 5
REGION = small_region(3, stations=STATIONS, units=3)


def with_homes(homes, drives=None, types=None):
    types = types or [""] * len(homes)
    fleet = [Unit(id=f"U{n}", station=f"S{at}", type=types[n]) for n, at in enumerate(homes)]
    if drives is None:
        return REGION.changed(fleet=fleet)
    ids = tuple(REGION.station_index)
    kinds = {"origin_kind": "stations", "destination_kind": "stations"}
    matrix = Matrix(**kinds, origins=ids, destinations=ids, minutes=drives)
    return REGION.changed(fleet=fleet, matrices=[matrix])


def cost(pairs, drives):
    """The units moved, the drives that cannot be made, and the minutes of the others."""
    minutes = np.array([drives[pair] for pair in pairs if pair[0] != pair[1]])
    return len(minutes), np.isinf(minutes).sum(), minutes[np.isfinite(minutes)].sum()


def every_pairing(homes, places):
    if len(homes) <= len(places):
        return (zip(homes, some, strict=True) for some in permutations(places, len(homes)))
    return (zip(some, places, strict=True) for some in permutations(homes, len(places)))


@pytest.mark.parametrize("by_shift", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_no_pairing_moves_fewer_units_or_drives_less(seed, by_shift):
    random = np.random.default_rng(seed)
    drives = random.integers(1, 30, (STATIONS, STATIONS)).astype(float)  # differing by direction
    drives[random.random(drives.shape) < 0.15] = np.inf
    homes, places = (random.integers(STATIONS, size=random.integers(1, 7)) for _ in range(2))
    plan = np.bincount(places, minlength=STATIONS)
    today = with_homes(homes, drives)
    new = rehomed(today, plan, by_shift=by_shift)
    assert np.bincount(new.homes, minlength=STATIONS).tolist() == plan.tolist()
    after = dict(zip((unit.id for unit in new.fleet), new.homes, strict=True))
    pairs = [(homes[n], after[unit.id]) for n, unit in enumerate(today.fleet) if unit.id in after]
    assert len(pairs) == min(len(homes), len(places))
    assert cost(pairs, drives) == min(cost(one, drives) for one in every_pairing(homes, places))


@pytest.mark.parametrize("seed", range(20))
def test_by_shift_only_units_of_one_shift_trade_places(seed):
    random = np.random.default_rng(seed)
    drives = random.integers(1, 30, (STATIONS, STATIONS)).astype(float)
    homes, places = random.integers(2, size=6), np.sort(random.integers(2, STATIONS, size=6))
    by_day = random.random(6) < 0.5
    today = with_homes(homes, drives)
    shifts = np.where(by_day, "Daily 8-20", "").tolist()
    today = today.changed(fleet=[u.changed(shift=shifts[n]) for n, u in enumerate(today.fleet)])
    new = rehomed(today, np.bincount(places, minlength=STATIONS), by_shift=True)
    for own in (by_day, ~by_day):
        assert sorted(new.homes[own]) == places[own].tolist()
        least = min(cost(one, drives) for one in every_pairing(homes[own], places[own]))
        assert cost(zip(homes[own], new.homes[own], strict=True), drives) == least


def test_the_units_of_one_station_stay_move_and_go_in_their_order():
    fleet = rehomed(with_homes([2, 2, 2, 2]), np.array([1, 0, 1, 0, 1])).fleet
    assert [(unit.id, unit.station) for unit in fleet] == [("U0", "S2"), ("U1", "S0"), ("U2", "S4")]


def test_new_units_get_free_names_and_other_types_stay():
    today = with_homes([0, 1, 2], types=["ALS", "BLS", "als"])
    today = today.changed(fleet=[*today.fleet, Unit(id="New 1", station="S3", type="BLS")])
    fleet = rehomed(today, np.array([0, 0, 1, 0, 2]), "als").fleet
    assert [(unit.id, unit.station, unit.type) for unit in fleet] == [
        ("U0", "S4", "ALS"),
        ("U1", "S1", "BLS"),
        ("U2", "S2", "als"),
        ("New 1", "S3", "BLS"),
        ("New 2", "S4", "ALS"),
    ]


def test_todays_plan_changes_nothing():
    assert rehomed(REGION, np.bincount(REGION.homes, minlength=STATIONS)) is REGION
