"""Buttons that adopt what a result proposes, as a variant of its scenario."""

from functools import partial

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.results.project import KeptResult
from ems_core.results.proposal import Proposal
from ems_desktop.common import plain
from ems_desktop.common.document import Document


class Proposals(QWidget):
    def __init__(self, document: Document, kept: KeptResult) -> None:
        super().__init__()
        self._document, self._key = document, kept.scenario_key
        self.buttons: list[QPushButton] = []
        self.outcome = plain.label("")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for proposal in kept.result.proposals:
            button = QPushButton(plain.menu_text(proposal.label))
            button.setToolTip("Makes a variant of the scenario. The original stays as it is.")
            button.clicked.connect(partial(self._adopt, proposal))
            layout.addWidget(button)
            self.buttons.append(button)
        layout.addWidget(self.outcome)
        self.outcome.hide()

    def _adopt(self, proposal: Proposal) -> None:
        project = self._document.project
        try:
            variant = proposal.applied(project.scenarios.get(self._key, project.scenario))
        except InputError as error:
            self.outcome.setText(str(error))
        else:
            self._document.add_scenario(variant, proposal.label)
            self.outcome.setText(f'"{variant.name}" is now the current scenario. Undo removes it.')
        self.outcome.show()
