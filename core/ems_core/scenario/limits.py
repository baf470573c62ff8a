"""The largest inputs that are accepted."""

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.scenario.nouns import PLURAL

LIMITS = {
    "stations": 1_000,
    "hospitals": 1_000,
    "zones": 100_000,
    "units": 500,
    "matrix cells": 100_000_000,
    "incident rows": 10_000_000,
    "unpacked bytes": 4 * 2**30,
}
_NOUNS = PLURAL | {"units": "{units}", "incident rows": "{incident} rows"}


def limited_noun(what: str) -> str:
    """A key of `LIMITS` in the service's words."""
    return say(_NOUNS.get(what, what))


def check_limit(what: str, count: int, where: str = "The scenario") -> None:
    if count > LIMITS[what]:
        raise InputError(
            f"{where} has {count:,} {limited_noun(what)}; the limit is {LIMITS[what]:,}. "
            "Split the region or use coarser data."
        )
