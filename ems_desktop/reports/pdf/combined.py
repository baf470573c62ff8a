"""The pages of a report on several results, for readers who make decisions and not models."""

from collections.abc import Callable, Sequence

from ems_core import __version__
from ems_desktop.reports import content
from ems_desktop.reports.chapters import OUT_OF_DATE, Report
from ems_desktop.reports.pdf.blocks import put_table
from ems_desktop.reports.pdf.chapter import put_caution, put_chapter, urgent_notes
from ems_desktop.reports.pdf.pages import Pages, Section
from ems_desktop.reports.pdf.text import Text, text

_ASSUMPTIONS, _PROVENANCE = "Assumptions and notes", "How the results were made"
_GUIDE = (
    "Unless a result reads records of the past, its figures come from a model of the service. "
    "They are as good as the assumptions listed at the end.",
    '"Today" is the present way of working in the same model, so that like is set beside like.',
    "A range in brackets is a 95% interval. It shows how far chance may have moved a figure. "
    "It does not cover errors in the data or the assumptions.",
    "On a map, a single area can stand out by chance. Read the pattern.",
)


def lay_out_report(report: Report, paper: str) -> Pages:
    pages = Pages(paper, report.title)

    def section(title: str) -> Section:
        return Section(title, report.title, report.byline, report.warning)

    pages.begin(section(report.title), report.byline)
    _put_front(pages, report)
    titles = [*(chapter.title for chapter in report.chapters), _ASSUMPTIONS, _PROVENANCE]
    guide = sum(text(sentence, pages.width - 10, 9.5).height + 2 for sentence in _GUIDE)
    pages.need(18 * len(titles) + guide + 62)  # a page is not turned for the guide's last lines
    blanks = iter(_put_contents(pages, titles))
    pages.heading("How to read this report")
    for sentence in _GUIDE:
        pages.paragraph(sentence, 9.5, mark="•", after=2)

    def begin(section: Section, subtitle: str) -> None:
        pages.begin(section, subtitle)
        next(blanks)(text(str(pages.number), 30, 11, False, "end"))

    for chapter in report.chapters:
        result = chapter.result
        name, made = content.scenario_name(result), content.details(result, content.targets(result))
        begin(Section(chapter.title, name, made, chapter.warning), name)
        put_chapter(pages, chapter)
    begin(section(_ASSUMPTIONS), "What the figures rest on")
    _put_assumptions(pages, report)
    pages.heading(_PROVENANCE, 18, keep=120)
    next(blanks)(text(str(pages.number), 30, 11, False, "end"))
    _put_provenance(pages, report)
    return pages


def _put_front(pages: Pages, report: Report) -> None:
    pages.rule(1.5)
    pages.y += 10
    for caution in report.cautions:
        put_caution(pages, caution)
    # Long remarks follow the findings, which must not be pushed off the first page.
    remarks = [line for line in report.remarks.splitlines() if line.strip()]
    short = sum(text(line, pages.width, 11).height + 6 for line in remarks) <= 150
    for line in remarks if short else ():
        pages.paragraph(line, after=6)
    pages.heading("Findings", 16)
    several = len({chapter.result.provenance.scenario for chapter in report.chapters}) > 1
    for chapter in report.chapters:
        result = chapter.result
        lead = f"{chapter.number}. {chapter.question or result.title}"
        marks = [content.scenario_name(result)] if several else []
        if chapter.outdated:
            marks.append(OUT_OF_DATE)
        pages.need(45)
        pages.paragraph(" · ".join([lead, *marks]), bold=True, after=1)
        pages.paragraph(result.summary, after=8)
    if not short:
        pages.heading("Remarks", 16)
        for line in remarks:
            pages.paragraph(line, after=6)


def _put_contents(pages: Pages, titles: Sequence[str]) -> list[Callable[[Text], None]]:
    pages.heading("Contents", 16, keep=min(18 * len(titles), 150))
    blanks = []
    for title in titles:
        block = text(title, pages.width - 40, 11)
        pages.need(block.height + 4)
        blanks.append(pages.blank(pages.width - 30, pages.y))
        pages.flow([(block, 0)])
        pages.line([(0, pages.y + 2), (pages.width, pages.y + 2)], 0.4, 0.7)
        pages.y += 4
    return blanks


def _put_assumptions(pages: Pages, report: Report) -> None:
    for basis in report.bases:
        put_table(pages, basis.table, 9.5)
    for chapter in report.chapters:
        said = {words for b in report.bases if chapter.number in b.chapters for _, words in b.rows}
        notes = [note for note in chapter.result.notes if not any(note in one for one in said)]
        urgent = urgent_notes(chapter.result)
        notes = [note for note in notes if note not in urgent]
        if notes:
            pages.heading(f"Notes on {chapter.title}", 11, keep=25)
        for note in notes:
            pages.paragraph(note, 9.5, mark="•", after=2)


def _put_provenance(pages: Pages, report: Report) -> None:
    pages.paragraph(
        f"This report was written with EMS Desktop {__version__}. Settings that are not listed "
        "were left as usual; the workbook has them all. A fingerprint tells one state of the "
        "data from every other. With the project file, anyone can check a result: "
        "ems-desktop rerun PROJECT --result N, where N is its number in the project.",
        9.5,
    )
    for chapter in report.chapters:
        rows = content.provenance_table(chapter.result, brief=True).rows
        facts = [f"Number in the project: {chapter.listed_as}", *(f"{k}: {v}" for k, v in rows)]
        pages.heading(chapter.title, 11, keep=25)
        pages.paragraph("; ".join(facts) + ".", 8.5)
