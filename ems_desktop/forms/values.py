"""Field values as the text a planner types, pastes and reads."""

import math
import re
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, get_args, get_origin

from pydantic_core import ErrorDetails

from ems_core.base.errors import InputError
from ems_core.base.fields import Description
from ems_core.files.tables.numbers import decimal_mark

UNSURE = "?"  # as a decimal mark: refuse 1.234 as well as 1,234
_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "waar", "wahr", "vrai"}
_NO = {"no", "n", "false", "0", "", "nee", "nein", "non", "onwaar", "falsch", "faux"}
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d)")
_BOUNDS = {"gt": "more than {}", "ge": "{} or more", "lt": "less than {}", "le": "{} or less"}


def bare(annotation: Any) -> Any:
    """A type without its `Annotated` constraints."""
    return get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation


def unit_of(item: Description) -> str:
    return "%" if item.unit == "share" else item.unit


def to_text(item: Description, value: Any, *, exact: bool = False) -> str:
    """`exact` text reads back as the very same number."""
    if value is None:
        return ""
    if item.choices:
        return str(item.choices.get(value, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return str(value)
    text = repr(value) if exact or isinstance(value, int) else f"{value:.10g}"
    if item.unit != "share" and "e" not in text:
        return text.removesuffix(".0")
    return f"{(Decimal(text) * (100 if item.unit == 'share' else 1)).normalize():f}"


def from_text(item: Description, text: str, mark: str = "") -> Any:
    """The value that `text` stands for. `mark` settles 1,234. Bounds are left to the model."""
    text, kind = text.strip(), bare(item.type)
    if not text and item.optional:
        return None
    if kind is str:
        return text
    if kind is bool:
        if text.casefold() not in _YES | _NO:
            raise InputError(f'"{text}" is neither yes nor no.')
        return text.casefold() in _YES
    if item.choices:
        for value, words in item.choices.items():
            if text.casefold() in (str(value).casefold(), str(words).casefold()):
                return value
        raise InputError(f'"{text}" is not one of {", ".join(map(str, item.choices.values()))}.')
    if not text:
        raise InputError("Give a number.")
    if item.unit == "min" and (clock := _CLOCK.fullmatch(text)):
        return 60 * int(clock[1] or 0) + int(clock[2]) + int(clock[3]) / 60
    number = _number(text.removesuffix(unit_of(item)), mark, whole=kind is int)
    if kind is not int:
        return float(number / 100 if item.unit == "share" else number)
    if number != number.to_integral_value():
        raise InputError(f'"{text}" is not a whole number.')
    return int(number)


def explain(item: Description, error: ErrorDetails) -> str:
    """What is wrong with one value, in the units the form shows."""
    context = error.get("ctx", {})
    for bound, words in _BOUNDS.items():
        if bound in context:
            limit = f"{to_text(item, context[bound])} {unit_of(item)}".strip()
            return f"It must be {words.format(limit)}."
    if error["type"] in ("missing", "string_too_short"):
        return "It cannot be empty."
    if error["type"] in ("too_short", "too_long"):
        side, key = ("least", "min_length") if "min_length" in context else ("most", "max_length")
        return f"Give at {side} {context[key]}; there are {context['actual_length']}."
    return reason(error)


def reason(error: ErrorDetails) -> str:
    text = error["msg"].removeprefix("Value error, ").replace("Input should", "It should", 1)
    return f"{text[:1].upper()}{text[1:].rstrip('.')}."


def _number(text: str, assumed: str, *, whole: bool) -> Decimal:
    refusal = InputError(f'"{text}" is not a number.')
    digits = re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))", "", text.strip()).replace("−", "-")
    mark = decimal_mark([digits]) or assumed
    doubtful = {"": "." if whole else ",", UNSURE: ".,"}.get(mark, "")
    if re.fullmatch(r"[-+]?\d+[.,]\d{3}", digits) and any(sign in digits for sign in doubtful):
        large, small = re.sub("[.,]", "", digits), digits.replace(",", ".").rstrip("0").rstrip(".")
        raise InputError(f'"{text}" can be read in two ways. Write {large} or {small}.')
    grouping = "." if mark == "," else ","
    if grouping in digits and not re.match(rf"[-+]?\d{{1,3}}([{grouping}]\d{{3}})+(?!\d)", digits):
        raise refusal
    try:
        number = Decimal(digits.replace(grouping, "").replace(",", "."))
    except InvalidOperation:
        raise refusal from None
    if not number.is_finite() or not math.isfinite(float(number)):
        raise refusal
    return number
