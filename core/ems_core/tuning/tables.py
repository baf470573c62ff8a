"""Improves compliance tables by local search, racing the changes on the simulator."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.relocation.problems import Problem
from ems_core.relocation.tables import most_covered
from ems_core.scenario import Scenario
from ems_core.simulation.plan import MoveRule, Plan
from ems_core.simulation.policies.operation import Operation, operation_of, posts_of, rules_of
from ems_core.tuning.changes import Change, Guide
from ems_core.tuning.race import Track, lateness

Tables = tuple[Ints, ...]  # one for each problem
_ENTRANTS = 32
_FINALISTS = 4


@dataclass
class Tuned:
    """The best tables so far under one rule, which a search keeps up to date."""

    tables: Tables
    rule: MoveRule
    blocks: int = 1  # the length of a race's first round, which grows as gains get scarce
    tried: dict[Change, int] = field(default_factory=dict)


def with_tables(
    plan: Plan, scenario: Scenario, problems: Sequence[Problem], tables: Tables, rule: MoveRule
) -> Plan:
    made = (p.table(scenario, counts) for p, counts in zip(problems, tables, strict=True))
    return replace(plan, relocation="table", tables=tuple(made), rule=rule)


def with_most_covered(
    plan: Plan,
    scenario: Scenario,
    problems: Sequence[Problem],
    deadline: Deadline,
    *,
    back_up: bool,
    busy_fraction: float | None = None,
) -> tuple[Plan, bool]:
    """RP2, or with back-up RP3, and whether every table is proven best for its model."""
    answers = []
    for done, problem in enumerate(problems):
        busy, chances = problem.assuming(busy_fraction)
        time = deadline.part(1 / (len(problems) - done))
        busy = busy if back_up else 0.0
        answers.append(most_covered(problem.region, busy, chances, problem.rules, time))
    tables = tuple(answer.counts for answer in answers)
    proven = all(answer.status == "optimal" for answer in answers)
    return with_tables(plan, scenario, problems, tables, plan.rule), proven


class Tuner:
    def __init__(self, track: Track, problems: Sequence[Problem], plan: Plan, seed: int) -> None:
        self.track, self._problems = track, problems
        self._plan = plan
        self._guides = [Guide(sheet, problem) for sheet, problem in enumerate(problems)]
        self._random = np.random.default_rng([seed, 7])
        self._operation: Operation | None = None

    def entrant(self, tables: Tables, rule: MoveRule) -> Operation:
        scenario = self.track.scenario
        plan = with_tables(self._plan, scenario, self._problems, tables, rule)
        if self._operation is None:
            self._operation = operation_of(scenario, plan)
        changed = {"rules": rules_of(plan), "posts": posts_of(scenario, plan.tables)}
        return self._operation._replace(policy=self._operation.policy._replace(**changed))

    def best_of(self, starts: Sequence[Tables], rule: MoveRule) -> int:
        return self.track.race([self.entrant(tables, rule) for tables in starts], 2)[0][0]

    def improve(
        self, tuned: Tuned, until_spent: float, cost: Callable[[Floats], Floats] = lateness
    ) -> None:
        """Race changes until the track has spent so many calls."""
        promising: list[Change] = []
        while True:
            changes = self._pick(tuned, promising, until_spent)
            if not changes:
                return
            options = [tuned.tables, *(self._changed(tuned.tables, [one]) for one in changes)]
            entrants = [self.entrant(tables, tuned.rule) for tables in options]
            order, scores = self.track.race(entrants, tuned.blocks, cost, _FINALISTS)
            better = [changes[at - 1] for at in order[: order.index(0)]]
            adopted = self._confirm(tuned, better, scores.shape[1], cost)
            promising = [change for change in better if change not in adopted]
            tuned.blocks += not adopted

    def _confirm(
        self, tuned: Tuned, better: list[Change], blocks: int, cost: Callable[[Floats], Floats]
    ) -> list[Change]:
        """Try the winners alone and together on new calls: a race's winner was also lucky."""
        sets = [[one] for one in better[:2]] + [better[:n] for n in range(2, len(better) + 1)]
        sets = [[], *(changes for changes in sets if self._fits(tuned.tables, changes))]
        if len(sets) == 1:
            return []
        options = [self._changed(tuned.tables, changes) for changes in sets]
        scores = self.track.scores([self.entrant(one, tuned.rule) for one in options], blocks)
        best = int(cost(scores.mean(axis=1)).argmin())
        tuned.tables = options[best]
        return sets[best]

    def _pick(self, tuned: Tuned, promising: list[Change], until_spent: float) -> list[Change]:
        """The likeliest changes, passing over those that have often been tried."""
        affordable = (until_spent - self.track.spent) / (
            3.5 * tuned.blocks * self.track.block_calls
        )
        count = min(_ENTRANTS, int(affordable))
        if count < _FINALISTS:
            return []
        ranked = [
            g.ranked(t, self._random) for g, t in zip(self._guides, tuned.tables, strict=True)
        ]
        changes = [change for some, _ in ranked for change in some]
        ranks = np.argsort(np.argsort(-np.concatenate([gains for _, gains in ranked])))
        times = np.array([tuned.tried.get(change, 0) for change in changes])
        queue = np.argsort((ranks + 30) * (1 + times) ** 1.5, kind="stable")
        kept = [change for change in promising if self._fits(tuned.tables, [change])]
        picked = list(dict.fromkeys([*kept, *(changes[at] for at in queue[:count])]))[:count]
        for change in picked:
            tuned.tried[change] = tuned.tried.get(change, 0) + 1
        return picked

    def _fits(self, tables: Tables, changes: list[Change]) -> bool:
        changed = self._changed(tables, changes)
        return all(self._problems[one.sheet].rules.allows(changed[one.sheet]) for one in changes)

    @staticmethod
    def _changed(tables: Tables, changes: list[Change]) -> Tables:
        changed = list(tables)
        for change in changes:
            changed[change.sheet] = change.applied(changed[change.sheet])
        return tuple(changed)
