"""One thing has one name and one look, in every study."""

from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ems_core import run_study
from ems_core.base.fields import describe
from ems_core.results.parts import Card, CardColumn, CardRow, CardSet, Chart, Column, Series, Table
from ems_core.results.project import Project
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.dispatch.zone_ranges import lists_zone, zone_ranges
from ems_desktop.common.document import Document
from ems_desktop.forms import ModelForm
from ems_desktop.reports.content import axis_titles, series_styles, settings_of
from ems_desktop.results.about import About
from ems_desktop.results.cards import Cards
from ems_desktop.results.tables import TableView
from tests.regions import small_region

REGION = small_region(1, stations=4, zones=12, units=5)
EMERGENCY = {name: study for name, study in STUDIES.items() if study.fits(REGION)}
# These flags are spelt alike, but ask for different things.
UNLIKE = {"candidates", "clock_start", "file", "fixed", "max_changes", "method", "model", "order"}
UNLIKE |= {"penalty", "policy", "sites", "unit_type", "zone"}


def test_a_flag_has_one_label_and_unit():
    found = defaultdict(set)
    for study in EMERGENCY.values():
        for item in describe(study.parameters):
            found[item.name].add((item.label, item.unit))
    assert {name for name, ways in found.items() if len(ways) > 1} == UNLIKE


@pytest.mark.parametrize("name", EMERGENCY)
def test_a_form_opens_on_at_most_six_settings(qtbot, name):
    form = ModelForm(STUDIES[name].parameters(), scenario=REGION)
    qtbot.addWidget(form)
    assert sum(row.isVisibleTo(form) for row in form.rows.values()) <= 6


def test_unit_types_are_picked_from_the_fleet(qtbot):
    fleet = [u.changed(type="ladder" if n else "engine") for n, u in enumerate(REGION.fleet)]
    form = ModelForm(STUDIES["queue"].parameters(), scenario=REGION.changed(fleet=fleet))
    qtbot.addWidget(form)
    combo = form.editor("unit_type").combo
    assert [combo.itemText(at) for at in range(3)] == ["All units as one", "engine", "ladder"]
    assert form.value().unit_type == ""
    combo.setCurrentIndex(2)
    form.set_scenario(REGION)
    assert form.value().unit_type == "ladder"


def chart(*keys, **more):
    series = [Series(key=key, label="", x=[0], y=[0]) for key in keys]
    return Chart(title="", kind="line", series=series, **{"x_label": "", "y_label": ""} | more)


def test_the_two_plans_keep_their_styles():
    assert series_styles(chart("today")) == [1]
    assert series_styles(chart("today", "", "")) == [1, 0, 2]
    assert series_styles(chart("", "plan", "today")) == [2, 0, 1]


def test_an_axis_of_time_names_its_unit_once():
    times = {"x_format": "minutes", "y_format": "minutes"}
    titles = axis_titles(chart(x_label="Target (min)", y_label="Mean response", **times))
    assert titles == ("Target (min)", "Mean response (min)")


def test_a_wide_table_fits_its_panel_with_whole_headings(qtbot):
    columns = [Column(label=f"Calls reached late in plan {n}", format="share") for n in range(6)]
    rows = [("A station with a long name", *[0.125] * 6)]
    view = TableView(Table(title="", columns=(Column(label="Station"), *columns), rows=rows))
    qtbot.addWidget(view)
    metrics = view.fontMetrics()
    view.resize(metrics.horizontalAdvance("reached") * 10, 300)
    view.show()
    assert view.horizontalHeader().length() <= view.viewport().width()
    for at, heading in enumerate(view.rows.headings):
        assert heading.split() == view.rows.table.columns[at].label.split()
        assert max(map(metrics.horizontalAdvance, heading.split("\n"))) < view.columnWidth(at)


def test_notes_put_warnings_first_and_leave_out_idle_settings(qtbot):
    result = run_study("queue", REGION).changed(notes=["By the way.", "Warning: few calls."])
    about = About(result)
    qtbot.addWidget(about)
    assert about.toPlainText().startswith("Warnings\nFew calls.\nNotes\nBy the way.")
    assert "Units that a zone calls on" not in settings_of(result)
    assert "Units that a zone calls on" in settings_of(
        run_study("queue", REGION, method="closed-form")
    )


_IDS = st.integers(95, 110).map(str) | st.sampled_from(["099", "A", "A1", "1", "10"])


@settings(derandomize=True, deadline=None)
@given(st.sets(_IDS), _IDS)
def test_a_zone_is_found_in_its_ranges(ids, zone):
    assert lists_zone(zone_ranges(sorted(ids)), zone) == (zone in ids)


def test_finding_a_zone_on_a_run_card_marks_its_row(qtbot):
    groups = (["1", "7"], ["10", "11", "12"])
    rows = [CardRow(case="1", cells=[[zone_ranges(ids)], ["Mill"]]) for ids in groups]
    card = Card(title="Mill", rows=rows, zones={"1": "", "7": "Dock", "10": "", "11": "", "12": ""})
    columns = [CardColumn(key="zones", label="Where"), CardColumn(key="send", label="Send")]
    cards = CardSet(title="", card_label="Area", case_label="Row", columns=columns, cards=[card])
    page = Cards(Document(Project.of(REGION)), cards)
    qtbot.addWidget(page)
    for text, row in (("11", 1), ("1", 0), ("12", 1), ("doc", 0)):
        page.search.setText(text)
        assert [index.row() for index in page.table.selectionModel().selectedRows()] == [row]
