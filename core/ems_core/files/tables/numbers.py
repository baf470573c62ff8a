"""Numbers as they are written around the world, and durations such as 4:30."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.files.tables.cells import MISSING, Exact, clean

# Each pattern is matched against whole lines, so that one search covers a column.
_EITHER = re.compile(r"(?m)^[+-]?[1-9]\d{0,2}[.,]\d{3}$")
_PROOF = {
    mark: re.compile(
        rf"(?m)^[+-]?(?:(?![1-9]\d{{0,2}}[{mark}]\d{{3}}$)[\d{other}]*[{mark}]\d+(?:[eE][+-]?\d+)?"
        rf"|[1-9]\d{{0,2}}(?:[{other}]\d{{3}}){{2,}})$"
    )
    for mark, other in (".,", ",.")
}
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other} '’]\d{{2,3}})*[{other} '’]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")
_WITH_UNIT = re.compile(r"(?i)(.*\d) ?(?:(min|mins|minutes?)|s|secs?|seconds?)\.?")
_LARGEST = 1e30
_ENDLESS = frozenset({"inf", "infinity", "∞", "unreachable"})


class BadCell(Exception):
    """The cell at `index` cannot be read, for a reason that ends in a remedy."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index = index
        self.reason = reason


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that the cells prove, if they agree on one."""
    text = "\n".join(cell.strip() for cell in cells if not isinstance(cell, Exact))
    proven = [mark for mark, proof in _PROOF.items() if mark in text and proof.search(text)]
    if not proven:  # 1.234.567 proves a decimal comma without holding one
        proven = [mark for mark, proof in _PROOF.items() if proof.search(text)]
    return proven[0] if len(proven) == 1 else None


class Numbers:
    """Reads one column, or one matrix, a block at a time. Empty cells become NaN.

    Only a number such as 1,234 has two readings. It follows the `stated` decimal mark, else the
    rest of its column, else the rest of the file (`usual`), and is refused when nothing tells.
    """

    def __init__(self, role: str, stated: str | None, usual: str | None, delimiter: str) -> None:
        self._role = role
        self._mark = stated
        self._usual = usual
        self._delimiter = delimiter
        self._point = delimiter != ";"  # whether 1.234 has a decimal point when nothing else tells
        self.assumed = ""  # a number that was read as thousands on the evidence of its neighbours
        self.minutes_per_unit: float | None = None  # set to accept durations such as 4:30
        self.durations = 0  # how many cells carried their own time unit
        self.bare = 0  # how many did not, zeros aside

    def read(self, cells: Sequence[str]) -> Floats:
        """Programs write their largest number for "no value", so that is taken as infinite."""
        with np.errstate(over="ignore"):
            values = self._read(cells)
        values[np.abs(values) > _LARGEST] *= np.inf
        return values

    def _read(self, cells: Sequence[str]) -> Floats:
        text = "\n".join(cells)
        if self._mark is None and ("." in text or "," in text):
            self._mark = decimal_mark(cells[:2000]) or decimal_mark(cells)
            self._mark = self._mark or self._by_size(text)
        values = self._quickly(cells, text)
        if values is not None:
            self.bare += int(np.count_nonzero(values > 0))
            return values * (self.minutes_per_unit or 1.0)
        known: dict[tuple[str, type], float] = {}
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            key = (cell, type(cell))
            if key not in known:
                known[key] = self.one(index, cell)
            values[index] = known[key]
        return values

    def _by_size(self, text: str) -> str | None:
        """Among whole numbers that run into the hundreds and stop there, 1.035 is a thousand."""
        found = None if self._usual else _EITHER.search(text)
        if not found or not re.search(r"(?m)^[1-9]\d\d$", text) or re.search(r"\d{4}", text):
            return None
        if "." in found[0] and self._delimiter in (",", ""):
            return None
        self.assumed = found[0]
        return "." if "," in found[0] else ","

    def _quickly(self, cells: Sequence[str], text: str) -> Floats | None:
        """All at once, where they are plain numbers with one decimal mark."""
        mark = self._mark or self._usual or ("." if self._point else None)
        if "_" in text or ("." in text and mark != ".") or ("," in text and mark != ","):
            return None
        plain = text.replace(",", ".").split("\n") if "," in text else cells
        if len(plain) != len(cells):
            return None
        if "" in plain:
            plain = [cell or "nan" for cell in plain]
        try:
            return np.fromiter(map(float, plain), float, len(plain))
        except ValueError:
            return None

    def one(self, index: int, cell: str) -> float:
        text = unicodedata.normalize("NFKC", clean(cell)).replace("−", "-")
        if text.casefold() in MISSING:
            return np.nan
        if text.casefold() in _ENDLESS:
            return np.inf
        if self.minutes_per_unit is not None:
            if clock := _CLOCK.fullmatch(text):
                self.durations += 1
                seconds = float(clock[3].replace(",", "."))
                return 60 * float(clock[1] or 0) + float(clock[2]) + seconds / 60
            if timed := _WITH_UNIT.fullmatch(text):
                self.durations += 1
                return self._number(index, timed[1]) / (1 if timed[2] else 60)
        if isinstance(cell, Exact):
            value = float(cell)
        elif text.endswith("%") and self.minutes_per_unit is None:
            value = self._number(index, text[:-1].strip()) / 100
        else:
            value = self._number(index, text)
        self.bare += value > 0
        return value * (self.minutes_per_unit or 1.0)

    def _number(self, index: int, text: str) -> float:
        marks = ".,"
        if _EITHER.fullmatch(text):
            marks = self._mark or self._usual or ("." if self._point and "." in text else "")
            if not marks:
                whole, part = re.split("[.,]", text)
                raise BadCell(
                    index,
                    f'"{text}" can mean {whole}{part} or {whole} and a fraction. Say which is the '
                    f'decimal mark: decimal = "." or "," under [reading.{self._role}].',
                )
        for mark in marks:
            if _WRITTEN[mark].fullmatch(text):
                try:
                    return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
                except ValueError:
                    break
        wanted = "a number" if self.minutes_per_unit is None else "a time, such as 4.5 or 4:30"
        raise BadCell(index, f'"{text:.60}" is not {wanted}. Correct the cell.')
