"""The cost comparison and the notes that the spare-part studies share."""

from typing import Any

import numpy as np

from ems_core.base.arrays import Flags
from ems_core.base.words import Format, counted, listed, long_time, show
from ems_core.maintenance.parts.build import Selection
from ems_core.maintenance.parts.network import Network, Outcome, PolicyName, Tally
from ems_core.maintenance.parts.solve import Answer
from ems_core.results.parts import Cell, Chart, Column, Figure, Series, Table
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.studies.shared.assumed import assumed_notes, placeholder_notes
from ems_core.studies.shared.parts.parameters import POLICY_WORDS
from ems_core.travel.legs import estimate_notes, legs_of

_ITEMS = {
    "repairs": "Repairs",
    "early": "Early replacement",
    "central": "Central deliveries",
    "moves": "Moves",
    "penalties": "Late penalties",
}
EVENTS = {
    "failures": "Failures",
    "early_replacements": "Early replacements",
    "central_deliveries": "Central deliveries",
    "moves": "Moves",
    "late_parts": "Late parts",
}
_POLICY = column("policy", "Policy")


def money(cost: float) -> Format:
    return "count" if cost >= 1000 else "number"


def breakdown(network: Network, outcome: Outcome) -> dict[str, float]:
    paid = Tally(*(network.prices * outcome.tally).tolist())
    central, penalties = paid.central_repairs + paid.central_early, paid.late + paid.late_minutes
    costs = (paid.repairs, paid.early, central, paid.moves, penalties)
    return dict(zip(_ITEMS, costs, strict=True))


def yearly(outcome: Outcome) -> dict[str, float]:
    tally = outcome.tally
    return {
        "failures": tally.repairs + tally.central_repairs,
        "early_replacements": tally.early + tally.central_early,
        "central_deliveries": tally.central_repairs + tally.central_early,
        "moves": tally.moves,
        "late_parts": tally.late,
    }


def cost_interval(outcome: Outcome) -> tuple[float, float] | None:
    low, high = max(outcome.cost - outcome.margin, 0), outcome.cost + outcome.margin
    return (low, high) if outcome.margin else None


def saving_interval(answer: Answer, name: PolicyName) -> tuple[float, float] | None:
    margin = answer.outcomes[name].saving_margin / (answer.outcomes["cf"].cost or 1)
    return (answer.saving(name) - margin, answer.saving(name) + margin) if margin else None


def policies_data(network: Network, answer: Answer) -> dict[str, Any]:
    return {
        name: {
            "cost_per_year": outcome.cost,
            "interval": _as_list(cost_interval(outcome)),
            "saving": answer.saving(name),
            "saving_interval": _as_list(saving_interval(answer, name)),
            "costs": breakdown(network, outcome),
            "per_year": yearly(outcome),
        }
        for name, outcome in answer.outcomes.items()
    }


def figures_of(plan: Outcome, today: Outcome) -> tuple[Figure, ...]:
    cost = Figure(
        key="cost_per_year",
        label="Cost a year",
        value=plan.cost,
        format=money(today.cost),
        interval=cost_interval(plan),
        today=today.cost,
        today_interval=cost_interval(today),
        lower_is_better=True,
    )
    own, before = yearly(plan), yearly(today)
    return cost, *(
        Figure(
            key=f"{key}_per_year",
            label=f"{EVENTS[key]} a year",
            value=own[key],
            format="rate",
            today=before[key],
            lower_is_better=True,
        )
        for key in ("failures", "late_parts", "central_deliveries")
    )


def cost_tables(network: Network, answer: Answer, extra: dict[str, Outcome]) -> list[Table]:
    """`extra` holds further plans by name, after the five classes."""
    form = money(answer.outcomes["cf"].cost)
    plans = {POLICY_WORDS[name]: one for name, one in answer.outcomes.items()} | extra
    return [
        _totals(answer, plans),
        table_of(
            "cost_by_kind",
            "Cost by kind",
            [_POLICY, *(column(key, label, form) for key, label in _ITEMS.items())],
            [(label, *breakdown(network, one).values()) for label, one in plans.items()],
        ),
        table_of(
            "events",
            "Events a year",
            [_POLICY, *(column(f"{key}_per_year", label, "rate") for key, label in EVENTS.items())],
            [(label, *(yearly(one)[key] for key in EVENTS)) for label, one in plans.items()],
        ),
    ]


def _totals(answer: Answer, plans: dict[str, Outcome]) -> Table:
    """Simulated figures have margins, and exact ones have none."""
    today, outcomes = answer.outcomes["cf"].cost, plans.values()
    form, simulated = money(today), answer.chain is None
    columns: list[Column] = [_POLICY, column("cost_per_year", "Total", form)]
    cells: list[list[Cell]] = [list(plans), [one.cost for one in outcomes]]
    if simulated:
        columns.append(column("cost_margin_per_year", "± (95%)", form))
        cells.append([one.margin for one in outcomes])
    columns.append(column("saving", "Saving", "share"))
    cells.append([round(1 - one.cost / today, 7) + 0.0 if today else 0.0 for one in outcomes])
    if simulated:
        columns.append(column("saving_margin", "Saving ± (95%)", "share"))
        cells.append([one.saving_margin / (today or 1) for one in outcomes])
    return table_of("cost_by_policy", "Cost a year", columns, zip(*cells, strict=True))


def cost_charts(network: Network, answer: Answer, name: PolicyName) -> tuple[Chart, ...]:
    def bars(
        key: str, title: str, axis: str, names: list[str], series: dict[str, list[float]]
    ) -> Chart:
        x = tuple(map(float, range(len(names))))
        return Chart(
            key=key,
            title=title,
            kind="bar",
            x_label=axis,
            y_label="Cost a year",
            y_format=money(answer.outcomes["cf"].cost),
            categories=tuple(names),
            series=tuple(Series(label=label, x=x, y=tuple(y)) for label, y in series.items()),
        )

    outcomes, compared = answer.outcomes, ("cf", name)
    policies = [POLICY_WORDS[key] for key in outcomes]
    totals = {"Cost a year": [one.cost for one in outcomes.values()]}
    items = {
        POLICY_WORDS[key]: list(breakdown(network, one).values())
        for key, one in outcomes.items()
        if key in compared
    }
    return (
        bars("cost_by_kind", "Where the money goes", "Kind of cost", list(_ITEMS.values()), items),
        bars("cost_by_policy", "Cost by policy", "Policy", policies, totals),
    )


def notes_of(scenario: Scenario, selection: Selection) -> list[str]:
    network, own = selection.network, selection.network.settings
    held = [f"{w.label} {n}" for w, n in zip(selection.warehouses, network.stock, strict=True)]
    notes = [
        f"For {counted(network.machines, 'machine')}, with parts at {listed(held)}. The load is "
        f"{show(network.load, 'number')}: failures in one restocking time, for each part.",
        "Today is taken to be repairing from the closest warehouse that has a part. Yearly figures "
        "start from full shelves and machines as new, and weigh the near future most: the first "
        f"{long_time(own.horizon_days * 1440)} make up about 63% of each.",
        "One kind of part. Every part used is ordered again at once. Moves and early replacements "
        "take no time, central stock is always in time, and an engineer is always at hand. "
        "Shifts, traffic and changes in the failure rate over the week are left out.",
    ]
    notes[:0] = placeholder_notes(own)
    if network.load > 2:
        notes.append(
            "The stock is far too small for these failures, so most parts come from central stock. "
            "Check the stock, the time to restock and the share of failures that need the part."
        )
    if network.machines < np.count_nonzero(scenario.demand_shares):
        notes.append("The other machines are left out, and take none of this stock.")
    if cut := [selection.machines[at].label for at in np.flatnonzero(_cut_off(network))]:
        notes.append(f"No warehouse can reach {listed(cut)}, so central stock serves there.")
    if not scenario.matrices:
        notes += estimate_notes(scenario)[:1]
    elif legs_of(scenario, "hospitals", "zones").estimated:
        notes.append("The files lack some times from warehouses to machines. These are estimated.")
    return [*notes, *assumed_notes(scenario, repairs=own.down_hours is None, homes=False)]


def _cut_off(network: Network) -> Flags:
    return np.asarray(np.isinf(network.minutes).all(axis=0))


def _as_list(interval: tuple[float, float] | None) -> list[float] | None:
    return list(interval) if interval else None
