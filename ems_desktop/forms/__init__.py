"""Forms made from a model's field descriptions.

`ModelForm(value, editors={"table": factory})` uses a custom widget for each field of that
`kind`. `factory(description)` gets the field's `Description` and returns a `QWidget` with:

- `value()`: the field's value, or raises `InputError` with a message to show beside it;
- `set_value(value)`: shows a value, without emitting `changed`;
- `changed`: a `Signal()` emitted when the user has finished an edit;
- optionally `set_scenario(scenario)`, called at the start and whenever the form gets another.

`FieldEditor` is a base class with all four. A field that nothing can edit is left out of the
form and keeps its value. One declared with `when={"choice": [...]}` shows only with those choices.
"""

from ems_desktop.forms.fields import FieldEditor
from ems_desktop.forms.form import ModelForm

__all__ = ["FieldEditor", "ModelForm"]
