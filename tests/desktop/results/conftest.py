import pytest

from ems_core.results.project import Project
from ems_desktop.common.document import Document
from ems_desktop.results.panel import ResultsPanel
from tests.desktop.results import made


@pytest.fixture
def document(qapp):
    scenario = made.region()
    return Document(Project.of(scenario, made.result(scenario)))


@pytest.fixture
def panel(qtbot, document):
    panel = ResultsPanel(document)
    qtbot.addWidget(panel)
    panel.resize(560, 660)
    panel.show()
    return panel


@pytest.fixture(autouse=True)
def _empty_clipboard(qapp):
    """Qt's offscreen platform crashes at exit if it still holds data made in Python."""
    yield
    qapp.clipboard().clear()
