"""A policy is one module and one entry in the registry."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from ems_core.base.fields import describe
from ems_core.base.vocabulary import Vocabulary
from ems_core.simulation.plan import MoveRule, Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.policies.registry import DISPATCHES, RELOCATIONS
from ems_core.studies.shared.comparison.plans import ComparedPlan
from ems_core.studies.shared.wording import plan_name, sheets_of
from ems_core.studies.simulate.own_policy import simulate_policy
from tests.core.maintenance.learned import small_network
from tests.core.simulation.worlds import random_table
from tests.regions import small_region

POLICIES = [*RELOCATIONS.values(), *DISPATCHES.values()]


def python(*arguments):
    root = Path(__file__).parents[3]
    done = subprocess.run([sys.executable, *arguments], cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def made_up():
    return json.loads(python("-m", "tests.core.simulation.made_up_policies"))


@pytest.mark.parametrize("engine", ["compiled", "simpy"])
def test_a_new_policy_does_what_the_same_rule_in_plain_python_does(made_up, engine):
    scenario = small_region()
    east = max(scenario.stations, key=lambda station: station.x).id
    fleet = [unit.id for unit in scenario.fleet]
    expected = simulate_policy(
        scenario,
        choose_unit=lambda _, units: max(units, key=lambda unit: fleet.index(unit.id)),
        choose_posts=lambda _, units: {unit.id: east for unit in units},
        calls=1000,
    ).data
    for key in ("late_share", "mean_response_minutes"):
        assert made_up[engine][key] == pytest.approx(expected[key], rel=1e-9)
        assert made_up[engine][key] > expected["today"][key]


def test_forms_and_names_follow_from_the_declaration(made_up):
    assert made_up["label"] == "At the eastern station"
    assert made_up["used"] == ["move_volunteers"]
    assert made_up["compiled"]["plan"] == "Units to the east, sending the last unit"
    assert made_up["compared"] == "Units to the east, send the last"
    assert '"east" is for fire and ambulance services' in made_up["refusal"]


def test_one_compiled_engine_serves_todays_plan_and_the_new_policies(made_up):
    assert made_up["engines"] == 1


def test_the_registry_loads_nothing_heavy():
    code = "import sys, ems_core.simulation.policies.registry; print(*sys.modules)"
    assert not {"numba", "scipy", "pandas", "simpy", "ortools"} & set(python("-c", code).split())


def test_no_word_names_two_policies():
    words = [word for policy in POLICIES for word in (policy.name, *policy.aliases)]
    assert len(set(words)) == len(words)


def test_policies_and_the_form_know_the_same_settings():
    declared = {name for policy in POLICIES for name in policy.settings}
    assert declared == {item.name for item in describe(ComparedPlan) if item.when}


def test_a_way_of_making_a_plan_is_not_run_as_one():
    with pytest.raises(ValueError, match="table"):
        operation_of(small_region(), Plan(relocation="mcrp"))


def test_a_networks_plans_are_named_in_its_words():
    network = small_network()
    tables = (random_table(network, 0, 2),)
    plan = Plan(relocation="table", tables=tables, rule=MoveRule(level=1, within=5))
    with Vocabulary("maintenance").speaking():
        (sheet,) = sheets_of(network, plan)
        compared = ComparedPlan(table=tables, compliance="freed-only", units=2)
        texts = [plan_name(plan), compared.label, " ".join(sheet.rules)]
    assert sheet.service == "maintenance"
    assert all("engineer" in text and "unit" not in text for text in texts)
