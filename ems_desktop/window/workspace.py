"""An open project: the editor on the left, the map in the centre, studies and results right."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.results.parts import FollowUp
from ems_core.results.result import Result
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.move_up.parameters import MoveUpParameters
from ems_core.studies.study import Parameters, Study
from ems_core.studies.watch import can_watch, homes_of
from ems_desktop.common import plain
from ems_desktop.common.activity import finish_typing
from ems_desktop.common.context import Context
from ems_desktop.common.jobs import Job
from ems_desktop.editor.panel import EditorPanel
from ems_desktop.map.view import MapView
from ems_desktop.results.edits import scoring_parameters, volunteers_stay_home
from ems_desktop.results.panel import ResultsPanel
from ems_desktop.tools.pairs.panel import PairsPanel
from ems_desktop.tools.what_if.panel import WhatIf
from ems_desktop.window.exporting import ExportDialog
from ems_desktop.window.studies.live_chart import LiveChart
from ems_desktop.window.studies.panel import StudiesPanel
from ems_desktop.window.studies.runner import Runner
from ems_desktop.window.studies.table_choice import Tables, load_table

if TYPE_CHECKING:
    from ems_desktop.tools.playback.player import Player

_LAYOUT_VERSION = 1  # raise it when docks are added or renamed
_Area = Qt.DockWidgetArea


class Workspace(QMainWindow):
    service_changed = Signal()  # between an emergency service and a service network

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.context, self.document = context, context.document
        self._on_map: Result | None = None
        jobs = context.activity.jobs
        self.map = MapView(self.document, jobs, self)
        self.editor = self._make_editor()
        self.studies = StudiesPanel(context)
        self.results = ResultsPanel(self.document, jobs=jobs)
        self._runner = Runner(context, self.studies, self.results)
        self.player: Player | None = None  # made when first needed
        self._stage = QVBoxLayout(stage := QWidget())
        self._stage.setContentsMargins(0, 0, 0, 0)
        self._stage.setSpacing(0)
        self._stage.addWidget(self.map, 1)
        self.setCentralWidget(stage)
        self.side = QTabWidget(documentMode=True)
        self.side.tabBar().setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so F1 follows a click
        self.side.addTab(self.studies, "Studies")
        self.side.addTab(self.results, "Results")
        self.what_if = WhatIf(context, self.map)
        self.side.addTab(self.what_if, "What if")
        self.pairs = PairsPanel(context, self.map)
        self.side.addTab(self.pairs, "Pairs")
        self.docks = [_dock("Scenario", self.editor), _dock("Studies and results", self.side)]
        self._connect()
        self._offer_tabs()
        self._show_result()

    def _make_editor(self) -> EditorPanel:
        self._maintenance = self.document.scenario.is_maintenance
        editor = EditorPanel(self.document, self.context.activity.jobs, self)
        self.map.pointer.station_dragged.connect(editor.estimate.preview)
        self.map.pointer.drag_ended.connect(editor.estimate.end_preview)
        return editor

    def _follow_service(self) -> None:
        """The editor is made anew, as its words, columns and fields all differ."""
        if self.document.scenario.is_maintenance != self._maintenance:
            old, self.editor = self.editor, self._make_editor()
            self.editor.tabs.setCurrentIndex(old.tabs.currentIndex())
            self.docks[0].setWidget(self.editor)
            old.hide()
            old.deleteLater()
            self._offer_tabs()
            self.service_changed.emit()

    def _offer_tabs(self) -> None:
        for page in (self.what_if, self.pairs):
            if self._maintenance and self.side.currentWidget() is page:
                self.side.setCurrentWidget(self.studies)
            self.side.setTabVisible(self.side.indexOf(page), not self._maintenance)

    def _connect(self) -> None:
        self.studies.run_requested.connect(self._run_asked)
        self.studies.score_requested.connect(self.score_table)
        self.studies.what_if_requested.connect(self.show_what_if)
        self.what_if.opened.connect(self._stop_watching)
        self.pairs.opened.connect(self._stop_watching)
        self.results.shown_changed.connect(self._show_result)
        self.results.posts_changed.connect(self._show_posts)
        self.results.export_requested.connect(self.export_result)
        self.results.watch_requested.connect(self.watch_result)
        self.results.rerun_requested.connect(self.run_again)
        self.results.repeat_requested.connect(self.repeat_result)
        self.results.simulate_requested.connect(self._runner.simulate_edit)
        self._runner.started.connect(self._show_chart)
        self.results.follow_up_chosen.connect(self._follow_up)
        self.document.scenario_changed.connect(self._update_map)
        self.document.scenario_changed.connect(self._follow_service)
        self.document.draft_changed.connect(self._open_results)

    def reset_layout(self) -> None:
        for dock, area in zip(
            self.docks, (_Area.LeftDockWidgetArea, _Area.RightDockWidgetArea), strict=True
        ):
            dock.setFloating(False)
            self.addDockWidget(area, dock)
            dock.show()
        width = self.window().width()
        widths = [min(round(0.265 * width), 460), min(round(0.405 * width), 760)]
        self.resizeDocks(self.docks, widths, Qt.Orientation.Horizontal)

    def restore_layout(self, state: QByteArray) -> None:
        self.reset_layout()
        self.restoreState(state, _LAYOUT_VERSION)

    def saved_layout(self) -> QByteArray:
        return self.saveState(_LAYOUT_VERSION)

    def fit_map(self) -> None:
        self.map.fit()

    def go_to_scenario(self) -> None:
        self.docks[0].show()
        _go_to(self.editor.tabs.tabBar())

    def go_to_map(self) -> None:
        _go_to(self.map.canvas)

    def go_to_studies(self) -> None:
        self._open_side(self.studies)
        _go_to(self.studies.questions)

    def go_to_results(self) -> None:
        self._open_results()
        _go_to(self.results.view.tabs.tabBar() if self.results.view else self.side.tabBar())

    def show_study(self, name: str) -> None:
        self.studies.choose(name)
        self.go_to_studies()

    def show_what_if(self, parameters: MoveUpParameters | None = None) -> None:
        if parameters is not None:
            self.what_if.start_from(parameters)
        self._open_side(self.what_if)
        self.what_if.place.setFocus()

    def show_pairs(self) -> None:
        self._open_side(self.pairs)
        self.pairs.place.setFocus()

    def _stop_watching(self) -> None:
        if self.player is not None:
            self.player.stop()

    def run_chosen_study(self) -> None:
        finish_typing()
        self._open_side(self.studies)
        self.studies.request_run()

    def _run_asked(self, study: Study, parameters: Parameters) -> None:
        if self._settings_are_sound():
            self.run_study(study, parameters)

    def _settings_are_sound(self) -> bool:
        """Whether the settings on show are the scenario's. Else a run would use older ones."""
        finish_typing()
        if mistake := self.editor.show_held_settings():
            self.docks[0].show()
            plain.show_error(self, "Correct the scenario's settings first.", mistake)
        return not mistake

    def run_study(
        self, study: Study, parameters: Parameters | Mapping[str, Any], scenario_key: str = ""
    ) -> Job:
        return self._runner.run(study, parameters, scenario_key)

    def _show_chart(self, job: Job) -> None:
        self._stage.addWidget(LiveChart(job))

    def score_table(self) -> None:
        """Load the table that is in use today, and simulate it with the settings in the form."""
        self.show_study("simulate")
        load_table(self.context, self.score)

    def score(self, name: str, tables: Tables) -> None:
        self.show_study("simulate")
        self.studies.form.editor("table").offer(name, tables)
        if self.studies.is_running("simulate"):
            self.context.activity.say("A simulation is running. Click Simulate when it has ended.")
        self.studies.request_run()

    def export_result(self) -> None:
        if self.results.kept is not None:
            ExportDialog(self.context, self.results.kept).open()

    def export_map(self) -> None:
        self.map.ask_export()

    @property
    def can_watch_result(self) -> bool:
        return self.results.kept is not None and can_watch(self.results.kept.result)

    def watch_today(self) -> None:
        self._watch({})

    def watch_result(self) -> None:
        """Play the result's plan on its scenario as that now is, with any edits to its tables."""
        kept, document = self.results.kept, self.document
        if kept is None or not self.can_watch_result:
            return
        try:
            settings = scoring_parameters(document, kept)
        except InputError as error:
            plain.show_error(self, "The plan cannot be watched yet.", str(error))
            return
        if kept.scenario_key in document.project.scenarios:
            document.switch_to(kept.scenario_key)
        remark = ", as edited" if any(map(document.draft, kept.result.sheets)) else ""
        if homes := homes_of(kept.result):
            remark += ", with the new home bases"
        self._watch(settings | {"homes": homes}, remark)

    def _watch(self, settings: Mapping[str, Any], remark: str = "") -> None:
        from ems_desktop.tools.playback.player import Player

        if self.side.currentWidget() in (self.what_if, self.pairs):  # they give the map back
            self.side.setCurrentWidget(self.studies)
        if self.player is None:
            self.player = Player(self.context, self.map, self)
            self._stage.addWidget(self.player)
        self.player.watch(settings, remark)

    def run_again(self, as_now: bool = True) -> None:
        if self.results.kept is not None and (not as_now or self._settings_are_sound()):
            self._runner.run_again(self.results.kept, as_now)

    def repeat_result(self) -> None:
        self.run_again(as_now=False)

    def make_report(self) -> None:
        from ems_desktop.window.reporting import ReportDialog

        ReportDialog(self.context).open()

    def _follow_up(self, follow_up: FollowUp) -> None:
        if (kept := self.results.kept) is None or follow_up.study not in STUDIES:
            return
        if follow_up.opens_form:
            if kept.scenario_key in self.document.project.scenarios:
                self.document.switch_to(kept.scenario_key)
            self.show_study(follow_up.study)
            if self.studies.study.name == follow_up.study:
                for name, value in follow_up.parameters.items():
                    self.studies.form.editor(name).set_value(value)
        elif self.studies.is_running(follow_up.study):
            self.context.activity.say("That study is running already. Wait for it, or cancel it.")
        else:
            self.run_study(STUDIES[follow_up.study], follow_up.parameters, kept.scenario_key)

    def _open_side(self, page: QWidget) -> None:
        self.docks[1].show()
        self.side.setCurrentWidget(page)

    def _open_results(self) -> None:
        self._open_side(self.results)

    def _show_result(self) -> None:
        if self.results.kept is not None:
            self._open_results()
        elif self.results.isAncestorOf(self.window().focusWidget()):  # its buttons go grey
            self.side.tabBar().setFocus()
        self._update_map()

    def _update_map(self) -> None:
        """The map draws the current scenario, so it shows no other scenario's result."""
        kept = self.results.kept
        here = kept is not None and kept.scenario_key == self.document.project.current
        result = kept.result if kept is not None and here else None
        if result is not self._on_map:
            self._on_map = result
            self.map.show_result(result)
            self._show_posts()

    def _show_posts(self) -> None:
        grid = self.results.view.grid if self.results.view else None
        if grid is None or grid.level is None or self._on_map is None:
            self.map.show_posts(None, "", False)
            return
        at_home = volunteers_stay_home(self._on_map)
        words, table = self.document.scenario.words, grid.sheet.table
        level = words("{level:units} available", level=grid.level)
        title = ": ".join(filter(None, [grid.sheet.title, level]))
        self.map.show_posts(grid.posts, title, at_home, table.unit_type, table.period)


def _dock(title: str, content: QWidget) -> QDockWidget:
    dock = QDockWidget(title)
    dock.setObjectName(title)
    dock.setWidget(content)
    return dock


def _go_to(widget: QWidget) -> None:
    widget.activateWindow()  # its panel may be floating
    widget.setFocus(Qt.FocusReason.ShortcutFocusReason)
