"""Choosing a compliance table: none, one from a kept result, or one from a file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QPushButton

from ems_core.fields import Description
from ems_core.progress import Progress
from ems_core.scenario import ComplianceTable
from ems_desktop import plain
from ems_desktop.forms import FieldEditor
from ems_desktop.results.names import result_name
from ems_desktop.window.context import Context

_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"


def load_table(context: Context, then: Callable[[str, ComplianceTable], None]) -> None:
    """Ask for a file and read it. `then` gets the file's name and its table."""
    name, _ = QFileDialog.getOpenFileName(
        context.activity.window(),
        "Open a compliance table: one row for each number of available units",
        str(context.preferences.folder),
        _FILES,
    )
    if not name:
        return
    path, scenario = Path(name), context.document.scenario

    def read(progress: Progress) -> ComplianceTable:
        from ems_core.files.compliance import read_table

        table = read_table(path, scenario)
        progress.check()
        return table

    failure = "The table could not be read."
    context.activity.run(f"Reading {path.name}", read, lambda t: then(path.name, t), failure)


class TableChoice(FieldEditor):
    def __init__(self, context: Context, item: Description) -> None:
        super().__init__(item)
        self._context = context
        self._loaded: list[tuple[str, ComplianceTable]] = []
        self._tables: list[ComplianceTable | None] = []
        self.choice = plain.combo(item.label)
        self.choice.activated.connect(self.changed)
        self.browse = QPushButton("From a file…")
        self.browse.clicked.connect(self._browse)
        self._in_a_row(self.choice, self.browse)
        context.document.results_changed.connect(self._follow_results)
        self._list(None)

    def value(self) -> ComplianceTable | None:
        return self._tables[self.choice.currentIndex()]

    def set_value(self, value: ComplianceTable | None) -> None:
        if isinstance(value, tuple):
            value = value[0] if value else None
        if value is not None and value not in self._tables:
            self._loaded.append(("The table chosen before", value))
        self._list(value)

    def _follow_results(self) -> None:
        self._list(self.value())

    def _list(self, chosen: ComplianceTable | None) -> None:
        project = self._context.document.project
        entries: list[tuple[str, ComplianceTable | None]] = [(self.item.blank or "none", None)]
        entries += self._loaded
        for kept in project.results:
            name, sheets = result_name(project, kept), kept.result.sheets
            entries += [(f"{name}: {s.title}" if sheets[1:] else name, s.table) for s in sheets]
        self._tables = [table for _, table in entries]
        self.choice.clear()
        self.choice.addItems([name for name, _ in entries])
        same = [at for at, table in enumerate(self._tables) if table is chosen]
        equal = [at for at, table in enumerate(self._tables) if table == chosen]
        self.choice.setCurrentIndex((same or equal or [0])[0])

    def _browse(self) -> None:
        load_table(self._context, self.offer)

    def offer(self, name: str, table: ComplianceTable) -> None:
        self._loaded.append((name, table))
        self._list(table)
        self.changed.emit()
