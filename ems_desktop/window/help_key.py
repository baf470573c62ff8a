"""F1, in the main window and in every dialog of it."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from ems_desktop.help.topics import topic_for
from ems_desktop.window.pages import Pages

if TYPE_CHECKING:
    from ems_desktop.help.window import HelpWindow


class Help(QObject):
    def __init__(self, pages: Pages) -> None:
        super().__init__(pages)
        self._pages, self._main = pages, pages.window()
        self.window: HelpWindow | None = None  # made when first needed
        self.action = QAction("&Help on this", self)
        self.action.setShortcut(QKeySequence("F1"))
        self.action.triggered.connect(self._show_matching)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._offer)

    def show(self, topic: str) -> "HelpWindow":
        from ems_desktop.help.window import HelpWindow

        modal = QApplication.activeModalWidget()
        if modal is not None and modal.windowModality() == Qt.WindowModality.ApplicationModal:
            # Such a dialog blocks every window but its own children.
            shown = modal.findChild(HelpWindow) or HelpWindow(modal)
        else:
            shown = self.window = self.window or HelpWindow()
        shown.show_topic(topic)
        return shown

    def _offer(self, _: QWidget | None, focused: QWidget | None) -> None:
        """A dialog does not get the menu bar's keys, so it is given this one."""
        top = focused.window() if focused else None
        if top is None or type(top).__name__ == "HelpWindow":
            return
        owner = top.parentWidget()
        while owner is not None and owner is not self._main:
            owner = owner.parentWidget()
        if owner is not None and self.action not in top.actions():
            top.addAction(self.action)

    def _show_matching(self) -> None:
        top = QApplication.activeWindow() or self._main
        focused = top.focusWidget() or top
        if top is self._main and (focused is top or not focused.isVisible()):
            focused = self._pages.front
        self.show(topic_for(focused))

    def close(self) -> None:
        if self.window is not None:
            self.window.close()
            self.window.deleteLater()
            self.window = None
