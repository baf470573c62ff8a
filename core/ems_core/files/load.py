"""One way in for every kind of scenario: a settings file, a project, an example or bare files."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ems_core.base.errors import InputError
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import Vocabulary, say
from ems_core.files.assemble import assemble
from ems_core.files.frames import files_and_frames, with_crs_of, with_frame
from ems_core.files.opening import opening
from ems_core.files.places.fleet import refuse_large_fleet
from ems_core.files.settings_file import (
    Sources,
    Tree,
    encoding_notes,
    flatten,
    nested,
    overridden,
    read_toml,
    split,
    typed,
)
from ems_core.files.tables.formats import check_size
from ems_core.files.tables.network_words import implied_service
from ems_core.files.tables.oversize import refuse_oversized
from ems_core.files.tables.spec import ROLES, FileSpec, Reading
from ems_core.location.fleet import with_units
from ems_core.scenario import Scenario, Settings
from ems_core.scenario.assumed import with_defaults_noted
from ems_core.scenario.limits import check_limit

File = str | PathLike[str]
if TYPE_CHECKING:
    import pandas as pd

    Table: TypeAlias = File | pd.DataFrame


def load_scenario(
    source: File | None,
    *,
    stations: "Table | None" = None,
    zones: "Table | None" = None,
    travel_times: "Table | None" = None,
    hospitals: "Table | None" = None,
    fleet: "Table | None" = None,
    call_list: "Table | None" = None,
    boundary: "Table | None" = None,
    roads: "Table | None" = None,
    units: int | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> Scenario:
    """Read a scenario from a `.toml`, an `.emsplan`, "example:NAME", or (None) files alone.

    The tables, each a file or a DataFrame, replace the scenario's own. `units` sets the fleet size,
    and `settings` maps dotted keys, such as "demand.calls_per_hour", to values or their text.
    Raises `InputError`, naming the place and the remedy. What was assumed is in `notes`.
    """
    progress = progress or Progress()
    asked = typed(settings or {})
    given, changes = split(asked if source else implied_service(asked) | asked)
    tables = (stations, zones, travel_times, hospitals, fleet, call_list, roads, boundary)
    files, frames = files_and_frames(dict(zip(ROLES, tables, strict=True)))
    given |= {f"files.{role}": name for role, name in files.items()}
    notes: list[str] = []
    base, written, stated, start = None, Tree(), Tree(), Settings()
    if source is not None and Path(source).suffix.casefold() == ".toml":
        written, stated, start = _read_settings(Path(source))
        notes = encoding_notes(Path(source))
    elif source is not None:
        base = _open(source, progress.part(0, 0.3))
        start = base.settings
    if "files.fleet" in given:
        written.pop("fleet.units", None)
    sources = Sources.parse(nested(written | given))
    specs = {role: _spec(role, written, given) for role, path in sources.files.items() if path}
    chosen = with_crs_of(frames, overridden(start, changes), base)
    specs |= {role: with_frame(specs[role], frame, chosen.crs) for role, frame in frames.items()}
    if "zones" not in specs and (metres := sources.reading.get("zones", Reading()).cell_metres):
        if "boundary" not in specs:
            raise InputError("A grid is made from a file. Give --zones FILE or --boundary FILE.")
        reading = specs["boundary"].reading.changed(cell_metres=metres)
        specs["boundary"] = replace(specs["boundary"], reading=reading)
    with Vocabulary(chosen.service).speaking():
        _refuse_early(specs, sources.fleet.units if units is None else units, progress)
    rest = progress if base is None else progress.part(0.3, 1)
    rate_given = "demand.calls_per_hour" in stated | changes
    scenario = assemble(specs, chosen, base, rest, rate_given)
    if base is None:
        scenario = scenario.changed(notes=(*notes, *scenario.notes))
    scenario = with_defaults_noted(scenario, stated | changes, fresh=base is None)
    size = sources.fleet.units if units is None else units
    if size is not None:
        with scenario.words.speaking():
            return with_units(scenario, size)
    if not scenario.fleet and base is None and scenario.is_maintenance:
        raise InputError(
            "The engineers are not given. Use --engineers N or --engineers FILE, or add "
            "engineers = N under [fleet]."
        )
    if not scenario.fleet and base is None:
        raise InputError(
            "The fleet size is not given. Use --units N, add units = N under [fleet], or give a "
            "fleet file."
        )
    return scenario


def _refuse_early(specs: Mapping[str, FileSpec], units: int | None, progress: Progress) -> None:
    """Nobody should wait for the zones and times to be read, only to hear of a limit."""
    check_limit("units", units or 0, say("The {fleet}"))
    for role, what in {"travel_times": "matrix cells", "calls": "incident rows"}.items():
        if role in specs and specs[role].path.is_file():
            with opening(specs[role].path):
                check_size(specs[role].path, progress)
            refuse_oversized(specs[role], what, progress)
    if "fleet" in specs:
        refuse_large_fleet(specs["fleet"], progress.silent())


def _open(source: File, progress: Progress) -> Scenario:
    if isinstance(source, str) and source.startswith("example:"):
        from ems_core.examples import load_example

        return load_example(source.removeprefix("example:"), progress)
    path = Path(source)
    if path.suffix.casefold() == ".emsplan":
        from ems_core.files.project.file import open_scenario

        return open_scenario(path, progress)
    with opening(path):
        path.stat()
    raise InputError(
        f"{path.name} is not a scenario. Give a settings file (.toml), a project (.emsplan) or "
        "example:NAME, and give tables with --stations, --zones and --travel-times."
    )


def _read_settings(path: Path) -> tuple[Tree, Tree, Settings]:
    tree = read_toml(path)
    try:
        sources, stated = split(implied_service(flatten(tree)) | flatten(tree))
        for role, name in Sources.parse(nested(sources)).files.items():
            # A settings file written on Windows must work elsewhere too.
            file = path.parent / user_path(name.replace("\\", "/"))
            sources[f"files.{role}"] = str(file) if name else ""
        return sources, stated, overridden(Settings(name=path.stem), stated)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _spec(role: str, written: Tree, given: Tree) -> FileSpec:
    """How to read one file. What was written for a file that is replaced is only a hint."""
    key = f"files.{role}"
    both = Sources.parse(nested(written | given))
    replaced = key in given and Path(given[key]).resolve() != Path(written.get(key, "")).resolve()
    own = Sources.parse(nested(given)) if replaced and key in written else both
    zone = both.reading.get(role, Reading()).time_zone  # it is the region's, not the file's
    return FileSpec(
        Path(both.files[role]),
        role,
        reading=own.reading.get(role, Reading()).changed(time_zone=zone),
        columns=own.columns.get(role, {}),
        inherited_columns=both.columns.get(role, {}),
        unit=own.travel.unit,
        inherited_unit=both.travel.unit,
        layout=own.travel.layout,
        origins=own.travel.origins,
        join=own.travel.join,
    )
