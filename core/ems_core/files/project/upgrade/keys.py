"""The keys of the parts of a result that was stored without any. `keys.toml` has their labels."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

TODAY = "Today's plan"
Stored = dict[str, Any]


def add_keys(result: Stored) -> None:
    study = result["study"]
    for kind, words in (("figures", "label"), ("charts", "title"), ("tables", "title")):
        _give(result[kind], [_key(kind, [study], part[words]) for part in result[kind]])
    on_time = [one for one in result["figures"] if one["key"].startswith("on_time_share")]
    if study == "sweep" and len(on_time) == 1 and result["data"].get("units_needed"):
        on_time[0]["key"] = "on_time_share"  # today's fleet is the answer
    for table in result["tables"]:
        scopes = [f"{study}/{table['key']}", study]
        _give(table["columns"], [_key("columns", scopes, one["label"]) for one in table["columns"]])
    for cards in result["card_sets"]:
        _give(cards["columns"], [_key("cards", [study], one["label"]) for one in cards["columns"]])
    _give(result["layers"], _layer_keys(result))


def _give(parts: Sequence[Stored], keys: Sequence[str]) -> None:
    """A key that comes again is numbered from 2, and one that ends in "#" from 1."""
    seen: Counter[str] = Counter()
    taken: set[str] = set()
    for part, key in zip(parts, keys, strict=True):
        own = ""
        while not own or own in taken:
            seen[key] += 1
            if key.endswith("#"):
                own = key.replace("#", str(seen[key]))
            else:
                own = key if seen[key] == 1 else f"{key}_{seen[key]}"
        part["key"] = own
        taken.add(own)


def _key(kind: str, scopes: Sequence[str], label: str) -> str:
    """A label that is not listed, such as a heading from the planner's file, makes its own."""
    return _known(kind, scopes, label) or "_".join([kind, *re.findall("[a-z0-9]+", label.lower())])


def _known(kind: str, scopes: Sequence[str], label: str) -> str:
    sections = [_section(kind, scope) for scope in (*scopes, "any")]
    for keys in sections:
        if label in keys:
            return keys[label]
    for keys in sections:
        for pattern in sorted((one for one in keys if "*" in one), key=len, reverse=True):
            if re.fullmatch(".*".join(map(re.escape, pattern.split("*"))), label, re.DOTALL):
                return keys[pattern]
    return ""


@cache
def _section(kind: str, scope: str) -> Mapping[str, str]:
    """Keys by label."""
    labels_by_key = _listed().get(kind, {}).get(scope, {})
    return {label: key for key, labels in labels_by_key.items() for label in labels}


@cache
def _listed() -> dict[str, dict[str, dict[str, list[str]]]]:
    return tomllib.loads(files(__package__).joinpath("keys.toml").read_text("utf-8"))


def _layer_keys(result: Stored) -> list[str]:
    """Most layers are titled "measure: plan"."""
    study, keys = result["study"], []
    suffixes = _compared_plans(result)
    for layer in result["layers"]:
        measure, _, plan = layer["title"].partition(": ")
        key = _known("layers", [study], layer["title"])
        if not key:
            # Unless plans are compared, a result's own plan comes first and today's after it.
            suffix = suffixes.setdefault(plan, "_today" if suffixes else "") if plan else ""
            key = _key("layers", [study], measure) + suffix
        keys.append(key)
    return keys


def _compared_plans(result: Stored) -> dict[str, str]:
    """By the name of each plan in a comparison, what ends the keys of its layers."""
    plans = result["data"].get("plans")
    if result["study"] not in ("compare", "engineers") or not plans:
        return {}
    # The data has a fire service's words, so the names are taken from the table if there is one.
    shown = [row[0] for t in result["tables"] if t["key"] == "plans" for row in t["rows"]]
    names = shown or [plan["name"] for plan in plans]
    suffixes = {name: f"_{place}" for place, name in enumerate(names, 1)}
    same_scenario = plans[0]["fingerprint"] == result["provenance"]["fingerprint"]
    if same_scenario and plans[0]["policy"] == TODAY:
        suffixes[names[0]] = "_today"
    return suffixes
