"""The study that sets the engineers' rules beside the best policy."""

import json

import pytest

from ems_core.base.errors import Cancelled, InputError
from ems_core.examples import load_example
from ems_core.examples.networks import random_network
from ems_core.maintenance.exact.part import part_of
from ems_core.studies.catalogue import run_study
from tests.stand_ins import cancelled_when

TINY = random_network(
    3, 2, 2, target_minutes=2, failure_rate=0.05, repair_rate=1, density=1, seed=1
)


def run(scenario=TINY, **settings):
    return run_study("engineers-exact", scenario, **{"step_minutes": 1} | settings)


def test_a_tiny_network_is_solved_whole():
    result = run()
    data = json.loads(json.dumps(result.data, allow_nan=False))
    assert (data["machines"], data["homes"]) == (["M1", "M2", "M3"], ["B1", "B2"])
    costs = {rule["rule"]: rule["discounted_cost"] for rule in data["rules"]}
    assert len(costs) == 12
    assert min(costs.values()) >= data["optimal"]["discounted_cost"] - 1e-6
    assert costs["dp4+rp5"] <= 1.001 * costs["dp4+rp4"]
    assert data["situations"]
    assert all(row["best"] != row["closest_first"] for row in data["situations"])
    assert "The whole network is solved" in result.notes[0]


def test_a_part_of_the_example_is_chosen_and_named():
    scenario = load_example("service-network")
    part = part_of(scenario)
    assert (len(part.machines), len(part.bases), part.engineers) == (4, 2, 2)
    per_engineer = scenario.settings.demand.calls_per_hour / 60 / len(scenario.fleet)
    assert part.rates.sum() / 2 == pytest.approx(per_engineer)
    part.require_solvable(part.automatic_step())
    names = [place.label for place in part.places[:2]]
    result = run(scenario, only_machines=names, step_minutes=30, keep_workload=False)
    assert result.data["failure_rate_factor"] == 1
    assert all(name in result.notes[0] for name in names)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"step_minutes": 0.001}, 'time step of .* min or more.*"engineers"'),
        ({"engineer_count": 10**6}, 'at most 8 machines.*"engineers"'),
        ({"only_machines": ["M11"]}, 'no machine "M11"'),
        ({"only_bases": ["nowhere"]}, 'no base "nowhere"'),
        ({"delay_cost": 1e-6}, "leave a machine broken"),
        ({"time_limit": 1e-9}, "Allow more time"),
    ],
)
def test_refusals_name_the_remedy(settings, words):
    with pytest.raises(InputError, match=words):
        run(**settings)


def test_closed_and_full_bases_are_respected():
    stations = [TINY.stations[0].changed(capacity=2), TINY.stations[1].changed(closed=True)]
    scenario = TINY.changed(stations=stations, fleet=[u.changed(station="B1") for u in TINY.fleet])
    assert run(scenario).data["bases"] == ["B1"]
    with pytest.raises(InputError, match="closed"):
        run(scenario, only_bases=["B2"])
    with pytest.raises(InputError, match="hold 2 engineers"):
        run(scenario, engineer_count=3)


def test_cancel_keeps_the_rules_evaluated_so_far():
    early = cancelled_when()
    with pytest.raises(Cancelled):
        run(progress=early)
    late = cancelled_when(lambda share, text: share > 0.74)
    result = run(progress=late)
    assert 0 < len(result.data["rules"]) < 12
    assert result.notes[0].startswith("Stopped early")
