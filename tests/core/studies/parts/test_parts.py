import json

import numpy as np
import pytest
from pypdf import PdfReader

from ems_core import Cancelled, InputError, Progress, Project, run_study
from ems_core.examples import load_example
from ems_core.examples.parts import random_parts_network
from ems_core.maintenance.parts.build import select
from ems_core.maintenance.parts.chain import Chain
from ems_core.maintenance.parts.exact import closest_first
from ems_core.maintenance.parts.network import CENTRAL, NONE
from ems_core.maintenance.parts.states import States
from ems_core.scenario import Matrix
from ems_desktop import write_report
from ems_desktop.cli import main
from tests.core.maintenance.parts_oracle import listed_states
from tests.stand_ins import cancelled_when


@pytest.fixture(scope="module")
def tiny():
    return random_parts_network(3, 2, 3, levels=3, load=0.4, seed=4)


def test_following_the_printed_orders_costs_what_is_said(tiny):
    data = run_study("parts", tiny, runs=16).data
    assert (data["method"], data["status"]) == ("exact", "optimal")
    assert 0 <= data["rule_gap"] < 0.5 * data["saving"]
    chain = Chain(States(select(tiny).network, Progress()), Progress())
    policy, at = closest_first(chain.states), {"W1": 0, "W2": 1, None: CENTRAL}
    for order in data["actions"]:
        machine, move = tiny.zone_index[order["machine"]], order["move"]
        source = at[order["warehouse"]] if order["replace"] else NONE
        action = (source, at[move["from"]], at[move["to"]]) if move else (source, NONE, NONE)
        for number, (shelves, _, conditions) in enumerate(listed_states(chain.states)):
            ranges = zip(shelves, order["shelves"].values(), strict=True)
            fits = all(low <= n <= (9 if high is None else high) for n, (low, high) in ranges)
            if fits and conditions[machine] == 4 - (order["level"] or 4):
                policy[machine, number] = chain.states.actions.index(action)
    cost = chain.outcome(policy, chain.decisions(policy)).cost
    assert cost / data["cost_per_year"] - 1 == pytest.approx(data["actions_gap"], abs=1e-4)
    for one in data["policies"].values():
        assert sum(one["costs"].values()) == pytest.approx(one["cost_per_year"])


def test_the_example_gets_a_rule_from_the_command_line(capsys, tmp_path):
    book = tmp_path / "parts.xlsx"
    assert main(["parts", "example:service-network", "--runs", "8", "--json", "-o", str(book)]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["method"] == "rule" and "not a proven optimum" in data["summary"]
    assert data["policies"]["ocpr"]["saving_interval"][0] > 0 and book.exists()


def test_chosen_machines_keep_their_own_rates():
    scenario = load_example("service-network")
    whole, some = select(scenario), select(scenario, ["M03", scenario.zones[0].name])
    assert some.network.life_minutes == pytest.approx(whole.network.life_minutes[[2, 0]])
    regions = [select(scenario, (), [store.id]).network.machines for store in scenario.hospitals]
    assert sum(regions) == len(scenario.zones)


def test_times_run_from_the_warehouse(tiny):
    stores, machines = ("W1", "W2"), ("M1", "M2", "M3")
    out = np.array([[1.0, 2, 3], [14, 15, 16]])
    matrices = (
        Matrix("hospitals", "zones", stores, machines, out),
        Matrix("zones", "hospitals", machines, stores, out.T + 50),
    )
    assert select(tiny.changed(matrices=matrices)).network.minutes == pytest.approx(out)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"only_machines": ["M9"]}, 'no machine "M9"'),
        ({"only_warehouses": ["w 1"]}, 'Did you mean "W1"'),
        ({"stock": [1]}, "one for each warehouse: W1, W2"),
        ({"stock": [0, 0]}, "no spare parts"),
        ({"stock": [900, 900], "method": "exact"}, "Use the tuned rule"),
    ],
)
def test_refusals_name_the_remedy(tiny, settings, words):
    with pytest.raises(InputError, match=words):
        run_study("parts", tiny, **settings)


@pytest.mark.parametrize("method", ["exact", "rule"])
def test_cancel_keeps_the_classes_that_are_done(tiny, method):
    progress = cancelled_when(lambda _, text: text.endswith(" OCP"))
    result = run_study("parts", tiny, method=method, runs=4, progress=progress)
    assert list(result.data["policies"]) == ["cf", "oc", "ocr"]
    assert result.data["status"] == "stopped" and result.tables[0].title == "What to do"
    with pytest.raises(Cancelled):
        run_study("parts", tiny, method=method, progress=progress)
    assert run_study("parts", tiny, method=method, time_limit=1e-6).data["status"] == "stopped"


def test_sweeps_move_the_right_way():
    data = run_study("parts-sweep", random_parts_network(load=0.2, cost_setting=2)).data
    assert [point["load"] for point in data["load"]] == pytest.approx([0.3, 0.5, 0.7, 1])
    assert (np.diff([point["policies"]["cf"]["cost_per_year"] for point in data["load"]]) > 0).all()
    blind, *_, sharp = (point["policies"] for point in data["levels"])
    assert blind["ocp"]["per_year"]["early_replacements"] == 0
    assert sharp["ocp"]["saving"] > blind["ocp"]["saving"] + 0.1
    costs = np.reshape([p["policies"]["ocpr"]["cost_per_year"] for p in data["costs"]], (4, 3))
    assert min(np.diff(costs, axis=0).min(), np.diff(costs, axis=1).min()) > -1e-6 * costs.max()


def test_a_combined_report_holds_every_machines_list(tmp_path):
    scenario = random_parts_network(40, 4, 8)
    result = run_study("parts", scenario, policy="cf", time_limit=1e-6)
    write_report(Project.of(scenario, result), tmp_path / "report.pdf")
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages)
    assert {zone.id for zone in scenario.zones} <= set(text.split())


@pytest.mark.parametrize("method", ["exact", "rule"])
def test_the_orders_come_first_and_the_costs_are_those_of_the_json(tiny, method):
    result = run_study("parts", tiny, method=method, runs=4)
    tables = {table.key: table for table in result.tables}
    assert result.tables[0].key == "orders" and len(tables) == len(result.tables)
    assert ("rule" in tables) == (method == "exact")
    keys = [column.key for column in tables["cost_by_policy"].columns]
    assert ("saving_margin" in keys) == (method == "rule")
    for policy, row in zip(
        result.data["policies"].values(), tables["cost_by_policy"].rows, strict=False
    ):
        for key in ("cost_per_year", "saving"):
            assert row[keys.index(key)] == pytest.approx(policy[key], abs=1e-6)
