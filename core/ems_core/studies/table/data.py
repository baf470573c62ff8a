"""Tables and their rules as plain values, for JSON, flags and follow-up studies."""

from typing import Any

from ems_core.scenario import ComplianceTable
from ems_core.simulation.plan import Plan


def levels_of(table: ComplianceTable) -> dict[str, dict[str, int]]:
    return {str(level): table.level(level) for level in range(1, table.size + 1)}


def table_data(table: ComplianceTable) -> dict[str, Any]:
    return {"unit_type": table.unit_type, "period": table.period, "levels": levels_of(table)}


def rule_settings(plan: Plan) -> dict[str, Any]:
    """The settings with which `simulate` works a table by this plan's rule."""
    rule, freed_only = plan.rule, plan.rule.freed_only
    seldom = {"post_within": rule.within, "busy_minutes": plan.busy_minutes}
    return {
        "compliance": "freed-only" if freed_only else "full",
        "move_level": None if freed_only else rule.level,
        "move_posts": rule.posts,
        "longest_move": rule.longest,
    } | {key: value for key, value in seldom.items() if value}
