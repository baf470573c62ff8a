"""A plan in a dispatcher's words."""

from collections import Counter

from ems_core.base.fields import describe
from ems_core.base.words import counted, listed
from ems_core.relocation.move_up.settings import METHODS
from ems_core.relocation.problems import targets_for_type
from ems_core.results.parts import Sheet
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.operation import unit_types
from ems_core.simulation.plan import FULL, MoveRule, Plan
from ems_core.simulation.policies.operation import type_of_table
from ems_core.studies.shared.operating import Operating
from ems_core.travel.reach import staying_units

_FREED = "A unit that comes free goes to the first post that is short of a unit."
_FREED_NEARBY = (
    "A unit that comes free goes to the first post within {:g} min of driving that is short of a "
    "unit. If there is none, it goes to the nearest short post, or to its home station if that is "
    "nearer and has room."
)


def rule_name(rule: MoveRule) -> str:
    """A few words, as for a point on a chart."""
    near = "" if rule.within is None else f"post freed units within {rule.within:g} min"
    if rule.freed_only:
        return f"{near.capitalize()}, no move-ups" if near else "Post freed units only"
    moving = f"Move up {listed(_limits(rule)) if _limits(rule) else 'at every change'}"
    return f"{moving}; {near}" if near else moving


def plan_name(plan: Plan) -> str:
    """ "Today's plan", or how the plan departs from it."""
    if plan.learned:
        return "Learned policy"
    parts = []
    if plan.relocation == "table":
        parts.append("table" if plan.rule == FULL else f"table ({rule_name(plan.rule).lower()})")
    elif plan.relocation == "dmexclp":
        parts.append(
            f"best coverage (DMEXCLP{''.join(', ' + text for text in _live_limits(plan))})"
        )
    elif plan.relocation == "move-up":
        method = METHODS[plan.move_ups.method if plan.move_ups else "model"]
        parts.append(f"moving up after major incidents ({method})")
    elif plan.relocation == "unpreparedness":
        parts.append(f"best prepared (Q = {plan.threshold:g}, M = {plan.most_units})")
    if plan.dispatch != "closest":
        choices = next(item.choices for item in describe(Operating) if item.name == "dispatch")
        words = (choices or {})[plan.dispatch]
        parts.append(f"sending {words[0].lower()}{words[1:]}")
    parts += ["nearest waiting first"] * (plan.waiting_order == "nearest")
    parts += ["diverting"] * plan.divert
    parts += ["own policy"] * bool(plan.choose_unit or plan.choose_posts)
    name = ", ".join(parts) or "today's plan"
    return name[0].upper() + name[1:]


def sheets_of(scenario: Scenario, plan: Plan) -> tuple[Sheet, ...]:
    return tuple(_sheet(scenario, plan, table) for table in plan.tables)


def _sheet(scenario: Scenario, plan: Plan, table: ComplianceTable) -> Sheet:
    kind = type_of_table(scenario, table)
    targets = targets_for_type(scenario, kind)
    low, high = targets.min(), targets.max()
    # Every station gets a column, so that the planner can edit any post in.
    levels = [table.level(level) for level in range(1, table.size + 1)]
    full = ComplianceTable.from_levels(levels, [station.id for station in scenario.stations])
    return Sheet(
        table=full.changed(unit_type=table.unit_type, period=table.period),
        title=", ".join(filter(None, [table.unit_type, table.period])),
        station_names={station.id: station.label for station in scenario.stations},
        target=f"{low:g} min" if low == high else f"{low:g} to {high:g} min by zone",
        rules=(*_scope(scenario, plan, table, kind), *_moving(plan.rule)),
    )


def _scope(scenario: Scenario, plan: Plan, table: ComplianceTable, kind: int) -> list[str]:
    lines = []
    if table.period:
        hours = [p.hours for p in scenario.settings.periods if p.name == table.period and p.hours]
        lines.append(f"Use this table {'; '.join(hours) or 'when no other table applies'}.")
    if len(unit_types(scenario)) > 1:
        name = unit_types(scenario)[kind]
        lines.append(
            "Count and post only units " + (f"of type {name}." if name else "without a type.")
        )
    if staying_units(scenario, plan.move_volunteers).any():
        lines.append("Volunteer units stay at their own stations, and are not counted.")
    return lines


def _moving(rule: MoveRule) -> list[str]:
    if rule == FULL:
        return [
            "Whenever the number of available units changes, fill every post of the new level.",
            "Move as few units as possible, and those with the shortest drive.",
        ]
    freed = _FREED if rule.within is None else _FREED_NEARBY.format(rule.within)
    if rule.freed_only:
        return [freed, "Never move a unit that already has a post."]
    return [
        freed,
        *([f"Move a posted unit only {listed(_limits(rule))}."] if _limits(rule) else []),
        "Fill the first empty post first, with the nearest unit that the level can spare.",
    ]


def _limits(rule: MoveRule) -> list[str]:
    limits = []
    if rule.level is not None:
        limits.append(f"with at most {counted(rule.level, 'unit')} available")
    if rule.posts is not None:
        limits.append(
            "for the first post" if rule.posts == 1 else f"for the first {rule.posts} posts"
        )
    if rule.longest is not None:
        limits.append(f"within {rule.longest:g} min of driving")
    return limits


def _live_limits(plan: Plan) -> list[str]:
    limits = [] if plan.longest_return is None else [f"return within {plan.longest_return:g} min"]
    if plan.least_gain >= 1 or plan.rule.level == 0:
        return [*limits, "no move-ups"]
    limits += [] if plan.rule.longest is None else [f"move within {plan.rule.longest:g} min"]
    return limits + [f"gain over {100 * plan.least_gain:g}%"] * (plan.least_gain > 0)


TODAY = plan_name(Plan())

NOT_GIVEN = "These times are by road. Other studies use the given travel times where there are any."


def station_names(scenario: Scenario) -> list[str]:
    """No name can be taken for a number of units, or for another station."""
    names = [" ".join(station.label.split()) for station in scenario.stations]
    names = [f"Station {name}" if name.isdecimal() else name for name in names]
    uses = Counter(name.casefold() for name in names)
    pairs = zip(names, scenario.stations, strict=True)
    return [f"{name} [{s.id}]" if uses[name.casefold()] > 1 else name for name, s in pairs]


def whole_minutes(minutes: float) -> str:
    return f"{max(minutes, 1):.0f}\N{NO-BREAK SPACE}min"
