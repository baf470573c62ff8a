"""Records a plan in the background and plays it on the map."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from math import ceil, floor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QHideEvent, QKeySequence
from PySide6.QtWidgets import QFileDialog, QWidget
from shiboken6 import isValid

from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.scenario.operation import unit_types
from ems_core.studies.watch import watch, with_homes
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.file_names import file_stem
from ems_desktop.common.jobs import Job
from ems_desktop.common.latest import Latest
from ems_desktop.map.shading import Shading
from ems_desktop.map.view import MapView
from ems_desktop.tools.playback.clock import Clock
from ems_desktop.tools.playback.controls import Controls

if TYPE_CHECKING:
    from ems_core.simulation.playback.recording import Recording

_CELLS_A_FRAME = 1_000_000  # units x zones; above it, coverage is worked out in the background


def _record(
    scenario: Scenario, settings: dict[str, Any], week: int, progress: Progress
) -> Recording:
    # It loads the engines, which would stall the window.
    import_module("ems_desktop.tools.playback.frames")
    with scenario.words.speaking():
        scenario = with_homes(scenario, settings.pop("homes", {}))
        return watch(scenario, settings, week=week, progress=progress)


class Player(Controls):
    """Hidden unless there is a recording. That is always of the scenario on the map."""

    def __init__(self, context: Context, map_view: MapView, parent: QWidget) -> None:
        super().__init__(parent)
        self._context, self._map = context, map_view
        self.recording: Recording | None = None
        self.clock = Clock(self)
        self._job: Job | None = None
        self._settings: dict[str, Any] = {}
        self._remark = ""
        self._event_minutes: list[float] = []
        self._unit_type: str | None = None
        self._shading: Shading | None = None
        self._colourer = Latest(context.activity.jobs, "Working out coverage", self)
        self._colourer.done.connect(self._take_shading)
        self._keys: list[QAction] = []
        self._came_from: QWidget | None = None  # gets the focus back
        if context.document.scenario.is_maintenance:  # its drives and repairs take hours
            self.speed.setCurrentText("1 hour/s")
        self._connect()
        self.stop()

    def _connect(self) -> None:
        self._context.document.scenario_changed.connect(self._follow_scenario)
        self.clock.moved.connect(self._advance)
        self.clock.playing_changed.connect(self._label_play)
        self.scrubber.valueChanged.connect(self.clock.go_to)
        self.scrubber.sliderPressed.connect(self.clock.pause)
        self.speed.currentIndexChanged.connect(self._follow_speed)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.leave.clicked.connect(self.stop)
        self._map.escaped.connect(self.stop)
        for button, key, act in (
            (self.play, "Space", self.clock.toggle),
            (self.back, ",", lambda: self.clock.step(self._event_minutes, forward=False)),
            (self.step, ".", lambda: self.clock.step(self._event_minutes)),
            (self.late, "L", lambda: self.clock.step(self.scrubber.late_minutes)),
        ):
            button.clicked.connect(lambda _=False, act=act: act())
            self._on_key(key, act)
        self._on_key("S", partial(self._change_speed, -1))
        self._on_key("F", partial(self._change_speed, 1))
        close = self.addAction("Close", QKeySequence("Esc"), self.stop)
        close.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self._follow_speed()

    def _on_key(self, key: str, act: Callable[[], None]) -> None:
        action = QAction(self)
        action.setShortcut(QKeySequence(key))
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        action.triggered.connect(lambda: act())
        # On the other controls, Space presses the button or opens the list.
        for widget in (self.scrubber if key == "Space" else self, self._map.canvas):
            widget.addAction(action)
        self._keys.append(action)

    def watch(self, settings: Mapping[str, Any], remark: str = "", week: int = 1) -> None:
        """`settings` are as for `simulate`, and any new "homes". `remark` follows its name."""
        self._give_up_job()
        scenario = self._context.document.scenario
        work = partial(_record, scenario, dict(settings), week)

        def show(recording: Recording) -> None:
            if self._job is job and scenario is self._context.document.scenario:
                self._settings, self._remark = dict(settings), remark
                self._open(recording)

        self._job = job = self._context.activity.run(
            "Recording", work, show, "The plan cannot be watched."
        )

    def stop(self) -> None:
        self._give_up_job()
        self.recording = self._shading = self._unit_type = None
        self._event_minutes = []
        self.clock.pause()
        self._map.show_live(None)
        for action in self._keys:
            action.setEnabled(False)
        back, self._came_from = self._came_from, None
        if (
            back
            and isValid(back)
            and back.isVisible()
            and self.isAncestorOf(self.window().focusWidget())
        ):
            back.setFocus()
        self.hide()

    def _give_up_job(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job = None

    def _follow_scenario(self) -> None:
        if self.recording is not None:
            self._context.activity.say("The playback was closed, as the scenario has changed.")
        self.stop()

    def _open(self, recording: Recording) -> None:
        from ems_desktop.tools.playback import frames

        self.recording, self._job, self._shading = recording, None, None
        self._event_minutes = [event.minute for event in recording.events]
        self.heading.say(frames.heading(recording, self._remark))
        self.scrubber.late_minutes = [m for m in recording.late_minutes if m <= recording.ends]
        self.late.setEnabled(bool(self.scrubber.late_minutes))
        with QSignalBlocker(self.scrubber):
            self.scrubber.setRange(floor(recording.begins), ceil(recording.ends))
        self.clock.begins, self.clock.ends = recording.begins, recording.ends
        self.clock.go_to(recording.begins)
        for action in self._keys:
            action.setEnabled(True)
        if self.isHidden():
            self._came_from = self.window().focusWidget()
        self.show()
        self.scrubber.setFocus()
        self.clock.play()

    def hideEvent(self, event: QHideEvent) -> None:
        self.clock.pause()

    def _label_play(self) -> None:
        self.play.setText("Pause" if self.clock.playing else "Play")

    def _follow_speed(self) -> None:
        self.clock.speed = self.speed.currentData()

    def _change_speed(self, by: int) -> None:
        wanted = self.speed.currentIndex() + by
        self.speed.setCurrentIndex(min(max(wanted, 0), self.speed.count() - 1))

    def _advance(self) -> None:
        if (recording := self.recording) is None:
            return
        from ems_desktop.tools.playback import frames

        colour = partial(frames.coverage, recording, self.clock.minute, self._unit_type)
        if len(recording.scenario.fleet) * len(recording.scenario.zones) <= _CELLS_A_FRAME:
            self._shading = colour()
        else:
            self._colourer.request(lambda _: (recording, colour()))
        self._draw(recording)

    def _take_shading(self, answer: tuple[Recording, Shading]) -> None:
        if answer[0] is self.recording:
            self._shading = answer[1]
            self._draw(answer[0])

    def _draw(self, recording: Recording) -> None:
        from ems_desktop.tools.playback import frames

        moment = recording.at(self.clock.minute)
        self._map.show_live(frames.frame(recording, moment, self._shading))
        words = recording.scenario.words
        self.state.say(frames.state_words(moment, words))
        self.totals.say(frames.total_words(moment, words))
        stop = bisect_right(self._event_minutes, moment.minute)
        start = bisect_left(self._event_minutes, self._event_minutes[stop - 1]) if stop else 0
        latest = (e.sentence(words) for e in recording.events[start:stop] if not e.ongoing)
        self.latest.say("\n".join(latest))
        with QSignalBlocker(self.scrubber):
            self.scrubber.setValue(round(moment.minute))

    def _fill_menu(self) -> None:
        if (recording := self.recording) is None:
            return
        menu, stretch, words = self.menu, recording.stretch, recording.scenario.words
        again = partial(self.watch, self._settings, self._remark)
        menu.clear()
        menu.addAction("Next week", lambda: again(stretch.week + 1)).setDisabled(recording.is_last)
        menu.addAction("Week before", lambda: again(stretch.week - 1)).setEnabled(stretch.week > 1)
        if recording.scenario.recorded is not None:
            other = self._settings | {"replay": not stretch.replay}
            switch = partial(self.watch, other, self._remark)
            self._tick(words("Recorded {calls}"), stretch.replay, switch)
        menu.addSeparator()
        if len(kinds := unit_types(recording.scenario)) > 1:
            for kind in (None, *kinds):
                which = words("any {unit}") if kind is None else kind or words("untyped {units}")
                self._tick(
                    f"Coverage by {which}", kind == self._unit_type, partial(self._cover_by, kind)
                )
            menu.addSeparator()
        menu.addAction("Export the event log…", self.export_log)

    def _tick(self, text: str, ticked: bool, act: Callable[[], None]) -> None:
        action = self.menu.addAction(plain.menu_text(text), lambda: act())
        action.setCheckable(True)
        action.setChecked(ticked)

    def _cover_by(self, unit_type: str | None) -> None:
        self._unit_type = unit_type
        self._advance()

    def export_log(self) -> None:
        if (recording := self.recording) is None:
            return
        from ems_desktop.reports.events import export_log

        self.clock.pause()
        activity, preferences = self._context.activity, self._context.preferences
        offer = preferences.folder / f"{file_stem(recording.scenario.name)} events.csv"
        name, _ = QFileDialog.getSaveFileName(
            self, "Export the event log", str(offer), "CSV (*.csv)"
        )
        if not name:
            return
        path = Path(name if name.lower().endswith(".csv") else f"{name}.csv")
        unasked = path != Path(name) and path.exists()
        if unasked and not plain.ask(self, f"Replace {path.name}?", "Replace"):
            return
        preferences.set("folder", str(path.parent))
        activity.run(
            "Exporting the log",
            partial(export_log, recording, path),
            lambda _: activity.say(f"Wrote {path.name} to {path.parent}"),
            "The log was not written.",
        )
