"""Writing a result to a file, in the format that its ending names."""

from collections.abc import Collection
from pathlib import Path

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.files.atomic import replacing
from ems_core.results.exported import as_exported
from ems_core.results.result import Result
from ems_desktop.reports import plain

PAPERS = ("A4", "Letter")

_FOR_ANY = {
    ".pdf": "Report (PDF)",
    ".xlsx": "Excel workbook",
    ".csv": "Figures and tables (CSV)",
    ".html": "Web page",
    ".json": "Data for scripts (JSON)",
}
_FOR_SHEETS = {
    ".pdf": "Dispatchers' sheet (PDF)",
    ".csv": "Table to load again (CSV)",
    ".html": "Dispatchers' web page",
}
_FOR_CARDS = {
    ".pdf": "Dispatchers' cards (PDF)",
    ".csv": "Cards as one table (CSV)",
    ".html": "Dispatchers' look-up page",
}
_FOR_MAPS = {".gpkg": "Map layers (GeoPackage)", ".geojson": "Map layers (GeoJSON)"}
ENDINGS = (*_FOR_ANY, *_FOR_MAPS)


def formats(result: Result) -> dict[str, str]:
    """What `result` can be written as: descriptions by ending, such as ".pdf"."""
    own = _FOR_SHEETS if result.sheets else _FOR_CARDS if result.card_sets else {}
    maps = dict(_FOR_MAPS) if result.region and result.region.is_located else {}
    if result.region and not result.region.crs:
        maps.pop(".geojson", None)  # it must be in degrees
    return _FOR_ANY | own | maps


def export(
    result: Result, path: str | Path, *, paper: str = "A4", progress: Progress | None = None
) -> None:
    """Write `result` to `path`. Works in any thread, and without a display.

    `paper` is "A4" or "Letter". After an `InputError` or a cancel, an older file is still whole.
    """
    path, progress = Path(path), progress or Progress()
    require_ending(path, ENDINGS)
    paper = paper_named(paper)
    progress.report(0, f"Writing {path.name}")
    with replacing(path) as temporary:
        temporary.write_bytes(_render(result, path.suffix.lower(), paper, progress))
        progress.check()
    progress.report(1, f"Wrote {path.name}")


def paper_named(paper: str) -> str:
    if paper.capitalize() not in PAPERS:
        raise InputError(f'The paper is "{paper}". Choose {" or ".join(PAPERS)}.')
    return paper.capitalize()


def require_ending(path: Path, endings: Collection[str]) -> None:
    if path.suffix.lower() not in endings:
        raise InputError(
            f"{path} cannot be written, as its ending names no format."
            f"{did_you_mean(path.suffix, endings)} Use one of {', '.join(endings)}."
        )


def _render(result: Result, ending: str, paper: str, progress: Progress) -> bytes:
    if ending in (".csv", ".xlsx", *_FOR_MAPS):
        result = as_exported(result)
    if ending == ".pdf":
        from ems_desktop.reports.pdf import pdf_bytes

        return pdf_bytes(result, paper, progress)
    if ending == ".xlsx":
        from ems_desktop.reports.workbook import xlsx_bytes

        return xlsx_bytes(result, paper, progress)
    if ending in _FOR_MAPS:
        from ems_core.files.layers.write import geojson_bytes, geopackage_bytes

        return (geopackage_bytes if ending == ".gpkg" else geojson_bytes)(result, progress)
    if ending == ".html":
        from ems_desktop.reports.web.page import html_text

        return html_text(result).encode()
    return plain.csv_bytes(result) if ending == ".csv" else f"{plain.json_text(result)}\n".encode()
