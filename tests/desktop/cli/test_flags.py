"""Flags come from a parameters model alone, here one that no study has."""

from typing import Literal

import pytest
from pydantic import field_validator

from ems_core.base.errors import InputError
from ems_core.base.fields import field
from ems_core.scenario import Station
from ems_core.studies.study import Parameters, Study
from ems_desktop.cli import flags, parser
from tests.regions import small_region


class Everything(Parameters):
    policy: Literal["closest", "spread"] = field("closest", "Policy", "Up to 100% plain.")
    size: Literal[1, 2] = field(1, "Size")
    warm: bool = field(True, "Warm")
    calls: int = field(10, "Calls")
    share: float | None = field(0.5, "Share", unit="share", le=1)
    posts: tuple[str, ...] = field((), "Posts", kind="stations")
    shape: tuple[float, ...] = field((1.0,), "Shape")
    where: tuple[str, ...] = field((), "Where")
    available: dict[str, int] | None = field(None, "Available")

    @field_validator("policy", mode="before")
    @classmethod
    def _alias(cls, value):
        return {"dp1": "spread"}.get(value, value)


class StudyOfEverything(Study):
    parameters = Everything


STUDY = StudyOfEverything("all", "Why?", "Because.", "Go", "Everything")


def read(*words):
    scenario = small_region().changed(stations=[Station(id="North, old")], fleet=())
    return flags.read_parameters(Everything, parser.parse(STUDY, ["x", *words]).flags, scenario)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([], {}),
        (["--policy", "dp1"], {"policy": "spread"}),
        (["--policy=SPREAD", "--size", "2"], {"policy": "spread", "size": 2}),
        (["--no-warm", "--calls", "1e6"], {"warm": False, "calls": 1_000_000}),
        (["--seed", str(2**62 + 1)], {"seed": 2**62 + 1}),
        (["--share", "45%"], {"share": 0.45}),
        (["--share", "none"], {"share": None}),
        (["--posts", "007, 8", "--posts", "North, old"], {"posts": ("007", "8", "North, old")}),
        (["--shape", "1,2.5"], {"shape": (1, 2.5)}),
        (["--where", "Type=Fire, large", "--where", "A=1"], {"where": ("Type=Fire, large", "A=1")}),
        (["--available", "007=1, B=2"], {"available": {"007": 1, "B": 2}}),
    ],
)
def test_values(words, expected):
    assert read(*words) == Everything(**expected)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--policy", "best"], "--policy is 'best'.*closest"),
        (["--share", "45"], "--share is 45.*1"),
        (["--share", "nan"], "--share.*finite"),
        (["--calls", "1.5"], "--calls.*integer"),
        (["--available", "A"], "--available takes ID=N"),
        (["--available", "A=1,A=2"], "twice"),
        (["--polcy", "x"], 'Did you mean "--policy"'),
        (["--set", "name"], "--set"),
        (["extra"], "one word too many"),
    ],
)
def test_refusals(words, message):
    with pytest.raises(InputError, match=message):
        read(*words)


def test_help_shows_choices_and_defaults():
    words = " ".join(parser.build(STUDY).format_help().split())
    assert "Up to 100% plain." in words and "spread" in words and "[default: closest]" in words
