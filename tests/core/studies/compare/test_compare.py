import json
from datetime import date
from math import exp

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.examples.networks import random_network
from ems_core.queueing.erlang import erlang_c
from ems_core.results.exported import as_exported
from ems_core.results.project import KeptResult, Project
from ems_core.results.result import Result
from ems_core.scenario import RecordedCalls, Zone
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.shared.comparison.plans import with_variants
from tests.core.simulation.worlds import one_point
from tests.regions import small_region
from tests.stand_ins import cancelled_when

CALLS = {"calls": 4000, "workers": 1}


def compare(scenario, *plans, progress=None, **settings):
    return STUDIES["compare"].run(scenario, CALLS | {"plans": plans} | settings, progress)


def one_queue(units, rate=6.0, **response):
    """M/M/c: no driving, half an hour on scene, and late after five minutes of waiting."""
    demand = {"calls_per_hour": rate}
    return one_point(units, demand=demand, response={"target_minutes": 5} | response)


def erlang_late(units, rate=6.0, minutes=5):
    return erlang_c(units, rate / 2) * exp(-(units - rate / 2) * minutes / 30)


def renamed(scenario, name, **parts):
    return scenario.changed(settings=scenario.settings.changed(name=name), **parts)


def test_identical_plans_differ_by_exactly_nothing():
    region = small_region()
    live = {"relocation": "rp4"}
    result = compare(region, live, live | {"scenario": renamed(region, "Copy")}, today=False)
    for change in result.data["plans"][1]["differences"].values():
        assert (change["value"], change["interval"], change["verdict"]) == (0, [0, 0], "the same")
    assert result.summary.startswith("No plan wins") and not result.data["clear_winner"]


def test_intervals_cover_the_difference_that_erlang_c_gives():
    queue, truth, covered = one_queue(5), erlang_late(6) - erlang_late(5), 0
    for seed in range(40):
        plans = compare(queue, {"units": 6}, seed=seed, calls=10_000).data["plans"]
        low, high = plans[1]["differences"]["late_share"]["interval"]
        covered += low <= truth <= high
        assert high - low < abs(truth)  # wide intervals would cover anything
    assert covered >= 34  # fewer has a chance of 0.3% at true 95% coverage


def test_plans_that_are_equal_but_for_luck_seldom_get_a_winner():
    queue = one_queue(5)
    # Naming the call type's own time on scene gives it another random stream.
    kinds = [[{"share": 1e-9}] * n + [{"on_scene": {"mean": 30}}] for n in range(4)]
    demands = [queue.settings.demand.changed(call_types=types) for types in kinds]
    plans = [
        {"scenario": queue.changed(settings=queue.settings.changed(demand=d))} for d in demands
    ]
    results = [compare(queue, *plans, seed=seed, calls=2000) for seed in range(10)]
    assert sum(result.data["clear_winner"] for result in results) <= 1
    assert sum("could be chance" in result.summary for result in results) >= 9


def test_any_threshold_agrees_with_erlang_c():
    result = compare(one_queue(5), {"units": 6}, calls=200_000, thresholds=[7.25])
    curve = result.data["plans"][0]["late_curve"]
    late = curve["late_share"][curve["minutes"].index(7.25)]
    assert late == pytest.approx(erlang_late(5, minutes=7.25), abs=0.01)
    assert result.summary.startswith('"6 units" is best')


def test_the_breakdowns_add_up_and_match_simulate():
    types = [{"name": "Urgent"}, {"name": "Other", "priority": 2}]
    region = small_region(
        demand={"calls_per_hour": 2, "by_hour": range(1, 25), "call_types": types}
    )
    result = compare(region, {"relocation": "mcrp"})
    plan = result.data["plans"][1]
    for name in ("by_zone", "by_priority", "by_hour_of_day", "by_hour_of_week"):
        late = np.nan_to_num(np.array(plan[name]["late_share"], dtype=float))
        assert late @ plan[name]["calls"] / 4000 == pytest.approx(plan["late_share"], abs=1e-5)
    assert sum(plan["by_unit"]["moves_per_day"]) == pytest.approx(plan["moves_per_day"], rel=0.15)
    alone = STUDIES["simulate"].run(region, result.charts[0].series[1].follow_ups[0].parameters)
    assert alone.sheets and alone.data["late_share"] == plan["late_share"]
    assert "by_priority" in [table.key for table in result.tables] and len(result.charts) == 6


def test_both_engines_give_the_same_comparison():
    given = (small_region(), {"dispatch": "dp3"}, {"units": 6})
    compiled, simpy = (compare(*given, calls=200, engine=name) for name in ("compiled", "simpy"))
    assert compiled.tables[:2] == simpy.tables[:2]


def test_a_replay_runs_every_plan_on_the_recorded_calls():
    count, unknown = 400, np.full(400, np.nan)
    recorded = RecordedCalls(
        monday=date(2024, 1, 1),
        zone_ids=("Z",),
        kind_names=(),
        minutes=10.0 * np.arange(count),
        zones=np.zeros(count, int),
        kinds=np.full(count, -1),
        units=np.ones(count, int),
        on_scene=np.full(count, 15.0),
        handover=unknown,
        response=unknown,
    )
    # A lone unit is still busy at every second call, and two never are.
    queue = one_queue(1, when_all_busy="mutual-aid").changed(recorded=recorded)
    plans = compare(queue, {"units": 2}, replay=True).data["plans"]
    assert [(plan["calls"], plan["late_share"]) for plan in plans] == [(400, 0.5), (400, 0)]
    assert STUDIES["sweep"].run(queue, {"replay": True}).data["units_needed"] == 2
    with pytest.raises(InputError, match="cannot be scaled"):
        STUDIES["sweep"].run(queue, {"replay": True, "demand_factors": [2]})


def test_zones_are_joined_by_id():
    region = small_region()
    zones = [*region.zones[:4:-1], Zone(id="New", x=5000, y=5000, demand=9)]
    result = compare(region, {"scenario": renamed(region, "Other", zones=zones)})
    layers = {la.key: dict(zip(result.zones, la.values, strict=True)) for la in result.layers}
    own = result.data["plans"][1]["by_zone"]
    mapped, change = layers["mean_response_minutes_2"], layers["change_in_mean_response_minutes_2"]
    assert [mapped[zone] for zone in own["id"]] == pytest.approx(
        own["mean_response_minutes"], abs=1e-4
    )
    assert mapped["Z0"] is change["Z0"] is change["New"] is None
    assert any("not the same" in note for note in result.notes)


def test_a_variant_is_recorded_by_name_and_found_again():
    region = small_region()
    variant = renamed(region, "Fewer", fleet=region.fleet[:4])
    result = Result.model_validate_json(compare(region, {"scenario": variant}).model_dump_json())
    recorded = result.provenance.parameters
    assert recorded["plans"][0]["scenario"] == {"name": "Fewer", "fingerprint": variant.fingerprint}
    assert len(json.dumps(recorded)) < 1500
    with pytest.raises(InputError, match='"Fewer" is not in this project'):
        STUDIES["compare"].run(region, with_variants(recorded, [region]))
    again = STUDIES["compare"].run(region, with_variants(recorded, [renamed(variant, "Renamed")]))
    assert again.summary == result.summary
    kept = KeptResult("1", result)
    assert not Project({"1": region, "2": variant}, "1").is_out_of_date(kept)
    assert Project({"1": region, "2": renamed(region, "Fewer")}, "1").is_out_of_date(kept)


def test_the_usual_line_up_and_the_baseline():
    region = small_region()
    names = [plan["name"] for plan in compare(region, calls=500).data["plans"]]
    assert names[0] == "Today's plan" and len(set(names)) == 6
    assert compare(region, {"units": 6}, {"name": "Now"}).data["baseline"] == "Now"
    assert compare(region, {"units": 6}, {}, today=False).data["baseline"] == "6 units"
    with pytest.raises(InputError, match="only one plan"):
        compare(region, {})
    with pytest.raises(InputError, match='Plan "1 unit": The fleet cannot carry'):
        compare(region, {"units": 1})


def test_cancel_keeps_the_calls_done():
    progress = cancelled_when(lambda share, text: share > 0.01 and text == "Simulating")
    result = compare(small_region(), {"units": 6}, calls=10_000_000, progress=progress)
    assert {plan["calls"] for plan in result.data["plans"]} == {result.data["calls"]}
    assert 0 < result.data["calls"] < 10_000_000 and any("stopped" in n for n in result.notes)


def by_key(parts):
    return {part.key: part for part in parts}


def test_a_column_holds_the_number_that_the_json_has_under_its_key():
    result = compare(small_region(), {"relocation": "dmexclp"}, thresholds=[6, 6])
    tables, matched = by_key(result.tables), set()
    for table in (tables["response_times"], tables["lateness"], tables["workload"]):
        assert len(by_key(table.columns)) == len(table.columns)
        for plan, row in zip(result.data["plans"], table.rows, strict=True):
            cells = dict(zip(by_key(table.columns), row, strict=True))
            shared = cells.keys() & plan.keys()
            assert {k: cells[k] for k in shared} == pytest.approx({k: plan[k] for k in shared})
            matched |= shared
    assert {"p99_response_minutes", "logistic_penalty", "workload_gini"} <= matched
    assert [series.key for series in by_key(result.charts)["gain_and_cost"].series] == ["today", ""]


@pytest.mark.parametrize(
    ("scenario", "name"),
    [(small_region(), "Usanov's penalty"), (random_network(8, 3, 3), "Smooth lateness (Usanov)")],
)
def test_a_measure_is_exported_under_its_released_name(scenario, name):
    result = as_exported(compare(scenario, {"dispatch": "dp3"}, measure="compromise"))
    tables, bars = by_key(result.tables), by_key(result.charts)["by_plan"]
    assert by_key(tables["ranking"].columns)["compromise_penalty"].label == name
    assert tables["change_from_baseline"].rows[0][0] == name
    assert bars.y_label == bars.series[0].label == name and bars.title.startswith(name)


def test_a_network_is_compared_in_its_own_words_and_the_planners_names_stay():
    name = "More {units} for calls"
    result = compare(random_network(8, 3, 3), {"dispatch": "dp3", "name": name})
    tables = by_key(result.tables)
    assert [row[0] for row in tables["plans"].rows] == ["Today's plan", name]
    assert "engineer" in tables["plans"].rows[0][1] and "failures" in result.summary
    assert by_key(tables["workload"].columns)["busy_fraction"].label == "Engineers busy"
