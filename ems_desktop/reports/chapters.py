"""What a report on several results says, whatever its format."""

from collections.abc import Sequence
from datetime import date

from ems_core.base.fields import Model
from ems_core.base.progress import Progress
from ems_core.base.words import listed
from ems_core.results.parts import Table
from ems_core.results.project import KeptResult, Project
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.catalogue import STUDIES
from ems_desktop.reports import content
from ems_desktop.reports.assumptions import assumptions_of

FICTIONAL = "FICTIONAL: generated data"
OUT_OF_DATE = "OUT OF DATE"
NOT_KEPT = (
    "The project does not hold this scenario as it was, so its assumptions cannot be stated. "
    "Run the study again to get them."
)


class Chapter(Model):
    number: int  # in the report
    listed_as: int  # in the project
    result: Result
    outdated: str = ""  # why, in a sentence
    stations: tuple[tuple[str, float, float], ...] = ()  # to name on its map, in metres

    @property
    def title(self) -> str:
        return f"{self.number}. {self.result.title}"

    @property
    def question(self) -> str:
        study = STUDIES.get(self.result.study)
        return content.words_of(self.result)(study.question) if study else ""

    @property
    def warning(self) -> str:
        marks = [OUT_OF_DATE] if self.outdated else []
        if self.result.provenance.fictional:
            marks.append(FICTIONAL)
        return " · ".join(marks)


class Basis(Model):
    """One scenario, as some of the results used it."""

    name: str
    chapters: tuple[int, ...]
    rows: tuple[tuple[str, str], ...]  # none if the project does not hold it

    @property
    def title(self) -> str:
        return f"{self.name}: {_results(self.chapters)}"

    @property
    def table(self) -> Table:
        rows = self.rows or [("Not known", NOT_KEPT)]
        return content.table_of(self.title, ["Subject", "What is assumed"], rows)


class Report(Model):
    title: str
    author: str
    remarks: str
    day: date
    chapters: tuple[Chapter, ...]
    bases: tuple[Basis, ...]

    @property
    def dated(self) -> str:
        return f"{self.day.day} {self.day:%B %Y}"

    @property
    def byline(self) -> str:
        return " · ".join(filter(None, [self.author, self.dated]))

    @property
    def warning(self) -> str:
        fictional = [chapter.result.provenance.fictional for chapter in self.chapters]
        if all(fictional):
            return FICTIONAL
        return "Holds FICTIONAL results" if any(fictional) else ""

    @property
    def cautions(self) -> list[str]:
        """For the first page."""
        kinds = {
            "FICTIONAL: the data behind {} is generated. It describes no real service.": [
                one for one in self.chapters if one.result.provenance.fictional
            ],
            f"{OUT_OF_DATE}: the scenario behind {{}} has since been changed or removed.": [
                one for one in self.chapters if one.outdated
            ],
        }
        return [words.format(self._named(some)) for words, some in kinds.items() if some]

    def _named(self, some: Sequence[Chapter]) -> str:
        if len(some) == len(self.chapters):
            return "this report"
        return _results([one.number for one in some])


def _results(numbers: Sequence[int]) -> str:
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"results {numbers[0]} to {numbers[-1]}"
    noun = "results" if len(numbers) > 1 else "result"
    return f"{noun} {listed(list(map(str, numbers)), len(numbers))}"


def report_of(
    project: Project,
    numbers: Sequence[int],
    title: str,
    author: str,
    remarks: str,
    progress: Progress,
) -> Report:
    chosen = [project.numbered(number) for number in numbers]
    chapters = [
        Chapter(number=at, listed_as=number, result=kept.result, outdated=_outdated(project, kept))
        for at, (number, kept) in enumerate(zip(numbers, chosen, strict=True), 1)
    ]
    return Report(
        title=title.strip() or usual_title(chosen[0].result),
        author=author.strip(),
        remarks=remarks.strip(),
        day=date.today(),
        chapters=tuple(chapters),
        bases=_bases(project, chosen, progress),
    )


def usual_title(first: Result) -> str:
    return f"Planning report: {first.provenance.scenario}"


def _outdated(project: Project, kept: KeptResult) -> str:
    if not project.is_out_of_date(kept):
        return ""
    what = "changed" if kept.scenario_key in project.scenarios else "removed from the project"
    return (
        f"{OUT_OF_DATE}: a scenario has been {what} since this result was made. "
        "The figures are for the scenario as it then was."
    )


def _bases(project: Project, chosen: Sequence[KeptResult], progress: Progress) -> tuple[Basis, ...]:
    """Found by fingerprint, so that no result is described by settings that it did not use."""
    users: dict[tuple[str, str, bool], list[int]] = {}
    found: dict[str, Scenario | None] = {}
    for number, kept in enumerate(chosen, 1):
        origin = kept.result.provenance
        of_records = bool(origin.files)
        for name, made in dict.fromkeys(
            [(origin.scenario, origin.fingerprint), *origin.variants.items()]
        ):
            if made:
                users.setdefault((name, made, of_records), []).append(number)
                found[made] = found.get(made) or project.source(kept, made)
    bases = []
    for (name, made, of_records), numbers in users.items():
        progress.check()
        scenario = found[made]
        studies = (STUDIES.get(chosen[n - 1].result.study) for n in numbers)
        with_parts = any(study.uses_spare_parts for study in studies if study)
        past = all(one.fingerprint != made for one in project.scenarios.values())
        rows = assumptions_of(scenario, with_parts, of_records) if scenario else ()
        title = f"{name}, as it then was" if past else name
        bases.append(Basis(name=title, chapters=numbers, rows=rows))
    return tuple(bases)
