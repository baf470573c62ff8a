"""The what-if panel's widgets and their layout."""

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import (
    QCompleter,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QPushButton,
    QRadioButton,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ems_desktop.common import plain
from ems_desktop.common.item_views import TickBoxes
from ems_desktop.common.notice import Notice
from ems_desktop.results.choices import choice_list

_COLUMNS = {
    "Choice": "Choose a row to see it on the map",
    "Moves": "Units that change station",
    "Staffed": "Share of all calls whose first-due station has a unit",
    "In time": "Share of all calls that the nearest unit left can reach within target",
    "Gain": "In time, in percentage points over no moves",
    "Mean": "Mean response time of the nearest unit left",
}
_BEST = (
    '"Best" keeps a unit near every zone, and then staffs the first-due station for the most '
    "calls (Staffed). So one more move does not always bring more calls in time."
)


class Controls(QWidget):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.place = QLineEdit(placeholderText="Click the map, or type a zone")
        self.place.setClearButtonEnabled(True)
        self.places = QStringListModel(self)
        self.completer = QCompleter(self.places, self)
        self.completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.place.setCompleter(self.completer)
        self.needed = QSpinBox(minimum=1, value=4)
        self.unit_type = plain.combo("Unit type")
        self.type_label = QLabel("Unit t&ype")
        self.problem = Notice()
        self.summary = plain.label(bold=True)
        self.choices = choice_list("Choices", _COLUMNS)
        self.before = QRadioButton("The &gap")
        self.after = QRadioButton("&After the moves")
        self.after.setChecked(True)
        self.orders = QListWidget()
        self.orders.setWordWrap(True)
        self.orders.setAccessibleName("Orders")
        self.units = QListWidget()
        self.units.setItemDelegate(TickBoxes(self.units))
        self.units.setAccessibleName("Units in service")
        self.units.setToolTip("Untick a unit, or click its station on the map, to switch it off")
        self.lists = QTabWidget()
        self.lists.addTab(self.orders, "&Orders")
        self.lists.addTab(self.units, "Switch &units off")
        self.reset = QPushButton("Sta&rt again")
        self.keep = QPushButton("&Keep as a result")
        self.keep.setToolTip("Add the chosen row to the results, from where it can be exported")
        self._lay_out()

    def _lay_out(self) -> None:
        question = QGridLayout()
        question.setVerticalSpacing(2)
        question.setColumnStretch(0, 1)
        labels = QLabel("&Incident at"), QLabel("Units &needed"), self.type_label
        for at, widget in enumerate((self.place, self.needed, self.unit_type)):
            labels[at].setBuddy(widget)
            question.addWidget(labels[at], 0, at)
            question.addWidget(widget, 1, at)
        shown, buttons = QHBoxLayout(), QHBoxLayout()
        for part in (QLabel("Map shows"), self.before, self.after):
            shown.addWidget(part)
        shown.addStretch()
        buttons.addWidget(self.reset)
        buttons.addStretch()
        buttons.addWidget(self.keep)
        layout = QVBoxLayout(self)
        layout.addLayout(question)
        layout.addWidget(self.problem)
        layout.addWidget(self.summary)
        layout.addWidget(self.choices, 1)
        layout.addWidget(plain.label(_BEST, muted=True))
        layout.addLayout(shown)
        layout.addWidget(self.lists, 1)
        layout.addLayout(buttons)
