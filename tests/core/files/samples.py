"""A tiny invented region as text, and ways to load it with one file changed."""

import openpyxl

from ems_core.files.load import load_scenario

TEXTS = {
    "stations": "id,name,lat,lon\nA,Nord,52.00,5.00\nB,Süd,52.10,5.10\n",
    "zones": "id,lat,lon,calls\n007,52.01,5.02,1200\n12,52.12,5.09,2.5\nZ3,52.05,5.2,30\n",
}
WIDE = "from,007,12,Z3\nA,2.5,17,18\nB,14,3,11.5\n"
MINUTES = [[2.5, 17, 18], [14, 3, 11.5]]


def load(folder, settings=None, units=2, **files):
    """Each file is text, bytes or a path."""
    paths = {}
    for role, content in (TEXTS | files).items():
        paths[role] = content
        if isinstance(content, str | bytes):
            paths[role] = folder / f"{role}.csv"
            paths[role].write_bytes(content.encode() if isinstance(content, str) else content)
    return load_scenario(None, units=units, settings=settings, **paths)


def workbook(path, **sheets):
    """Each sheet is rows of values, or comma-separated text."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in (
            [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows
        ):
            sheet.append(row)
    book.save(path)
    return path
