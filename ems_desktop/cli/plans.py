"""The plans of a comparison, each given as --plan "WORD,KEY=VALUE,..."."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.fields import describe
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.base.words import listed
from ems_core.results.project import Project
from ems_core.scenario import Scenario
from ems_core.scenario.assumed import without_stale_notes
from ems_core.studies.shared.comparison.plans import ComparedPlan
from ems_desktop.cli import flags
from ems_desktop.cli.parser import FILES, Request

_WORDS = ("relocation", "dispatch", "compliance")  # settings whose value is enough by itself
_SCENARIO_ENDINGS = (".toml", ".emsplan")


def named_files(texts: Sequence[str]) -> list[Path]:
    """Whatever in the plans could be the name of a file."""
    return [user_path(value) for text in texts for _, value in _pairs(text)]


def _setting_of(word: str) -> str:
    """The setting that a word such as "rp4" or "freed-only" is a value of, if any."""
    for key in _WORDS:
        with suppress(InputError):
            ComparedPlan.parse({key: word})
            return key
    return ""


def _is_file(text: str) -> bool:
    with suppress(OSError, ValueError, RuntimeError):
        return user_path(text).is_file()
    return False


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    """A word by itself has the key "". A comma splits, except in quotes or inside a value."""
    parts: list[str] = []
    for part in [text] if _is_file(text) else next(csv.reader([" ".join(text.splitlines())]), []):
        starts = "=" in part or _setting_of(part) or _is_file(part.strip())
        if parts and "=" in parts[-1] and not starts and part.strip():
            parts[-1] += "," + part
        elif part.strip():
            parts.append(part)
    for part in parts:
        key, equals, value = part.partition("=")
        if equals and not _is_file(part):
            yield key.strip().removeprefix("--").replace("-", "_").casefold(), value.strip()
        else:
            yield "", part.strip()


class PlanReader:
    def __init__(self, request: Request, scenario: Scenario, progress: Progress) -> None:
        self._request, self._scenario, self._progress = request, scenario, progress
        self.variants: list[Scenario] = []  # each with a name of its own

    def read(self, text: str) -> ComparedPlan:
        try:
            return self._read(text)
        except InputError as error:
            raise InputError(f'--plan "{text}": {error}') from None

    def _read(self, text: str) -> ComparedPlan:
        given: dict[str, Any] = {}
        for key, value in _pairs(text):
            key = key or self._key_of(value)
            if key == "table":
                given[key] = [*given.get(key, ()), value]
            elif key in given:
                raise InputError(f'It gives "{key}" twice. Use one --plan for each plan.')
            else:
                given[key] = value
        if not given:
            raise InputError('It is empty. Name a policy, a table file or "today".')
        given.pop("today", None)
        given |= flags.own_policy(ComparedPlan, self._request.source, given)
        changes = {key: given.pop(key) for key in list(given) if "." in key or key in FILES}
        source = given.pop("scenario", "")
        start = self._kept(given.pop("result")) if "result" in given else ComparedPlan()
        values: dict[str, Any] = {}
        if source or changes:
            values["scenario"] = self._variant(source, changes)
        items = {item.name: item for item in describe(ComparedPlan)}
        for key, value in given.items():
            if key not in items:
                hint = did_you_mean(key, [*items, *FILES, "result"]) or " See --help."
                raise InputError(f'"{key}" is not a setting of a plan.{hint}')
            typed = [value] if key == "penalty_shape" else value
            values[key] = flags.value_of(items[key], typed, values.get("scenario", self._scenario))
        plan = start.changed(**values)
        if "table" in given and not plan.name:
            files = " + ".join(Path(name).name for name in given["table"])
            plan = plan.changed(name=plan.label_with_table(files))
        return plan

    def _key_of(self, word: str) -> str:
        if word.casefold() == "today":
            return "today"
        if key := _setting_of(word):
            return key
        if word.startswith("example:") or word.casefold().endswith(_SCENARIO_ENDINGS):
            return "scenario"
        if any(scenario.name == word for scenario in self._project.scenarios.values()):
            return "scenario"
        if Path(word).suffix or _is_file(word):
            return "table"
        known = [c for i in describe(ComparedPlan) if i.name in _WORDS for c in i.choices or ()]
        hint = did_you_mean(word, [*known, "today"]) or " See --help."
        raise InputError(f'"{word}" is not a policy, a table file or a scenario.{hint}')

    @cached_property
    def _project(self) -> Project:
        from ems_core.files.project.file import open_project

        source = Path(self._request.source or "")
        if source.suffix.casefold() == ".emsplan":
            return open_project(source, self._progress)
        return Project.of(self._scenario)

    def _kept(self, number: str) -> ComparedPlan:
        results = enumerate((kept.result for kept in self._project.results), 1)
        known = {str(at): result for at, result in results if result.sheets}
        if number not in known:
            have = listed([f"{at} ({result.title})" for at, result in known.items()], 20)
            hint = f"Choose from {have}." if known else "Open a project (.emsplan) that has one."
            raise InputError(f'There is no kept result "{number}" with a compliance table. {hint}')
        return ComparedPlan.of_result(known[number]).changed(name=f"Table of result {number}")

    def _variant(self, source: str, changes: dict[str, str]) -> Scenario:
        scenario = self._load(source, changes)
        shown = [f"{k}={Path(v).name if k in FILES else v}" for k, v in changes.items()]
        clashes = scenario.name == self._scenario.name
        origin = (Path(source).name if clashes else scenario.name) if source else ""
        name = wanted = ", ".join(filter(None, [origin, *shown]))
        taken = {one.name: one for one in (self._scenario, *self.variants)}
        for number in range(2, len(taken) + 3):
            if name not in taken:
                break
            if taken[name].fingerprint == scenario.fingerprint:
                return taken[name]
            name = f"{wanted} ({number})"
        self.variants.append(scenario.changed(settings=scenario.settings.changed(name=name)))
        return self.variants[-1]

    def _load(self, source: str, changes: dict[str, str]) -> Scenario:
        """--set holds for every scenario; the files and --units only for the command's own."""
        from ems_core.files.load import load_scenario
        from ems_core.files.settings_file import overridden, split, typed

        request = self._request
        files = {key: user_path(value) for key, value in changes.items() if key in FILES}
        settings = request.settings | {k: v for k, v in changes.items() if k not in FILES}
        if source and not source.startswith("example:") and not _is_file(source):
            scenarios = {one.name: one for one in self._project.scenarios.values()}
            if source not in scenarios:
                hint = did_you_mean(source, scenarios) or " Check the name and the folder."
                raise InputError(f'"{source}" is no file, and no scenario of the project.{hint}')
            reading, keys = split(typed(settings))
            if files or reading:
                raise InputError("Files cannot be replaced in a scenario chosen by its name.")
            found = scenarios[source]
            return without_stale_notes(found.changed(settings=overridden(found.settings, keys)))
        return load_scenario(
            source or request.source,
            **(files if source else request.files | files),
            units=None if source or "fleet" in files else request.units,
            settings=settings,
            progress=self._progress,
        )
