import html
import json
import os
import re
import shutil
import subprocess

import pytest

from ems_desktop.reports.export import export
from tests.desktop.reports import samples

USE_THE_PAGE = """<script>
const [day, night] = document.querySelectorAll(".sheet"), seen = [];
const texts = (sheet, what) => [...sheet.querySelectorAll(what)].map(e => e.textContent);
const look = sheet => seen.push([".level h3", ".posts li", ".now p"].map(w => texts(sheet, w)));
const press = key => document.activeElement.dispatchEvent(
    new KeyboardEvent("keydown", {key, bubbles: true}));
day.querySelectorAll("button")[2].click(); look(day);
press("ArrowUp"); look(day);
press("ArrowDown"); look(day);
press("1"); press("1"); look(day);
press("Home"); press("ArrowLeft"); look(day);
look(night);
document.title = JSON.stringify([seen, document.querySelectorAll("b, i").length]);
</script>"""


@pytest.fixture
def page(tmp_path):
    sheets = samples.sheet(12, title="Day"), samples.sheet(2, title="Night")
    export(samples.result(*sheets), tmp_path / "page.html")
    return tmp_path / "page.html"


def test_the_page_stands_alone_and_keeps_names_as_text(page):
    text = page.read_text("utf-8")
    assert not re.search(r"https?:|src=|href=|url\(|<b>|<i>|<Hill>", text)
    assert "&lt;b&gt;Bold&lt;/b&gt; &amp; Co" in text and text.count("</script>") == 1


def test_picking_a_level_in_a_browser(page, tmp_path):
    browser = shutil.which("chromium")
    if browser is None:
        pytest.skip("Chromium is not installed")
    page.write_text(page.read_text("utf-8") + USE_THE_PAGE, "utf-8")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --dump-dom"
    )
    command = [browser, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # it does not start as root otherwise
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout
    seen, markup = json.loads(html.unescape(re.search("<title>(.*)</title>", dom)[1]))
    clicked, up, down, typed, lowest, night = seen
    names = samples.AWKWARD
    assert clicked[:2] == [["3 units available"], names[:3]]
    assert up == [["4 units available"], names[:4], [f"Fill {names[3]}"]]
    assert down == [["3 units available"], names[:3], [f"Leave {names[3]}"]]
    assert typed[0] == ["11 units available"] and len(typed[2]) == 8
    assert typed[1][6] == "=1+1 (2nd unit)"
    assert lowest[:2] == [["1 unit available"], names[:1]]
    assert night[0] == ["2 units available"] and markup == 0
