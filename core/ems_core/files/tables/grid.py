"""A file as grids of text cells: one for a text file, one for each sheet of a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.layers.layer import MapLayer
from ems_core.files.tables.spec import FileSpec
from ems_core.scenario.nouns import PLURAL


@dataclass(frozen=True)
class EvenRows:
    """Rows of one width, kept as one flat list of cells."""

    cells: list[str]
    width: int

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __iter__(self) -> Iterator[list[str]]:
        return (self.cells[at : at + self.width] for at in range(0, len(self.cells), self.width))


Rows = list[list[str]]
Blocks = Iterator[tuple[Rows | EvenRows, float]]  # with the share of the file read so far

_ROLES = PLURAL | {"fleet": "{fleet}", "calls": "{calls}"}
_HEAD_ROWS = 300
_HEAD_CELLS = 500_000


@dataclass(frozen=True)
class Grid:
    """Rows of cells as they stand in the file, blank ones too, so row numbers are true."""

    label: str  # the file, and the sheet where there are several
    blocks: Callable[[], Blocks]
    sheet: str = ""
    delimiter: str = ""
    hidden: bool = False
    notes: tuple[str, ...] = ()
    layer: Callable[[], MapLayer] | None = None  # if it is a map layer, whose shapes come last

    @cached_property
    def head(self) -> Rows:
        """The first rows, from which the layout is recognised."""
        rows: Rows = []
        for block, _ in self.blocks():
            rows += block
            full = len(rows) > 12 and sum(map(len, rows)) > _HEAD_CELLS
            if full or len(rows) >= _HEAD_ROWS:
                break
        return rows[:_HEAD_ROWS]

    @property
    def is_empty(self) -> bool:
        return not any(cell.strip() for row in self.head for cell in row)


def choose_grid(grids: list[Grid], spec: FileSpec, fit: Callable[[Grid], float]) -> Grid:
    """The sheet that was asked for, or else the one that fits best."""
    wanted, names = spec.reading.sheet, [grid.sheet for grid in grids]
    noun = "layer" if grids and grids[0].layer else "sheet"
    if wanted is not None and any(names):
        named = [g for g in grids if g.sheet.strip().casefold() == wanted.strip().casefold()]
        if not named:
            raise InputError(f'{spec.path.name} has no {noun} "{wanted}". It has {listed(names)}.')
        grids = named
    filled = [grid for grid in grids if not grid.is_empty]
    filled = [grid for grid in filled if not grid.hidden] or filled
    if not filled:
        raise InputError(f"{spec.path.name} is empty. Choose the file that holds the table.")
    scores = [fit(grid) for grid in filled] if len(filled) > 1 else [0.0]
    best = [grid for grid, score in zip(filled, scores, strict=True) if score == max(scores)]
    if len(best) > 1:
        table = say(_ROLES.get(spec.role, spec.role.replace("_", " ")))
        raise InputError(
            f"{spec.path.name} has several {noun}s that could hold the "
            f"{table}: {listed([grid.sheet for grid in best])}. "
            f'Choose one: sheet = "{best[0].sheet}" under [reading.{spec.role}].'
        )
    return best[0]
