"""Do move-ups pay off? Simulates the four strategies on the same calls."""

from dataclasses import replace

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.major.sums import ALL
from ems_core.simulation.major.years import Counting, run_if_time, run_plans
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort
from ems_core.studies.major_incidents.measures import Point, point_of
from ems_core.studies.major_incidents.parameters import MajorIncidentsParameters
from ems_core.studies.major_incidents.report import Findings, result_of
from ems_core.studies.shared.major.strategies import (
    require_major_incidents,
    strategy_plan,
    strategy_plans,
)

_HOURS_A_YEAR = 365.25 * 24
_FEWEST_CALLS, _MOST_CALLS = 100, 2_000_000_000


def run(scenario: Scenario, parameters: MajorIncidentsParameters, progress: Progress) -> Result:
    require_major_incidents(scenario, parameters.major_units)
    yearly = _HOURS_A_YEAR * scenario.settings.demand.calls_per_hour
    calls = max(round(parameters.years * yearly), _FEWEST_CALLS)
    if calls > _MOST_CALLS:
        raise InputError(
            f"{parameters.years:g} years hold {calls:,} calls; the limit is {_MOST_CALLS:,}. "
            "Choose fewer years."
        )
    effort = Effort(calls, parameters.seed, parameters.workers)
    share = 1 / (1 + len(parameters.willingness_range) / 5)
    deadline = Deadline(left_of(parameters.time_limit or NO_LIMIT), progress.part(share, 1))
    first = deadline.part(1, progress.part(0, share))
    sums, haste = run_plans(
        scenario, strategy_plans(parameters), _counting(parameters), effort, first
    )
    curve = [] if haste else _willingness_curve(scenario, parameters, effort, deadline)
    found = Findings(
        sums,
        curve,
        years=sums.calls(ALL) / yearly,
        stopped=sums.calls(ALL) < calls,
        greedy=haste is not None and haste.greedy,
    )
    return result_of(scenario, parameters, found)


def _counting(parameters: MajorIncidentsParameters) -> Counting:
    return Counting(parameters.major_units, parameters.thresholds, parameters.penalty_shape)


def _willingness_curve(
    scenario: Scenario, parameters: MajorIncidentsParameters, effort: Effort, deadline: Deadline
) -> list[Point]:
    """Measured during major incidents, since the decisive calls would change with W."""
    values = sorted(set(parameters.willingness_range))
    tried = [(method, value) for method in ("model", "kolesar-walker") for value in values]
    plans = [
        strategy_plan(parameters.changed(willingness=value), method, parameters.move_volunteers)
        for method, value in tried
    ]
    if plans and not deadline.over:
        effort = replace(effort, calls=max(effort.calls // 4, _FEWEST_CALLS))
        sums = run_if_time(scenario, [*plans, Plan()], _counting(parameters), effort, deadline)
        if sums:
            return [point_of(sums, plan, *pair) for plan, pair in enumerate(tried)]
    return []
