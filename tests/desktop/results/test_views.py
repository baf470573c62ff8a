import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel

from ems_core.results.parts import Figure, Series
from ems_core.studies.table.parameters import TableParameters
from ems_desktop.common.colours import series_colour
from ems_desktop.reports.content import figure_tables, settings_of
from ems_desktop.results.about import About
from ems_desktop.results.charts import ChartView
from ems_desktop.results.compare import Comparison, differences
from ems_desktop.results.figures import Figures, verdict
from ems_desktop.results.tables import TableView
from tests.desktop.results import made


@pytest.mark.parametrize(
    ("interval", "lower_is_better", "word"),
    [((1, 2), True, "better"), ((1, 2), False, "worse"), ((1, 3.5), True, ""), ((1, 2), None, "")],
)
def test_a_figure_is_better_only_beyond_the_noise(interval, lower_is_better, word):
    today = {"today": 3.5, "today_interval": (3, 4), "lower_is_better": lower_is_better}
    assert verdict(Figure(label="", value=1.5, interval=interval, **today)) == word


def test_a_report_says_who_moves_as_the_form_and_the_command_start_differently(panel):
    for who in ("best", "full"):
        origin = panel.kept.result.provenance.changed(parameters={"compliance": who})
        result = panel.kept.result.changed(study="table", provenance=origin)
        assert list(settings_of(result, brief=True)) == ["Who moves"]


def test_the_risk_map_does_not_call_no_move_ups_today(panel):
    (figures,) = figure_tables(panel.kept.result.changed(baseline="No move-ups"))
    assert figures.columns[-1].label == "No move-ups"


def test_figures_that_look_the_same_get_no_verdict():
    figure = Figure(label="", value=10.401, today=10.402, format="minutes", lower_is_better=True)
    assert (verdict(figure), verdict(figure.changed(today=10.41))) == ("", "better")


def test_long_intervals_leave_room_for_the_labels(qtbot):
    span = (20_364_685, 20_396_197)
    numbers = {"value": 2e7, "interval": span, "today": 3e7, "today_interval": span}
    qtbot.addWidget(view := Figures([Figure(label="Cost a year", format="count", **numbers)]))
    view.show()
    cells = view.findChildren(QLabel)
    label = next(cell for cell in cells if cell.text() == "Cost a year")
    below = [cell.y() > label.geometry().bottom() for cell in cells if "(" in cell.text()]
    assert below == [True, True]


def test_figures_stand_beside_todays_with_their_intervals(panel):
    texts = {label.text() for label in panel.findChildren(QLabel)}
    assert {"5.0%", "(4.0% to 6.0%)", "10.0%", "(9.0% to 11.0%)", "better"} <= texts


def test_names_stay_text_on_every_tab(panel):
    for number in range(panel.view.tabs.count()):
        panel.view.tabs.setCurrentIndex(number)
    labels = [label for label in panel.findChildren(QLabel) if made.MARKUP in label.text()]
    assert labels
    assert all(label.textFormat() == Qt.PlainText for label in labels)
    assert made.MARKUP in panel.findChild(About).toPlainText()
    assert made.MARKUP in panel.findChild(ChartView).plot.getAxis("bottom").label.toPlainText()
    tip = panel.view.tabs.pages[0].model.headerData(2, Qt.Horizontal, Qt.ToolTipRole)
    assert QTextDocumentFragment.fromHtml(tip).toPlainText() == made.MARKUP


def test_tables_sort_by_value_and_copy_safely(qtbot, document):
    view = TableView(document.project.results[0].result.tables[0])
    qtbot.addWidget(view)

    def names():
        return [view.rows.index(row, 0).data() for row in range(3)]

    assert names() == ["Station 10", "=1+1", "Station 2"]
    view.sortByColumn(0, Qt.AscendingOrder)
    assert names() == ["=1+1", "Station 2", "Station 10"]
    view.sortByColumn(1, Qt.DescendingOrder)
    assert names() == ["Station 2", "Station 10", "=1+1"]
    qtbot.keyClick(view, Qt.Key_C, Qt.ControlModifier)
    copied = QApplication.clipboard().text().replace(",", ".")
    assert copied == "Station\tMean\nStation 2\t11\nStation 10\t2.5\n=1+1\t\n"
    assert "@'>=1+1<" in QApplication.clipboard().mimeData().html()  # marked as text


@pytest.mark.parametrize("kind", ["line", "bar", "points"])
@pytest.mark.parametrize("categories", [(), ("a", "b", "c"), tuple("abcdefgh")])
def test_every_kind_of_chart_draws_its_series(qtbot, kind, categories):
    view = ChartView(made.chart(kind, categories=categories, x_mark=1))
    qtbot.addWidget(view)
    view.resize(400, 300)
    view.show()
    QApplication.processEvents()
    image = view.plot.grab().toImage()
    seen = {image.pixel(x, y) for x in range(image.width()) for y in range(image.height())}
    assert series_colour(1).rgb() in seen


@pytest.mark.parametrize("kind", ["line", "bar", "points"])
@pytest.mark.parametrize("series", [(), (Series(label="", x=(), y=()),)])
def test_an_empty_chart_draws(qtbot, kind, series):
    view = ChartView(made.chart(kind, series=series))
    qtbot.addWidget(view)
    assert not view.grab().isNull()


def test_a_bare_result_shows_only_its_notes(document, panel):
    nothing = dict.fromkeys(["figures", "sheets", "tables", "charts", "notes"], ())
    document.add_result("1", made.result(document.scenario, **nothing))
    assert panel.view.tabs.count() == 1
    assert "Random seed" in panel.view.findChild(About).toPlainText()


def test_a_result_is_out_of_date_while_its_scenario_differs(document, panel):
    document.edit(document.scenario.changed(fleet=document.scenario.fleet[:2]), "Remove a unit")
    assert panel.notice.isVisible()
    assert "out of date" in panel.choice.currentText()
    document.undo_stack.undo()
    assert not panel.notice.isVisible()


def test_removing_a_result_can_be_undone_without_losing_a_later_one(qtbot, document, panel):
    first = panel.kept
    qtbot.mouseClick(panel.remove, Qt.LeftButton)
    assert panel.kept is None
    assert not panel.export.isEnabled()
    document.add_result("1", made.result(document.scenario))
    document.undo_stack.undo()
    assert len(document.project.results) == 2
    assert panel.kept is first is document.project.results[0]


def test_two_results_are_set_side_by_side(document, panel):
    other = made.result(document.scenario, TableParameters(busy_fraction=0.45))
    document.add_result("1", other)
    panel.compare.menu().actions()[0].trigger()
    left, right = (view.kept.result for view in panel.findChild(Comparison).views)
    assert left is other
    assert differences(left, right) == ["Assumed busy fraction: 45% / from the scenario"]
