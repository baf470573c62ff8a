"""A button that writes a file on a worker, and says how that went."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ems_core.base.progress import Progress
from ems_core.results.contents import set_aside_tables
from ems_core.results.result import Result
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.task import Task
from ems_desktop.forms.widgets import Message
from ems_desktop.reports.set_aside import export_set_aside
from ems_desktop.results.tables import Tables

Write = Callable[[Path, Progress], None]


class SaveButton(QWidget):
    def __init__(
        self, jobs: Jobs, words: str, stem: str, kinds: Mapping[str, str], write: Write
    ) -> None:
        """`kinds` are descriptions by ending, and `stem` is the path offered, without one."""
        super().__init__()
        self._stem, self._write, self._path = stem, write, Path()
        self._endings = {f"{text} (*{ending})": ending for ending, text in kinds.items()}
        self.button = QPushButton(words, autoDefault=False)
        self.button.clicked.connect(self._ask)
        self.message, self.task = Message(), Task(jobs)
        self.task.succeeded.connect(self._written)
        self.task.failed.connect(self.message.say)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.button)
        layout.addWidget(self.task, 9)
        layout.addWidget(self.message, 9)
        layout.addStretch(1)

    def _ask(self) -> None:
        usual, title = next(iter(self._endings.values())), self.button.text().rstrip("…")
        name, kind = QFileDialog.getSaveFileName(
            self, title, self._stem + usual, ";;".join(self._endings)
        )
        if name:
            self._path = Path(name if Path(name).suffix else name + self._endings.get(kind, usual))
            self.message.say("")
            self.task.start("Writing", partial(self._write, self._path))

    def _written(self) -> None:
        self.message.say(f"Wrote {self._path.name}", "")


def beside_the_records(result: Result, words: str) -> str:
    source = Path(result.provenance.parameters["file"])
    return str(source.with_name(f"{source.stem} {words}"))


def set_aside_page(result: Result, jobs: Jobs) -> QWidget:
    stem, write = beside_the_records(result, "set aside"), partial(export_set_aside, result)
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.addWidget(Tables(set_aside_tables(result)), 1)
    layout.addWidget(SaveButton(jobs, "Export rows set aside…", stem, {".csv": "CSV"}, write))
    return page
