"""The settings of the `advise` study: the situation now."""

import re
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import field_validator, model_validator

from ems_core.base.fields import Model, field
from ems_core.scenario.learned import LearnedPolicy
from ems_core.studies.study import Parameters

DOING = {
    "at": "At base",
    "repairing": "Repairing",
    "sent": "Driving to machine",
    "moving": "Driving to base",
    "off": "Off duty",
}
_WHEREABOUTS = re.compile(
    r"(?P<engineer>.+?)\s*=\s*(?:(?P<off>off)|(?P<still>at|repairing) (?P<here>.+)|"
    r"(?P<driving>sent|moving) to (?P<place>.+?) in (?P<minutes>\S+)(?: min)?"
    r"(?: from (?P<origin>.+))?)",
    re.IGNORECASE,
)
_DOWN = re.compile(r"(?P<machine>.+?)\s*=\s*(?P<minutes>\S+)(?: min)?(?: as (?P<type>.+))?")


class Whereabouts(Model):
    engineer: str = field("", "Engineer")
    doing: Literal["at", "repairing", "sent", "moving", "off"] = field("at", "Is", choices=DOING)
    place: str = field("", "Where")
    minutes: float = field(0.0, "Arrives in", unit="min", ge=0, le=1e6)
    origin: str = field("", "From", 'A machine, or a base; write "base ID" if both have that id.')

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if not (found := _WHEREABOUTS.fullmatch(given.strip())):
            raise ValueError(
                f'"{given}" is not understood. Write "E1=at B2", "E1=repairing M3", '
                '"E1=sent to M3 in 12", "E1=moving to B2 in 8 from M3" or "E1=off".'
            )
        return {
            "engineer": found["engineer"],
            "doing": (found["off"] or found["still"] or found["driving"]).casefold(),
            "place": found["here"] or found["place"] or "",
            "minutes": found["minutes"] or 0,
            "origin": found["origin"] or "",
        }

    def __str__(self) -> str:
        where = f"{self.doing} {self.place}".strip()
        if self.doing in ("sent", "moving"):
            where = f"{self.doing} to {self.place} in {self.minutes:g}"
        if self.origin:
            where += f" from {self.origin}"
        return f"{self.engineer}={where}"


class Down(Model):
    machine: str = field("", "Machine", kind="zone")
    minutes: float = field(0.0, "Down for", unit="min", ge=0, le=1e9)
    type: str = field("", "Type of failure", blank="the commonest", advanced=True)

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if not (found := _DOWN.fullmatch(given.strip())):
            raise ValueError(f'"{given}" is not understood. Write "M3=25" for 25 minutes.')
        return found.groupdict("")

    def __str__(self) -> str:
        text = f"{self.machine}={self.minutes:g}"
        return f"{text} as {self.type}" if self.type else text


class AdviseParameters(Parameters):
    policy: LearnedPolicy | None = field(
        None, "Learned policy", 'A result of "learn".', kind="policy", blank="the project's latest"
    )
    event: Literal["failure", "repaired", "at-base"] = field(
        "failure",
        "What has just happened",
        choices={
            "failure": "A machine has failed",
            "repaired": "An engineer has ended a repair",
            "at-base": "An engineer has reached a base",
        },
    )
    machine: str = field(
        "", "Machine", "The one that has failed.", kind="zone", when={"event": ["failure"]}
    )
    engineer: str = field(
        "",
        "Engineer",
        "The one who has ended a repair or reached a base.",
        kind="engineer",
        when={"event": ["repaired", "at-base"]},
    )
    crew: tuple[Whereabouts, ...] = field(
        (),
        "Where the engineers are",
        'Those left out are at their home base. As in "E1=at B2", "E2=repairing M3", '
        '"E3=sent to M4 in 12", "E4=moving to B1 in 8 from M5" or "E5=off".',
        kind="crew",
    )
    down: tuple[Down, ...] = field(
        (),
        "Machines that are down",
        'With the minutes since each failed, as in "M4=25". Those in repair may be left out.',
        kind="down",
    )

    @field_validator("crew", "down", mode="before")
    @classmethod
    def _from_mapping(cls, given: Any) -> Any:
        return [f"{k}={v}" for k, v in given.items()] if isinstance(given, Mapping) else given


def in_brief(settings: dict[str, Any]) -> dict[str, Any]:
    """A result's settings, with a learned policy and a situation as a report shows them."""
    brief = dict(settings)
    if isinstance(brief.get("policy"), str):  # other studies name theirs
        return brief
    if policy := brief.pop("policy", None):
        brief["policy"] = f"given, with {len(policy['weights'])} weights"
    if brief.get("resume"):
        brief["resume"] = f"round {max(len(brief['resume']['costs']) - 1, 0)}"
    for key, model in (("crew", Whereabouts), ("down", Down)):
        if key in brief:
            brief[key] = [str(model.parse(one)) for one in brief[key]]
    return brief
