import pytest
from PySide6.QtGui import QGuiApplication

from ems_core.results.project import Project
from ems_core.scenario import Matrix
from ems_core.travel.legs import station_minutes
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.editor.panel import EditorPanel
from tests.regions import small_region


@pytest.fixture
def scenario():
    """A small region with given travel times, which no curve reproduces."""
    plain = small_region(response={"target_minutes": 30})
    ids = [[place.id for place in places] for places in (plain.stations, plain.zones)]
    return plain.changed(matrices=[Matrix("stations", "zones", *ids, station_minutes(plain) + 1)])


@pytest.fixture
def document(qapp, scenario):
    return Document(Project.of(scenario))


@pytest.fixture
def panel(qtbot, document):
    jobs = Jobs()
    made = EditorPanel(document, jobs)
    qtbot.addWidget(made)
    made.resize(360, 640)
    with qtbot.waitActive(made):
        made.show()
        made.activateWindow()
    yield made
    jobs.shut_down()
    QGuiApplication.clipboard().clear()
