"""Sheets of an Excel workbook: safe names, text that stays text, and print set-up."""

import io
import re
from collections.abc import Sequence
from math import ceil, isfinite
from typing import Any

import xlsxwriter

from ems_core.base.progress import Progress
from ems_core.base.words import Format
from ems_core.results.parts import Cell, Chart, Table
from ems_core.results.result import Result
from ems_desktop.reports import content
from ems_desktop.reports.plain import one_line

_PAPERS = {"A4": 9, "Letter": 1}
NUMBERS: dict[Format, str] = {
    "text": "General",
    "count": "#,##0",
    "number": "#,##0.00",
    "rate": "#,##0.0",
    "share": "0.00%",
    "points": "+0.00%;-0.00%;0.00%",
    "minutes": '#,##0.00" min"',
    "precise": "0.000000",
}
HEADER = {"bold": True, "bg_color": "#E6E6E6", "bottom": 2}
_HIGHEST_ROW = 409  # points


class Book:
    """Writes text only as text, so that no name becomes a formula or a link."""

    def __init__(self, title: str, paper: str, progress: Progress) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._book.set_properties({"title": title, "comments": "Made with EMS Desktop"})
        self._title, self._paper, self._progress = title, paper, progress
        self.result: Result | None = None  # what the next sheets are about
        self.prefix = ""  # before their names
        self.warning = ""  # at the head of their pages
        self.sheets: list[tuple[str, str]] = []  # each one's name, and what it stands for in full
        self._names = {"history"}  # Excel keeps this one for itself
        self._styles: dict[str, Any] = {}

    def finish(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def page(self, name: str, widths: Sequence[float], target: str = "") -> Any:
        page = self._book.add_worksheet(self._free_name(self.prefix + name))
        self.sheets.append((page.name, name))
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        page.set_paper(_PAPERS[self._paper])
        page.fit_to_pages(ceil(sum(widths) / 190), 0)
        if sum(widths) > 100:
            page.set_landscape()
        if self.warning:
            page.set_header(f"&C{self.warning}")
        result = self.result
        scenario = _footer_text(content.scenario_name(result) if result else self._title, 60)
        details = _footer_text(content.details(result, target) if result else "", 80)
        page.set_footer(f"&L{scenario}\n{details}&RPage &P of &N")
        return page

    def put(self, page: Any, row: int, column: int, cell: Cell, **style: Any) -> None:
        look = self._style(style)
        if isinstance(cell, str) and cell:
            page.write_string(row, column, cell, look)
        elif isinstance(cell, int | float) and isfinite(cell):
            page.write_number(row, column, cell, look)
        else:
            page.write_blank(row, column, None, look)

    def line(self, page: Any, row: int, text: str, widths: Sequence[float], **style: Any) -> None:
        """Text across all the columns. Excel does not fit the height of merged cells."""
        size = style.get("font_size", 11)
        page.merge_range(row, 0, row, len(widths) - 1, "", self._style(style))
        self.put(page, row, 0, text, **style)
        page.set_row(row, row_height(text, sum(widths), size))

    def table(self, table: Table, name: str = "") -> Any:
        widths = [_width(table, index) for index in range(len(table.columns))]
        target = content.targets(self.result) if self.result else ""
        page = self.page(name or table.title, widths, target)
        for index, column in enumerate(table.columns):
            align = "left" if column.format == "text" else "right"
            self.put(page, 0, index, column.label, align=align, **HEADER)
        for number, row in enumerate(table.rows, 1):
            self._progress.check()
            for index, (cell, column) in enumerate(zip(row, table.columns, strict=True)):
                self.put(page, number, index, cell, num_format=NUMBERS[column.format])
        headers = zip(table.columns, widths, strict=True)
        page.set_row(0, max((row_height(c.label, width, 11) for c, width in headers), default=18))
        page.freeze_panes(1, 1)
        page.repeat_rows(0)
        page.repeat_columns(0)
        page.hide_gridlines(0)
        return page

    def chart(self, chart: Chart) -> None:
        """The chart's numbers, and beside them a chart of Excel's own."""
        table = content.chart_table(chart)
        page = self.table(table)
        if not table.rows:
            return
        kind = {"type": "scatter", "subtype": "straight" if chart.kind == "line" else "marker_only"}
        if chart.kind == "bar" or chart.categories:
            kind = {"type": "column" if chart.kind == "bar" else "line"}
        drawn = self._book.add_chart(kind)
        shared, first = len({series.x for series in chart.series}) == 1, 1
        for index, series in enumerate(s for s in chart.series if s.x):
            x, y, last = (
                (0, index + 1, len(series.x)) if shared else (1, 2, first + len(series.x) - 1)
            )
            drawn.add_series(
                {
                    "name": [page.name, 0, y] if shared else [page.name, first, 0],
                    "categories": [page.name, first, x, last, x],
                    "values": [page.name, first, y, last, y],
                }
                | ({"line": {"width": 2}, "marker": {"type": "none"}} if series.line else {})
            )
            first = 1 if shared else last + 1
        drawn.set_title({"name": _caption(chart.title), "name_font": {"size": 12}})
        drawn.set_x_axis({"name": _caption(chart.x_label)})
        drawn.set_y_axis({"name": _caption(chart.y_label), "num_format": NUMBERS[chart.y_format]})
        drawn.set_legend({"position": "bottom"})
        drawn.set_size({"width": 640, "height": 380})
        page.set_landscape()
        page.hide_gridlines(1)
        page.insert_chart(1, len(table.columns) + 1, drawn)

    def _style(self, style: dict[str, Any]) -> Any:
        key = repr(style)
        if key not in self._styles:
            self._styles[key] = self._book.add_format({"valign": "top", "text_wrap": True} | style)
        return self._styles[key]

    def _free_name(self, wish: str) -> str:
        """Excel's rules: at most 31 UTF-16 units, none of []:*?/\\, no outer quote, unique."""
        units = re.sub(r"[\[\]:*?/\\]", " ", one_line(wish)).encode("utf-16-le")
        name, number = units[:62].decode("utf-16-le", "ignore").strip("' ") or "Sheet", 1
        while name.casefold() in self._names:
            number += 1
            name = f"{units[:54].decode('utf-16-le', 'ignore').strip(chr(39))} {number}"
        self._names.add(name.casefold())
        return name


def _caption(text: str) -> str:
    """XlsxWriter takes a chart's text for a formula if it has "!" before a cell's name."""
    return re.sub(r"!(?=\S)", "! ", one_line(text))


def _footer_text(text: str, most: int) -> str:
    text = one_line(text)
    while len(text.replace("&", "&&")) > most:
        text = text[:-2] + "…"
    return text.replace("&", "&&")


def _width(table: Table, index: int) -> float:
    cells = (row[index] for row in table.rows[:1000])
    longest = max((len(cell) if isinstance(cell, str) else 6 for cell in cells), default=0)
    return min(max(longest, min(len(table.columns[index].label), 24)) + 3, 70)


def row_height(text: str, width: float, size: float) -> float:
    lines = sum(ceil(1.1 * size / 11 * len(line) / width) or 1 for line in text.split("\n"))
    return min(1.35 * size * lines + 3, _HIGHEST_ROW)
