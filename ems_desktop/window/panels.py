"""Purpose-built views, each a tab beside the map.

To add one, list its class here. It is imported and made, as `View(document, jobs, parent)`, when
its tab is first opened.
"""

from importlib import import_module

from PySide6.QtWidgets import QWidget

from ems_desktop.document import Document
from ems_desktop.jobs import Jobs

PANELS: dict[str, str] = {}  # the tab's title -> "module:Class"


def make_panel(title: str, document: Document, jobs: Jobs) -> QWidget:
    module, _, name = PANELS[title].partition(":")
    panel: QWidget = getattr(import_module(module), name)(document, jobs, None)
    return panel
