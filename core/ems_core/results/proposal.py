"""A change to the scenario that a result offers, such as fitted settings or a new plan."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import Field

from ems_core.base.errors import InputError
from ems_core.base.fields import Model
from ems_core.base.vocabulary import say
from ems_core.scenario import Place, Scenario, Station, Unit, Zone
from ems_core.scenario.assumed import key_of

P = TypeVar("P", bound=Place)


class Proposal(Model):
    label: str  # what adopting it does: "Use these settings"
    name: str = ""  # added to the variant's name: "calibrated"
    settings: dict[str, Any] = Field(default_factory=dict)  # by dotted key
    stations: dict[str, dict[str, Any]] = Field(default_factory=dict)  # a new id adds one
    zones: dict[str, dict[str, Any]] = Field(default_factory=dict)
    fleet: tuple[Unit, ...] | None = None
    drop_matrices: bool = False
    note: str = ""

    def applied(self, scenario: Scenario) -> Scenario:
        tree = scenario.settings.model_dump()
        named = {"name": f"{scenario.name}, {self.name or 'variant'}"}
        for key, value in (named | self.settings).items():
            _put(tree, key.split("."), value)
        gone = self.zones.keys() - scenario.zone_index.keys()
        if gone:
            raise InputError(
                say(
                    'The scenario no longer has {zone} "{gone}". Run the study again.',
                    gone=min(gone),
                )
            )
        return scenario.changed(
            settings=scenario.settings.parse(tree),
            stations=_updated(scenario.stations, self.stations, Station),
            zones=_updated(scenario.zones, self.zones, Zone),
            fleet=scenario.fleet if self.fleet is None else self.fleet,
            matrices=() if self.drop_matrices else scenario.matrices,
            notes=(*filter(self._still_holds, scenario.notes), *filter(None, [self.note])),
        )

    def _still_holds(self, note: str) -> bool:
        """Import notes name the settings that were assumed, and say when the fleet was."""
        if note.startswith("No travel times are given") and self.settings.get("travel.median"):
            return False
        if "assumed" not in note:
            return True
        if note.startswith("Today's plan"):
            return self.fleet is None
        return key_of(note) not in self.settings


def _put(tree: dict[str, Any], path: list[str], value: Any) -> None:
    for name in path[:-1]:
        tree[name] = dict(tree.get(name) or {})
        tree = tree[name]
    tree[path[-1]] = value


def _updated(rows: tuple[P, ...], changes: Mapping[str, dict[str, Any]], kind: type[P]) -> list[P]:
    kept = [row.changed(**changes[row.id]) if row.id in changes else row for row in rows]
    known = {row.id for row in rows}
    return kept + [kind.parse({**new, "id": id}) for id, new in changes.items() if id not in known]
