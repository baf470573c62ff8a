"""The map widget: a canvas under a layer chooser and a few buttons."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QFileDialog,
    QMessageBox,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress
from ems_core.base.words import Format
from ems_core.results.result import Result
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Job, Jobs
from ems_desktop.common.latest import Latest
from ems_desktop.map.canvas import Canvas
from ems_desktop.map.chooser import LayerChooser
from ems_desktop.map.content import Content, prepare
from ems_desktop.map.cross import Cross
from ems_desktop.map.export import FILTERS, Snapshot
from ems_desktop.map.live import Live
from ems_desktop.map.pointer import Pointer
from ems_desktop.map.posts import Posts
from ems_desktop.map.shading import Shading, shade

_ZOOM_STEP = 1.5
_PAN_PIXELS = 40
_FINE_PIXELS = 4


class MapView(QWidget):
    """Follows the document's scenario and selection. The work is done in the background."""

    zone_clicked = Signal(str)
    escaped = Signal()

    def __init__(self, document: Document, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._jobs = document, jobs
        self._posts: Posts | None = None
        self._result: Result | None = None
        self._values: Shading | None = None
        self._live: Live | None = None
        self.canvas = Canvas(jobs, self)
        self.pointer = Pointer(self.canvas, document)
        self.pointer.zone_clicked.connect(self.zone_clicked)
        self.cross = Cross(self.canvas, self.pointer, document)
        self.canvas.looked.connect(self.cross.follow)
        self.chooser = LayerChooser(self)
        self.chooser.activated.connect(self._drop_values)
        self.chooser.currentIndexChanged.connect(self._recolour)
        self._loader = Latest(jobs, "Preparing the map", self)
        self._loader.done.connect(self._loaded)
        self._loader.failed.connect(self._failed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._toolbar())
        layout.addWidget(self.canvas, 1)
        document.scenario_changed.connect(self._load)
        document.selection_changed.connect(self._recolour)
        self.canvas.show_message("Drawing the map…")
        self._load()

    @property
    def busy(self) -> bool:
        """Whether the picture has yet to catch up with what was asked."""
        return self._loader.busy or self.canvas.busy

    def show_result(self, result: Result | None) -> None:
        """Offer a result's layers, and turn to the first unless posts are on show."""
        if result is not self._result:
            self._result = result
            self.chooser.prefer("posts" if self._posts else "result")
            self._load()

    def show_posts(
        self,
        posts: Mapping[str, int] | None,
        title: str = "",
        with_volunteers: bool = True,
        unit_type: str = "",
        period: str = "",
    ) -> None:
        """Show units at these posts, and what they cover, in place of today's plan."""
        about = title, with_volunteers, unit_type, period
        wanted = None if posts is None else Posts(dict(posts), *about)
        if wanted != self._posts:
            self._posts = wanted
            if wanted is not None:
                self.chooser.prefer("posts")
            self._load()

    def show_values(
        self,
        title: str,
        values: Sequence[float | None] | Floats | None,
        format: Format = "number",
        limits: tuple[float, float] | None = None,
    ) -> None:
        """Colour the zones at once, by one value each in the scenario's order.

        It lasts until `values` is None, a layer is chosen or the zones change. `limits` fixes
        the scale, so that the frames of an animation compare.
        """
        self._values = None
        if values is not None:
            count = len(self._document.scenario.zones)
            if len(values) != count:
                raise ValueError(f"{len(values)} values were given for {count} zones.")
            pool = None if limits is None else np.array(limits, dtype=float)
            self._values = shade(title, np.array(values, dtype=float), format, pool=pool)
        self._recolour()

    def show_live(self, live: Live | None) -> None:
        """Show one frame of an animation in place of the layers and the units at stations."""
        self._live = live
        self.chooser.give_way_to(live.name if live else "")
        self._recolour()

    def fit(self) -> None:
        self.canvas.fit()

    def start_export(self, path: str | Path) -> Job:
        """Write the map as it now looks, as PNG or JPEG, in the background."""
        save = partial(Snapshot(self.canvas).save, Path(path))
        return self._jobs.start("Exporting the map", save)

    def ask_export(self) -> None:
        """Ask for a file name and export to it."""
        if self.canvas.picture.content is None:
            return
        name, kind = QFileDialog.getSaveFileName(self, "Export the map", "map.png", FILTERS)
        if name:
            ending = "" if Path(name).suffix else ".jpg" if "JPEG" in kind else ".png"
            self.start_export(name + ending).failed.connect(self._export_failed)

    def _export_failed(self, message: str) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "Export the map", message, parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def _toolbar(self) -> QToolBar:
        bar, canvas = QToolBar("Map", self), self.canvas
        bar.addWidget(self.chooser)
        for words, tip, keys, slot in (
            ("+", "Zoom in (+)", ("+", "="), partial(canvas.zoom, _ZOOM_STEP)),
            ("−", "Zoom out (−)", ("-",), partial(canvas.zoom, 1 / _ZOOM_STEP)),
            ("Fit", "Show the whole region (Home)", ("Home", "0"), canvas.fit),
        ):
            action = self._on_keys(keys, slot)
            action.setText(words)
            action.setToolTip(tip)
            bar.addAction(action)
        bar.addSeparator()
        bar.addAction(self.pointer.adding)
        bar.addAction("Export…", self.ask_export).setToolTip("Save the map as an image")
        for button in bar.findChildren(QToolButton):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            if len(button.text()) < 2:  # a sign, or the arrow to the buttons that do not fit
                button.setAccessibleName(button.toolTip() or "More map buttons")
        self.pointer.adding.triggered.connect(self._aim)
        self._bind_keys()
        return bar

    def _aim(self, adding: bool) -> None:
        if adding:
            by_keys = isinstance(self.focusWidget(), QToolButton)
            reasons = Qt.FocusReason.MouseFocusReason, Qt.FocusReason.TabFocusReason
            self.canvas.setFocus(reasons[by_keys])

    def _bind_keys(self) -> None:
        cross = self.cross
        self._on_keys(("Esc",), self.pointer.cancel).triggered.connect(self.escaped)
        for key, x, y in (("Left", 1, 0), ("Right", -1, 0), ("Up", 0, 1), ("Down", 0, -1)):
            for held, step in (("", _PAN_PIXELS), ("Shift+", _FINE_PIXELS)):
                self._at_cross((held + key,), partial(self.canvas.pan, x * step, y * step))
        self._at_cross(("Return", "Enter"), cross.choose, aimed=True)
        self._at_cross(("Shift+Return", "Shift+Enter"), partial(cross.choose, True), aimed=True)
        self._at_cross(("N",), partial(cross.next_station, 1))
        self._at_cross(("Shift+N",), partial(cross.next_station, -1))
        self._at_cross(("Ins", "A"), cross.add_station, aimed=True)
        self._at_cross(("M",), cross.move_station, aimed=True)
        self._at_cross(("C",), cross.close_station, aimed=True)
        self._at_cross(("Menu", "Shift+F10"), cross.open_menu)

    def _at_cross(
        self, keys: tuple[str, ...], act: Callable[[], str | None], aimed: bool = False
    ) -> None:
        """An `aimed` key only brings out a hidden cross, so a stray letter changes nothing."""

        def press() -> None:
            unseen = aimed and self.cross.isHidden()
            self.cross.bring_out()
            if self.cross.isVisible() and not unseen:
                self.cross.follow(act() or "")

        self._on_keys(keys, press)

    def _on_keys(self, keys: tuple[str, ...], slot: Callable[[], None]) -> QAction:
        action = QAction(self.canvas)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: slot())
        self.canvas.addAction(action)
        return action

    def _preparation(self) -> Callable[[Progress], Content]:
        shown = self.canvas.picture.content
        ground = shown.ground if shown else None
        return partial(prepare, self._document.scenario, self._posts, self._result, ground)

    def _load(self) -> None:
        self._loader.request(self._preparation())

    def _loaded(self, content: Content) -> None:
        if not self._loader.superseded:
            self._show(content)

    def _show(self, content: Content) -> None:
        before = self.canvas.picture.content
        if before is not None and before.ground is not content.ground:
            self._values = None
        self.canvas.show_content(content)
        self.chooser.offer(content.layers)
        self.pointer.adding.setEnabled(self.pointer.can_place)
        self._recolour()

    def _failed(self, message: str) -> None:
        self.canvas.show_message(f"The map cannot be drawn. {message}")
        self.chooser.offer({})
        self.pointer.adding.setEnabled(False)

    def _drop_values(self) -> None:
        self.show_values("", None)

    def _recolour(self) -> None:
        picture, values = self.canvas.picture, self._live.shading if self._live else self._values
        picture.live = self._live
        zones = len(picture.content.scenario.zones) if picture.content else 0
        picture.shading = values if values and len(values.values) == zones else self.chooser.layer
        picture.selection = self._document.selected_kind, self._document.selected_ids
        self.canvas.refresh()
