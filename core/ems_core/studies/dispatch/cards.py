"""A run card's words: a card for each closest station, and a row for each list of stations."""

from collections.abc import Sequence

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.dispatch.build import Problem
from ems_core.dispatch.run_cards import Lines, grouped_areas
from ems_core.results.parts import Card, CardColumn, CardRow, CardSet
from ems_core.studies.dispatch.zone_ranges import zone_ranges
from ems_core.studies.shared.wording import station_names

_COLUMNS = (
    CardColumn(key="zones", label="Zones", minor=True),
    CardColumn(key="send", label="Send"),
    CardColumn(key="fall_backs", label="Fall-backs, in order"),
)
_RULES = (
    "Take the card of the station that would reach the incident first, and the row with its zone.",
    "Send one unit from each station under Send. For a station with no unit available, take the "
    "next fall-back that has one; after the last, the closest available or outside help. Any "
    "further units are the closest available.",
    "If that comes out at the closest {stations} with a unit anyway, or at a unit that is still "
    "driving back to its station, send whoever can arrive first.",
    "A star marks passing over a closer station, to keep it free{apart}. This call may "
    "then wait longer: the cards aim at fewer late calls, not at a shorter mean response.",
)
_ROW_ZONES = 100  # more go on further rows, so that a row fits on a page
_ANY_OTHER = ("The closest available",)


def run_card_set(problem: Problem, lists: Ints, evidence: str) -> CardSet:
    """`evidence` is printed with the rules, so that no copy of the cards goes without it."""
    scenario, every = problem.scenario, station_names(problem.scenario)
    names = [every[station] for station in problem.stations]
    groups = grouped_areas(problem.model, lists, problem.reachable)
    cards = [_card(problem, names, station, cases) for station, cases in groups.items()]
    words = {"stations": "station", "apart": ""}
    if problem.model.sent == 2:
        words = {"stations": "stations", "apart": ", or so that the two come by different roads"}
    low, high = scenario.target_minutes.min(), scenario.target_minutes.max()
    return CardSet(
        title="Run cards",
        card_label="Area",
        case_label="Row",
        columns=_COLUMNS,
        cards=tuple(sorted(cards, key=lambda card: card.title.casefold())),
        target=f"{low:g} min" if low == high else f"{low:g} to {high:g} min by zone",
        rules=(*(rule.format(**words) for rule in _RULES), evidence),
    )


def _card(
    problem: Problem, names: Sequence[str], station: int, cases: dict[Lines, list[int]]
) -> Card:
    sent = problem.model.sent
    rows: list[CardRow] = []
    zones = []
    for lines, areas in cases.items():
        own = [problem.scenario.zones[at] for at in np.flatnonzero(np.isin(problem.areas, areas))]
        texts = [f"{names[at]}\N{NO-BREAK SPACE}*" if mark else names[at] for at, mark in lines]
        send, fall_backs = tuple(texts[:sent]) or _ANY_OTHER, tuple(texts[sent:]) or _ANY_OTHER
        for start in range(0, len(own), _ROW_ZONES):
            where = zone_ranges([zone.id for zone in own[start : start + _ROW_ZONES]])
            rows.append(CardRow(case=str(len(rows) + 1), cells=((where,), send, fall_backs)))
        zones += own
    marked = any(mark for lines in cases for _, mark in lines)
    return Card(
        title=names[station],
        rows=tuple(rows),
        remark="* Passes over a closer station." if marked else "",
        zones={zone.id: zone.name for zone in zones},
    )
