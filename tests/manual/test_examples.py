"""The manual's Python runs, and the command lines of the second half of its pages."""

import re

import pytest

from tests.manual import stand_ins
from tests.manual.commands import pages_with_commands, run_page
from tests.manual.test_pages import PAGES, name_of


def python_of(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", pages_with_commands(1), ids=name_of)
def test_the_commands_of_a_page_run(page, little_effort, monkeypatch, capsys):
    run_page(page, monkeypatch, capsys)


@pytest.mark.parametrize("page", list(filter(python_of, PAGES)), ids=name_of)
def test_the_python_of_a_page_runs(page, little_effort, capsys):
    for code in python_of(page):
        for name in code.split('"'):
            stand_ins.provide(name)
        exec(code, {})
        printed = capsys.readouterr().out
        assert printed or "print(" not in code
        assert "of calls are reached late" in printed or page.name != "python.md"
