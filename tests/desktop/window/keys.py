"""Works the window by keys alone, and checks what a keyboard user needs of it."""

from PySide6.QtGui import QAccessible, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QTabBar,
    QTextEdit,
    QWidget,
)

from ems_desktop.common.keyboard import Ring, focus_first

ROOM = 1366, 700  # a 1366x768 screen, less a title bar and a task bar
CONTROLS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QTabBar,
    QTextEdit,
)


def activate(window):
    window.activateWindow()
    for _ in range(500):
        if QApplication.activeWindow() is window:
            return
        QTest.qWait(10)
    raise AssertionError(f"{window} did not get the keys")


def press(*keys):
    for key in keys:
        QApplication.processEvents()
        chord = QKeySequence(key)[0]
        QTest.keyClick(QApplication.focusWidget(), chord.key(), chord.keyboardModifiers())
    QApplication.processEvents()


def tab_to(widget):
    for _ in range(200):
        if widget.hasFocus():
            return
        press("Tab")
    raise AssertionError(f"Tab does not reach {widget}")


def tab_round(within):
    """Where Tab stops until it leaves or is back. Each stop must be named, ringed and in sight."""
    QApplication.processEvents()
    stops = []
    while (focused := QApplication.focusWidget()) not in stops and within.isAncestorOf(focused):
        stops.append(focused)
        assert name_of(focused), f"{focused} in {focused.parent()} has no name"
        assert any(ring.isVisible() for ring in focused.findChildren(Ring))
        surface = focused.viewport() if focused.inherits("QAbstractScrollArea") else focused
        covered = focused.inherits("QScrollArea")  # by its own page
        assert covered or not surface.visibleRegion().isEmpty(), (
            f"{name_of(focused)} is out of sight"
        )
        press("Tab")
    assert focused not in stops[1:] and stops != [focused], f"Tab is trapped at {focused}"
    return stops


def name_of(widget):
    if isinstance(widget, QComboBox):  # on Linux, Qt gives its value as its name
        labels = widget.window().findChildren(QLabel)
        return widget.accessibleName() or any(label.buddy() is widget for label in labels)
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Name)


def controls_in(widget):
    """Those on show, but for the parts of another and the unchosen ones of a radio group."""
    return [
        control
        for control in widget.findChildren(QWidget)
        if isinstance(control, CONTROLS) and control.isVisible() and control.isEnabled()
        if not isinstance(control.parent(), CONTROLS)
        and not control.objectName().startswith("qt_dock")
        if not (control.inherits("QRadioButton") and not control.isChecked())
    ]


def mnemonics(window):
    """The Alt keys that are live, once for each thing that answers to them."""
    texts = [
        action.text()
        for bar in window.findChildren(QWidget)
        if bar.inherits("QMenuBar")
        for action in bar.actions()
    ]
    for part in window.findChildren(QWidget):
        if not part.isVisible() or part.window() is not window:
            continue
        if isinstance(part, QTabBar):
            texts += map(part.tabText, range(part.count()))
        elif isinstance(part, QAbstractButton) or (isinstance(part, QLabel) and part.buddy()):
            texts.append(part.text())
    return [key for text in texts if (key := QKeySequence.mnemonic(text).toString())]


def check_usable(widget):
    """Tab reaches all of `widget`, no Alt keys clash, and its window fits a small screen."""
    if not widget.isWindow():
        focus_first(widget)
    stops, window = tab_round(widget), widget.window()
    missed = [control for control in controls_in(widget) if control not in stops]
    assert not missed, [(control, name_of(control)) for control in missed]
    keys = mnemonics(window)
    assert len(keys) == len(set(keys)), sorted(keys)
    least = window.minimumSizeHint().expandedTo(window.minimumSize())
    assert least.width() <= ROOM[0] and least.height() <= ROOM[1], least
    return stops


def read_result(planner):
    """Open each tab of the result on show with the arrow keys, and go through its controls."""
    activate(planner.window)
    results = planner.window.workspace.results
    tabs = results.view.tabs
    for number in range(tabs.count()):
        press("Ctrl+4", *["Right"] * bool(number))
        assert tabs.currentIndex() == number
        planner.wait()
        check_usable(results)
