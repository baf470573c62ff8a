"""Tells a dropped compliance table from data that is to be imported."""

import re
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.compliance.read import read_tables
from ems_core.files.tables.formats import grids_of
from ems_core.files.tables.spec import FileSpec
from ems_core.scenario import ComplianceTable, Scenario

_LEVELS = re.compile(r"(?i)available[ _]units|units[ _]available")
_ORDER = re.compile(r"(?i)level|priority|rank|order")
_TOP_ROWS = 12


def tables_in(
    path: Path, scenario: Scenario | None, progress: Progress
) -> tuple[ComplianceTable, ...]:
    """The file's compliance tables, or none if it holds something else.

    Any list of stations reads as a priority list, so the headings must say that it is one.
    """
    try:
        rows = _top_rows(path, progress)
    except InputError:
        return ()  # the import wizard says what is wrong, and offers other readings
    if any(_LEVELS.fullmatch(row[0]) or "available_units" in row for row in rows):
        if scenario is None:
            raise InputError(
                f"{path.name} is a compliance table. Open or import its region first, "
                "then drop the table again to score it."
            )
        with scenario.words.speaking():
            return read_tables(path, scenario)
    if scenario is not None and any(_ORDER.fullmatch(cell) for row in rows for cell in row[:2]):
        with suppress(InputError):  # a list of calls has priorities too
            return read_tables(path, scenario)
    return ()


def _top_rows(path: Path, progress: Progress) -> list[list[str]]:
    """The filled cells of each sheet's first rows."""
    rows: list[list[str]] = []
    for grid in grids_of(FileSpec(path, "table"), progress):
        for block, _ in grid.blocks():
            top = islice(block, _TOP_ROWS)
            rows += [[cell.strip() for cell in row if cell.strip()] for row in top]
            break
    return [row for row in rows if row]
