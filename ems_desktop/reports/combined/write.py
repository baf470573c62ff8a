"""One report on several of a project's results, as a PDF or a workbook."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.atomic import replacing
from ems_core.results.parts import Layer
from ems_core.results.project import Project
from ems_core.travel.roads import routing_for
from ems_desktop.reports.chapters import Report, report_of
from ems_desktop.reports.export import paper_named, require_ending
from ems_desktop.reports.sketched import named_stations, sketched

ENDINGS = {".pdf": "Report (PDF)", ".xlsx": "The same numbers (Excel workbook)"}
_MOST_SCALES = 2  # groups of maps for a result that is not itself about maps


def write_report(
    project: Project,
    path: str | Path,
    results: Iterable[int] | None = None,
    *,
    title: str = "",
    author: str = "",
    remarks: str = "",
    paper: str = "A4",
    progress: Progress | None = None,
) -> None:
    """Write a .pdf or .xlsx on `results`: their numbers from 1, in order; by default all.

    Works in any thread, and without a display. After an `InputError` or a cancel, an older file
    is still whole.
    """
    path, progress, paper = Path(path), progress or Progress(), paper_named(paper)
    require_ending(path, ENDINGS)
    numbers = chosen_numbers(project, results)
    progress.report(0, f"Writing {path.name}")
    with replacing(path) as temporary, routing_for(progress.part(0, 0.1)):
        report = report_of(project, numbers, title, author, remarks, progress)
        if path.suffix.lower() == ".pdf":
            from ems_desktop.reports.pdf import drawn

            text = _printed(report, project, progress.part(0.1, 0.4)).model_dump_json()
            temporary.write_bytes(drawn("report", text, paper, progress))
        else:
            from ems_desktop.reports.combined.book import report_book

            temporary.write_bytes(report_book(report, paper, progress.part(0.1, 0.9)))
        progress.check()
    progress.report(1, f"Wrote {path.name}")


def chosen_numbers(project: Project, results: Iterable[int] | None) -> list[int]:
    every = range(1, max(len(project.results), 1) + 1)
    numbers = list(dict.fromkeys(every if results is None else results))
    if not numbers:
        raise InputError("Choose at least one result for the report.")
    for number in numbers:
        project.numbered(number)
    return numbers


def _printed(report: Report, project: Project, progress: Progress) -> Report:
    """With what its maps need, and without the bulk that is not printed."""
    chapters = []
    for done, chapter in enumerate(report.chapters):
        progress.check()
        progress.report(done / len(report.chapters), "Laying out the report")
        kept = project.numbered(chapter.listed_as)
        result = kept.result
        if not result.sketch:
            result = result.model_copy(update={"layers": _first_scales(result.layers)})
        scenario = project.source(kept, result.provenance.fingerprint)
        names, result = named_stations(result, scenario), sketched(result, scenario)
        result = result.model_copy(update={"data": {}, "region": None, "proposals": ()})
        chapters.append(chapter.model_copy(update={"result": result, "stations": names}))
    return report.model_copy(update={"chapters": tuple(chapters)})


def _first_scales(layers: Sequence[Layer]) -> tuple[Layer, ...]:
    scales = list(dict.fromkeys(layer.scale or layer.title for layer in layers))[:_MOST_SCALES]
    return tuple(layer for layer in layers if (layer.scale or layer.title) in scales)
