"""The keyboard on the map: a cross stands in for the pointer, and the map moves under it."""

from html import escape

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QFocusEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLabel, QWidget

from ems_desktop.common import edits
from ems_desktop.common.document import Document
from ems_desktop.map.canvas import Canvas
from ems_desktop.map.pointer import Pointer

_SIZE = 45
_GAP = 12  # leaves a station's number readable
_HINT = (
    "Arrows move (Shift: finely). Enter selects. N: next {station}. "
    "A adds one here. M moves the selected one here, and C closes it."
)
_NO_PLACE = "A schematic map has no place for {a_station}."
_NONE_SELECTED = "Select one {station} first, with N or Enter."
_BY_KEYS = (
    Qt.FocusReason.TabFocusReason,
    Qt.FocusReason.BacktabFocusReason,
    Qt.FocusReason.ShortcutFocusReason,
)


class Cross(QWidget):
    """On show from when keys reach the map until the mouse or the focus leaves them."""

    def __init__(self, canvas: Canvas, pointer: Pointer, document: Document) -> None:
        super().__init__(canvas)
        self._canvas, self._pointer, self._document = canvas, pointer, document
        self.words = QLabel(canvas, wordWrap=True, textFormat=Qt.TextFormat.RichText, margin=5)
        self.words.setAutoFillBackground(True)
        self.resize(_SIZE, _SIZE)
        for part in (self, self.words):
            part.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            part.hide()
        self._describe()
        document.scenario_changed.connect(self._describe)
        canvas.installEventFilter(self)
        pointer.pressed.connect(self.put_away)

    def _describe(self) -> None:
        self._canvas.setAccessibleDescription(self._document.scenario.words(_HINT))

    @property
    def at(self) -> QPointF:
        """The middle of the map, where zooming leaves it, unless the legend reaches that far."""
        camera = self._canvas.camera
        return QPointF(camera.width / 2, min(camera.height / 2, self._bottom - _GAP))

    @property
    def _bottom(self) -> float:
        camera = self._canvas.camera
        return camera.height - self._canvas.picture.legend(camera.width).height

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent):
            if event.gotFocus() and event.reason() in _BY_KEYS:
                self.bring_out()
            elif event.lostFocus() and event.reason() != Qt.FocusReason.PopupFocusReason:
                self.put_away()
        return False

    def bring_out(self) -> None:
        self.setVisible(self._canvas.picture.content is not None)
        self.follow()

    def put_away(self) -> None:
        self.hide()
        self.words.hide()

    def follow(self, refusal: str = "") -> None:
        """Say what is under the cross, as a tooltip would."""
        if self.isHidden():
            return
        self.move(self.at.toPoint() - self.rect().center())
        words = self._document.scenario.words
        details = self._pointer.details_at(self.at).replace("white-space:pre", "margin:0")
        said = f"<b>{escape(refusal)}</b>" if refusal else details.replace("<br>", " · ")
        self.words.setText(f"{said}<div><small>{words(_HINT)}</small></div>")
        width = self._canvas.width() - 4
        height = self.words.heightForWidth(width)
        self.words.setGeometry(2, round(self._bottom - height), width, height)
        self.words.setVisible(self.words.y() > self.geometry().bottom() or bool(refusal))

    def choose(self, extend: bool = False) -> None:
        self._pointer.click(self.at, extend)

    def next_station(self, step: int) -> None:
        """Select it, and bring it under the cross."""
        markers, content = self._canvas.picture.markers, self._canvas.picture.content
        if markers is None or content is None or not (stations := content.scenario.stations):
            return
        here = content.scenario.station_index.get(self._selected(), -1 if step > 0 else 0)
        row = (here + step) % len(stations)
        self._document.select("stations", [stations[row].id])
        spot = markers.pixels(self._canvas.camera)[row]
        self._canvas.pan(*map(float, np.array([self.at.x(), self.at.y()]) - spot))

    def add_station(self) -> str:
        """Like the two below, it returns why not, if it cannot be done."""
        if not self._pointer.can_place:
            return self._document.scenario.words(_NO_PLACE)
        self._pointer.adding.setChecked(False)
        return self._pointer.edit(edits.add_station, *self._pointer.coordinates(self.at))

    def move_station(self) -> str:
        if not self._pointer.can_place:
            return self._document.scenario.words(_NO_PLACE)
        if not (station := self._selected()):
            return self._document.scenario.words(_NONE_SELECTED)
        return self._pointer.edit(edits.move_station, station, *self._pointer.coordinates(self.at))

    def close_station(self) -> str:
        if not (station := self._selected()):
            return self._document.scenario.words(_NONE_SELECTED)
        scenario = self._document.scenario
        closed = scenario.stations[scenario.station_index[station]].closed
        return self._pointer.edit(edits.set_closed, station, not closed)

    def open_menu(self) -> None:
        self._pointer.open_menu(self.at)

    def _selected(self) -> str:
        document = self._document
        ids = document.selected_ids if document.selected_kind == "stations" else frozenset()
        known = [name for name in ids if name in document.scenario.station_index]
        return known[0] if len(known) == 1 else ""

    def paintEvent(self, event: QPaintEvent) -> None:
        middle, palette = _SIZE // 2, self.palette()
        with QPainter(self) as painter:
            for colour, width in ((palette.base(), 5), (palette.text(), 2)):
                painter.setPen(QPen(colour, width))
                for start, end in ((2, middle - _GAP), (middle + _GAP, _SIZE - 3)):
                    painter.drawLine(start, middle, end, middle)
                    painter.drawLine(middle, start, middle, end)
                painter.drawPoint(middle, middle)
