"""What a study answers."""

from collections.abc import Iterator
from datetime import datetime
from textwrap import shorten
from typing import TYPE_CHECKING, Any

from ems_core.base.fields import Model
from ems_core.base.notebook import html_summary, unknown_key
from ems_core.base.words import show
from ems_core.results.parts import (
    CardSet,
    Chart,
    Figure,
    Layer,
    Region,
    Shape,
    Sheet,
    Sketch,
    Table,
)
from ems_core.results.proposal import Proposal
from ems_core.scenario.settings import Service

if TYPE_CHECKING:
    import pandas as pd


class Provenance(Model):
    """Enough to run the study again."""

    scenario: str
    fingerprint: str
    fictional: bool
    parameters: dict[str, Any]  # with the seed
    version: str
    created: datetime
    variants: dict[str, str] = {}  # noqa: RUF012 (other scenarios used: fingerprint by name)
    files: dict[str, str] = {}  # noqa: RUF012 (those that the study read: SHA-256 by name)
    service: Service | None = None  # whose words it is shown in


class Result(Model):
    study: str
    title: str
    summary: str  # the answer in a sentence
    data: dict[str, Any]  # the object that --json prints
    provenance: Provenance
    figures: tuple[Figure, ...] = ()
    sheets: tuple[Sheet, ...] = ()
    card_sets: tuple[CardSet, ...] = ()
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()
    zones: tuple[str, ...] = ()  # ids, for the layers
    layers: tuple[Layer, ...] = ()
    shapes: tuple[Shape, ...] = ()
    sketch: Sketch | None = None
    region: Region | None = None
    proposals: tuple[Proposal, ...] = ()
    notes: tuple[str, ...] = ()
    baseline: str = "Today"  # what the figures' `today` stands for
    repeatable: bool = True  # not if it was made with a policy written in Python

    def __repr_args__(self) -> Iterator[tuple[str, str]]:
        """What pydantic shows in `repr` and `str`. All of it would fill pages."""
        yield "study", self.study
        yield "scenario", self.provenance.scenario
        yield "summary", shorten(self.summary, 300, placeholder=" …")

    def _repr_html_(self) -> str:
        rows = [("Measure", "Value", self.baseline)]
        rows += [(f.label, show(f.value, f.format), show(f.today, f.format)) for f in self.figures]
        compared = any(figure.today is not None for figure in self.figures)
        lines = [
            "Fictional: generated data." if self.provenance.fictional else "",
            self.summary,
            *self.notes,
            f"to_frame(key) takes: {', '.join(self.table_keys)}." if self.table_keys else "",
        ]
        return html_summary(self.title, lines, rows if compared else [row[:2] for row in rows])

    @property
    def table_keys(self) -> tuple[str, ...]:
        """What `to_frame` takes: its own tables' keys, after those for its other parts."""
        others = {
            "figures": self.figures,
            "posts": self.sheets,
            "cards": self.card_sets,
            "zones": self.layers,
        }
        return (*(key for key, parts in others.items() if parts), *(t.key for t in self.tables))

    def to_frame(self, key: str) -> "pd.DataFrame":
        """A copy of one table, with its columns under their keys."""
        from ems_core.results import frames  # pandas loads slowly

        if key not in self.table_keys:
            raise unknown_key("The result", key, self.table_keys)
        if key == "figures":
            return frames.figures_frame(self.figures)
        if key == "posts":
            return frames.posts_frame(self.sheets)
        if key == "cards":
            return frames.cards_frame(self.card_sets)
        if key == "zones":
            return frames.zones_frame(self.zones, self.layers)
        return frames.table_frame(next(table for table in self.tables if table.key == key))
