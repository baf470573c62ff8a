"""What the wizard's pages have gathered so far."""

import re
from dataclasses import dataclass, field, replace

from ems_core.base.progress import Progress
from ems_core.base.vocabulary import Vocabulary
from ems_core.checks import Problem, find_problems
from ems_core.files.assemble import assemble
from ems_core.files.preview import Preview
from ems_core.files.tables.headings import fields_of
from ems_core.files.tables.spec import FileSpec
from ems_core.location.fleet import with_units
from ems_core.scenario import Scenario, Settings, nouns
from ems_core.scenario.assumed import without_stale_notes

TITLES = {
    "stations": nouns.TITLE["stations"],
    "zones": nouns.TITLE["zones"],
    "travel_times": "Travel times",
    "roads": "Roads",
    "hospitals": nouns.TITLE["hospitals"],
    "fleet": nouns.TITLE["fleet"],
    "calls": "{Call} list",
    "boundary": "Boundary",
}


@dataclass
class Draft:
    base: Scenario | None
    settings: Settings
    specs: dict[str, FileSpec] = field(default_factory=dict)
    previews: dict[str, Preview] = field(default_factory=dict)
    units: int | None = None

    @property
    def words(self) -> Vocabulary:
        """The chosen service's."""
        return Vocabulary(self.settings.service)

    def title(self, role: str) -> str:
        return self.words(TITLES[role])

    def spec(self, role: str) -> FileSpec:
        return replace(self.specs[role], maintenance=self.words.maintenance)

    @property
    def gives_fleet(self) -> bool:
        counted = "stations" in self.specs and "units" in self.previews["stations"].columns
        return counted or "fleet" in self.specs or bool(self.base and self.base.fleet)

    @property
    def has_times(self) -> bool:
        return "travel_times" in self.specs or bool(self.base and self.base.matrices)

    @property
    def has_roads(self) -> bool:
        return "roads" in self.specs or bool(self.base and self.base.roads)

    def confirmed(self) -> "Draft":
        """A copy for a worker, whose files are read by exactly the columns that were shown."""
        specs = {}
        for role, spec in self.specs.items():
            seen = self.previews[role]
            shown = {name: seen.headings[column] for name, column in seen.columns.items()}
            columns = {item.name: shown.get(item.name, "") for item in fields_of(role)}
            if spec.reading.cell_metres and role == "boundary" and "zones" in self.specs:
                spec = replace(spec, reading=spec.reading.changed(cell_metres=None))
            specs[role] = spec if seen.wide else replace(spec, columns=columns)
        return replace(self, specs=specs)

    def build(self, progress: Progress) -> tuple[Scenario, list[Problem]]:
        scenario = assemble(self.specs, self.settings, self.base, progress.part(0, 0.9))
        scenario = without_stale_notes(scenario)
        if self.units is not None:
            with self.words.speaking():  # it writes a note
                scenario = with_units(scenario, self.units)
        progress.check()
        progress.report(0.9, "Checking")
        return scenario, find_problems(scenario)


def for_window(message: str, where: str = "") -> str:
    """A message without its advice on settings files, since here there are controls instead."""
    message = re.sub(r": join = [^\n]*? under \[travel\]", " with “Match to places”", message)
    message = re.sub(
        r'the row filter: where = "([^\n]*?)" under \[[\w.]+\]', r"\1 in “Only these rows”", message
    )
    message = re.sub(r": \w+ = [^\n]*? under \[[\w.]+\]\.", f"{where}.", message)
    return message.replace('Give "" to', "Choose (none) to").replace('crs = "', '"')
