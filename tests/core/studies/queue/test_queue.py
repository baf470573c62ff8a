"""From a scenario to a queueing system, and the study that reports on it."""

import numpy as np
import pytest

from ems_core import InputError, load_scenario, run_study
from ems_core.queueing import closed_form
from ems_core.queueing.build import averaging_notes, system_of, todays_plan
from ems_core.queueing.load import load_by_type
from ems_core.scenario import Unit
from ems_core.studies.queue.parameters import METHODS
from ems_core.travel.legs import station_minutes
from tests.regions import small_region


def test_types_sizes_and_transport_bring_the_load_that_the_checks_find():
    kinds = [{"name": "Fire", "share": 0.3, "needs": "engine + ladder"}, {"name": "Other"}]
    scenario = small_region(
        demand={"call_types": kinds, "sizes": [0.7, 0.3]}, work={"transport_share": 0.5}
    )
    types = ["engine", "engine", "ladder"]
    fleet = [Unit(id=str(n), station=f"S{n}", type=name) for n, name in enumerate(types)]
    scenario = scenario.changed(fleet=fleet)
    for name, load in zip(types[1:], load_by_type(scenario), strict=True):
        system = system_of(scenario, unit_type=name)
        assert system.rates @ system.busy_minutes.min(axis=0) == pytest.approx(load)
    assert run_study("queue", scenario, unit_type="Ladder").data["allocation"] == {"S2": 1}
    assert len(averaging_notes(scenario)) == 3
    with pytest.raises(InputError, match='Did you mean "ladder"'):
        run_study("queue", scenario, unit_type="lader")


def test_the_way_back_counts_only_when_asked():
    scenario = small_region(travel={"no_siren_speed": 0.5})
    assert not system_of(scenario).back.any()
    back = system_of(scenario, return_is_busy=True).back
    assert back == pytest.approx(2 * station_minutes(scenario))


def test_shifts_round_to_the_mean_number_on_duty():
    shifts = ["", "Daily 0-16", "Daily 16-24", "Daily 0-2"]
    fleet = [Unit(id=str(n), station=f"S{n}", shift=shift) for n, shift in enumerate(shifts)]
    assert todays_plan(small_region().changed(fleet=fleet)).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"closed-form"}))
def test_every_method_answers_alike(method):
    aid = {"when_all_busy": "mutual-aid"}
    scenario = small_region(zones=5, units=3, response=aid, demand={"calls_per_hour": 0.6})
    exact = run_study("queue", scenario, method="three-phase").data
    result = run_study("queue", scenario, method=method)
    data = result.data
    assert data["mean_response_minutes"] == pytest.approx(exact["mean_response_minutes"], rel=0.05)
    assert data["lost_share"] == pytest.approx(exact["lost_share"], abs=0.01)
    assert data["busy"] == pytest.approx(exact["busy"], abs=0.15 if method == "erlang" else 0.02)
    assert result.layers[0].values == tuple(data["response_minutes"].values())


def test_the_closed_form_takes_its_order():
    scenario = small_region()
    system, plan = system_of(scenario), todays_plan(scenario)
    for order in (1, 3):
        data = run_study("queue", scenario, method="closed-form", order=order).data
        assert data["busy_fraction"] == closed_form.evaluate(system, plan, order).busy.mean()


def test_a_large_fleet_gets_the_approximation():
    assert run_study("queue", small_region(units=40)).data["method"] == "larson"


def test_utrecht_is_near_its_published_simulation(real_data):
    data = run_study(
        "queue", load_scenario(real_data / "utrecht/utrecht.toml"), method="larson"
    ).data
    found = [data[key] for key in ("late_share", "mean_response_minutes", "busy_fraction")]
    assert np.allclose(found, [0.097, 7.68, 0.394], rtol=0.05)


def test_the_figures_have_the_keys_of_the_json():
    result = run_study("queue", small_region())
    assert all(result.data[figure.key] == figure.value for figure in result.figures)
