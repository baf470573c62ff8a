"""The parts of a scenario as DataFrames, in the form in which `load_scenario` takes them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ems_core.base.fields import Model, describe
from ems_core.scenario.matrix import Matrix
from ems_core.scenario.recorded import NO_TRANSPORT, RecordedCalls

_TYPES = {str: "str", float: "float64", int: "Int64", bool: "bool"}


def rows_frame(model: type[Model], rows: Sequence[Model], crs: str | None) -> pd.DataFrame:
    """A column for each field. `attrs` keeps the coordinate system of `x` and `y`."""
    frame = pd.DataFrame(
        {
            item.name: pd.Series([getattr(row, item.name) for row in rows], dtype=_TYPES[item.type])
            for item in describe(model)
        }
    )
    if "moved" in frame:  # no file can say so. Such a site has left its zone, and its times.
        frame["zone"] = frame["zone"].mask(frame.pop("moved"), "")
    if crs and "x" in frame:
        frame.attrs["crs"] = crs
    return frame


def times_frame(matrices: Sequence[Matrix], moved: Mapping[str, list[str]]) -> pd.DataFrame:
    """A row for each pair that was given. An unreachable pair has no minutes.

    `moved` has the ids, by kind, of the sites whose given times no longer hold.
    """
    if not matrices:
        return pd.DataFrame(columns=["origin", "destination", "minutes"])
    pairs = pd.concat([_pairs(matrix, moved) for matrix in matrices], ignore_index=True)
    # A station may have the id of the zone that it stands in, and so the same times.
    return pairs.drop_duplicates(ignore_index=True)


def _pairs(matrix: Matrix, moved: Mapping[str, list[str]]) -> pd.DataFrame:
    origins, destinations = np.array(matrix.origins, object), np.array(matrix.destinations, object)
    pairs = pd.DataFrame(
        {
            "origin": origins.repeat(len(destinations)),
            "destination": np.tile(destinations, len(origins)),
            "minutes": np.where(np.isfinite(matrix.minutes), matrix.minutes, np.nan).ravel(),
        }
    )
    from_moved = pairs["origin"].isin(moved.get(matrix.origin_kind, []))
    to_moved = pairs["destination"].isin(moved.get(matrix.destination_kind, []))
    return pairs[~(from_moved | to_moved)]


def calls_frame(calls: RecordedCalls | None) -> pd.DataFrame:
    """A row for each call, without the columns in which nothing was recorded."""
    if calls is None:
        return pd.DataFrame(columns=["time", "zone"])
    since_monday = pd.to_timedelta(calls.minutes, "min").round("ms")
    transported = pd.Series(calls.handover != NO_TRANSPORT, dtype="boolean")
    timed = np.isfinite(calls.handover) & (calls.handover != NO_TRANSPORT)
    frame = pd.DataFrame(
        {
            "time": pd.Timestamp(calls.monday) + since_monday,
            "zone": np.array(calls.zone_ids, object)[calls.zones],
            "call_type": np.array([*calls.kind_names, None], object)[calls.kinds],  # -1 is none
            "units": pd.Series(calls.units, dtype="Int64").mask(calls.units == 0),
            "on_scene_minutes": calls.on_scene,
            "transported": transported.mask(np.isnan(calls.handover)),
            "handover_minutes": np.where(timed, calls.handover, np.nan),
            "response_minutes": calls.response,
        }
    )
    return frame.dropna(axis="columns", how="all")
