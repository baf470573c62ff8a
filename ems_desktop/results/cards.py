"""One set of dispatchers' cards: choose a card, or find it by zone."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ems_core.results.parts import CardSet
from ems_core.studies.dispatch.zone_ranges import lists_zone
from ems_desktop.common import plain
from ems_desktop.common.document import Document
from ems_desktop.reports.cards import card_table

_SHORT = 40  # characters
_AT_TOP = QTableWidget.ScrollHint.PositionAtTop


class Cards(QWidget):
    """Turns to the card of a zone that is selected on the map."""

    def __init__(self, document: Document, cards: CardSet) -> None:
        super().__init__()
        self._document, self._cards = document, cards
        self.choice = plain.combo(cards.card_label)
        self.choice.addItems([card.title for card in cards.cards])
        self.search = QLineEdit(placeholderText="Find by zone id or name", clearButtonEnabled=True)
        self.search.setAccessibleName("Find by zone")
        self.remark = plain.label(muted=True)
        self.table = QTableWidget(0, len(cards.columns))
        self.table.setAccessibleName(cards.title)
        self.table.setHorizontalHeaderLabels([column.label for column in cards.columns])
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.table.setTabKeyNavigation(False)
        self.table.setAlternatingRowColors(True)
        self.table.verticalHeader().setToolTip(plain.tooltip(cards.case_label))
        top = QHBoxLayout()
        top.addWidget(self.choice, 1)
        top.addWidget(self.search, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.remark)
        self.choice.currentIndexChanged.connect(self._show)
        self.search.textChanged.connect(self._find)
        document.selection_changed.connect(self._follow_selection)
        self._show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.table.resizeRowsToContents()

    def _show(self) -> None:
        self.table.setRowCount(0)
        if self.choice.currentIndex() < 0:
            return
        card = self._cards.cards[self.choice.currentIndex()]
        rows = card_table(self._cards, card).rows
        self.table.setRowCount(len(rows))
        self.table.setVerticalHeaderLabels([f" {row.case} " for row in card.rows])
        for number, row in enumerate(rows):
            for column, cell in enumerate(row[1:]):
                item = QTableWidgetItem(str(cell))
                item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
                self.table.setItem(number, column, item)
        for at, heading in enumerate(self._cards.columns):
            # A long list wraps, or it would push who goes out of sight.
            narrow = heading.minor and all(len(str(row[at + 1])) <= _SHORT for row in rows)
            modes = QHeaderView.ResizeMode
            mode = modes.ResizeToContents if narrow else modes.Stretch
            self.table.horizontalHeader().setSectionResizeMode(at, mode)
        self.table.resizeRowsToContents()
        if self._rows_are_zones:  # such rows are only numbered
            self.remark.setText(card.remark)
        else:
            self.remark.setText(f"Rows: {self._cards.case_label.lower()}. {card.remark}")

    @property
    def _rows_are_zones(self) -> bool:
        return self._cards.columns[0].key == "zones"

    def _find(self, text: str) -> None:
        if not (wanted := text.strip().casefold()):
            return
        keys = {
            (key.casefold(), at)
            for at, card in enumerate(self._cards.cards)
            for zone in card.zones.items()
            for key in zone
        }
        hits = {at for key, at in keys if key == wanted} or {a for k, a in keys if wanted in k}
        self.choice.setCurrentIndex(min(hits) if len(hits) == 1 else -1)
        if len(hits) != 1:
            several = f"Such zones are on {len(hits)} cards. Type more, or the zone's id."
            self.remark.setText(several if hits else "No zone has that id or name.")
        else:
            self._show_row_of(wanted)

    def _show_row_of(self, wanted: str) -> None:
        """Where a card has a row for each group of zones, mark the row of the one sought."""
        card = self._cards.cards[self.choice.currentIndex()]
        keys = {zone: (zone.casefold(), name.casefold()) for zone, name in card.zones.items()}
        zones = [zone for zone, own in keys.items() if wanted in own]
        zones = zones or [zone for zone, own in keys.items() if any(wanted in key for key in own)]
        self.table.clearSelection()
        if not self._rows_are_zones:
            return
        rows = [
            at
            for at, row in enumerate(card.rows)
            if any(lists_zone(line, zone) for line in row.cells[0] for zone in zones)
        ]
        if len(rows) == 1:
            self.table.selectRow(rows[0])
            self.table.scrollTo(self.table.model().index(rows[0], 0), _AT_TOP)

    def _follow_selection(self) -> None:
        if self._document.selected_kind == "zones" and len(self._document.selected_ids) == 1:
            (zone,) = self._document.selected_ids
            if any(zone in card.zones for card in self._cards.cards):
                self.search.setText(zone)
