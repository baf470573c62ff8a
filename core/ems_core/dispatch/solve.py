"""Makes a dispatch plan and its run cards, and values them in the model."""

from dataclasses import dataclass
from math import prod

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.dispatch import run_cards
from ems_core.dispatch.exact import optimum
from ems_core.dispatch.model import Choose, DispatchModel, DispatchPlan
from ems_core.dispatch.osia import osia

_QUICK_STATES = 2**17
_MODEL_CALLS = 30_000
_SAMPLE_CALLS = 5000
_LEAST_SECONDS = 0.3  # every figure gets this long, however little time is left
_VALUING = "Valuing the plans"
_SAME = 1e-7
_T = 2.045  # Student's t for 95%, with the simulation's 30 batches


@dataclass(frozen=True)
class Wanted:
    policy: str  # "recommended", "closest", "optimal", "osi" or "osia"
    fall_backs: int  # on a card
    longest_delay: float  # minutes by which a card may delay a call
    seed: int


@dataclass(frozen=True)
class Share:
    value: float
    interval: tuple[float, float] | None = None  # if simulated
    cut_short: bool = False


@dataclass(frozen=True)
class Solved:
    policy: str
    status: str
    choose: Choose
    closest_first: Choose
    late: Share
    closest: Share
    card: Share
    ignoring: Share | None  # under a plan made as if driving times were independent
    lists: Ints
    departures: Floats  # by area

    @property
    def is_exact(self) -> bool:
        return self.late.interval is None

    @property
    def gain(self) -> float:
        """As a share of the calls that are late under closest-first."""
        return 1 - self.late.value / self.closest.value if self.closest.value > 0 else 0.0

    @property
    def kept(self) -> float | None:
        """The share of the gain that the cards keep."""
        gain = self.closest.value - self.late.value
        return (self.closest.value - self.card.value) / gain if gain > _SAME else None

    @property
    def ignoring_cost(self) -> float | None:
        if self.ignoring is None or self.late.value <= 0:
            return None
        return self.ignoring.value / self.late.value - 1


def is_quick(model: DispatchModel) -> bool:
    return prod((model.units + 1).tolist()) <= _QUICK_STATES and optimum.within_limit(model)


def solve(
    model: DispatchModel, uncorrelated: DispatchModel | None, wanted: Wanted, deadline: Deadline
) -> Solved:
    """With `uncorrelated`, a plan is also made for that model, and valued in the true one."""
    policy, plan = _main_plan(model, wanted.policy, 0.25 if uncorrelated else 0.5, deadline)
    closest_first, choose = optimum.closest_first(model), run_cards.remembered(plan.choose)
    others = []
    if uncorrelated is not None:
        stage = _stage(deadline, 0.25, 0.5, "Planning without correlation")
        blind = _plan(uncorrelated, policy, stage)
        if blind.status == plan.status:
            others.append(blind.choose)
    stage = _stage(deadline, 0.5, 0.6, "Making the run cards")
    stage.progress.report(0)
    sample = run_cards.sample_of(model, choose, _SAMPLE_CALLS, wanted.seed + 1, lambda: stage.over)
    deadline.progress.check()
    delay = 0.0 if policy == "closest" else wanted.longest_delay
    lists = run_cards.fitted_lists(model, sample, model.sent + wanted.fall_backs, delay)
    rivals = [closest_first, run_cards.following(model, lists), *others]
    shares = None
    if plan.late_share is not None or is_quick(model):
        stage = _stage(deadline, 0.6, 0.85, _VALUING)
        shares = _exact(model, [plan.choose, *rivals], plan.late_share, stage)
    if shares is None:
        shares = _all_simulated(model, [choose, *rivals], wanted.seed, deadline)
    return Solved(
        policy=policy,
        status=plan.status,
        choose=choose,
        closest_first=run_cards.remembered(closest_first),
        late=shares[0],
        closest=shares[1],
        card=shares[2],
        ignoring=shares[3] if others else None,
        lists=lists,
        departures=run_cards.departures(sample, closest_first),
    )


def _stage(deadline: Deadline, start: float, end: float, text: str) -> Deadline:
    """For the work between two marks of progress. It may overrun its share of the time by half."""
    seconds = deadline.seconds_left * min(1.5 * (end - start) / (1 - start), 1.0)
    return Deadline(max(seconds, _LEAST_SECONDS), deadline.progress.part(start, end, text))


def _main_plan(
    model: DispatchModel, asked: str, end: float, deadline: Deadline
) -> tuple[str, DispatchPlan]:
    """With the policy that made it. "recommended" is the optimum if that is quick, else OSIA."""
    policy = asked
    if asked == "recommended":
        policy = "optimal" if is_quick(model) else "osia"
    plan = _plan(model, policy, _stage(deadline, 0, end, "Making the plan"))
    deadline.progress.check()
    if asked == "recommended" and plan.status == "time-limit":
        return "osia", _plan(model, "osia", deadline)
    return policy, plan


def _plan(model: DispatchModel, policy: str, deadline: Deadline) -> DispatchPlan:
    if policy == "closest":
        return DispatchPlan(optimum.closest_first(model), None, "heuristic")
    if policy == "osia":
        return DispatchPlan(osia(model), None, "heuristic")
    return (optimum.optimal if policy == "optimal" else optimum.osi)(model, deadline)


def _exact(
    model: DispatchModel, plans: list[Choose], first: float | None, deadline: Deadline
) -> list[Share] | None:
    """All or none, as exact and simulated figures would not compare fairly."""
    known = [] if first is None else [first]
    try:
        for at in range(len(known), len(plans)):
            part = deadline.progress.part(at / len(plans), (at + 1) / len(plans))
            known.append(optimum.late_share(model, plans[at], deadline.part(1, part)))
    except InputError:
        if not deadline.over:
            raise
        return None
    return [Share(float(np.clip(value, 0, 1))) for value in known]


def _all_simulated(
    model: DispatchModel, plans: list[Choose], seed: int, deadline: Deadline
) -> list[Share]:
    marks = np.linspace(0.6, 1, len(plans) + 1).tolist()
    return [
        _simulated(model, choose, seed, _stage(deadline, marks[at], marks[at + 1], _VALUING))
        for at, choose in enumerate(plans)
    ]


def _simulated(model: DispatchModel, choose: Choose, seed: int, deadline: Deadline) -> Share:
    choose(model.units)  # so that compiling does not use up the time
    fresh = Deadline(max(deadline.seconds_left, _LEAST_SECONDS), deadline.progress)
    share, error = optimum.simulated_late_share(model, choose, _MODEL_CALLS, seed, fresh)
    deadline.progress.check()
    return Share(share, (max(share - _T * error, 0.0), min(share + _T * error, 1.0)), fresh.over)
