"""The settings of the queueing location models and their searches."""

from typing import Literal

from ems_core.base.fields import Model, field

_NUMBERED = tuple(f"p{number}" for number in range(1, 10))
_ORDERED = ("mesd-p", "mesd-po", "mecd-p", "mecd-po", "mmrt-p", "mmrt-po", "p4-po", "p7-po")


class SearchSettings(Model):
    evaluation: Literal["decomposition", "simulation"] = field(
        "decomposition",
        "Judge plans by",
        "A queueing formula is fast. Simulation picks the best at a stated confidence (KN++).",
        advanced=True,
        choices={"decomposition": "A queueing formula", "simulation": "Simulation"},
        when={"model": _NUMBERED},
    )
    search: Literal["automatic", "enumerate", "genetic"] = field(
        "automatic",
        "Search",
        "Automatic tries every plan if there is time for it, and searches genetically otherwise.",
        advanced=True,
        choices={
            "automatic": "Automatic",
            "enumerate": "Try every plan",
            "genetic": "Genetic and local search",
        },
    )
    alpha: float = field(
        0.9,
        "Required coverage (alpha)",
        "For p2, the share of calls with a unit based within target. "
        "For p3, how sure it must be that a drive ends within target.",
        unit="share",
        advanced=True,
        when={"model": ("p2", "p3")},
        ge=0,
        le=1,
    )
    beta: float = field(
        0.5,
        "Zones reliably covered (beta)",
        "The share of zones that must have a unit near enough to be that sure.",
        unit="share",
        advanced=True,
        when={"model": ("p3",)},
        ge=0,
        le=1,
    )
    sigma: float = field(
        0.5,
        "Most excess over target (sigma)",
        "Of all the minutes by which zones differ from their target, the share that may be over.",
        unit="share",
        advanced=True,
        when={"model": ("p9",)},
        ge=0,
        le=1,
    )
    order: int | None = field(
        3,
        "Order of districting",
        "How many of its nearest units a zone's calls are spread over.",
        advanced=True,
        blank="all units",
        when={"model": _ORDERED},
        ge=1,
    )
    confidence: float = field(
        0.95,
        "Confidence of the choice",
        "How sure the choice by simulation must be.",
        unit="share",
        advanced=True,
        when={"evaluation": ("simulation",)},
        gt=0.5,
        lt=1,
    )
    indifference: float = field(
        0.005,
        "Difference that does not matter",
        "Plans whose objectives differ by less than this share count as equally good.",
        unit="share",
        advanced=True,
        when={"evaluation": ("simulation",)},
        gt=0,
        le=0.5,
    )
