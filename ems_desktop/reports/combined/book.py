"""A report's workbook: contents, findings and assumptions, then each result's own sheets."""

from typing import Any

from ems_core.base.progress import Progress
from ems_desktop.reports import content
from ems_desktop.reports.book import HEADER, NUMBERS, Book, row_height
from ems_desktop.reports.chapters import Chapter, Report
from ems_desktop.reports.workbook import put_result

_WIDTHS = (34.0, 62.0)
_LINK = {"font_color": "#12508F", "underline": 1}


def report_book(report: Report, paper: str, progress: Progress) -> bytes:
    book = Book(report.title, paper, progress)
    book.warning = report.warning
    contents = book.page("Contents", _WIDTHS)
    _put_figures(book, report)
    _put_assumptions(book, report)
    contents.hide_gridlines(2)
    book.line(contents, 0, report.title, _WIDTHS, bold=True, font_size=18)
    lines = [report.byline, *report.cautions, *filter(None, report.remarks.splitlines())]
    for row, line in enumerate(lines, 1):
        book.line(contents, row, line, _WIDTHS, bold=line in report.cautions)
    row = _put_links(book, contents, len(lines) + 2, 1)
    for done, chapter in enumerate(report.chapters):
        progress.report(done / len(report.chapters), f"Writing {chapter.title}")
        book.prefix, book.warning, first = f"{chapter.number} ", chapter.warning, len(book.sheets)
        put_result(book, chapter.result, progress)
        book.line(contents, row + 1, _marked(chapter), _WIDTHS, **HEADER)
        book.line(contents, row + 2, chapter.result.summary, _WIDTHS)
        row = _put_links(book, contents, row + 3, first)
    return book.finish()


def _marked(chapter: Chapter) -> str:
    return f"{chapter.title} ({chapter.warning})" if chapter.warning else chapter.title


def _put_links(book: Book, page: Any, top: int, first: int) -> int:
    """To the sheets from number `first` on. Returns the next free row."""
    for row, (name, title) in enumerate(book.sheets[first:], top):
        page.write_url(row, 0, "internal:'{}'!A1".format(name.replace("'", "''")))
        book.put(page, row, 0, name, **_LINK)
        book.put(page, row, 1, "" if name.endswith(title) else title)
    return top + len(book.sheets) - first


def _put_figures(book: Book, report: Report) -> None:
    """Every result's headline figures in one list."""
    labels = ["Value", "95% from", "95% to", "Today", "Today 95% from", "Today 95% to"]
    page = book.page("Headline figures", [44.0, 40.0, *[13.0] * len(labels)])
    for column, label in enumerate(["Result", "Measure", *labels]):
        book.put(page, 0, column, label, align="right" if column > 1 else "left", **HEADER)
    page.freeze_panes(1, 0)
    figures = [(chapter, one) for chapter in report.chapters for one in chapter.result.figures]
    blank = (None, None)
    for row, (chapter, one) in enumerate(figures, 1):
        numbers = (one.value, *(one.interval or blank), one.today, *(one.today_interval or blank))
        for column, cell in enumerate([_marked(chapter), one.label, *numbers]):
            book.put(page, row, column, cell, num_format=NUMBERS[one.format])


def _put_assumptions(book: Book, report: Report) -> None:
    widths, row = (24.0, 72.0), 0
    page = book.page("Assumptions", widths)
    page.hide_gridlines(2)
    tables = [basis.table for basis in report.bases]
    for chapter in report.chapters:
        notes = [("Note", note) for note in (chapter.outdated, *chapter.result.notes) if note]
        if notes:
            tables.append(content.table_of(chapter.title, ["", ""], notes))
    for table in tables:
        book.line(page, row, table.title, widths, **HEADER)
        for at, (subject, text) in enumerate(table.rows, row + 1):
            book.put(page, at, 0, subject)
            book.put(page, at, 1, text)
            page.set_row(at, row_height(str(text), widths[1], 11))
        row += len(table.rows) + 2
