import json
import math

import pytest

from ems_core.examples.networks import random_network
from ems_core.files.load import load_scenario
from ems_core.scenario import Scenario
from ems_core.studies.catalogue import STUDIES
from tests.regions import small_region

check = STUDIES["check"].run


@pytest.mark.parametrize(
    ("name", "sizes", "minutes", "share"),
    [("utrecht", (21, 231, 20), 4.500288, 1.0), ("edmonton", (17, 2722, 16), 4.935907, 0.844883)],
)
def test_reference_values(real_data, name, sizes, minutes, share):
    data = check(load_scenario(real_data / name / f"{name}.toml")).data
    assert (data["stations"], data["zones"], data["units"]) == sizes
    assert data["mean_nearest_minutes"] == pytest.approx(minutes, abs=1e-6)
    assert data["covered_share"] == pytest.approx(share, abs=1e-6)
    assert data["errors"] == []


def test_figures_match_a_plain_loop_over_the_open_stations():
    scenario = small_region(units=3, response={"target_minutes": 7, "pre_travel_minutes": 1})
    *others, last = scenario.stations
    result = check(scenario.changed(stations=[*others, last.changed(closed=True)]))
    drives = [
        (min(math.dist((s.x, s.y), (z.x, z.y)) for s in others) * 1.3 * 0.06 / 55, z.demand)
        for z in scenario.zones
    ]
    total = sum(demand for _, demand in drives)
    covered = sum(demand for minutes, demand in drives if minutes <= 6) / total
    assert result.data["mean_nearest_minutes"] == pytest.approx(
        sum(m * d for m, d in drives) / total
    )
    assert result.data["covered_share"] == pytest.approx(covered)
    assert result.layers[0].values == pytest.approx([minutes + 1 for minutes, _ in drives])
    first_due = [row[4] for row in result.tables[-1].rows]
    assert (sum(first_due), first_due[-1]) == (pytest.approx(1), 0)
    assert result.charts[0].series[0].y[-1] == pytest.approx(1)


def test_it_lists_errors_instead_of_refusing():
    result = check(Scenario(stations=(), zones=()))
    assert len(result.data["errors"]) == len(result.tables[0].rows) == 3
    assert json.loads(json.dumps(result.data, allow_nan=False))["covered_share"] is None
    no_fleet = check(small_region(units=0)).data
    assert no_fleet["errors"] and no_fleet["covered_share"] > 0


def test_a_network_has_the_same_keys_in_its_own_words():
    region, network = check(small_region()), check(random_network(8, 3, 1))
    for kind in ("figures", "layers", "charts"):
        assert [p.key for p in getattr(region, kind)] == [p.key for p in getattr(network, kind)]
    assert all(figure.value == network.data[figure.key] for figure in network.figures)
    assert network.summary.startswith("3 bases, 8 machines, 1 engineer.")
    (bases,) = (table for table in network.tables if table.key == "stations")
    assert bases.title == "Bases" and {row[2] for row in bases.rows} == {"Open"}
