"""The buttons on a learned policy."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ems_core.results.parts import FollowUp
from ems_core.results.result import Result


class LearnedButtons(QWidget):
    chosen = Signal(object)  # a FollowUp

    def __init__(self, result: Result) -> None:
        super().__init__()
        given = result.provenance.parameters
        again = {name: given[name] for name in ("calls", "workers", "time_limit", "seed")}
        again["resume"] = result.data["tuning"]
        self.resume = self._button(
            FollowUp(label="Carry on learning", study=result.study, parameters=again)
        )
        # Only the planner can say what the situation is.
        self.ask = self._button(
            FollowUp(
                label="Ask it what to do…",
                study="advise",
                parameters={"policy": result.data["policy"]},
                opens_form=True,
            )
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.resume)
        layout.addWidget(self.ask)

    def _button(self, follow_up: FollowUp) -> QPushButton:
        button = QPushButton(follow_up.label)
        button.clicked.connect(partial(self._choose, follow_up))
        return button

    def _choose(self, follow_up: FollowUp) -> None:
        self.chosen.emit(follow_up)
