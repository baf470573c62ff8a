"""An editor for a factor by hour of the day or of the week."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QSizePolicy, QTableWidget, QTableWidgetItem

from ems_core.base.fields import Description
from ems_core.scenario.week import DAYS, HOURS
from ems_desktop.forms.lists import ValuesEditor
from ems_desktop.forms.widgets import small_button

_DAY = 24
_ROWS_SHOWN = 8


class HoursEditor(ValuesEditor):
    """The text takes a paste; the grid under it shows which hour each number belongs to."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self.grid = QTableWidget(_DAY, 1)
        self.grid.setAccessibleName(f"{item.label}, hour by hour")
        self.grid.setTabKeyNavigation(False)
        self.grid.setVerticalHeaderLabels([f"{hour:02}:00" for hour in range(_DAY)])
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        height = self.fontMetrics().height() + 6
        self.grid.verticalHeader().setDefaultSectionSize(height)
        self.grid.setFixedHeight((_ROWS_SHOWN + 1) * height + 6)
        self.grid.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.grid.itemChanged.connect(self._cell_edited)
        self.daily = small_button("Fill in a day", "One number for each hour of the day")
        self.weekly = small_button("Fill in a week", "One number for each hour of the week")
        buttons = QHBoxLayout()
        for button, count in ((self.daily, _DAY), (self.weekly, HOURS)):
            button.clicked.connect(partial(self._fill, count))
            buttons.addWidget(button)
        buttons.addStretch()
        self._layout.addWidget(self.grid)
        self._layout.addLayout(buttons)
        self.text.textChanged.connect(self._show_grid)
        self._show_grid()

    def _parts(self) -> list[str]:
        """A pasted block with a row for each hour and a column for each day is read downwards."""
        parts, lines = super()._parts(), self.text.toPlainText().strip().splitlines()
        if len(parts) == HOURS and len(lines) == _DAY:
            return [part for day in range(len(DAYS)) for part in parts[day :: len(DAYS)]]
        return parts

    def _lines(self, count: int) -> int:
        return 2 if count in (_DAY, HOURS) else super()._lines(count)

    def _show_grid(self) -> None:
        parts = self._parts()
        self.grid.setVisible(len(parts) in (_DAY, HOURS))
        self.daily.setVisible(not parts)
        self.weekly.setVisible(len(parts) in (0, _DAY))
        if len(parts) not in (_DAY, HOURS):
            return
        with QSignalBlocker(self.grid):
            days = [day[:3] for day in DAYS] if len(parts) == HOURS else ["Every day"]
            self.grid.setColumnCount(len(days))
            self.grid.setHorizontalHeaderLabels(days)
            for hour, part in enumerate(parts):
                if cell := self.grid.item(hour % _DAY, hour // _DAY):
                    cell.setText(part)
                else:
                    self.grid.setItem(hour % _DAY, hour // _DAY, QTableWidgetItem(part))

    def _cell_edited(self, cell: QTableWidgetItem) -> None:
        parts = self._parts()
        if cell.text().strip():  # an emptied cell would shift every later hour
            parts[cell.column() * _DAY + cell.row()] = cell.text().strip()
        self._write(parts)

    def _fill(self, count: int) -> None:
        self._write(((self._parts() or ["1"]) * count)[:count])

    def _write(self, parts: list[str]) -> None:
        self._reported = "; ".join(parts)
        self.text.setPlainText(self._reported)
        self.changed.emit()
