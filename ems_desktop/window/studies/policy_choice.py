"""Choosing a learned policy, or a learning to carry on, from the project's kept results."""

from typing import Any

from ems_core.base.fields import Description, Model
from ems_core.results.contents import holds_policy
from ems_core.results.project import KeptResult
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.forms import FieldEditor
from ems_desktop.results.names import result_name


class PolicyChoice(FieldEditor):
    """The field's `kind` is the key in the result's data."""

    def __init__(self, context: Context, item: Description) -> None:
        super().__init__(item)
        self._document = context.document
        self._entries: list[Any] = []
        self.choice = plain.combo(item.label)
        self.choice.activated.connect(self.changed)
        self._in_a_row(self.choice)
        context.document.results_changed.connect(self._follow_results)
        self._list(None)

    def value(self) -> Any:
        chosen = self._entries[self.choice.currentIndex()]
        if chosen is None and self.item.kind == "policy":
            project, kept = self._document.project, self._learned()
            own = [one for one in kept if one.scenario_key == project.current]
            return (own or kept)[-1].result.data["policy"] if kept else None
        return chosen

    def set_value(self, value: Any) -> None:
        self._list(value.model_dump(mode="json") if isinstance(value, Model) else value)

    def _learned(self) -> list[KeptResult]:
        return [one for one in self._document.project.results if holds_policy(one.result)]

    def _follow_results(self) -> None:
        self._list(self._entries[self.choice.currentIndex()])

    def _list(self, chosen: Any) -> None:
        project, kept = self._document.project, self._learned()
        self._entries = [None, *(one.result.data[self.item.kind] for one in kept)]
        self.choice.clear()
        self.choice.addItems(
            [self.item.blank.capitalize(), *(result_name(project, k) for k in kept)]
        )
        self.choice.setCurrentIndex(self._entries.index(chosen) if chosen in self._entries else 0)
