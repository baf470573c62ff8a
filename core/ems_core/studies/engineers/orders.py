"""How a dispatcher works each rule for engineers, a sentence for each occasion."""

from ems_core.base.words import show
from ems_core.simulation.plan import Plan

_IN_TIME = "Of the free engineers who can be there in time (or of all, if none can), send the one "
_SENDING = {
    "closest": "Send the free engineer who can be there first.",
    "coverage": _IN_TIME + "who leaves most working machines within reach of a colleague.",
    "expected-coverage": _IN_TIME + "who is least needed as first or back-up for other machines.",
    "wait-unknown": (
        "Send the free engineer who can be there first, unless a busy one would be there sooner "
        "even if the repair is slow (slower than four in five are)."
    ),
    "wait-known": (
        "Ask each engineer, on arrival, when the repair will end. Send the free engineer who can "
        "be there first, unless a busy one will be there sooner."
    ),
}
_INSTEAD = {
    "oldest": " Then make it that engineer's next job.",
    "nearest": " Then let the failure wait.",
}
_WAITING = {
    "oldest": "The engineer takes the failure that has waited longest.",
    "nearest": "The engineer takes the nearest waiting failure.",
}
_MOST_MISSED = "the base where one more engineer adds most cover for the working machines"


def orders_of(plan: Plan) -> list[tuple[str, str]]:
    """When, and what to do."""
    freed, moving = _where(plan)
    sending = _SENDING[plan.dispatch]
    if plan.dispatch.startswith("wait"):
        sending += _INSTEAD[plan.waiting_order]
    return [
        ("A machine fails", sending),
        ("An engineer has been sent", moving),
        ("A repair ends, and failures wait", _WAITING[plan.waiting_order]),
        ("A repair ends, and none waits", freed),
    ]


def _where(plan: Plan) -> tuple[str, str]:
    if plan.tables:
        return (
            "Post the engineer so that the free engineers fill the table's new level.",
            "Move a free engineer if the table's new level asks for it.",
        )
    if plan.relocation != "dmexclp":
        return "The engineer returns to the home base.", "Move nobody."
    freed = f"Send the engineer to {_MOST_MISSED}"
    if plan.longest_return is not None:
        freed += f", among those within {plan.longest_return:g} min if there are any"
    if plan.least_gain >= 1:
        return f"{freed}.", "Move nobody."
    moving = "Make the one move between bases that adds most cover"
    if plan.rule.longest is not None:
        moving += f", among drives of at most {plan.rule.longest:g} min"
    gain = f"more than {show(plan.least_gain, 'share')} of failures" if plan.least_gain else "any"
    return f"{freed}.", f"{moving}, if it adds {gain}."
