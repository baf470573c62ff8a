"""Running a kept result again from its provenance, and saying whether it came out the same."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PureWindowsPath
from typing import Any

from ems_core.base.errors import InputError
from ems_core.base.fields import describe
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.base.version import VERSION
from ems_core.results.differences import differences, differences_across_versions
from ems_core.results.project import KeptResult, Project
from ems_core.results.result import Provenance, Result
from ems_core.scenario import Scenario
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.shared.comparison.plans import with_variants
from ems_core.studies.study import Study, checksum

_CLOCK = (
    "The data, settings and version are the same. A search or simulation that a time limit or "
    "Cancel cuts short gets further in one run than in another; allow it more time."
)


@dataclass(frozen=True)
class Rerun:
    result: Result  # the new one
    differences: tuple[str, ...]  # from the kept one, a sentence each
    reasons: tuple[str, ...]  # what was not as before

    @property
    def same(self) -> bool:
        return not self.differences

    @property
    def summary(self) -> str:
        verdict = "The numbers came out the same." if self.same else "The numbers differ."
        return " ".join([verdict, *self.reasons])


def rerun(
    project: Project,
    number: int,
    *,
    as_now: bool = False,
    look_in: Iterable[str | PathLike[str]] = (),
    progress: Progress | None = None,
    scheduler: str | None = None,
) -> Rerun:
    """Run the project's result `number`, counted from 1, again with the same settings and seed.

    It runs on its scenario as that was, or with `as_now` as it now is. `look_in` names files or
    folders in which to seek the files that it read, if they have moved.
    """
    kept = project.numbered(number)
    old, origin = kept.result, kept.result.provenance
    study = _study(old)
    scenario, variants = _scenarios(project, kept, as_now)
    places = [user_path(Path(place)) for place in look_in]
    files, reasons = _files(study, origin, places)
    parameters = with_variants(origin.parameters, variants) | files
    new = study.run(scenario, parameters, progress, scheduler=scheduler)
    reasons += _changes(origin, new.provenance, as_now)
    if origin.version == VERSION:
        found = tuple(differences(old, new))
    else:
        found = tuple(differences_across_versions(old, new, _names([scenario, *variants])))
        if found:
            reasons.append(f"It was made with version {origin.version}, and this is {VERSION}.")
    if progress and progress.cancelled:
        reasons.append("This run was cancelled before its end.")
    if found and not reasons:
        reasons.append(_CLOCK)
    return Rerun(new, found, tuple(reasons))


def _names(scenarios: Iterable[Scenario | None]) -> Iterator[str]:
    for one in filter(None, scenarios):
        for place in (*one.stations, *one.zones, *one.hospitals):
            yield from (place.id, place.label)
        yield from (unit.id for unit in one.fleet)


def _study(result: Result) -> Study:
    if result.study not in STUDIES:
        raise InputError(f'This version has no study "{result.study}". Update EMS Desktop.')
    if not result.repeatable:
        raise InputError(
            "This result was made with a policy written in Python, which a project does not "
            "hold. Run that script again."
        )
    return STUDIES[result.study]


def _scenarios(
    project: Project, kept: KeptResult, as_now: bool
) -> tuple[Scenario | None, list[Scenario]]:
    """Its own and its variants. One that was not kept is taken as it now is."""
    origin, present = kept.result.provenance, list(project.scenarios.values())
    if not origin.fingerprint:
        return None, []
    own = None if as_now else project.source(kept, origin.fingerprint, origin.scenario)
    own = own or project.scenarios.get(kept.scenario_key)
    if own is None:
        remedy = "Run it as it was." if project.source(kept, origin.fingerprint) else "Import it."
        raise InputError(f'The scenario "{origin.scenario}" is no longer in the project. {remedy}')
    variants = []
    for name, fingerprint in origin.variants.items():
        gone = all(one.name != name and one.fingerprint != fingerprint for one in present)
        then = project.source(kept, fingerprint, name) if gone or not as_now else None
        variants += [then] if then else []
    named = {one.name for one in variants}
    return own, variants + [one for one in present if one.name not in named]


def _changes(then: Provenance, now: Provenance, as_now: bool) -> list[str]:
    changed = [] if then.fingerprint == now.fingerprint else [then.scenario]
    changed += [name for name, made in then.variants.items() if made not in now.variants.values()]
    why = "" if as_now else ", and the project does not hold it as it was"
    return [f'The scenario "{name}" has changed since{why}.' for name in changed]


def _files(
    study: Study, origin: Provenance, places: Sequence[Path]
) -> tuple[dict[str, Any], list[str]]:
    """Where each file now is, preferring an unchanged copy; and words for those that changed."""
    paths, reasons = {}, []
    fields = [item for item in describe(study.parameters) if item.kind == "file"]
    given = {i.name: origin.parameters[i.name] for i in fields if origin.parameters.get(i.name)}
    for key, typed in given.items():
        name = PureWindowsPath(typed).name  # splits at either slash
        there = [p / part for p in places if p.is_dir() for part in (typed, name)]
        named = [p for p in places if p.name == name or len(given) == 1]
        found = [p for p in dict.fromkeys([*named, user_path(typed), *there]) if p.is_file()]
        wanted = origin.files.get(name)
        same = next((p for p in (*found, *places) if p.is_file() and checksum(p) == wanted), None)
        if same is None and not found:
            raise InputError(
                f"{typed} is missing, and this result was made from it. Put it back, or put a "
                "copy in the project's folder."
            )
        if same is None and wanted:
            reasons.append(f"The file {found[0]} has changed since: its checksum differs.")
        paths[key] = str(same or found[0])
    return paths, reasons
