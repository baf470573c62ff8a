"""The base of the dialogs on call records."""

from PySide6.QtWidgets import QDialog

from ems_desktop.common.task import Task


class TaskDialog(QDialog):
    """Closing it discards the work of its tasks, and deletes it."""

    def done(self, result: int) -> None:
        for task in self.findChildren(Task):
            task.discard()
        super().done(result)
        self.deleteLater()
