"""A mistake in the settings keeps what was typed out of the scenario, which must not go unseen."""

import pytest
from PySide6.QtWidgets import QLineEdit


@pytest.fixture
def typed(planner, workspace):
    page = workspace.editor.settings
    edit = page.form.editor("response.target_minutes").findChild(QLineEdit)
    edit.setText("1h")
    page.commit()
    return edit


def test_no_study_runs_on_the_older_settings(planner, workspace, typed):
    workspace.show_study("check")
    workspace.run_chosen_study()
    planner.wait()
    assert '"1h" is not a number' in planner.errors()[0]
    assert workspace.editor.tabs.currentWidget() is workspace.editor.settings
    assert not workspace.document.project.results
    typed.setText("60")
    workspace.editor.settings.commit()
    workspace.run_chosen_study()
    planner.wait()
    assert len(workspace.document.project.results) == 1


def test_closing_asks_first(planner, workspace, typed):
    with planner.answering("Cancel"):
        planner.window.files.close_project()
    assert planner.window.workspace is workspace
    with planner.answering("Discard those changes"):
        planner.window.files.close_project()
    assert planner.window.workspace is None
