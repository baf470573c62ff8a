"""The largest inputs that are accepted."""

from ems_core.base.errors import InputError

LIMITS = {
    "stations": 1_000,
    "hospitals": 1_000,
    "zones": 100_000,
    "units": 500,
    "matrix cells": 100_000_000,
    "incident rows": 10_000_000,
    "unpacked bytes": 4 * 2**30,
}


def check_limit(what: str, count: int, where: str = "The scenario") -> None:
    if count > LIMITS[what]:
        raise InputError(
            f"{where} has {count:,} {what}; the limit is {LIMITS[what]:,}. "
            "Split the region or use coarser data."
        )
