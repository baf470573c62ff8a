"""Loads what the window will need while the start page is on show, so that no click stalls."""

from collections.abc import Callable
from importlib import import_module

from PySide6.QtCore import QObject, QTimer

from ems_core.base.progress import Progress
from ems_desktop.common.activity import Activity
from ems_desktop.common.jobs import Jobs

_ENGINE = (
    "ems_core.files.load",
    "ems_core.files.preview",
    "ems_core.files.project.file",
    "ems_core.checks",
    "ems_core.history.looking",
    "ems_core.studies.shared.live_estimate",
    "ems_core.studies.watch",
)
# These define Qt classes, which is work for the GUI thread. So it is done in short steps.
_VIEWS = (
    "ems_desktop.forms",
    "ems_desktop.wizard",
    "ems_desktop.editor.panel",
    "ems_desktop.map.canvas",
    "ems_desktop.map.view",
    "ems_desktop.results.grid.page",
    "ems_desktop.results.panel",
    "ems_desktop.window.exporting",
    "ems_desktop.window.workspace",
    "ems_desktop.wizard.records.dialog",
)


class Preload(QObject):
    def __init__(self, jobs: Jobs, activity: Activity) -> None:
        super().__init__(activity)
        self._jobs, self._activity = jobs, activity
        self._views: list[str] = []  # still to load
        self._waiting: Callable[[], None] | None = None

    def start(self) -> None:
        self._views = list(_VIEWS)
        self._jobs.start("Starting", _load_engine, quiet=True).ended.connect(self._step)

    def then(self, action: Callable[[], None]) -> None:
        """Act now, or else when all is loaded. Of several that wait, the last one counts."""
        if self._views:
            self._waiting = action
            self._activity.say("One moment…")
        else:
            action()

    def stop(self) -> None:
        self._views, self._waiting = [], None

    def _step(self) -> None:
        if self._views:
            QTimer.singleShot(1, self, self._step)  # first, so that a failure leaves none waiting
            import_module(self._views.pop(0))
        if not self._views and (action := self._waiting) is not None:
            self._waiting = None
            self._activity.clearMessage()
            action()


def _load_engine(progress: Progress) -> None:
    for name in _ENGINE:
        progress.check()
        import_module(name)

    from ems_core.studies.catalogue import STUDIES

    for study in STUDIES.values():
        progress.check()
        _ = study.parameters  # so that opening its form imports nothing
