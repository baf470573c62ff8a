"""The rule by which a table is worked, in words."""

from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.simulation.plan import MoveRule


def rule_name(rule: MoveRule) -> str:
    """A few words, as for a point on a chart."""
    near = ""
    if rule.within is not None:
        near = say("post freed {units} within {minutes:g} min", minutes=rule.within)
    if rule.freed_only and near:
        return say("{near}, no {move_ups}", near=near.capitalize())
    if rule.freed_only:
        return say("Post freed {units} only")
    limits = rule_limits(rule)
    moving = say("{Move up|Relocate} {when}", when=listed(limits) if limits else "at every change")
    return f"{moving}; {near}" if near else moving


def rule_limits(rule: MoveRule) -> list[str]:
    """When a unit that has a post may be moved."""
    limits = []
    if rule.level is not None:
        limits.append(say("with at most {level:units} available", level=rule.level))
    if rule.posts is not None:
        limits.append(
            "for the first post" if rule.posts == 1 else f"for the first {rule.posts} posts"
        )
    if rule.longest is not None:
        limits.append(f"within {rule.longest:g} min of driving")
    return limits
