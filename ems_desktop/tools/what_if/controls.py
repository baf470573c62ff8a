"""The what-if panel's widgets and their layout."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import (
    QCompleter,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QPushButton,
    QRadioButton,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
)

from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.item_views import TickBoxes
from ems_desktop.map.view import MapView
from ems_desktop.results.choices import choice_list
from ems_desktop.tools.map_tool import MapTool, button_row, question_row

if TYPE_CHECKING:
    from ems_desktop.tools.what_if.answer import Answer  # noqa: F401 (in the base's name)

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


class Controls(MapTool["Answer"]):
    def __init__(self, context: Context, map_view: MapView) -> None:
        super().__init__(context, map_view, "Working out the move-ups")
        self.place.setClearButtonEnabled(True)
        self.places = QStringListModel(self)
        self.completer = QCompleter(self.places, self)
        self.completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.place.setCompleter(self.completer)
        self.needed = QSpinBox(minimum=1, value=4)
        self.unit_type = plain.combo("Unit type")
        self.type_label = QLabel("Unit t&ype")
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
        self.keep.setToolTip("Add the chosen row to the results, from where it can be exported")
        self._lay_out()

    def _lay_out(self) -> None:
        labels = QLabel("&Incident at"), QLabel("Units &needed"), self.type_label
        shown = QHBoxLayout()
        for part in (QLabel("Map shows"), self.before, self.after):
            shown.addWidget(part)
        shown.addStretch()
        layout = QVBoxLayout(self)
        layout.addLayout(question_row(labels, (self.place, self.needed, self.unit_type)))
        layout.addWidget(self.problem)
        layout.addWidget(self.summary)
        layout.addWidget(self.choices, 1)
        layout.addWidget(plain.label(_BEST, muted=True))
        layout.addLayout(shown)
        layout.addWidget(self.lists, 1)
        layout.addLayout(button_row(self.reset, self.keep))
