"""Writing a result to files: which formats, on which paper, and where."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileInfo, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
)

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import listed
from ems_core.results.project import KeptResult
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.document import Document
from ems_desktop.common.file_names import file_stem
from ems_desktop.common.notice import Notice
from ems_desktop.reports.export import PAPERS, export, formats
from ems_desktop.results.edits import FULL_COMPLIANCE, rule_of

Writer = Callable[..., None]
_POSTS_ALONE = (
    "The CSV holds the posts, but not this table's rule for moving. Loaded again, it gives other "
    "figures unless you enter that rule too."
)


class FilesDialog(QDialog):
    """Asks for formats, paper, name and folder. A subclass says what is written."""

    remembered_as = "formats"

    def __init__(self, context: Context, offered: Mapping[str, str], name: str, verb: str) -> None:
        super().__init__(context.activity.window())
        self._context = context
        self.setWindowTitle(verb)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        ticked = context.preferences.text(self.remembered_as, ".pdf").split()
        self.boxes = {ending: QCheckBox(text) for ending, text in offered.items()}
        for ending, box in self.boxes.items():
            box.setChecked(ending in ticked)
        self.paper = plain.combo("Paper")
        self.paper.addItems(PAPERS)
        self.paper.setCurrentText(context.preferences.paper)
        self.name = QLineEdit(file_stem(name))
        self.folder = QLineEdit(str(context.preferences.folder))
        self.folder.setAccessibleName("Folder")
        self.problem = Notice()
        self.caution = Notice()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.write = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self._export)
        self.buttons.rejected.connect(self.reject)

    def writer(self) -> Writer:
        """What writes one file, given `paper` and `progress`. It runs on a worker."""
        raise NotImplementedError

    def lay_out(self, form: QFormLayout) -> None:
        browse = QPushButton("Browse…", autoDefault=False)
        browse.clicked.connect(self._browse)
        where, kinds = QHBoxLayout(), QVBoxLayout()
        where.addWidget(self.folder, 1)
        where.addWidget(browse)
        for box in self.boxes.values():
            kinds.addWidget(box)
        form.addRow(self.caution)
        form.addRow("Formats", kinds)
        form.addRow("Paper", self.paper)
        form.addRow("File name", self.name)
        form.addRow("Folder", where)
        form.addRow(self.problem)
        form.addRow(self.buttons)
        self.setMinimumWidth(36 * self.fontMetrics().height())

    def _browse(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Export to", self.folder.text()):
            self.folder.setText(folder)

    def _paths(self) -> list[Path]:
        name, typed = self.name.text().strip(), Path(self.name.text().strip()).suffix
        if typed.lower() in self.boxes:
            self.boxes[typed.lower()].setChecked(True)
            name = name.removesuffix(typed)
        endings = [ending for ending, box in self.boxes.items() if box.isChecked()]
        folder = Path(self.folder.text().strip())
        if not endings:
            raise InputError("Tick at least one format.")
        if not name or re.search(r'[\\/:*?"<>|]', name):
            raise InputError('Give a file name without any of \\ / : * ? " < > |')
        if not self.folder.text().strip() or not QFileInfo(str(folder)).isDir():
            raise InputError("That folder does not exist. Choose another.")
        return [folder / f"{name}{ending}" for ending in endings]

    def _export(self) -> None:
        try:
            write, paths = self.writer(), self._paths()
        except InputError as error:
            self.problem.say(str(error), meaning="problem")
            return
        taken = [path.name for path in paths if QFileInfo.exists(str(path))]
        if taken and not plain.ask(self, f"Replace {listed(taken)}?", "Replace"):
            return
        preferences, paper = self._context.preferences, self.paper.currentText()
        preferences.set(self.remembered_as, " ".join(path.suffix for path in paths))
        preferences.set("paper", paper)
        preferences.set("folder", str(paths[0].parent))
        activity = self._context.activity
        work = partial(_write_all, write, paths, paper)
        activity.run("Exporting", work, activity.say, "Not every file was written.")
        self.accept()


class ExportDialog(FilesDialog):
    def __init__(self, context: Context, kept: KeptResult) -> None:
        self._result = result = kept.result
        name = f"{result.provenance.scenario} {result.title}"
        super().__init__(context, formats(result), name, "Export")
        self._cautions = cautions(context.document, [kept])
        self.lay_out(QFormLayout(self))
        self._warn(False)
        if result.sheets and rule_of(result) != FULL_COMPLIANCE:
            self.boxes[".csv"].toggled.connect(self._warn)
            self._warn(self.boxes[".csv"].isChecked())

    def _warn(self, posts_alone: bool) -> None:
        cautions = f"{self._cautions} {_POSTS_ALONE}" if posts_alone else self._cautions
        self.caution.say(cautions.strip())

    def writer(self) -> Writer:
        return partial(export, self._result)


def cautions(document: Document, chosen: Sequence[KeptResult]) -> str:
    said = []
    if any(document.draft(sheet) for kept in chosen for sheet in kept.result.sheets):
        said.append(
            "Your edits to the table are NOT in this export. To export them, choose "
            '"Simulate this table" first.'
        )
    if any(map(document.project.is_out_of_date, chosen)):
        which = "this result was" if len(chosen) == 1 else "some of these results were"
        said.append(f"The scenario has changed since {which} made.")
    return " ".join(said)


def _write_all(write: Writer, paths: list[Path], paper: str, progress: Progress) -> str:
    """One file that is open in another program does not cost the others."""
    failures = []
    for number, path in enumerate(paths):
        part = progress.part(number / len(paths), (number + 1) / len(paths))
        try:
            write(path, paper=paper, progress=part)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))
    return f"Wrote {listed([path.name for path in paths], 2)} to {paths[0].parent}"
