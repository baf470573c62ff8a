"""The dialog that holds the pages."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QWidget, QWizard

from ems_core.scenario import Scenario, Settings
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.keyboard import focus_first
from ems_desktop.common.task import Task
from ems_desktop.wizard.draft import Draft
from ems_desktop.wizard.files_page import FilesPage
from ems_desktop.wizard.pages import ColumnsPage, ReviewPage, SettingsPage


class ImportWizard(QWizard):
    """Once accepted, `scenario` holds what was imported.

    `files` are sorted into their roles. With `base`, the files replace its tables.
    """

    def __init__(
        self,
        jobs: Jobs,
        parent: QWidget | None = None,
        files: Iterable[str | PathLike[str]] = (),
        base: Scenario | None = None,
    ) -> None:
        super().__init__(parent)
        self.scenario: Scenario | None = None
        draft = Draft(base, base.settings if base else Settings(name="My region"))
        self.files_page = FilesPage(draft, jobs)
        self.columns_page = ColumnsPage(draft, jobs)
        self.settings_page = SettingsPage(draft)
        self.review_page = ReviewPage(draft, jobs)
        for page in (self.files_page, self.columns_page, self.settings_page, self.review_page):
            self.addPage(page)
        self.setWindowTitle("Import files")
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.setOption(QWizard.WizardOption.NoBackButtonOnStartPage)
        self.setOption(QWizard.WizardOption.NoCancelButton, False)
        self.setButtonText(QWizard.WizardButton.FinishButton, "&Import")
        self.setOption(QWizard.WizardOption.HaveCustomButton1)
        self.setButtonText(QWizard.WizardButton.CustomButton1, "Look at records…")
        self.customButtonClicked.connect(lambda: self._show_records(jobs, draft))
        self.currentIdChanged.connect(self._give_focus)
        self.setAcceptDrops(True)
        self.resize(QSize(1040, 660).boundedTo(self.screen().availableSize() - QSize(20, 50)))
        self.files_page.add([Path(file) for file in files])

    def _give_focus(self) -> None:
        """Qt goes by the order of making, and the later pages make their controls when reached."""
        if (page := self.currentPage()) is not None:
            focus_first(page)

    def _show_records(self, jobs: Jobs, draft: Draft) -> None:
        from ems_desktop.wizard.records.dialog import RecordsDialog

        calls = draft.specs.get("calls")
        RecordsDialog(jobs, self, str(calls.path) if calls else "").open()

    def done(self, result: int) -> None:
        for task in self.findChildren(Task):
            task.discard()
        self.scenario = self.review_page.scenario if result else None
        super().done(result)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.currentPage() is self.files_page and event.mimeData().hasUrls():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.files_page.add([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])
        event.acceptProposedAction()
