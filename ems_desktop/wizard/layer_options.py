"""The choices that map layers bring: a row filter, a grid of zones, a file's own system."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QLineEdit, QSpinBox

from ems_core.files.places.boundary import USUAL_CELL_METRES
from ems_core.files.tables.spec import Reading
from ems_desktop.common.plain import Combo, tooltip

_FILTER_HELP = (
    "COLUMN=VALUE keeps rows, and COLUMN!=VALUE leaves them out. Put ; between conditions."
)
_WITH_PLACES = ("stations", "zones", "hospitals", "boundary")


class _Line(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()  # it applies the text, and does not turn the page


class LayerOptions(QObject):
    """Adds its rows to `form`. `chosen` carries a key of `Reading` and its new value."""

    chosen = Signal(str, object)

    def __init__(self, form: QFormLayout, role: str) -> None:
        super().__init__(form)
        self._form, self._role, self._reading = form, role, Reading()
        self.use = Combo()
        self.use.addItems(
            ["Its rows" if role == "zones" else "Those I have", "A grid made from it"]
        )
        self.use.activated.connect(self._set_grid)
        self.cell = QSpinBox(minimum=10, maximum=100_000, singleStep=50, suffix=" m")
        self.cell.setValue(int(USUAL_CELL_METRES))
        self.cell.setKeyboardTracking(False)
        self.cell.valueChanged.connect(self._set_grid)
        self.where = _Line(placeholderText="All, or Type=Fire; No!=2")
        self.where.setToolTip(tooltip(_FILTER_HELP))
        self.where.editingFinished.connect(self._set_filter)
        self.crs = _Line(placeholderText="Automatic, or EPSG:28992")
        self.crs.editingFinished.connect(lambda: self._set("crs", self.crs.text().strip() or None))
        form.addRow("Read them as", self.use)
        form.addRow("Grid cell size", self.cell)
        form.addRow("Only these rows", self.where)
        form.addRow("Coordinate system", self.crs)
        form.setRowVisible(self.where, role != "travel_times")
        form.setRowVisible(self.crs, role in _WITH_PLACES)

    def show(self, reading: Reading, zones_file: bool, has_zones: bool) -> None:
        """A boundary offers a grid unless there is a file of zones, and needs one with no zones."""
        self._reading = reading
        offered = self._role == "zones" or (self._role == "boundary" and not zones_file)
        forced = offered and self._role == "boundary" and not has_zones
        self.use.setCurrentIndex(int(forced or bool(reading.cell_metres)))
        self.use.setEnabled(not forced)
        self._form.setRowVisible(self.use, offered)
        self._form.setRowVisible(self.cell, offered and self.use.currentIndex() == 1)
        for line, text in ((self.where, "; ".join(reading.where)), (self.crs, reading.crs or "")):
            if not line.hasFocus():
                line.setText(text)

    def _set_grid(self) -> None:
        self._set("cell_metres", self.cell.value() if self.use.currentIndex() else None)

    def _set_filter(self) -> None:
        self._set("where", tuple(filter(None, map(str.strip, self.where.text().split(";")))))

    def _set(self, name: str, value: object) -> None:
        if value != getattr(self._reading, name):
            self._reading = self._reading.changed(**{name: value})
            self.chosen.emit(name, value)
