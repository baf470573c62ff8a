from collections import Counter

import numpy as np
import pytest

from ems_core.base.errors import Cancelled, InputError
from ems_core.studies.catalogue import STUDIES
from ems_core.travel.reach import response_minutes
from tests.regions import small_region
from tests.stand_ins import cancelled_when

CARDS = STUDIES["cards"]


@pytest.mark.parametrize("seed", range(3))
def test_each_row_is_the_commonest_of_the_answers_zone_by_zone(seed):
    region = small_region(seed, stations=7, zones=30, units=9)
    result = CARDS.run(region, {"smallest_size": 3, "largest_size": 4})
    nearest = [region.stations[s].id for s in response_minutes(region).argmin(axis=0)]
    assert {row["area"] for row in result.data["cards"]} == set(nearest)
    for row in result.data["cards"]:
        zones = [z for z, area in zip(region.zones, nearest, strict=True) if area == row["area"]]
        sent, same_moves, total = Counter(), 0, sum(zone.demand for zone in zones)
        for zone in zones:
            asked = {"incident": zone.id, "size": row["size"], "most_moves": 0}
            own = STUDIES["move-up"].run(region, asked).data
            sent[tuple(sorted(r["station"] for r in own["responders"]))] += zone.demand
            same_moves += zone.demand * (own["moves"] == row["moves"])
            if zone.id == row["zone"]:
                assert own["moves"] == row["moves"]
                assert own["after"]["covered_share"] == row["covered_share_after"]
        on_card = sorted(r["station"] for r in row["responders"] for _ in range(r["units"]))
        assert sent[tuple(on_card)] == max(sent.values())
        assert row["exact_share"] == pytest.approx(max(sent.values()) / total)
        assert row["same_moves_share"] == pytest.approx(same_moves / total)


def test_every_zone_is_on_one_card_of_each_unit_type():
    region = small_region(stations=6, units=8)
    kinds = ["engine"] * 6 + ["ladder"] * 2
    fleet = [unit.changed(type=kind) for unit, kind in zip(region.fleet, kinds, strict=True)]
    engines, ladders = CARDS.run(region.changed(fleet=fleet)).card_sets
    assert (engines.title, ladders.title) == ("Move-up cards: engine", "Move-up cards: ladder")
    for cards in (engines, ladders):
        assert sorted(z for card in cards.cards for z in card.zones) == sorted(region.zone_index)
    (row,) = ladders.cards[0].rows
    assert row.cells[0][-1] == "1 unit short: ask for mutual aid"
    assert "No unit is left" in row.cells[1][0]
    assert len(CARDS.run(region.changed(fleet=fleet), {"unit_type": "Ladder"}).card_sets) == 1


def test_an_area_without_calls_still_gets_its_card():
    region = small_region()
    quiet = response_minutes(region).argmin(axis=0) == 0
    zones = [z.changed(demand=0) if q else z for z, q in zip(region.zones, quiet, strict=True)]
    rows = CARDS.run(region.changed(zones=zones)).data["cards"]
    shares = [row["exact_share"] for row in rows if row["area"] == "S0"]
    assert shares and np.all(np.array(shares) > 0)


def test_swapped_sizes_are_refused_and_a_cancel_leaves_no_half_set():
    with pytest.raises(InputError, match="Swap"):
        CARDS.run(small_region(), {"smallest_size": 5, "largest_size": 4})
    progress = cancelled_when()
    with pytest.raises(Cancelled):
        CARDS.run(small_region(), {}, progress)
