"""How the records were read: the columns, and the rows that were set aside."""

from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.history.columns import label_of
from ems_core.history.looking import rows_aside
from ems_core.history.model import REASONS, Records
from ems_core.results.parts import Cell, Table
from ems_core.results.tabulate import column, table_of
from ems_core.studies.history.parameters import HistoryParameters

_SHOWN_ROWS = 200  # for each reason
_SHOWN_FIELDS = (
    "incident",
    "unit",
    "date",
    "received",
    "dispatched",
    "on_scene",
    "response_minutes",
)


def reading_tables(
    records: Records, parameters: HistoryParameters, notes: list[str], progress: Progress
) -> list[Table]:
    read = table_of(
        "columns_read",
        "Columns read",
        [column("read_as", "Read as"), column("heading", "Heading")],
        [(label_of(name), heading) for name, heading in records.columns.items()],
        detail=True,
    )
    if not records.aside:
        return [read]
    counts = table_of(
        "set_aside_by_reason",
        f"Set aside, of {counted(records.rows_read, 'row')}",
        [column("reason", "Reason"), column("rows", "Rows", "count")],
        [(say(REASONS[reason]), len(lines)) for reason, lines in records.aside.items()],
    )
    listing = _listing(records, parameters, progress)
    if len(listing.rows) < sum(map(len, records.aside.values())):
        notes.append(
            f"The first {_SHOWN_ROWS} rows set aside for each reason are listed. For all of them, "
            'choose "Export rows set aside", or add --set-aside FILE.csv.'
        )
    return [counts, listing, read]


def _listing(records: Records, parameters: HistoryParameters, progress: Progress) -> Table:
    shown = {reason: lines[:_SHOWN_ROWS] for reason, lines in records.aside.items()}
    headings, *rows = rows_aside(parameters, shown, progress)
    fields: dict[str, str] = {}  # by heading, as one column may stand in for another
    for name in _SHOWN_FIELDS:
        if name in records.columns:
            fields.setdefault(records.columns[name], name)
    columns = [column("row", "Row", "count"), column("reason", "Reason")]
    columns += [column(name, heading) for heading, name in fields.items()]
    places = [1, *(headings.index(heading, 2) for heading in fields)]
    cells: list[tuple[Cell, ...]] = [
        (int(row[0]), *(row[place][:80] for place in places)) for row in rows
    ]
    return table_of("set_aside_rows", "Rows set aside", columns, cells, detail=True)
