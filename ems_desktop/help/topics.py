"""Which part of the manual matches a widget."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

_EDITOR_TABS = {"fleet": "guides/editor.md#the-fleet"}


def _study(name: str) -> str:
    from ems_core.studies.catalogue import STUDIES

    return STUDIES[name].page if name in STUDIES else ""


def _result(panel: Any) -> str:
    return (panel.kept and _study(panel.kept.result.study)) or "guides/window.md#read-a-result"


def _editor_tab(page: Any) -> str:
    return _EDITOR_TABS.get(page.table, "guides/editor.md#tables")


def _workspace(workspace: Any) -> str:
    """The map belongs to whatever is using it."""
    if workspace.player is not None and workspace.player.isVisible():
        return "guides/playback.md"
    tool = workspace.side.currentWidget()
    return topic_for(tool) if tool in (workspace.what_if, workspace.pairs) else "guides/map.md"


# By package, module or class within `ems_desktop`; names, so that none of them is loaded for this.
# The longest name that fits a widget counts. A widget that none fits asks its parent.
TOPICS: dict[str, str | Callable[[Any], str]] = {
    "editor.chooser": "guides/editor.md#settings-and-variants",
    "editor.details": "guides/editor.md#tables",
    "editor.estimate": "guides/editor.md#the-live-estimate",
    "editor.page": _editor_tab,
    "editor.panel": "guides/editor.md",
    "editor.problems": "guides/check.md#problems",
    "editor.settings.SettingsPage": "guides/editor.md#settings-and-variants",
    "tools.pairs": "guides/shared-routes.md",
    "tools.playback": "guides/playback.md",
    "wizard.records": "guides/history.md",
    "results.compare": "guides/window.md#read-a-result",
    "results.grid": "guides/window.md#edit-a-table",
    "results.panel": _result,
    "tools.what_if": "guides/what-if.md",
    "window.cluster": "guides/cluster.md",
    "window.exporting": "guides/printing.md",
    "window.main": "guides/window.md",
    "window.random_network": "reference/network-files.md#random-networks",
    "window.reporting": "guides/reports.md",
    "window.start": "tutorial.md",
    "window.studies.panel": lambda panel: panel.study.page,
    "window.workspace": _workspace,
    "wizard.files_page": "reference/files.md#the-import-wizard",
    "wizard.pages.ColumnsPage": "reference/files.md#tables",
    "wizard.pages.ReviewPage": "guides/check.md#problems",
    "wizard.pages.SettingsPage": "reference/files.md#describe-your-service",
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
