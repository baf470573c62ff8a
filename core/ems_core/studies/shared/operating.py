"""The settings that say how a fleet is run and simulated. They are read at start-up."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import field_validator

from ems_core.base.fields import Model, field
from ems_core.scenario import ComplianceTable
from ems_core.scenario.learned import LearnedPolicy
from ems_core.simulation.policies.registry import (
    DISPATCHES,
    RELOCATIONS,
    audiences,
    labels,
    unaliased,
    used_with,
)
from ems_core.studies.shared.fields import penalty_shape_field, workers_field
from ems_core.studies.shared.moving_up import MovingUp
from ems_core.studies.study import Parameters

if TYPE_CHECKING:
    DispatchName = str
    RelocationName = str
else:
    DispatchName, RelocationName = Literal[tuple(DISPATCHES)], Literal[tuple(RELOCATIONS)]

WHO_MOVES = {"full": "Any available {unit}", "freed-only": "Only {a_unit} coming free"}
PENALTIES = {
    "mean-time": "Mean response",
    "late": "{Calls} reached late",
    "compromise": "Smooth lateness (Usanov)",
    "logistic": "Smooth lateness (Rahou)",
}


class Operating(Model):
    """How a table is worked, and who is sent to a call."""

    compliance: Literal["full", "freed-only"] = field(
        "full",
        "Who moves",
        "Moving any available {unit} keeps the best coverage; posting only the {unit} that has "
        "just come free spares the {crews}.",
        choices=WHO_MOVES,
        when=used_with("compliance"),
    )
    longest_move: float | None = field(
        None,
        "Longest {move_up}",
        "No available {unit} is sent to a post further away than {this, without sirens|this}.",
        unit="min",
        advanced=True,
        blank="no limit",
        gt=0,
        when=used_with("longest_move"),
    )
    move_level: int | None = field(
        None,
        "{Move up|Relocate} only at or below",
        "Available {units} are moved only when at most this many are available.",
        unit="{units}",
        advanced=True,
        blank="any number",
        ge=0,
        when=used_with("move_level"),
    )
    move_posts: int | None = field(
        None,
        "{Move up|Relocate} only for the first",
        "Available {units} are moved only to fill one of this many first posts.",
        unit="posts",
        advanced=True,
        blank="all posts",
        ge=0,
        when=used_with("move_posts"),
    )
    post_within: float | None = field(
        None,
        "Post a freed {unit} within",
        "For wide regions. {A_unit} that comes free takes the first short post this close, "
        "{without sirens|at relocation speed}; failing that, the nearest short post, or its home "
        "{station} if that is nearer.",
        unit="min",
        advanced=True,
        blank="any distance",
        gt=0,
        when=used_with("post_within"),
    )
    move_volunteers: bool = field(
        False,
        "Move volunteer {units} too",
        "Otherwise they stay at home and are not counted in the table's levels.",
        advanced=True,
        when=used_with("move_volunteers"),
        only_for="emergency",
    )
    dispatch: DispatchName = field(
        "closest",
        "Who is sent",
        "Which {unit} {answers a call|goes to a failure}. The papers' names dp1 to dp5 work too.",
        advanced=True,
        choices=labels(DISPATCHES),
        choices_only_for=audiences(DISPATCHES),
    )
    waiting_order: Literal["oldest", "nearest"] = field(
        "oldest",
        "Next from the queue",
        "Which waiting {call} of the most urgent priority {a_unit} takes when it comes free. The "
        "nearest saves driving, but a remote one can wait long.",
        advanced=True,
        choices={"oldest": "The one waiting longest", "nearest": "The nearest"},
    )
    divert: bool = field(
        False,
        "Divert from lower priorities",
        "{A_unit} on its way to a less urgent {call} is turned round if it is the closest.",
        advanced=True,
        only_for="emergency",
    )
    busy_fraction: float | None = field(
        None,
        "Assumed busy fraction",
        "The chance that {a_unit} is busy, as the coverage models take it. By default it comes "
        "from the scenario's own queue.",
        unit="share",
        advanced=True,
        blank="from the scenario",
        ge=0,
        lt=1,
    )
    busy_minutes: float | None = field(
        None,
        "Assumed busy time",
        "In a service network: from sending an engineer to the end of the repair, as the "
        "coverage models take it.",
        unit="min",
        advanced=True,
        blank="from the scenario",
        gt=0,
        le=1e9,
        only_for="maintenance",
    )
    penalty_shape: tuple[float, ...] = penalty_shape_field()

    @field_validator("dispatch", "relocation", "compliance", mode="before", check_fields=False)
    @classmethod
    def _plain_name(cls, name: Any) -> Any:
        if not isinstance(name, str):
            return name
        plain = name.strip().casefold().replace("_", "-").replace(" ", "-")
        return unaliased(plain)


class SimulationParameters(Parameters):
    """How much is simulated."""

    calls: int = field(
        200_000,
        "{Calls} to simulate",
        "More {calls} give narrower intervals.",
        advanced=True,
        ge=100,
        le=2_000_000_000,
    )
    workers: int | None = workers_field()


class OperatingParameters(SimulationParameters, Operating):
    pass


class _Policy(Operating):
    table: tuple[ComplianceTable, ...] = field(
        (),
        "Compliance table",
        "The table to score; one for each {unit} type and period, if they differ.",
        kind="table",
        blank="none",
    )
    relocation: RelocationName | None = field(
        None,
        "Where {units} wait",
        "The papers' names rp1 to rp5 work too.",
        blank="by the table, else at home",
        choices=labels(RELOCATIONS),
        choices_only_for=audiences(RELOCATIONS),
    )
    policy: LearnedPolicy | None = field(
        None,
        "Learned policy",
        'A result of "learn", for service networks. It also decides who is sent.',
        kind="policy",
        blank="the project's latest",
        when=used_with("policy"),
    )
    longest_return: float | None = field(
        None,
        "Longest drive after a job",
        "DMEXCLP posts a freed {unit} within this, if any {station} is that close.",
        unit="min",
        advanced=True,
        blank="no limit",
        gt=0,
        when=used_with("longest_return"),
    )
    least_gain: float | None = field(
        None,
        "Least gain for a move",
        "DMEXCLP moves {a_unit} only if expected coverage rises by more than this.",
        unit="share",
        advanced=True,
        blank="any gain",
        ge=0,
        le=1,
        when=used_with("least_gain"),
    )
    threshold: float = field(
        0.1,
        "Least fall in unpreparedness (Q)",
        "Rahou's method moves {units} only if unpreparedness falls by more than this share.",
        unit="share",
        advanced=True,
        ge=0,
        le=1,
        when=used_with("threshold"),
        only_for="emergency",
    )
    most_units: int = field(
        1,
        "Most {units} in a chain (M)",
        "Rahou's method may shorten a long move by moving this many {units} one post each.",
        advanced=True,
        ge=1,
        le=500,
        when=used_with("most_units"),
        only_for="emergency",
    )
    penalty: Literal["mean-time", "late", "compromise", "logistic"] = field(
        "logistic",
        "Penalty (unpreparedness)",
        "What Rahou's method makes small.",
        advanced=True,
        choices=PENALTIES,
        when=used_with("penalty"),
    )

    @field_validator("table", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return given if isinstance(given, tuple | list) else () if given is None else (given,)


class PolicyParameters(MovingUp, _Policy):
    """All that decides how a fleet is run."""


class CallsParameters(SimulationParameters):
    """Which calls are simulated, and by which engine."""

    replay: bool = field(
        False,
        "Replay the recorded {calls}",
        "Use the scenario's {call} list instead of drawing {calls}.",
        advanced=True,
    )
    engine: Literal["compiled", "simpy"] = field(
        "compiled",
        "Engine",
        "Both give the same answer; SimPy is the readable one, and far slower.",
        advanced=True,
        choices={"compiled": "Compiled", "simpy": "SimPy"},
    )
