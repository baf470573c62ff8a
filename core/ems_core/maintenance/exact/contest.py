"""The usual pairs of a dispatch and a relocation rule, each evaluated exactly."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import inf

from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.maintenance.exact.model import Network
from ems_core.maintenance.exact.optimum import Evaluation, evaluate
from ems_core.maintenance.exact.part import Part
from ems_core.maintenance.exact.rules import Rule, compliance_table
from ems_core.maintenance.rule_names import BY_PAPER_NAME, MOVING, SENDING

PAIRS = (
    *product(("dp1", "dp2", "dp3", "dp4"), ("rp1",)),
    *product(("dp1", "dp4"), ("rp2", "rp3", "rp4", "rp5")),
)
_LIMITS = (inf, 2.0, 1.0, 0.5)  # in targets, as in section 4.6.3 of the thesis
_GAINS = (0.0, 0.05, 0.25)  # its 0, 1 and 5 machines of 20
_TABLE_SECONDS = 30


@dataclass(frozen=True)
class Entry:
    key: str  # such as "dp4+rp5"
    label: str
    rule: Rule
    evaluation: Evaluation


def contest(part: Part, network: Network, progress: Progress) -> Iterator[Entry]:
    """Closest-first comes first. RP5 has the limits with the least cost in this very model."""
    known: list[tuple[Rule, Evaluation]] = []
    for done, (dispatch, relocation) in enumerate(PAIRS):
        progress.report(done / len(PAIRS), "Evaluating the rules")
        tried = (
            (rule, _evaluated(rule, known, progress))
            for rule in variants(part, network, dispatch, relocation, progress)
        )
        rule, evaluation = min(tried, key=lambda pair: round(pair[1].cost_per_step, 14))
        key = f"{dispatch}+{relocation}"
        label = f"{SENDING[rule.dispatch]}, {MOVING[relocation].lower()} ({key.upper()})"
        yield Entry(key, label, rule, evaluation)


def _evaluated(rule: Rule, known: list[tuple[Rule, Evaluation]], progress: Progress) -> Evaluation:
    """In so small a network many rules act alike, and then need no evaluation of their own."""
    for other, found in known:
        progress.check()
        samples = (slice(None, None, every) for every in (64, 1))
        if other.own_homes == rule.own_homes and all(
            (rule(found.states.take(rows)) == found.orders[rows]).all() for rows in samples
        ):
            return found
    known.append((rule, evaluate(rule.network, rule, progress, rule.own_homes)))
    return known[-1][1]


def variants(
    part: Part, network: Network, dispatch: str, relocation: str, progress: Progress
) -> list[Rule]:
    """The one rule of this name, or for RP5 one for each set of limits that acts differently."""
    rule = Rule(part, network, BY_PAPER_NAME[dispatch])
    if relocation == "rp1":
        return [rule]
    if relocation in ("rp2", "rp3"):
        deadline = Deadline(_TABLE_SECONDS, progress.silent())
        table = compliance_table(part, relocation == "rp3", deadline)
        return [replace(rule, relocation="table", table=table)]
    rule = replace(rule, relocation="dmexclp")
    if relocation == "rp4":
        return [rule]
    first = network.machines
    back, across = part.minutes[:first, first:], part.minutes[first:, first:]
    returns: dict[bytes, float] = {}
    moves: dict[bytes, float] = {}
    for limit in (share * float(part.targets.mean()) for share in _LIMITS):
        near = back <= limit
        returns.setdefault((near | ~near.any(axis=1, keepdims=True)).tobytes(), limit)
        if (across[across > 0] <= limit).any():
            moves.setdefault((across <= limit).tobytes(), limit)
    moving = [*product(moves.values(), _GAINS), (0.0, 1.0)]
    return [
        replace(rule, longest_return=longest, longest_move=move, least_gain=gain)
        for longest, (move, gain) in product(returns.values(), moving)
    ]
