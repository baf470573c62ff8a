"""The open project, shared by every view. All edits pass through its undo stack."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ems_core.scenario import Scenario
from ems_core.studies.project import KeptResult, Project
from ems_core.studies.result import Result


class Document(QObject):
    scenario_changed = Signal()  # the current scenario was edited, or another became current
    results_changed = Signal()
    selection_changed = Signal()
    modified_changed = Signal()

    def __init__(self, project: Project, path: Path | None = None) -> None:
        super().__init__()
        self.project = project
        self.path = path
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(200)
        self.selected_kind = "stations"  # or "zones", "hospitals"
        self.selected_ids: frozenset[str] = frozenset()
        self._saved = project

    @property
    def scenario(self) -> Scenario:
        return self.project.scenario

    @property
    def modified(self) -> bool:
        now, saved = self.project, self._saved
        return now.scenarios != saved.scenarios or now.results != saved.results

    def mark_saved(self, project: Project, path: Path) -> None:
        """`project` is what was written; edits made meanwhile still count as unsaved."""
        self._saved, self.path = project, path
        self.modified_changed.emit()

    def edit(self, scenario: Scenario, text: str) -> None:
        """Replace the current scenario. `text` names the step in the Edit menu."""
        key = self.project.current
        self.undo_stack.push(_Edit(self, text, {**self.project.scenarios, key: scenario}, key))

    def add_scenario(self, scenario: Scenario, text: str) -> None:
        used = {*self.project.scenarios, *(kept.scenario_key for kept in self.project.results)}
        key = next(str(number) for number in count(1) if str(number) not in used)
        self.undo_stack.push(_Edit(self, text, {**self.project.scenarios, key: scenario}, key))

    def remove_scenario(self) -> None:
        """Remove the current scenario, unless it is the only one. Its results stay."""
        rest = {k: s for k, s in self.project.scenarios.items() if k != self.project.current}
        if rest:
            self.undo_stack.push(_Edit(self, "Remove scenario", rest, next(iter(rest))))

    def switch_to(self, key: str) -> None:
        if key != self.project.current:
            self._set_scenarios(self.project.scenarios, key)

    def add_result(self, scenario_key: str, result: Result) -> None:
        self._set_results((*self.project.results, KeptResult(scenario_key, result)))

    def remove_result(self, kept: KeptResult) -> None:
        self._set_results(tuple(other for other in self.project.results if other is not kept))

    def select(self, kind: str, ids: Iterable[str]) -> None:
        chosen = frozenset(ids)
        if (kind, chosen) != (self.selected_kind, self.selected_ids):
            self.selected_kind, self.selected_ids = kind, chosen
            self.selection_changed.emit()

    def _set_scenarios(self, scenarios: Mapping[str, Scenario], current: str) -> None:
        self.project = replace(self.project, scenarios=scenarios, current=current)
        self.scenario_changed.emit()
        self.modified_changed.emit()

    def _set_results(self, results: tuple[KeptResult, ...]) -> None:
        self.project = replace(self.project, results=results)
        self.results_changed.emit()
        self.modified_changed.emit()


class _Edit(QUndoCommand):
    def __init__(
        self, document: Document, text: str, scenarios: Mapping[str, Scenario], current: str
    ) -> None:
        super().__init__(text)
        self._document = document
        self._before = (document.project.scenarios, document.project.current)
        self._after = (scenarios, current)

    def redo(self) -> None:
        self._document._set_scenarios(*self._after)

    def undo(self) -> None:
        self._document._set_scenarios(*self._before)
