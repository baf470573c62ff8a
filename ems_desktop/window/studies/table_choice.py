"""Choosing a compliance table: none, one from a kept result, or one from a file."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QPushButton

from ems_core.base.errors import InputError
from ems_core.base.fields import Description
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import ComplianceTable
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.forms import FieldEditor, ModelForm
from ems_desktop.results.edits import FULL_COMPLIANCE, rule_of
from ems_desktop.results.names import result_name

Tables = tuple[ComplianceTable, ...]  # one for each unit type and period, where they differ

_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"


def load_table(context: Context, then: Callable[[str, Tables], None]) -> None:
    """Ask for a file and read it. `then` gets the file's name and its table."""
    name, _ = QFileDialog.getOpenFileName(
        context.activity.window(),
        "Open a compliance table: one row for each number available",
        str(context.preferences.folder),
        _FILES,
    )
    if not name:
        return
    path, scenario = Path(name), context.document.scenario

    def read(progress: Progress) -> Tables:
        from ems_core.files.compliance.read import read_tables

        with scenario.words.speaking():
            tables = read_tables(path, scenario)
        progress.check()
        return tables

    failure = "The table could not be read."
    context.activity.run(f"Reading {path.name}", read, lambda t: then(path.name, t), failure)


def bring_rules(form: ModelForm[Any]) -> None:
    """Have a result's table bring its rule for moving along, and take it away again.

    Under another rule it would be another plan.
    """
    replaced: dict[str, tuple[Any, Any]] = {}  # by field: what it held, and what was put there

    def fill_in(result: Result | None) -> None:
        while replaced:
            name, (held, put) = replaced.popitem()
            with suppress(InputError):  # what was typed since stays
                if form.editor(name).value() == put:
                    form.editor(name).set_value(held)
        for name, value in rule_of(result).items() if result else ():
            if form.path(name):
                with suppress(InputError):
                    replaced[name] = form.editor(name).value(), value
                form.editor(name).set_value(value)
                if value != FULL_COMPLIANCE[name]:
                    form.reveal(name)

    if form.path("table"):
        form.editor("table").result_chosen.connect(fill_in)


class TableChoice(FieldEditor):
    result_chosen = Signal(object)  # before `changed`; None for a table from elsewhere

    def __init__(self, context: Context, item: Description) -> None:
        super().__init__(item)
        self._context = context
        self._loaded: list[tuple[str, Tables]] = []
        self._entries: list[tuple[str, Tables]] = []
        self.choice = plain.combo(item.label)
        self.choice.activated.connect(self._chosen)
        self.browse = QPushButton("From a file…")
        self.browse.clicked.connect(self._browse)
        self._in_a_row(self.choice, self.browse)
        context.document.results_changed.connect(self._follow_results)
        self._list("", ())

    def value(self) -> Tables:
        return self._entries[self.choice.currentIndex()][1]

    def set_value(self, value: Tables) -> None:
        if all(value != tables for _, tables in self._entries):
            self._loaded.append(("The table chosen before", value))
        self._list("", value)

    def _chosen(self, at: int) -> None:
        results = [k.result for k in self._context.document.project.results if k.result.sheets]
        place = at - 1 - len(self._loaded)
        self.result_chosen.emit(results[place] if place >= 0 else None)
        self.changed.emit()

    def _follow_results(self) -> None:
        self._list(*self._entries[self.choice.currentIndex()])

    def _list(self, name: str, chosen: Tables) -> None:
        project = self._context.document.project
        self._entries = [(self.item.blank.capitalize() or "None", ()), *self._loaded]
        self._entries += [
            (result_name(project, kept), tuple(sheet.table for sheet in kept.result.sheets))
            for kept in project.results
            if kept.result.sheets
        ]
        self.choice.clear()
        self.choice.addItems([text for text, _ in self._entries])
        equal = [at for at, (_, tables) in enumerate(self._entries) if tables == chosen]
        named = [at for at in equal if self._entries[at][0] == name]
        self.choice.setCurrentIndex((named or equal or [0])[0])

    def _browse(self) -> None:
        load_table(self._context, self.offer)

    def offer(self, name: str, tables: Tables) -> None:
        self._loaded.append((name, tables))
        self._list(name, tables)
        self.result_chosen.emit(None)
        self.changed.emit()
