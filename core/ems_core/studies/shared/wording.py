"""A plan in a dispatcher's words."""

from collections import Counter

from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.relocation.problems import targets_for_type
from ems_core.results.parts import Sheet
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.operation import unit_types
from ems_core.simulation.plan import FULL, MoveRule, Plan
from ems_core.simulation.policies.move_rule import rule_limits
from ems_core.simulation.policies.move_rule import rule_name as rule_name
from ems_core.simulation.policies.operation import type_of_table
from ems_core.simulation.policies.registry import dispatch_of, relocation_of
from ems_core.travel.reach import staying_units

TODAY = "Today's plan"
_FREED = "{A_unit} that comes free goes to the first post that is short of {a_unit}."
_FREED_NEARBY = (
    "{A_unit} that comes free goes to the first post within {minutes:g} min of driving that is "
    "short of {a_unit}. If there is none, it goes to the nearest short post, or to its home "
    "{station} if that is nearer and has room."
)


def plan_name(plan: Plan) -> str:
    """ "Today's plan", or how the plan departs from it."""
    if plan.learned:
        return "Learned policy"
    relocation, dispatch = relocation_of(plan), dispatch_of(plan)
    parts = []
    if relocation.brief:
        parts.append(relocation.describe(plan) if relocation.describe else say(relocation.brief))
    if dispatch.brief:
        label = say(dispatch.label)
        parts.append(f"sending {label[0].lower()}{label[1:]}")
    if plan.waiting_order == "nearest":
        parts.append("nearest waiting first")
    if plan.divert:
        parts.append("diverting")
    if plan.choose_unit or plan.choose_posts:
        parts.append("own policy")
    name = ", ".join(parts) or TODAY
    return name[0].upper() + name[1:]


def sheets_of(scenario: Scenario, plan: Plan) -> tuple[Sheet, ...]:
    return tuple(_sheet(scenario, plan, table) for table in plan.tables)


def _sheet(scenario: Scenario, plan: Plan, table: ComplianceTable) -> Sheet:
    kind = type_of_table(scenario, table)
    targets = targets_for_type(scenario, kind)
    low, high = targets.min(), targets.max()
    spread = say("{low:g} to {high:g} min by {zone}", low=low, high=high)
    # Every station gets a column, so that the planner can edit any post in.
    levels = [table.level(level) for level in range(1, table.size + 1)]
    full = ComplianceTable.from_levels(levels, [station.id for station in scenario.stations])
    return Sheet(
        table=full.changed(unit_type=table.unit_type, period=table.period),
        title=", ".join(filter(None, [table.unit_type, table.period])),
        station_names={station.id: station.label for station in scenario.stations},
        target=f"{low:g} min" if low == high else spread,
        rules=(*_scope(scenario, plan, table, kind), *_moving(plan.rule)),
        service="maintenance" if scenario.is_maintenance else None,
    )


def _scope(scenario: Scenario, plan: Plan, table: ComplianceTable, kind: int) -> list[str]:
    lines = []
    if table.period:
        hours = [p.hours for p in scenario.settings.periods if p.name == table.period and p.hours]
        lines.append(f"Use this table {'; '.join(hours) or 'when no other table applies'}.")
    if len(unit_types(scenario)) > 1:
        name = unit_types(scenario)[kind]
        which = f"of type {name}" if name else "without a type"
        lines.append(say("Count and post only {units} {which}.", which=which))
    if staying_units(scenario, plan.move_volunteers).any():
        lines.append(say("Volunteer {units} stay at their own {stations}, and are not counted."))
    return lines


def _moving(rule: MoveRule) -> list[str]:
    if rule == FULL:
        return [
            say(
                "Whenever the number of available {units} changes, fill every post of the "
                "new level."
            ),
            say("Move as few {units} as possible, and those with the shortest drive."),
        ]
    lines = [say(_FREED) if rule.within is None else say(_FREED_NEARBY, minutes=rule.within)]
    if rule.freed_only:
        return [*lines, say("Never move {a_unit} that already has a post.")]
    if limits := rule_limits(rule):
        lines.append(say("Move a posted {unit} only {when}.", when=listed(limits)))
    return [
        *lines,
        say("Fill the first empty post first, with the nearest {unit} that the level can spare."),
    ]


NOT_GIVEN = "These times are by road. Other studies use the given travel times where there are any."


def station_names(scenario: Scenario) -> list[str]:
    """No name can be taken for a number of units, or for another station."""
    names = [" ".join(station.label.split()) for station in scenario.stations]
    names = [say("{Station} {name}", name=name) if name.isdecimal() else name for name in names]
    uses = Counter(name.casefold() for name in names)
    pairs = zip(names, scenario.stations, strict=True)
    return [f"{name} [{s.id}]" if uses[name.casefold()] > 1 else name for name, s in pairs]


def whole_minutes(minutes: float) -> str:
    return f"{max(minutes, 1):.0f}\N{NO-BREAK SPACE}min"
