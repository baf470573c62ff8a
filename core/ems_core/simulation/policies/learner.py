"""A learned policy as the arrays that its kernels read."""

from math import log

import numpy as np

from ems_core.base.errors import InputError
from ems_core.queueing.incidents import mean_repair, profile_of
from ems_core.queueing.repair import network_rank_chances
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.learned import BASIS, PAPER, LearnedPolicy
from ems_core.scenario.operation import mean_target, need_masks
from ems_core.simulation.calls import Stream
from ems_core.simulation.kernels import situation
from ems_core.simulation.kernels.records import NONE, Array
from ems_core.simulation.kernels.situation import FAR, Learner, Network, Situation
from ems_core.simulation.world import fixed, record, world_of
from ems_core.travel.legs import curve_of, distances_km
from ems_core.travel.reach import mean_delay_minutes

_CAUTION = 0.8  # a repair is taken at this percentile
_DISCOUNT = 0.8  # for each mean target of time, in the look-ahead
_NEAR_BASES = 8
_DRAWS = 4096
_MOST_MACHINES = 2000


def require_learnable(scenario: Scenario) -> None:
    if not scenario.is_maintenance:
        raise InputError('A learned policy is for engineers. Set the service to "maintenance".')
    if scenario.settings.response.when_all_busy != "queue":
        raise InputError(
            'A learned policy lets failures wait. Set response.when_all_busy to "queue".'
        )
    if profile_of(scenario).extra_units.shape[1] > 1 or max(map(len, need_masks(scenario))) > 1:
        raise InputError(
            "A learned policy sends one engineer to each failure, and here some need more. "
            "Clear demand.sizes, and let each type of failure need one engineer."
        )
    if len(scenario.zones) > _MOST_MACHINES:
        raise InputError(
            f"A learned policy can handle {_MOST_MACHINES:,} machines, and this network has "
            f"{len(scenario.zones):,}. Split it into regions."
        )


def network_of(scenario: Scenario, policy: LearnedPolicy, room: Array) -> Network:
    require_learnable(scenario)
    world, weights = world_of(scenario), weights_of(policy)
    to_machine, to_base, turnout = _drives(scenario)
    near = np.sort(to_base[:, room > 0], axis=1)[:, :_NEAR_BASES].max(axis=1, initial=0.0)
    answered = np.cumsum([0, *network_rank_chances(scenario, policy.busy_minutes)])
    terms = record(
        situation.TERMS,
        scale=mean_target(scenario),
        repair=_cautious_repair(scenario),
        repair_rate=1 / max(mean_repair(scenario), 1e-6),
        failure_rate=scenario.settings.demand.calls_per_hour / 60 / len(scenario.zones),
        delay_cost=1 / policy.lateness_minutes,
        discount=-log(_DISCOUNT) / mean_target(scenario),
        longest_wait=policy.longest_wait,
        driving_units=world.roads.settings["driving_units"],
        forms=_forms(policy),
        samples=policy.samples,
    )
    return Network(
        terms,
        weights,
        to_machine,
        to_base,
        fixed(np.full(len(near), np.inf) if policy.samples else near),
        turnout,
        fixed(scenario.target_minutes),
        fixed(scenario.demand_shares * len(scenario.zones)),
        fixed(answered),
        room,
        fixed(np.random.default_rng(policy.seed).random((_DRAWS if policy.samples else 1, 2))),
    )


def _forms(policy: LearnedPolicy) -> int:
    """How many states the weighted functions look at: the present, and so many arrivals on."""
    for arrivals in (2, 1):
        if any(policy.weights.get(f"{name}_{arrivals}") for name in PAPER):
            return arrivals + 1
    return 1


def weights_of(policy: LearnedPolicy) -> Array:
    return fixed([policy.weights.get(name, 0.0) for name in BASIS])


@per_scenario
def _cautious_repair(scenario: Scenario) -> float:
    return float(np.quantile(scenario.settings.work.on_scene.quantiles(4096), _CAUTION))


@per_scenario
def _drives(scenario: Scenario) -> tuple[Array, Array, Array]:
    """In average traffic. A drive to a machine starts with the delay before any dispatch."""
    roads = world_of(scenario).roads
    machines, bases = len(scenario.zones), len(scenario.stations)
    between, pace = roads.between, roads.traffic.mean()
    if not len(between):
        points = roads.points[:machines]
        between = curve_of(scenario).minutes(distances_km(points, points))
    to_machine = pace * np.vstack([between, roads.from_site[:, :bases].T])
    to_base = pace * roads.to_site[: machines + bases, :bases] / roads.settings["no_siren"]
    turnout = np.r_[np.zeros(machines), roads.turnout[:bases]]
    to_machine = np.minimum(to_machine + mean_delay_minutes(scenario), FAR)
    return fixed(to_machine), fixed(to_base), fixed(turnout)


def learner_for(network: Network, units: Array, stream: Stream) -> Learner:
    if (stream.requests["first"] != np.arange(len(stream.requests))).any():
        raise InputError(
            "A learned policy sends one engineer to each failure, and some recorded failures had "
            "more. Simulate drawn failures instead."
        )
    return fresh_learner(network, units)


def fresh_learner(network: Network, units: Array) -> Learner:
    """Every machine working, and every engineer off duty at home."""
    count = len(network.rates)
    engineers = np.zeros(len(units), situation.ENGINEER)
    for name in ("home", "type", "stays"):
        engineers[name] = units[name]
    engineers["place"] = engineers["origin"] = count + units["home"]
    machines = np.zeros(count, situation.MACHINE)
    machines["request"], machines["types"], machines["target"] = NONE, -1, network.targets
    dispatches = len(units) if network.terms["samples"] else 1
    options = (dispatches * len(units) + 1) * len(network.room) + len(units) + count + 1
    return Learner(
        network,
        Situation(engineers, machines),
        Situation(engineers.copy(), machines.copy()),
        reach=np.empty((4, 5, count)),
        slack=np.empty((2, count)),
        rates=np.empty(count),
        down=np.empty(count + 1, np.int64),
        known=np.full(4, -1.0),
        values=np.empty(len(BASIS)),
        options=np.empty(options, situation.OPTION),
    )
