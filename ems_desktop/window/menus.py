"""The menu bar and its shortcuts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QUrl, Signal
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar

from ems_core.examples import EXAMPLES
from ems_desktop.common import plain
from ems_desktop.common.log import log_path
from ems_desktop.common.theme import THEMES
from ems_desktop.window.about import show_about
from ems_desktop.window.cluster import ClusterDialog
from ems_desktop.window.help_key import Help
from ems_desktop.window.pages import Pages
from ems_desktop.window.project.files import ProjectFiles
from ems_desktop.window.project.saving import Saving

_Key = QKeySequence.StandardKey


class Menus(QObject):
    theme_chosen = Signal(str)
    recent_cleared = Signal()

    def __init__(
        self, bar: QMenuBar, pages: Pages, files: ProjectFiles, saving: Saving, help: Help
    ) -> None:
        super().__init__(bar)
        self._window, self._pages, self._files = bar.window(), pages, files
        self._preferences = pages.preferences
        self._for_projects: list[QAction] = []
        self._add_file(bar.addMenu("&File"), saving)
        self._add_edit(bar.addMenu("&Edit"))
        self._add_view(bar.addMenu("&View"))
        self._add_studies(bar.addMenu("&Studies"))
        self._add_help(bar.addMenu("&Help"), help)
        pages.replaced.connect(self._follow_project)

    def _follow_project(self) -> None:
        if (workspace := self._pages.workspace) is not None:
            workspace.service_changed.connect(self._offer_actions)
            workspace.results.shown_changed.connect(self._follow_result)
        self._offer_actions()

    def _offer_actions(self) -> None:
        workspace = self._pages.workspace
        for action in self._for_projects:
            action.setEnabled(workspace is not None)
        self._follow_result()
        self._questions.clear()
        if workspace is not None:
            from ems_core.studies.catalogue import STUDIES
            from ems_core.studies.study import by_topic

            scenario = workspace.document.scenario
            words = scenario.words
            for action in self._for_emergencies:
                action.setVisible(not words.maintenance)
            self._panels.addActions([dock.toggleViewAction() for dock in workspace.docks])
            for studies in by_topic(s for s in STUDIES.values() if s.fits(scenario)).values():
                self._questions.addSeparator()
                for study in studies:
                    show = partial(workspace.show_study, study.name)
                    _add(self._questions, plain.menu_text(words(study.question)), show)

    def _follow_result(self) -> None:
        workspace = self._pages.workspace
        for action in (self._export, self._report, *self._reruns):
            action.setEnabled(workspace is not None and workspace.results.kept is not None)
        self._watch.setEnabled(workspace is not None and workspace.can_watch_result)

    def _add_file(self, menu: QMenu, saving: Saving) -> None:
        files = self._files
        _add(menu, "&New project from your files…", files.import_project, _Key.New)
        _add(menu, "&Open…", files.choose_and_open, _Key.Open)
        self.recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("Open an e&xample")
        for name, example in EXAMPLES.items():
            _add(examples, plain.menu_text(example.title), partial(files.open, f"example:{name}"))
        _add(examples, "A random service network…", files.generate_network)
        menu.addSeparator()
        self._for_projects += [
            _add(menu, "&Import into this scenario…", files.import_into_scenario, "Ctrl+I"),
            _add(menu, "&Save", saving.save, _Key.Save),
            _add(menu, "Save &as…", partial(saving.save, ask=True), "Ctrl+Shift+S"),
        ]
        menu.addSeparator()
        self._export = self._in_workspace(menu, "&Export the result…", "export_result", "Ctrl+E")
        self._in_workspace(menu, "Export the &map…", "export_map")
        self._report = self._in_workspace(menu, "Make a re&port…", "make_report", "Ctrl+Shift+E")
        menu.addSeparator()
        self._for_projects.append(_add(menu, "&Close project", files.close_project, "Ctrl+W"))
        _add(menu, "&Quit", self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self) -> None:
        self.recent.clear()
        paths = self._preferences.recent
        for path in paths:
            _add(self.recent, plain.menu_text(str(path)), partial(self._files.open, str(path)))
        self.recent.addSeparator()
        _add(self.recent, "Clear this list", self._clear_recent)
        self.recent.setEnabled(bool(paths))

    def _clear_recent(self) -> None:
        self._preferences.set("recent", [])
        self.recent_cleared.emit()

    def _add_edit(self, menu: QMenu) -> None:
        undo = self._pages.undo_group.createUndoAction(menu, "&Undo")
        redo = self._pages.undo_group.createRedoAction(menu, "&Redo")
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.addSeparator()
        for text, key in (
            ("&Copy", _Key.Copy),
            ("&Paste", _Key.Paste),
            ("Select &all", _Key.SelectAll),
        ):
            # Named but not bound, as the widget with the focus handles the key itself.
            keys = QKeySequence(key)
            hint = keys.toString(QKeySequence.SequenceFormat.NativeText)
            self._for_projects.append(_add(menu, f"{text}\t{hint}", partial(_press, keys)))

    def _add_view(self, menu: QMenu) -> None:
        self._in_workspace(menu, "&Fit the map", "fit_map", "Ctrl+0")
        self._watch = self._in_workspace(menu, "&Watch this plan", "watch_result", "F5")
        self._in_workspace(menu, "Watch &today's plan", "watch_today", "Shift+F5")
        menu.addSeparator()
        go_to = menu.addMenu("&Go to")
        self._for_projects.append(go_to.menuAction())
        for number, name in enumerate(("&Scenario", "&Map", "S&tudies", "&Results"), 1):
            method = f"go_to_{name.replace('&', '').lower()}"
            self._in_workspace(go_to, name, method, f"Ctrl+{number}")
        self._panels = menu.addMenu("&Panels")
        self._for_projects.append(self._panels.menuAction())
        self._in_workspace(menu, "&Reset the layout", "reset_layout")
        menu.addSeparator()
        colours = menu.addMenu("&Colours")
        group = QActionGroup(colours)
        for name, text in THEMES.items():
            action = group.addAction(_add(colours, text, partial(self.theme_chosen.emit, name)))
            action.setCheckable(True)
            action.setChecked(name == self._preferences.text("theme", "system"))

    def _add_studies(self, menu: QMenu) -> None:
        self._questions = menu.addMenu("&Choose a question")
        self._for_projects.append(self._questions.menuAction())
        self._in_workspace(menu, "&Run the chosen study", "run_chosen_study", "Ctrl+R")
        self._reruns = [
            self._in_workspace(menu, "Run the result &again", "run_again"),
            self._in_workspace(menu, "R&epeat the result as it was", "repeat_result"),
        ]
        self._for_emergencies = [
            self._in_workspace(menu, "Try a major &incident on the map", "show_what_if", "F6"),
            self._in_workspace(menu, "Find the safest &pair on the map", "show_pairs", "F7"),
        ]
        self._in_workspace(menu, "&Score the table you use today…", "score_table")
        menu.addSeparator()
        _add(menu, "Where simulations r&un…", self._choose_cluster)
        _add(menu, "Cancel &what is running", self._pages.activity.cancel_shown, "Ctrl+.")

    def _choose_cluster(self) -> None:
        ClusterDialog(self._window, self._preferences).open()

    def _add_help(self, menu: QMenu, help: Help) -> None:
        menu.addAction(help.action)
        _add(menu, "&Tutorial", partial(help.show, "tutorial.md"))
        _add(menu, "&Manual", partial(help.show, "README.md"))
        menu.addSeparator()
        log = QUrl.fromLocalFile(str(log_path()))
        _add(menu, "Show the &log", partial(QDesktopServices.openUrl, log))
        _add(menu, "&About EMS Desktop", partial(show_about, self._window))

    def _in_workspace(self, menu: QMenu, text: str, method: str, keys: str = "") -> QAction:
        """An action for a method of whichever workspace is open when it is chosen."""
        action = _add(menu, text, lambda: getattr(self._pages.workspace, method)(), keys)
        self._for_projects.append(action)
        return action


def _add(
    menu: QMenu, text: str, act: Callable[[], object], keys: str | QKeySequence.StandardKey = ""
) -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: act())  # without Qt's `checked` argument
    return action


def _press(keys: QKeySequence) -> None:
    if (widget := QApplication.focusWidget()) is not None:
        key = keys[0]  # type: ignore[index]
        event = QKeyEvent(QEvent.Type.KeyPress, key.key(), key.keyboardModifiers())
        QApplication.sendEvent(widget, event)
