import re
from concurrent.futures import ThreadPoolExecutor
from threading import Timer

import pytest
from pypdf import PdfReader

from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.results.parts import Column, Table
from ems_desktop.reports.export import export
from tests.desktop.reports import samples


def printed(result, path, **options):
    """Each page's words, with single spaces between them."""
    export(result, path / "out.pdf", **options)
    return [" ".join(page.extract_text().split()) for page in PdfReader(path / "out.pdf").pages]


@pytest.mark.parametrize(("paper", "size"), [("A4", [595, 842]), ("letter", [612, 792])])
def test_the_dispatchers_sheet_from_a_thread_with_no_display(tmp_path, monkeypatch, paper, size):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    result = samples.result(samples.sheet(title="Day"), samples.sheet(swaps=True, title="Night"))
    with ThreadPoolExecutor(1) as pool:
        pages = pool.submit(printed, result, tmp_path, paper=paper).result()
    assert list(PdfReader(tmp_path / "out.pdf").pages[0].mediabox[2:]) == size
    assert "Day" in pages[0] and "Move the fewest units needed." in pages[0]
    assert "1 =1+1 2 <b>Bold</b> & Co 3 </script><i>x 4 Łódź Śródmieście 5 Пожарная" in pages[0]
    assert "Up from 1 Fill <b>Bold</b> & Co Down from 3 Leave </script><i>x" in pages[1]
    assert pages[2].startswith("Compliance table: Night")
    assert pages[-1].startswith("Evidence") and "4.2% (4.0% to 4.4%) 9.9%" in pages[-1]
    for number, page in enumerate(pages, 1):
        for words in ("Vale & <Hill>", "2025-03-04", "Target 12 min", "FICTIONAL"):
            assert words in page
        assert f"Page {number} of {len(pages)}" in page


def test_a_long_priority_list_loses_no_row(tmp_path):
    sheet = samples.sheet(150, [f"Post{i}" for i in range(1, 151)])
    pages = printed(samples.result(sheet, fictional=False), tmp_path)
    rows = re.findall(r"(\d+) Post(\d+)", " ".join(pages))
    assert rows == [(str(i), str(i)) for i in range(1, 151)]
    assert all("Units available" in page for page in pages[:-1])
    assert len(pages) <= 8 and "fictional" not in " ".join(pages).lower()


def test_every_level_of_a_large_table_reads_back_from_the_paper(tmp_path):
    sheet = samples.sheet(150, [f"S{i}" for i in range(70)], swaps=True)
    pages = printed(samples.result(sheet), tmp_path)
    post = r"(S\d+(?: \(\d+\w\w unit\))?)"
    boxes = re.split(r"(\d+) available ", " ".join(pages[:-1]))[1:]
    read = {}
    for level, words in zip(map(int, boxes[::2]), boxes[1::2], strict=True):
        posts = []
        if base := re.match(r"1 to \d+: the posts of level (\d+)(.*?)(\d+\. |Up from)", words):
            posts = [p for p in read[int(base[1])] if p not in re.findall(post, base[2])]
        read[level] = posts + re.findall(rf"\d+\. {post}", words)
    orders = [[name.split()[0] for name in posts] for posts in read.values()]
    assert orders == sheet.table.priority_order()
    assert len(pages) < 60


def test_a_report_keeps_every_cell_of_a_wide_and_long_table(tmp_path):
    columns = [Column(label=f"Heading{i}") for i in range(14)]
    rows = [[f"r{row}c{i}" for i in range(14)] for row in range(70)]
    rows[3][2] = " ".join(f"word{i}" for i in range(400))
    table = Table(title="Wide", columns=columns, rows=rows)
    words = set(" ".join(printed(samples.result(tables=[table]), tmp_path)).split())
    assert {word for row in rows for cell in row for word in cell.split()} <= words
    assert {"Reached", "Load", "estimated.", "0123456789abcdef;"} <= words


def test_cancel_leaves_the_old_file(tmp_path):
    path, progress = tmp_path / "old.pdf", Progress()
    path.write_text("old")
    timer = Timer(0.05, progress.cancel)
    timer.start()
    with pytest.raises(Cancelled):
        export(samples.result(samples.sheet(300, swaps=True)), path, progress=progress)
    timer.join()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
