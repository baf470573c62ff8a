from collections import Counter

import pytest

from ems_core.base.errors import InputError
from ems_core.files.load import load_scenario
from ems_core.scenario import ComplianceTable
from ems_core.simulation.warm import warm_up
from ems_core.studies.catalogue import STUDIES
from tests.core.simulation.worlds import busy_world, table_of
from tests.regions import small_region
from tests.stand_ins import cancelled_when

REGION = small_region(1, stations=6, zones=60, units=6)
pytestmark = pytest.mark.usefixtures("short_searches")


def table(scenario=REGION, progress=None, **settings):
    return STUDIES["table"].run(scenario, {"calls": 20_000} | settings, progress)


def simulate(scenario=REGION, **settings):
    return STUDIES["simulate"].run(scenario, {"calls": 20_000} | settings)


@pytest.mark.parametrize(
    ("city", "changes", "objective"),
    [
        ("utrecht", 0, 0.816943),
        ("utrecht", 1, 0.817013),
        ("edmonton", 0, 0.509125),
        ("edmonton", 1, 0.509217),
    ],
)
def test_reference_tables(real_data, city, changes, objective):
    scenario = load_scenario(real_data / city / f"{city}.toml")
    data = table(scenario, method="mexcrp", busy_fraction=0.45, max_changes=changes).data
    assert data["status"] == "optimal"
    assert data["objective"] == pytest.approx(objective, abs=1e-6)
    assert data["objective"] <= data["bound"] <= objective + 2e-6


def test_utrechts_fleet_file_simulates_as_other_simulators_found(real_data):
    data = simulate(load_scenario(real_data / "utrecht" / "utrecht.toml"), calls=400_000).data
    assert 0.092 <= data["late_share"] <= 0.106
    assert 7.55 <= data["mean_response_minutes"] <= 7.85
    assert data["busy_fraction"] == pytest.approx(0.394, abs=0.01)


def test_utrechts_recommended_table(real_data):
    data = table(load_scenario(real_data / "utrecht" / "utrecht.toml"), calls=400_000).data
    assert data["simulated"]["late_share"] <= 0.048
    assert data["objective"] <= data["bound"]


@pytest.mark.parametrize("method", ["recommended", "mcrp", "mexcrp", "mexprep"])
def test_every_method_keeps_to_the_wishes(method):
    stations = [station.changed(capacity=2) for station in REGION.stations]
    result = table(
        REGION.changed(stations=stations), method=method, pinned=["Station 3"], barred=["S0"]
    )
    levels = [Counter(result.data["levels"][str(level)]) for level in range(1, 7)]
    assert [level.total() for level in levels] == [1, 2, 3, 4, 5, 6]
    assert all(level["S3"] and not level["S0"] and max(level.values()) <= 2 for level in levels)
    assert levels == sorted(levels) and levels[0] < levels[-1]
    assert result.data["today"]["moves_per_call"] == 0 < result.data["simulated"]["moves_per_call"]


def test_recommended_beats_the_textbook_table_and_does_not_depend_on_the_workers():
    one, two = (table(compliance="freed-only", workers=n, calls=200_000).data for n in (1, 2))
    textbook = table(compliance="freed-only", method="mcrp", calls=200_000).data
    assert (one["status"], one["levels"]) == ("tuned", two["levels"])
    assert one["simulated"]["late_share"] == two["simulated"]["late_share"]
    assert one["simulated"]["late_share"] < textbook["simulated"]["late_share"]


@pytest.mark.parametrize("most", [0, 0.15])
def test_a_limit_on_moves_is_kept_and_the_printed_rule_gives_the_same_figures(most):
    result = table(max_moves_per_call=most)
    own = result.data["simulated"]
    assert own["moves_per_call"] <= most
    again = simulate(table=result.sheets[0].table, **result.data["rule"])
    assert (again.data["late_share"], again.sheets) == (own["late_share"], result.sheets)


def test_a_point_of_the_curve_gives_its_table():
    points = table().charts[0].series[0]
    assert len(points.follow_ups) > 2
    follow_up = points.follow_ups[1]
    result = STUDIES[follow_up.study].run(REGION, follow_up.parameters)
    assert result.data["moves_per_day"] == pytest.approx(points.x[1], rel=0.2, abs=0.3)
    assert "Move a posted unit only" in " ".join(result.sheets[0].rules)


def test_tables_go_by_type_and_period_and_volunteers_stay_out():
    result = table(busy_world(0), by_period=True, method="mexcrp")
    sizes = {sheet.title: sheet.table.size for sheet in result.sheets}
    assert sizes == {
        **{"BLS, Weekday": 4, "BLS, Weekend": 3, "BLS, Night": 2},
        **{"ALS, Weekday": 2, "ALS, Weekend": 2, "ALS, Night": 3},
    }
    again = simulate(busy_world(0), table=[sheet.table for sheet in result.sheets])
    assert again.data["late_share"] == result.data["simulated"]["late_share"]


@pytest.mark.parametrize("stop_at", [0.0, 0.1, 0.3, 0.91, 0.97])
def test_cancel_keeps_the_best_table_so_far(stop_at):
    warm_up()
    progress = cancelled_when(lambda share, _: share >= stop_at)
    result = table(progress=progress)
    assert progress.cancelled
    assert result.sheets[0].table.size == 6
    assert result.data["simulated"]["calls"] > 0
    assert result.data["status"] == ("cancelled" if stop_at < 0.9 else "tuned")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"pinned": ["Station 77"]}, "no station .* Did you mean"),
        ({"pinned": ["S1"], "barred": ["S1"]}, "barred, closed or full"),
        ({"barred": list(REGION.station_index)}, "hold 0 units, but 6 must be posted"),
        ({"pinned": ["S1"] * 7}, "only 6 units can be posted"),
        ({"method": "mcrp", "max_moves_per_call": 0.2}, "needs the recommended method"),
    ],
)
def test_impossible_wishes_name_their_cause(settings, words):
    with pytest.raises(InputError, match=words):
        table(**settings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"table": table_of(["S9"])}, '"S9", which is no station'),
        ({"table": table_of(["S1"], unit_type="ladder")}, "which the scenario lacks"),
        ({"table": [table_of(["S1"]), table_of(["S2"])]}, "same unit type and period"),
        ({"table": table_of(["S1"]), "relocation": "rp4"}, "uses none"),
        ({"relocation": "table"}, "none was given"),
    ],
)
def test_tables_that_cannot_be_worked_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        simulate(**settings)


def test_a_short_table_is_scored_with_a_note():
    result = simulate(table=ComplianceTable.from_levels([{"S1": 1}]))
    assert "Further units wait at home" in result.notes[0]
    assert result.data["moves_per_call"] > 0


@pytest.mark.parametrize("name", ["RP2", "rp3", "rp4", "rp5", "unpreparedness"])
def test_relocation_policies_answer_to_the_papers_names_and_beat_today(name):
    data = simulate(relocation=name).data
    assert data["late_share"] < data["today"]["late_share"]


def test_dispatch_policies_answer_to_the_papers_names():
    runs = [simulate(dispatch=f"dp{number}").data for number in range(1, 6)]
    assert len({run["mean_response_minutes"] for run in runs}) == 5
    assert runs[4]["mean_response_minutes"] < runs[0]["mean_response_minutes"]
