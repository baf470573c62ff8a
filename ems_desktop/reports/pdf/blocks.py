"""Tables and charts on pages."""

from collections.abc import Iterator, Sequence

from ems_core.base.words import show
from ems_core.results.parts import Chart, Table
from ems_desktop.reports import chart as drawing
from ems_desktop.reports.pdf.pages import Pages
from ems_desktop.reports.pdf.text import Text, text, width_of

_PAD = 5.0  # on each side of a cell
_MOST_ROWS = 2_000


def put_table(pages: Pages, table: Table, size: float = 10, most_rows: int = _MOST_ROWS) -> None:
    """The header returns on each page. Columns that do not fit follow in a further table."""
    labels = [column.label for column in table.columns]
    rows = [
        [show(cell, column.format) for cell, column in zip(row, table.columns, strict=True)]
        for row in table.rows[: None if table.whole else most_rows]
    ]
    least, most = [], []
    for index, label in enumerate(labels):
        widest = max((width_of(cell, size) for cell in {row[index] for row in rows}), default=0)
        word = max((width_of(word, size, True) for word in label.split()), default=0)
        least.append(min(max(widest, word), 11 * size) + 2 * _PAD)
        most.append(max(widest, width_of(label, size, True)) + 2 * _PAD)
    for number, group in enumerate(_groups(least, pages.width)):
        widths = _share([least[i] for i in group], [most[i] for i in group], pages.width)
        numeric = [table.columns[i].format != "text" and i > 0 for i in group]
        header = _cells([labels[i] for i in group], widths, numeric, size, True)
        body = [_cells([row[i] for i in group], widths, numeric, size, False) for row in rows]
        keep = sum(_height(row) for row in [header, *body[:3]])
        pages.heading(table.title + (", further columns" if number else ""), keep=keep)
        _put_rows(pages, header, body)
    if len(table.rows) > len(rows):
        pages.paragraph(f"The workbook has all {len(table.rows):,} rows.", size)


def _groups(least: Sequence[float], width: float) -> Iterator[list[int]]:
    group = [0]
    for index in range(1, len(least)):
        if sum(least[i] for i in group) + least[index] > width:
            yield group
            group = [0]
        group.append(index)
    if least:
        yield group


def _share(least: Sequence[float], most: Sequence[float], width: float) -> list[float]:
    """Each column gets its least; what is left goes first to those nearest to not wrapping."""
    widths = list(least)
    order = sorted(range(len(least)), key=lambda i: most[i] - least[i])
    for done, index in enumerate(order):
        fair = (width - sum(widths)) / (len(order) - done)
        widths[index] += max(min(most[index] - least[index], fair), 0)
    spare = (width - sum(widths)) / len(widths)
    return [one + spare for one in widths]


def _cells(
    words: Sequence[str], widths: Sequence[float], numeric: Sequence[bool], size: float, bold: bool
) -> list[tuple[Text, float]]:
    return [
        (
            text(cell, widths[i] - 2 * _PAD, size, bold, "end" if numeric[i] else "start"),
            sum(widths[:i]) + _PAD,
        )
        for i, cell in enumerate(words)
    ]


def _height(row: Sequence[tuple[Text, float]]) -> float:
    return max(block.height for block, _ in row) + 4


def _put_rows(
    pages: Pages, header: list[tuple[Text, float]], body: list[list[tuple[Text, float]]]
) -> None:
    def put(row: list[tuple[Text, float]]) -> None:
        pages.y += 2
        pages.flow(row)
        pages.y += 2
        pages.line(
            [(0, pages.y), (pages.width, pages.y)], *((1, 0) if row is header else (0.4, 0.6))
        )

    put(header)
    for row in body:
        if pages.need(min(_height(row), pages.full_room / 2)):
            put(header)
        put(row)
    pages.y += 6


def put_charts(pages: Pages, charts: Sequence[Chart], across: int = 1) -> None:
    step = (pages.width + 20) / across
    for first in range(0, len(charts), across):
        row = charts[first : first + across]
        titles = [text(chart.title, step - 20, 11, True) for chart in row]
        drawn = [drawing.draw(chart, step - 20) for chart in row]
        above = max(title.height for title in titles) + 12
        height = above + max(height for _, height in drawn)
        pages.need(height)
        for column, (title, (shapes, _)) in enumerate(zip(titles, drawn, strict=True)):
            pages.put(title, column * step, pages.y + 8)
            for shape in shapes:
                _put_shape(pages, shape, column * step, pages.y + above)
        pages.y += height


def _put_shape(pages: Pages, shape: drawing.Shape, left: float, top: float) -> None:
    if isinstance(shape, drawing.Line):
        points = [(left + x, top + y) for x, y in shape.points]
        pages.line(points, shape.width, shape.grey, shape.dash)
    elif isinstance(shape, drawing.Box):
        pages.box(left + shape.x, top + shape.y, shape.width, shape.height, shape.grey, 0.5)
    else:
        label = text(shape.text, 1000, drawing.FONT_SIZE, False, shape.anchor)
        x = left + shape.x - {"start": 0, "middle": 500, "end": 1000}[shape.anchor]
        pages.put(label, x, top + shape.y - label.line_height / 2)
