"""How many units do we need? Simulates fleets of several sizes, at several levels of demand."""

from collections.abc import Iterator
from contextlib import suppress
from math import ceil

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, show
from ems_core.checks.load import load_problems
from ems_core.queueing.load import offered_load
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.relocation.tables import quick_table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Estimate
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import simulate
from ems_core.simulation.warm import warm_up
from ems_core.studies.shared import evidence
from ems_core.studies.shared.fleets import Fleets
from ems_core.studies.shared.plans import effort_of, operating_plan, plan_of
from ems_core.studies.sweep.parameters import SweepParameters
from ems_core.studies.sweep.report import result_of
from ems_core.studies.sweep.search import Level, Point
from ems_core.tuning.tables import with_tables

_QUICK_BUSY = 0.12  # tables that move units at every call do best with a low busy chance
_MAKING_SECONDS = {"mcrp": 3.0, "mexcrp": 3.0, "dmexclp-tuned": 20.0}  # for each size
_USUAL_POINTS = 10
_POLICY_NOTES = {
    "mcrp": "A most-covered table (MCRP) was solved anew for each size, for up to 3 s.",
    "mexcrp": "A back-up table (MEXCRP) was solved anew for each size, for up to 3 s.",
    "dmexclp-tuned": "The limits of DMEXCLP were tuned anew for each size, for up to 20 s.",
}


def run(scenario: Scenario, parameters: SweepParameters, progress: Progress) -> Result:
    fleets = Fleets(scenario, parameters.unit_type)
    factors = tuple(dict.fromkeys(parameters.demand_factors))
    if parameters.replay and factors != (1,):
        if factors != SweepParameters().demand_factors:
            raise InputError("Recorded calls cannot be scaled. Set the demand to 1, or draw calls.")
        factors = (1.0,)
    levels = [_level(scenario, fleets, parameters, factor) for factor in factors]
    live = parameters.relocation in ("dmexclp", "dmexclp-tuned", "unpreparedness")
    warm_up(progress.part(0, 0.05), live=live and parameters.engine == "compiled")
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress.part(0.05, 1))
    ranged = parameters.smallest_fleet and parameters.largest_fleet
    expected = sum(min(one.high - one.low + 1, 30 if ranged else _USUAL_POINTS) for one in levels)
    finished, remarks = False, {}
    with suppress(Cancelled):
        for done, (level, size) in enumerate(_to_try(levels, fleets.today, bool(ranged))):
            if deadline.over and any(one.simulated for one in levels):
                break
            progress.check()
            total = max(expected, done + 2)
            text = f"Simulating {counted(size, 'unit')} at {level.factor:g} × demand"
            time = deadline.part(1, deadline.progress.part(done / total, (done + 1) / total, text))
            variant = _with_demand(fleets.of_size(size), level.factor)
            level.points[size], remarks[level.factor, size] = _point(variant, parameters, time)
        else:
            finished = True
    if not any(level.simulated for level in levels):
        progress.check()
        size = levels[0].high
        overload = load_problems(_with_demand(fleets.of_size(size), factors[0]))[0].message
        raise InputError(f"Even {counted(size, 'unit')} will not do. {overload}")
    first = next(level for level in levels if level.simulated)
    size = first.needed or first.simulated[-1][0]
    notes = [*_policy_notes(parameters), *remarks[first.factor, size]]
    return result_of(scenario, parameters, fleets, levels, finished, notes)


def _level(scenario: Scenario, fleets: Fleets, parameters: SweepParameters, factor: float) -> Level:
    scaled = _with_demand(scenario, factor)
    low = max(parameters.smallest_fleet or 1, fleets.fewest)
    # Beyond this, every station has spare units and more of them change nothing.
    plenty = ceil(3 * offered_load(scaled) + 3 * (scenario.capacities > 0).sum() + 10)
    high = min(parameters.largest_fleet or max(plenty, 2 * fleets.today, low), fleets.most)
    if low > high:
        fleets.of_size(low if low > fleets.most else high)  # raises, and says why
    return Level(factor, scaled.settings.demand.calls_per_hour, parameters.on_time, low, high)


def _with_demand(scenario: Scenario, factor: float) -> Scenario:
    if factor == 1:
        return scenario
    demand = scenario.settings.demand
    scaled = demand.changed(calls_per_hour=factor * demand.calls_per_hour)
    return scenario.changed(settings=scenario.settings.changed(demand=scaled))


def _to_try(levels: list[Level], today: int, whole_range: bool) -> Iterator[tuple[Level, int]]:
    """Every level's answer before any level's chart, so that an early stop keeps the most."""
    for level in levels:
        yield from ((level, size) for size in level.search(today))
    for level in levels:
        sizes = level.surroundings(whole_range)
        yield from ((level, size) for size in sizes if size not in level.points)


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


def _plan(scenario: Scenario, parameters: SweepParameters, deadline: Deadline) -> Plan:
    if parameters.relocation != "table":
        seconds = min(_MAKING_SECONDS.get(parameters.relocation, 0), deadline.seconds_left / 4)
        time = Deadline(seconds, deadline.progress.silent())
        return plan_of(scenario, parameters.policy, effort_of(parameters), time)[0]
    plan, tables = operating_plan(parameters), []
    wishes = Wishes(longest_move=plan.rule.longest, move_volunteers=plan.move_volunteers)
    problems, assumed = problems_of(scenario, wishes), _quick_busy(parameters)
    for problem in problems:
        own, chances = problem.assuming(parameters.busy_fraction)
        busy = own if assumed is None else assumed
        tables.append(quick_table(problem.region, busy, chances, problem.rules))
    return with_tables(plan, scenario, problems, tuple(tables), plan.rule)


def _quick_busy(parameters: SweepParameters) -> float | None:
    """None stands for the fleet's own, which suits units that are never moved up."""
    if parameters.busy_fraction is not None or parameters.compliance == "freed-only":
        return parameters.busy_fraction
    return _QUICK_BUSY


def _policy_notes(parameters: SweepParameters) -> list[str]:
    if parameters.relocation != "table":
        return [note for name, note in _POLICY_NOTES.items() if name == parameters.relocation]
    busy = _quick_busy(parameters)
    assumed = (
        "as busy as that fleet is" if busy is None else f"busy {show(busy, 'share')} of the time"
    )
    return [
        f"A quick table was made anew for each size: a greedy priority list for expected coverage "
        f"(MEXCRP), with units taken to be {assumed}. A recommended table may do better."
    ]
