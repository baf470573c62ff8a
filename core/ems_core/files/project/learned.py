"""Reads a learned policy, or the state of its tuning, from a file with a result of `learn`."""

import json
from pathlib import Path
from typing import Any

from ems_core.base.errors import InputError
from ems_core.files.project.file import open_project
from ems_core.maintenance.learning.state import Tuning
from ems_core.maintenance.learning.trials import check_memory
from ems_core.results.contents import holds_policy
from ems_core.scenario.learned import LearnedPolicy


def read_learned(path: Path, key: str) -> Any:
    """`key` is "policy" or "tuning". Of a project, the current scenario's latest goes first."""
    if path.suffix.casefold() == ".emsplan":
        project = open_project(path)
        kept = [one for one in project.results if holds_policy(one.result)]
        own = [one for one in kept if one.scenario_key == project.current]
        data = (own or kept)[-1].result.data if kept else {}
    else:
        data = _json(path)
    if not isinstance(data, dict) or not isinstance(data.get(key), dict):
        raise InputError(
            f'{path} holds no learned policy. Make one with "ems-desktop learn SCENARIO -o FILE", '
            "as .emsplan or .json."
        )
    try:
        if key == "policy":
            LearnedPolicy.parse(data[key])
        else:
            check_memory(Tuning.parse(data[key]))
    except InputError as error:
        raise InputError(f"{path.name} holds a damaged policy: {error} Learn it again.") from None
    return data[key]


def _json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError):
        return None
