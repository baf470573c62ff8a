"""How should spare parts be run? The exact optimum where it fits, and otherwise a tuned rule."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.base.words import listed, show, show_interval
from ems_core.maintenance.parts.build import Selection, select
from ems_core.maintenance.parts.chain import Chain
from ems_core.maintenance.parts.exact import spread
from ems_core.maintenance.parts.network import Outcome, PolicyName
from ems_core.maintenance.parts.shelf_table import shelf_table
from ems_core.maintenance.parts.states import fits
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.parts import actions as parts_actions
from ems_core.studies.parts.parameters import PartsParameters
from ems_core.studies.shared.assumed import placeholder_warning
from ems_core.studies.shared.parts import costs as parts_costs
from ems_core.studies.shared.parts.parameters import POLICY_WORDS
from ems_core.studies.shared.parts.solve import NO_LIMIT, Answer, solve_by_rule, solve_exactly
from ems_core.studies.study import provenance

_QUICK_STATES = 60_000  # a table for so many can still be made after Cancel
_TABLE, _RULE = "The table of what to do", "The simple rule"
_CHOOSING = "choosing where each part comes from"


@dataclass
class _Orders:
    tables: list[Table] = field(default_factory=list)
    outcomes: dict[str, Outcome] = field(default_factory=dict)  # of simpler plans than the optimum
    actions: list[dict[str, Any]] | None = None
    rule: dict[str, Any] | None = None


def run(scenario: Scenario, parameters: PartsParameters, progress: Progress) -> Result:
    progress.report(0, "Working out the network")
    selection = select(
        scenario, parameters.only_machines, parameters.only_warehouses, parameters.stock
    )
    network, orders = selection.network, _Orders()
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress)
    if parameters.method == "exact" or (parameters.method == "auto" and fits(network)):
        answer = solve_exactly(network, deadline.part(1, progress.part(0, 0.75)))
    else:
        answer = solve_by_rule(network, parameters, deadline)
    name = answer.within(parameters.policy)
    if answer.chain is None:
        _add_rule(orders, selection, answer, name)
    else:
        progress.report(0.75, "Writing the table")
        _add_table(orders, selection, answer.chain, answer, name)
        if parameters.gap and not deadline.over:
            with suppress(Cancelled):
                time = deadline.part(1, progress.part(0.8, 1))
                _add_gap(orders, selection, answer, name, parameters, time)
    plan = answer.outcomes[name]
    gaps = {label: _gap(one, plan) for label, one in orders.outcomes.items()}
    costs = parts_costs.cost_tables(network, answer, orders.outcomes)
    return Result(
        study="parts",
        title="Spare parts",
        summary=_summary(answer, name, gaps) + placeholder_warning(scenario),
        data={
            "method": "exact" if answer.chain else "rule",
            "status": _status(answer),
            "policy": name,
            "cost_per_year": plan.cost,
            "saving": answer.saving(name),
            "policies": parts_costs.policies_data(network, answer),
            "load": network.load,
            "states": answer.chain.states.count if answer.chain else None,
            "actions": orders.actions,
            "actions_gap": gaps.get(_TABLE),
            "rule": orders.rule,
            "rule_gap": gaps.get(_RULE),
        },
        provenance=provenance(scenario, parameters),
        figures=parts_costs.figures_of(plan, answer.outcomes["cf"]),
        tables=(*orders.tables[:1], *costs, *orders.tables[1:]),
        charts=parts_costs.cost_charts(network, answer, name),
        notes=(
            *_method_notes(answer, orders, selection),
            *parts_costs.notes_of(scenario, selection),
        ),
    )


def _add_table(
    orders: _Orders, selection: Selection, chain: Chain, answer: Answer, name: PolicyName
) -> None:
    states, solution = chain.states, answer.solutions[name]
    if chain.progress.cancelled and states.count > _QUICK_STATES:
        return
    table, decisions = shelf_table(states, name, solution), solution.decisions
    with suppress(Cancelled):
        policy = spread(states, table.by_stock)
        decisions = chain.decisions(policy)
        orders.outcomes[_TABLE] = chain.outcome(policy, decisions)
    rows = parts_actions.orders_of(states, table, decisions)
    orders.actions = [parts_actions.order_data(selection, row) for row in rows]
    orders.tables.append(parts_actions.orders_table(selection, rows))
    if _TABLE in orders.outcomes and _gap(orders.outcomes[_TABLE], solution.outcome) != 0:
        orders.tables.append(parts_actions.exceptions_table(selection, states, table, solution))


def _add_rule(orders: _Orders, selection: Selection, answer: Answer, name: PolicyName) -> None:
    from ems_core.studies.parts.rule import lists_table, rule_data, rule_table

    rule, alone = answer.rules[name], answer.chain is None
    orders.rule = rule_data(rule, selection.network.levels)
    orders.tables.append(rule_table(selection, rule, "What to do" if alone else _RULE, alone))
    orders.tables.append(lists_table(selection, rule))


def _add_gap(
    orders: _Orders,
    selection: Selection,
    answer: Answer,
    name: PolicyName,
    parameters: PartsParameters,
    deadline: Deadline,
) -> None:
    from ems_core.maintenance.parts.rule import policy_of
    from ems_core.maintenance.parts.tuning import tune

    answer.rules.update(
        tune(selection.network, parameters.seed, parameters.runs, deadline, parameters.workers)
    )
    if answer.chain and not deadline.over:
        policy = policy_of(answer.chain.states, answer.rules[name])
        orders.outcomes[_RULE] = answer.chain.outcome(policy, answer.chain.decisions(policy))
        _add_rule(orders, selection, answer, name)


def _gap(simpler: Outcome, best: Outcome) -> float | None:
    if best.cost <= 0:
        return None if simpler.cost > 0 else 0.0
    return round(simpler.cost / best.cost - 1, 4) + 0.0


def _status(answer: Answer) -> str:
    return "stopped" if not answer.finished else "optimal" if answer.chain else "tuned"


def _summary(answer: Answer, name: PolicyName, gaps: dict[str, float | None]) -> str:
    plan, saving = answer.outcomes[name], answer.saving(name)
    cost = show(plan.cost, parts_costs.money(answer.outcomes["cf"].cost))
    counts, interval = parts_costs.yearly(plan), parts_costs.saving_interval(answer, name)
    doing = ["replacing worn parts early"] * (counts["early_replacements"] >= 0.005)
    doing += ["moving parts between warehouses"] * (counts["moves"] >= 0.005)
    if doing and "oc" in answer.outcomes and answer.saving("oc") >= saving / 4 > 0:
        doing.insert(0, _CHOOSING)
    if name == "cf":
        text = f"Repairing from the closest warehouse costs {cost} a year."
    elif (interval[0] if interval else saving) <= 0:
        text = f"Nothing clearly beats repairing from the closest warehouse, at {cost} a year."
    else:
        among = f" ({show_interval(interval, 'share')})" if interval else ""
        text = (
            f"By {listed(doing) or _CHOOSING}, the cost is {cost} a "
            f"year: {show(saving, 'share')} less{among} than repairing from the closest warehouse."
        )
    if not answer.finished:
        return f"{text} The work was stopped early, so a better plan may exist."
    if name == "cf":
        return text
    if answer.chain is None:
        return f"{text} This is a rule tuned by simulation, not a proven optimum."
    more = [
        f"{label.lower()} costs " + (f"{show(gap, 'share')} more" if gap else "the same")
        for label, gap in gaps.items()
        if gap is not None
    ]
    return f"{text} This is the exact optimum{'; ' * bool(more)}{listed(more)}."


def _method_notes(answer: Answer, orders: _Orders, selection: Selection) -> list[str]:
    levels, notes = selection.network.levels, []
    if not answer.finished:
        missing = [words for name, words in POLICY_WORDS.items() if name not in answer.outcomes]
        notes.append("Stopped early." + f" Not reached: {listed(missing)}." * bool(missing))
    if levels > 1:
        notes.append(f"Wear level 1 is as new, and level {levels} is the last before failure.")
    else:
        notes.append("With one condition level, failures give no warning: none can be forestalled.")
    if answer.chain is None:
        notes.append(
            "The rules were tuned by simulation and measured on fresh runs, the same for all. For "
            "the exact optimum, and the rule's distance from it, choose about five machines."
        )
    elif orders.actions is not None:
        notes.append(
            f"Solved exactly, over {answer.chain.states.count:,} states. The table looks only at "
            "the machine that changed and at the shelves. The optimum also weighs the other "
            "machines' wear and the parts on order: where that saves anything, a table of "
            "exceptions says how, with machines and warehouses in the same order."
        )
    return notes
