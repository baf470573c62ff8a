"""Labels, tooltips and message boxes in which the planner's text stays text.

Qt takes anything that looks like HTML for HTML, and "&" in a menu for a shortcut mark.
"""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLabel,
    QMessageBox,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QWidget,
)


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


class Combo(QComboBox):
    """Long entries do not widen it, and the wheel scrolls the panel instead of choosing."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMaxVisibleItems(16)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def shown_text(self) -> str:
        return self.currentText()

    def paintEvent(self, event: QPaintEvent) -> None:
        """As Qt paints it, but text that does not fit ends in "…" and not in half a letter."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        box, part = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, part, self).width() - 2
        text = self.shown_text() or self.placeholderText()
        option.currentText = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        if self.currentIndex() < 0:
            option.palette.setBrush(QPalette.ColorRole.ButtonText, option.palette.placeholderText())
        painter = QStylePainter(self)
        with painter:
            painter.setPen(option.palette.buttonText().color())
            painter.drawComplexControl(box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


def combo(name: str) -> Combo:
    """A named `Combo` that takes no more room than it is given."""
    made = Combo()
    made.setAccessibleName(name)
    made.setMinimumContentsLength(10)
    made.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    return made


def is_dark(palette: QPalette | None = None) -> bool:
    return (palette or QGuiApplication.palette()).window().color().lightness() < 128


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
