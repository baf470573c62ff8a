"""The answer of the `parts` study."""

from typing import TYPE_CHECKING, Any

from ems_core.base.words import listed, show, show_interval
from ems_core.maintenance.parts.build import Selection
from ems_core.maintenance.parts.network import Outcome, PolicyName
from ems_core.maintenance.parts.simpler import CostedRule, CostedTable, extra_cost
from ems_core.maintenance.parts.solve import Answer
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.parts.actions import exceptions_table, order_data, orders_table
from ems_core.studies.parts.parameters import PartsParameters
from ems_core.studies.shared.assumed import placeholder_warning
from ems_core.studies.shared.parts import costs as parts_costs
from ems_core.studies.shared.parts.parameters import POLICY_WORDS
from ems_core.studies.study import provenance

if TYPE_CHECKING:
    from ems_core.maintenance.parts.kernels.rule import Rule

_TABLE, _RULE = "The table of what to do", "The simple rule"
_CHOOSING = "choosing where each part comes from"
_NOTICEABLE = 0.005  # times a year


def result_of(
    scenario: Scenario,
    parameters: PartsParameters,
    selection: Selection,
    answer: Answer,
    table: CostedTable | None = None,
    simple: CostedRule | None = None,
) -> Result:
    """`table` and `simple` are the plans that were costed beside an exact optimum."""
    network, name = selection.network, answer.within(parameters.policy)
    plan = answer.outcomes[name]
    simpler: dict[str, Outcome] = {}
    if table and table.outcome:
        simpler[_TABLE] = table.outcome
    if simple:
        simpler[_RULE] = simple.outcome
    gaps = {label: extra_cost(one, plan) for label, one in simpler.items()}
    rule = simple.rule if simple else answer.rules.get(name)
    costs = parts_costs.cost_tables(network, answer, simpler)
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
            "actions": [order_data(selection, one) for one in table.orders] if table else None,
            "actions_gap": gaps.get(_TABLE),
            "rule": _rule_data(rule, network.levels) if rule else None,
            "rule_gap": gaps.get(_RULE),
        },
        provenance=provenance(scenario, parameters),
        figures=parts_costs.figures_of(plan, answer.outcomes["cf"]),
        tables=tuple(_tables(selection, costs, table, rule)),
        charts=parts_costs.cost_charts(network, answer, name),
        notes=(
            *_method_notes(answer, network.levels, has_table=table is not None),
            *parts_costs.notes_of(scenario, selection),
        ),
    )


def _rule_data(rule: "Rule", levels: int) -> dict[str, Any]:
    """Levels count from 1, as new. None means never."""
    return {
        "fullest_first": bool(rule.fullest),
        "central_above": rule.dearest / 100 or None,
        "replace_level": levels + 1 - rule.replace_at if rule.replace_at else None,
        "replace_stock": rule.replace_stock if rule.replace_at else None,
        "refill_from": rule.refill_from or None,
        "forward_level": levels + 1 - rule.forward_at if rule.forward_at else None,
        "forward_from": rule.forward_from if rule.forward_at else None,
    }


def _tables(
    selection: Selection, costs: list[Table], table: CostedTable | None, rule: "Rule | None"
) -> list[Table]:
    """The orders come first: the table's if there is one, and otherwise the rule's."""
    tables = list(costs)
    if table:
        tables.insert(0, orders_table(selection, table.orders))
        if table.exceptions:
            tables.append(exceptions_table(selection, *table.exceptions))
    if rule:
        from ems_core.studies.parts.rule import lists_table, rule_table  # these load Numba

        if table:
            tables.append(rule_table(selection, rule, "rule", _RULE, leading=False))
        else:
            tables.insert(0, rule_table(selection, rule, "orders", "What to do", leading=True))
        tables.append(lists_table(selection, rule))
    return tables


def _status(answer: Answer) -> str:
    if not answer.finished:
        return "stopped"
    return "optimal" if answer.chain else "tuned"


def _summary(answer: Answer, name: PolicyName, gaps: dict[str, float | None]) -> str:
    text = _finding(answer, name)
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
    if not more:
        return f"{text} This is the exact optimum."
    return f"{text} This is the exact optimum; {listed(more)}."


def _finding(answer: Answer, name: PolicyName) -> str:
    saving, interval = answer.saving(name), parts_costs.saving_interval(answer, name)
    cost = show(answer.outcomes[name].cost, parts_costs.money(answer.outcomes["cf"].cost))
    if name == "cf":
        return f"Repairing from the closest warehouse costs {cost} a year."
    if (interval[0] if interval else saving) <= 0:
        return f"Nothing clearly beats repairing from the closest warehouse, at {cost} a year."
    among = f" ({show_interval(interval, 'share')})" if interval else ""
    return (
        f"By {listed(_means(answer, name))}, the cost is {cost} a year: {show(saving, 'share')} "
        f"less{among} than repairing from the closest warehouse."
    )


def _means(answer: Answer, name: PolicyName) -> list[str]:
    """What the saving comes from."""
    counts, doing = parts_costs.yearly(answer.outcomes[name]), []
    if counts["early_replacements"] >= _NOTICEABLE:
        doing.append("replacing worn parts early")
    if counts["moves"] >= _NOTICEABLE:
        doing.append("moving parts between warehouses")
    if not doing or (
        "oc" in answer.outcomes and answer.saving("oc") >= answer.saving(name) / 4 > 0
    ):
        doing.insert(0, _CHOOSING)
    return doing


def _method_notes(answer: Answer, levels: int, *, has_table: bool) -> list[str]:
    notes = []
    if not answer.finished:
        missing = [words for name, words in POLICY_WORDS.items() if name not in answer.outcomes]
        notes.append(
            f"Stopped early. Not reached: {listed(missing)}." if missing else "Stopped early."
        )
    if levels > 1:
        notes.append(f"Wear level 1 is as new, and level {levels} is the last before failure.")
    else:
        notes.append("With one condition level, failures give no warning: none can be forestalled.")
    if answer.chain is None:
        notes.append(
            "The rules were tuned by simulation and measured on fresh runs, the same for all. For "
            "the exact optimum, and the rule's distance from it, choose about five machines."
        )
    elif has_table:
        notes.append(
            f"Solved exactly, over {answer.chain.states.count:,} states. The table looks only at "
            "the machine that changed and at the shelves. The optimum also weighs the other "
            "machines' wear and the parts on order: where that saves anything, a table of "
            "exceptions says how, with machines and warehouses in the same order."
        )
    return notes
