"""Tunes the threshold rule for each policy class. All candidates meet the same wear."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.maintenance.parts.kernels.rule import Rule
from ems_core.maintenance.parts.network import CLASSES, Network, Outcome, PolicyClass, PolicyName
from ems_core.maintenance.parts.rule import outcomes_of, simulate

_TUNING, _FRESH = 0, 1  # separate random streams
_SHORTLIST = 3
_LEAST_GAIN = 0.001  # a change of rule must be worth the bother

Block = list[dict[str, int]]  # thresholds that are tried together


def tune(
    network: Network, seed: int, runs: int, deadline: Deadline, workers: int | None = None
) -> Iterator[tuple[PolicyName, Rule]]:
    """The classes in turn, each starting from those it contains, until the time is over.

    The effort follows `runs`, the number that the rules will be measured on.
    """
    quiet = Deadline(deadline.seconds_left, deadline.progress.silent())
    search = _Search(network, seed, max(runs // 8, 2), quiet, workers)
    best: dict[PolicyName, Rule] = {}
    for done, (name, kind) in enumerate(CLASSES.items()):
        if done and deadline.over:
            return
        deadline.progress.report(done / len(CLASSES), f"Tuning the rule for policy {name.upper()}")
        if done:
            deadline.progress.check()
        starts = [best[smaller] for smaller in kind.contains] or [Rule()]
        best[name] = search.descend(starts, _blocks(network, kind))
        yield name, best[name]


def fresh_outcomes(
    network: Network,
    rules: list[Rule],
    seed: int,
    runs: int,
    deadline: Deadline,
    workers: int | None = None,
) -> list[Outcome]:
    """On runs that no rule was tuned on."""
    different = list(dict.fromkeys(rules))
    tallies = simulate(network, different, (seed, _FRESH), runs, deadline, workers)
    return outcomes_of(network, tallies[:, [different.index(rule) for rule in rules]])


@dataclass
class _Search:
    network: Network
    seed: int
    runs: int
    deadline: Deadline
    workers: int | None
    _costs: dict[tuple[Rule, int], float] = field(default_factory=dict)

    def descend(self, starts: list[Rule], blocks: list[Block]) -> Rule:
        """Improves one block at a time, until none gains."""
        if not blocks:
            return starts[0]
        best, unchanged, at = self._ranked(starts, self.runs)[0], 0, 0
        while unchanged < len(blocks) and not self.deadline.over:
            tried = [best._replace(**changes) for changes in blocks[at % len(blocks)]]
            shortlist = self._ranked(tried, max(self.runs // 6, 1))[:_SHORTLIST]
            first = self._ranked([best, *shortlist], self.runs)[0]
            gains = self._costs[first, self.runs] < (1 - _LEAST_GAIN) * self._costs[best, self.runs]
            if gains and not self.deadline.over:  # else its runs may have been cut short
                best, unchanged = first, 0
            unchanged, at = unchanged + 1, at + 1
        return best

    def _ranked(self, rules: list[Rule], runs: int) -> list[Rule]:
        new = [rule for rule in dict.fromkeys(rules) if (rule, runs) not in self._costs]
        if new:
            seed = (self.seed, _TUNING)
            tallies = simulate(self.network, new, seed, runs, self.deadline, self.workers)
            for rule, cost in zip(new, tallies.mean(axis=0) @ self.network.prices, strict=True):
                self._costs[rule, runs] = cost
        # Of rules that do the same, the first is the simplest.
        by_cost = {self._costs[rule, runs]: rule for rule in reversed(rules)}
        return [by_cost[cost] for cost in sorted(by_cost)]


def _blocks(network: Network, kind: PolicyClass) -> list[Block]:
    parts, worn = int(network.stock.sum()), range(1, network.levels)
    shelf = _steps(min(parts, 2 + parts // network.warehouses), 4)
    blocks = []
    if kind.replaces:
        pairs = [(0, 1), *product(worn, _steps(parts, 10))]
        blocks.append([{"replace_at": at, "replace_stock": least} for at, least in pairs])
    if kind.moves:
        pairs = [(0, 1), *product(worn, shelf)]
        blocks.append([{"forward_at": at, "forward_from": least} for at, least in pairs])
        blocks.append([{"refill_from": least} for least in (0, *shelf)])
    if kind.chooses:
        pairs = list(product((0, 1), (0, 100, 90, 75, 60, 45)))
        blocks.append([{"fullest": fullest, "dearest": share} for fullest, share in pairs])
    return blocks


def _steps(most: int, count: int) -> list[int]:
    """1 to `most`; if those are more than `count`, ever wider apart."""
    if most <= count:
        return list(range(1, most + 1))
    return sorted({round(step) for step in np.geomspace(1, most, count + 2)})
