"""Works the import wizard by mouse."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWizard


def click(qtbot, button):
    qtbot.waitUntil(button.isEnabled, timeout=30_000)
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def go_on(qtbot, wizard):
    click(qtbot, wizard.button(QWizard.WizardButton.NextButton))


def finish(qtbot, wizard):
    click(qtbot, wizard.button(QWizard.WizardButton.FinishButton))
    return wizard.scenario


def choose_files(qtbot, monkeypatch, wizard, paths):
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, paths)), ""))
    click(qtbot, wizard.files_page.add_button)


def pick(qtbot, combo, text):
    """Open a drop-down list and take the entry with this text."""
    assert combo.isVisible()
    combo.showPopup()
    view = combo.view()
    view.setCurrentIndex(combo.model().index(combo.findText(text), 0))
    qtbot.keyClick(view, Qt.Key.Key_Return)
