"""How many units do we need? Simulates fleets of several sizes, at several levels of demand."""

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.checks.load import load_problems
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Estimate
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.registry import RELOCATIONS
from ems_core.simulation.runs import simulate
from ems_core.simulation.warm import warm_up
from ems_core.studies.shared import evidence
from ems_core.studies.shared.fleets import Fleets
from ems_core.studies.shared.plans import effort_of, operating_plan, plan_of
from ems_core.studies.sweep.parameters import SweepParameters
from ems_core.studies.sweep.report import result_of
from ems_core.tuning.fleet_size import Level, Point, level_of, sweep, with_demand
from ems_core.tuning.making import with_quick_tables

_SOLVING_SECONDS, _TUNING_SECONDS = 3.0, 20.0  # for each size


def run(scenario: Scenario, parameters: SweepParameters, progress: Progress) -> Result:
    fleets = Fleets(scenario, parameters.unit_type)
    sizes = (parameters.smallest_fleet, parameters.largest_fleet)
    levels = [
        level_of(scenario, fleets, factor, parameters.on_time, *sizes)
        for factor in _factors(parameters)
    ]
    live = RELOCATIONS[parameters.relocation].live
    warm_up(progress.part(0, 0.05), live=live and parameters.engine == "compiled")
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress.part(0.05, 1))
    remarks: dict[tuple[float, int], list[str]] = {}

    def measure(variant: Scenario, level: Level, time: Deadline) -> Point:
        point, remarks[level.factor, len(variant.fleet)] = _point(variant, parameters, time)
        return point

    finished = sweep(levels, fleets, all(sizes), measure, deadline)
    first = next((level for level in levels if level.simulated), None)
    if first is None:
        progress.check()
        raise _overloaded(fleets, levels[0])
    size = first.needed or first.simulated[-1][0]
    return result_of(scenario, parameters, fleets, levels, finished, remarks[first.factor, size])


def _factors(parameters: SweepParameters) -> tuple[float, ...]:
    factors = tuple(dict.fromkeys(parameters.demand_factors))
    if not parameters.replay:
        return factors
    if factors not in ((1,), SweepParameters().demand_factors):
        raise InputError(
            say("Recorded {calls} cannot be scaled. Set the {demand} to 1, or draw {calls}.")
        )
    return (1.0,)


def _overloaded(fleets: Fleets, level: Level) -> InputError:
    why = load_problems(with_demand(fleets.of_size(level.high), level.factor))[0].message
    return InputError(say("Even {size:units} will not do. {why}", size=level.high, why=why))


def _point(
    scenario: Scenario, parameters: SweepParameters, deadline: Deadline
) -> tuple[Point, list[str]]:
    units = len(scenario.fleet)
    if any(found.severity == "error" for found in load_problems(scenario)):
        return Point(units), []
    effort = effort_of(parameters)
    (measures,) = simulate(scenario, [_plan(scenario, parameters, deadline)], effort, deadline)
    late = measures.estimate("late_share")
    point = Point(
        units, Estimate(1 - late.value, 1 - late.high, 1 - late.low), evidence.data_of(measures)
    )
    return point, evidence.notes_of(measures, effort, compared=False)


def _making_seconds(parameters: SweepParameters) -> float:
    policy = RELOCATIONS[parameters.relocation]
    if not policy.searches:
        return 0.0
    return _TUNING_SECONDS if policy.live else _SOLVING_SECONDS


def _plan(scenario: Scenario, parameters: SweepParameters, deadline: Deadline) -> Plan:
    if parameters.relocation != "table":
        seconds = min(_making_seconds(parameters), deadline.seconds_left / 4)
        time = Deadline(seconds, deadline.progress.silent())
        return plan_of(scenario, parameters.policy, effort_of(parameters), time)[0]
    plan = operating_plan(parameters)
    return with_quick_tables(plan, scenario, parameters.busy_fraction, parameters.quick_table_busy)
