from typing import Literal

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from ems_core.base.errors import InputError
from ems_core.base.fields import Model, field
from ems_core.scenario import ComplianceTable, Duration, Settings, Station, Unit
from ems_core.scenario.settings import Demand, Spread
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.simulate.parameters import SimulateParameters
from ems_core.studies.table.parameters import TableParameters
from ems_desktop.forms import FieldEditor, ModelForm
from tests.regions import small_region


class Sample(Model):
    days: tuple[Literal["mon", "tue", "wed"], ...] = field(("wed", "mon"), "Days")
    words: tuple[str, ...] = field(("a; b", "c"), "Words")
    factors: tuple[float, ...] = field((1 / 3, 2.0), "Factors")
    units: tuple[Unit, ...] = field((), "Units")
    share: float = field(1 / 3, "Share", unit="share", ge=0, lt=1)


@pytest.fixture
def show(qtbot):
    def made(value, **options):
        form = ModelForm(value, scenario=small_region(), **options)
        qtbot.addWidget(form)
        form.show()
        return form

    return made


def enter(form, key, text):
    form.editor(key).line.setText(text)
    form.editor(key).line.editingFinished.emit()


@pytest.mark.parametrize(
    "value",
    [
        Sample(),
        Settings.parse({"demand": {"call_types": [{"on_scene": {"mean": 1 / 7}}, {}]}}),
        Station(id=" 007", x=5.123456789012345, zone="Z3"),
        *(study.parameters() for study in STUDIES.values()),
    ],
    ids=lambda value: type(value).__name__,
)
def test_an_untouched_form_is_narrow_and_returns_its_value(show, qtbot, value):
    form = show(value)
    with qtbot.assertNotEmitted(form.changed):
        form.set_value(value)
        for inner in (form, *form.findChildren(ModelForm)):
            inner.advanced.setChecked(True)
    assert form.value() == value
    QApplication.processEvents()
    assert form.minimumSizeHint().width() <= 310


def test_a_problem_is_shown_beside_its_field_in_the_units_of_the_form(show, qtbot):
    form = show(TableParameters())
    assert not form.editor("busy_fraction").isVisible()
    with qtbot.waitSignal(form.changed):
        enter(form, "busy_fraction", "100")
    with pytest.raises(InputError, match="Assumed busy fraction: It must be less than 100 %"):
        form.value()
    assert form.rows["busy_fraction"].problem.isVisible()
    enter(form, "busy_fraction", "45,5")
    assert form.value().busy_fraction == 0.455
    assert not form.rows["busy_fraction"].problem.isVisible()
    enter(form, "busy_fraction", "")
    assert form.value().busy_fraction is None


def test_the_wheel_changes_nothing(show):
    form = show(TableParameters())
    none, spot = Qt.KeyboardModifier.NoModifier, QPointF(5, 5)
    rest = (Qt.MouseButton.NoButton, none, Qt.ScrollPhase.NoScrollPhase, False)
    for widget in (form.editor("method").combo, form.editor("pinned").combo):
        QApplication.sendEvent(widget, QWheelEvent(spot, spot, QPoint(), QPoint(0, -120), *rest))
    assert form.value() == TableParameters()


@pytest.mark.parametrize("name", ["lognormal", "weibull", "gamma", "fixed", "empirical"])
def test_another_distribution_keeps_the_mean_and_shows_only_its_own_fields(show, name):
    form = show(Duration(mean=30))
    enter(form, "mean", "45")
    form.editor("distribution").combo.setCurrentText(name)
    value = form.value()
    assert (value.distribution, value.mean_minutes) == (name, pytest.approx(45, rel=1e-3))
    shown = {key for key, row in form.rows.items() if row.isVisible()}
    assert shown == set(value.model_dump(exclude_defaults=True))


def test_an_optional_duration_asks_for_its_mean(show):
    form = show(Settings(), only=["response.delay"])
    assert list(form.editor("response").form.rows) == ["delay"]
    form.editor("response.delay").box.click()
    with pytest.raises(InputError, match="Mean: Give a number"):
        form.value()
    enter(form, "response.delay.mean", "2")
    assert form.value() == Settings.parse({"response": {"delay": {"mean": 2}}})


@pytest.mark.parametrize(
    "text", ["1,5\t2\t3\n", "1,5\r\n2\r\n3", "1.5, 2, 3", "1.5,2,3", "1,5 2 3"]
)
def test_numbers_can_be_pasted(show, text):
    form = show(Sample())
    form.editor("factors").text.setPlainText(text)
    assert form.value().factors == (1.5, 2, 3)


def test_editing_one_number_of_a_list_keeps_the_others_exact(show):
    form = show(Sample())
    form.editor("factors").text.appendPlainText("5")
    form.editor("days").boxes["tue"].click()
    assert form.value() == Sample(factors=(1 / 3, 2, 5), days=("mon", "tue", "wed"))


def test_stations_are_picked_in_order_and_checked_against_the_scenario(show):
    form = show(TableParameters())
    picker = form.editor("pinned")
    for position in (1, 3, 0):
        picker.combo.activated.emit(position)
    picker.up.click()
    assert form.value().pinned == ("S1", "S0", "S3")
    picker.remove.click()
    assert form.value().pinned == ("S1", "S3")
    form.set_scenario(small_region(stations=2))
    with pytest.raises(InputError, match='no station "S3"'):
        form.value()


def test_entries_are_added_and_removed(show):
    form = show(Sample(units=(Unit(id="1", station="S0"),)))
    units = form.editor("units")
    units.add.click()
    with pytest.raises(InputError, match="entry 2: Unit: It cannot be empty"):
        form.value()
    enter(units.entries[1].form, "id", "2")
    units.entries[1].form.editor("station").combo.setEditText("Station 2")
    units.entries[0].remove.click()
    assert form.value().units == (Unit(id="2", station="S2"),)


def test_a_custom_editor_takes_its_kind_and_without_one_the_value_is_kept(show):
    table = ComplianceTable.from_levels([{"S0": 1}])

    class Fixed(FieldEditor):
        def value(self):
            return table

        def set_value(self, value):
            self.given = value

    assert show(SimulateParameters(), editors={"table": Fixed}).value().table == (table,)
    assert show(SimulateParameters(table=table)).value().table == (table,)


def test_fields_that_a_choice_leaves_unused_are_hidden_and_harmless(show):
    form = show(Spread(distribution="erlang"))

    def visible():
        return {name for name, row in form.rows.items() if not row.isHidden()} - {"distribution"}

    assert visible() == {"phases"} and form.advanced.isHidden()
    form.editor("phases").line.setText("nonsense")
    form.editor("distribution").combo.setCurrentText("Log-t (Appelman)")
    assert visible() == {"b0", "b1", "b2", "degrees_of_freedom"} and not form.advanced.isHidden()
    assert form.value() == Spread(distribution="log-t")
    form = show(SimulateParameters(relocation="rp4"))
    assert "least_gain" in visible() and "threshold" not in visible()


@pytest.mark.parametrize("hours_down", [True, False])
def test_a_week_of_factors_is_pasted_either_way_round_and_edited_by_cell(show, hours_down):
    form = show(Demand())
    hours = form.editor("by_hour")
    rows = [[str(24 * day + hour) for hour in range(24)] for day in range(7)]
    rows = zip(*rows, strict=True) if hours_down else rows
    hours.text.setPlainText("\n".join("\t".join(row) for row in rows) + "\n")
    assert form.value().by_hour == tuple(range(168))
    hours.grid.item(3, 1).setText("0,5")
    assert form.value().by_hour[26:29] == (26, 0.5, 28)
    hours.text.clear()
    hours.daily.click()
    hours.grid.item(23, 0).setText("2")
    hours.weekly.click()
    assert form.value().by_hour == ((1,) * 23 + (2,)) * 7
