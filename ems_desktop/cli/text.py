"""A result as text on standard output."""

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ems_core.base.words import show
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_desktop.reports import content
from ems_desktop.reports.cards import card_table
from ems_desktop.reports.levels import changes_table, heading
from ems_desktop.reports.plain import one_line

_MOST_ROWS = 40


def print_result(result: Result, details: bool = False) -> None:
    """The answer first. Without `details`, tables of detail are only named."""
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 120

    def line(text: str = "", style: str = "") -> None:
        console.print(Text(one_line(text), style), soft_wrap=not console.is_terminal)

    def table(shown: Table, whole: bool = details) -> None:
        most = len(shown.rows) if whole else _MOST_ROWS
        line()
        line(shown.title, "bold")
        console.print(_table(shown, most))
        if len(shown.rows) > most:
            line(f"... and {len(shown.rows) - most:,} more rows. --details prints them all.")

    line(f"{result.title}: {content.scenario_name(result)}")
    line(result.summary, "bold")
    for figures in content.figure_tables(result):
        table(figures)
    for sheet in result.sheets:
        table(changes_table(sheet, heading(sheet)), whole=True)
        for rule in sheet.rules:
            line(rule)
    for cards in result.card_sets:
        for card in cards.cards:
            line()
            line(f"{card.title} ({cards.title})", "bold")
            console.print(_table(card_table(cards, card), len(card.rows), lines=True))
            line(card.remark)
        line()
        for rule in cards.rules:
            line(rule)
    for other in result.tables:
        if details or not other.detail:
            table(other)
    line()
    for note in result.notes:
        line(f"Note: {note}")
    if not details and (held := [other.title for other in result.tables if other.detail]):
        line(f"--details also prints: {'; '.join(held)}.")


def _table(table: Table, most: int, lines: bool = False) -> RichTable:
    """With `lines`, a cell may hold several, and rules part the rows."""

    def words(cell: str) -> Text:
        return Text("\n".join(map(one_line, cell.split("\n") if lines else [cell])))

    frame = box.HORIZONTALS if lines else box.SIMPLE_HEAD
    shown = RichTable(box=frame, show_edge=False, pad_edge=False, show_lines=lines)
    for column in table.columns:
        shown.add_column(
            Text(one_line(column.label)),
            justify="left" if column.format == "text" else "right",
            overflow="fold",
        )
    for row in table.rows[:most]:
        cells = zip(row, table.columns, strict=True)
        shown.add_row(*(words(show(cell, column.format)) for cell, column in cells))
    return shown
