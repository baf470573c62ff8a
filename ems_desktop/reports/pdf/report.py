"""Which pages a result gets."""

from ems_core.base.words import listed
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_desktop.reports import content
from ems_desktop.reports.levels import heading
from ems_desktop.reports.pdf.blocks import put_charts, put_table
from ems_desktop.reports.pdf.cards import put_cards
from ems_desktop.reports.pdf.dispatch import put_sheet
from ems_desktop.reports.pdf.pages import Pages, Section

_MOST_ROWS = 150  # longer tables are for looking things up, which the workbook does better


def lay_out(result: Result, paper: str) -> Pages:
    pages = Pages(paper, f"{result.title}: {content.scenario_name(result)}")
    for sheet in result.sheets:
        pages.begin(_section(result, heading(sheet), sheet.target))
        put_sheet(pages, sheet)
    for cards in result.card_sets:
        put_cards(pages, cards, _section(result, cards.title, cards.target))
    for_dispatchers = bool(result.sheets or result.card_sets)
    if for_dispatchers:
        pages.begin(_section(result, "Evidence", content.targets(result)))
    else:
        pages.begin(_section(result, result.title, ""))
    _put_findings(pages, result, brief=for_dispatchers)
    return pages


def _section(result: Result, title: str, target: str) -> Section:
    return Section(
        title,
        content.scenario_name(result),
        content.details(result, target),
        content.FICTIONAL if result.provenance.fictional else "",
    )


def _put_findings(pages: Pages, result: Result, brief: bool) -> None:
    """A `brief` account is the one page that goes behind a dispatchers' sheet."""
    pages.paragraph(result.summary, 12)
    for table in content.figure_tables(result):
        put_table(pages, table)
    if result.sketch:
        from ems_desktop.reports.pdf.maps import put_maps  # the map's libraries load slowly

        put_maps(pages, result)
    charts = result.charts[:2] if brief else result.charts
    tables = [table for table in result.tables if not brief and len(table.rows) <= _MOST_ROWS]
    put_charts(pages, charts, across=max(len(charts), 1) if brief else 1)
    for table in tables:
        put_table(pages, table)
    if result.notes:
        pages.heading("Notes", keep=25)
    for note in result.notes:
        pages.paragraph(note, 9.5, mark="•", after=2)
    _put_in_brief(pages, content.provenance_table(result))
    others = [chart.title for chart in result.charts[len(charts) :]]
    others += [table.title for table in result.tables if table not in tables]
    if result.layers:
        others.append(content.words_of(result)("values by {zone}"))
    if others:
        pages.paragraph(f"The xlsx also holds: {listed(others, 12)}.", 8.5)


def _put_in_brief(pages: Pages, table: Table) -> None:
    pages.heading(table.title, keep=25)
    pages.paragraph("; ".join(f"{key}: {value}" for key, value in table.rows) + ".", 8.5)
