import csv
import html
import json
import re
import shutil
import subprocess

import openpyxl
import pytest
from pypdf import PdfReader

from ems_core.results.parts import Card, CardColumn, CardRow, CardSet
from ems_desktop.cli.text import print_result
from ems_desktop.reports.export import export
from tests.desktop.reports import samples

USE_THE_PAGE = """<script>
const seen = [], box = document.querySelector("input");
const look = () => seen.push([...document.querySelectorAll(".card h3, .change p")].map(e => e.textContent));
const type = text => { box.value = text; box.dispatchEvent(new Event("input")); look(); };
document.querySelectorAll(".picker button")[1].click(); look();
type("z2"); type("cafe 1"); type("cafe"); type("nowhere");
document.title = JSON.stringify([seen, document.querySelectorAll("b").length]);
</script>"""  # noqa: E501
TITLES = ["=1+1", "<b>Hill</b>", "Dale"]


def with_cards(titles=TITLES, lines=1):
    def row(at, size):
        orders = tuple(f"Order {at}.{size}.{line};" for line in range(lines))
        return CardRow(case=str(size), cells=(orders, ("50%",)))

    cards = CardSet(
        title="Run cards",
        card_label="Area",
        case_label="Size",
        columns=(CardColumn(label="Go"), CardColumn(label="Exact", minor=True)),
        cards=[
            Card(title=title, rows=(row(at, 3), row(at, 4)), zones={f"Z{at}": f"Café {at}"})
            for at, title in enumerate(titles)
        ],
        target="8 min",
        rules=("Send the closest.",),
    )
    return samples.result().model_copy(update={"card_sets": (cards,)})


@pytest.mark.parametrize(("paper", "count", "lines"), [("A4", 90, 1), ("Letter", 3, 70)])
def test_the_index_leads_to_each_card_and_no_line_is_lost(tmp_path, paper, count, lines):
    titles = [f"Area{at}x" for at in range(count)]
    export(with_cards(titles, lines), tmp_path / "c.pdf", paper=paper)
    printed = PdfReader(tmp_path / "c.pdf").pages
    pages = [page.extract_text() for page in printed]
    index = "".join(page.extract_text(extraction_mode="layout") for page in printed[:2])
    assert all("Target 8 min" in " ".join(page.split()) for page in pages)
    for at, title in enumerate(titles):
        own = [n for n, page in enumerate(pages) if f" {at}.3.0;" in " ".join(page.split())]
        assert len(own) == 1 and pages[own[0]].startswith(title)
        assert re.search(rf"{title}\s+{own[0] + 1}\b", index)
    assert len(set(re.findall(r"\d+\.\d\.\d+;", "".join(pages)))) == count * 2 * lines


def test_spreadsheets_and_the_terminal_hold_every_row_as_text(tmp_path, capsys):
    result = with_cards(lines=2)
    export(result, tmp_path / "c.csv")
    rows = list(csv.reader((tmp_path / "c.csv").read_text().splitlines()))
    assert rows[0] == ["Area", "Size", "Go", "Exact"] and len(rows) == 7
    assert rows[1] == ["'=1+1", "3", "Order 0.3.0;; Order 0.3.1;", "50%"]
    export(result, tmp_path / "c.xlsx")
    book = openpyxl.load_workbook(tmp_path / "c.xlsx")
    cells = {cell.value: cell.data_type for row in book["Run cards"] for cell in row}
    assert cells["=1+1"] == cells["Order 2.4.0;\nOrder 2.4.1;"] == "s"
    assert list(book["Card by zone"].values)[3] == ("Z2", "Café 2", "Dale")
    print_result(result)
    printed = capsys.readouterr().out
    assert "<b>Hill</b>" in printed and "Order 2.4.1;" in printed


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs a browser")
def test_the_page_finds_a_card_by_zone_and_shows_none_when_in_doubt(tmp_path):
    page = tmp_path / "c.html"
    export(with_cards(), page)
    text = page.read_text("utf-8")
    assert not re.search(r"https?:|src=|href=|url\(|<b>", text)
    page.write_text(text.replace("</body>", f"{USE_THE_PAGE}</body>"), "utf-8")
    flags = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'browser'}", "--dump-dom"]
    run = subprocess.run(["chromium", *flags, page.as_uri()], capture_output=True, timeout=60)
    seen, tags = json.loads(html.unescape(re.search("<title>(.*?)</", run.stdout.decode())[1]))
    assert tags == 0
    assert seen == [
        ["=1+1 · Size: 4", "Order 0.4.0;", "50%"],
        ["Dale · Size: 4", "Order 2.4.0;", "50%"],
        ["<b>Hill</b> · Size: 4", "Order 1.4.0;", "50%"],
        [],
        [],
    ]
