"""Every policy, in the order in which forms and flags offer them.

A new one is a module in `relocation` or `dispatch` that declares it, and a line here. These modules
are read at start-up, so they import SciPy and the like only inside a function.
"""

from collections.abc import Mapping
from typing import TypeVar

from ems_core.base.vocabulary import Audience
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.declaration import Declaration, Dispatch, Relocation
from ems_core.simulation.policies.dispatch import closest, least_missed, waiting
from ems_core.simulation.policies.relocation import (
    dmexclp,
    home,
    learned,
    move_up,
    table,
    unpreparedness,
)

D = TypeVar("D", bound=Declaration)


def _by_name(*policies: D) -> dict[str, D]:
    return {policy.name: policy for policy in policies}


RELOCATIONS = _by_name(
    home.RETURN_TO_BASE,
    table.TABLE,
    table.MCRP,
    table.MEXCRP,
    dmexclp.DMEXCLP,
    dmexclp.TUNED,
    unpreparedness.UNPREPAREDNESS,
    move_up.MODEL,
    move_up.KOLESAR_WALKER,
    move_up.CURRENT_PRACTICE,
    learned.LEARNED,
)
DISPATCHES = _by_name(
    closest.CLOSEST,
    least_missed.COVERAGE,
    least_missed.EXPECTED_COVERAGE,
    waiting.WAIT_UNKNOWN,
    waiting.WAIT_KNOWN,
)


def relocation_of(plan: Plan) -> Relocation:
    policy = RELOCATIONS[plan.relocation]
    if policy.runs_as:
        raise ValueError(f'"{policy.name}" makes a plan, whose relocation is "{policy.runs_as}".')
    return policy


def dispatch_of(plan: Plan) -> Dispatch:
    return DISPATCHES[plan.dispatch]


def is_live(plan: Plan) -> bool:
    """Whether posts are worked out anew at every decision."""
    return relocation_of(plan).live


def unaliased(word: str) -> str:
    """The name of the policy that has this alias, or else the word itself."""
    policies = (*RELOCATIONS.values(), *DISPATCHES.values())
    return next((policy.name for policy in policies if word in policy.aliases), word)


def labels(policies: Mapping[str, Declaration]) -> dict[str, str]:
    return {name: policy.label for name, policy in policies.items()}


def audiences(policies: Mapping[str, Declaration]) -> dict[str, Audience]:
    """For those that are not offered to every service."""
    return {name: policy.only_for for name, policy in policies.items() if policy.only_for}


def used_with(setting: str) -> dict[str, list[str | None]]:
    """The choices of `relocation` under which a setting matters, as a field's `when`.

    No choice at all means by the table, if there is one.
    """
    names = [name for name, policy in RELOCATIONS.items() if setting in policy.settings]
    return {"relocation": [None, *names] if table.TABLE.name in names else [*names]}
