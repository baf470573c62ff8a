"""One report on several results: from Python and the command line."""

import json
from dataclasses import replace

import openpyxl
import pytest
from pypdf import PdfReader

from ems_core import Cancelled, InputError, Project, open_project, run_study, save_project
from ems_core.base.words import show, show_interval
from ems_core.results.project import KeptResult
from ems_desktop import export, write_report
from ems_desktop.cli import main
from tests.regions import small_region
from tests.stand_ins import cancelled_when

TEXTS = {"title": "=1+1 <b>Plan</b>", "author": "@Łucja & co", "remarks": "=SUM(A1)\nhttp://x.y"}
THEN = small_region(name="=Vale's <i>", fictional=True, response={"target_minutes": 9})
NOW = THEN.changed(settings=THEN.settings.changed(response={"target_minutes": 13}))


@pytest.fixture(scope="module")
def project():
    old = Project.of(THEN, run_study("simulate", THEN, relocation="dmexclp", calls=3000))
    return replace(old, scenarios={"1": NOW}).keeping("1", run_study("queue", NOW))


def squeezed(text):
    return "".join(text.split())


def test_the_pdf_says_what_the_results_say(project, tmp_path):
    write_report(project, tmp_path / "r.pdf", [2, 1], **TEXTS)
    reader = PdfReader(tmp_path / "r.pdf")
    pages = [squeezed(page.extract_text()) for page in reader.pages]
    old, new = (kept.result for kept in project.results)
    for words in (*TEXTS.values(), old.summary, new.summary, "scenario behind result 2 has"):
        assert squeezed(words) in pages[0]
    starts = []
    for number, result in enumerate((new, old), 1):
        title = squeezed(f"{number}. {result.title}")
        starts.append(at := next(n for n, page in enumerate(pages) if page.startswith(title)))
        assert ("OUTOFDATE" in pages[at]) == (result is old)
        assert reader.pages[at].images
        for figure in result.figures:
            assert squeezed(figure.label + show(figure.value, figure.format)) in pages[at]
    contents = reader.pages[0].extract_text(extraction_mode="layout")
    assert squeezed(f"2. {old.title} {starts[1] + 1}") in squeezed(contents)
    late = old.figures[0]
    today = f"{show(late.today, 'share')} ({show_interval(late.today_interval, 'share')})"
    assert squeezed(today) in pages[starts[1]]
    for number, page in enumerate(pages, 1):
        assert f"Page{number}of{len(pages)}" in page and "FICTIONAL" in page
    present, past = "".join(pages).split("asitthenwas:result2")
    assert "over13minislate" in present and "over9minislate" in past and "over13min" not in past


def test_the_workbook_holds_numbers_and_text_as_text(project, tmp_path):
    write_report(project, tmp_path / "r.xlsx", **TEXTS)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {TEXTS["title"], *TEXTS["remarks"].split("\n")} <= {
        c.value for c in book["Contents"]["A"]
    }
    links = [cell.hyperlink.location for cell in cells if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]
    rows = list(book["Headline figures"].values)[1:]
    figures = [figure for kept in project.results for figure in kept.result.figures]
    assert [row[2] for row in rows] == pytest.approx([figure.value for figure in figures])
    assert rows[0][3:6] == pytest.approx((*figures[0].interval, figures[0].today))
    assert "OUT OF DATE" in rows[0][0] and "OUT OF DATE" not in rows[-1][0]
    table = project.results[1].result.tables[0]
    written = list(book[f"2 {table.title}"[:31]].values)[1:]
    assert written == [pytest.approx(row) for row in table.rows]


def test_a_scenario_that_was_not_kept_is_not_described(project, tmp_path):
    bare = replace(project, results=(KeptResult("1", project.results[0].result),))
    write_report(bare, tmp_path / "r.xlsx")
    said = str(list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Assumptions"].values))
    assert "cannot be stated" in said and "13 min" not in said


def test_refusals_and_cancel_leave_the_old_file(project, tmp_path):
    (path := tmp_path / "r.pdf").write_text("old")
    for numbers, words in (([3], "from 1 to 2"), ([0], "no result 0"), ([], "at least one")):
        with pytest.raises(InputError, match=words):
            write_report(project, path, numbers)
    progress = cancelled_when(lambda share, _: share > 0.2)
    with pytest.raises(Cancelled):
        write_report(project, path, progress=progress)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_commands(project, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_project(project, "p.emsplan")

    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    listed = run("report p.emsplan")["results"]
    assert [(r["number"], r["out_of_date"]) for r in listed] == [(1, True), (2, False)]
    assert run("report p.emsplan --result 2 --title T -o r.xlsx")["written"] == ["r.xlsx"]
    assert openpyxl.load_workbook("r.xlsx")["Contents"]["A1"].value == "T"
    assert run("rerun p.emsplan --result 1")["same"]
    changed = run("rerun p.emsplan --result 1 --as-now -o q.emsplan")
    assert not changed["same"] and "has changed" in changed["reasons"][0]
    assert open_project("q.emsplan").results[2].result.summary == changed["result"]["summary"]
    for line in ("report p.emsplan -o r.csv", "rerun p.emsplan --result 9", "report a.toml"):
        assert main(line.split()) == 2


def test_a_web_page_has_a_map_for_each_layer(project, tmp_path):
    result = project.results[0].result
    export(result, tmp_path / "r.html")
    maps = (tmp_path / "r.html").read_text("utf-8").split('aria-label="Map: ')[1:]
    assert len(maps) == len(result.layers) > 0
    assert {one.partition("</svg>")[0].count("h0") for one in maps} == {30 + 4}  # zones, stations
