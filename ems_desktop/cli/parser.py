"""The words of a command line: which command, which scenario, which flags."""

import argparse
import json
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.fields import describe
from ems_core.base.paths import user_path
from ems_core.base.vocabulary import Vocabulary, say
from ems_core.base.words import listed
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.study import MAINTENANCE, Study, by_topic
from ems_desktop.cli.flags import add_flag

FILES = {  # the arguments of `load_scenario`, with templates for what they hold
    "stations": "{stations}",
    "zones": "{zones}",
    "travel_times": "travel times",
    "hospitals": "{hospitals}",
    "fleet": "{fleet}",
    "call_list": "{call} list",
    "roads": "roads",
    "boundary": "boundary",
}
_NETWORK_FILES = {
    "machines": "zones",
    "bases": "stations",
    "engineers": "fleet",
    "warehouses": "hospitals",
}
FOR_RESULTS = ("report", "rerun")  # commands on the results kept in a project
_SCENARIO = "A settings file (.toml), a project (.emsplan) or example:NAME."


@dataclass(frozen=True)
class Request:
    source: str | None
    files: dict[str, Path]  # by the names in FILES
    units: int | None
    settings: dict[str, str]  # by dotted key, as typed
    flags: dict[str, Any]  # the study's own, as typed
    outputs: list[Path]
    paper: str
    json: bool
    details: bool
    quiet: bool
    log: Path | None
    log_days: float
    set_aside: Path | None = None
    scheduler: str | None = None


class _Help(argparse.HelpFormatter):
    """Keeps the line breaks in a flag's help, so each choice has a line of its own."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        wrapper = textwrap.TextWrapper(width, break_on_hyphens=False)
        return [part for line in text.splitlines() for part in wrapper.wrap(line)]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f'{message.rstrip(".")}. See "{self.prog} --help".')


def build(study: Study) -> argparse.ArgumentParser:
    own = Vocabulary(study.services[0])
    about = f"{own(study.question)} {own(study.help)}"
    parser = _Parser(
        prog=f"ems-desktop {study.name}",
        usage=f"%(prog)s {_operands(study)} [options]",
        description=f"{about} For {listed(study.services)} services.",
        epilog=f"Manual: docs/{study.page}, or press F1 on this question in the window.",
        formatter_class=_Help,
        allow_abbrev=False,  # an abbreviation in a script would break when a flag is added
    )
    items = {item.name: item for item in describe(study.parameters, own)}
    if first := items.pop(study.positional, None):
        parser.add_argument(first.name, metavar="FILE", help=f"{first.label}. {first.help}")
    tables = (
        "--bases, --machines and --engineers"
        if own.maintenance
        else "--stations, --zones and --units"
    )
    left_out = f"given {tables}" if study.needs_scenario else "altogether"
    parser.add_argument(
        "_source",
        nargs="?",
        metavar="SCENARIO",
        help=f"{_SCENARIO} May be left out {left_out}.",
    )
    usual, advanced = (parser.add_argument_group(title) for title in ("settings", "advanced"))
    for item in items.values():
        required = study.parameters.model_fields[item.name].is_required()
        add_flag(advanced if item.advanced else usual, item, required)
    words = "Simulate on the Dask cluster at this address, as in tcp://HOST:8786."
    advanced.add_argument("--scheduler", dest="_scheduler", metavar="ADDRESS", help=words)
    _add_common(parser, own)
    if "maintenance" in study.services:
        _add_network(parser)
    if study.plan_in:
        _add_log(parser)
    if study.sets_rows_aside:
        words = "Write every row that was set aside, with its reason, to this .csv file."
        usual.add_argument("--set-aside", dest="_set_aside", metavar="FILE", help=words)
    return parser


def _operands(study: Study) -> str:
    scenario = "SCENARIO" if study.needs_scenario else "[SCENARIO]"
    return f"FILE {scenario}" if study.positional else scenario


def _add_common(parser: argparse.ArgumentParser, own: Vocabulary) -> None:
    """These are stored under names with an underscore, which no field of a model can have."""
    add = parser.add_argument_group("scenario").add_argument
    for name, template in FILES.items():
        words = f"Read the {own(template)} from this file instead."
        add(f"--{name.replace('_', '-')}", dest=f"_{name}", metavar="FILE", help=words)
    words = "Make the zones a grid of cells this wide, from --zones or --boundary."
    add("--grid", dest="_grid", metavar="METRES", help=words)
    add("--units", dest="_units", metavar="N", type=int, help=own("The size of the {fleet}."))
    add(
        "--set",
        dest="_set",
        metavar="SECTION.KEY=VALUE",
        action="append",
        help="Change a setting, as in response.target_minutes=10. Repeatable.",
    )
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        dest="_outputs",
        metavar="FILE",
        action="append",
        help="Write a .pdf, .xlsx, .csv, .html, .json, .gpkg, .geojson or .emsplan. Repeatable.",
    )
    add(
        "--paper",
        dest="_paper",
        default="A4",
        type=str.capitalize,
        choices=("A4", "Letter"),
        help="The paper for PDF and xlsx. [default: A4]",
    )
    add("--json", dest="_json", action="store_true", help="Print one JSON object and nothing else.")
    add("--details", dest="_details", action="store_true", help="Print every table in full.")
    add("-q", "--quiet", dest="_quiet", action="store_true", help="Show no progress.")


def _add_network(parser: argparse.ArgumentParser) -> None:
    """A study's own flag of the same name goes first."""
    words = (
        "In a network, a zone is a machine, a station a base, a unit an engineer, a call a failure "
        "and a move-up a relocation. Sirens, volunteers, major incidents and Rahou's method do not "
        "apply."
    )
    add = parser.add_argument_group("service network", words).add_argument
    for name, usual in _NETWORK_FILES.items():
        if f"--{name}" not in parser._option_string_actions:
            words = f"The same as --{usual}"
            if usual == "fleet":
                words += ", or with a number as --units"
            add(f"--{name}", dest=f"_{name}", metavar="FILE", help=f"{words}.")


def _take_network_flags(given: dict[str, Any]) -> None:
    """Store them under the usual names. Without a scenario, they also say what the service is."""
    for name, usual in _NETWORK_FILES.items():
        if (value := given.get(f"_{name}")) is None:
            continue
        if usual == "fleet" and re.fullmatch(r"-?[0-9]{1,9}", value):
            usual, value = "units", int(value)
        if given[f"_{usual}"] is not None:
            raise InputError(f"--{name} and --{usual} mean the same. Give only one.")
        given[f"_{usual}"] = value
        if given["_source"] is None and name != "bases":
            given["_set"] = ["service=maintenance", *(given["_set"] or ())]


def _add_log(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("event log").add_argument
    words = "Run the plan for a few days more, and write all that happens to this .csv file."
    add("--log", dest="_log", metavar="FILE", help=words)
    words = "How many days, from a Monday. [default: 7]"
    add("--log-days", dest="_log_days", metavar="N", type=float, help=words)


def parse(study: Study, arguments: Sequence[str]) -> Request:
    parser = build(study)
    found, extra = parser.parse_known_intermixed_args(arguments)
    if flag := next((word.partition("=")[0] for word in extra if word.startswith("-")), None):
        hint = did_you_mean(flag, parser._option_string_actions)
        raise InputError(f'"{flag}" is not an option.{hint} See "{parser.prog} --help".')
    if extra:
        parser.error(f'"{extra[0]}" is one word too many. Put quotes round a name with spaces')
    given = vars(found)
    _take_network_flags(given)
    files = {n: user_path(given[f"_{n}"]) for n in FILES if given[f"_{n}"] is not None}
    if given["_source"] is None and not files and study.needs_scenario:
        parser.error(f"Name a scenario. {_SCENARIO}")
    log, days = given.get("_log"), given.get("_log_days")
    if days is not None and (log is None or not days > 0):
        parser.error("--log-days needs a number above 0, and --log FILE to write to")
    return Request(
        source=given["_source"],
        files=files,
        units=given["_units"],
        settings=_settings(given["_set"] or (), given["_grid"]),
        flags={name: value for name, value in given.items() if not name.startswith("_")},
        outputs=[user_path(text) for text in dict.fromkeys(given["_outputs"] or ())],
        paper=given["_paper"],
        json=given["_json"],
        details=given["_details"],
        quiet=given["_quiet"],
        log=None if log is None else user_path(log),
        log_days=days or 7.0,
        set_aside=user_path(given["_set_aside"]) if given.get("_set_aside") else None,
        scheduler=given["_scheduler"],
    )


def _settings(texts: Sequence[str], grid: str | None) -> dict[str, str]:
    """The last value of a key counts, except that row filters add up."""
    pairs = list(map(_setting, texts))
    settings = dict(pairs) | ({} if grid is None else {"reading.zones.cell_metres": grid})
    for key in [key for key in settings if key.endswith(".where")]:
        if len(values := [value for name, value in pairs if name == key]) > 1:
            settings[key] = json.dumps(values, ensure_ascii=False)
    return settings


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not key or not equals:
        raise InputError(
            f'--set was given "{text}". Write it as in --set response.target_minutes=10.'
        )
    return key, value


def window_source(first: str, rest: Sequence[str]) -> str:
    """The file to open in the window, given words that do not start with a command."""
    commands = f'The commands are {", ".join(STUDIES)}. See "ems-desktop --help".'
    if command := next((word for word in rest if word in STUDIES), None):
        raise InputError(f'The command comes first: "ems-desktop {command} SCENARIO [options]".')
    if first.startswith("-"):
        hint = did_you_mean(first, ["--help", "--version"])
        raise InputError(f'"{first}" is not an option without a command.{hint} {commands}')
    path = Path(first)
    if not first.startswith("example:") and not _exists(path):
        if path.suffix or len(path.parts) > 1:
            raise InputError(f"{first} does not exist. Check the name and the folder.")
        hint = did_you_mean(first, [*STUDIES, *FOR_RESULTS])
        raise InputError(f'"{first}" is not a command.{hint} {commands}')
    if rest:
        raise InputError(f'Options need a command, as in "ems-desktop check {first}". {commands}')
    return first


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def overview() -> str:
    from ems_core.examples import EXAMPLES

    width = max(map(len, STUDIES))
    own = [study for study in STUDIES.values() if study.services == MAINTENANCE]
    usual = [study for study in STUDIES.values() if study not in own]
    topics = by_topic(usual) | {f"{t} (service networks only)": s for t, s in by_topic(own).items()}
    commands = "\n\n".join(
        "\n".join(
            [
                f"{say(topic).lower()}:",
                *(f"  {s.name:<{width}}  {say(s.question)}" for s in studies),
            ]
        )
        for topic, studies in topics.items()
    )
    shared = ", ".join(study.name for study in usual if "maintenance" in study.services)
    examples = [f"example:{name}" for name in EXAMPLES]
    return f"""\
EMS Desktop: compliance tables and simulation for fire and ambulance planners.

usage:
  ems-desktop [FILE]                      open the window
  ems-desktop COMMAND SCENARIO [options]  run a study, with no display
  ems-desktop history FILE [options]      read call records, with no scenario
  ems-desktop report PROJECT... [options] list the projects' results, or report on them
  ems-desktop rerun PROJECT --result N    run a saved result again, and compare
  ems-desktop COMMAND --help              list a command's options
  ems-desktop --version

{commands}

also for service networks (service = "maintenance"):
  {shared}

scenario:
  {_SCENARIO}
  Fictional regions: {", ".join(examples)}
  A random service network: example:random-network:machines=40:bases=7:engineers=10
  A random spare-part network: example:random-parts:machines=2:warehouses=2:parts=2

try:
  ems-desktop table {examples[0]} -o table.pdf -o table.xlsx"""
