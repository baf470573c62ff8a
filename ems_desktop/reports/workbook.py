"""Which sheets a result's workbook gets."""

from collections.abc import Sequence
from typing import Any

from ems_core.base.progress import Progress
from ems_core.results.parts import CardSet, Cell, Column, Sheet, Table
from ems_core.results.result import Result
from ems_desktop.reports import content
from ems_desktop.reports.book import HEADER, NUMBERS, Book, row_height
from ems_desktop.reports.cards import card_table, finder_table, flat_table
from ems_desktop.reports.levels import LIST_GUIDE, heading, is_nested, levels_of
from ems_desktop.reports.plain import grid_labels


def xlsx_bytes(result: Result, paper: str, progress: Progress) -> bytes:
    book = Book(result.title, paper, progress)
    book.warning = content.FICTIONAL if result.provenance.fictional else ""
    put_result(book, result, progress)
    return book.finish()


def put_result(book: Book, result: Result, progress: Progress) -> None:
    book.result = result
    for number, sheet in enumerate(result.sheets, 1):
        progress.check()
        which = f" {sheet.title or number}" if len(result.sheets) > 1 else ""
        _put_dispatch(book, result, sheet, which)
        book.table(_grid(sheet), f"Grid{which}")
    for cards in result.card_sets:
        _put_cards(book, result, cards, progress)
        if (finder := finder_table(cards)).rows:
            book.table(finder)
    if result.card_sets:
        book.table(flat_table(result.card_sets), "Cards as one table")
    _put_figures(book, result)
    book.table(content.provenance_table(result), "Provenance")
    for table in [*result.tables, *content.zone_tables(result)]:
        book.table(table)
    for chart in result.charts:
        book.chart(chart)


def _grid(sheet: Sheet) -> Table:
    """The layout of the CSV, so that the workbook can be loaded as a table again."""
    scope = {key: getattr(sheet.table, key) for key in grid_labels([sheet])}
    counts = [Column(label=n, format="count") for n in ("available_units", *sheet.table.stations)]
    rows = ((*scope.values(), level, *row) for level, row in enumerate(sheet.table.counts, 1))
    return content.table_of("Grid", [*scope, *counts], rows)


def _put_dispatch(book: Book, result: Result, sheet: Sheet, which: str) -> None:
    levels, words = levels_of(sheet), content.words_of(result)
    rows: list[Sequence[Cell]]
    if is_nested(levels):
        rows = [(level.available_units, str(level.posts[-1])) for level in levels]
        page, top = _begin(
            book, result, sheet, f"Priority list{which}", (18, 72), words(LIST_GUIDE)
        )
        _put_rows(book, page, top, (words("{Units} available"), "Post"), rows, (18, 72), 14)
    labels = (
        words("{Units} available"),
        "Posts in priority order",
        "Up to this level",
        "Down to this level",
    )
    widths = (18, 62, 30, 30)
    rows = []
    for level in levels:
        posts = [f"{rank}.\N{NO-BREAK SPACE}{post}" for rank, post in enumerate(level.posts, 1)]
        changes = [*("\n".join(orders) for _, orders in level.steps()), ""][:2]
        for first in range(0, len(posts), 20):  # a row has a greatest height
            rows.append((level.available_units, ";  ".join(posts[first : first + 20]), *changes))
            changes = ["", ""]
    page, top = _begin(book, result, sheet, f"Posts by level{which}", widths)
    _put_rows(book, page, top, labels, rows, widths, 12)


def _put_cards(book: Book, result: Result, cards: CardSet, progress: Progress) -> None:
    """The rules, then the cards below each other, each printing on a page of its own."""
    widths = [12.0, *(18.0 if column.minor else 44.0 for column in cards.columns)]
    page = book.page(cards.title, widths, cards.target)
    page.set_portrait()
    page.hide_gridlines(2)
    book.line(page, 0, cards.title, widths, bold=True, font_size=18)
    lines = [content.scenario_name(result), *_fictional(result)]
    for row, line in enumerate([*lines, *cards.rules], 1):
        book.line(page, row, line, widths)
    tops = [len(lines) + len(cards.rules) + 2]
    for card in cards.cards:
        progress.check()
        table, top = card_table(cards, card), tops[-1]
        book.line(page, top, card.title, widths, bold=True, font_size=18)
        book.line(page, top + 1, card.remark, widths)
        labels = [column.label for column in table.columns]
        _put_rows(book, page, top + 2, labels, table.rows, widths, 12, repeat=False)
        tops.append(top + len(table.rows) + 4)
    page.set_h_pagebreaks(tops[:-1])


def _begin(
    book: Book, result: Result, sheet: Sheet, name: str, widths: Sequence[float], *guide: str
) -> tuple[Any, int]:
    """A sheet under the table's title and rules, and its first free row."""
    page = book.page(name, widths, sheet.target)
    book.line(page, 0, heading(sheet), widths, bold=True, font_size=18)
    about = f"{content.scenario_name(result)} · {content.details(result, sheet.target)}"
    lines = [about, *_fictional(result), *sheet.rules, *guide]
    for row, line in enumerate(lines, 1):
        book.line(page, row, line, widths)
    page.hide_gridlines(2)
    return page, len(lines) + 2


def _put_rows(
    book: Book,
    page: Any,
    top: int,
    labels: Sequence[str],
    rows: Sequence[Sequence[Cell]],
    widths: Sequence[float],
    size: float,
    repeat: bool = True,
) -> None:
    for column, label in enumerate(labels):
        book.put(page, top, column, label, **HEADER)
    if repeat:
        page.repeat_rows(top)
    for number, (level, *cells) in enumerate(rows, top + 1):
        book.put(page, number, 0, level, bold=True, font_size=size + 2, align="center", border=1)
        for column, cell in enumerate(cells, 1):
            book.put(page, number, column, cell, font_size=size, align="left", border=1)
        heights = (row_height(str(c), w, size) for c, w in zip(cells, widths[1:], strict=True))
        page.set_row(number, max(*heights, 1.5 * (size + 2)))


def _put_figures(book: Book, result: Result) -> None:
    tables = content.figure_numbers(result)
    labels = [column.label for table in tables for column in table.columns[:-1]]  # not the unit
    widths = [46.0, *[14.0] * max(len(labels) - 1, 3)]
    page = book.page("Figures", widths, content.targets(result))
    page.hide_gridlines(2)
    book.line(page, 0, result.title, widths, bold=True, font_size=18)
    book.line(page, 1, f"{content.scenario_name(result)} · {content.details(result)}", widths)
    book.line(page, 2, result.summary, widths, font_size=12)
    if book.warning:
        book.line(page, 3, book.warning, widths, bold=True)
    for column, label in enumerate(labels):
        book.put(page, 4, column, label, align="right" if column else "left", **HEADER)
    for number, figure in enumerate(result.figures):
        for column, cell in enumerate(tables[0].rows[number][:-1]):
            book.put(page, 5 + number, column, cell, num_format=NUMBERS[figure.format], bottom=4)
    for number, note in enumerate(result.notes, 6 + len(result.figures)):
        book.line(page, number, note, widths)


def _fictional(result: Result) -> list[str]:
    return [content.FICTIONAL] if result.provenance.fictional else []
