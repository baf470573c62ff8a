"""Chooses the rule for moving, when the planner has left that open."""

from collections.abc import Sequence
from itertools import product
from math import ceil, log2

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.relocation.problems import Problem
from ems_core.scenario import Scenario
from ems_core.scenario.operation import mean_target, type_of_units
from ems_core.simulation.plan import FULL, MoveRule
from ems_core.travel.legs import legs_of
from ems_core.tuning.curve import rules_within
from ems_core.tuning.race import OutOfTime, lateness
from ems_core.tuning.tables import Tables, Tuned, Tuner

Option = tuple[Tables, MoveRule]
_LEAST_GAIN = 0.01  # of the late calls: for less, a plainer rule is not given up
_NEARBY_TARGETS = (1.25, 2.0)  # limits for a freed unit, in drives of one target with sirens
_FAR_SHARE, _WIDE_SHARE = 0.25, 0.75  # of the pairs of stations


def options_for(
    tuner: Tuner, problem: Problem, tables: Sequence[Tables], calls: float
) -> list[Option]:
    """As many rules as so many calls can judge, the plainest first, with each of the tables."""
    scenario = tuner.track.scenario
    nearby = nearby_rules(scenario, problem)
    if first_rule(scenario, problem) != FULL:
        return [*((one, rule) for rule, one in product(nearby, tables)), (tables[0], FULL)]
    rules = rules_within(scenario, problem, FULL)
    mixed = [rules[at] for at in np.random.default_rng(0).permutation(len(rules))]
    mixed.sort(key=lambda rule: bool(rule.level) + (rule.posts is not None))
    plain = [rule for rule in mixed if not rule.level and rule.posts is None]
    count = int(calls / (3.5 * tuner.track.block_calls * len(tables)))
    rules = mixed[: max(count - len(nearby), len(plain))] + nearby
    return [(one, rule) for rule, one in product(rules, tables)]


def first_rule(scenario: Scenario, problem: Problem) -> MoveRule:
    """The rule to beat. In a wide region, any short post is nearly always far from a freed unit."""
    nearby = nearby_rules(scenario, problem, _WIDE_SHARE)
    return nearby[0] if len(nearby) == 2 * len(_NEARBY_TARGETS) else FULL


def nearby_rules(scenario: Scenario, problem: Problem, share: float = _FAR_SHARE) -> list[MoveRule]:
    """Rules that keep a freed unit close, if over `share` of the posts are beyond their limit.

    They send some units home, so there are none if a home station may not be used.
    """
    homes = scenario.homes[type_of_units(scenario) == problem.kind]
    if not problem.rules.capacities[homes].all():
        return []
    speed = scenario.settings.travel.no_siren_speed
    target = mean_target(scenario) / speed
    drives = legs_of(scenario, "stations", "stations").minutes / speed
    limits = [float(ceil(times * target)) for times in _NEARBY_TARGETS]
    return [
        rule
        for limit in limits
        if (drives > limit).mean() > share
        for rule in (MoveRule(level=0, within=limit), MoveRule(longest=limit, within=limit))
    ]


def challenge(tuner: Tuner, held: Tuned, options: Sequence[Option], calls: float) -> None:
    """Put the best option in `held` if it is clearly better, or leads when the time is up."""
    others = [one for one in options if one[0] is not held.tables or one[1] != held.rule]
    if not others:
        return
    options, track = [(held.tables, held.rule), *others], tuner.track
    each_block = len(options) * (0.5 + log2(len(options)) / 2) * track.block_calls
    blocks = max(int(calls / each_block), 1 if len(options) > 8 else 4)
    try:
        order, scores = track.race([tuner.entrant(*one) for one in options], blocks)
    except OutOfTime:
        held.tables, held.rule = options[track.leader or 0]
        raise
    if is_clearly_less(lateness(scores[0]), lateness(scores[order.index(0)])):
        held.tables, held.rule = options[order[0]]


def is_clearly_less(own: Floats, other: Floats) -> bool:
    """For costs on the same blocks of calls."""
    gains = other - own
    error = gains.std(ddof=1) / np.sqrt(len(gains))
    return bool(gains.mean() > max(2 * error, _LEAST_GAIN * other.mean()))
