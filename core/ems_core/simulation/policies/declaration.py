"""What a policy's module declares. See `registry` for how one is added."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ems_core.base.vocabulary import Audience
from ems_core.scenario import Scenario
from ems_core.simulation.kernels.records import Own, Policy, Record, Roads, State, World
from ems_core.simulation.plan import Plan


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """All words in it are templates."""

    name: str  # as it is typed and stored
    aliases: tuple[str, ...] = ()  # such as the paper's name, in lower case
    label: str  # in a form's list
    brief: str  # in the name of a compared plan; empty for what is done today
    only_for: Audience | None = None
    because: str = ""  # why the other services are refused it
    settings: tuple[str, ...] = ()  # those of the form that only some policies use
    covers: bool = False  # its kernel reads the coverage arrays of `Policy`
    prepare: Callable[[Scenario, Plan], Own] | None = None  # the arrays that are its own


@dataclass(frozen=True, kw_only=True)
class Dispatch(Declaration):
    """Who is sent to a call. Without a kernel it is the closest unit that can respond."""

    # Returns the number of a unit that can respond. It is asked only if there is one.
    choose: Callable[[Roads, Policy, State, Record, float], int] | None = None
    # The minutes until the busy unit of this number would be at the request. With this, a busy
    # unit is waited for if it beats the available one.
    after_work: Callable[[World, State, int, Record, float], float] | None = None


@dataclass(frozen=True, kw_only=True)
class Relocation(Declaration):
    """Where available units wait. Without a kernel they return to their home stations."""

    # Sets `order` for units of one type, whenever the number available has changed.
    relocate: Callable[[Roads, Policy, State, int, float], None] | None = None
    describe: Callable[[Plan], str] | None = None  # for a plan's name, if `brief` will not do
    limits: Callable[[Plan], dict[str, Any]] | None = None  # settings that tuning may have changed
    live: bool = False  # it works out posts anew each time, and is compiled only when first needed
    moves_up: bool = False  # the move-up planner is asked after major incidents
    runs_as: str = ""  # the policy that a `Plan` names, if this is only a way of making its plan
    searches: bool = False  # making its plan takes a solver, or tuning
