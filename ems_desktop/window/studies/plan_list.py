"""The plans of a comparison: a list, and under it the form of the one that is selected."""

from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMenu, QPushButton, QSizePolicy, QVBoxLayout

from ems_core.base.errors import InputError
from ems_core.base.fields import Description, describe
from ems_core.results.contents import holds_policy
from ems_core.results.project import KeptResult
from ems_core.scenario import Scenario
from ems_core.studies.compare.parameters import MOST_PLANS, usual_plans
from ems_core.studies.shared.comparison.plans import ComparedPlan, Variant
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.plain import Combo
from ems_desktop.forms import FieldEditor, ModelForm
from ems_desktop.forms.nested import ShownInside
from ems_desktop.forms.widgets import small_button
from ems_desktop.results.names import result_name
from ems_desktop.window.studies.policy_choice import PolicyChoice
from ems_desktop.window.studies.table_choice import TableChoice, Tables, bring_rules, load_table

_FIRST = ("name", "relocation", "table", "policy", "compliance", "scenario", "units")
_MOST_ROWS = 6


class ScenarioChoice(FieldEditor):
    """Holds on to a scenario of the project through edits and renaming."""

    def __init__(self, context: Context, item: Description) -> None:
        super().__init__(item)
        self._document, self._key = context.document, ""
        self.combo = Combo()
        self.combo.activated.connect(self._choose)
        self._in_a_row(self.combo)

    def value(self) -> Scenario | None:
        scenarios = self._document.project.scenarios
        if self._key and self._key not in scenarios:
            raise InputError("That scenario has been removed. Choose another.")
        return scenarios.get(self._key)

    def set_value(self, value: Variant | None) -> None:
        scenarios = self._document.project.scenarios.items()
        self._key = next((key for key, one in scenarios if value and one is value.scenario), "")
        self.set_scenario(None)

    def set_scenario(self, scenario: Scenario | None) -> None:
        self.combo.clear()
        self.combo.addItem(self.item.blank.capitalize(), "")
        for key, one in self._document.project.scenarios.items():
            self.combo.addItem(one.name, key)
        self.combo.setCurrentIndex(self.combo.findData(self._key))

    def _choose(self) -> None:
        self._key = self.combo.currentData()
        self.changed.emit()


class PlanList(FieldEditor):
    def __init__(self, context: Context, item: Description) -> None:
        super().__init__(item)
        self._context = context
        self.forms: list[ModelForm[ComparedPlan]] = []
        self.list = QListWidget()
        self.list.setAccessibleName(item.label)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.list.currentRowChanged.connect(self._show_form)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.add = QPushButton("Add a plan")
        self.add.setMenu(self.menu)
        self.up = small_button("↑", "Move up")
        self.up.clicked.connect(self._move_up)
        self.remove = small_button("Remove", "Remove the selected plan")
        self.remove.clicked.connect(self._remove)
        usual = "; ".join(
            self._label(plan).lower() for plan in usual_plans(context.document.scenario)
        )
        self._empty = plain.label(f"With none added, these are compared: {usual}.", muted=True)
        self._lay_out()
        self._show_list(0)

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self.add)
        buttons.addStretch()
        buttons.addWidget(self.up)
        buttons.addWidget(self.remove)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 8)
        self._layout.addLayout(buttons)
        self._layout.addWidget(self._empty)
        self._layout.addWidget(self.list)
        self.setFocusProxy(self.add)

    def value(self) -> tuple[ComparedPlan, ...]:
        plans = []
        for row, form in enumerate(self.forms):
            try:
                plans.append(form.value())
            except InputError as error:
                self.list.setCurrentRow(row)
                raise ShownInside(f"{self.list.item(row).text()}: {error}") from None
        return tuple(plans)

    def set_value(self, value: Any) -> None:
        while self.forms:
            self._drop(0)
        for plan in value or ():
            self._append(plan)
        self._show_list(0)

    def set_scenario(self, scenario: Scenario | None) -> None:
        for form in self.forms:
            form.set_scenario(scenario)
        self._show_list(self.list.currentRow())

    def offer(self, *plans: ComparedPlan) -> None:
        for plan in plans[: MOST_PLANS - len(self.forms)]:
            self._append(plan)
        self._show_list(len(self.forms) - 1)
        self.changed.emit()

    def _fill_menu(self) -> None:
        project = self._context.document.project
        words = project.scenario.words
        self.menu.clear()

        def entry(text: str, *plans: ComparedPlan) -> None:
            self.menu.addAction(plain.menu_text(text), lambda: self.offer(*plans))

        for kept in project.results:
            if kept.result.sheets:
                entry(result_name(project, kept), self._of_result(kept))
            elif holds_policy(kept.result):
                learned = {"relocation": "learned", "policy": kept.result.data["policy"]}
                entry(result_name(project, kept), ComparedPlan.parse(learned))
        self.menu.addAction(
            "A table from a file…", lambda: load_table(self._context, self._offer_table)
        )
        self.menu.addSeparator()
        for key, scenario in project.scenarios.items():
            if key != project.current:
                entry(f"Scenario: {scenario.name}", ComparedPlan.parse({"scenario": scenario}))
        with suppress(InputError):  # the fleet may be at the limit
            entry(
                words("One more {unit}"),
                ComparedPlan().changed(units=len(project.scenario.fleet) + 1),
            )
        self.menu.addSeparator()
        for plan in (*usual_plans(project.scenario), ComparedPlan(relocation="dmexclp-tuned")):
            entry(self._label(plan), plan)
        entry("All the usual policies", *usual_plans(project.scenario))
        entry("Something else", ComparedPlan())

    def _label(self, plan: ComparedPlan) -> str:
        with self._context.document.scenario.words.speaking():
            return plan.label

    def _of_result(self, kept: KeptResult) -> ComparedPlan:
        project = self._context.document.project
        elsewhere = kept.scenario_key != project.current
        scenario = project.scenarios.get(kept.scenario_key) if elsewhere else None
        number = [other is kept for other in project.results].index(True) + 1
        plan = ComparedPlan.of_result(kept.result)
        return plan.changed(name=f"Table of result {number}", scenario=scenario)

    def _offer_table(self, name: str, tables: Tables) -> None:
        self.offer(ComparedPlan(name=name, table=tables))

    def _append(self, plan: ComparedPlan) -> None:
        form = ModelForm(
            plan,
            scenario=self._context.document.scenario,
            only=[*_FIRST, *(item.name for item in describe(ComparedPlan))],
            editors={
                "table": partial(TableChoice, self._context),
                "policy": partial(PolicyChoice, self._context),
                "scenario": partial(ScenarioChoice, self._context),
            },
        )
        bring_rules(form)
        form.setContentsMargins(12, 0, 0, 0)
        form.advanced.setText("More about this plan")
        form.changed.connect(self._edited)
        self.forms.append(form)
        self._layout.addWidget(form)
        self.list.addItem(self._label(plan))

    def _drop(self, row: int) -> None:
        form = self.forms.pop(row)
        with QSignalBlocker(form):  # losing the focus would finish an edit
            form.hide()
        form.deleteLater()
        self.list.takeItem(row)

    def _edited(self) -> None:
        self._show_list(self.list.currentRow())
        self.changed.emit()

    def _remove(self) -> None:
        self._drop(self.list.currentRow())
        self._edited()

    def _move_up(self) -> None:
        row = self.list.currentRow()
        self.forms.insert(row - 1, self.forms.pop(row))
        self.list.insertItem(row - 1, self.list.takeItem(row))
        self._show_list(row - 1)
        self.changed.emit()

    def _show_list(self, current: int) -> None:
        for row, form in enumerate(self.forms):
            with suppress(InputError):  # the form shows the problem
                self.list.item(row).setText(self._label(form.value()))
        count = len(self.forms)
        self.list.setFixedHeight(min(count, _MOST_ROWS) * max(self.list.sizeHintForRow(0), 0) + 6)
        self.list.setCurrentRow(min(max(current, 0), count - 1))
        for widget in (self.list, self.up, self.remove):
            widget.setVisible(count > 0)
        self._empty.setVisible(count == 0)
        self.add.setEnabled(count < MOST_PLANS)
        self._show_form()

    def _show_form(self) -> None:
        for row, form in enumerate(self.forms):
            form.setVisible(row == self.list.currentRow())
        self.up.setEnabled(self.list.currentRow() > 0)
