"""What makes every window usable by keyboard: a focus ring, Tab in reading order, and Enter.

It follows the focus, so a new form, tab or dialog gets all three without asking.
"""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QEvent, QKeyCombination, QObject, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QMenu,
    QMenuBar,
    QPushButton,
    QRadioButton,
    QScrollArea,
    QTabBar,
    QTabWidget,
    QTextBrowser,
    QToolButton,
    QWidget,
)
from shiboken6 import isValid

_RING_PIXELS = 2
_TABS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_COMMANDS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
_MENU_KEYS = QKeyCombination(Qt.KeyboardModifier.ShiftModifier, Qt.Key.Key_F10)
_ENTERS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Ring(QWidget):
    """Lies on the edge of its parent. The style marks the focus faintly, or not at all."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        if isinstance(parent, QTabBar):
            parent.currentChanged.connect(self.fit)
        self.fit()
        self.show()

    def fit(self) -> None:
        owner, edge = self.parentWidget(), _RING_PIXELS
        assert owner is not None
        tab = owner.tabRect(owner.currentIndex()) if isinstance(owner, QTabBar) else None
        self.setGeometry(tab or owner.rect())
        inside = self.rect().adjusted(edge, edge, -edge, -edge)
        self.setMask(QRegion(self.rect()).subtracted(QRegion(inside)))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QPen(QApplication.palette().link(), 2 * _RING_PIXELS))
            painter.drawRect(self.rect())


class Keyboard(QObject):
    """Watches only the widget that has the focus: a filter on all events would slow painting."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._watched: QWidget | None = None
        self._ring: Ring | None = None
        application.focusChanged.connect(self._follow)

    def _follow(self) -> None:
        if self._watched is not None and isValid(self._watched):
            self._watched.removeEventFilter(self)
        if self._ring is not None and isValid(self._ring):
            self._ring.hide()
            self._ring.deleteLater()
        self._watched = self._ring = None
        focused = QApplication.focusWidget()
        if focused is None or focused.isWindow() or isinstance(focused, QMenu | QMenuBar):
            return
        if focused.window().windowType() == Qt.WindowType.Popup:
            return
        self._watched = focused
        focused.installEventFilter(self)
        if isinstance(focused, QAbstractItemView):
            focused.setTabKeyNavigation(False)  # the arrows go through cells, and Tab leaves
        if isinstance(focused, QScrollArea) and _is_stop(focused):  # as a dialog or page opens
            QTimer.singleShot(0, focused, partial(_pass_inside, focused))
        if QApplication.mouseButtons() == Qt.MouseButton.NoButton:
            self._ring = Ring(focused)
            _scroll_to(focused)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Resize and self._ring is not None:
            self._ring.fit()
        if kind == QEvent.Type.LayoutRequest and self._ring is not None:
            QTimer.singleShot(0, self._ring, self._ring.raise_)  # above the scroll bars again
        if kind != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.modifiers() & _COMMANDS:
            return False
        if event.key() in _TABS and isinstance(watched, QWidget):
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            return _tab_from(watched, -1 if shifted or event.key() == Qt.Key.Key_Backtab else 1)
        if event.keyCombination() == _MENU_KEYS and isinstance(watched, QWidget):
            _ask_for_menu(watched)
            return True
        if event.key() in _ENTERS and isinstance(watched, QPushButton | QToolButton):
            watched.click()
            return True
        return False


def _ask_for_menu(widget: QWidget) -> None:
    """As the Menu key does, which many keyboards lack. Qt knows Shift+F10 only on Windows."""
    at, reason = widget.rect().center(), QContextMenuEvent.Reason.Keyboard
    QApplication.sendEvent(widget, QContextMenuEvent(reason, at, widget.mapToGlobal(at)))


def _pass_inside(area: QScrollArea) -> None:
    if area.hasFocus():
        focus_first(area)


def _scroll_to(widget: QWidget) -> None:
    """Qt does so only when the focus comes from within the same area."""
    area = widget.parentWidget()
    while area is not None:
        if isinstance(area, QScrollArea):
            area.ensureWidgetVisible(widget, 0, 30)
        area = area.parentWidget()


def serve_keyboard() -> None:
    application = QApplication.instance()
    if isinstance(application, QApplication) and application.findChild(Keyboard) is None:
        Keyboard(application)


def _tab_from(widget: QWidget, step: int) -> bool:
    """Qt's own order is that of making, so whatever is made on demand would come last.

    Tab is left to Qt in a cell that is being edited, and among the links of a page.
    """
    stops = list(tab_stops(widget.window()))
    if widget not in stops or (isinstance(widget, QTextBrowser) and "href=" in widget.toHtml()):
        return False
    reason = Qt.FocusReason.TabFocusReason if step > 0 else Qt.FocusReason.BacktabFocusReason
    stops[(stops.index(widget) + step) % len(stops)].setFocus(reason)
    return True


def focus_first(widget: QWidget) -> None:
    if (first := next(tab_stops(widget), None)) is not None:
        first.setFocus(Qt.FocusReason.TabFocusReason)


def tab_stops(widget: QWidget) -> Iterator[QWidget]:
    """The controls in `widget` that Tab stops at, in reading order."""
    inner = [] if isinstance(widget, QAbstractItemView | QTabBar) else _parts(widget)
    within = [stop for part in inner for stop in tab_stops(part)]
    if within and isinstance(widget, QScrollArea):
        widget.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # it scrolls to its controls by itself
    if _is_stop(widget):
        yield widget
    yield from within


def _is_stop(widget: QWidget) -> bool:
    if isinstance(widget, QRadioButton) and (owner := widget.parentWidget()) is not None:
        others = owner.findChildren(QRadioButton)  # the arrows go to those
        return widget.isChecked() or not any(other.isChecked() for other in others)
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and widget.focusProxy() is None


def _parts(widget: QWidget) -> list[QWidget]:
    parts = [
        part
        for part in widget.children()
        if isinstance(part, QWidget) and not (part.isHidden() or part.isWindow())
        if part.isEnabled()
    ]
    if isinstance(widget, QTabWidget):
        return sorted(parts, key=lambda part: not isinstance(part, QTabBar))
    return _in_reading_order(parts)


def _in_reading_order(parts: list[QWidget], across: bool = False) -> list[QWidget]:
    """Cut into rows, those into columns and so on, so that a column is read to its end."""
    for side_by_side in (across, not across):
        bands = _bands(parts, side_by_side)
        if len(bands) > 1:
            return [part for band in bands for part in _in_reading_order(band, not side_by_side)]
    return parts


def _bands(parts: list[QWidget], side_by_side: bool) -> list[list[QWidget]]:
    bands: list[list[QWidget]] = []
    reached = 0
    for part in sorted(parts, key=QWidget.x if side_by_side else QWidget.y):
        start, size = (part.x(), part.width()) if side_by_side else (part.y(), part.height())
        if not bands or start >= reached:
            bands.append([])
            reached = start
        bands[-1].append(part)
        reached = max(reached, start + size)
    return bands
