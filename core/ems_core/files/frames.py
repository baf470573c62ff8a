"""DataFrames given in the place of files. `tables.from_frame` reads their cells."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ems_core.base.errors import InputError
from ems_core.files.tables.spec import FileSpec, Role
from ems_core.scenario import Scenario, Settings


def files_and_frames(tables: Mapping[Role, Any]) -> tuple[dict[str, str], dict[str, Any]]:
    """By role: the name of each table that is given, and those that are DataFrames."""
    names: dict[str, str] = {}
    frames: dict[str, Any] = {}
    for role, table in tables.items():
        argument = "call_list" if role == "calls" else role
        if isinstance(table, str | PathLike):
            names[role] = str(Path(table))
        elif table is not None:
            _require_frame(argument, table)
            names[role], frames[role] = f"The {argument} DataFrame", table
    return names, frames


def _require_frame(argument: str, table: object) -> None:
    import pandas as pd

    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f'"{argument}" is of type {type(table).__name__}. Give the name of a file, or a '
            "pandas DataFrame."
        )


def with_crs_of(frames: Mapping[str, Any], settings: Settings, base: Scenario | None) -> Settings:
    """A new scenario takes the coordinate system that `Scenario.to_frame` left on its tables."""
    noted = [frame.attrs["crs"] for frame in frames.values() if frame.attrs.get("crs")]
    if noted and base is None and settings.crs is None:
        return settings.changed(crs=str(noted[0]))
    return settings


def with_frame(spec: FileSpec, frame: Any, crs: str | None) -> FileSpec:
    """`crs` is the scenario's. Whatever the planner has said of the table goes first."""
    from ems_core.files.tables.from_frame import headings_of

    reading = spec.reading
    # Blank headings suggest that pandas took a title for them. Then they are sought, as in a file.
    if reading.header_row is None and all(headings_of(frame)[1:]):
        reading = reading.changed(header_row=1)
    # A GeoDataFrame's class has `crs`. On a plain DataFrame, that would be a column.
    own = frame.crs if hasattr(type(frame), "crs") else frame.attrs.get("crs")
    if own and reading.crs is None and str(own) != crs:
        reading = reading.changed(crs=str(own))
    return replace(spec, reading=reading, frame=frame)
