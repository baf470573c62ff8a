"""The first page: which file holds what."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWizardPage,
)

from ems_core.base.words import listed
from ems_core.files.preview import guess_roles
from ems_core.files.tables.spec import FileSpec
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.plain import label, tooltip
from ems_desktop.common.task import Task
from ems_desktop.forms import ModelForm
from ems_desktop.forms.widgets import Message
from ems_desktop.wizard.draft import TITLES, Draft

_FILTER = (
    "Tables, map layers and roads (*.csv *.tsv *.txt *.xlsx *.xlsm *.xlsb *.xls *.ods *.json "
    "*.geojson *.shp *.zip *.gpkg *.kml *.kmz *.osm *.gz *.bz2 *.pbf);;All files (*)"
)
_HINTS = {
    "stations": "One row a station or post: its id, and coordinates or a zone.",
    "zones": "Points or polygons with calls or inhabitants, or incidents to count in a grid.",
    "travel_times": "A matrix, a list of pairs, or a router's JSON. Without it, distance is used.",
    "roads": "OpenStreetMap (.osm, .gz, .pbf) or a line layer: gives the times you lack.",
    "hospitals": "Needed if patients are taken to hospital.",
    "fleet": "Each unit's home station, type and shift. Without it, you give the fleet size.",
    "calls": "To replay real calls. One row a call: its time, and a zone or coordinates.",
    "boundary": "The outline of the region. Without a file of zones, it is filled with a grid.",
}
_NETWORK_HINTS = _HINTS | {
    "stations": "One row a base: its id and coordinates.",
    "zones": "One row a machine: its id, coordinates, and failures per year or MTBF.",
    "hospitals": "Each with its stock. Needed to plan spare parts.",
    "fleet": "Each engineer's home base. Without it, you give the number of engineers.",
    "calls": "To replay real failures. One row a failure: its time and machine.",
    "boundary": "The outline of the region, for the map.",
}
_NETWORK_FILE = re.compile(r"(?i)(?<![a-z])(machines|engineers|technicians)(?![a-z])")
_REQUIRED = ("stations", "zones")


class FilesPage(QWizardPage):
    def __init__(self, draft: Draft, jobs: Jobs) -> None:
        super().__init__()
        self._draft = draft
        self._offered: list[Path] = []
        self._folder = ""
        self.setTitle("Choose your files")
        self.setSubTitle(
            "CSV files, spreadsheets and map layers are read as they are. Nothing is sent anywhere."
        )
        self.add_button = QPushButton("Choose several files…", autoDefault=False)
        self.add_button.clicked.connect(self._choose_several)
        self.service = ModelForm(draft.settings, only=["service"])
        self.service.changed.connect(self._follow_service)
        self._service_chosen = draft.base is not None
        self._labels: dict[str, tuple[QLabel, QLabel]] = {}  # each file's title and hint
        self.paths: dict[str, QLineEdit] = {}
        self.browse: dict[str, QPushButton] = {}
        self.remove: dict[str, QPushButton] = {}
        self.message = Message()
        self.task = Task(jobs)
        self.task.succeeded.connect(self._place)
        self.task.failed.connect(self._failed)
        self._lay_out()
        self._show()

    def add(self, paths: Sequence[Path]) -> None:
        """Work out what each file holds, and fill it in."""
        if paths:
            self._offered = [*self._offered, *paths] if self.task.busy else list(paths)
            self._folder = str(paths[0].parent)
            self._spot_network(path.stem for path in paths)
            words = self._draft.words
            guess = partial(guess_roles, list(self._offered), maintenance=words.maintenance)
            self.task.start("Looking at the files", guess, words)
            self.completeChanged.emit()

    def _spot_network(self, names: Iterable[str]) -> bool:
        """Turn to maintenance if a file's or sheet's name says so; whether that was a change."""
        settled = self._service_chosen or self._draft.words.maintenance
        if settled or not any(map(_NETWORK_FILE.search, names)):
            return False
        self._draft.settings = self._draft.settings.changed(service="maintenance")
        self.initializePage()
        return True

    def initializePage(self) -> None:
        self.service.set_value(self._draft.settings)
        self._show()

    def _follow_service(self) -> None:
        self._service_chosen = True
        self._draft.settings = self._draft.settings.changed(service=self.service.value().service)
        self._show()

    def isComplete(self) -> bool:
        specs = {*self._draft.specs, *(["zones"] if "boundary" in self._draft.specs else [])}
        enough = bool(specs) if self._draft.base else all(role in specs for role in _REQUIRED)
        return enough and not self.task.busy

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.add_button)
        top.addWidget(label("or drop them here. Each is put in its place below.", muted=True), 1)
        top.addWidget(self.service)
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        for index, role in enumerate(TITLES):
            empty = "Required" if role in _REQUIRED else "Optional"
            self.paths[role] = path = QLineEdit(readOnly=True)
            path.setPlaceholderText("Kept as it is" if self._draft.base else empty)
            self.browse[role] = QPushButton("Browse…", autoDefault=False)
            self.browse[role].clicked.connect(partial(self._choose, role))
            self.remove[role] = QPushButton("Remove", autoDefault=False)
            self.remove[role].clicked.connect(partial(self._remove, role))
            self._labels[role] = title, hint = label(bold=True), label(muted=True)
            widgets = (title, path, self.browse[role], self.remove[role])
            for column, widget in enumerate(widgets):
                grid.addWidget(widget, 3 * index + 1, column)
            grid.addWidget(hint, 3 * index + 2, 1, 1, 3)
            grid.setRowMinimumHeight(3 * index, 6)
        grid.setColumnMinimumWidth(0, 110)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addLayout(grid)
        layout.addWidget(self.message)
        layout.addStretch()
        layout.addWidget(self.task)

    def _choose_several(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, "Choose your files", self._folder, _FILTER)
        self.add([Path(name) for name in names])

    def _choose(self, role: str) -> None:
        name, _ = QFileDialog.getOpenFileName(self, self._draft.title(role), self._folder, _FILTER)
        if name:
            self._folder = str(Path(name).parent)
            self._draft.specs[role] = FileSpec(Path(name), role)
            if role == "zones":
                self._spot_network([Path(name).stem])
            self.message.say("")
            self._show()

    def _remove(self, role: str) -> None:
        self._draft.specs.pop(role, None)
        self._show()

    def _place(self, specs: dict[str, FileSpec]) -> None:
        if "zones" in specs and self._spot_network([specs["zones"].reading.sheet or ""]):
            self.add(self._offered)  # a network's headings may place the sheets better
            return
        self._draft.specs.update(specs)
        used = {path for spec in specs.values() for path in (spec.path, *spec.more)}
        left = listed([path.name for path in self._offered if path not in used])
        advice = f"Not used: {left}. To use a file, choose it with Browse beside what it holds."
        self.message.say(advice if left else "", "warning")
        self._show()

    def _failed(self, message: str) -> None:
        self.message.say(message)
        self._show()

    def _show(self) -> None:
        hints = _NETWORK_HINTS if self._draft.words.maintenance else _HINTS
        for role, edit in self.paths.items():
            title = self._draft.title(role)
            for shown, text in zip(self._labels[role], (title, hints[role]), strict=True):
                shown.setText(text)
            edit.setAccessibleName(f"{title} file")
            self.browse[role].setAccessibleName(f"Browse for {title.lower()}")
            self.remove[role].setAccessibleName(f"Remove {title.lower()}")
            spec = self._draft.specs.get(role)
            sheet = spec.reading.sheet if spec and spec.reading.sheet != spec.path.stem else ""
            sheet = f"  ({sheet})" if sheet else ""
            sheet += f" and {len(spec.more)} more" if spec and spec.more else ""
            edit.setText(spec.path.name + sheet if spec else "")
            edit.setToolTip(tooltip(str(spec.path)) if spec else "")
            self.remove[role].setEnabled(spec is not None)
        self.completeChanged.emit()
