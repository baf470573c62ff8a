"""A move-up card's words."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ems_core.base.words import counted, listed
from ems_core.relocation.move_up.cards import Case, Row
from ems_core.relocation.move_up.planner import NOT_NEEDED, Decision, Move, MoveUpPlanner
from ems_core.results.parts import Card, CardColumn, CardRow, CardSet
from ems_core.scenario.operation import unit_types
from ems_core.studies.shared.wording import station_names, whole_minutes

_COLUMNS = (
    CardColumn(key="responders", label="Respond"),
    CardColumn(key="moves", label="Move up"),
    CardColumn(key="covered_share", label="Within target", heading="Calls in time", minor=True),
    CardColumn(key="exact_share", label="Exact for", minor=True),
)


def _card(rows: Sequence[Row], names: Sequence[str]) -> Card:
    """`rows` are those of one area."""
    zones = [rows[0].planner.scenario.zones[at] for at in rows[0].zones]
    return Card(
        title=names[rows[0].area],
        rows=tuple(_card_row(row.case, names) for row in rows),
        remark="For the area's most common responders, with all other units at home. If other "
        "units went, check the moves before you order them.",
        zones={zone.id: zone.name for zone in zones},
    )


def _card_row(case: Case, names: Sequence[str]) -> CardRow:
    respond = [responder_line(names[at], units, minutes) for at, units, minutes in case.responders]
    if short := case.size - sum(units for _, units, _ in case.responders):
        respond.append(f"{counted(short, 'unit')} short: ask for mutual aid")
    cover = [f"{case.before.covered_share:.0%}"]
    if case.decision.moves:
        cover = [f"{cover[0]} before", f"{case.after.covered_share:.0%} after"]
    cells = respond, _orders(case.decision, names), cover, [f"{case.exact_share:.0%}"]
    return CardRow(case=str(case.size), cells=tuple(map(tuple, cells)))


def _orders(decision: Decision, names: Sequence[str]) -> list[str]:
    if decision.moves:
        return [move_line(move, names) for move in decision.moves]
    return ["No move" if decision.reason.startswith(NOT_NEEDED) else decision.reason]


def move_line(move: Move, names: Sequence[str]) -> str:
    return f"{names[move.origin]} → {names[move.destination]} ({whole_minutes(move.minutes)})"


def responder_line(station: str, units: int, minutes: float) -> str:
    line = f"{station} ({whole_minutes(minutes)})"
    return f"{units} × {line}" if units > 1 else line


def card_set(planner: MoveUpPlanner, rows: Sequence[Row]) -> CardSet:
    """`rows` are the planner's own, with those of an area together."""
    scenario, names = planner.scenario, station_names(planner.scenario)
    cards = [_card(list(own), names) for _, own in groupby(rows, lambda row: row.area)]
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
    titles = {card.title for card in cards}
    if rest := [names[at] for at in np.flatnonzero(planner.at_home) if names[at] not in titles]:
        rules.append(
            f"Without a card, as another station always arrives first: {listed(rest, 30)}."
        )
    if planner.staying_at_home.any():
        rules.append("Volunteer units respond, but never move up.")
    title = "Move-up cards"
    if len(unit_types(scenario)) > 1:
        title += f": {planner.unit_type or 'units without a type'}"
    return CardSet(
        title=title,
        card_label="Area",
        case_label="Units needed",
        columns=_COLUMNS,
        cards=tuple(sorted(cards, key=lambda card: card.title.casefold())),
        target=f"{low:g} min" if low == high else f"{low:g} to {high:g} min by zone",
        rules=tuple(rules),
    )
