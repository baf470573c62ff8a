"""One result's pages in a report: the answer first, then as much evidence as reads well."""

import re
from collections.abc import Sequence

from ems_core.base.words import counted, show
from ems_core.results.parts import Chart, Figure, Table
from ems_core.results.result import Result
from ems_desktop.reports import content
from ems_desktop.reports.cards import card_table
from ems_desktop.reports.chapters import Chapter
from ems_desktop.reports.levels import changes_table, heading
from ems_desktop.reports.pdf.blocks import put_charts, put_table
from ems_desktop.reports.pdf.maps import put_maps
from ems_desktop.reports.pdf.pages import Pages
from ems_desktop.reports.pdf.text import text

_MOST_CHARTS, _MOST_TABLES, _MOST_ROWS = 4, 3, 25
_SHORT = 15  # rows of a table that is not split over pages
_READ_WITH = re.compile(r"^Warning|headline figures")
_UNFINISHED = re.compile(r"\bstopped\b|time limit|cut short|time ran out", re.IGNORECASE)
_SHEET_GUIDE = (
    "The table tells dispatchers where to have {units} wait. For any number of available "
    "{units}, they staff the posts down to that row, less any that a row says to leave."
)


def urgent_notes(result: Result) -> list[str]:
    """What changes how the headline figures must be read, and so cannot wait for the end."""
    found = []
    for note in result.notes:
        unfinished = filter(_UNFINISHED.search, re.split(r"(?<=\.) (?=[A-Z])", note))
        words = " ".join(one for one in unfinished if not one.startswith("Raise"))
        found.append(note if _READ_WITH.search(note) else words)
    return list(dict.fromkeys(filter(None, found)))


def put_caution(pages: Pages, words: str) -> None:
    block = text(words, pages.width - 16, 10.5, True)
    pages.box(0, pages.y, pages.width, block.height + 10, 0.92, 1)
    pages.put(block, 8, pages.y + 5)
    pages.y += block.height + 18


def put_chapter(pages: Pages, chapter: Chapter) -> None:
    result = chapter.result
    _put_answer(pages, chapter)
    main = [table for table in result.tables if table.rows and not table.detail]
    main = sorted(main, key=lambda table: not table.leading)
    main = [table for at, table in enumerate(main) if at < _MOST_TABLES or table.whole]
    first = [table for table in main if table.leading]
    if not first and not result.sheets:
        first = [table for table in main[:1] if len(table.rows) <= _SHORT]
    for table in first:
        _put_whole(pages, table)
    if result.sketch:
        pages.y += 6
        put_maps(pages, result, compact=True, names=chapter.stations)
    charts = _put_charts(pages, result.charts)
    for sheet in result.sheets[:2]:
        pages.need(_height(posts := changes_table(sheet, heading(sheet))))
        _put_whole(pages, posts)
    if result.sheets:
        pages.paragraph(content.words_of(result)(_SHEET_GUIDE), 9)
    shown = list(first)
    for table in [*(table for table in main if table not in first), *_examples(result)]:
        worth_a_page = table.whole or not (shown or result.sheets)
        if worth_a_page or _height(table) <= pages.room:
            _put_whole(pages, table)
            shown.append(table)
    others = [chart.title for chart in result.charts if chart not in charts]
    others += [table.title for table in result.tables if table.rows and table not in shown]
    others += [counted(len(cards.cards), "card") for cards in result.card_sets]
    if len(result.sheets) > 2:
        others.append(counted(len(result.sheets), "compliance table"))
    drawn = {chart.title for chart in charts}
    others = [title for title in dict.fromkeys(others) if title not in drawn]
    more = [f"and {len(others) - 8} more"] if len(others) > 8 else []
    words = f"Also in the workbook: {'; '.join(others[:8] + more)}."  # titles hold commas
    if others and text(words, pages.width, 9).height + 4 <= pages.room:
        pages.y += 4
        pages.paragraph(words, 9)


def _put_answer(pages: Pages, chapter: Chapter) -> None:
    result = chapter.result
    if chapter.outdated:
        put_caution(pages, chapter.outdated)
    pages.paragraph(chapter.question, 12, bold=True, after=2)
    pages.paragraph(result.summary, 12)
    for table in content.figure_tables(result):
        put_table(pages, _with_changes(table, result.figures))
    for note in urgent_notes(result):
        pages.paragraph(note, 9.5, mark="•", after=2)


def _height(table: Table) -> float:
    """About; a cell that wraps takes more."""
    longest = [max(len(str(c)) if isinstance(c, str) else 0 for c in row) for row in table.rows]
    room = 160 / len(table.columns)
    return 70 + sum(4 + 11.25 * (1 + letters // room) for letters in longest[:_MOST_ROWS])


def _put_whole(pages: Pages, table: Table) -> None:
    if len(table.rows) <= _SHORT:
        pages.need(min(_height(table), 300))
    put_table(pages, table, 9, _MOST_ROWS)


def _with_changes(table: Table, figures: Sequence[Figure]) -> Table:
    if all(figure.today is None for figure in figures):
        return table
    rows = [(*row, _change(figure)) for row, figure in zip(table.rows, figures, strict=True)]
    return content.table_of(table.title, [*table.columns, "Change"], rows)


def _change(figure: Figure) -> str:
    """Without a verdict: whether it could be chance is for the study's paired test to say."""
    if figure.value is None or figure.today is None:
        return ""
    if show(figure.value, figure.format) == show(figure.today, figure.format):
        return "about the same"
    size = abs(figure.value - figure.today)
    words = show(size, "points").lstrip("+") if figure.format == "share" else ""
    way = "lower" if figure.value < figure.today else "higher"
    return f"{words or show(size, figure.format)} {way}"


def _put_charts(pages: Pages, charts: Sequence[Chart]) -> list[Chart]:
    """Two across, but for those whose names need the whole width. Returns those that it drew."""
    charts = charts[:_MOST_CHARTS]
    wide = [c for c in charts if len(c.series) > 3 or (c.kind == "bar" and c.categories)]
    narrow = [chart for chart in charts if chart not in wide]
    narrow = narrow[:2] if len(narrow) == 3 else narrow
    put_charts(pages, narrow, across=2 if len(narrow) > 1 else 1)
    put_charts(pages, wide[:2])
    return narrow + wide[:2]


def _examples(result: Result) -> list[Table]:
    """A taste of the cards. The dispatchers' own copy is the result's export."""
    tables = []
    for cards in (cards for cards in result.card_sets if cards.cards):
        table = card_table(cards, cards.cards[0], "; ")
        title = f"{cards.title}, for example: {table.title}"
        if len(table.rows) > 6:
            title += ", the first rows"
        tables.append(content.table_of(title, table.columns, table.rows[:6]))
    return tables
