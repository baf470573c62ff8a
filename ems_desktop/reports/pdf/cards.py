"""Dispatchers' cards: an index, then a card to a page in the largest type that fits."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ems_core.results.parts import Card, CardRow, CardSet
from ems_desktop.reports.pdf.pages import Pages, Section
from ems_desktop.reports.pdf.text import Text, text, width_of

_SIZES = (16.0, 15.0, 14.0, 13.0, 12.0)  # a card that needs smaller type runs on overleaf
_MINOR_SIZE = 10.0
_PAD = 5.0
_SHADE = 0.92

_Cell = list[Text]


def put_cards(pages: Pages, cards: CardSet, section: Section) -> None:
    pages.begin(section)
    for rule in cards.rules:
        pages.paragraph(rule, 11, mark="•", after=2)
    numbers = _put_index(pages, cards)
    for card, put_number in zip(cards.cards, numbers, strict=True):
        pages.begin(replace(section, title=card.title), cards.title)
        put_number(text(str(pages.number), 30, 13, True, "end"))
        if card.remark:
            pages.paragraph(card.remark, 10, after=6)
        _put_card(pages, cards, card)


def _put_index(pages: Pages, cards: CardSet) -> list[Callable[[Text], None]]:
    """In two columns, page by page. Each card's page number is filled in once it is known."""
    pages.heading(f"{cards.card_label} and page", 16)
    step = (pages.width + 24) / 2
    titles = [text(card.title, step - 60, 13) for card in cards.cards]
    blanks: list[Callable[[Text], None]] = []
    while titles:
        height = max(title.height for title in titles) + 6
        pages.need(height)
        rows = max(min(int(pages.room // height), (len(titles) + 1) // 2), 1)
        for at, title in enumerate(titles[: 2 * rows]):
            x, y = at // rows * step, pages.y + at % rows * height
            pages.put(title, x, y + 3)
            blanks.append(pages.blank(x + step - 54, y + 3))
            pages.line([(x, y + height), (x + step - 24, y + height)], 0.4, 0.5)
        pages.y += rows * height
        titles = titles[2 * rows :]
    return blanks


def _put_card(pages: Pages, cards: CardSet, card: Card) -> None:
    for size in _SIZES:
        widths = _widths(cards, card, size, pages.width)
        labels = [cards.case_label, *(column.label for column in cards.columns)]
        header = [[text(a, w - 2 * _PAD, 11, True)] for a, w in zip(labels, widths, strict=True)]
        rows = [_row(cards, row, widths, size) for row in card.rows]
        if sum(map(_height, [header, *rows])) <= pages.room:
            break
    _put_row(pages, header, widths, shaded=len(widths))
    for row in rows:
        for part in _split(row, pages.full_room - _height(header)):
            if pages.need(_height(part)):
                _put_row(pages, header, widths, shaded=len(widths))
            _put_row(pages, part, widths, shaded=1)


def _widths(cards: CardSet, card: Card, size: float, total: float) -> list[float]:
    """The narrower columns get what they ask for, and the widest share what is left."""
    wishes = [
        max(
            [width_of(word, 11, True) for word in cards.case_label.split()]
            + [min(width_of(row.case, _case_size(row), True), 110) for row in card.rows]
        )
    ]
    for at, column in enumerate(cards.columns):
        lines = {line for row in card.rows for line in row.cells[at]}
        wide = [width_of(line, _MINOR_SIZE if column.minor else size) for line in lines]
        wishes.append(max(wide + [width_of(word, 11, True) for word in column.label.split()]))
    widths = [0.0] * len(wishes)
    for done, at in enumerate(sorted(range(len(wishes)), key=wishes.__getitem__)):
        # A little over its even share, so that one column wraps rather than two.
        share = min(1.2 / (len(wishes) - done), 1)
        widths[at] = min(wishes[at] + 2 * _PAD, share * (total - sum(widths)))
    return [width * total / sum(widths) for width in widths]


def _case_size(row: CardRow) -> float:
    return 28 if len(row.case) <= 3 else 14


def _row(cards: CardSet, row: CardRow, widths: Sequence[float], size: float) -> list[_Cell]:
    cells = [[text(row.case, widths[0] - 2 * _PAD, _case_size(row), True, "middle")]]
    for lines, column, width in zip(row.cells, cards.columns, widths[1:], strict=True):
        own = _MINOR_SIZE if column.minor else size
        cells.append([text(line, width - 2 * _PAD, own) for line in lines])
    return cells


def _gap(cell: _Cell) -> float:
    """Where lines wrap, a gap shows where the next one begins."""
    return 4.0 if any(line.lines > 1 for line in cell) else 0.0


def _height(row: Sequence[_Cell]) -> float:
    return max(sum(t.height for t in cell) + _gap(cell) * (len(cell) - 1) for cell in row) + _PAD


def _split(row: list[_Cell], room: float) -> list[list[_Cell]]:
    """A row higher than a page, in parts that each repeat its case."""
    most = max(map(len, row))
    if _height(row) <= room or most <= 1:
        return [row]
    half = (most + 1) // 2
    first, second = ([row[0], *(c[s] for c in row[1:])] for s in (slice(half), slice(half, None)))
    return _split(first, room) + _split(second, room)


def _put_row(pages: Pages, row: Sequence[_Cell], widths: Sequence[float], shaded: int) -> None:
    x, height = 0.0, _height(row)
    for at, (cell, width) in enumerate(zip(row, widths, strict=True)):
        pages.box(x, pages.y, width, height, _SHADE if at < shaded else 1, 1)
        y = pages.y + _PAD / 2
        for line in cell:
            pages.put(line, x + _PAD, y)
            y += line.height + _gap(cell)
        x += width
    pages.y += height
