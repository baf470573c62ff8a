"""The page shown while no project is open."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ems_core.examples import EXAMPLES
from ems_desktop.common import plain


class Card(QPushButton):
    """A large button with a title and a few lines of explanation."""

    def __init__(self, title: str, text: str) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setAccessibleDescription(text)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setMinimumHeight(7 * self.fontMetrics().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 10)
        for label in (plain.label(title, scale=1.15, bold=True), plain.label(text, muted=True)):
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            layout.addWidget(label)
        layout.addStretch()


class StartPage(QScrollArea):
    source_chosen = Signal(str)  # a path, or "example:NAME"

    def __init__(self, recovery: QWidget) -> None:
        super().__init__(widgetResizable=True, alignment=Qt.AlignmentFlag.AlignHCenter)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.examples = {name: Card(e.title, e.description) for name, e in EXAMPLES.items()}
        for name, card in self.examples.items():
            card.clicked.connect(partial(self._choose, f"example:{name}"))
        self.random_network = Card(
            "A random service network…",
            "Generate machines, bases and engineers in any number, to try methods on.",
        )
        self.import_files = Card(
            "Import your files…",
            "Stations, zones and travel times from CSV or Excel. You can also drop the files "
            "on this window.",
        )
        self.open = Card(
            "Open a project…", "A saved project (.emsplan) or a settings file (.toml)."
        )
        self.records = Card(
            "Look at your call records…",
            "Response times by place, hour and priority, from a dispatch system's export.",
        )
        self.recent = QListWidget()
        self.recent.setAccessibleName("Recent projects")
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemClicked.connect(self._choose_recent)
        self.recent.itemActivated.connect(self._choose_recent)
        self._recent_heading = _heading("Recent")
        self._lay_out(recovery)

    def _lay_out(self, recovery: QWidget) -> None:
        page = QWidget()
        page.setMaximumWidth(56 * self.fontMetrics().height())
        layout = QVBoxLayout(page)
        layout.addStretch(1)
        layout.addWidget(plain.label("EMS Desktop", scale=2.2, bold=True))
        purpose = "Decide where available units should wait, and see what that does for response."
        layout.addWidget(plain.label(purpose, scale=1.15, muted=True))
        layout.addWidget(recovery)
        for title, cards in (
            ("Try an example", [*self.examples.values(), self.random_network]),
            ("Work with your own region", [self.import_files, self.open, self.records]),
        ):
            grid = QGridLayout()
            grid.setSpacing(12)
            for number, card in enumerate(cards):
                grid.addWidget(card, *divmod(number, 3 if len(cards) == 3 else 2))
            layout.addWidget(_heading(title))
            layout.addLayout(grid)
        layout.addWidget(self._recent_heading)
        layout.addWidget(self.recent)
        layout.addStretch(2)
        self.setWidget(page)

    def show_recent(self, paths: Sequence[Path]) -> None:
        self.recent.clear()
        for path in paths:
            item = QListWidgetItem(f"{path.name}  –  {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
        self.recent.setFixedHeight(len(paths) * max(self.recent.sizeHintForRow(0), 0) + 6)
        for widget in (self._recent_heading, self.recent):
            widget.setVisible(bool(paths))

    def _choose(self, source: str) -> None:
        self.source_chosen.emit(source)

    def _choose_recent(self, item: QListWidgetItem) -> None:
        self._choose(item.data(Qt.ItemDataRole.UserRole))


def _heading(text: str) -> QWidget:
    heading = plain.label(text, scale=1.15, bold=True)
    heading.setContentsMargins(0, 16, 0, 2)
    return heading
