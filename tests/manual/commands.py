"""Runs the command lines of a page, in order."""

import re
import shlex
from pathlib import Path

from ems_core import load_scenario
from ems_core.studies.catalogue import STUDIES
from ems_desktop import cli
from ems_desktop.cli import parser
from tests.core.files.test_operation import FILES as OPERATION_FILES
from tests.manual import stand_ins
from tests.manual.test_pages import PAGES

_PROGRAM = r"(?:ems-desktop|python installer/start\.py(?! +(?:test|lint|bundle|check-\w+)))"
_PLACEHOLDER = r"\b(ARGUMENTS|COMMAND|FILE|SCENARIO|ADDRESS|PROJECT)\b|\.\.\."


def command_lines(page):
    """The arguments of each line in a block, then of each whole command within the text."""
    text = page.read_text("utf-8").replace("\\\n", " ")
    lines = re.findall(rf"^ *{_PROGRAM}( .*|)$", text, re.MULTILINE)
    within = re.findall(rf"`{_PROGRAM}( [^`]+)`", text)
    lines += [line for line in within if not re.search(_PLACEHOLDER, line)]
    return [shlex.split(line, comments=True) for line in lines]


def pages_with_commands(half):
    """Two test files take half each, as pytest-xdist gives a worker whole files."""
    return [page for page in PAGES if command_lines(page)][half::2]


def _load_instead_of_opening(source):
    if source is not None:
        load_scenario(source)
    return 0


def run_page(page, monkeypatch, capsys):
    monkeypatch.setenv("EMS_DEBUG", "1")
    monkeypatch.setattr(cli, "_open_window", _load_instead_of_opening)
    if page.name == "operation.md":  # it prints its own files
        for name, text in OPERATION_FILES.items():
            Path(name).write_text(text)
    for words in command_lines(page):
        if "--scheduler" in words:
            parser.parse(STUDIES[words[0]], words[1:])
            continue
        written = [
            Path(word)
            for flag, word in zip(["", *words], words, strict=False)
            if flag in ("-o", "--output", "--log", "--set-aside")
        ]
        for path in written:
            path.unlink(missing_ok=True)
        for name in re.findall(r"[\w.-]+", " ".join(words)):
            if Path(name) not in written:
                stand_ins.provide(name)
        status = cli.main(words)
        assert status == 0, f"{shlex.join(words)}\n{capsys.readouterr().err}"
        assert all(path.stat().st_size for path in written)
