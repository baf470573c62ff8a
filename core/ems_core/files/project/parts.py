"""A project as named parts of JSON and raw numbers, and its scenarios from those parts."""

import json
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from pydantic_core import PydanticSerializationError, to_json

from ems_core.base.fields import Model
from ems_core.base.progress import Progress
from ems_core.results.project import Project
from ems_core.results.result import Result
from ems_core.scenario import Feature, Matrix, Scenario, Settings
from ems_core.scenario.limits import check_limit
from ems_core.scenario.places import ROW_TYPES
from ems_core.scenario.recorded import COLUMNS, NO_TRANSPORT, RecordedCalls
from ems_core.scenario.roads import ARRAYS, RoadNetwork

Parts = dict[str, Callable[[], Any]]  # what makes each part's bytes, by its name

_TABLES: dict[str, type[Model]] = {**ROW_TYPES, "backdrop": Feature}
_WHOLE = ("zones", "kinds", "units")


def parts_of(
    project: Project, stem: Callable[[str, object], str], progress: Progress
) -> tuple[dict[str, Any], Parts]:
    """The index and the parts. `stem(kind, key)` names one, as in "results/1".

    The key is a fingerprint, or else the scenario or result itself.
    """
    earlier = project.earlier
    scenarios = [*project.scenarios.values(), *earlier]
    entries: dict[str, str] = {}
    bulk: Parts = {}
    for key, matrix in {m.fingerprint: m for s in scenarios for m in s.matrices}.items():
        entries[key] = f"{stem('matrices', key)}.f64"
        bulk[entries[key]] = partial(_raw, matrix.minutes.astype("<f8", copy=False))
    for key, calls in {s.recorded.fingerprint: s.recorded for s in scenarios if s.recorded}.items():
        entries[key] = f"{stem('calls', key)}.f64"
        bulk[entries[key]] = partial(_calls_bytes, calls)
    for key, roads in {s.roads.fingerprint: s.roads for s in scenarios if s.roads}.items():
        entries[key] = stem("roads", key)
        bulk |= {f"{entries[key]}/{name}": partial(_raw, getattr(roads, name)) for name in ARRAYS}
    parts: Parts = {}
    index: dict[str, Any] = {"current": project.current, "scenarios": [], "results": []}
    for key, scenario in project.scenarios.items():
        name = f"{stem('scenarios', scenario)}.json"
        parts[name] = partial(_scenario_bytes, scenario, entries, progress)
        index["scenarios"].append({"key": key, "entry": name, "name": scenario.name})
    for scenario in earlier:
        name = f"{stem('scenarios', scenario)}.json"
        parts[name] = partial(_scenario_bytes, scenario, entries, progress)
        index.setdefault("earlier_scenarios", []).append({"entry": name, "name": scenario.name})
    for kept in project.results:
        name = f"{stem('results', kept.result)}.json"
        parts[name] = partial(_result_bytes, kept.result)
        about = {"scenario": kept.scenario_key, "entry": name, "name": kept.result.title}
        index["results"].append(about)
    return index, parts | bulk


def _raw(array: np.ndarray) -> np.ndarray:
    return array.reshape(-1).view(np.uint8)


def _calls_bytes(calls: RecordedCalls) -> np.ndarray:
    return _raw(np.concatenate([getattr(calls, name) for name in COLUMNS], dtype="<f8"))


def _result_bytes(result: Result) -> bytes:
    return json_bytes(result.model_dump())


def json_bytes(data: Any) -> bytes:
    # An unreachable zone makes a figure infinite, and that must come back as it was.
    try:
        return to_json(data, inf_nan_mode="constants", fallback=_plain)
    except PydanticSerializationError:  # text that is not Unicode, as a file's name can be
        return json.dumps(data, default=_plain).encode()


def _plain(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else value.tolist()


def _scenario_bytes(scenario: Scenario, entries: dict[str, str], progress: Progress) -> bytes:
    data: dict[str, Any] = {"settings": scenario.settings.model_dump(), "notes": scenario.notes}
    for name in _TABLES:
        progress.check()
        data[name] = [row.model_dump() for row in getattr(scenario, name)]
    data["matrices"] = [
        {
            "origin_kind": matrix.origin_kind,
            "destination_kind": matrix.destination_kind,
            "origins": matrix.origins,
            "destinations": matrix.destinations,
            "entry": entries[matrix.fingerprint],
        }
        for matrix in scenario.matrices
    ]
    if roads := scenario.roads:
        about = {"crs": roads.crs, "speed_limits": roads.speed_limits}
        data["roads"] = {**about, "entry": entries[roads.fingerprint]}
    if calls := scenario.recorded:
        data["recorded"] = {
            "monday": calls.monday.isoformat(),
            "zone_ids": calls.zone_ids,
            "kind_names": calls.kind_names,
            "columns": COLUMNS,
            "entry": entries[calls.fingerprint],
        }
    return json_bytes(data)


class ScenarioReader:
    """Makes scenarios from the parts that `read` gives. They share what they shared before."""

    def __init__(self, read: Callable[[str], bytearray], name: str, progress: Progress) -> None:
        self._bytes, self._name, self._progress = read, name, progress
        self._minutes: dict[str, np.ndarray] = {}
        self._networks: dict[str, RoadNetwork] = {}
        self._calls: dict[str, RecordedCalls] = {}

    def scenario(self, name: str) -> Scenario:
        data = json.loads(self._bytes(name))
        tables: dict[str, Any] = {
            key: self._rows(model, data[key]) for key, model in _TABLES.items()
        }
        return Scenario(
            settings=Settings.model_validate(data["settings"]),
            matrices=tuple(self._matrix(item) for item in data["matrices"]),
            recorded=self._recorded(data["recorded"]) if "recorded" in data else None,
            roads=self._roads(data["roads"]) if "roads" in data else None,
            notes=tuple(map(str, data["notes"])),
            **tables,
        )

    def _rows(self, model: type[Model], rows: Sequence[Any]) -> list[Model]:
        self._progress.check()
        return [model.model_validate(row) for row in rows]

    def _roads(self, item: dict[str, Any]) -> RoadNetwork:
        name = item.pop("entry")
        if name not in self._networks:
            arrays = {k: np.frombuffer(self._bytes(f"{name}/{k}"), t) for k, t in ARRAYS.items()}
            item.update(arrays)
            self._networks[name] = RoadNetwork(**item)
        return self._networks[name]

    def _recorded(self, item: dict[str, Any]) -> RecordedCalls:
        name = item["entry"]
        if name not in self._calls:
            rows = np.frombuffer(self._bytes(name), "<f8").reshape(len(item["columns"]), -1)
            columns: dict[str, Any] = dict(zip(item["columns"], rows, strict=True))
            whole = np.array([columns[key] for key in _WHOLE])
            times = np.array([columns[key] for key in ("on_scene", "handover")])
            sound = (np.abs(whole) <= 1e7).all() and np.isfinite(columns["minutes"]).all()
            if not sound or ((times < 0) & (times != NO_TRANSPORT)).any():
                raise ValueError(f"{name} holds values that are not calls")
            columns.update(zip(_WHOLE, whole.astype(np.int64), strict=True))
            self._calls[name] = RecordedCalls(
                monday=date.fromisoformat(item["monday"]),
                zone_ids=tuple(map(str, item["zone_ids"])),
                kind_names=tuple(map(str, item["kind_names"])),
                **columns,
            )
        return self._calls[name]

    def _matrix(self, item: dict[str, Any]) -> Matrix:
        name, shape = item["entry"], (len(item["origins"]), len(item["destinations"]))
        check_limit("matrix cells", shape[0] * shape[1], self._name)
        kinds = item["origin_kind"], item["destination_kind"]
        if name not in self._minutes:
            self._minutes[name] = np.frombuffer(self._bytes(name), "<f8")
            self._minutes[name].flags.writeable = False
        sized = self._minutes[name].size == shape[0] * shape[1]
        named = all(isinstance(one, str) for one in (*item["origins"], *item["destinations"]))
        if not (sized and named and {"zones", "stations", "hospitals"}.issuperset(kinds)):
            raise ValueError(f"{name} does not match its description")
        minutes = self._minutes[name].reshape(shape)
        if not (minutes >= 0).all():
            raise ValueError(f"{name} holds values that are not times")
        return Matrix(*kinds, item["origins"], item["destinations"], minutes)
