"""Labels, tooltips and message boxes in which the planner's text stays text.

Qt takes anything that looks like HTML for HTML, and "&" in a menu for a shortcut mark.
"""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QComboBox, QLabel, QMessageBox, QWidget


def label(text: str = "", *, scale: float = 1, bold: bool = False, muted: bool = False) -> QLabel:
    """A wrapping label. `scale` is relative to the system's font size."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    font = made.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    made.setFont(font)
    made.setMinimumWidth(1)  # one long word must not widen the window
    if muted:
        made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def combo(name: str) -> QComboBox:
    """A drop-down list that long names do not widen."""
    made = QComboBox()
    made.setAccessibleName(name)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(10)
    return made


def tooltip(text: str) -> str:
    return f'<p style="white-space: pre-wrap">{escape(text)}</p>' if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def show_error(parent: QWidget, headline: str, message: str) -> None:
    """Say what went wrong, without holding up the caller."""
    box = _box(parent, QMessageBox.Icon.Warning, f"{headline}\n\n{message}")
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, question: str, *answers: str) -> str | None:
    """The answer that was chosen, or None for Cancel. The first answer is the default."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((a for a, button in zip(answers, buttons, strict=True) if button is clicked), None)


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "EMS Desktop", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box
