"""The settings of the `learn` study."""

from typing import Literal

from ems_core.base.fields import Model, field
from ems_core.maintenance.learning.state import Basis, Tuner, Tuning
from ems_core.studies.shared.operating import SimulationParameters

TUNERS = {
    "racing": "Racing (recommended)",
    "genetic": "Genetic algorithm (Usanov)",
    "tabu": "Two-phase tabu search (Usanov)",
}


class _Question(Model):
    lateness_minutes: float | None = field(
        None,
        "Being late is as bad as a further",
        "Lateness versus delay (1 / epsilon). A high value reaches the most machines in time, and "
        "lets those that are late anyway wait. A low value keeps every wait short.",
        unit="min",
        blank="5 times the target",
        gt=0,
        le=1e9,
    )
    longest_wait: float | None = field(
        None,
        "Put a machine first after",
        "Once it has waited this long, the next engineer who ends a repair or reaches a base goes.",
        unit="min",
        blank="automatic",
        ge=0.01,
        le=1e9,
    )
    rounds: int | None = field(
        None,
        "Rounds",
        "You can stop at any time, keep the best so far, and carry on later.",
        blank="automatic",
        ge=1,
        le=100_000,
    )
    resume: Tuning | None = field(
        None,
        "Carry on from",
        "An earlier result of this study. Its settings hold, and the rounds are further ones.",
        kind="tuning",
        blank="start afresh",
    )
    tuner: Tuner = field(
        "racing", "Tuner", "How the weights are searched.", advanced=True, choices=TUNERS
    )
    basis: Basis = field(
        "quick",
        "What the policy weighs",
        "The measures by which it judges a situation (basis functions).",
        advanced=True,
        choices={
            "quick": "Quick: 15 measures (recommended)",
            "paper": "Usanov's main four, also looking ahead",
            "paper-all": "All six of Usanov's, also looking ahead",
            "all": "All 27 measures",
        },
    )
    look_ahead: Literal["none", "sampled"] = field(
        "none",
        "Look-ahead",
        "Sampling what may happen next makes every decision far slower.",
        advanced=True,
        choices={"none": "None: judge the state just after", "sampled": "Sampled (Usanov)"},
    )
    samples: int = field(
        30,
        "Samples (G)",
        "Of the next event, for each option.",
        advanced=True,
        ge=1,
        le=1000,
        when={"look_ahead": ["sampled"]},
    )
    candidates: int | None = field(
        None,
        "Candidates in a round",
        "For the genetic algorithm, the size of the population.",
        advanced=True,
        blank="automatic",
        ge=4,
        le=10_000,
    )
    trial_failures: int | None = field(
        None,
        "Failures for each candidate",
        "Use more where few failures are late.",
        advanced=True,
        blank="automatic",
        ge=10,
        le=1_000_000,
    )


class LearnParameters(SimulationParameters, _Question):
    calls: int = field(
        200_000,
        "Failures to test on",
        "Fresh ones, after the learning. More give narrower intervals.",
        advanced=True,
        ge=100,
        le=2_000_000_000,
    )
