"""One file's first rows, beside the choices for reading it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QTimeZone, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ems_core.base.fields import describe
from ems_core.files.preview import Preview, preview
from ems_core.files.tables.headings import fields_of
from ems_core.files.text.code_pages import NAMES as CODE_PAGES
from ems_core.scenario.places import ROW_TYPES
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.plain import Combo, label
from ems_desktop.common.task import Task
from ems_desktop.forms.widgets import Message
from ems_desktop.wizard.draft import Draft, for_window
from ems_desktop.wizard.layer_options import LayerOptions

_ENCODINGS = {None: "Automatic", "utf-8": "UTF-8", "utf-16": "UTF-16"} | CODE_PAGES
_READING: dict[str, tuple[str, Mapping[Any, str]]] = {
    "sheet": ("Sheet or layer", {}),
    "decimal": ("Decimal mark", {None: "Automatic", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "delimiter": (
        "Separator",
        {None: "Automatic", ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"},
    ),
    "encoding": ("Encoding", _ENCODINGS),
    "date_order": (
        "Order of dates",
        {
            None: "Work it out",
            "day-first": "Day first: 31/12/25",
            "month-first": "Month first: 12/31/25",
            "year-first": "Year first: 25/12/31",
        },
    ),
    "time_numbers": (
        "Times given as numbers",
        {
            None: "Work it out",
            "spreadsheet": "Spreadsheet dates",
            "epoch": "Since 1970 (epoch)",
            "seconds": "Seconds from the start",
            "minutes": "Minutes from the start",
            "hours": "Hours from the start",
        },
    ),
    "time_zone": ("Convert UTC times to", {}),
}
_MATRIX: dict[str, tuple[str, Mapping[Any, str]]] = {
    "layout": ("Layout", {"wide": "Matrix: ids across and down", "long": "List: from, to, time"}),
    "origins": ("Trips start at", {"rows": "The rows", "columns": "The columns"}),
    "unit": ("Time unit", {}),
    "join": (
        "Match to places",
        {None: "By id, name or coordinates", "position": "By order in my files", "id": "By id"},
    ),
}
_DATES = ("date_order", "time_numbers", "time_zone")
_UNITS = {"seconds": "Seconds", "minutes": "Minutes", "hours": "Hours"}


class FileView(QWidget):
    changed = Signal()

    def __init__(self, draft: Draft, role: str, jobs: Jobs) -> None:
        super().__init__()
        self._draft, self._role = draft, role
        self.columns = {item.name: Combo() for item in fields_of(role)}
        self.options: dict[str, Combo] = {}
        self.header_row = QSpinBox(maximum=200)
        self.header_row.setSpecialValueText("No headings")
        self.header_row.setKeyboardTracking(False)
        self.header_row.valueChanged.connect(partial(self._set_reading, "header_row"))
        self.table = QTableWidget()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setAccessibleName("The file's first rows")
        self.table.setWordWrap(False)
        self.table.horizontalHeader().setStretchLastSection(role == "roads")
        self.table.horizontalHeader().setMaximumSectionSize(600 if role == "roads" else 220)
        self.message = Message()
        self.task = Task(jobs)
        self.task.succeeded.connect(self._show)
        self.task.failed.connect(self._failed)
        self._controls = QWidget()  # a row that is shown without a parent flashes up as a window
        self._form = QFormLayout(self._controls)
        self._add_controls()
        self._lay_out()

    @property
    def settled(self) -> bool:
        seen = self._draft.previews.get(self._role)
        return seen is not None and not seen.questions and not self.task.busy

    def refresh(self) -> None:
        look = partial(preview, self._draft.spec(self._role))
        self.task.start("Reading the first rows", look, self._draft.words)
        self.changed.emit()

    def _add_controls(self) -> None:
        self._add_option("sheet")
        self.layer = LayerOptions(self._form, self._role)
        self.layer.chosen.connect(self._set_reading)
        for name in _MATRIX if self._role == "travel_times" else ():
            self._add_option(name)
        for name in _DATES if self._role == "calls" else ():
            self._add_option(name)
        for name, text in self._labels().items():
            self.columns[name].activated.connect(partial(self._set_column, name))
            self._form.addRow(text, self.columns[name])
        self._rescue = label("If the rows look wrong", muted=True)
        self._form.addRow(self._rescue)
        self._form.addRow("Headings in row", self.header_row)
        for name in ("decimal", "delimiter", "encoding"):
            self._add_option(name)

    def _add_option(self, name: str) -> None:
        self.options[name] = combo = Combo()
        combo.activated.connect(partial(self._set_option, name))
        self._form.addRow((_READING | _MATRIX)[name][0], combo)

    def _lay_out(self) -> None:
        self._form.setContentsMargins(0, 0, 6, 0)
        self._form.setVerticalSpacing(4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(self._controls)
        scroll.setFixedWidth(56 * self.fontMetrics().averageCharWidth())
        right = QVBoxLayout()
        right.addWidget(self.message)
        right.addWidget(self.table, 1)
        right.addWidget(self.task)
        layout = QHBoxLayout(self)
        layout.addWidget(scroll)
        layout.addLayout(right, 1)

    def _change(self, **parts: Any) -> None:
        self._draft.specs[self._role] = replace(self._draft.specs[self._role], **parts)
        self.refresh()

    def _set_column(self, name: str, index: int) -> None:
        heading = self.columns[name].itemData(index)
        if heading is not None:
            chosen = self._draft.specs[self._role].columns
            others = {key: old for key, old in chosen.items() if not old or old != heading}
            self._change(columns=others | {name: heading})

    def _set_option(self, name: str, index: int) -> None:
        value = self.options[name].itemData(index)
        if name in _READING:
            self._set_reading(name, value)
        else:
            self._change(**{name: value}, **({"columns": {}} if name in ("layout", "join") else {}))

    def _set_reading(self, name: str, value: Any) -> None:
        spec = self._draft.specs[self._role]
        reading = spec.reading.changed(**{name: value})
        if name == "sheet":
            reading = reading.changed(header_row=None)
        # Other headings may now apply, so the columns are recognised afresh.
        resized = name == "cell_metres" and value and spec.reading.cell_metres
        same = resized or name in ("decimal", "where", "crs", *_DATES)
        self._change(reading=reading, columns=spec.columns if same else {})

    def _failed(self, message: str) -> None:
        self._show(Preview(questions={"": message}))

    def _show(self, seen: Preview) -> None:
        self._draft.previews[self._role] = seen
        words, labels = self._draft.words, self._labels()
        self.message.say("\n".join(map(for_window, seen.questions.values())))
        self._show_options(seen)
        for name, combo in self.columns.items():
            choices: dict[Any, str] = {None: "Choose…"} if name in seen.questions else {}
            choices |= {"": "(none)"} | {heading: heading for heading in seen.headings}
            current = seen.headings[seen.columns[name]] if name in seen.columns else ""
            _fill(combo, choices, None if name in seen.questions else current)
            gridded = self._draft.specs[self._role].reading.cell_metres
            used = not gridded or name in (
                "x",
                "y",
                "geometry",
                "demand",
                *seen.columns,
                *seen.questions,
            )
            items = describe(ROW_TYPES[self._role], words) if self._role in ROW_TYPES else []
            needed = all(item.offered for item in items if item.name == name)
            used &= needed or name in seen.columns or name in seen.questions
            if isinstance(title := self._form.labelForField(combo), QLabel):
                title.setText(labels[name])
            self._form.setRowVisible(combo, bool(seen.headings) and not seen.wide and used)
        self._show_rows(seen)
        self.changed.emit()

    def _show_options(self, seen: Preview) -> None:
        spec = self._draft.specs[self._role]
        sheets: dict[Any, str] = {} if seen.sheet else {None: "Choose…"}
        stated = f"{_UNITS[seen.unit]}, as the file says" if seen.unit else "Work it out"
        choices = {name: options for name, (_, options) in (_READING | _MATRIX).items()}
        choices["sheet"] = sheets | {sheet: sheet for sheet in seen.sheets}
        choices["unit"] = {None: stated, **_UNITS}
        if "time_zone" in self.options:
            choices["time_zone"] = {None: "Keep as written", **_time_zones()}
        current = dict(spec.reading) | {"unit": spec.unit, "origins": spec.origins}
        current |= {"sheet": seen.sheet or None, "layout": "wide" if seen.wide else "long"}
        shown = {"sheet": len(seen.sheets) > 1, "origins": seen.wide}
        shown |= dict.fromkeys(("delimiter", "encoding"), not seen.sheets)
        current["join"], shown["join"] = spec.join, bool(seen.program or spec.join)
        shown["decimal"] = not seen.layer
        self.layer.show(spec.reading, "zones" in self._draft.specs, self._draft.base is not None)
        if seen.routed:
            shown = {name: name in ("unit", "join") for name in self.options}
        self._form.setRowVisible(self.header_row, not (seen.routed or seen.layer))
        self._form.setRowVisible(self._rescue, not (seen.routed or seen.layer))
        for name, combo in self.options.items():
            _fill(combo, choices[name], current[name])
            self._form.setRowVisible(combo, shown.get(name, True))
        self.header_row.blockSignals(True)
        self.header_row.setValue(seen.header_row)
        self.header_row.blockSignals(False)

    def _labels(self) -> dict[str, str]:
        return {item.name: self._draft.words(item.label) for item in fields_of(self._role)}

    def _show_rows(self, seen: Preview) -> None:
        labels = self._labels()
        used = {column: labels[name] for name, column in reversed(seen.columns.items())}
        if seen.columns.get("origin", -1) == seen.columns.get("destination"):
            used[seen.columns["origin"]] = "From - To"
        table, headings = self.table, seen.headings
        table.clear()
        table.setColumnCount(len(headings))
        table.setRowCount(len(seen.rows))
        if not seen.wide:
            marks = [f"→ {used[c]}" if c in used else "not used" for c in range(len(headings))]
            headings = [f"{heading}\n{mark}" for heading, mark in zip(headings, marks, strict=True)]
        table.setHorizontalHeaderLabels(headings)
        table.setVerticalHeaderLabels([str(number) for number in seen.rows])
        faint = self.palette().color(QPalette.ColorRole.PlaceholderText)
        for row, cells in enumerate(seen.rows.values()):
            for column, text in enumerate(cells):
                item = QTableWidgetItem(text)
                if not seen.wide and column not in used:
                    item.setForeground(faint)
                table.setItem(row, column, item)
        if seen.routed or not seen.wide:
            table.resizeColumnsToContents()


@cache
def _time_zones() -> dict[str, str]:
    names = (bytes(name.data()).decode() for name in QTimeZone.availableTimeZoneIds())
    return {name: name.replace("_", " ") for name in names if "/" in name and "Etc/" not in name}


def _fill(combo: Combo, choices: Mapping[Any, str], current: Any) -> None:
    combo.clear()
    for value, text in choices.items():
        combo.addItem(text, value)
    combo.setCurrentIndex(list(choices).index(current) if current in choices else 0)
