"""A move-up card's words."""

from collections.abc import Sequence

import numpy as np

from ems_core.base.words import counted, listed
from ems_core.relocation.move_up.planner import Decision, MoveUpPlanner
from ems_core.results.parts import Card, CardColumn, CardRow, CardSet
from ems_core.studies.cards.cases import Case
from ems_core.studies.shared.wording import station_names, whole_minutes

_COLUMNS = (
    CardColumn(label="Respond"),
    CardColumn(label="Move up"),
    CardColumn(label="Within target", minor=True),
    CardColumn(label="Exact for", minor=True),
)


def card_row(case: Case, names: Sequence[str]) -> CardRow:
    respond = [
        f"{f'{units} × ' * (units > 1)}{names[station]} ({whole_minutes(minutes)})"
        for station, units, minutes in case.responders
    ]
    if short := case.size - sum(units for _, units, _ in case.responders):
        respond.append(f"{counted(short, 'unit')} short: ask for mutual aid")
    cover = [f"{case.before.covered_share:.0%}"]
    if case.decision.moves:
        cover = [f"{cover[0]} before", f"{case.after.covered_share:.0%} after"]
    cells = respond, _orders(case.decision, names), cover, [f"{case.exact_share:.0%}"]
    return CardRow(case=str(case.size), cells=tuple(map(tuple, cells)))


def _orders(decision: Decision, names: Sequence[str]) -> list[str]:
    return [
        f"{names[origin]} → {names[destination]} ({whole_minutes(minutes)})"
        for origin, destination, minutes in decision.moves
    ] or ["No move" if decision.reason.startswith("No move is needed") else decision.reason]


def card_set(planner: MoveUpPlanner, cards: Sequence[Card], one_of_several: bool) -> CardSet:
    scenario = planner.scenario
    low, high = scenario.target_minutes.min(), scenario.target_minutes.max()
    rules = [
        "Take the card of the station that would reach the incident first, and the row for the "
        "number of units it needs.",
        "Every row starts with all units in service and at home. If the incident grows, the new "
        "row replaces the old one: do not add their moves together.",
        "Respond: the units that usually arrive first in this area, with their mean response time. "
        "Always send the closest units, even where the card names others.",
        "Move up: A → B sends one unit from station A to wait at station B. The time is the drive "
        "without sirens.",
        "Exact for: the share of the area's calls that get just these responders. If other units "
        "went, or some are out already, check that each A still has a unit and each B is empty.",
        "Within target: the share of the whole region's calls that the units left can reach in "
        "time, before and after the moves.",
    ]
    names, titles = station_names(scenario), {card.title for card in cards}
    if rest := [names[at] for at in np.flatnonzero(planner.at_home) if names[at] not in titles]:
        rules.append(
            f"Without a card, as another station always arrives first: {listed(rest, 30)}."
        )
    if planner.staying_at_home.any():
        rules.append("Volunteer units respond, but never move up.")
    kind = f": {planner.unit_type or 'units without a type'}" * one_of_several
    return CardSet(
        title=f"Move-up cards{kind}",
        card_label="Area",
        case_label="Units needed",
        columns=_COLUMNS,
        cards=tuple(sorted(cards, key=lambda card: card.title.casefold())),
        target=f"{low:g} min" if low == high else f"{low:g} to {high:g} min by zone",
        rules=tuple(rules),
    )
