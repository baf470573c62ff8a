"""All the text that a planner can read in a window or an exported file."""

import re
from html import unescape

from openpyxl import load_workbook
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QTabBar,
    QTextBrowser,
    QToolButton,
    QWidget,
)

_EMERGENCY = re.compile(
    r"(?<![\w.-])(zones?|stations?|units?|calls?|hospitals?|scene|sirens?|volunteers?|incidents?"
    r"|fleets?|turnout|move-ups?|patients?|an base|a engineer|an failure)\b(?![._]\w)",
    re.IGNORECASE,
)


def emergency_words(texts, allowed=()):
    """The texts that hold one, apart from the `allowed` names."""
    own = re.compile(
        "|".join(map(re.escape, [*allowed, "time unit", "time zone", "too close to call"])),
        re.IGNORECASE,
    )
    return sorted({text for text in texts if _EMERGENCY.search(own.sub("", text))})


def texts_in(top):
    """Of every widget that shows once its tab is opened and all is unfolded."""
    for button in top.findChildren(QToolButton):
        if button.text() == "Advanced":
            button.setChecked(True)
    for widget in top.findChildren(QWidget):
        if widget.isVisible():
            yield from filter(None, _texts_of(widget))
    for action in top.findChildren(QAction):
        if action.isVisible():
            yield from (action.text().replace("&", ""), action.toolTip())


def _texts_of(widget):
    yield from (widget.toolTip(), widget.accessibleName())
    yield from (widget.property(name) for name in ("text", "placeholderText"))
    if isinstance(widget, QTextBrowser):
        yield from widget.toPlainText().splitlines()
    if isinstance(widget, QComboBox):
        yield from map(widget.itemText, range(widget.count()))
    if isinstance(widget, QTabBar):
        yield from (widget.tabText(n) for n in range(widget.count()) if widget.isTabVisible(n))
    if isinstance(widget, QAbstractItemView) and (model := widget.model()) is not None:
        wide = hasattr(widget, "horizontalHeader")
        for column in range(model.columnCount() if wide else 1):
            for role in (Qt.DisplayRole, Qt.ToolTipRole):
                yield str(model.headerData(column, Qt.Horizontal, role))
                rows = range(min(model.rowCount(widget.rootIndex()), 30)) if wide else ()
                yield from (str(model.index(row, column).data(role)) for row in rows)
    if hasattr(widget, "item") and hasattr(widget, "count") and callable(widget.item):
        for item in map(widget.item, range(widget.count())):
            yield from (item.text(), item.toolTip())


def texts_of_file(path):
    if path.suffix == ".pdf":
        return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
    if path.suffix == ".xlsx":
        book = load_workbook(path)
        cells = (cell for sheet in book for row in sheet.values for cell in row)
        return [*book.sheetnames, *(cell for cell in cells if isinstance(cell, str))]
    text = path.read_text("utf-8-sig")
    if path.suffix == ".html":
        text = unescape(re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", "\n", text))
    return text.splitlines()
