"""Answers "who moves where?" for any state of the fleet (Usanov 2020, chapter 2)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.relocation.move_up.choice import bits
from ems_core.relocation.move_up.decision import Counts, Coverage, Decision, Move, moved
from ems_core.relocation.move_up.kolesar_walker import SquareRootLaw, fit_law
from ems_core.relocation.move_up.neighbourhoods import Neighbourhoods
from ems_core.relocation.move_up.settings import MoveUpSettings, method_named
from ems_core.relocation.move_up.state import Answer, Region, State
from ems_core.relocation.move_up.units import posts_of, type_named
from ems_core.scenario import Scenario
from ems_core.scenario.operation import type_of_units, unit_types
from ems_core.travel import reach
from ems_core.travel.legs import legs_of

__all__ = ["Coverage", "Decision", "Move", "MoveUpPlanner"]

NO_UNIT = "No unit is left to move. Ask for mutual aid."
NOT_NEEDED = "No move is needed"  # starts the reason wherever all is well without one
_MOST_REMEMBERED = 500_000
_Units = tuple[int, ...]


class MoveUpPlanner:
    """For one unit type. Stations and zones go by position, and units are counted by station.

    Threads may share it: it only ever adds finished answers to its memory. `seconds` limits
    each answer, which matters in large regions only; `progress` can cancel one.
    """

    def __init__(
        self,
        scenario: Scenario,
        settings: MoveUpSettings | None = None,
        progress: Progress | None = None,
        seconds: float = 10.0,
    ) -> None:
        self.scenario, self.settings = scenario, settings or MoveUpSettings()
        self._progress, self._seconds = (progress or Progress()).silent(), seconds
        kind, count = type_named(scenario, self.settings.unit_type), len(scenario.stations)
        own = type_of_units(scenario) == kind
        stays = reach.staying_units(scenario, self.settings.move_volunteers)
        self.unit_type = unit_types(scenario)[kind]
        self.units: Ints = np.flatnonzero(own)  # places in the fleet
        self.at_home: Ints = np.bincount(scenario.homes[own], minlength=count)
        self.staying_at_home: Ints = np.bincount(scenario.homes[own & stays], minlength=count)
        self.posts = posts_of(scenario, self.at_home, self.settings.posts == "open")
        self.minutes = reach.response_minutes(scenario)  # station x zone, for its own crews
        self._sooner = reach.own_turnout_minutes(scenario) - reach.posted_turnout_minutes(scenario)
        self._near = Neighbourhoods(scenario, self.settings, self.minutes, self.posts)
        self.service_areas: Ints = self._near.order[0]
        weights = scenario.demand_shares * [zone.risk for zone in scenario.zones]
        self._weights = weights / (weights.sum() or 1.0) * (self._near.reached_by > 0)
        self.area_shares = np.bincount(self.service_areas, self._weights, count)
        drives = legs_of(scenario, "stations", "stations").minutes
        self.move_minutes: Floats = drives / scenario.settings.travel.no_siren_speed
        self._region = Region(self._near, self.posts, self.area_shares.tolist(), self.move_minutes)
        self._known: dict[tuple[object, ...], Decision] = {}

    @property
    def neighbourhoods(self) -> Neighbourhoods:
        return self._near

    @cached_property
    def square_root_law(self) -> SquareRootLaw:
        return fit_law(self.scenario, self.settings, self._near, self._weights)

    @cached_property
    def kolesar_walker_costs(self) -> Floats:
        return self.square_root_law.costs(self.move_minutes, self.settings.kw_incident_minutes)

    def respond(self, zone: int, size: int, available: Counts | None = None) -> list[int]:
        """A station for each unit sent, closest first; fewer than `size` if no more can come."""
        units, minutes = self.at_home if available is None else available, self.minutes[:, zone]
        order = np.argsort(minutes, kind="stable")[: np.isfinite(minutes).sum()]
        sent: list[int] = np.repeat(order, np.asarray(units)[order])[: max(size, 0)].tolist()
        return sent

    def response_minutes(self, available: Counts, moves: Sequence[Move] = ()) -> Floats:
        """The first unit's response to each zone, after any `moves`; infinity if none comes."""
        staffed = np.flatnonzero(moved(available, moves))
        sooner = self._sooner[staffed] * np.isin(staffed, [move[1] for move in moves])
        minutes = np.full(self.minutes.shape[1], np.inf)
        # Row by row, as copying a large region's times takes several times longer.
        for station, saved in zip(staffed.tolist(), sooner.tolist(), strict=True):
            own = self.minutes[station]
            np.minimum(minutes, own - saved if saved else own, out=minutes)
        return minutes

    def coverage(self, available: Counts, moves: Sequence[Move] = ()) -> Coverage:
        minutes, shares = self.response_minutes(available, moves), self.scenario.demand_shares
        reached = np.isfinite(minutes) & (shares > 0)
        mean = (
            float(np.average(minutes[reached], weights=shares[reached])) if any(reached) else None
        )
        covered = float(shares @ reach.on_time(self.scenario, minutes))
        return Coverage(covered, mean, self._uncovered(moved(available, moves), self._near.first))

    def decide(
        self,
        available: Counts,
        *,
        staying: Counts | None = None,
        zone: int | None = None,
        sent: Sequence[int] = (),
        method: str = "model",
    ) -> Decision:
        """`available` is what is left after the dispatch, the `staying` units included.

        By default, units at a volunteer station stay, up to the number based there. Only
        current practice looks at the incident's `zone`, or failing that at who was `sent`.
        """
        method, (units, stay) = method_named(method), self._counts(available, staying)
        simple = method in ("current-practice", "none")
        moves = self._usual_move(units, stay, zone, sent) if method == "current-practice" else ()
        key = (method, units, stay, moves)
        if (known := self._known.get(key)) is not None:
            return known
        answer = None
        if any(units) and not simple:
            answer = self._state(units, stay, method).best(self.settings.willingness)
        answer = answer or Answer(moves, self._size_covered(moved(units, moves)), 0.0, True)
        decision = self._decision(units, stay, method, answer)
        if len(self._known) < _MOST_REMEMBERED and not self._progress.cancelled:
            self._known[key] = decision
        return decision

    def by_number_of_moves(
        self,
        available: Counts,
        *,
        staying: Counts | None = None,
        zone: int | None = None,
        sent: Sequence[int] = (),
        method: str = "model",
        most: int = 6,
    ) -> list[Decision]:
        """The best answer with 0, 1, 2, ... moves, each with its `coverage`.

        Best is the smallest neighbourhood size that so many moves can cover, and then the best
        objective. The list holds the answer of `decide`, and goes on to `most` moves while
        another move gains anything.
        """
        method, (units, stay) = method_named(method), self._counts(available, staying)
        chosen = self.decide(units, staying=stay, zone=zone, sent=sent, method=method)
        options = [self.decide(units, staying=stay, method="none") if chosen.moves else chosen]
        if method in ("current-practice", "none") or not any(units):
            options += [chosen] if chosen.moves else []
        else:
            state, needed = self._state(units, stay, method), len(chosen.moves)
            for count in range(1, max(most, needed) + 1):
                if count == needed:
                    options.append(chosen)
                elif count > most or self._progress.cancelled:
                    continue
                elif (answer := state.best(1.0, count)) is not None:
                    option = self._decision(units, stay, method, answer)
                    if count > needed and option.gain <= options[-1].gain + 1e-12:
                        break
                    options.append(option)
        return [replace(option, coverage=self.coverage(units, option.moves)) for option in options]

    def _counts(self, available: Counts, staying: Counts | None) -> tuple[_Units, _Units]:
        units = np.asarray(available, dtype=np.int64)
        stay = self.staying_at_home if staying is None else np.asarray(staying, dtype=np.int64)
        if not units.shape == stay.shape == self.at_home.shape or min(units.min(), stay.min()) < 0:
            raise InputError(f"Give 0 or more units for each of the {len(self.at_home)} stations.")
        return tuple(units.tolist()), tuple(np.minimum(stay, units).tolist())

    def _state(self, units: _Units, stay: _Units, method: str) -> State:
        costs = self.kolesar_walker_costs if method == "kolesar-walker" else None
        return State(self._region, units, stay, costs, Deadline(self._seconds, self._progress))

    def _usual_move(
        self, units: _Units, stay: _Units, zone: int | None, sent: Sequence[int]
    ) -> tuple[Move, ...]:
        """Section 2.8.4: the first unit of the farthest third fills the incident's own station."""
        if zone is not None:
            target, minutes = int(self.service_areas[zone]), self.minutes[:, zone]
        else:
            empty = np.where(self.posts & (np.array(units) == 0), self.area_shares, -1.0)
            target = int(sent[0] if len(sent) else empty.argmax())
            minutes = self.move_minutes[:, target]
        order = np.argsort(minutes, kind="stable")
        free = np.subtract(units, stay) * np.isfinite(self.move_minutes[:, target])
        queue = np.repeat(order, free[order])
        if units[target] or not self.posts[target] or not len(queue):
            return ()
        origin = int(queue[2 * (len(queue) // 3)])
        return (Move(origin, target, float(self.move_minutes[origin, target])),)

    def _uncovered(self, units: Sequence[int], size: int, most: float = np.inf) -> int:
        staffed = sum(1 << station for station, count in enumerate(units) if count)
        return sum(
            not mask & staffed
            or (need > 1 and sum(units[s] for s in bits(mask & staffed)) < min(need, most))
            for mask, need in self._near.rows(size)
        )

    def _size_covered(self, units: Sequence[int]) -> int:
        sizes = range(self._near.first, self._near.last + 1) if any(units) else ()
        return next((size for size in sizes if not self._uncovered(units, size, sum(units))), 0)

    def _decision(self, units: _Units, stay: _Units, method: str, answer: Answer) -> Decision:
        after, willing = moved(units, answer.moves), self.settings.willingness
        gain = float(self.area_shares @ (np.sign(after) - np.sign(units)))
        effort = (1 - willing) * len(answer.moves)
        by_cost = method == "kolesar-walker"
        objective = effort - willing * answer.value if by_cost else willing * gain - effort
        reason = "" if answer.moves else self._reason(units, stay, method, answer)
        return Decision(answer.moves, answer.size, objective, reason, gain, answer.optimal)

    def _reason(self, units: _Units, stay: _Units, method: str, answer: Answer) -> str:
        if not any(units):
            return NO_UNIT
        if method == "none":
            return "Every unit stays where it is."
        if all(units[station] for station in np.flatnonzero(self.posts)):
            return f"{NOT_NEEDED}: every station has a unit."
        if units == stay:
            return "No unit can move: only volunteer units are left, and they stay at home."
        if method == "current-practice":
            return "No move: the incident's own station has a unit, or none can drive there."
        if not answer.optimal:
            return "No useful move was found in the time allowed."
        if not answer.size:
            return "No move helps: some zones cannot be reached by any unit that is left."
        if self.settings.required_units.strip():
            kept = "every area has the units it requires"
            if answer.size > self._near.first or sum(units) < self._near.most_units:
                return "No move helps: too few units are left to give every area what it requires."
        elif answer.size == 1:
            kept = "every zone has a unit at its closest station"
        else:
            kept = f"every zone has a unit at one of its {answer.size} closest stations"
        if answer.size > self._near.first:
            return f"No move helps: {kept}, and too few units can move to do better."
        return f"{NOT_NEEDED}: {kept}."
