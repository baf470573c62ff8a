"""Frozen models whose fields carry a label, a unit and help.

Forms, table columns, flags and error messages are all derived from these descriptions. Their
labels, help, units, choices and blanks are templates: see `vocabulary`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.vocabulary import EMERGENCY_WORDS, Audience, Vocabulary


class Model(BaseModel):
    """Immutable and strict: unknown keys, NaN and infinity are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Validate `values`, raising `InputError` with a message for the planner."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(" ".join(_explain(cls, e) for e in error.errors()[:3])) from None

    def changed(self, **values: Any) -> Self:
        """A validated copy with some fields replaced."""
        return self.parse({**dict(self), **values})


def field(
    default: Any,
    label: str,
    help: str = "",
    *,
    unit: str = "",
    advanced: bool = False,
    kind: str = "",
    choices: Mapping[str, str] | None = None,
    blank: str = "",
    when: Mapping[str, Sequence[str | None]] | None = None,
    only_for: Audience | None = None,
    choices_only_for: Mapping[str, Audience] | None = None,
    **bounds: Any,
) -> Any:
    """Declare a field. See `Description` for the arguments; `bounds` go to pydantic.

    The field, or some of its choices, may be offered `only_for` one kind of service.
    """
    extra: dict[str, Any] = {
        "unit": unit,
        "advanced": advanced,
        "kind": kind,
        "choices": dict(choices or {}),
        "blank": blank,
        "only_for": only_for,
        "choices_only_for": dict(choices_only_for or {}),
        "when": {name: list(values) for name, values in when.items()} if when else None,
    }
    return Field(default, title=label, description=help, json_schema_extra=extra, **bounds)


@dataclass(frozen=True)
class Description:
    """All that a form or a flag needs to know of one field."""

    name: str
    label: str
    help: str
    type: Any  # the annotation without `| None`
    optional: bool
    default: Any
    low: float | None
    high: float | None
    unit: str = ""  # "share" is a fraction of 1, shown in the window as a percentage
    advanced: bool = False
    kind: str = ""  # what it refers to, such as "station", "zone", "table", "hours" or "plans"
    choices: Mapping[str, str] | None = None  # stored value -> the planner's words
    blank: str = ""  # what None means, such as "no limit"
    when: Mapping[str, Sequence[str | None]] | None = None  # used only with these choices
    offered: bool = True  # to this service. If not, a form shows it only while it holds a value.

    def is_used(self, values: Mapping[str, Any]) -> bool:
        """Whether it matters, given the other fields. A choice that they lack is no condition."""
        return all(values[k] in among for k, among in (self.when or {}).items() if k in values)


def describe(model: type[BaseModel], words: Vocabulary = EMERGENCY_WORDS) -> list[Description]:
    """The fields of `model`, in the order they are declared, and in a service's `words`."""
    return [_describe(name, info, words) for name, info in model.model_fields.items()]


def _describe(name: str, info: Any, words: Vocabulary) -> Description:
    annotation, optional = info.annotation, False
    if get_origin(annotation) in (Union, UnionType) and NoneType in get_args(annotation):
        annotation, optional = next(a for a in get_args(annotation) if a is not NoneType), True
    extra = info.json_schema_extra or {}
    return Description(
        name=name,
        label=words(info.title or name.replace("_", " ").capitalize()),
        help=words(info.description or ""),
        type=annotation,
        optional=optional,
        default=None if info.is_required() else info.get_default(call_default_factory=True),
        low=_bound(info, "ge", "gt"),
        high=_bound(info, "le", "lt"),
        unit=words(extra.get("unit", "")),
        advanced=extra.get("advanced", False),
        kind=extra.get("kind", ""),
        choices=_choices(annotation, extra, words) if get_origin(annotation) is Literal else None,
        blank=words(extra.get("blank", "")),
        when=extra.get("when"),
        offered=extra.get("only_for") in (None, words.audience),
    )


def _choices(literal: Any, extra: Mapping[str, Any], words: Vocabulary) -> dict[str, str]:
    labels, only_for = extra.get("choices", {}), extra.get("choices_only_for", {})
    offered = [v for v in get_args(literal) if only_for.get(v) in (None, words.audience)]
    return {value: words(labels[value]) if value in labels else value for value in offered}


def _bound(info: Any, *names: str) -> float | None:
    found = (getattr(rule, name) for rule in info.metadata for name in names if hasattr(rule, name))
    return next(found, None)


def known_keys(model: type[BaseModel], prefix: str = "") -> list[str]:
    """Every dotted key of `model` and the models inside it."""
    keys = []
    for item in describe(model):
        keys.append(prefix + item.name)
        inner = next((t for t in (item.type, *get_args(item.type)) if _is_model(t)), None)
        if inner is not None:
            keys += known_keys(inner, f"{prefix}{item.name}.")
    return keys


def _is_model(annotation: Any) -> bool:
    return get_origin(annotation) is None and BaseModel in getattr(annotation, "__mro__", ())


def _explain(model: type[BaseModel], error: ErrorDetails) -> str:
    key = ".".join(part for part in error["loc"] if isinstance(part, str))
    if error["type"] == "extra_forbidden":
        keys = known_keys(model)
        misplaced = [k for k in keys if k.rpartition(".")[2] == key.rpartition(".")[2]]
        hint = f' Did you mean "{misplaced[0]}"?' if misplaced else did_you_mean(key, keys)
        return f'"{key}" is not a known setting.{hint}'
    if error["type"] == "missing":
        return f'"{key}" is required.'
    if error["type"] == "value_error":
        reason = error["msg"].removeprefix("Value error, ")
        return f"{key}: {reason}" if key else reason
    reason = error["msg"].replace("Input should", "it should", 1)
    return f'"{key}" is {error["input"]!r:.60}, but {reason[0].lower()}{reason[1:]}.'
