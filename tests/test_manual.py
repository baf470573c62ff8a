"""The manual's Python examples run, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import ems_core
import ems_desktop

TOP = Path(__file__).parents[1]
PAGES = [TOP / "README.md", *sorted((TOP / "docs").glob("*.md"))]
PYTHON = (TOP / "docs" / "python.md").read_text("utf-8")


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", PYTHON, re.DOTALL), ids=len)
def test_python_examples_run(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert "of calls are reached late" in capsys.readouterr().out


@pytest.mark.parametrize("package", [ems_core, ems_desktop])
def test_every_public_name_loads_and_is_in_the_manual(package):
    for name in package.__all__:
        assert getattr(package, name).__name__ == name
        assert re.search(rf"`{name}[(`]", PYTHON), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
