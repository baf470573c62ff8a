"""The main window. It imports little until a project is opened, so that it is up at once."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QSessionManager
from PySide6.QtWidgets import QApplication, QMainWindow

from ems_core.base.progress import Progress
from ems_desktop.common.activity import Activity, finish_typing
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.keyboard import serve_keyboard
from ems_desktop.common.log import start_log, stop_log
from ems_desktop.common.preferences import Preferences
from ems_desktop.common.theme import apply_theme
from ems_desktop.window.help_key import Help
from ems_desktop.window.menus import Menus
from ems_desktop.window.pages import Pages
from ems_desktop.window.preload import Preload
from ems_desktop.window.project.autosave import Autosave
from ems_desktop.window.project.files import ProjectFiles
from ems_desktop.window.project.recovery import Recovery
from ems_desktop.window.project.saving import Saving
from ems_desktop.window.start import StartPage

if TYPE_CHECKING:
    from ems_core.results.project import Project
    from ems_desktop.common.document import Document
    from ems_desktop.window.workspace import Workspace


class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._log = start_log()
        self._may_close = False
        self.preferences = Preferences()
        serve_keyboard()
        self._follow_theme()
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)
        self.jobs = Jobs(self)
        self.upkeep = Jobs(self)  # work that outlives a project
        self.activity = Activity(self.jobs)
        self.setStatusBar(self.activity)
        self.preload = Preload(self.upkeep, self.activity)
        self.pages = Pages(self, self.activity, self.preferences)
        self.setCentralWidget(self.pages)
        self.autosave = Autosave(self.pages)
        self.saving = Saving(self.pages)
        self.recovery = Recovery(self.pages, self.preload, self.autosave)
        self.files = ProjectFiles(self.pages, self.preload, self.saving, self.recovery)
        self.start = StartPage(self.recovery)
        self.pages.addWidget(self.start)
        self.help = Help(self.pages)
        self.menus = Menus(self.menuBar(), self.pages, self.files, self.saving, self.help)
        self._connect()
        self.setAcceptDrops(True)
        if isinstance(application := QApplication.instance(), QApplication):
            application.commitDataRequest.connect(self.end_session)
        self._restore_geometry()
        self.show_start()

    def _connect(self) -> None:
        self.start.source_chosen.connect(self.files.open)
        self.start.open.clicked.connect(lambda: self.files.choose_and_open())
        self.start.import_files.clicked.connect(lambda: self.files.import_project())
        self.start.random_network.clicked.connect(lambda: self.files.generate_network())
        self.start.records.clicked.connect(lambda: self.show_records())
        self.pages.replaced.connect(self._refresh_start)
        self.pages.replaced.connect(self._show_title)
        self.pages.modified_changed.connect(self._show_title)
        self.menus.theme_chosen.connect(self.set_theme)
        self.menus.recent_cleared.connect(self._refresh_start)
        self.closed.connect(self.help.close)

    def _restore_geometry(self) -> None:
        if not self.restoreGeometry(self.preferences.layout("geometry")):
            room = self.screen().availableSize()
            self.resize(room.boundedTo(QSize(1600, 950)))
            if room.width() <= 1600:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    @property
    def workspace(self) -> "Workspace | None":
        return self.pages.workspace

    @property
    def document(self) -> "Document | None":
        return self.pages.document

    def show_start(self) -> None:
        self.pages.show_start()

    def show_project(self, project: "Project", path: Path | None, *, unsaved: bool = False) -> None:
        self.pages.show_project(project, path, unsaved=unsaved)

    def _refresh_start(self) -> None:
        if self.workspace is None:
            self.start.show_recent(self.preferences.recent)
            self.recovery.refresh()

    def show_records(self) -> None:
        self.preload.then(self._show_records)

    def _show_records(self) -> None:
        from ems_desktop.wizard.records.dialog import RecordsDialog

        RecordsDialog(self.jobs, self).open()

    def _show_title(self) -> None:
        name = self.pages.project_name.replace("[*]", "[*][*]")  # Qt's place for the unsaved mark
        self.setWindowTitle(f"{name}[*] – EMS Desktop" if self.document else "EMS Desktop[*]")
        self.setWindowModified(self.document is not None and self.document.modified)

    def set_theme(self, name: str) -> None:
        self.preferences.set("theme", name)
        self._follow_theme()

    def _follow_theme(self) -> None:
        apply_theme(self.preferences.text("theme", "system"))

    def compile_in_background(self) -> None:
        """Have the simulator ready by the time it is needed, and say so if that takes long."""
        job = self.upkeep.start("Preparing the simulator", _compile, quiet=True)
        job.progressed.connect(self._say_compiling)
        job.ended.connect(self.activity.upkeep.hide)

    def _say_compiling(self, share: float, text: str) -> None:
        self.activity.upkeep.setText("Preparing the simulator, first time only. You can carry on.")
        self.activity.upkeep.show()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event.mimeData()) and self.pages.isEnabled():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if files := _local_files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            # Later, so that a question does not hold up the program they were dragged from.
            QTimer.singleShot(0, self, lambda: self.files.take(files))

    def end_session(self, manager: QSessionManager) -> None:
        """The user is logging out: ask as on closing, and keep the work if that is not allowed."""
        finish_typing()
        self.autosave.write_now()
        if self.saving.unfinished and manager.allowsInteraction() and not self.close():
            self.saving.finish(or_until=self.closed)
            if not self._may_close:
                manager.cancel()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.saving.leave(self._close_now)
        event.setAccepted(self._may_close)

    def _close_now(self) -> None:
        """Reached at once from `closeEvent`, or later when a save has ended."""
        self._may_close = True
        self.preload.stop()
        self.preferences.set("geometry", self.saveGeometry())
        self.pages.put_away()
        self.close()
        self.hide()
        for jobs in (self.jobs, self.upkeep):
            jobs.shut_down()
        stop_log(self._log)
        self.closed.emit()


def _compile(progress: Progress) -> None:
    from ems_core.simulation.warm import is_compiled, warm_up

    if not is_compiled():
        progress.report(0, "Compiling")
        warm_up(progress)


def _local_files(data: QMimeData) -> list[str]:
    return [url.toLocalFile() for url in data.urls() if url.isLocalFile()]
