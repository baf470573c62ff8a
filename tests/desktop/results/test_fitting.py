"""Words are never cut, and wide tables stay readable in a narrow panel."""

from PySide6.QtGui import QFont, QFontMetricsF
from PySide6.QtWidgets import QWidget

from ems_core.results.parts import Chart, Column, Series, Table
from ems_desktop.map.legend import lines_of
from ems_desktop.reports.chart import Box, Label, draw
from ems_desktop.results.tables import TableView
from ems_desktop.results.view import LazyTabs


def shown(qtbot, columns, cell, letters):
    columns = (Column(label="Station"), *columns)
    rows = [(name, *[cell] * (len(columns) - 1)) for name in ("Mill", "Dock")]
    view = TableView(Table(title="", columns=columns, rows=rows))
    qtbot.addWidget(view)
    view.resize(view.fontMetrics().horizontalAdvance("0") * letters, 300)
    view.show()
    return view


def test_units_move_to_the_headings_only_to_make_room(qtbot):
    columns = [Column(label="Gain", format="points")] * 6
    roomy, narrow = (shown(qtbot, columns, 0.125, letters) for letters in (120, 75))
    assert (roomy.rows.headings[1], roomy.rows.index(0, 1).data()) == ("Gain", "+12.50 points")
    assert narrow.rows.headings[1].split() == ["Gain", "(points)"]
    assert narrow.rows.index(0, 1).data() == "+12.50"
    assert narrow.horizontalHeader().length() <= narrow.viewport().width()


def test_names_stay_in_sight_and_hide_no_chosen_cell(qtbot):
    view = shown(qtbot, [Column(label="Calls", format="count")] * 20, 1000, 50)
    assert not view.pinned.isVisible()
    view.setCurrentIndex(view.rows.index(0, 20))
    assert view.pinned.isVisible()
    for column in range(19, 0, -1):
        view.setCurrentIndex(view.rows.index(0, column))
        assert view.columnViewportPosition(column) >= view.pinned.width()


def test_tabs_out_of_sight_are_in_a_menu(qtbot):
    qtbot.addWidget(tabs := LazyTabs())
    for number in range(8):
        tabs.add(f"A long title {number}", QWidget)
    tabs.resize(300, 200)
    tabs.show()
    assert tabs.more.isVisible()
    tabs.more.menu().actions()[-1].trigger()
    assert tabs.currentIndex() == 7
    tabs.resize(3000, 200)
    assert not tabs.more.isVisible()


def test_a_long_map_title_is_broken_into_lines(qapp):
    title, metrics = "Live coverage with limits (RP5, DP3)", QFontMetricsF(QFont())
    width = 0.6 * metrics.horizontalAdvance(title)
    lines = lines_of(title, QFont(), width)
    assert " ".join(lines) == title and max(map(metrics.horizontalAdvance, lines)) <= width


def test_a_printed_chart_keeps_its_whole_axis_title():
    title = "Calls, from the fastest zones to the slowest ones"
    series = [Series(label="A", x=[0, 1], y=[0, 1])]
    shapes, height = draw(
        Chart(title="", kind="line", x_label=title, y_label="", series=series), 230
    )
    labels = [shape for shape in shapes if isinstance(shape, Label)]
    assert title in " ".join(label.text for label in labels)
    assert max(label.y for label in labels) < height


def test_a_lone_printed_bar_faces_its_name():
    series = [Series(label=str(n), x=[n], y=[1]) for n in range(2)]
    chart = Chart(
        title="", kind="bar", x_label="", y_label="", series=series, categories=["A", "B"]
    )
    shapes, _ = draw(chart, 400)
    names = [s.y for s in shapes if isinstance(s, Label) and s.text in ("A", "B")]
    assert [s.y + s.height / 2 for s in shapes if isinstance(s, Box)][:2] == names
