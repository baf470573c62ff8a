"""All that the compiled move-up planner reads, and its working space.

As in `relocation.move_up.choice`, each unit that may leave and each empty station is a *slot*, and
a set of slots or of stations is a bit mask. Slots are the units and then the stations, each by
falling worth.
"""

from typing import NamedTuple

from ems_core.simulation.kernels.marks import kernel
from ems_core.simulation.kernels.records import Array, Record, fields

MODEL, KOLESAR_WALKER, CURRENT_PRACTICE = range(3)
MOST_SLOTS = 62  # and stations: a mask is one signed word
MOST_MOVES = 7  # whose 5,040 orders can all be tried
INFEASIBLE, TOO_HARD = -1, -2

# `price` is that of a move, before it is capped.
TERMS = fields("price", "method")
# The choice in hand: its unit type, and its numbers of slots, of those that are units, and of units
# that can leave without emptying a station.
CHOICE = fields("price", "kind slots units spare")


class Board(NamedTuple):
    terms: Record
    # These are by unit type first.
    demand: Array  # by station
    posts: Array  # by station: whether a unit may be moved there
    drives: Array  # stations x stations
    costs: Array  # Kolesar and Walker's, likewise
    spans: Array  # by size, from the first: where its neighbourhoods start in `neighbourhoods`
    areas: Array  # by zone: its own station; for current practice only
    by_distance: Array  # zones x stations, the closest first; likewise
    neighbourhoods: Array  # masks of stations
    # The rest is working space.
    choice: Record
    key: Array  # by station: twice the units that may leave, and 1 if any stays
    station: Array  # by slot
    worth: Array  # by slot: what changing it gains
    slots_at: Array  # by station
    rows: Array  # by depth of the search: the masks of slots that are still unmet
    frames: Array  # by depth: the staffed slots, the free ones, and the number of unmet rows
    values: Array  # by depth
    grid: Array  # the costs of an assignment
    tried: Array  # its columns so far, and the best ones
    partial: Array  # its largest and total cost so far, by row
    orders: Array  # by unit: where it is to go
    memory: Array  # rows of a `key`, its unit type + 1, the number of moves, and their stations


@kernel
def count_bits(mask: int) -> int:
    """The compiler knows this loop, and makes one instruction of it."""
    count = 0
    while mask:
        mask, count = mask & (mask - 1), count + 1
    return count


@kernel
def lowest(mask: int) -> int:
    return count_bits((mask & -mask) - 1)
