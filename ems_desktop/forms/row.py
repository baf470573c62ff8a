"""One field of a form: its label, its editor and the problem with it."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, get_origin

from PySide6.QtWidgets import QGridLayout, QWidget

from ems_core.base.fields import Description, Model
from ems_desktop.common.plain import label, tooltip
from ems_desktop.forms.fields import (
    ChoiceEditor,
    FlagEditor,
    PlaceEditor,
    TextEditor,
    UnitTypeEditor,
)
from ems_desktop.forms.file import FileEditor
from ems_desktop.forms.hours import HoursEditor
from ems_desktop.forms.lists import ChecksEditor, StationsEditor, ValuesEditor, element_of
from ems_desktop.forms.nested import MakeForm, ModelsEditor, NestedEditor
from ems_desktop.forms.values import bare
from ems_desktop.forms.widgets import Message

Factories = Mapping[str, Callable[[Description], QWidget]]
_EDITOR_WIDTH = 150


def make_editor(item: Description, custom: Factories, make_form: MakeForm) -> QWidget | None:
    """The widget that edits `item`, if there is one."""
    kind = bare(item.type)
    if item.kind in custom:
        return custom[item.kind](item)
    if item.kind in ("table", "scenario", "policy", "tuning"):
        return None
    if item.kind == "file":
        return FileEditor(item)
    if get_origin(kind) is tuple:
        member = element_of(item).type
        if item.kind in ("stations", "zones", "hospitals"):
            return StationsEditor(item)
        if item.kind == "hours":
            return HoursEditor(item)
        if get_origin(member) is Literal:
            return ChecksEditor(item)
        if member in (int, float, str):
            return ValuesEditor(item)
        return ModelsEditor(item, make_form) if _is_model(member) else None
    if item.kind in ("station", "zone", "hospital"):
        return PlaceEditor(item)
    if item.kind == "unit type":
        return UnitTypeEditor(item)
    if item.choices or (kind is bool and item.optional):
        return ChoiceEditor(item)
    if kind is bool:
        return FlagEditor(item)
    if kind in (int, float, str):
        return TextEditor(item)
    return NestedEditor(item, make_form) if _is_model(kind) else None


def _is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, Model)


class Row(QWidget):
    def __init__(self, item: Description, editor: QWidget) -> None:
        super().__init__()
        self.item = item
        self.editor: Any = editor
        self.problem = Message()
        self.setToolTip(tooltip(item.help))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        grid.addWidget(self.problem, 2, 0, 1, 2)
        if isinstance(editor, FlagEditor):
            grid.addWidget(editor, 0, 0, 1, 2)
            return
        title = label(item.label, bold=isinstance(editor, NestedEditor | ModelsEditor))
        if getattr(editor, "wide", True):
            grid.addWidget(title, 0, 0, 1, 2)
            grid.addWidget(editor, 1, 0, 1, 2)
        else:
            editor.setFixedWidth(_EDITOR_WIDTH)
            grid.addWidget(title, 0, 0)
            grid.addWidget(editor, 0, 1)
