"""A result as text on standard output."""

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ems_core.studies.result import Result, Table
from ems_core.words import show
from ems_desktop.reports import content
from ems_desktop.reports.levels import changes_table, heading
from ems_desktop.reports.plain import one_line

_MOST_ROWS = 40


def print_result(result: Result) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 120

    def line(text: str = "", style: str = "") -> None:
        console.print(Text(one_line(text), style), soft_wrap=not console.is_terminal)

    line(f"{result.title}: {content.scenario_name(result)}", "bold")
    line(result.summary)
    shown = [(table, len(table.rows)) for table in content.figure_tables(result)]
    shown += [(changes_table(sheet, heading(sheet)), sheet.table.size) for sheet in result.sheets]
    shown += [(table, _MOST_ROWS) for table in result.tables]
    for table, most in shown:
        line()
        line(table.title, "bold")
        console.print(_table(table, most))
        if len(table.rows) > most:
            line(f"... and {len(table.rows) - most:,} more rows. -o FILE.xlsx writes them all.")
    for sheet in result.sheets:
        line()
        for rule in sheet.rules:
            line(f"{sheet.title}: {rule}" if sheet.title else rule)
    if result.notes:
        line()
    for note in result.notes:
        line(f"Note: {note}")


def _table(table: Table, most: int) -> RichTable:
    shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in table.columns:
        shown.add_column(
            Text(one_line(column.label)),
            justify="left" if column.format == "text" else "right",
            overflow="fold",
        )
    for row in table.rows[:most]:
        cells = zip(row, table.columns, strict=True)
        shown.add_row(*(Text(one_line(show(cell, column.format))) for cell, column in cells))
    return shown
