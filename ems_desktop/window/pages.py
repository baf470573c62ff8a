"""The middle of the window: the start page, or else the workspace of the open project."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QUndoGroup
from PySide6.QtWidgets import QStackedWidget, QWidget

from ems_core.base.progress import Progress
from ems_desktop.common.activity import Activity
from ems_desktop.common.jobs import Job
from ems_desktop.common.keyboard import focus_first
from ems_desktop.common.preferences import Preferences

if TYPE_CHECKING:
    from ems_core.results.project import Project
    from ems_desktop.common.document import Document
    from ems_desktop.window.workspace import Workspace


class Pages(QStackedWidget):
    """The window's other parts learn here which project is open, and follow its signals."""

    replaced = Signal()  # another project is on show, or the start page
    closing = Signal()  # the open project is about to be put away
    modified_changed = Signal()

    def __init__(self, window: QWidget, activity: Activity, preferences: Preferences) -> None:
        super().__init__(window)
        self.activity, self.preferences = activity, preferences
        self.undo_group = QUndoGroup(self)
        self.workspace: Workspace | None = None
        self.stamp = ""  # of the project's file, as it was opened or last saved
        activity.focus_freed.connect(self._give_focus)

    @property
    def document(self) -> "Document | None":
        return self.workspace.document if self.workspace else None

    @property
    def project_name(self) -> str:
        document = self.document
        if document is None:
            return ""
        return document.path.stem if document.path else document.scenario.name

    @property
    def front(self) -> QWidget:
        """What gets the focus when nothing else has it."""
        page = self.workspace.side.currentWidget() if self.workspace else self.currentWidget()
        return page or self

    def show_start(self) -> None:
        self.put_away()
        self.replaced.emit()
        self._give_focus()

    def show_project(
        self, project: "Project", path: Path | None, *, unsaved: bool = False, stamp: str = ""
    ) -> None:
        from ems_desktop.common.context import Context
        from ems_desktop.common.document import Document
        from ems_desktop.window.workspace import Workspace

        self.put_away()
        document = Document(project, path, unsaved=unsaved)
        self.workspace = workspace = Workspace(Context(document, self.activity, self.preferences))
        self.stamp = stamp
        document.setParent(workspace)
        self.addWidget(workspace)
        workspace.resize(self.size())
        workspace.restore_layout(self.preferences.layout("panels"))
        self.setCurrentWidget(workspace)
        self._give_focus()
        self.undo_group.addStack(document.undo_stack)
        self.undo_group.setActiveStack(document.undo_stack)
        document.modified_changed.connect(self.modified_changed)
        self.replaced.emit()

    def load(
        self, title: str, work: Callable[[Progress], Any], show: Callable[[Any], None], failure: str
    ) -> Job:
        """Run a job that ends by showing another project."""
        job = self.activity.run(title, work, show, failure)
        self.setEnabled(False)  # an edit made now would be lost
        job.ended.connect(self._resume)
        return job

    def put_away(self) -> None:
        """Close the open project, without asking."""
        if self.workspace is None:
            return
        self.activity.jobs.abandon()
        self.closing.emit()
        workspace, self.workspace, self.stamp = self.workspace, None, ""
        self.preferences.set("panels", workspace.saved_layout())
        self.undo_group.removeStack(workspace.document.undo_stack)
        workspace.document.undo_stack.blockSignals(True)  # it signals while it is destroyed
        self.removeWidget(workspace)
        workspace.deleteLater()

    def _resume(self) -> None:
        """After loading, during which the pages were disabled and so lost the focus."""
        self.setEnabled(True)
        self._give_focus()

    def _give_focus(self) -> None:
        focus_first(self.front)
