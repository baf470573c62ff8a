import numpy as np
import pytest

from ems_core import load_scenario
from ems_core.base.progress import Progress
from ems_core.checks import find_problems
from ems_core.checks.cells import odd_times
from ems_core.scenario import Matrix
from ems_core.studies.check import run
from ems_core.studies.study import Parameters
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km
from tests.regions import small_region


def test_each_planted_fault_is_found_once():
    scenario = small_region()
    points, ids = layout_of(scenario).zones, tuple(zone.id for zone in scenario.zones)
    km = distances_km(points, points)
    minutes = 1.5 * km

    def with_times():
        return scenario.changed(matrices=[Matrix("zones", "zones", ids, ids, minutes)])

    assert odd_times(with_times()).total == 0
    far = km[:5].argmax(axis=1)
    for row, time in enumerate([0, 0.2, 1400, 3 * km[3, far[3]] + 11, np.inf]):
        minutes[row, far[row]] = time
    result = run.run(with_times(), Parameters(), Progress())
    table = next(table for table in result.tables if "Implausible" in table.title)
    found = {row[5].split(" for ")[0]: row[2] for row in table.rows}
    assert found == {
        "zero between distant places": 0,
        "too fast": 0.2,
        "too slow": 1400,
        "far longer than the way back": minutes[3, far[3]],
    }
    assert result.data["implausible_times"] == 4
    (warning,) = (text for text in result.data["warnings"] if "4 travel times look" in text)
    assert f"from {table.rows[0][0]} to {table.rows[0][1]}" in warning


@pytest.mark.parametrize("city", ["utrecht", "edmonton"])
def test_real_matrices_raise_no_alarm(real_data, city):
    scenario = load_scenario(real_data / city / f"{city}.toml")
    assert [p.message for p in find_problems(scenario) if "implausible" in p.message] == []
