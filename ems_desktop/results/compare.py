"""Two results side by side, under a line that says how their runs differ."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from ems_core.results.project import KeptResult
from ems_core.results.result import Result
from ems_desktop.common import plain
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.reports.content import settings_of
from ems_desktop.results.names import result_name
from ems_desktop.results.view import ResultView


def differences(left: Result, right: Result) -> list[str]:
    """The settings that both runs have and that differ, left before right."""
    first, second = (
        {"Scenario": result.provenance.scenario} | settings_of(result) for result in (left, right)
    )
    found = [f"{k}: {v} / {second[k]}" for k, v in first.items() if second.get(k, v) != v]
    if left.provenance.fingerprint != right.provenance.fingerprint:
        found.append("The scenario's data differ")
    return found


class Comparison(QDialog):
    def __init__(
        self,
        document: Document,
        left: KeptResult,
        right: KeptResult,
        parent: QWidget,
        jobs: Jobs | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Two results side by side")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        found = differences(left.result, right.result) or ["Same data, same shared settings"]
        self.views = [
            ResultView(document, kept, editable=False, jobs=jobs) for kept in (left, right)
        ]
        columns = QHBoxLayout()
        columns.setSpacing(20)
        for view in self.views:
            column = QVBoxLayout()
            column.setSpacing(6)
            column.addWidget(plain.label(result_name(document.project, view.kept), scale=1.2))
            column.addWidget(view, 1)
            columns.addLayout(column, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(plain.label(". ".join(found) + ".", muted=True))
        layout.addLayout(columns, 1)
        self.resize(parent.window().size() * 0.94)
