"""The dispatchers' pages of a compliance table: large type, and no meaning in colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from math import ceil

from ems_core.base.vocabulary import Vocabulary
from ems_core.results.parts import Sheet
from ems_desktop.reports.levels import LIST_GUIDE, Level, is_nested, levels_of
from ems_desktop.reports.pdf.pages import Pages
from ems_desktop.reports.pdf.text import Text, text, width_of

_SIZE = 13.0  # of a post in a level's box
_NUMBER_WIDTH = 72.0
_PAD = 5.0
_SHADE = 0.92
# A longer priority list is printed as the list alone: its boxes would only repeat it at length.
_MOST_REPEATED = 30
# Above this, every tenth level is written out and the rest refer to it, or pages run to hundreds.
_MOST_IN_FULL = 40


def put_sheet(pages: Pages, sheet: Sheet) -> None:
    levels = levels_of(sheet)
    for rule in sheet.rules:
        pages.paragraph(rule, 12, mark="•", after=2)
    if not levels:
        pages.paragraph("This table has no posts.", 14, bold=True)
    elif not is_nested(levels):
        _put_levels(pages, levels)
    else:
        _put_list(pages, levels, Vocabulary(sheet.service))
        if 1 < len(levels) <= _MOST_REPEATED:
            pages.turn()
            _put_levels(pages, levels)


def _put_list(pages: Pages, levels: Sequence[Level], words: Vocabulary) -> None:
    pages.heading("Priority list", 16, keep=120)
    pages.paragraph(words(LIST_GUIDE), 12, after=6)
    names, width = [str(level.posts[-1]) for level in levels], pages.width - 110

    def fits(size: float) -> bool:
        return sum(text(name, width, size).height + 4 for name in names) <= pages.room - 22

    def header() -> None:
        available = text(words("{Units} available"), 105, 12, True)
        pages.flow([(available, 0), (text("Post", width, 12, True), 110)])
        pages.y += 3
        pages.rule(1.5)

    size = next(filter(fits, (24, 22, 20, 18, 17, 16, 15, 14)), 16)
    header()
    for number, name in enumerate(names, 1):
        post = text(name, width, size)
        if pages.need(post.height + 4):
            header()
        if number % 2 == 0:
            pages.box(0, pages.y + 0.3, pages.width, min(post.height + 3.7, pages.room), _SHADE)
        pages.y += 2
        pages.flow([(text(str(number), 60, size, True, "end"), 0), (post, 110)])
        pages.y += 2
        pages.rule(0.5)


@dataclass(frozen=True)
class _Part:
    """Texts at (x, y) that stay together on a page."""

    texts: list[tuple[Text, float, float]]
    height: float


def _put_levels(pages: Pages, levels: Sequence[Level]) -> None:
    width = pages.width - _NUMBER_WIDTH - 2 * _PAD
    rank_width = width_of(f"{len(levels)}.", _SIZE, True)
    names = sorted(width_of(str(post), _SIZE) for post in {p for one in levels for p in one.posts})
    usual = max(names[int(0.8 * len(names))], names[-1] / 2.5)  # few names wrap, and none much
    columns = min(max(int(width // (usual + rank_width + 12)), 2 if usual < 280 else 1), 4)
    pages.heading("Posts by level", 16, keep=100)
    pages.paragraph("In priority order. A post in bold is new since the level below.", 12, after=6)
    for level in levels:
        number, parts, skipped = level.available_units, [], 0
        if number > _MOST_IN_FULL and number % 10:
            skipped, words = _as_at(levels[number // 10 * 10 - 1], level)
            lead = text(words, width, _SIZE)
            parts.append(_Part([(lead, 0, 0)], lead.height))
        parts += _parts(level, skipped, width, columns, rank_width, pages.full_room)
        _put_level(pages, level, parts)


def _as_at(base: Level, level: Level) -> tuple[int, str]:
    """How many of the level's first posts come in the same order in `base`, and words for them."""
    remaining = iter(base.posts)
    shared = list(takewhile(lambda post: post in remaining, level.posts))
    others = "; ".join(str(post) for post in base.posts if post not in shared)
    words = f"1 to {len(shared)}: the posts of level {base.available_units}"
    if not shared:
        return 0, ""
    return len(shared), f"{words}, without {others}" if others else words


def _parts(
    level: Level, skipped: int, width: float, columns: int, rank_width: float, room: float
) -> list[_Part]:
    """The posts, numbered down the columns and a page's worth at a time; then the changes."""
    step, new = width / columns, set(level.from_below.fill)
    entries = [
        (
            text(f"{rank}.", rank_width, _SIZE, post in new, "end"),
            text(str(post), step - rank_width - 8, _SIZE, post in new),
        )
        for rank, post in enumerate(level.posts[skipped:], skipped + 1)
    ]
    parts = []
    while entries:
        rows = ceil(len(entries) / columns)
        while (part := _columns(entries[: rows * columns], rows, step)).height > room - 2 * _PAD:
            if rows == 1:
                break
            rows -= 1
        parts.append(part)
        entries = entries[rows * columns :]
    for lead, (first, *rest) in level.steps():
        order = text(first, width - 112, 12)
        parts.append(_Part([(text(lead, 112, 12, True), 0, 3), (order, 112, 3)], order.height + 3))
        for order in (text(words, width - 112, 12) for words in rest):
            parts.append(_Part([(order, 112, 0)], order.height))
    return parts


def _columns(entries: Sequence[tuple[Text, Text]], rows: int, step: float) -> _Part:
    texts, heights = [], []
    for column, first in enumerate(range(0, len(entries), rows)):
        y = 0.0
        for rank, name in entries[first : first + rows]:
            texts += [(rank, column * step, y), (name, column * step + rank.width + 4, y)]
            y += name.height
        heights.append(y)
    return _Part(texts, max(heights))


def _put_level(pages: Pages, level: Level, parts: list[_Part]) -> None:
    """A level is split only if it is higher than a page, and then says so on both sides."""
    pages.need(max(sum(part.height for part in parts), 46) + 2 * _PAD)
    caption = "available"
    while parts:
        count, height = 1, parts[0].height
        while count < len(parts) and height + parts[count].height + 2 * _PAD <= pages.room + 0.01:
            count, height = count + 1, height + parts[count].height
        here, parts, top = parts[:count], parts[count:], pages.y
        height = max(height, 46) + 2 * _PAD
        pages.box(0, top, pages.width, height, 1, 1.2)
        pages.box(0, top, _NUMBER_WIDTH, height, _SHADE, 1.2)
        pages.put(text(str(level.available_units), _NUMBER_WIDTH, 28, True, "middle"), 0, top + 2)
        pages.put(text(caption, _NUMBER_WIDTH, 10, False, "middle"), 0, top + 36)
        y = top + _PAD
        for part in here:
            for block, x, down in part.texts:
                pages.put(block, _NUMBER_WIDTH + _PAD + x, y + down)
            y += part.height
        pages.y = top + height
        if parts:
            pages.put(
                text("continues overleaf", _NUMBER_WIDTH, 10, True, "middle"), 0, pages.y - 30
            )
            pages.turn()
            caption = "continued"
