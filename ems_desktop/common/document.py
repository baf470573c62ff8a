"""The open project, shared by every view. All edits pass through its undo stack."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ems_core.results.parts import Sheet
from ems_core.results.project import KeptResult, Project
from ems_core.results.result import Result
from ems_core.scenario import Scenario

# Units by station id for 1, 2, ... available units. While it is edited it need not add up.
Levels = tuple[dict[str, int], ...]


class Document(QObject):
    scenario_changed = Signal()  # the current scenario was edited, or another became current
    results_changed = Signal()
    selection_changed = Signal()
    modified_changed = Signal()
    draft_changed = Signal(object)  # the Sheet whose table was edited

    def __init__(
        self, project: Project, path: Path | None = None, *, unsaved: bool = False
    ) -> None:
        super().__init__()
        self.project = project
        self.path = path
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(200)
        self.selected_kind = "stations"  # or "zones", "hospitals"
        self.selected_ids: frozenset[str] = frozenset()
        self._saved = None if unsaved else project
        self._drafts: dict[
            int, tuple[Sheet, Levels]
        ] = {}  # by id, as equal sheets are edited apart

    @property
    def scenario(self) -> Scenario:
        return self.project.scenario

    @property
    def modified(self) -> bool:
        now, saved = self.project, self._saved
        return saved is None or now.scenarios != saved.scenarios or now.results != saved.results

    @property
    def has_drafts(self) -> bool:
        """Whether a table was edited and not yet simulated. Saving does not keep such an edit."""
        return any(self.draft(s) for kept in self.project.results for s in kept.result.sheets)

    def mark_saved(self, project: Project, path: Path) -> None:
        """`project` is what was written; edits made meanwhile still count as unsaved."""
        self._saved, self.path = project, path
        self.modified_changed.emit()

    def edit(self, scenario: Scenario, text: str) -> None:
        """Replace the current scenario. `text` names the step in the Edit menu."""
        key = self.project.current
        self._change_scenarios(text, {**self.project.scenarios, key: scenario}, key)

    def add_scenario(self, scenario: Scenario, text: str) -> None:
        used = {*self.project.scenarios, *(kept.scenario_key for kept in self.project.results)}
        key = next(str(number) for number in count(1) if str(number) not in used)
        self._change_scenarios(text, {**self.project.scenarios, key: scenario}, key)

    def remove_scenario(self) -> None:
        """Remove the current scenario, unless it is the only one. Its results stay."""
        rest = {k: s for k, s in self.project.scenarios.items() if k != self.project.current}
        if rest:
            self._change_scenarios("Remove scenario", rest, next(iter(rest)))

    def switch_to(self, key: str) -> None:
        if key != self.project.current:
            self._set_scenarios(self.project.scenarios, key)

    def add_result(self, scenario_key: str, result: Result, used: Iterable[Scenario] = ()) -> None:
        self._set_results(self.project.keeping(scenario_key, result, used).results)

    def remove_result(self, kept: KeptResult) -> None:
        at = [other is kept for other in self.project.results].index(True)

        # Adding a result is no undo step, so both start from the results as they then are.
        def remove() -> None:
            self._set_results(tuple(other for other in self.project.results if other is not kept))

        def restore() -> None:
            self._set_results((*self.project.results[:at], kept, *self.project.results[at:]))

        self.undo_stack.push(_Step("Remove result", remove, restore))

    def draft(self, sheet: Sheet) -> Levels | None:
        """The planner's edit of a result's table, if there is one."""
        return self._drafts.get(id(sheet), (sheet, None))[1]

    def edit_draft(self, sheet: Sheet, levels: Levels | None, text: str) -> None:
        """Replace the edit of `sheet`; None goes back to the table as it was made."""
        if levels != self.draft(sheet):
            change = partial(self._set_draft, sheet)
            step = _Step(text, partial(change, levels), partial(change, self.draft(sheet)))
            self.undo_stack.push(step)

    def select(self, kind: str, ids: Iterable[str]) -> None:
        chosen = frozenset(ids)
        if (kind, chosen) != (self.selected_kind, self.selected_ids):
            self.selected_kind, self.selected_ids = kind, chosen
            self.selection_changed.emit()

    def _change_scenarios(self, text: str, scenarios: Mapping[str, Scenario], current: str) -> None:
        redo = partial(self._set_scenarios, scenarios, current)
        undo = partial(self._set_scenarios, self.project.scenarios, self.project.current)
        self.undo_stack.push(_Step(text, redo, undo))

    def _set_draft(self, sheet: Sheet, levels: Levels | None) -> None:
        if levels is None:
            self._drafts.pop(id(sheet), None)
        else:
            self._drafts[id(sheet)] = (sheet, levels)
        self.draft_changed.emit(sheet)

    def _set_scenarios(self, scenarios: Mapping[str, Scenario], current: str) -> None:
        self.project = replace(self.project, scenarios=scenarios, current=current)
        self.scenario_changed.emit()
        self.modified_changed.emit()

    def _set_results(self, results: tuple[KeptResult, ...]) -> None:
        self.project = replace(self.project, results=results)
        self.results_changed.emit()
        self.modified_changed.emit()


class _Step(QUndoCommand):
    def __init__(self, text: str, redo: Callable[[], None], undo: Callable[[], None]) -> None:
        # Qt puts what follows a line break in the menu, where "&" would mark a shortcut.
        first, newline, in_menu = text.partition("\n")
        escaped = (in_menu or first).replace("&", "&&")
        super().__init__(f"{first}\n{escaped}" if newline else escaped)
        self._redo, self._undo = redo, undo

    def redo(self) -> None:
        self._redo()

    def undo(self) -> None:
        self._undo()
