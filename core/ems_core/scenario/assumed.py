"""The import's notes on settings that shape every answer, and whether they still hold."""

from collections.abc import Collection, Iterator

from ems_core.scenario.scenario import Scenario
from ems_core.scenario.settings import Settings

RATE, TARGET, WORK = "demand.calls_per_hour", "response.target_minutes", "work.on_scene"
_NETWORK_KEYS = {RATE: "demand.failures_per_hour", TARGET: TARGET, WORK: "work.repair_time"}
_MEANT = "The response target is as given, although it is also the default."


def with_defaults_noted(scenario: Scenario, stated: Collection[str], fresh: bool) -> Scenario:
    """After reading the keys `stated`. Only a `fresh` scenario has had no others before."""
    given = [key for key in _NETWORK_KEYS if any(name.startswith(key) for name in stated)]
    notes = [note for note in scenario.notes if key_of(note) not in given]
    if fresh:
        notes += [note for key, note in _defaults(scenario) if key not in given]
    if scenario.is_maintenance and TARGET in given and _MEANT not in notes:
        notes.append(_MEANT)
    return without_stale_notes(scenario.changed(notes=notes))


def without_stale_notes(scenario: Scenario) -> Scenario:
    """After an edit: no note calls a value assumed that has since been replaced."""
    holding = {None, *dict(_defaults(scenario))}
    notes = [note for note in scenario.notes if key_of(note) in holding]
    if not has_default_target(scenario.settings):
        notes = [note for note in notes if note != _MEANT]
    return scenario if len(notes) == len(scenario.notes) else scenario.changed(notes=notes)


def has_default_target(settings: Settings) -> bool:
    usual = Settings().response.target_minutes
    return settings.service == "maintenance" and settings.response.target_minutes == usual


def is_target_meant(scenario: Scenario) -> bool:
    return _MEANT in scenario.notes


def key_of(note: str) -> str | None:
    """The setting that a note says was assumed, if it is such a note."""
    named = (key for key, own in _NETWORK_KEYS.items() if f"({key})" in note or f"({own})" in note)
    return next(named, None) if note.endswith(" is assumed.") else None


def _defaults(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """A key and a note for each setting that is used, and has its default."""
    settings, usual, network = scenario.settings, Settings(), scenario.is_maintenance

    def note(key: str, start: str, value: str) -> tuple[str, str]:
        return key, f"{start} ({_NETWORK_KEYS[key] if network else key}); {value} is assumed."

    if (rate := settings.demand.calls_per_hour) == usual.demand.calls_per_hour:
        if network:
            yield note(RATE, "The failure rate is not given", f"{rate:g} an hour over all machines")
        else:
            yield note(RATE, "The call rate is not given", f"{rate:g}")
    target = settings.response.target_minutes
    if target == usual.response.target_minutes and not all(
        zone.target_minutes for zone in scenario.zones
    ):
        yield note(TARGET, "No target is given", f"{target:g} min")
    if settings.work.on_scene == usual.work.on_scene:
        start = f"The {'repair time' if network else 'time on scene'} is not given"
        yield note(WORK, start, f"{settings.work.on_scene.mean_minutes:g} min")
