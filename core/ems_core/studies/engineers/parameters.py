"""The settings of the `engineers` study."""

from typing import Any, Literal

from pydantic import field_validator

from ems_core.base.fields import Model, field
from ems_core.maintenance.rule_names import BY_PAPER_NAME, SENDING_LABELS, Dispatch
from ems_core.scenario.limits import LIMITS
from ems_core.studies.shared.operating import SimulationParameters


class _Question(Model):
    max_changes: int | None = field(
        None,
        "Engineers who may change base",
        "At most this many get a new home base. 0 compares only the rules.",
        blank="any number",
        ge=0,
        le=LIMITS["units"],
    )
    dispatch: Dispatch | None = field(
        None,
        "Who goes, when engineers move",
        "The rule for sending that is tried with each rule for moving. Left blank, it is the best "
        "of those that need not know when a repair will end. The short names, as in dp4, work too.",
        blank="whichever does best",
        choices={str(name): words for name, words in SENDING_LABELS.items()},
    )
    waiting_order: Literal["oldest", "nearest"] | None = field(
        None,
        "Next from the queue",
        "Which waiting failure an engineer takes after a repair. The nearest saves driving, but a "
        "remote one can wait long.",
        blank="the better for each rule",
        choices={"oldest": "The one waiting longest", "nearest": "The nearest"},
    )
    measure: Literal["late", "mean-time", "p90"] = field(
        "late",
        "Judge by",
        "What picks the winner. Home bases and limits are always chosen for the share late.",
        choices={
            "late": "Failures reached late",
            "mean-time": "Mean response",
            "p90": "90% reached within",
        },
    )

    @field_validator("dispatch", mode="before")
    @classmethod
    def _by_paper_name(cls, given: Any) -> Any:
        return BY_PAPER_NAME.get(given.strip().lower(), given) if isinstance(given, str) else given


class EngineersParameters(SimulationParameters, _Question):
    calls: int = field(
        100_000,
        "Failures to simulate",
        "For each plan. More give narrower intervals.",
        advanced=True,
        ge=100,
        le=2_000_000_000,
    )
