"""The commands on a project's saved results: `report` and `rerun`."""

import argparse
import json
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_desktop.cli import outputs
from ems_desktop.cli.parser import _Parser
from ems_desktop.cli.rescue import explained, rescue
from ems_desktop.cli.terminal import run_with_progress, tell
from ems_desktop.reports.export import PAPERS, export, require_ending
from ems_desktop.reports.plain import json_text, one_line

if TYPE_CHECKING:
    from ems_core.results.project import Project

_MOST_DIFFERENCES = 20


def _parser(name: str, description: str, output: str) -> argparse.ArgumentParser:
    parser = _Parser(prog=f"ems-desktop {name}", description=description, allow_abbrev=False)
    add = parser.add_argument
    words = "A project (.emsplan) with results. Those of several are numbered on, in order."
    add("projects", metavar="PROJECT", type=user_path, nargs="+", help=words)
    add("-o", "--output", metavar="FILE", type=user_path, action="append", default=[], help=output)
    add("--paper", default="A4", type=str.capitalize, choices=PAPERS, help="[default: A4]")
    add("--json", action="store_true", help="Print one JSON object and nothing else.")
    add("-q", "--quiet", action="store_true", help="Show no progress.")
    return parser


def report_command(arguments: Sequence[str]) -> int:
    about = "Write one report on a project's results. Without -o, list them with their numbers."
    output = "Write a .pdf or .xlsx, or all the projects as one (.emsplan). Repeatable."
    parser = _parser("report", about, output)
    add = parser.add_argument
    words = "A result's number. Repeatable, in the report's order. [default: all]"
    add("--result", metavar="N", type=int, action="append", help=words)
    add("--title", default="", metavar="TEXT", help="The report's title.")
    add("--author", default="", metavar="TEXT", help="Who it is from.")
    add("--remarks", default="", metavar="TEXT", help="Your own words, for the first page.")
    given = parser.parse_intermixed_args(arguments)

    from ems_core.files.project.file import save_project
    from ems_desktop.reports.combined.write import ENDINGS, chosen_numbers, write_report

    for path in given.output:
        require_ending(path, [*ENDINGS, ".emsplan"])
    outputs.check(given.output, given.projects)
    project = _open(given)
    empty = not (project.results or given.output or given.result)
    items = [] if empty else [_item(project, n) for n in chosen_numbers(project, given.result)]
    texts = {key: getattr(given, key) for key in ("title", "author", "remarks", "paper")}

    def write(path: Path, progress: Progress) -> None:
        if path.suffix.lower() == ".emsplan":
            save_project(project, path, progress)
        else:
            write_report(project, path, given.result, **texts, progress=progress)

    written, failures = _write_each(given, write)
    if given.json:
        print(json.dumps({"results": items, "written": written}, indent=2))
    else:
        print("\n".join(map(_listed, items)) or "The project holds no results.")
    return _end(given, written, failures)


def _item(project: "Project", number: int) -> dict[str, Any]:
    kept = project.numbered(number)
    result, origin = kept.result, kept.result.provenance
    return {
        "number": number,
        "study": result.study,
        "title": result.title,
        "scenario": origin.scenario,
        "created": origin.created.isoformat(),
        "summary": result.summary,
        "out_of_date": project.is_out_of_date(kept),
        "fictional": origin.fictional,
    }


def _listed(item: dict[str, Any]) -> str:
    made = item["created"][:16].replace("T", " ")
    marks = ["OUT OF DATE"] if item["out_of_date"] else []
    if item["fictional"]:
        marks.append("FICTIONAL")
    head = " · ".join([f"{item['number']:>2}. {item['title']}", item["scenario"], made, *marks])
    return f"{one_line(head)}\n    {one_line(item['summary'])}"


def rerun_command(arguments: Sequence[str]) -> int:
    about = "Run a saved result again with its settings and seed, and say whether it is the same."
    output = "Export the new result, or save the project with it added (.emsplan). Repeatable."
    parser = _parser("rerun", about, output)
    add = parser.add_argument
    words = 'Its number, as "ems-desktop report PROJECT" lists it.'
    add("--result", metavar="N", type=int, required=True, help=words)
    add("--as-now", action="store_true", help="On the scenario as it now is, not as it was.")
    words = "A file that it read, or that file's folder, if it has moved. Repeatable."
    add("--look-in", metavar="PATH", type=user_path, action="append", default=[], help=words)
    given = parser.parse_intermixed_args(arguments)

    from ems_core.files.project.file import save_project
    from ems_core.studies.repeat import rerun

    project, places = _open(given), [*given.look_in, *(path.parent for path in given.projects)]
    old = project.numbered(given.result)
    names = old.result.provenance.files
    texts = [text for text in old.result.provenance.parameters.values() if isinstance(text, str)]
    read = [user_path(text) for text in texts if text.endswith(tuple(names))]
    read += [place / name for place in places for name in names]
    outputs.check(given.output, [*given.projects, *given.look_in, *read])
    work = partial(rerun, project, given.result, as_now=given.as_now, look_in=places)
    with redirect_stdout(sys.stderr):
        new = run_with_progress(lambda progress: work(progress=progress), quiet=given.quiet)

    def write(path: Path, progress: Progress) -> None:
        if path.suffix.lower() == ".emsplan":
            save_project(project.keeping(old.scenario_key, new.result), path, progress)
        else:
            export(new.result, path, paper=given.paper, progress=progress)

    written, failures = _write_each(given, write)
    if failures:
        failures.append(rescue(lambda path: write(path, Progress()), given.projects[0].name))
    if given.json:
        answer = {key: getattr(new, key) for key in ("same", "summary", "differences", "reasons")}
        print(json.dumps(answer | {"result": json.loads(json_text(new.result))}, indent=2))
    else:
        lines = [f"{new.result.title}: {new.result.summary}", new.summary]
        lines += [f"  {words}" for words in new.differences[:_MOST_DIFFERENCES]]
        print("\n".join(map(one_line, lines)))
    return _end(given, written, failures)


def _open(given: argparse.Namespace) -> "Project":
    from ems_core.files.project.file import open_project
    from ems_core.results.project import Project

    for path in given.projects:
        if path.suffix.lower() != ".emsplan":
            raise InputError(
                f"{path} is not a project (.emsplan). Save one from the window, or run a "
                "study with -o NAME.emsplan."
            )
    opening = [partial(open_project, path) for path in dict.fromkeys(given.projects)]
    return Project.joining([run_with_progress(one, quiet=given.quiet) for one in opening])


def _write_each(
    given: argparse.Namespace, write: Callable[[Path, Progress], None]
) -> tuple[list[str], list[str]]:
    """The files written, and why others were not. One failure does not cost the rest."""
    written, failures = [], []
    for path in dict.fromkeys(given.output):
        try:
            run_with_progress(partial(write, path), quiet=given.quiet)
            written.append(str(path))
        except Cancelled:
            raise
        except Exception as error:
            failures.append(explained(error, path))
    return written, failures


def _end(given: argparse.Namespace, written: Sequence[str], failures: Sequence[str]) -> int:
    for path in () if given.quiet else written:
        tell(f"Wrote {path}")
    if failures:
        raise InputError("\n".join(failures))
    return 0
