"""Dispatchers' cards as plain tables."""

from collections.abc import Sequence

from ems_core.results.parts import Card, CardSet, Column, Table
from ems_desktop.reports.content import table_of


def card_table(cards: CardSet, card: Card, joint: str = "\n") -> Table:
    columns = [cards.case_label, *(column.label for column in cards.columns)]
    return table_of(card.title, columns, ((r.case, *map(joint.join, r.cells)) for r in card.rows))


def flat_table(sets: Sequence[CardSet]) -> Table:
    """A row for each card and case. Several sets share one header, and are named in each row."""
    labels = list(dict.fromkeys(column.label for cards in sets for column in cards.columns))
    rows = []
    for cards in sets:
        own = [column.label for column in cards.columns]
        for card in cards.cards:
            for row in card.rows:
                cells = dict(zip(own, map("; ".join, row.cells), strict=True))
                rows.append(
                    [cards.title, card.title, row.case, *(cells.get(k, "") for k in labels)]
                )
    header: list[str | Column] = ["Cards", sets[0].card_label, sets[0].case_label, *labels]
    first = int(len(sets) == 1)
    return table_of(sets[0].title, header[first:], (row[first:] for row in rows))


def finder_table(cards: CardSet) -> Table:
    """Which card each zone belongs to."""
    rows = ((key, name, card.title) for card in cards.cards for key, name in card.zones.items())
    return table_of("Card by zone", ["Zone", "Name", cards.card_label], rows)
