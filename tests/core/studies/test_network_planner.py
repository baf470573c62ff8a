"""What a maintenance planner meets outside the network's own studies."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from ems_core import load_scenario, run_study
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import long_time, show
from ems_core.checks.load import load_problems
from ems_core.examples.networks import random_network
from ems_core.examples.parts import random_parts_network
from ems_core.files.layers.write import layers_of
from ems_core.files.preview import guess_roles
from ems_core.queueing.build import requests_of
from ems_core.studies.shared.live_estimate import estimate
from ems_core.studies.watch import homes_of, watch
from ems_desktop.reports.events import export_log
from tests.core.simulation.worlds import measured


@pytest.mark.parametrize(("rate", "jams"), [(0.001, False), (0.005, True)])
def test_neither_the_estimate_nor_the_check_misses_a_jam(rate, jams):
    network = random_network(failure_rate=rate, density=0.3)
    truth, found = measured(network, calls=60_000, seed=7), estimate(network, Progress())
    assert (truth.value("busy_fraction") > 0.9) == jams
    assert found.late_share == pytest.approx(truth.value("late_share"), abs=0.015)
    assert found.busy_fraction == pytest.approx(truth.value("busy_fraction"), abs=0.015)
    assert bool(load_problems(network)) == jams


@pytest.mark.parametrize("rule", ["unpreparedness", "move-up", "kolesar-walker"])
def test_rules_that_ignore_machines_being_down_are_refused(rule):
    with pytest.raises(InputError, match="for fire and ambulance"):
        run_study("simulate", random_network(8, 3, 3), relocation=rule, few_units=1)


def test_new_home_bases_are_watched_without_adopting_them():
    network = random_network(8, 3, 3, density=0.3, failure_rate=0.0005)
    network = network.changed(fleet=[unit.changed(station="B1") for unit in network.fleet])
    result = run_study("engineers", network, calls=2000, time_limit=1.5)
    data = {key: value for key, value in result.data.items() if key != "rule"}
    result = result.changed(data=data | {"best": data["plans"][1]["name"]}, sheets=())
    watched = {unit.id: unit.station for unit in watch(network, result, days=1).scenario.fleet}
    assert watched == homes_of(result) and set(watched.values()) != {"B1"}


def test_the_log_and_the_map_layers_have_a_networks_names(tmp_path):
    network = random_network(8, 3, 3)
    export_log(watch(network, days=1), tmp_path / "log.csv")
    log = (tmp_path / "log.csv").read_text("utf-8-sig")
    assert ",engineer,failure," in log and ",on site," in log and "call" not in log
    layers = layers_of(run_study("check", network))
    assert list(layers) == ["machines", "bases"] and "engineers" in layers["bases"].attributes


def work_orders(path, headings, minutes):
    lines = [f"Work order,Technician,{headings}"]
    for day in range(20):
        times = (datetime(2025, 3, 1 + day, 23, 50) + timedelta(minutes=m) for m in minutes)
        lines.append(",".join([f"WO{day}", "Anna", *map(str, times)]))
    path.write_text("\n".join(lines))
    result = run_study("history", random_network(8, 3, 3), file=str(path))
    stages = next(table for table in result.tables if table.columns[0].label == "Stage")
    return {row[0]: row[2] for row in stages.rows}, " ".join(result.notes)


def test_work_orders_are_read_as_records(tmp_path):
    headings = "Reported,Dispatched,Departed,Arrived,Completed"
    stages, notes = work_orders(tmp_path / "a.csv", headings, (0, 5, 8, 40, 200))
    assert list(stages.values())[:3] == [5, 3, 32]
    assert "Failure reported to engineer dispatched" in stages and "stands in" not in notes


def test_a_departure_after_the_arrival_is_from_the_site(tmp_path):
    stages, notes = work_orders(tmp_path / "a.csv", "Dispatched,Arrived,Departed", (0, 30, 130))
    assert 100 in stages.values() and "stands in" in notes


def test_a_matrix_headed_from_is_not_taken_for_shifts(tmp_path):
    path = tmp_path / "export.csv"
    path.write_text("From,M1,M2,M3\nNorth,12,30,41\nSouth,25,8,17\n")
    assert list(guess_roles([path], Progress(), maintenance=True)) == ["travel_times"]


def test_the_spare_part_generator_has_a_name():
    named = load_scenario("example:random-parts:machines=3:cost-setting=2:seed=4")
    assert named.fingerprint == random_parts_network(3, cost_setting=2, seed=4).fingerprint


def test_long_times_are_rounded():
    assert [show(m, "minutes") for m in (99.99, 215.85)] == ["99.99 min", "216 min"]
    assert [long_time(m) for m in (3.8, 210, 3650 * 1440)] == [
        "3.8 minutes",
        "3.5 hours",
        "10 years",
    ]


@pytest.mark.parametrize(("machines", "warehouses"), [(15, 2), (300, 1), (1, 20), (600, 200)])
def test_random_parts_have_a_layout_at_any_size(machines, warehouses):
    scenario = load_scenario(f"example:random-parts:machines={machines}:warehouses={warehouses}")
    sites, stores = (
        np.array([(p.x, p.y) for p in ps]) for ps in (scenario.zones, scenario.hospitals)
    )
    near = np.linalg.norm(sites[:, None] - stores, axis=2) <= 10_000
    assert near.shape == (machines, warehouses) and np.r_[sites, stores].max() <= 33_000
    assert near.any(axis=0).all() and near.any(axis=1).all()


def test_nobody_is_taken_to_a_warehouse():
    network = random_parts_network()
    work = network.settings.work.changed(transport_share=1)
    asked = requests_of(network.changed(settings=network.settings.changed(work=work)))
    assert not asked.carried.any() and asked.minutes == pytest.approx(1)


def test_the_default_target_is_warned_of_in_the_check_and_in_results():
    given = random_network(8, 3, 3)
    unset = given.changed(settings=given.settings.changed(response={}))
    own = unset.changed(zones=[zone.changed(target_minutes=60) for zone in unset.zones])
    for scenario, warned in ((unset, True), (given, False), (own, False)):
        warnings = run_study("check", scenario).data["warnings"]
        assert any("still the default of 8 min" in one for one in warnings) == warned
        first = run_study("simulate", scenario, calls=100).notes[0]
        assert first.startswith("Warning: The response target is still") == warned
