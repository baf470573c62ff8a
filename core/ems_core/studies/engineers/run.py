"""Where should engineers wait, and who should go? Home bases first, and then the rules."""

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.progress import Progress
from ems_core.maintenance.choosing import ChosenRule, Search, choose_homes, choose_rules
from ems_core.maintenance.rule_names import MOVING, PAPER_NAMES, SENDING_LABELS
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import simulate
from ems_core.simulation.warm import warm_up
from ems_core.studies.engineers.notes import CAVEATS
from ems_core.studies.engineers.parameters import EngineersParameters
from ems_core.studies.engineers.report import result_of
from ems_core.studies.shared.comparison.plans import TODAY, ComparedPlan
from ems_core.studies.shared.comparison.verdict import JUDGED_BY, Contest, Entry
from ems_core.studies.shared.plans import effort_of, penalty_extras


def run(scenario: Scenario, parameters: EngineersParameters, progress: Progress) -> Result:
    for live in (False, True):  # compiling happens once, so it is not held against the limit
        warm_up(progress.part(0, 0.05), live=live)
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress.part(0.75, 1))
    search = Search(
        seed=parameters.seed,
        workers=parameters.workers,
        max_changes=parameters.max_changes,
        dispatch=parameters.dispatch,
        waiting_order=parameters.waiting_order,
        timed=bool(parameters.time_limit),
    )
    allocation = choose_homes(scenario, search, deadline.part(0.25, progress.part(0.05, 0.2)))
    progress.check()
    rules = choose_rules(allocation, search, deadline.part(0.7, progress.part(0.2, 0.75)))
    if allocation.scenario is scenario:  # then DP1 is today's plan
        del rules[0]
    progress.check()
    scenarios = [scenario, *(allocation.scenario for _ in rules)]
    plans = [Plan(), *(rule.plan for rule in rules)]
    effort = effort_of(parameters, penalty_extras(Plan().penalty_shape))
    today, *measured = simulate(scenarios, plans, effort, deadline)
    entries = (Entry(ComparedPlan(name=TODAY), Plan(), today), *map(_entry, rules, measured))
    contest = Contest(entries, JUDGED_BY[parameters.measure])
    return result_of(scenario, parameters, allocation, contest, effort)


def _entry(rule: ChosenRule, measures: Measures) -> Entry:
    sending = rule.plan.dispatch
    if rule.moving == "rp1":
        name = SENDING_LABELS[sending]
    else:
        name = f"{MOVING[rule.moving]} ({rule.moving.upper()}, {PAPER_NAMES[sending]})"
    notes = tuple(CAVEATS[caveat] for caveat in rule.caveats)
    return Entry(ComparedPlan(name=name), rule.plan, measures, notes)
