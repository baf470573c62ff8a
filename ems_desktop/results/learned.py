"""The buttons on a learned policy."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ems_core.results.result import FollowUp, Result


class LearnedButtons(QWidget):
    chosen = Signal(object)  # a FollowUp

    def __init__(self, result: Result) -> None:
        super().__init__()
        given = result.provenance.parameters
        again = {name: given[name] for name in ("calls", "workers", "time_limit", "seed")}
        self.resume = self._button(
            "Carry on learning", "learn", again, resume=result.data["tuning"]
        )
        self.ask = self._button("Ask it what to do…", "advise", {}, policy=result.data["policy"])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.resume)
        layout.addWidget(self.ask)

    def _button(
        self, label: str, study: str, usual: dict[str, object], **own: object
    ) -> QPushButton:
        button = QPushButton(label)
        follow_up = FollowUp(label=label, study=study, parameters=usual | own)
        button.clicked.connect(partial(self._choose, follow_up))
        return button

    def _choose(self, follow_up: FollowUp) -> None:
        self.chosen.emit(follow_up)
