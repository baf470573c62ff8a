"""The manual's command lines run: the first half of its pages."""

import pytest

from ems_core.studies.catalogue import STUDIES
from tests.manual.commands import command_lines, pages_with_commands, run_page
from tests.manual.test_pages import PAGES, name_of


@pytest.mark.parametrize("page", pages_with_commands(0), ids=name_of)
def test_the_commands_of_a_page_run(page, little_effort, monkeypatch, capsys):
    run_page(page, monkeypatch, capsys)


def test_the_manual_runs_every_study():
    assert {words[0] for page in PAGES for words in command_lines(page) if words} >= set(STUDIES)
