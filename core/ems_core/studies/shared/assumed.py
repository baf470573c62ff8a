"""What the import assumed, for the studies that do not simulate engineers."""

from ems_core.base.fields import describe
from ems_core.base.words import listed, show
from ems_core.scenario import Scenario
from ems_core.scenario.assumed import WORK, key_of
from ems_core.scenario.parts import Parts


def assumed_notes(scenario: Scenario, *, repairs: bool = True, homes: bool = True) -> list[str]:
    """Without the repair time or the home bases, if the answer does not rest on them."""
    return [
        note
        for note in scenario.notes
        if "assumed" in note.casefold()
        and (repairs or key_of(note) != WORK)
        and (homes or not note.startswith("Today's plan"))
    ]


def placeholder_notes(parts: Parts) -> list[str]:
    """Names each main setting that has its default, as giving one must not hide the others."""
    if parts == Parts():
        return ["Costs, restocking and wear are assumed. Enter yours under Spare parts."]
    left = [
        f"{item.label.lower()} ({_shown(item.default, item.unit)})"
        for item in describe(Parts)
        if not item.advanced and getattr(parts, item.name) == item.default
    ]
    note = f"Assumed, as left at the default: {listed(left, len(left))}."
    return [f"{note} Enter yours under Spare parts."] if left else []


def placeholder_warning(scenario: Scenario) -> str:
    """For the finding itself, which a report quotes without its notes."""
    own, usual = dict(scenario.settings.parts), dict(Parts())
    given = any(own[name] != usual[name] for name in own if name.endswith("_cost"))
    return "" if given or scenario.settings.fictional else " The costs are placeholders, not yours."


def _shown(value: float, unit: str) -> str:
    return show(value, "share") if unit == "share" else f"{value:,g} {unit}".strip()
