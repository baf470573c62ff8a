"""How a fleet is run: who is sent to a call, and where available units go."""

from dataclasses import dataclass
from typing import Literal

from ems_core.relocation.penalties import DEFAULT_SHAPE, Penalty
from ems_core.scenario import ComplianceTable
from ems_core.scenario.learned import LearnedPolicy
from ems_core.simulation.views import ChoosePosts, ChooseUnit

Dispatch = str  # a name in `policies.registry`
WaitingOrder = Literal["oldest", "nearest"]


@dataclass(frozen=True)
class MoveRule:
    """When an available unit may be moved under a table. None sets no limit."""

    level: int | None = None  # only with at most this many available; 0 posts freed units only
    posts: int | None = None  # only to fill one of this many first posts
    longest: float | None = None  # only this many minutes away
    within: float | None = None  # a freed unit prefers the short posts within this many minutes

    @property
    def freed_only(self) -> bool:
        return self.level == 0

    def without_moves(self) -> "MoveRule":
        return MoveRule(level=0, within=self.within)


FULL, FREED_ONLY = MoveRule(), MoveRule(level=0)


@dataclass(frozen=True)
class MoveUpRule:
    method: str = "model"  # or "kolesar-walker" or "current-practice"
    willingness: float = 0.01
    neighbourhood: int = 3
    major_units: int = 3  # decide after an incident of at least so many units
    few_units: int | None = None  # and after any that leaves at most so many available
    greedy: bool = False  # far quicker in a large region, but not always the best moves


@dataclass(frozen=True)
class Plan:
    """The default is today's: the closest unit goes, and returns to its home station."""

    dispatch: Dispatch = "closest"
    divert: bool = False
    relocation: str = "return-to-base"  # likewise a name there
    tables: tuple[ComplianceTable, ...] = ()
    rule: MoveRule = FULL  # its `longest` also limits DMEXCLP
    move_volunteers: bool = False
    busy_fraction: float | None = None  # for expected coverage; by default the scenario's
    longest_return: float | None = None  # DMEXCLP: for a freed unit
    least_gain: float = 0.0  # DMEXCLP: for a move, as a share of demand
    threshold: float = 0.0  # unpreparedness: Q
    most_units: int = 1  # unpreparedness: M
    penalty: Penalty = "logistic"
    penalty_shape: tuple[float, ...] = DEFAULT_SHAPE
    move_ups: MoveUpRule | None = None  # for "move-up"
    learned: LearnedPolicy | None = None  # it takes every decision, whatever the above say
    choose_unit: ChooseUnit | None = None  # these two need the SimPy engine
    choose_posts: ChoosePosts | None = None
    # Which waiting call of the most urgent priority a freed unit takes. With "nearest", a call that
    # waits for a busy unit joins the queue, as in Usanov's section 5.2, and is not promised to it.
    waiting_order: WaitingOrder = "oldest"
    busy_minutes: float | None = None  # service networks: 1 / mu-hat, for expected coverage
