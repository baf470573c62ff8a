"""Where a tuning stands. It is kept in the result, so that it can be carried on."""

from typing import Literal

from pydantic import Field

from ems_core.base.fields import Model
from ems_core.scenario.learned import LearnedPolicy

Tuner = Literal["racing", "genetic", "tabu"]
Basis = Literal["quick", "paper", "paper-all", "all"]
Vector = tuple[float, ...]


class Memory(Model):
    """What a tuner carries from one round to the next."""

    vectors: tuple[Vector, ...] = ()  # the centre; the population; the incumbent and the best
    spread: tuple[Vector, ...] = ()  # racing: the covariance
    # The rest is the tabu search's.
    best_cost: float | None = None
    amplitude: float = 0.0
    surrogate: int = 0  # failures
    tabu: tuple[int, ...] = ()
    tenure: int = 0


class Tuning(Model):
    tuner: Tuner
    basis: Basis
    seed: int = Field(ge=0)
    candidates: int = Field(ge=4)  # in a round
    failures: int = Field(ge=1)  # for each of them
    cycle: int = Field(ge=1)  # the rounds first asked for, which the tabu phases share
    rounds: int = Field(ge=0)  # those asked for in all
    fingerprint: str  # of the scenario
    policy: LearnedPolicy  # the best so far
    costs: Vector = ()  # of the start, and then of each round's champion, on the same failures
    memory: Memory = Memory()

    @property
    def rounds_done(self) -> int:
        return max(len(self.costs) - 1, 0)
