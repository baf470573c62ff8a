"""What Qt's lists and tables lack: tick boxes that show in the dark, and sorting by keys."""

from functools import partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeySequence, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

Index = QModelIndex | QPersistentModelIndex


class TickBoxes(QStyledItemDelegate):
    """Outlines the box, which the style draws black on black in a dark table."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        cell = QStyleOptionViewItem(option)
        self.initStyleOption(cell, index)
        part = QStyle.SubElement.SE_ItemViewItemCheckIndicator
        box = cell.widget.style().subElementRect(part, cell, cell.widget)
        painter.save()
        painter.setPen(cell.palette.placeholderText().color())
        painter.drawRect(box.adjusted(0, 0, -1, -1))
        painter.restore()


def sort_by_keys(view: QTableView) -> None:
    action = view.addAction("Sort by this column", QKeySequence("Alt+Down"), partial(_sort, view))
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)


def _sort(view: QTableView) -> None:
    """As clicks on a heading do: upwards, downwards, and then as it was."""
    header, column = view.horizontalHeader(), max(view.currentIndex().column(), 0)
    if header.sortIndicatorSection() != column:
        header.setSortIndicator(column, Qt.SortOrder.AscendingOrder)
    elif header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder:
        header.setSortIndicator(column, Qt.SortOrder.DescendingOrder)
    else:
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
    view.setCurrentIndex(view.model().index(0, column))
