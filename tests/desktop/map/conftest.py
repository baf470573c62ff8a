import pytest

from ems_core.results.project import Project
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.map.view import MapView


@pytest.fixture
def open_map(qtbot):
    """Opens a map of a scenario, and returns it with its document once it is drawn."""
    jobs = Jobs()

    def opened(scenario):
        document = Document(Project.of(scenario))
        view = MapView(document, jobs)
        qtbot.addWidget(view)
        view.resize(800, 640)
        view.show()
        qtbot.waitUntil(lambda: not view.busy, timeout=30_000)
        return view, document

    yield opened
    jobs.shut_down()
