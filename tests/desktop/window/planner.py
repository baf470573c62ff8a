"""Works the window as a person does."""

from contextlib import contextmanager

from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QMessageBox

from ems_desktop.window.main import MainWindow

PATIENCE_MS = 240_000  # a first run compiles the simulator


def _words(control):
    return (control.text() or control.accessibleName()).replace("&", "")


class Planner:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.picks = []  # what is chosen in the next file dialogs
        self.window = MainWindow()
        self.window.showNormal()
        self.window.resize(1366, 740)

    def click(self, button, inside=None):
        """Click a button, or the one whose text starts so. It must be on screen and enabled."""
        QApplication.processEvents()
        if isinstance(button, str):
            found = (inside or self.window).findChildren(QAbstractButton)
            (button,) = [b for b in found if b.isVisible() and _words(b).startswith(button)]
        assert button.isVisible()
        assert button.isEnabled()
        at = button.rect().center()
        at.setX(min(at.x(), 10))  # a check box does not answer in its middle
        self.qtbot.mouseClick(button, Qt.LeftButton, pos=at)

    def choose(self, text):
        """Choose a menu item."""
        actions = self.window.menuBar().findChildren(QAction)
        (action,) = [a for a in actions if a.text().replace("&", "").split("\t")[0] == text]
        assert action.isEnabled()
        action.trigger()

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = (Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPointF(300, 300), *how))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(300, 300), *how))
        QApplication.processEvents()

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.window.jobs.running, timeout=PATIENCE_MS)

    def errors(self):
        """The texts of the open message boxes, which are then closed."""
        boxes = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        assert all(box.textFormat() == Qt.PlainText for box in boxes)
        texts = [box.text() for box in boxes]
        for box in boxes:
            box.close()
        return texts

    @contextmanager
    def answering(self, *answers):
        """Click these in the questions that come up, all of which must."""
        waiting = list(answers)

        def answer():
            box = QApplication.activeModalWidget()
            if isinstance(box, QMessageBox):
                wanted = waiting.pop(0) if waiting else None
                button = next((b for b in box.buttons() if _words(b) == wanted), None)
                if button is None:
                    waiting.append(f"no {wanted} in: {box.text()}")
                    box.close()
                else:
                    button.click()

        timer = QTimer(interval=5, timeout=answer)
        timer.start()
        try:
            yield
        finally:
            timer.stop()
        assert not waiting
