"""Do move-ups pay off? Simulates the four strategies on the same calls."""

from dataclasses import replace

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort
from ems_core.studies.major_incidents import report
from ems_core.studies.major_incidents.parameters import MajorIncidentsParameters
from ems_core.studies.major_incidents.runs import ALL, DECISIVE, DURING, run_if_time, run_plans
from ems_core.studies.shared.major.pace import GREEDY_NOTE, GREEDY_WARNING
from ems_core.studies.shared.major.strategies import (
    NAMES,
    common_notes,
    require_major_incidents,
    strategy_plan,
)
from ems_core.studies.study import provenance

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
    plans = [strategy_plan(parameters, name, parameters.move_volunteers) for name in NAMES]
    first = deadline.part(1, progress.part(0, share))
    sums, haste = run_plans(scenario, plans, parameters, effort, first)
    curve = [] if haste else _willingness_curve(scenario, parameters, effort, deadline)
    greedy = haste is not None and haste.greedy
    years = sums.calls(ALL) / yearly
    span = f"{years:,.1f} years" if years >= 0.1 else f"{365.25 * years:,.1f} days"
    notes = [
        *[GREEDY_NOTE] * greedy,
        f"Simulated {span}: {counted(sums.calls(ALL), 'call')}, the same for every "
        f"strategy, with {counted(sums.major_incidents, 'major incident')}. Intervals are 95%, "
        "and cover only the luck of the calls, not errors in the data.",
        f"{counted(sums.calls(DURING), 'call')} came during a major incident. The "
        f"{counted(sums.calls(DECISIVE), 'decisive call')} are those whose response time differs "
        "between the strategies. Gains are largest there by construction; those over all calls "
        "are what the yearly figures would show.",
        "A call that got none of the service's own units counts as late and is left out of the "
        "mean response, unless the scenario gives a time for mutual aid.",
    ]
    if sums.calls(ALL) < calls:
        notes.append(f"The simulation was stopped before the {parameters.years:g} years asked for.")
    if parameters.willingness_range and not curve:
        notes.append("It was stopped before other values of the willingness were tried.")
    measures = report.measures_of(parameters.thresholds)
    return Result(
        study="major-incidents",
        title="Move-ups after major incidents",
        summary=report.finding(sums) + GREEDY_WARNING * greedy,
        data={"years": years, "simplified": greedy, **report.data_of(sums, measures, curve)},
        provenance=provenance(scenario, parameters),
        figures=report.figures_of(sums),
        tables=report.tables_of(sums, measures, curve),
        charts=report.charts_of(sums, curve),
        notes=(*notes, *common_notes(scenario, parameters)),
    )


def _willingness_curve(
    scenario: Scenario, parameters: MajorIncidentsParameters, effort: Effort, deadline: Deadline
) -> list[report.Point]:
    """Measured during major incidents, since the decisive calls would change with W."""
    values = sorted(set(parameters.willingness_range))
    tried = [(method, value) for method in ("model", "kolesar-walker") for value in values]
    plans = [
        strategy_plan(parameters.changed(willingness=value), method, parameters.move_volunteers)
        for method, value in tried
    ]
    if plans and not deadline.over:
        effort = replace(effort, calls=max(effort.calls // 4, _FEWEST_CALLS))
        if sums := run_if_time(scenario, [*plans, Plan()], parameters, effort, deadline):
            return [report.point_of(sums, plan, *pair) for plan, pair in enumerate(tried)]
    return []
