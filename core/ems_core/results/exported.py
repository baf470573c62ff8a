"""A result as files for programs name it: by its parts' headings, where they have any."""

from ems_core.results.parts import CardSet, Chart, Table
from ems_core.results.result import Result


def as_exported(result: Result) -> Result:
    figures = [one.model_copy(update={"label": one.heading or one.label}) for one in result.figures]
    layers = [one.model_copy(update={"title": one.heading or one.title}) for one in result.layers]
    return result.model_copy(
        update={
            "figures": tuple(figures),
            "layers": tuple(layers),
            "tables": tuple(map(_table, result.tables)),
            "charts": tuple(map(_chart, result.charts)),
            "card_sets": tuple(map(_cards, result.card_sets)),
        }
    )


def _table(table: Table) -> Table:
    columns = tuple(one.changed(label=one.heading or one.label) for one in table.columns)
    rows = table.rows
    if table.row_headings:
        rows = tuple((name, *row[1:]) for name, row in zip(table.row_headings, rows, strict=True))
    return table.model_copy(
        update={"title": table.heading or table.title, "columns": columns, "rows": rows}
    )


def _chart(chart: Chart) -> Chart:
    series = [one.model_copy(update={"label": one.heading or one.label}) for one in chart.series]
    return chart.model_copy(
        update={
            "title": chart.heading or chart.title,
            "x_label": chart.x_heading or chart.x_label,
            "y_label": chart.y_heading or chart.y_label,
            "series": tuple(series),
        }
    )


def _cards(cards: CardSet) -> CardSet:
    columns = tuple(one.changed(label=one.heading or one.label) for one in cards.columns)
    return cards.model_copy(update={"columns": columns})
