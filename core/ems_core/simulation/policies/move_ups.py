"""Turns the move-up planner's answers into orders for units, for both engines."""

from typing import Any

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.progress import Progress
from ems_core.relocation.move_up.greedy import GreedyPlanner
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.scenario import Scenario
from ems_core.scenario.operation import type_of_units, unit_types
from ems_core.simulation.kernels.board.layout import Board
from ems_core.simulation.kernels.records import NONE
from ems_core.simulation.plan import MoveUpRule
from ems_core.simulation.policies.board import board_of, fits_board
from ems_core.simulation.warm import is_compiled, start_compiling

Order = tuple[int, int, int]  # a unit, its station, and that again as its cover unless it is home
_MOST_REMEMBERED = 100_000
_WORTH_COMPILING = 300  # decisions


class MoveUps:
    """Threads may share it, as it only adds finished answers to its memory."""

    def __init__(
        self, scenario: Scenario, rule: MoveUpRule, progress: Progress | None = None
    ) -> None:
        self._method, self._homes = rule.method, scenario.homes
        self._types, self._stations = type_of_units(scenario), len(scenario.stations)
        self._planners: list[MoveUpPlanner] = []
        planner = GreedyPlanner if rule.greedy else MoveUpPlanner
        for kind, name in enumerate(unit_types(scenario)):
            settings = MoveUpSettings(
                willingness=rule.willingness, neighbourhood=rule.neighbourhood, unit_type=name
            )
            own = scenario
            if not name and self._types.any():  # to the planner, no name means the commonest type
                units = zip(scenario.fleet, self._types, strict=True)
                own = scenario.changed(fleet=[unit for unit, its in units if its == kind])
            self._planners.append(planner(own, settings, progress))
        self._known: dict[tuple[bytes, bytes, bytes, int], list[Order]] = {}
        self._fits = not rule.greedy and fits_board(self._planners, rule.method)
        self._boards: list[Board] = []

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_boards": []}

    @property
    def decided(self) -> int:
        """How many states have been decided in Python."""
        return len(self._known)

    def borrow_board(self) -> Board | None:
        """For the compiled planner, if that is ready. It gives the same orders, so none waits."""
        if not self._fits:
            return None
        if not is_compiled(move_ups=True):
            if len(self._known) >= _WORTH_COMPILING:
                start_compiling(move_ups=True)
            return None
        try:
            return self._boards.pop()
        except IndexError:
            return self.new_board()

    def new_board(self) -> Board:
        return board_of(self._planners, self._method, len(self._types))

    def give_back(self, board: Board) -> None:
        """The next run gains from what it remembers."""
        self._boards.append(board)

    def orders(self, posts: Ints, held: Flags, sent: Flags, zone: int) -> list[Order]:
        """`posts` is each unit's station, NONE unless available.

        Only units of the types `sent` move, and none that is `held`.
        """
        place = zone if self._method == "current-practice" else 0
        key = (posts.tobytes(), held.tobytes(), sent.tobytes(), place)
        orders = self._known.get(key)
        if orders is None:
            kinds = sorted(set(self._types[sent].tolist()))
            orders = [order for kind in kinds for order in self._decide(kind, posts, held, zone)]
            if len(self._known) < _MOST_REMEMBERED:
                self._known[key] = orders
        return orders

    def _decide(self, kind: int, posts: Ints, held: Flags, zone: int) -> list[Order]:
        available = (self._types == kind) & (posts != NONE)
        decision = self._planners[kind].decide(
            np.bincount(posts[available], minlength=self._stations),
            staying=np.bincount(posts[available & held], minlength=self._stations),
            zone=zone,
            method=self._method,
        )
        free, orders = available & ~held, []
        for origin, station, _ in decision.moves:
            number = int((free & (posts == origin)).argmax())
            free[number] = False
            orders.append((number, station, NONE if station == self._homes[number] else station))
        return orders
