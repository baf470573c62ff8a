"""A recording's event log as CSV."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ems_core.base.progress import Progress
from ems_core.files.atomic import replacing
from ems_core.results.parts import Cell
from ems_core.simulation.playback.events import clock, name_of
from ems_desktop.reports.export import require_ending
from ems_desktop.reports.plain import rows_as_csv

if TYPE_CHECKING:
    from ems_core.simulation.playback.recording import Recording

_HEADER = "minute,weekday,time,event,{unit},{call},priority,place_id,place,response_minutes,ongoing"


def export_log(recording: "Recording", path: str | Path, progress: Progress | None = None) -> None:
    """Write one row for each event. After an `InputError` or a cancel, an older file is whole."""
    path = Path(path)
    require_ending(path, [".csv"])
    with replacing(path) as temporary:
        temporary.write_bytes(rows_as_csv(_rows(recording, progress or Progress())))


def _rows(recording: "Recording", progress: Progress) -> Iterator[Sequence[Cell]]:
    words = recording.scenario.words
    names = {kind: name_of(kind, words) for kind in {event.event for event in recording.events}}
    yield words(_HEADER).split(",")
    for done, event in enumerate(recording.events):
        if not done % 1000:
            progress.check()
            progress.report(done / len(recording.events), "Writing the log")
        took = event.response_minutes
        yield (
            round(event.minute, 4),
            *clock(event.minute, seconds=True),
            names[event.event],
            event.unit,
            event.call,
            event.priority,
            event.place_id,
            event.place,
            None if took is None else round(took, 4),
            int(event.ongoing),
        )
