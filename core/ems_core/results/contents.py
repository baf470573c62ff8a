"""What a result holds, told by keys, so that no view needs to know which study made it."""

from ems_core.results.parts import Table
from ems_core.results.result import Result


def holds_policy(result: Result) -> bool:
    """Whether its data has a learned `policy`, and the `tuning` from which to carry on."""
    return "policy" in result.data and "tuning" in result.data


def holds_moves(result: Result) -> bool:
    """Whether its data has the units `available` at one moment, and the `moves` that they make."""
    return "available" in result.data and "moves" in result.data


def set_aside_tables(result: Result) -> list[Table]:
    """On the rows of a file of records that were not used, and that can be exported."""
    return [table for table in result.tables if table.key.startswith("set_aside")]
