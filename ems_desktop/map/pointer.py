"""The mouse on the map: pan, zoom, select, hover, and add, drag or close a station."""

from collections.abc import Callable
from html import escape

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QContextMenuEvent,
    QCursor,
    QHelpEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from ems_core.base.errors import InputError
from ems_core.scenario import Station
from ems_desktop.common import edits
from ems_desktop.common.document import Document
from ems_desktop.map.canvas import Canvas
from ems_desktop.map.details import site_details, zone_details
from ems_desktop.map.machines import machine_at

_EXTEND = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class Pointer(QObject):
    zone_clicked = Signal(str)
    station_clicked = Signal(str)
    station_dragged = Signal(str, float, float)  # not yet dropped
    drag_ended = Signal()
    pressed = Signal()

    def __init__(self, canvas: Canvas, document: Document) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, document
        self.adding = QAction(self, checkable=True)
        self._label_adding()
        document.scenario_changed.connect(self._label_adding)
        self.adding.toggled.connect(self._reset_cursor)
        self._last: QPointF | None = None  # while a button is down
        self._dragging = False
        self._held: tuple[str, int, np.ndarray] | None = None  # a station's id, row and old spot
        canvas.viewport().setMouseTracking(True)
        canvas.viewport().installEventFilter(self)

    def _label_adding(self) -> None:
        words = self._document.scenario.words
        self.adding.setText(words("Add {station}"))
        self.adding.setToolTip(words("Then click where the new {station} stands"))

    @property
    def can_place(self) -> bool:
        """Whether a spot on the map stands for real coordinates."""
        content = self._canvas.picture.content
        return content is not None and not content.layout.schematic

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            self._canvas.zoom(1.25 ** (event.angleDelta().y() / 120), _xy(event.position()))
        elif isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self._canvas.zoom(1 + event.value(), _xy(event.position()))
        elif isinstance(event, QContextMenuEvent):
            self.open_menu(QPointF(event.pos()))
        elif isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(
                event.globalPos(), self.details_at(QPointF(event.pos())), self._canvas
            )
        elif not isinstance(event, QMouseEvent):
            return False
        elif event.type() == QEvent.Type.MouseMove:
            self._move(event)
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._release(event)
        else:
            self._press(event)
        return True

    def details_at(self, at: QPointF) -> str:
        picture = self._canvas.picture
        if picture.content is None:
            return ""
        if picture.live and (words := picture.live.details_at(self._canvas.camera, *_xy(at))):
            return words
        if (site := self._site_at(at)) is not None:
            return site_details(picture.content, site)
        zone = self._zone_at(at)
        return "" if zone is None else zone_details(picture.content, picture.shading, zone)

    def open_menu(self, at: QPointF) -> None:
        menu = self.menu_at(at)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self._canvas.viewport().mapToGlobal(at.toPoint()))

    def menu_at(self, at: QPointF) -> QMenu:
        menu, words = QMenu(self._canvas), self._document.scenario.words
        if (station := self._station_at(at)) is not None:
            text = words("Reopen this {station}" if station.closed else "Close this {station}")
            menu.addAction(
                text, lambda: self._edit(edits.set_closed, station.id, not station.closed)
            )
        elif self.can_place:
            spot = self.coordinates(at)
            menu.addAction(
                words("Add {a_station} here"), lambda: self._edit(edits.add_station, *spot)
            )
        menu.addAction("Fit to view", self._canvas.fit)
        return menu

    def cancel(self) -> None:
        """Give up adding or dragging a station."""
        markers = self._canvas.picture.markers
        if self._held and markers and self._is_held():
            markers.points[self._held[1]] = self._held[2]
        self._last = self._held = None
        self.drag_ended.emit()
        self.adding.setChecked(False)
        self._reset_cursor()
        self._canvas.viewport().update()

    def _press(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            return
        at, markers = event.position(), self._canvas.picture.markers
        self._canvas.setFocus()
        self.pressed.emit()
        self._last, self._dragging, self._held = at, False, None
        station, row = self._station_at(at), self._site_at(at)
        movable = self.can_place and event.button() == Qt.MouseButton.LeftButton
        movable &= self._canvas.picture.live is None  # a slip of the hand would end the playback
        if movable and station and markers and row is not None:
            self._held = station.id, row, markers.points[row].copy()

    def _move(self, event: QMouseEvent) -> None:
        at, canvas = event.position(), self._canvas
        if self._last is None:
            self._reset_cursor(over_site=self._site_at(at) is not None)
            if QToolTip.isVisible():
                QToolTip.showText(event.globalPosition().toPoint(), self.details_at(at), canvas)
            return
        step = (at - self._last).toPoint()
        if not self._dragging and step.manhattanLength() < QApplication.startDragDistance():
            return
        self._dragging, self._last = True, self._last + QPointF(step)
        canvas.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        if self._held is None:
            canvas.pan(step.x(), step.y())
        elif canvas.picture.markers and self._is_held():
            canvas.picture.markers.points[self._held[1]] = canvas.camera.to_km(*_xy(at))
            canvas.viewport().update()
            self.station_dragged.emit(self._held[0], *self.coordinates(at))

    def _release(self, event: QMouseEvent) -> None:
        if self._last is None or event.button() == Qt.MouseButton.RightButton:
            return
        at, held = event.position(), self._held
        if self._dragging and held:
            if not self._on_map(at) or not self._is_held():
                self.cancel()
            elif self._edit(edits.move_station, held[0], *self.coordinates(at)):
                self._document.select("stations", [held[0]])
        elif (
            not self._dragging and event.button() == Qt.MouseButton.LeftButton and self._on_map(at)
        ):
            self.click(at, extend=bool(event.modifiers() & _EXTEND))
        self._last = self._held = None
        self.drag_ended.emit()
        self._reset_cursor()

    def click(self, at: QPointF, extend: bool) -> None:
        content, markers = self._canvas.picture.content, self._canvas.picture.markers
        if content is None or markers is None:
            return
        if self.adding.isChecked():
            self.adding.setChecked(False)
            self._edit(edits.add_station, *self.coordinates(at))
        elif (site := self._site_at(at)) is not None:
            self._select(markers.kind(site), markers.sites[site].id, extend)
            if markers.kind(site) == "stations":
                self.station_clicked.emit(markers.sites[site].id)
        elif (zone := self._zone_at(at)) is not None:
            self._select("zones", content.scenario.zones[zone].id, extend)
            self.zone_clicked.emit(content.scenario.zones[zone].id)
        elif not extend:
            self._document.select(self._document.selected_kind, ())

    def _select(self, kind: str, name: str, extend: bool) -> None:
        document = self._document
        kept = document.selected_ids if extend and document.selected_kind == kind else frozenset()
        document.select(kind, kept ^ {name})

    def edit(self, edit: Callable[..., object], *arguments: object) -> str:
        """Returns why the edit was refused, if it was."""
        try:
            with self._document.scenario.words.speaking():
                edit(self._document, *arguments)
        except InputError as error:
            self.cancel()
            return str(error)
        return ""

    def _edit(self, edit: Callable[..., object], *arguments: object) -> bool:
        if refusal := self.edit(edit, *arguments):
            QToolTip.showText(QCursor.pos(), f"<p>{escape(refusal)}</p>", self._canvas)
        return not refusal

    def _is_held(self) -> bool:
        """False once an undo in mid-drag has taken the station from its row."""
        markers, held = self._canvas.picture.markers, self._held
        if markers is None or held is None or held[0] not in self._document.scenario.station_index:
            return False
        return held[1] < len(markers.sites) and markers.sites[held[1]].id == held[0]

    def _on_map(self, at: QPointF) -> bool:
        camera = self._canvas.camera
        bottom = camera.height - self._canvas.picture.legend(camera.width).height
        return 0 <= at.x() < camera.width and 0 <= at.y() < bottom

    def _site_at(self, at: QPointF) -> int | None:
        markers = self._canvas.picture.markers
        return (
            markers.site_at(self._canvas.camera, *_xy(at)) if markers and self._on_map(at) else None
        )

    def _station_at(self, at: QPointF) -> Station | None:
        markers, row = self._canvas.picture.markers, self._site_at(at)
        site = markers.sites[row] if markers and row is not None else None
        return site if isinstance(site, Station) else None

    def _zone_at(self, at: QPointF) -> int | None:
        content = self._canvas.picture.content
        if content is None or not self._on_map(at):
            return None
        if content.scenario.is_maintenance:
            return machine_at(content.layout.zones, self._canvas.camera, *_xy(at))
        return content.ground.zone_at(*self._canvas.camera.to_km(*_xy(at)))

    def coordinates(self, at: QPointF) -> list[float]:
        """In the scenario's own system, to about a metre."""
        content = self._canvas.picture.content
        assert content is not None
        plane = content.layout.plane
        digits = round(np.log10(max(plane.km_per_unit)) + 3)
        spot = plane.from_km(np.array(self._canvas.camera.to_km(*_xy(at))))
        return [round(float(value), digits) for value in spot]

    def _reset_cursor(self, *_: object, over_site: bool = False) -> None:
        shape = Qt.CursorShape.PointingHandCursor if over_site else Qt.CursorShape.ArrowCursor
        adding = self.adding.isChecked()
        self._canvas.viewport().setCursor(Qt.CursorShape.CrossCursor if adding else shape)


def _xy(point: QPointF) -> tuple[float, float]:
    return point.x(), point.y()
