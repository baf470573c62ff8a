"""Offers the work of a window that was killed, on the start page and when its file is opened."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ems_desktop.common import plain
from ems_desktop.window.pages import Pages
from ems_desktop.window.preload import Preload
from ems_desktop.window.project.autosave import Autosave
from ems_desktop.window.project.copies import Orphan, orphans
from ems_desktop.window.project.reading import read_copy, tell_left_out

if TYPE_CHECKING:
    from ems_core.results.project import Project


class Recovery(QWidget):
    def __init__(self, pages: Pages, preload: Preload, autosave: Autosave) -> None:
        super().__init__()
        self._pages, self._window = pages, pages.window()
        self._preload, self._autosave = preload, autosave
        self._rows = QVBoxLayout(self)
        self._rows.setContentsMargins(0, 12, 0, 0)
        self._shown: list[QWidget] = []

    def refresh(self) -> None:
        for row in self._shown:
            row.hide()
            row.deleteLater()
        self._shown = list(map(self._row, orphans()))
        for row in self._shown:
            self._rows.addWidget(row)
        self.setVisible(bool(self._shown))

    def _row(self, orphan: Orphan) -> QWidget:
        row = QFrame(frameShape=QFrame.Shape.StyledPanel)
        words, layout = QVBoxLayout(), QHBoxLayout(row)
        words.addWidget(plain.label(str(orphan), bold=True))
        where = orphan.about.path or ("It was never saved." if orphan.about.name else "")
        words.addWidget(plain.label(where, muted=True))
        layout.addLayout(words, 1)
        for text, action in (("Recover", self.recover), ("Discard…", self._ask_and_discard)):
            button = QPushButton(text)
            button.setAccessibleDescription(str(orphan))
            button.clicked.connect(lambda _=False, action=action: action(orphan))
            layout.addWidget(button)
        return row

    def steps_in_for(self, path: Path) -> bool:
        """Offer any unsaved changes to `path`. False if the file itself is to be opened."""
        for orphan in orphans():
            if orphan.about.path and _same_file(Path(orphan.about.path), path):
                question = f"{orphan}\n\nRecover them? The file stays as it is until you save."
                answer = plain.ask(self._window, question, "Recover", "Open the saved file")
                if answer == "Recover":
                    self.recover(orphan)
                return answer != "Open the saved file"
        return False

    def recover(self, orphan: Orphan) -> None:
        self._preload.then(partial(self._recover, orphan))

    def _recover(self, orphan: Orphan) -> None:
        pages, copy = self._pages, orphan.copy
        if not self._claim(orphan):
            return
        about, adopted = copy.about, []

        def show(opened: tuple["Project", list[str]]) -> None:
            project, left_out = opened
            path = Path(about.path) if about.path and not left_out else None
            pages.show_project(project, path, unsaved=True, stamp=about.stamp)
            self._autosave.adopt(copy)
            adopted.append(copy)
            pages.activity.say("Recovered. Save the project to keep it.")
            tell_left_out(self._window, "The autosaved copy", left_out)

        work = partial(read_copy, copy.folder)
        job = pages.load("Recovering", work, show, "The work could not be recovered.")
        job.ended.connect(lambda: None if adopted else copy.release())

    def _ask_and_discard(self, orphan: Orphan) -> None:
        question = f"{orphan}\n\nDiscard them for good?"
        if plain.ask(self._window, question, "Discard") and self._claim(orphan):
            orphan.copy.remove()
            self.refresh()

    def _claim(self, orphan: Orphan) -> bool:
        if orphan.copy.claim() and orphan.copy.folder.exists():
            return True
        orphan.copy.release()
        self.refresh()
        self._pages.activity.say("Another window has taken that work.")
        return False


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one == other or (one.name == other.name and one.samefile(other))
    except (OSError, ValueError):
        return False
