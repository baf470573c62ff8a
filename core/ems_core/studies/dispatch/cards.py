"""A run card's words: a card for each closest station, and a row for each list of stations."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.dispatch.build import Problem
from ems_core.dispatch.run_cards import NO_LINE, closest_lists
from ems_core.results.parts import Card, CardColumn, CardRow, CardSet
from ems_core.studies.dispatch.zone_ranges import zone_ranges
from ems_core.studies.shared.wording import station_names

_COLUMNS = (
    CardColumn(label="Zones", minor=True),
    CardColumn(label="Send"),
    CardColumn(label="Fall-backs, in order"),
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
Lines = tuple[tuple[int, bool], ...]  # each a station, and whether it passes over a closer one


def run_card_set(problem: Problem, lists: Ints, evidence: str) -> CardSet:
    """`evidence` is printed with the rules, so that no copy of the cards goes without it."""
    scenario, model = problem.scenario, problem.model
    every, reachable = station_names(scenario), problem.reachable
    names = [every[station] for station in problem.stations]
    usual = closest_lists(model, model.sent * model.outside).tolist()
    groups: dict[int, dict[Lines, list[int]]] = defaultdict(lambda: defaultdict(list))
    for area, row in enumerate(lists.tolist()):
        kept = [at for at in row if at != NO_LINE and reachable[at, area]]
        groups[usual[area][0]][_marked(kept, usual[area], model.sent)].append(area)
    ids = [zone.id for zone in scenario.zones]
    cards = []
    for first, cases in groups.items():
        rows: list[CardRow] = []
        zones = []
        busiest = sorted(cases.items(), key=lambda case: -model.rates[case[1]].sum())
        for lines, areas in busiest:
            own = np.flatnonzero(np.isin(problem.areas, areas)).tolist()
            texts = [names[station] + "\N{NO-BREAK SPACE}*" * mark for station, mark in lines]
            send, rest = tuple(texts[: model.sent]), tuple(texts[model.sent :])
            other = ("The closest available",)
            for start in range(0, len(own), _ROW_ZONES):
                where = zone_ranges([ids[zone] for zone in own[start : start + _ROW_ZONES]])
                cells = (where,), send or other, rest or other
                rows.append(CardRow(case=str(len(rows) + 1), cells=cells))
            zones += [scenario.zones[zone] for zone in own]
        marked = any(mark for lines in cases for _, mark in lines)
        cards.append(
            Card(
                title=names[first],
                rows=tuple(rows),
                remark="* Passes over a closer station." * marked,
                zones={zone.id: zone.name for zone in zones},
            )
        )
    two = model.sent == 2
    words = {
        "stations": "stations" if two else "station",
        "apart": ", or so that the two come by different roads" * two,
    }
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


def _marked(row: Sequence[int], closest: Sequence[int], sent: int) -> Lines:
    left, lines = list(closest), []
    for line, station in enumerate(row):
        lines.append((station, station not in left[: max(sent - line, 1)]))
        left.remove(station)
    return tuple(lines)
