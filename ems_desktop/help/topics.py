"""Which part of the manual matches a widget."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

_EDITOR_TABS = {"fleet": "editor.md#the-fleet"}


def _study(name: str) -> str:
    from ems_core.studies.catalogue import STUDIES

    return STUDIES[name].page if name in STUDIES else ""


def _result(panel: Any) -> str:
    return (panel.kept and _study(panel.kept.result.study)) or "window.md#read-a-result"


def _editor_tab(page: Any) -> str:
    return _EDITOR_TABS.get(page.table, "editor.md#tables")


def _workspace(workspace: Any) -> str:
    """The map belongs to whatever is using it."""
    if workspace.player is not None and workspace.player.isVisible():
        return "playback.md"
    tool = workspace.side.currentWidget()
    return topic_for(tool) if tool in (workspace.what_if, workspace.pairs) else "map.md"


# By package, module or class within `ems_desktop`; names, so that none of them is loaded for this.
# The longest name that fits a widget counts. A widget that none fits asks its parent.
TOPICS: dict[str, str | Callable[[Any], str]] = {
    "editor.chooser": "editor.md#settings-and-variants",
    "editor.details": "editor.md#tables",
    "editor.estimate": "editor.md#the-live-estimate",
    "editor.page": _editor_tab,
    "editor.panel": "editor.md",
    "editor.problems": "check.md#problems",
    "editor.settings.SettingsPage": "editor.md#settings-and-variants",
    "tools.pairs": "shared-routes.md",
    "tools.playback": "playback.md",
    "wizard.records": "history.md",
    "results.compare": "window.md#read-a-result",
    "results.grid": "window.md#edit-a-table",
    "results.panel": _result,
    "tools.what_if": "what-if.md",
    "window.cluster": "cluster.md",
    "window.exporting": "printing.md",
    "window.main": "window.md",
    "window.random_network": "network-files.md#random-networks",
    "window.reporting": "reports.md",
    "window.start": "tutorial.md",
    "window.studies.panel": lambda panel: panel.study.page,
    "window.workspace": _workspace,
    "wizard.files_page": "files.md#the-import-wizard",
    "wizard.pages.ColumnsPage": "files.md#tables",
    "wizard.pages.ReviewPage": "check.md#problems",
    "wizard.pages.SettingsPage": "files.md#describe-your-service",
    "wizard.wizard": lambda wizard: topic_for(wizard.currentPage()),
}


def entry_for(kind: type) -> str | Callable[[Any], str]:
    name = f"{kind.__module__}.{kind.__name__}".removeprefix("ems_desktop.")
    while name and name not in TOPICS:
        name = name.rpartition(".")[0]
    return TOPICS.get(name, "")


def topic_for(widget: QWidget | None) -> str:
    holder = widget.parentWidget() if widget else None
    if isinstance(holder, QTabWidget) and widget is holder.tabBar():
        widget = holder.currentWidget()
    while widget is not None:
        entry = entry_for(type(widget))
        if topic := entry if isinstance(entry, str) else entry(widget):
            return topic
        widget = widget.parentWidget()
    return "README.md"
