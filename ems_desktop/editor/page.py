"""One table of the editor, with its filter and buttons."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QToolButton, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted
from ems_core.checks import Problem
from ems_core.scenario import Scenario, nouns
from ems_desktop.common.document import Document
from ems_desktop.common.plain import label
from ems_desktop.editor.change import Changer
from ems_desktop.editor.clipboard import clipboard_cells
from ems_desktop.editor.details import DetailsDialog
from ems_desktop.editor.model import TableModel, is_list
from ems_desktop.editor.paste import Target, cells_of, pasted
from ems_desktop.editor.rows import cell_value, changed_row, new_row, with_rows, without_rows
from ems_desktop.editor.view import TableView
from ems_desktop.forms.widgets import Message

_QUICK_LINES = 500  # a longer paste goes to a worker


class TablePage(QWidget):
    def __init__(self, table: str, document: Document, changer: Changer) -> None:
        super().__init__()
        self.table, self._document, self._changer = table, document, changer
        words = document.scenario.words
        self._noun = words(nouns.SINGULAR[table])
        self.title = words(nouns.TITLE[table])
        self._syncing = False
        self.model = TableModel(table, words.maintenance)
        self.view = TableView(self.model)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName(f"Filter the {self.title.lower()}")
        self.view.setAccessibleName(self.title)
        self.count = label(muted=True)
        self.problem = Message()
        self._action("Copy", self._copy, QKeySequence.StandardKey.Copy)
        self._action("Copy with headers", self._copy_with_headers, "Ctrl+Shift+C")
        self._action("Paste", self.paste, QKeySequence.StandardKey.Paste)
        self.add = self._action("Add", self._add, "Ins")
        self.delete = self._action("Delete", self._delete, "Ctrl+Del")
        self.details = self._action("Details…", self._open_details, "Ctrl+Return")
        self._action("Clear cells", self._clear, QKeySequence.StandardKey.Delete)
        self._lay_out()
        self.filter.textChanged.connect(self.model.set_filter)
        self.model.edited.connect(self._edit_cell)
        self.model.modelReset.connect(self.show_selection)
        self.model.dataChanged.connect(self._show_state)
        self.view.selectionModel().selectionChanged.connect(self._share_selection)
        self.view.selectionModel().currentChanged.connect(self._show_state)
        self.view.doubleClicked.connect(self._open_list)

    def show_scenario(self, *, another: bool) -> None:
        was_empty = not self.model.items
        self.model.show(self._document.scenario, another=another)
        if another or was_empty:
            self.view.fit_columns()

    def show_selection(self) -> None:
        """Select the rows that the document has selected, unless this table chose them."""
        if self._syncing:
            return
        ids = self._document.selected_ids if self._document.selected_kind == self.table else ()
        self._syncing = True
        self.view.select_positions([p for p, row in enumerate(self.model.items) if row.id in ids])
        self._syncing = False
        self._show_state()

    @property
    def is_selecting(self) -> bool:
        return self._syncing

    def go_to(self, problem: Problem) -> None:
        self.filter.clear()
        names = [item.name for item in self.model.columns]
        column = names.index(problem.field) if problem.field in names else 0
        self.view.select_positions(problem.rows, column)
        self._share([position for position in problem.rows if position < len(self.model.items)])
        self.view.setFocus()

    def paste(self) -> None:
        text, mark = clipboard_cells()
        if text:
            self._put("Paste", cells_of(text), mark)

    def _action(
        self, text: str, slot: Callable[[], None], keys: QKeySequence.StandardKey | str
    ) -> QAction:
        action = QAction(text, self.view)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(slot)
        self.view.addAction(action)
        return action

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        bar.addWidget(self.filter, 1)
        self.add.setToolTip(f"Add {self._document.scenario.words(nouns.WITH_ARTICLE[self.table])}")
        self.delete.setToolTip(f"Delete each selected {self._noun}")
        self.details.setToolTip(f"Show the {self._noun} as a form")
        for action in (self.add, self.delete, self.details):
            button = QToolButton()
            button.setDefaultAction(action)
            bar.addWidget(button)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(4, 4, 4, 4)
        self.body.setSpacing(4)
        self.body.addLayout(bar)
        for widget in (self.view, self.count, self.problem):
            self.body.addWidget(widget, widget is self.view)

    def _show_state(self) -> None:
        total, shown, chosen = len(self.model.items), self.model.rowCount(), self.view.selected()[0]
        text = counted(total, self._noun)
        if shown < total:
            text = f"{shown:,} of {text}"
        if len(chosen) > 1:
            text += f", {len(chosen):,} selected"
        self.count.setText(text if total else f"No {self._noun}s. Add one, or paste from Excel.")
        self.delete.setEnabled(bool(chosen))
        self.details.setEnabled(len(chosen) == 1)
        found = self.model.problem_at(self.view.currentIndex()) if len(chosen) == 1 else None
        self.problem.say(found.message if found else "", found.severity if found else "")

    def _share_selection(self) -> None:
        self._share(self.view.selected_positions())

    def _share(self, positions: list[int]) -> None:
        if not self._syncing:
            kind, key = ("stations", "station") if self.table == "fleet" else (self.table, "id")
            self._syncing = True
            self._document.select(kind, [getattr(self.model.items[p], key) for p in positions])
            self._syncing = False
            self._show_state()

    def _edit_cell(self, position: int, column: int, text: str) -> None:
        item, table = self.model.columns[column], self.table

        def change(scenario: Scenario, _: Progress) -> tuple[Scenario, str]:
            old = getattr(scenario, table)[position]
            try:
                new = changed_row(table, old, {item.name: cell_value(scenario, item, text)})
            except InputError as error:
                raise InputError(f"{old.id} was not changed. {error}") from None
            return (scenario, "") if new == old else with_rows(scenario, table, {position: new})

        if self._changer.apply(f"Edit {self._noun}", change) and item.name in ("id", "station"):
            self._share_selection()

    def _add(self) -> None:
        def change(scenario: Scenario, _: Progress) -> tuple[Scenario, str]:
            return with_rows(scenario, self.table, {}, [new_row(scenario, self.table)])

        self.filter.clear()
        if self._changer.apply(f"Add {self._noun}", change):
            self.view.select_positions([len(self.model.items) - 1])
            self.view.setFocus()

    def _delete(self) -> None:
        if rows := self.view.selected_positions():
            action = f"Delete {counted(len(rows), self._noun)}"
            self._changer.apply(action, lambda s, _: without_rows(s, self.table, rows))
            self._share_selection()

    def _clear(self) -> None:
        columns = self.view.selected()[1]
        if len(columns) == len(self.model.columns):
            self._delete()
        elif columns:
            self._put("Clear cells", [[""]], "")

    def _put(self, action: str, lines: list[list[str]], mark: str) -> None:
        rows, columns = self.view.selected()
        positions = self.model.positions[rows[0] :] if rows else []
        if len(lines) == 1 and len(lines[0]) == 1 and rows and columns[0] > 0:  # fill the cells
            if self.view.selectionModel().selection().count() > 1 and len(columns) > 1:
                self._changer.refused.emit("Select one block of cells, or cells in one column.")
                return
            positions = self.view.selected_positions()
            lines = [lines[0] * len(columns)] * len(rows)
        target = Target(self.table, positions, columns[0] if columns else 0, mark)
        self._changer.apply(
            action, lambda s, p: pasted(s, target, lines, p), slow=len(lines) > _QUICK_LINES
        )

    def _copy(self) -> None:
        self.view.copy(self._changer.jobs)

    def _copy_with_headers(self) -> None:
        self.view.copy(self._changer.jobs, headers=True)

    def _open_list(self, index: QModelIndex) -> None:
        if is_list(self.model.columns[index.column()]):
            self._open_details()

    def _open_details(self) -> None:
        for position in self.view.selected_positions()[:1]:
            dialog = DetailsDialog(self._document.scenario, self.table, position, self)
            dialog.applied.connect(self._apply_details)
            dialog.open()

    def _apply_details(self, before: Scenario, after: Scenario, remark: str) -> None:
        self._changer.finish((f"Edit {self._noun}", before, after, remark))
        self._share_selection()
