"""Solves a `Choice` exactly by branch and bound, far quicker than a solver on a city's size."""

from math import inf

from ems_core.relocation.move_up.choice import Choice, Pick, Row, bits

_MOST_WORK = 1_500_000  # rows and slots looked at; a few tenths of a second
_MOST_MOVES = 100  # keeps the recursion shallow
_TIE = 1e-12


class Search:
    """The best pick at `price` a move, or with exactly `moves` moves.

    A node first fills a station for the tightest unmet row, then finds a unit for each filled
    station, which may leave other rows unmet, and only then tries moves that no row asks for.
    """

    def __init__(self, choice: Choice, rows: list[Row], price: float, moves: int | None) -> None:
        self.best: Pick | None = None
        self._choice, self._rows, self._price, self._moves = choice, rows, price, moves
        self._count = len(choice.sources)
        self._units = (1 << self._count) - 1
        self._worth = [-loss for loss in choice.losses] + choice.gains
        self._value, self._work = -inf, 0
        self._siblings: dict[int, int] = {}
        for slot, station in enumerate(choice.sources):
            self._siblings[station] = self._siblings.get(station, 0) | 1 << slot

    def run(self, effort: float = 1.0) -> bool:
        """Whether it finished. If so, `best` is optimal, or None where nothing is feasible."""
        self._work = int((1 - effort) * _MOST_WORK)
        self._visit(self._units, (1 << len(self._worth)) - 1, 0.0, self._unmet(self._units))
        return self._work <= _MOST_WORK

    def _unmet(self, staffed: int) -> list[Row]:
        self._work += len(self._rows) // 4
        return [row for row in self._rows if (staffed & row[0]).bit_count() < row[1]]

    def _visit(self, staffed: int, free: int, value: float, unmet: list[Row]) -> None:
        """`free` holds the slots that may still change."""
        filled = (staffed >> self._count).bit_count()
        owed = staffed.bit_count() - self._count
        if filled > _MOST_MOVES:
            self._work += _MOST_WORK
        if not unmet and not owed and self._moves in (None, filled):
            self._record(staffed, filled)
        while self._work <= _MOST_WORK:
            self._work += 30 + len(unmet)
            empty = free & ~self._units
            needed, tightest = _fills_needed(unmet, staffed, empty)
            if needed < 0 or value + self._hope(free, filled, owed, needed) <= self._value + _TIE:
                return
            among = tightest or (free & self._units if owed else empty)
            if not among:
                return
            bit = among & -among
            slot, after = bit.bit_length() - 1, staffed ^ bit
            free ^= bit
            if slot < self._count:
                self._visit(after, free, value + self._worth[slot], self._unmet(after))
                free &= ~self._siblings[self._choice.sources[slot]]
            else:
                left = [row for row in unmet if (after & row[0]).bit_count() < row[1]]
                self._visit(after, free, value + self._worth[slot] - self._price, left)

    def _hope(self, free: int, filled: int, owed: int, needed: int) -> float:
        """The most that can still be gained with `needed` more moves or over, rows aside."""
        units, empty = free & self._units, free & ~self._units
        if self._moves is not None:
            if needed > self._moves - filled:
                return -inf
            needed = self._moves - filled
        if units.bit_count() < owed + needed or empty.bit_count() < needed:
            return -inf
        worth, leaving = self._worth, bits(units)
        hope = sum(worth[next(leaving)] for _ in range(owed))
        for made, (source, target) in enumerate(zip(leaving, bits(empty), strict=False)):
            step = worth[source] + worth[target] - self._price
            if made >= needed and (step <= 0 or self._moves is not None):
                break
            hope += step
        return hope

    def _record(self, staffed: int, filled: int) -> None:
        pick = Pick(tuple(bits(self._units & ~staffed)), tuple(bits(staffed >> self._count)))
        value = self._choice.value(pick) - self._price * filled
        self._work += 30
        if value > self._value + _TIE:
            self.best, self._value = pick, value


def _fills_needed(unmet: list[Row], staffed: int, empty: int) -> tuple[int, int]:
    """A lower bound from rows that share no empty station (-1: hopeless), and the tightest row."""
    needed, taken, tightest, fewest = 0, 0, 0, inf
    for mask, units in unmet:
        options, short = mask & empty, units - (mask & staffed).bit_count()
        count = options.bit_count()
        if count < short:
            return -1, 0
        if count < fewest:
            tightest, fewest = options, count
        if not options & taken:
            needed, taken = needed + short, taken | options
    return needed, tightest
