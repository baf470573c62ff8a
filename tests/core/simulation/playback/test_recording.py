import csv
import json
from datetime import date

import numpy as np
import pytest

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.scenario import (
    ComplianceTable,
    Hospital,
    RecordedCalls,
    Scenario,
    Settings,
    Station,
    Unit,
    Zone,
)
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.playback.stretch import calls_in
from ems_core.simulation.playback.timeline import AVAILABLE
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.world import world_of
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.watch import watch
from ems_core.travel.legs import station_minutes
from ems_desktop import export_log
from ems_desktop.cli import main
from tests.regions import small_region
from tests.stand_ins import cancelled_when

TABLE = ComplianceTable.from_levels(
    [dict.fromkeys(["S2", "S0", "S3", "S1"][:level], 1) for level in range(1, 5)]
)
CALLS = [{"name": "Urgent", "share": 0.5}, {"name": "Other", "share": 0.5, "priority": 2}]


def two_calls(**response):
    """One unit, and calls on Tuesday at 10:00 and 10:05. The first goes to hospital."""
    calls = RecordedCalls(
        monday=date(2024, 1, 1),
        zone_ids=("Z",),
        kind_names=(),
        minutes=np.array([2040.0, 2045.0]),
        zones=np.zeros(2, int),
        kinds=np.full(2, -1),
        units=np.ones(2, int),
        on_scene=np.array([20.0, 10.0]),
        handover=np.array([15.0, -1.0]),
        response=np.full(2, np.nan),
    )
    response = {"target_minutes": 12, "pre_travel_minutes": 1} | response
    return Scenario(
        stations=[Station(id="S", x=1000, y=1000)],
        zones=[Zone(id="Z", name="=1+1", x=4000, y=1000)],
        hospitals=[Hospital(id="H", x=4000, y=5000)],
        fleet=[Unit(id="U", station="S")],
        settings=Settings.parse({"demand": {"calls_per_hour": 0.2}, "response": response}),
        recorded=calls,
    )


def test_a_case_solved_by_hand():
    scenario = two_calls()
    recording = watch(scenario, {"replay": True})
    drive = station_minutes(scenario)[0, 0]
    assert [e.event for e in recording.events if e.unit and not e.ongoing] == [
        *("at post", "responding", "on scene", "to hospital", "at hospital"),
        *("responding", "on scene"),
        "driving to a post",
    ]
    before, halfway = recording.at(2039), recording.at(2041 + drive / 2)
    assert recording.response_minutes(2039) == pytest.approx([1 + drive])
    assert recording.response_minutes(2041) == [np.inf]
    assert np.subtract(halfway.units[0].point, before.units[0].point) == pytest.approx([1.5, 0])
    states = [[(c.state, c.late) for c in recording.at(m).calls] for m in (2040.5, 2056, 2058)]
    assert states == [
        [("unit on its way", False)],
        [("reached", False), ("waiting", False)],
        [("reached", False), ("waiting", True)],
    ]
    assert recording.totals(2058) == (2, 1, pytest.approx(1 + drive), 0)


def test_mutual_aid_takes_a_call_that_finds_no_unit():
    scenario = two_calls(when_all_busy="mutual-aid", mutual_aid_minutes=15)
    recording = watch(scenario, {"replay": True})
    assert recording.at(2046).calls[1].state == "left to others"
    second = [(e.minute, e.event) for e in recording.events if e.call == 2]
    assert second == [(2045, "call"), (2045, "lost"), (2057, "late"), (2060, "reached")]


@pytest.mark.parametrize(("asked", "words"), [({"week": 2}, "week 1"), ({"days": 1}, "Tuesday")])
def test_a_stretch_outside_the_call_list_is_refused(asked, words):
    with pytest.raises(InputError, match=words):
        watch(two_calls(), {"replay": True}, **asked)


@pytest.mark.parametrize("plan", [{}, {"table": TABLE}, {"table": TABLE, "divert": True}])
def test_totals_agree_with_the_compiled_engine(plan):
    scenario = small_region(demand={"calls_per_hour": 2.5, "call_types": CALLS, "sizes": [4, 1]})
    recording = watch(scenario, plan)
    calls = calls_in(scenario, recording.stretch)
    operation = operation_of(scenario, recording.plan)
    state = run_compiled(world_of(scenario), operation, calls.stream, Progress())
    requests, took = calls.stream.requests, {}
    for request, outcome in zip(requests, state.outcomes, strict=True):
        if calls.begins <= request["minute"] < calls.ends:
            first = request["first"]
            took[first] = min(took.get(first, np.inf), outcome["arrived"] - request["minute"])
    totals = recording.totals(np.inf)
    assert totals.calls == len(took) == pytest.approx(2.5 * 168, rel=0.2)
    assert totals.late == sum(minutes > requests["target"][i] for i, minutes in took.items())
    assert totals.mean_response_minutes == pytest.approx(np.mean(list(took.values())))
    assert totals.move_ups == pytest.approx(state.units["moves"].sum(), abs=3)


@pytest.mark.parametrize("rule", ["on-road", "finish-trip", "third-at-origin"])
def test_coverage_foretells_the_response_to_the_next_call(rule):
    travel = {"driving_units": rule, "by_hour": [1.0, 1.3] * 12}
    scenario = small_region(units=4, travel=travel)
    recording = watch(scenario, {"table": TABLE}, days=3)
    took = {e.call: e.response_minutes for e in recording.events if e.event == "reached"}
    driving = 0
    for call in (e for e in recording.events if e.event == "call" and e.call in took):
        moment = recording.at(call.minute - 1e-7)
        free = [unit for unit in moment.units if unit.status in AVAILABLE]
        assert moment.levels == (("", len(free), TABLE),)
        if free:
            minutes = recording.response_minutes(moment.minute)[scenario.zone_index[call.place_id]]
            assert minutes == pytest.approx(took[call.call], abs=1e-4)
            driving += any(unit.status != "at post" for unit in free)
    assert driving > 10


def test_shifts_and_periods_follow_the_clock():
    scenario = small_region(demand={"calls_per_hour": 0.3})
    fleet = [*scenario.fleet[:4], scenario.fleet[4].changed(shift="Mon-Fri 7-19")]
    tables = [TABLE, TABLE.changed(period="Night")]
    recording = watch(scenario.changed(fleet=fleet), {"table": tables})
    night, noon = recording.at(3 * 60), recording.at(12 * 60)
    assert (night.units[4].status, night.levels[0].table.period) == ("off duty", "Night")
    assert noon.units[4].status != "off duty"
    assert noon.levels[0].table.period == ""


def test_plans_meet_the_same_calls_and_weeks_differ():
    def calls(plan, week):
        events = watch(small_region(), plan, days=1, week=week).events
        return [(e.minute, e.place_id) for e in events if e.event == "call"]

    assert calls({}, 1) == calls({"table": TABLE}, 1) != calls({}, 2)


def test_a_result_is_watched_under_the_rule_in_force():
    scenario = small_region(units=4)
    result = STUDIES["simulate"].run(scenario, {"table": TABLE, "calls": 100})
    assert watch(scenario, result, days=1).totals(1440).move_ups > 0
    chosen = result.changed(data={"rule": {"compliance": "freed-only"}})
    assert watch(scenario, chosen, days=1).totals(1440).move_ups == 0


def test_recording_reports_progress_and_can_be_cancelled():
    progress = cancelled_when(lambda share, _: share > 0.5)
    with pytest.raises(Cancelled):
        watch(small_region(), progress=progress)


def test_names_stay_text_in_the_log(tmp_path):
    export_log(watch(two_calls(), {"replay": True}), tmp_path / "log.csv")
    rows = csv.DictReader((tmp_path / "log.csv").read_text().splitlines())
    call = next(row for row in rows if row["event"] == "call")
    assert (call["weekday"], call["time"], call["place"]) == ("Tuesday", "10:00:00", "'=1+1")


def test_the_command_writes_the_log(tmp_path, capsys):
    log = tmp_path / "log.csv"
    command = ["simulate", "example:ambulance-county", "--calls", "100", "--json", "--log"]
    assert main([*command, str(log), "--log-days", "2"]) == 0
    assert json.loads(capsys.readouterr().out)["calls"] == 100
    rows = list(csv.DictReader(log.read_text().splitlines()))
    assert {row["weekday"] for row in rows} == {"Monday", "Tuesday"}
    for wrong in (
        [str(tmp_path / "a.pdf")],
        [str(log), "-o", str(log)],
        [str(log), "--log-days=0"],
    ):
        assert main([*command, *wrong]) == 2
