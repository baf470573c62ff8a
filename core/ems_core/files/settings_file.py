"""The settings file, and single settings given as dotted keys."""

import tomllib
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import field_validator

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.fields import Model, describe, known_keys
from ems_core.base.progress import Progress
from ems_core.files.opening import opening
from ems_core.files.tables.cells import UNIT_WORDS
from ems_core.files.tables.headings import fields_of
from ems_core.files.tables.network_words import NETWORK_KEYS, usual_keys
from ems_core.files.tables.spec import ROLES, Join, Reading, TimeUnit
from ems_core.files.text.decoding import STRAY_BYTES, encoding_of
from ems_core.scenario import Settings
from ems_core.scenario.durations import NEEDS

Tree = dict[str, Any]
_LARGEST_BYTES = 20_000_000
_ALIASES = {"longitude": "x", "lon": "x", "latitude": "y", "lat": "y", "outline": "geometry"}
_LIST_OF_TABLES = (
    '"{0}" is a list. In a settings file, head each entry [[{0}]]. With --set, give all of it, as '
    'in [{{name = "A"}}, {{name = "B"}}].'
)


class _Travel(Model):
    unit: TimeUnit | None = None
    layout: Literal["wide", "long"] | None = None
    origins: Literal["rows", "columns"] = "rows"
    join: Join | None = None

    @field_validator("unit", mode="before")
    @classmethod
    def _spelled_out(cls, unit: Any) -> Any:
        return UNIT_WORDS.get(unit.strip().casefold(), unit) if isinstance(unit, str) else unit


class _Fleet(Model):
    units: int | None = None


class Sources(Model):
    """The keys that say where the data are and how to read them. `Settings` has the rest."""

    files: dict[str, str] = {}  # noqa: RUF012
    columns: dict[str, dict[str, str]] = {}  # noqa: RUF012
    reading: dict[str, Reading] = {}  # noqa: RUF012
    travel: _Travel = _Travel()
    fleet: _Fleet = _Fleet()


def _source_keys() -> list[str]:
    keys = ["travel.unit", "travel.layout", "travel.origins", "travel.join", "fleet.units"]
    for role in ROLES:
        keys += [f"files.{role}", *known_keys(Reading, f"reading.{role}.")]
        keys += [f"columns.{role}.{field.name}" for field in fields_of(role)]
    return keys


def read_toml(path: Path) -> Tree:
    with opening(path):
        if path.stat().st_size > _LARGEST_BYTES:
            raise InputError(f"{path.name} is too large for a settings file. Check the name.")
        text = path.read_text(encoding_of(path, Progress())[0], errors=STRAY_BYTES)
    text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:  # also a number with endless digits
        hint = 'Write key = value, with text in "straight quotes" and a decimal point in numbers.'
        if "\\" in text:
            hint += " In a path, use / instead of \\."
        raise InputError(f"{path.name} cannot be read: {error}. {hint}") from None


def encoding_notes(path: Path) -> list[str]:
    with opening(path):
        guess = encoding_of(path, Progress())[1]
    return [guess.note(path.name, "save it as UTF-8.")] if guess else []


def flatten(tree: Mapping[str, Any], prefix: str = "") -> Tree:
    flat: Tree = {}
    for key, value in tree.items():
        if isinstance(value, Mapping):
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def typed(given: Mapping[str, Any]) -> Tree:
    """Dotted keys whose values may be text, with lists and inline tables parsed."""
    tree: Tree = {}
    for key, value in given.items():
        key = key.strip()
        is_text = key in ("name", "description") or key.startswith(("files.", "columns."))
        if isinstance(value, Model):
            value = value.model_dump(exclude_none=True)
        if isinstance(value, str) and not is_text:
            if value.strip().casefold() in ("", "none") and value != "\t":
                value = None
            elif value.strip().startswith(("[", "{", '"', "'")):
                with suppress(ValueError, RecursionError):
                    value = tomllib.loads(f"value = {value}")["value"]
        tree[key] = value
    return flatten(tree)


def split(flat: Tree) -> tuple[Tree, Tree]:
    """The keys of `Sources` and those of `Settings`. Any other is refused."""
    of_sources, of_settings = _source_keys(), known_keys(Settings)
    sections = {key.rpartition(".")[0] for key in of_settings}
    sources: Tree = {}
    settings: Tree = {}
    for key, value in usual_keys(flat).items():
        section, _, last = key.rpartition(".")
        if section.startswith("columns."):
            spellings = (f"{section}.{_ALIASES.get(last, last)}", f"{key}_minutes")
            key = next((name for name in spellings if name in of_sources), key)
        for name in ("demand.call_types", "demand.area_sizes", "work.durations", "periods"):
            if key.startswith(f"{name}."):
                raise InputError(_LIST_OF_TABLES.format(name))
        if key in of_sources:
            sources[key] = str(value) if last == "sheet" and value is not None else value
        elif key in of_settings or (section in of_settings and section not in sections):
            settings[key] = value
        else:
            known = [*of_settings, *of_sources, *NETWORK_KEYS]
            near = [name for name in known if name.rpartition(".")[0] == section]
            misplaced = [name for name in known if name.rpartition(".")[2] == last]
            hint = f' Did you mean "{misplaced[0]}"?' if len(misplaced) == 1 else ""
            hint = hint or did_you_mean(key, near) or did_you_mean(key, known)
            raise InputError(f'"{key}" is not a known setting.{hint}')
    return sources, settings


def nested(flat: Tree, tree: Tree | None = None) -> Tree:
    """`tree` with the dotted keys set in it."""
    tree = {} if tree is None else tree
    for key, value in flat.items():
        *sections, last = key.split(".")
        branch = tree
        for section in sections:
            if not isinstance(branch.get(section), dict):
                branch[section] = {}
            branch = branch[section]
        branch[last] = value
    return tree


def overridden(settings: Settings, flat: Tree) -> Settings:
    """`settings` with dotted keys replaced. Another distribution drops the old one's numbers."""
    current, dropped = flatten(settings.model_dump()), Tree()
    flat = {key: _as_meant(key, value) for key, value in flat.items()}
    for key, value in flat.items():
        section, _, last = key.rpartition(".")
        is_duration = last == "distribution" and f"{section}.shift" in known_keys(Settings)
        if is_duration and value != current.get(key):
            keep = next((names for name, names in NEEDS.items() if name == value), ())
            stale = {name for names in NEEDS.values() for name in names} - set(keep)
            dropped |= {f"{section}.{name}": None for name in stale}
            dropped |= {f"{section}.shift": 0.0, f"{section}.min": 0.0, f"{section}.max": None}
    return Settings.parse(nested(dropped | flat, settings.model_dump())) if flat else settings


def _as_meant(key: str, value: Any) -> Any:
    """A choice may come in any letter case, and a list as text without its brackets."""
    kind: Any = Settings
    choices: Mapping[str, str] = {}
    for name in key.split("."):
        items = describe(kind) if hasattr(kind, "model_fields") else []
        item = next((item for item in items if item.name == name), None)
        kind, choices = (item.type, item.choices or {}) if item else (None, {})
    if get_origin(kind) is tuple and value is None:
        return ()
    if get_origin(kind) is tuple and isinstance(value, str):
        if get_args(kind)[0] is not float:
            raise InputError(_LIST_OF_TABLES.format(key))
        return value.replace(",", " ").split()
    return next((c for c in choices if str(c).casefold() == str(value).strip().casefold()), value)
