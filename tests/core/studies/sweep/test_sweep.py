from collections import Counter

import pytest

from ems_core.base.errors import InputError
from ems_core.examples.networks import random_network
from ems_core.location.fleet import with_units
from ems_core.queueing.erlang import erlang_b
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.shared.fleets import Fleets
from tests.core.studies.compare.test_compare import erlang_late, one_queue
from tests.regions import small_region
from tests.stand_ins import cancelled_when


def sweep(scenario, progress=None, **settings):
    usual = {"calls": 4000, "workers": 1, "demand_factors": [1]}
    return STUDIES["sweep"].run(scenario, usual | settings, progress)


@pytest.mark.parametrize("today", [1, 6, 30])
def test_the_size_needed_is_that_of_erlang_c_from_any_start(today):
    result = sweep(one_queue(today), calls=50_000, demand_factors=[1, 2])
    for level, rate in zip(result.data["demand_levels"], (6, 12), strict=True):
        needed = next(c for c in range(rate // 2 + 1, 30) if erlang_late(c, rate) <= 0.1)
        assert (level["units_needed"], level["is_fewest"]) == (needed, True)
        for size in level["sizes"]:
            assert size["carries_load"] == (size["units"] > rate / 2)
            if size["carries_load"]:
                low, high = size["on_time_interval"]
                error = size["on_time_share"] - (1 - erlang_late(size["units"], rate))
                assert abs(error) <= high - low
    assert len(result.charts) == 2


def test_with_mutual_aid_small_fleets_follow_erlang_b():
    queue = one_queue(5, when_all_busy="mutual-aid")
    result = sweep(queue, calls=50_000, smallest_fleet=1, largest_fleet=8)
    shares = [size["on_time_share"] for size in result.data["demand_levels"][0]["sizes"]]
    assert shares == pytest.approx([1 - erlang_b(c, 3) for c in range(1, 9)], abs=0.012)


def test_a_goal_on_the_edge_is_said_to_be_in_doubt():
    result = sweep(one_queue(5), on_time=1 - erlang_late(6))
    assert (result.data["possibly_enough"], result.data["surely_enough"]) == (6, 7)
    assert "6 may be enough" in result.summary or "7 to be sure" in result.summary


def test_a_range_that_misses_the_answer_says_so():
    assert "at most 9 units" in sweep(one_queue(5), smallest_fleet=9).summary
    assert sweep(one_queue(5), largest_fleet=4).summary.startswith("No fleet of up to 4 units")
    with pytest.raises(InputError, match="Even 2 units will not do"):
        sweep(one_queue(5), largest_fleet=2)


def test_a_goal_out_of_reach_names_its_cause():
    assert "more stations" in sweep(small_region(response={"target_minutes": 2})).summary
    queue = one_queue(4)
    small = queue.changed(stations=[queue.stations[0].changed(capacity=5)])
    result = sweep(small, largest_fleet=9)
    assert result.data["units_needed"] is None and "hold no more" in result.summary
    with pytest.raises(InputError, match="hold 5 units"):
        sweep(small, smallest_fleet=6)


def test_types_and_shifts_keep_their_proportions():
    region = small_region(units=8)
    kinds = [("ALS", "")] * 2 + [("BLS", "")] * 4 + [("BLS", "Daily 7-19")] * 2
    fleet = [u.changed(type=t, shift=s) for u, (t, s) in zip(region.fleet, kinds, strict=True)]
    region = region.changed(fleet=fleet)

    def mix(fleets, size):
        return Counter((unit.type, unit.shift) for unit in fleets.of_size(size).fleet)

    fleets = Fleets(region)
    for size in (5, 13):  # as --units and the editor resize it
        assert with_units(region, size).fleet == fleets.of_size(size).fleet
    assert mix(fleets, 16) == Counter(kinds * 2) and mix(fleets, 4) == Counter(kinds[::2])
    assert all(
        set(fleets.of_size(n).fleet) < set(fleets.of_size(n + 1).fleet) for n in range(3, 16)
    )
    assert mix(Fleets(region, "als"), 11) == Counter(kinds + kinds[:1] * 3)
    with pytest.raises(InputError, match="takes 3 units"):
        fleets.of_size(2)
    result = sweep(region, relocation="table", on_time=0.6)
    assert result.data["units_needed"] and any("quick table" in note for note in result.notes)


@pytest.mark.parametrize("relocation", ["table", "rp2", "rp4"])
def test_each_size_is_run_by_the_policy(relocation):
    result = sweep(small_region(), relocation=relocation, smallest_fleet=5, largest_fleet=6)
    sizes = result.data["demand_levels"][0]["sizes"]
    assert [size["simulated"]["moves_per_day"] > 0 for size in sizes] == [True, True]


def test_cancel_keeps_the_sizes_done():
    progress = cancelled_when(lambda share, text: "29 units" in text)
    result = sweep(one_queue(30), progress, demand_factors=[1, 2])
    assert not result.data["finished"] and not result.data["is_fewest"]
    assert "at most" in result.summary and "stopped early" in result.summary


def test_each_level_of_demand_has_its_own_keys():
    result = sweep(one_queue(6), demand_factors=[1, 2])
    figures = {figure.key: figure.value for figure in result.figures}
    needed = [level["units_needed"] for level in result.data["demand_levels"]]
    assert [figures["units_needed"], figures["units_needed_2"]] == needed
    assert [t.key for t in result.tables] == ["units_needed", "by_fleet_size", "by_fleet_size_2"]


def test_a_resized_network_is_noted_in_its_own_words():
    network = random_network(6, 2, 2, target_minutes=10, repair_rate=0.05)
    assert "2 engineers placed" in with_units(network, 4).notes[-1]
    with pytest.raises(InputError, match="at least 1 engineer"):
        with_units(network, 0)
