"""Every row that was set aside from call records, whole and with its reason, as CSV."""

import codecs
from itertools import islice
from pathlib import Path

from ems_core.base.errors import InputError
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.files.atomic import replacing
from ems_core.history.looking import rows_aside
from ems_core.history.records import read_records
from ems_core.results.result import Result
from ems_core.studies.history.parameters import HistoryParameters
from ems_core.studies.study import provenance
from ems_desktop.reports.export import require_ending
from ems_desktop.reports.plain import rows_as_csv


def export_set_aside(result: Result, path: Path, progress: Progress) -> None:
    """A result keeps only the first few, so the records are read again."""
    require_ending(path, [".csv"])
    parameters = HistoryParameters.parse(result.provenance.parameters)
    if provenance(None, parameters).files != result.provenance.files:
        raise InputError(f"{parameters.file} has changed since it was read. Read it again first.")
    if path.exists() and path.samefile(user_path(parameters.file)):
        raise InputError(f"{path} holds the call records themselves. Choose another name.")
    aside = read_records(parameters, None, progress.part(0, 0.6)).aside
    rows = rows_aside(parameters, aside, progress.part(0.6, 1))
    with replacing(path) as temporary, temporary.open("wb") as file:
        file.write(codecs.BOM_UTF8)
        while some := rows_as_csv(islice(rows, 5000)):
            file.write(some.removeprefix(codecs.BOM_UTF8))
