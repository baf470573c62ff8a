import pytest

from ems_core.travel.legs import station_minutes
from ems_desktop.common.jobs import Jobs
from ems_desktop.wizard import ImportWizard
from tests.desktop.wizard.driver import choose_files, finish, go_on


def test_roads_import_by_mouse(qtbot, monkeypatch, real_data):
    jobs, folder = Jobs(), real_data / "edmonton"
    wizard = ImportWizard(jobs)
    qtbot.addWidget(wizard)
    wizard.show()
    names = ("stations_1.csv", "zones.csv", "ambulances_1.csv", "main_roads.osm.gz")
    choose_files(qtbot, monkeypatch, wizard, [folder / name for name in names])
    for _ in range(3):
        go_on(qtbot, wizard)
    scenario = finish(qtbot, wizard)
    jobs.shut_down()
    assert scenario.roads is not None and not scenario.matrices
    mean = station_minutes(scenario).min(axis=0) @ scenario.demand_shares
    assert mean == pytest.approx(4.94, rel=0.2)  # the given times, at other speeds
