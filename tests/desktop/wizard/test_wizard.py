import openpyxl
import pytest
from PySide6.QtWidgets import QFileDialog, QWizard

from ems_core.travel.legs import station_minutes
from ems_desktop.common.jobs import Jobs
from ems_desktop.wizard import ImportWizard
from tests.desktop.wizard.driver import choose_files, click, finish, go_on, pick
from tests.regions import small_region

STATIONS = "station,lat,lon\nA,52.00,5.00\nB,52.10,5.10\n"
ZONES = "zone,lat,lon,calls,population\nP,52.01,5.02,1,30\nQ,52.12,5.09,3,10\n"


@pytest.fixture
def opened(qtbot):
    jobs = Jobs()

    def open_wizard(**arguments):
        wizard = ImportWizard(jobs, **arguments)
        qtbot.addWidget(wizard)
        wizard.show()
        return wizard

    yield open_wizard
    jobs.shut_down()


def written(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    return [folder / f"{name}.csv" for name in texts]


@pytest.mark.parametrize(
    ("city", "sizes", "nearest"),
    [("utrecht", (21, 231, 5, 20), 4.500288), ("edmonton", (17, 2722, 5, 16), 4.935907)],
)
def test_real_files_import_by_mouse(qtbot, monkeypatch, opened, real_data, city, sizes, nearest):
    wizard = opened()
    choose_files(qtbot, monkeypatch, wizard, sorted((real_data / city).glob("*.csv")))
    for _ in range(3):
        go_on(qtbot, wizard)
    assert wizard.minimumSizeHint().width() <= 1366 and wizard.minimumSizeHint().height() <= 700
    found = finish(qtbot, wizard)
    assert tuple(map(len, (found.stations, found.zones, found.hospitals, found.fleet))) == sizes
    assert station_minutes(found).min(axis=0) @ found.demand_shares == pytest.approx(nearest)


@pytest.mark.parametrize(
    ("heading", "typed", "rate"),
    [("Calls per day", 1, 2), ("Calls per day", 3, 3), ("Calls", 1, 1)],
)
def test_a_column_of_calls_a_day_gives_the_rate(qtbot, opened, tmp_path, heading, typed, rate):
    zones = f"zone,lat,lon,{heading}\nP,52.01,5.02,12\nQ,52.12,5.09,36\n"
    wizard = opened(files=written(tmp_path, stations=STATIONS, zones=zones))
    go_on(qtbot, wizard)
    go_on(qtbot, wizard)
    wizard.settings_page.units.setValue(4)
    wizard.settings_page.general.editor("demand.calls_per_hour").set_value(typed)
    go_on(qtbot, wizard)
    found = finish(qtbot, wizard)
    assert ("Give your calls per hour" in wizard.settings_page.message.text()) == (rate == 1)
    assert ("its starting value" in wizard.review_page.details.toPlainText()) == (rate == 1)
    assert found.settings.demand.calls_per_hour == rate
    assert any("2 calls an hour" in note for note in found.notes) == (heading != "Calls")


@pytest.mark.parametrize("repair", [None, 180])
def test_a_workbook_with_a_sheet_of_machines_is_a_network(qtbot, opened, tmp_path, repair):
    book = openpyxl.Workbook()
    sheets = {"Machines": "Asset,lat,lon,MTBF (days)\nM1,52.01,5.02,5", "Bases": STATIONS}
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "service.xlsx")
    wizard = opened(files=[tmp_path / "service.xlsx"])
    go_on(qtbot, wizard)
    assert wizard.files_page.service.value().service == "maintenance"
    go_on(qtbot, wizard)
    wizard.settings_page.units.setValue(1)
    if repair:
        wizard.settings_page.work.editor("work.on_scene.mean").set_value(repair)
    go_on(qtbot, wizard)
    assert finish(qtbot, wizard).settings.demand.calls_per_hour == pytest.approx(1 / 120)
    review = wizard.review_page.details.toPlainText()
    assert ("repair time is assumed to be 30 min" in review) == (not repair)


def test_it_asks_where_two_readings_are_possible(qtbot, opened, tmp_path):
    wizard = opened(files=written(tmp_path, a=STATIONS, b=ZONES))
    go_on(qtbot, wizard)
    view = wizard.columns_page.views["zones"]
    qtbot.waitUntil(lambda: "could each be the demand" in view.message.text())
    assert "[columns" not in view.message.text()
    assert not wizard.button(QWizard.WizardButton.NextButton).isEnabled()
    wizard.columns_page.tabs.setCurrentWidget(view)
    pick(qtbot, view.columns["demand"], "population")
    go_on(qtbot, wizard)
    go_on(qtbot, wizard)
    assert "fleet size" in wizard.settings_page.message.text()
    wizard.settings_page.units.setValue(3)
    go_on(qtbot, wizard)
    scenario = finish(qtbot, wizard)
    assert [zone.demand for zone in scenario.zones] == [30, 10]
    assert len(scenario.fleet) == 3


def test_a_matrix_is_corrected_and_replaces_only_the_times(qtbot, monkeypatch, opened, tmp_path):
    base = small_region(stations=2, zones=2)
    (path,) = written(tmp_path, m=",Z0,Z1\nZ0,0,600\nZ1,480,0\n")
    wizard = opened(base=base)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    click(qtbot, wizard.files_page.browse["travel_times"])
    go_on(qtbot, wizard)
    view = wizard.columns_page.views["travel_times"]
    for option, text in (("origins", "The columns"), ("unit", "Seconds")):
        qtbot.waitUntil(lambda: view.settled)
        pick(qtbot, view.options[option], text)
    go_on(qtbot, wizard)
    go_on(qtbot, wizard)
    scenario = finish(qtbot, wizard)
    assert scenario.matrices[0].minutes.tolist() == [[0, 8], [10, 0]]
    assert (scenario.zones, scenario.fleet) == (base.zones, base.fleet)


def test_a_bad_cell_is_shown_and_can_be_read_again(qtbot, opened, tmp_path):
    zones = "zone,lat,lon,calls\nP,52.01,5.02,1\nQ,52.12,5.09,{}\nR,52.1,5.1,2\n"
    wizard = opened(files=written(tmp_path, stations=STATIONS, zones=zones.format("<b>")))
    go_on(qtbot, wizard)
    go_on(qtbot, wizard)
    wizard.settings_page.units.setValue(2)
    go_on(qtbot, wizard)
    page = wizard.review_page
    qtbot.waitUntil(lambda: 'row 3, column "calls": "<b>"' in page.details.toPlainText())
    assert not page.isComplete()
    written(tmp_path, zones=zones.format(4))
    click(qtbot, page.retry)
    assert finish(qtbot, wizard).zones[1].demand == 4


def test_stopping_and_cancelling_leave_nothing(qtbot, opened, tmp_path):
    files = written(tmp_path, stations=STATIONS, zones=ZONES)
    wizard = opened(files=files)
    wizard.files_page.task.stop_button.click()
    qtbot.wait(100)
    assert not wizard.files_page.paths["stations"].text()
    wizard.files_page.add(files)
    wizard.reject()
    assert wizard.scenario is None and not wizard.files_page.task.busy


def test_one_workbook_fills_several_roles(qtbot, opened, tmp_path):
    from tests.core.files.samples import workbook

    path = workbook(tmp_path / "all.xlsx", Notes="Read me", Posts=STATIONS, Demand=ZONES)
    wizard = opened(files=[path, tmp_path / "absent.csv"])
    qtbot.waitUntil(wizard.files_page.isComplete)
    assert "Demand" in wizard.files_page.paths["zones"].text()
    assert "absent.csv" in wizard.files_page.message.text()


def test_a_call_list_whose_dates_have_two_readings(qtbot, opened, tmp_path):
    files = written(tmp_path, export="received,zone\n03/04/2025 10:00,Z1\n03/04/2025 11:00,Z2\n")
    wizard = opened(files=files, base=small_region())
    for _ in range(3):
        go_on(qtbot, wizard)
    details = wizard.review_page.details
    qtbot.waitUntil(lambda: "3 April 2025 or 4 March 2025" in details.toPlainText())
    assert "[reading" not in details.toPlainText()
    wizard.back()
    wizard.back()
    pick(qtbot, wizard.columns_page.views["calls"].options["date_order"], "Day first: 31/12/25")
    go_on(qtbot, wizard)
    go_on(qtbot, wizard)
    assert str(finish(qtbot, wizard).recorded.monday) == "2025-03-31"


def test_roads_are_among_the_files_on_offer(qtbot, monkeypatch, opened):
    offered = []
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *a: (offered.extend(a) or [], ""))
    click(qtbot, opened().files_page.add_button)
    assert all(ending in offered[-1].split(";;")[0] for ending in ("*.csv", "*.gz", "*.pbf"))
