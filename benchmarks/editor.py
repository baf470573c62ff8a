"""CPU time that the scenario editor takes on the window's thread, at 27,000 generated zones."""

import time

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from ems_core.checks import find_problems
from ems_core.examples import generated_region
from ems_core.results.project import Project
from ems_desktop.common import edits
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.editor.panel import EditorPanel


def main() -> None:
    app = QApplication([])
    document, jobs = Document(Project.of(generated_region(zones=27_000))), Jobs()
    panel = EditorPanel(document, jobs)
    page = panel.tables["zones"]
    panel.tabs.setCurrentWidget(page)
    down = Qt.SortOrder.DescendingOrder
    steps = {
        "Show": panel.show,
        "Edit a cell": lambda: page.model.setData(page.model.index(5, 4), "12"),
        "Undo": document.undo_stack.undo,
        "Rename a zone": lambda: page.model.setData(page.model.index(5, 0), "other"),
        "Sort by id": lambda: page.view.sortByColumn(0, down),
        "Sort by demand": lambda: page.view.sortByColumn(4, down),
        "Filter": lambda: page.filter.setText("12"),
        "Clear the filter": page.filter.clear,
        "Select all": page.view.selectAll,
        "Copy all": lambda: page.view.copy(jobs),
        "Add a zone": page.add.trigger,
        "Undo that": document.undo_stack.undo,
        "Close a station": lambda: edits.set_closed(
            document, document.scenario.fleet[0].station, True
        ),
        "Check (a worker does this)": lambda: find_problems(document.scenario.changed()),
    }
    for name, step in steps.items():
        start = time.thread_time()
        step()
        app.processEvents()
        print(f"{name:28}{1000 * (time.thread_time() - start):6.0f} ms")
        while jobs.running:
            time.sleep(0.05)
            app.processEvents()
    app.clipboard().clear()


if __name__ == "__main__":
    main()
