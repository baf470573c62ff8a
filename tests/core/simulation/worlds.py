"""Scenarios and plans that put the engines to work."""

from collections import Counter

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.scenario import ComplianceTable, Matrix, Scenario, Settings, Station, Unit, Zone
from ems_core.simulation.calls import Stream, draw_stream, randoms
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.engines.simpy_run import run_simpy
from ems_core.simulation.kernels.records import REQUEST
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.world import world_of
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km
from tests.regions import small_region

START = 10_080.0  # Monday midnight of the second week


def one_point(units, **settings):
    """No driving at all, so the fleet is a textbook queue."""
    return Scenario(
        stations=[Station(id="S", x=0, y=0)],
        zones=[Zone(id="Z", x=0, y=0)],
        fleet=[Unit(id=str(i), station="S") for i in range(units)],
        settings=Settings.parse(settings),
    )


def road(kilometres, homes, **settings):
    """A zone and a station at each point of a straight road, a minute a kilometre."""
    travel = {"speed_kmh": 60, "detour": 1, "no_siren_speed": 1} | settings.pop("travel", {})
    return Scenario(
        stations=[Station(id=str(km), x=1000 * km, y=0) for km in kilometres],
        zones=[Zone(id=str(km), x=1000 * km, y=0) for km in kilometres],
        fleet=[Unit(id=f"U{i}", station=str(km)) for i, km in enumerate(homes)],
        settings=Settings.parse(settings | {"travel": travel}),
    )


def calls_at(scenario, *calls):
    """From (minute, kilometre, minutes on scene, and perhaps priority)."""
    requests = np.zeros(len(calls), REQUEST)
    for index, (minute, km, on_scene, *priority) in enumerate(calls):
        request = requests[index]
        request["minute"], request["zone"] = START + minute, scenario.zone_index[str(km)]
        request["on_scene"], request["priority"] = on_scene, sum(priority)
        request["first"] = index
    response = scenario.settings.response
    requests["target"], requests["delay"] = response.target_minutes, response.pre_travel_minutes
    requests["types"] = requests["luck"] = requests["hospital_luck"] = requests["sirens"] = 1
    requests["handover"] = -1
    return Stream(requests, 0, len(calls))


def run_both(scenario, plan, stream):
    """The state after the compiled engine, once the SimPy engine has been seen to agree."""
    compiled = run_compiled(world_of(scenario), operation_of(scenario, plan), stream, Progress())
    readable = run_simpy(scenario, plan, stream, Progress()).state
    for name in ("unit", "moves", "available"):
        np.testing.assert_array_equal(compiled.outcomes[name], readable.outcomes[name], name)
    for name in ("sent", "arrived", "ends", "busy", "detour"):
        np.testing.assert_allclose(compiled.outcomes[name], readable.outcomes[name], 0, 1e-9)
    for name in ("moves", "km"):
        np.testing.assert_allclose(compiled.units[name], readable.units[name], atol=1e-6)
    return compiled


def responses(scenario, plan, *calls):
    stream = calls_at(scenario, *calls)
    outcomes = run_both(scenario, plan, stream).outcomes
    return (outcomes["arrived"] - stream.requests["minute"]).round(9).tolist()


def measured(scenario, plan=Plan(), calls=200_000, **effort):  # noqa: B008
    return simulate(scenario, [plan], Effort(calls, **effort), Deadline(600))[0]


def table_of(*levels, **labels):
    table = ComplianceTable.from_levels([Counter(map(str, level)) for level in levels])
    return table.changed(**labels)


def random_table(scenario, seed, size, **labels):
    """Each level drawn afresh, so several posts change at once."""
    random = np.random.default_rng(seed)
    ids = [station.id for station in scenario.stations]
    return table_of(*(random.choice(ids, level) for level in range(1, size + 1)), **labels)


def busy_world(seed):
    """Every feature at once, under a load that makes calls wait."""
    random = np.random.default_rng(seed)
    spreads = ["none", "exponential", "erlang", "lognormal", "log-t"]
    rules = ["on-road", "at-destination", "finish-trip", "third-at-origin"]
    scenario = small_region(
        seed,
        stations=5,
        zones=14,
        demand={
            "calls_per_hour": 4.5,
            "by_hour": random.uniform(0.3, 2, 24).tolist(),
            "sizes": [0.8, 0.15, 0.05],
            "call_types": [
                {"name": "A", "share": 0.3, "needs": "ALS + BLS", "target_minutes": 7},
                {"name": "B", "share": 0.4, "priority": 2, "needs": "ALS or BLS"},
                {"name": "C", "share": 0.3, "priority": 3, "needs": "BLS", "sirens": False},
            ],
        },
        response={
            "pre_travel_minutes": 1,
            "delay": {"mean": 0.5},
            "when_all_busy": "mutual-aid" if seed % 5 == 3 else "queue",
        },
        travel={
            "by_hour": random.uniform(0.8, 1.4, 24).tolist(),
            "spread": {"distribution": spreads[seed % 5]},
            "driving_units": rules[seed // 2 % 4] if seed % 3 else "on-road",
        },
        work={"on_scene": {"mean": 18}, "transport_share": 0.4},
    )
    shifts = ["", "", "", "", "", "7-19", "19-7", "Mon-Fri 9-17"]
    fleet = [
        Unit(id=f"U{i}", station=f"S{i % 5}", type="BLS" if i % 3 else "ALS", shift=shift)
        for i, shift in enumerate(shifts)
    ]
    stations = [
        s.changed(turnout_minutes=0.5 * i, volunteer=i == 4)
        for i, s in enumerate(scenario.stations)
    ]
    scenario = scenario.changed(fleet=fleet, stations=stations)
    if seed % 2:
        points, ids = layout_of(scenario).zones, tuple(scenario.zone_index)
        minutes = distances_km(points, points) * random.uniform(1, 1.6, (14, 14))
        minutes[random.random((14, 14)) < 0.03] = np.inf
        scenario = scenario.changed(matrices=[Matrix("zones", "zones", ids, ids, minutes)])
    return scenario


def stream_of(scenario, seed, calls):
    return draw_stream(scenario, randoms(seed), calls, 20)
